"""`v4lkit view`: a camera, a dump or two dumps in a browser."""

import argparse
import asyncio
import contextlib
import re
import signal
import socket
import sys
from pathlib import Path
from typing import Any

from ..._errors import FormatError
from ..._text import printable
from ...camera import Camera
from ...dumps._internal import open_source
from ...viewer._internal import (
    LOOPBACK,
    USUAL_PORT,
    Address,
    CameraView,
    DumpView,
    TwoDumpsView,
    View,
)
from .._shared.arguments import add_format_options, format_fields, integer, number
from .._shared.inputs import expand
from .._shared.source_names import is_file_name
from .._shared.two_files import add_second_options, keywords_for_two, request_of, second_fields

EXAMPLES = """\
  v4lkit view
  v4lkit view /dev/video2 --size 1280x720 --fps 30
  v4lkit view pattern: --port 8080 --token bench    an address that survives a restart
  v4lkit view frame.raw
  v4lkit view before.y4m after.y4m                  a split, and the difference"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help='a dump, - for standard input, two dumps to compare, "pattern:", or one or more '
        "cameras to choose among (default: all cameras)",
    )
    parser.add_argument("--fps", type=number, help="the rate to ask a camera for")
    parser.add_argument("--exact", action="store_true", help="fail if a camera lacks that mode")
    parser.add_argument(
        "--host", default=LOOPBACK, help="the address to listen on (default: %(default)s)"
    )
    parser.add_argument(
        "--port", type=integer, help=f"default: {USUAL_PORT}, or any free one if that is taken"
    )
    parser.add_argument("--token", help="the secret part of the address (default: a random one)")
    parser.add_argument(
        "--record-in",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="where the Record button writes (default: the current folder)",
    )
    add_format_options(parser)
    add_second_options(parser)


def _open_dump(name: str, keywords: dict[str, Any], stack: contextlib.ExitStack) -> DumpView:
    source = stack.enter_context(contextlib.closing(open_source(name)))
    return DumpView(source, f"./{name}" if re.match("-.", name) else name, request_of(keywords))


def _open_dumps(names: list[str], args: argparse.Namespace, stack: contextlib.ExitStack) -> View:
    if len(names) > 2:
        raise FormatError(
            f"The viewer shows one file or compares two, not {len(names):,}. Name one, or join "
            "them into a clip: v4lkit convert FILE... -o clip.y4m"
        )
    view: View
    if len(names) == 1:
        view = _open_dump(names[0], format_fields(args), stack)
    else:
        opened = zip(names, keywords_for_two(names[0], names[1], args), strict=True)
        view = TwoDumpsView(*(_open_dump(name, keywords, stack) for name, keywords in opened))
    # Guessing comes before the address is printed, so that a bad hint is an error here.
    view.answers()["about"]({})
    return view


def _open_cameras(args: argparse.Namespace, stack: contextlib.ExitStack) -> View:
    fields = format_fields(args)
    if any(fields.pop(name, None) for name in ("fmt", "header", "frame_size")):
        raise FormatError(
            "--header, --frame-size and v4l2-ctl's output are for dumps, not cameras."
        )
    if not args.record_in.is_dir():
        raise FormatError(f"--record-in names {printable(args.record_in)}, which is no folder.")
    view = CameraView(
        lambda source: Camera(source, fps=args.fps, exact=args.exact, reconnect=True, **fields),
        args.sources,
        args.record_in.absolute(),
    )
    return stack.enter_context(contextlib.closing(view))


def _open(args: argparse.Namespace, stack: contextlib.ExitStack) -> View:
    files = expand([each for each in args.sources if is_file_name(each)])
    if files and not all(map(is_file_name, args.sources)):
        raise FormatError("Name cameras or files, but not both.")
    if second_fields(args) and len(files) != 2:
        raise FormatError("--format-b, --stride-b and --header-b are for the second of two dumps.")
    return _open_dumps(files, args, stack) if files else _open_cameras(args, stack)


def _announce(address: Address, view: View) -> None:
    print(address.url, flush=True)
    if view.feeds:
        print("For other programs, add stream.mjpg or snapshot.jpg to it.", file=sys.stderr)
    if address.is_loopback:
        forward = f"{address.port}:{address.host}:{address.port}"
        tunnel = f"ssh -L {forward} {printable(socket.gethostname())}"
        print(f"From another machine, first run: {tunnel}", file=sys.stderr)
    print("Ctrl-C stops it.", file=sys.stderr)


async def _serve(
    server: contextlib.AbstractAsyncContextManager[None], address: Address, view: View
) -> None:
    stop = asyncio.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(each, stop.set)
    async with server:
        _announce(address, view)
        await stop.wait()


def run(args: argparse.Namespace) -> int:
    with contextlib.ExitStack() as stack:
        address = stack.enter_context(contextlib.closing(Address(args.host, args.port, args.token)))
        # Slow to load, so it comes before the camera opens and starts to count lost frames.
        from ...viewer._internal import serving

        view = _open(args, stack)
        asyncio.run(_serve(serving(view, address), address, view))
    return 0
