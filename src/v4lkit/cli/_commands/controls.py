"""`v4lkit controls`."""

import argparse
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from ..._errors import DeviceError, Disconnected, Error, FormatError, Unsupported
from ..._text import printable
from ...camera import Camera
from ...camera._internal import Upstream
from ...v4l2 import Control, ControlFlag, Controls, ControlType, Device, MediaDevice
from ...v4l2._internal import to_json
from .._shared import extension_units
from .._shared.control_values import control_named, values_of
from .._shared.nodes import DEVICE_HELP, open_node, plain
from .._shared.output import print_json, print_table

EXAMPLES = """\
  v4lkit controls /dev/video0
  v4lkit controls /dev/video0 brightness contrast
  v4lkit controls /dev/video0 auto_exposure=manual exposure_time_absolute=150
  v4lkit controls /dev/video0 brightness=default
  v4lkit controls /dev/video0 --save daylight.json
  v4lkit controls /dev/v4l-subdev0 --watch
  v4lkit controls /dev/video0 --units
  v4lkit controls /dev/video0 4:1=0a000000"""

_QUIET_FLAGS = ("slider", "update", "has_payload", "execute_on_write")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("device", help=DEVICE_HELP)
    items = parser.add_argument(
        "items",
        nargs="+",
        default=[],
        metavar="NAME[=VALUE]",
        help="a control to show, or to set to a number, a menu's label, text, 1,2,3 or `default`; "
        "all are set or none. UNIT:SELECTOR[=HEX] is a control of a USB camera's extension unit",
    )
    # With "*", argparse would refuse items that follow an option.
    items.required = False
    parser.add_argument("--reset", action="store_true", help="first set all to their defaults")
    parser.add_argument("--restore", metavar="FILE", help="first apply a saved profile")
    parser.add_argument(
        "--skip-missing", action="store_true", help="pass over the profile's unknown controls"
    )
    parser.add_argument("--save", metavar="FILE", help="save the settings as a profile")
    parser.add_argument("--watch", action="store_true", help="print changes until Ctrl-C")
    parser.add_argument(
        "--units", action="store_true", help="list the controls of a USB camera's extension units"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    raw = [item for item in args.items if extension_units.is_item(item)]
    items = [item for item in args.items if item not in raw]
    with _opened(args.device) as (controls, device):
        if (raw or args.units) and not (device and device.usb):
            raise Unsupported(f"{args.device} is no USB camera, and so has no extension units.")
        if args.units and items:
            raise FormatError("--units lists only extension units: name no other controls with it.")
        selected = extension_units.select(device, raw) if device and (raw or args.units) else []
        named = [control_named(controls, item.partition("=")[0]) for item in items]
        _change(controls, values_of(controls, items), args)
        extension_units.write(selected)
        if args.save:
            controls.save(args.save)
        if args.watch:
            _watch(controls, named, args.json)
        elif named or raw or args.units:
            units = extension_units.entries(selected) if raw or args.units else None
            _show(named, units, args.json)
        elif args.json or not (args.reset or args.restore or args.save):
            _show(controls.values(), None, args.json)
    return 0


@contextmanager
def _opened(name: str) -> Iterator[tuple[Controls, Device | None]]:
    if name == "pattern:":
        with Camera(name) as camera:
            yield camera.controls, None
        return
    with open_node(name) as node:
        if isinstance(node, MediaDevice):
            raise Unsupported(
                f"{node.path} has no controls; its sub-devices do. See `v4lkit info {node.path}`."
            )
        if not isinstance(node, Device):
            yield node.controls, None
            return
        # As on a Camera, those of a sensor behind a media graph are included.
        with closing(Upstream(node)) as upstream:
            yield upstream.controls, node


def _change(controls: Controls, values: dict[int, Any], args: argparse.Namespace) -> None:
    before = controls.profile() if args.reset or args.restore else None
    try:
        if args.reset:
            controls.reset()
        if args.restore:
            controls.restore(args.restore, skip_missing=args.skip_missing)
        controls.set(values)
    except (Error, OSError):
        if before:
            controls.restore(before)
        raise


def _entry(control: Control) -> dict[str, Any]:
    """A control that does not answer has an "error" in place of its value."""
    entry = {"id": control.id, "name": control.name, "type": plain(control.type), "value": None}
    try:
        info = control.info
        entry |= {**plain(info), "class": plain(info.control_class), "menu": control.menu}
        if info.readable:
            entry |= {"default": to_json(control.default)}
            entry |= {"minimum": to_json(control.minimum), "maximum": to_json(control.maximum)}
            entry |= {"value": to_json(control.value)}
    except Disconnected:
        raise
    except DeviceError as error:
        entry["error"] = str(error)
    return entry


def _show(controls: Iterable[Control], units: list[dict[str, Any]] | None, as_json: bool) -> None:
    entries = [_entry(control) for control in controls]
    if as_json:
        print_json(entries + (units or []))
        return
    if entries:
        print_table(("Name", "Value", "Default", "Takes", "Flags"), map(_row, entries))
    if units:
        extension_units.print_entries(units)
    if not entries and not units:
        lacks = "controls" if units is None else "controls in extension units"
        print(f"This device has no {lacks}.", file=sys.stderr)


def _row(entry: dict[str, Any]) -> tuple[str, ...]:
    flags = [flag for flag in entry.get("flags", ()) if flag not in _QUIET_FLAGS]
    notes = ", ".join([*flags, *([entry["error"]] if "error" in entry else [])])
    if "flags" not in entry:
        return entry["name"], "", "", "", notes
    default = "" if entry["type"] == "button" else _text(entry, entry["default"], labelled=False)
    return entry["name"], _text(entry, entry["value"], labelled=True), default, _takes(entry), notes


def _text(entry: dict[str, Any], value: Any, labelled: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, int) and entry["type"] == "bitmask":
        return f"{value:#010x}"
    if isinstance(value, int) and labelled and value in entry["menu"]:
        return f"{value} ({entry['menu'][value]})"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 24 or entry["type"] == "string" else text[:21] + "..."


def _takes(entry: dict[str, Any]) -> str:
    span = f"{entry['minimum']} to {entry['maximum']}"
    span += f" by {entry['step']}" if entry["step"] > 1 else ""
    kinds = {
        "boolean": "true, false",
        "button": "any value, to press it",
        "string": f"text of {span} bytes",
        "bitmask": f"bits of {_text(entry, entry['maximum'], labelled=False)}",
        "area": "WxH",
        "rect": "left,top,width,height",
    }
    if entry["menu"]:
        takes = ", ".join(f"{index}: {label}" for index, label in entry["menu"].items())
    elif ControlType.__members__.get(entry["type"].upper(), 0x1000) > ControlType.RECT:
        takes = f"{entry['element_size']} bytes in hexadecimal"
    else:
        takes = kinds.get(entry["type"], span)
        takes += f", {span}" if isinstance(entry["minimum"], list) else ""
    most = "up to " if "dynamic_array" in entry["flags"] else ""
    return f"{most}{'x'.join(map(str, entry['shape']))} of {takes}" if entry["shape"] else takes


def _watch(controls: Controls, named: list[Control], as_json: bool) -> None:
    with controls.watch(*(control.id for control in named)) as changes:
        for event in changes:
            value = event.value
            if event.flags & ControlFlag.HAS_PAYLOAD:
                value = _entry(controls[event.id])["value"]
            if as_json:
                line = json.dumps({**plain(event), "value": value})
            else:
                line = f"{event.name}={json.dumps(value)} ({', '.join(plain(event.changes))})"
            print(printable(line), flush=True)
