"""`v4lkit set`."""

import argparse
import re
from collections.abc import Iterator
from typing import Any

from ..._errors import FormatError
from ..._text import printable
from ..._textfile import decode, read_bytes
from ...v4l2 import Device, MediaDevice, Rect, Route, SubDevice
from .._shared import arguments
from .._shared.nodes import DEVICE_HELP, open_node, words

EXAMPLES = """\
  v4lkit set /dev/video0 --input S-Video --standard PAL
  v4lkit set /dev/video0 --input HDMI --edid 1080p.bin --timings detect
  v4lkit set /dev/video0 --pipeline --format SRGGB10P --size 1920x1080
  v4lkit set /dev/v4l-subdev0 --pad 0 --format SRGGB10_1X10 --size 1920x1080
  v4lkit set /dev/media0 --unlink "Debayer A" Scaler --link "Debayer B" Scaler"""

_EDID_HEADER = b"\x00\xff\xff\xff\xff\xff\xff\x00"
_SIGNAL = ("edid", "standard", "timings", "format", "size", "crop", "compose", "fps")
_OPTIONS = {
    Device: ("input", "output", *_SIGNAL, "pipeline", "source"),
    SubDevice: ("route", *_SIGNAL, "pad", "stream"),
    MediaDevice: ("unlink", "link"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("device", help=DEVICE_HELP)
    add("--input", metavar="NAME", help="select an input by name or number")
    add("--output", metavar="NAME", help="select an output by name or number")
    add("--edid", metavar="FILE", help="offer this EDID, binary or hexadecimal, to the source")
    add("--standard", metavar="NAME", help="PAL, NTSC-M, ..., or `detect`")
    add("--timings", metavar="NAME", help="1920x1080p60, ..., or `detect`")
    add("--format", metavar="NAME", help="a pixel format, or a sub-device's bus format")
    add("--size", type=arguments.size, metavar="WxH", help="the picture's size")
    add("--crop", type=_rect, metavar="X,Y,W,H", help="the part of the source to use")
    add("--compose", type=_rect, metavar="X,Y,W,H", help="where that part lands")
    add("--fps", type=float, help="the frames per second")
    add = parser.add_argument_group("media graphs").add_argument
    add("--pipeline", action="store_const", const=True, help="set up the path from the sensor too")
    add("--source", metavar="ENTITY", help="the sensor for --pipeline")
    add("--pad", type=int, help="the sub-device's pad (default: 0)")
    add("--stream", type=int, help="the stream on that pad (default: 0)")
    add(
        "--route",
        type=_route,
        action="append",
        metavar="SINK:SOURCE",
        help="replace the sub-device's routes; each end is PAD or PAD/STREAM",
    )
    for name, state in (("--unlink", "off"), ("--link", "on")):
        ends = ("SOURCE", "SINK")
        add(name, nargs=2, action="append", metavar=ends, help=f"switch a link {state}")


def _rect(text: str) -> Rect:
    if not re.fullmatch(r"-?[0-9]{1,9},-?[0-9]{1,9},[0-9]{1,9},[0-9]{1,9}", text.replace(" ", "")):
        raise argparse.ArgumentTypeError(f"{text!r} is not a rectangle such as 0,0,640,480")
    return Rect(*map(int, text.split(",")))


def _route(text: str) -> Route:
    end = r"([0-9]{1,9})(?:/([0-9]{1,9}))?"
    if not (parts := re.fullmatch(f"{end}:{end}", text.replace(" ", ""))):
        raise argparse.ArgumentTypeError(f"{text!r} is not a route such as 0:1 or 0/1:2/0")
    sink, sink_stream, source, source_stream = map(int, parts.groups("0"))
    return Route(sink, source, sink_stream, source_stream)


def run(args: argparse.Namespace) -> int:
    every = {name for names in _OPTIONS.values() for name in names}
    given = sorted(name for name in every if getattr(args, name) is not None)
    with open_node(args.device) as node:
        allowed = _OPTIONS[type(node)]
        if not given or any(name not in allowed for name in given):
            raise FormatError(f"For {node.path}, give some of --{', --'.join(allowed)}.")
        steps = _switch_links(node, args) if isinstance(node, MediaDevice) else _apply(node, args)
        for name, granted in steps:
            print(printable(f"{name}: {granted}"))
    return 0


def _switch_links(media: MediaDevice, args: argparse.Namespace) -> Iterator[tuple[str, Any]]:
    for pairs, enabled in ((args.unlink, False), (args.link, True)):
        for source, sink in pairs or ():
            media.link(source, sink, enabled)
            yield f"{source} -> {sink}", "on" if enabled else "off"


def _apply(node: Device | SubDevice, args: argparse.Namespace) -> Iterator[tuple[str, Any]]:
    """Each setting may reset those after it, hence this order."""
    edid = None if args.edid is None else _read_edid(args.edid)
    if args.route and isinstance(node, SubDevice):
        yield "routes", ", ".join(map(str, node.set_routes(args.route)))
    for name in ("input", "output"):
        if (wanted := getattr(args, name)) is not None:
            setattr(node, name, int(wanted) if wanted.isdecimal() else wanted)
            yield name, getattr(node, name).name
    if edid is not None:
        node.set_edid(edid, args.pad)
        yield "edid", f"{len(edid)} bytes"
    if args.standard is not None:
        standard = node.detect_standard() if args.standard == "detect" else args.standard
        if args.standard == "detect" and not standard:
            raise FormatError(f"{node.path} has no signal to detect a standard in.")
        node.standard = standard
        yield "standard", words(node.standard).upper()
    if args.timings is not None:
        node.dv_timings = node.detect_dv_timings() if args.timings == "detect" else args.timings
        yield "timings", node.dv_timings.name
    yield from _apply_picture(node, args)


def _apply_picture(node: Device | SubDevice, args: argparse.Namespace) -> Iterator[tuple[str, Any]]:
    where: dict[str, Any] = (
        {"pad": args.pad or 0, "stream": args.stream or 0} if isinstance(node, SubDevice) else {}
    )
    if args.pipeline or args.source:
        with MediaDevice.of(node.path) as media:
            mode = (node.path, args.format, args.size)
            yield "format", media.configure(*mode, source=args.source, fps=args.fps)
    elif args.format or args.size:
        yield "format", node.set_format(args.format, args.size, **where)
    for name in ("crop", "compose"):
        if rect := getattr(args, name):
            yield name, node.set_selection(name, rect, **where)
    if args.fps is not None and not (args.pipeline or args.source):
        yield "fps", f"{float(node.set_fps(args.fps, **where) or 0):g}"


def _read_edid(path: str) -> bytes:
    """Takes the bytes themselves, or hexadecimal as v4l2-ctl and edid-decode write it."""
    data = read_bytes(path, 1 << 20)
    if data.startswith(_EDID_HEADER):
        return data
    lines = [line.strip() for line in decode(data).splitlines()]
    rows = [line for line in lines if re.fullmatch(r"([0-9a-fA-F]{2}\s*){8,}", line)]
    edid = bytes.fromhex("".join("".join(rows).split()))
    if not edid.startswith(_EDID_HEADER):
        raise FormatError(f"{path} holds no EDID, neither in binary nor in hexadecimal.")
    if len(edid) % 128:
        raise FormatError(f"{path} has a damaged row: {len(edid)} bytes are not blocks of 128.")
    return edid
