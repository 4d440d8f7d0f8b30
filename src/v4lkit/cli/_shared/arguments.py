"""Argument types and groups of options that several subcommands share."""

import argparse
import re
from typing import Any

from ..._errors import FormatError
from ..._text import printable
from ..._textfile import read_text
from ...dumps._internal import looks_like_report
from ...pixels._internal import COLOR_MAPS
from .palette import read_palette

_MAX_TEXT_BYTES = 1 << 20
_SEPARATORS = r"[\s,;()\[\]]+"


def size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX*,\u00d7]\s*([0-9]{1,9})\s*", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 1920x1080")
    return int(match[1]), int(match[2])


def integer(text: str) -> int:
    """Decimal, or hexadecimal after 0x, as a hex editor shows offsets."""
    if not re.fullmatch(r"\s*(-?[0-9]{1,19}|0[xX][0-9a-fA-F]{1,16})\s*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text, 16 if "x" in text.lower() else 10)


def positive(text: str) -> int:
    if (value := integer(text)) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not 1 or more")
    return value


def number(text: str) -> float:
    if not re.fullmatch(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?\s*", text[:40]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return int(text) if text.strip().isdigit() else float(text)


def _several(one: Any, counts: tuple[int, ...], example: str, *words: str) -> Any:
    """A type for a list of numbers. A list of one gives the number, and `words` stay words."""

    def parse(text: str) -> Any:
        if text.lower() in words:
            return text.lower()
        values = tuple(one(each) for each in re.split(_SEPARATORS, text) if each)
        if len(values) not in counts:
            raise argparse.ArgumentTypeError(f"{text!r} is not like {example}")
        return values[0] if len(values) == 1 else values

    return parse


def _color_matrix(text: str) -> tuple[tuple[float, ...], ...]:
    values = _several(number, (9,), "1,0,0,0,1,0,0,0,1")(text)
    return values[:3], values[3:6], values[6:]


def _dead_pixels(text: str) -> Any:
    if text.lower() == "auto":
        return "auto"
    values = [integer(each) for each in re.split(_SEPARATORS, text) if each]
    if len(values) % 2:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 120,45 or auto")
    return list(zip(values[::2], values[1::2], strict=True))


def stretch(text: str) -> Any:
    if text in ("auto", "minmax") or text.endswith("%"):
        return text
    return _several(number, (2,), "auto, minmax, 0.5% or 7000:9000")(text.replace(":", ","))


_PER_PLANE = _several(integer, (1, 2, 3, 4), "2048 or 2048,1024,1024")

# The keyword in Python: the option's names, its type, a word for its value, and its help.
_Options = dict[str, tuple[str, Any, str, str]]

_LAYOUT_AND_COLOR: _Options = {
    "strides": ("--stride --strides", _PER_PLANE, "BYTES", "row to row; one, or one a plane"),
    "offsets": ("--offsets", _PER_PLANE, "BYTES", "where each plane starts in a frame"),
    "align": ("--align", integer, "BYTES", "rows are padded to a multiple of this"),
    "byteorder": ("--byteorder", str, "ORDER", "little or big"),
    "shift": ("--shift", integer, "BITS", "how far samples sit above bit 0"),
    "matrix": ("--matrix", str, "NAME", "bt601, bt709, bt2020 or smpte240m"),
    "range": ("--range", str, "NAME", "limited or full"),
    "colorspace": ("--colorspace", str, "NAME", "srgb, rec709, smpte170m, bt2020, jpeg, ..."),
    "transfer": ("--transfer", str, "NAME", "srgb, bt709, linear, smpte2084, ..."),
    "field": ("--field", str, "NAME", "none, interlaced_tb, seq_bt, alternate, ..."),
    "hsv_encoding": ("--hsv-encoding", integer, "HUES", "180 or 256"),
    "siting": ("--siting", str, "NAME", "of chroma: center, left or topleft"),
}
_FILE: _Options = {
    "header": ("--header", integer, "BYTES", "skip this much at the start of the file"),
    "frame_size": ("--frame-size", integer, "BYTES", "from one frame's start to the next"),
}
_CONVERSION: _Options = {
    "crop": ("--crop", _several(integer, (4,), "0,0,640,480"), "X,Y,W,H", "keep this part"),
    "resize": ("--resize", size, "WxH", "scale to this size"),
    "resample": ("--resample", str, "HOW", "area, linear or nearest"),
    "flip": ("--flip", str, "AXES", "h, v or hv"),
    "rotate": ("--rotate", integer, "DEGREES", "90, 180 or 270, clockwise"),
    "chroma": ("--chroma", str, "HOW", "nearest (default) or linear"),
    "deinterlace": ("--deinterlace", str, "HOW", "weave, bob or blend"),
    "light": ("--light", str, "NAME", "convert transfer function and primaries: srgb or linear"),
    "demosaic": ("--demosaic", str, "HOW", "fast, good (default) or best"),
    "sensor": ("--sensor", str, "FILE", "a sensor's profile, as `v4lkit calibrate` makes it"),
    "dead_pixels": ("--dead-pixels", _dead_pixels, "X,Y,...", "the pixels to repair, or auto"),
    "black_level": (
        "--black-level",
        _several(number, (1, 4), "64, 64,64,64,64 or auto", "auto"),
        "LEVEL",
        "one sample value, four, or auto",
    ),
    "white_balance": (
        "--white-balance",
        _several(number, (3,), "1.9,1,1.6 or auto", "auto"),
        "R,G,B",
        "three gains, or auto",
    ),
    "exposure": ("--exposure", _several(number, (1,), "2 or auto", "auto"), "GAIN", "2, or auto"),
    "color_matrix": ("--color-matrix", _color_matrix, "NINE", "nine numbers, row by row"),
    "gamma": ("--gamma", _several(number, (1,), "2.2 or srgb", "srgb"), "GAMMA", "2.2, or srgb"),
    "palette": ("--palette", str, "NAME", f"{', '.join(COLOR_MAPS)}, or a file of 256 colours"),
    "threads": ("--threads", positive, "N", "default: as many as help"),
}


def _add(group: Any, options: _Options) -> None:
    for keyword, (names, kind, metavar, text) in options.items():
        group.add_argument(*names.split(), dest=keyword, type=kind, metavar=metavar, help=text)


def _given(args: argparse.Namespace, keywords: Any) -> dict[str, Any]:
    values = {keyword: getattr(args, keyword, None) for keyword in keywords}
    return {keyword: value for keyword, value in values.items() if value is not None}


def add_layout_options(group: Any) -> None:
    """One option for each keyword of Format."""
    _add(group, _LAYOUT_AND_COLOR)


def add_result_options(group: Any, keywords: tuple[str, ...]) -> None:
    """The same keywords for the result, as --to-range and the like."""
    for keyword in keywords:
        names, kind, metavar, _ = _LAYOUT_AND_COLOR[keyword]
        name = names.split()[0]
        text = f"as {name}, for the result"
        group.add_argument(
            f"--to{name[1:]}", dest=f"to_{keyword}", type=kind, metavar=metavar, help=text
        )


def layout_fields(args: argparse.Namespace) -> dict[str, Any]:
    return _given(args, _LAYOUT_AND_COLOR)


def add_format_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a dump holds, where it and its name do not say")
    group.add_argument(
        "-f", "--format", metavar="NAME", help="a pixel format, or the output of v4l2-ctl -V"
    )
    group.add_argument("-s", "--size", type=size, metavar="WxH")
    group.add_argument("--format-from", metavar="FILE", help="the saved output of v4l2-ctl -V")
    _add(group, _FILE)
    add_layout_options(group)


def format_fields(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of Dump that were given. `fmt` among them is the output of v4l2-ctl."""
    fields = _given(args, ("size", *_FILE, *_LAYOUT_AND_COLOR))
    if args.format is not None:
        fields["fmt" if looks_like_report(args.format) else "pixel_format"] = args.format
    if args.format_from is not None:
        fields["fmt"] = read_text(args.format_from, _MAX_TEXT_BYTES)
        if not looks_like_report(fields["fmt"]):
            raise FormatError(f"{printable(args.format_from)} is not the output of v4l2-ctl -V.")
    return fields


def add_conversion_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("conversion")
    group.add_argument(
        "--develop",
        action="store_true",
        default=None,
        help="make raw frames fit to look at: find the black level, white balance and exposure, "
        "and apply sRGB",
    )
    _add(group, _CONVERSION)
    group.add_argument(
        "--smooth",
        action=argparse.BooleanOptionalAction,
        help="whether automatic gains follow those of earlier frames (default: within a clip)",
    )


def add_some_conversion_options(group: Any, keywords: tuple[str, ...]) -> None:
    _add(group, {keyword: _CONVERSION[keyword] for keyword in keywords})


def conversion_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options of `convert` that were given."""
    options = _given(args, ("develop", *_CONVERSION, "smooth"))
    if "resize" in options:
        options["size"] = options.pop("resize")
    if "palette" in options:
        options["palette"] = read_palette(options["palette"])
    return options
