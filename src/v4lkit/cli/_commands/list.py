"""`v4lkit list`."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

from ..._errors import DeviceError
from ...camera import CameraInfo, cameras
from ...v4l2 import Capability, Device, MediaDevice
from .._shared.nodes import open_node, plain, words
from .._shared.output import print_json, print_table

EXAMPLES = """\
  v4lkit list
  v4lkit list --all
  v4lkit list --json"""

_KINDS = ("video", "vbi", "radio", "swradio", "v4l-touch", "v4l-subdev", "media")
_SPECIAL = {
    Capability.VIDEO_M2M | Capability.VIDEO_M2M_MPLANE: "codec or scaler",
    Capability.TOUCH: "touch",
    Capability.RADIO: "radio",
    Capability.RDS_OUTPUT: "radio transmitter",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-a",
        "--all",
        action="store_true",
        help="list every node: outputs, codecs, metadata, radio, sub-devices, media controllers",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    present = cameras()
    found = [plain(each) for each in present]
    others = [path for path in _all_nodes() if all(str(path) != each["path"] for each in found)]
    if args.all:
        found = [{**each, "kind": "camera"} for each in found] + list(map(_describe, others))
    if args.json:
        print_json(found)
        return 0
    if found:
        columns = ("path", "name", *(("kind",) if args.all else ()), "driver", "id")
        links = {str(each.path): (each.usb.bus, each.usb.link) for each in present if each.usb}
        headers = [key.capitalize() for key in columns] + (["Bus", "Link"] if links else [])
        rows = ([*(e[key] or "" for key in columns), *links.get(e["path"], ())] for e in found)
        print_table(headers, rows)
        sys.stdout.flush()
        for note in filter(None, map(_link_note, present)):
            print(note, file=sys.stderr)
    else:
        print("No camera was found. `v4lkit capture pattern:` works without.", file=sys.stderr)
    if others and not args.all:
        print(f"Other nodes, which are not cameras: {len(others)}. See --all.", file=sys.stderr)
    return 0


def _link_note(camera: CameraInfo) -> str:
    usb = camera.usb
    if usb and usb.slow_link:
        return (
            f"{camera.path} is a USB 3 camera on a {usb.link} link, which limits its sizes and "
            "rates. Use a USB 3 port and cable."
        )
    if usb and usb.supports_usb3 is None:
        return f"{camera.path} may be a USB 3 camera on a {usb.link} link. As root, this can tell."
    return ""


def _all_nodes() -> list[Path]:
    named = (re.fullmatch(r"(.+?)([0-9]+)", path.name) for path in Path("/dev").iterdir())
    keys = sorted((_KINDS.index(m[1]), int(m[2]), m[0]) for m in named if m and m[1] in _KINDS)
    return [Path("/dev", name) for *_, name in keys]


def _describe(path: Path) -> dict[str, Any]:
    entry = dict.fromkeys(("path", "name", "id", "driver", "bus_info", "usb", "kind"))
    entry.update(path=str(path), name=_name_in_sysfs(path))
    try:
        with open_node(path) as node:
            if isinstance(node, Device):
                caps = node.capabilities
                special = (name for flags, name in _SPECIAL.items() if caps.flags & flags)
                kind = next(special, words(node.buffer_types))
                entry.update(name=caps.card, driver=caps.driver, bus_info=caps.bus_info, kind=kind)
            elif isinstance(node, MediaDevice):
                info = node.info
                entry.update(name=info.model, driver=info.driver, bus_info=info.bus_info)
                entry.update(kind="media controller")
            else:
                entry.update(kind="sub-device")
    except DeviceError as error:
        entry.update(kind=str(error))
    return entry


def _name_in_sysfs(path: Path) -> str | None:
    try:
        return Path("/sys/class/video4linux", path.name, "name").read_text(errors="replace").strip()
    except OSError:
        return None
