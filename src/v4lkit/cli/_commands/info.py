"""`v4lkit info`."""

import argparse
from typing import Any

from ..._errors import DeviceError, FormatError
from ...camera import Camera
from ...camera._internal import Request, choose, describe
from ...dumps import Dump
from ...v4l2 import Device, MediaDevice, SubDevice
from .._shared import arguments
from .._shared.device_report import Report, survey_device, survey_media, survey_subdevice
from .._shared.device_report_text import print_device, print_facts, print_media, print_subdevice
from .._shared.file_report import file_facts, pattern_facts, survey_file, survey_pattern
from .._shared.inputs import expand
from .._shared.nodes import DEVICE_HELP, AnyNode, open_node, plain
from .._shared.output import print_json
from .._shared.source_names import is_file_name

EXAMPLES = """\
  v4lkit info /dev/video0
  v4lkit info /dev/video0 --size 1280x720 --fps 30    which mode a Camera would take, and why
  v4lkit info clip.y4m                                a file's format, frames and rate
  v4lkit info /dev/media0                             a media graph
  v4lkit info /dev/v4l-subdev0 --json"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "device",
        nargs="?",
        metavar="SOURCE",
        help=f'{DEVICE_HELP}; a file; or "pattern:" (default: the first camera)',
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--fps",
        type=float,
        help="with --size and --format, explains the mode that a capture would take",
    )
    arguments.add_format_options(parser)


def run(args: argparse.Namespace) -> int:
    fields = arguments.format_fields(args)
    if args.device is not None and is_file_name(args.device):
        return _describe_files(args, fields)
    if fields.keys() - {"size", "pixel_format"}:
        raise FormatError("A camera takes --size, --fps and --format. The rest are for files.")
    if args.device == "pattern:":
        with Camera(args.device, fps=args.fps, **fields) as camera:
            report = survey_pattern(camera)
        if args.json:
            print_json(plain(report))
        else:
            print_facts(pattern_facts(report))
        return 0
    return _describe_node(args)


def _describe_files(args: argparse.Namespace, fields: dict[str, Any]) -> int:
    names, reports = expand([args.device]), []
    for name in names:
        with Dump(name, fps=args.fps, **fields) as dump:
            reports.append(survey_file(name, dump))
        if not args.json:
            print(end="\n" * (len(reports) > 1))
            print_facts(file_facts(reports[-1]))
    if args.json:
        print_json(plain(reports[0] if names == [args.device] else reports))
    return 0


def _describe_node(args: argparse.Namespace) -> int:
    request = Request.parse(args.format, args.size, args.fps)
    with open_node(args.device) as node:
        asked = request != Request()
        choice = _choice(node, request) if asked else _usual_choice(node)
        if choice and asked and not args.json:
            print_facts(_choice_facts(choice))
            return 0
        if isinstance(node, Device):
            report, show = {**survey_device(node), "choice": choice}, print_device
        elif isinstance(node, SubDevice):
            report, show = survey_subdevice(node), print_subdevice
        else:
            report, show = survey_media(node), print_media
    if args.json:
        print_json(plain(report))
    else:
        show(report)
        if choice:
            print("\nA capture that asks for nothing (see --size, --fps and --format)")
            print_facts(_choice_facts(choice))
    return 0


def _choice(node: AnyNode, request: Request) -> Report:
    if isinstance(node, SubDevice | MediaDevice):
        raise FormatError(f"--size, --fps and --format are for cameras, and {node.path} is none.")
    describe(node)
    choice = choose(node, request)
    unmet = request.unmet(choice.pixel_format, choice.size, choice.fps or request.fps)
    return {"mode": str(choice), **vars(choice), "unmet": unmet}


def _usual_choice(node: AnyNode) -> Report | None:
    """None if the node is no camera, or has no picture yet."""
    try:
        return _choice(node, Request())
    except (DeviceError, FormatError):
        return None


def _choice_facts(choice: Report) -> dict[str, Any]:
    why = choice["reason"].removeprefix(f"{choice['mode']}: ")
    return {"Choice": choice["mode"], "Why": why, "Not offered": ", ".join(choice["unmet"])}
