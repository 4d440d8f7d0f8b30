"""`v4lkit info`."""

import argparse
from typing import Any

from ..._errors import DeviceError, FormatError
from ...camera._internal import Request, choose, describe
from ...v4l2 import Device, MediaDevice, SubDevice
from .._shared import arguments
from .._shared.device_report import Report, survey_device, survey_media, survey_subdevice
from .._shared.device_report_text import print_device, print_facts, print_media, print_subdevice
from .._shared.nodes import DEVICE_HELP, AnyNode, open_node, plain
from .._shared.output import print_json

EXAMPLES = """\
  v4lkit info /dev/video0
  v4lkit info /dev/video0 --size 1280x720 --fps 30    which mode a Camera would take, and why
  v4lkit info /dev/media0                             a media graph
  v4lkit info /dev/v4l-subdev0 --json"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("device", nargs="?", help=f"{DEVICE_HELP} (default: the first camera)")
    parser.add_argument("--json", action="store_true", help="print JSON")
    group = parser.add_argument_group("explain the mode that a capture would take")
    group.add_argument("--size", type=arguments.size, metavar="WxH", help="the size to ask for")
    group.add_argument("--fps", type=float, help="the rate to ask for")
    group.add_argument("--format", metavar="NAME", help="the pixel format to ask for")


def run(args: argparse.Namespace) -> int:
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
