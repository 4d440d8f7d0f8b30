"""`v4lkit view`: a camera or a dump in a browser."""

import argparse
import asyncio
import contextlib
import errno
import importlib.util
import ipaddress
import os
import re
import signal
import socket
import sys
import warnings
from pathlib import Path

from ..._errors import Error, FormatError
from ..._keywords import for_command_line
from ..._text import printable
from ...camera import Camera
from ...dumps._internal import Request, open_source
from ...viewer._internal import CameraView, DumpView
from .._shared.arguments import add_format_options, format_fields, integer, number

EXAMPLES = """\
  v4lkit view
  v4lkit view /dev/video2 --size 1280x720 --fps 30
  v4lkit view pattern:
  v4lkit view frame.raw"""

_USUAL_PORT = 8642


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        help='a camera, "pattern:", a dump, or - for standard input (default: the first camera)',
    )
    parser.add_argument("--fps", type=number, help="the rate to ask a camera for")
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)"
    )
    parser.add_argument(
        "--port", type=integer, help=f"default: {_USUAL_PORT}, or any free one if that is taken"
    )
    add_format_options(parser)


def _is_dump(source: str | None) -> bool:
    if source is None:
        return False
    if os.path.exists(source):
        return not Path(source).is_char_device()
    return source == "-" or bool(re.search(r"\.[A-Za-z]\w*$", source))


def _open(args: argparse.Namespace, stack: contextlib.ExitStack) -> CameraView | DumpView:
    fields = format_fields(args)
    fmt, header, step = (fields.pop(name, None) for name in ("fmt", "header", "frame_size"))
    if _is_dump(args.source):
        request = Request.of(fmt, header or 0, step, fields)
        source = stack.enter_context(contextlib.closing(open_source(args.source)))
        name = f"./{args.source}" if re.match("-.", args.source) else args.source
        return DumpView(source, name, request)
    if fmt or header or step:
        raise FormatError(
            "--header, --frame-size and v4l2-ctl's output are for dumps, not cameras."
        )
    return CameraView(
        stack.enter_context(Camera(args.source, fps=args.fps, reconnect=True, **fields))
    )


def _listen(host: str, port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise FormatError(f"--port must be from 0 to 65535, not {port}.")
    if not host:
        raise FormatError("--host is empty. To listen on every address, pass 0.0.0.0.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, _USUAL_PORT if port is None else port), family=family)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE and port is None:
            return _listen(host, 0)
        reason = os.strerror(code) if code and code > 0 else "it is not an address of this machine"
        raise Error(
            f"Cannot listen on {printable(host)}, port {port or _USUAL_PORT}: {reason}. "
            "Pass another --host or --port."
        ) from None


def _announce(listener: socket.socket, path: str) -> None:
    host, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(host)
    if not address.is_loopback:
        warnings.warn(
            "The page is not encrypted: whoever can watch this network can read its address, "
            "and use it.",
            stacklevel=1,
        )
    name = socket.gethostname() if address.is_unspecified else f"[{host}]" if ":" in host else host
    print(f"http://{name}:{port}{path}", flush=True)
    if address.is_loopback:
        tunnel = f"ssh -L {port}:{name}:{port} {printable(socket.gethostname())}"
        print(f"From another machine, first run: {tunnel}", file=sys.stderr)
    print("Ctrl-C stops it.", file=sys.stderr)


async def _serve(
    server: contextlib.AbstractAsyncContextManager[str], listener: socket.socket
) -> None:
    stop = asyncio.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(each, stop.set)
    async with server as path:
        _announce(listener, path)
        await stop.wait()


def run(args: argparse.Namespace) -> int:
    if importlib.util.find_spec("aiohttp") is None:
        raise Error("The viewer needs aiohttp. Install it with: pip install 'v4lkit[view]'")
    # Slow to load, so it comes before the camera opens and starts to count lost frames.
    from ...viewer._internal import serving

    with contextlib.ExitStack() as stack:
        stack.enter_context(for_command_line())
        listener = stack.enter_context(_listen(args.host, args.port))
        asyncio.run(_serve(serving(_open(args, stack), listener), listener))
    return 0
