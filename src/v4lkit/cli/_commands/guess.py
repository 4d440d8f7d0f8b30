"""`v4lkit guess`: the likely formats of a dump."""

import argparse
import contextlib
import io
import shlex
import sys
from pathlib import Path

from ..._errors import FormatError
from ..._text import printable
from ...dumps import Guess
from ...dumps._internal import (
    Source,
    check_writable,
    contact_sheet,
    guess_source,
    identity,
    open_output,
    open_source,
    picture_options,
    refuse_input,
)
from .._shared.arguments import integer, positive, size
from .._shared.output import print_json, print_table

EXAMPLES = """\
  v4lkit guess frame.raw
  v4lkit guess frame.raw -o sheet.png
  v4lkit guess clip.raw --width 1920 --depth 10"""

_NUMBERS = {
    "width": ("PIXELS", "without padding"),
    "height": ("ROWS", "without padding"),
    "stride": ("BYTES", "from one row to the next"),
    "frames": ("N", "how many the file holds"),
    "header": ("BYTES", "before the first frame; 0 rules a header out"),
    "depth": ("BITS", "of one sample, such as 8, 10 or 12"),
    "shift": ("BITS", "how far samples sit above bit 0"),
}
_UNSURE = 0.3
_SHEET_TYPES = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a dump, or - for standard input")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="SHEET", help="draw the candidates into a PNG or JPEG"
    )
    parser.add_argument("-n", "--limit", type=positive, default=8, metavar="N", help="default: 8")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--ignore-name", action="store_true", help="take no hint from the name of the file"
    )
    hints = parser.add_argument_group("hints: whatever you know")
    hints.add_argument("-f", "--format", dest="pixel_format", metavar="NAME")
    hints.add_argument("-s", "--size", type=size, metavar="WxH")
    for name, (metavar, text) in _NUMBERS.items():
        hints.add_argument(f"--{name}", type=integer, metavar=metavar, help=text)
    hints.add_argument("--byteorder", metavar="ORDER", help="little or big")


def _check_sheet(path: Path, file: str) -> None:
    if path.suffix.lower() not in _SHEET_TYPES:
        raise FormatError(f"The sheet is a .png or .jpg file, not {printable(path)}.")
    if read := identity(sys.stdin.fileno() if file == "-" else file):
        refuse_input(path, {read})
    check_writable(path)


def _write_sheet(path: Path, source: Source, candidates: list[Guess]) -> None:
    encoded = io.BytesIO()
    contact_sheet(source, candidates).save(encoded, _SHEET_TYPES[path.suffix.lower()])
    output = open_output(path, growing=False)
    try:
        output.write(encoded.getbuffer())
        output.finish()
    except BaseException:
        output.abandon()
        raise


def _remarks(candidate: Guess) -> str:
    leftover = f"{candidate.leftover:,} bytes left over" if candidate.leftover else ""
    return "; ".join(filter(None, (candidate.note, leftover)))


def _print(file: str, candidates: list[Guess], options: str) -> None:
    print_table(
        ("#", "score", "frames", "read it with", "note"),
        (
            (rank, f"{each.score:.2f}", each.frames, each.options or each.format, _remarks(each))
            for rank, each in enumerate(candidates, 1)
        ),
    )
    name = shlex.quote(f"./{file}" if file.startswith("-") and file != "-" else file)
    words = ("v4lkit convert", name, options, "--frames 0 -o frame.png")
    if candidates[0].score < _UNSURE:
        print(
            "\nNone of these is sure: the frame may be dark or blank, or its layout may be one "
            "that guess does not try.\nCompare them with -o sheet.png, or pass what you know, "
            "such as --size or --format."
        )
    print("\n" + printable(" ".join(filter(None, words))))


def _as_json(candidate: Guess) -> dict[str, object]:
    return {**vars(candidate), "format": candidate.format.to_dict(), "options": candidate.options}


def run(args: argparse.Namespace) -> int:
    names = ("pixel_format", "size", "byteorder", *_NUMBERS)
    hints = {name: getattr(args, name) for name in names}
    if args.output:
        _check_sheet(args.output, args.file)
    with contextlib.closing(open_source(args.file)) as source:
        candidates = guess_source(source, args.limit, not args.ignore_name, **hints)
        if candidates and args.output:
            _write_sheet(args.output, source, candidates)
        if args.json:
            print_json([_as_json(each) for each in candidates])
        elif candidates:
            _print(args.file, candidates, picture_options(source, candidates[0]))
    if not candidates:
        hinted = any(value is not None for value in hints.values())
        advice = "Check the hints, or leave some out" if hinted else "If you know --size, pass it"
        raise FormatError(
            f"{source.name}: no good candidate. Its bytes do not look like rows of a picture: "
            f"it may be noise, blank, compressed or tiled. {advice}."
        )
    return 0
