"""UNIT:SELECTOR[=HEX], as `v4lkit controls` takes the controls of extension units."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from ..._errors import DeviceError, Disconnected, FormatError
from ...v4l2 import Device, ExtensionUnit
from .control_values import number
from .output import print_table

_NUMBER = "[0-9]{1,9}|0x[0-9a-f]{1,9}"
_ITEM = re.compile(rf"({_NUMBER}|\{{?[0-9a-f-]{{32,36}}\}}?):({_NUMBER})(?:=(.*))?", re.I | re.S)


class Selected(NamedTuple):
    unit: ExtensionUnit
    selector: int
    value: bytes | None = None


def is_item(text: str) -> bool:
    return bool(_ITEM.fullmatch(text))


def select(device: Device, items: Sequence[str]) -> list[Selected]:
    """The controls that the items name, or all. Every value is checked before any is sent."""
    if not items:
        return [Selected(unit, each) for unit in device.extension_units for each in unit.selectors]
    found = []
    for match in filter(None, map(_ITEM.fullmatch, items)):
        unit = device.extension_unit(match[1] if len(match[1]) >= 32 else number(match[1]))
        selector, value = int(number(match[2])), None if match[3] is None else _bytes(match[3])
        length = unit.query(selector).length
        if value is not None and len(value) != length:
            raise FormatError(
                f"Cannot set {unit.id}:{selector} on {device.path}: its length in bytes is "
                f"{length}, not {len(value)}."
            )
        found.append(Selected(unit, selector, value))
    return found


def write(selected: Iterable[Selected]) -> None:
    for unit, selector, value in selected:
        if value is not None:
            unit.set(selector, value)


def entries(selected: Iterable[Selected]) -> list[dict[str, Any]]:
    """A control that does not answer has an "error" in place of its value."""
    found = []
    for unit, selector, _ in selected:
        entry: dict[str, Any] = {"unit": unit.id, "guid": str(unit.guid), "selector": selector}
        try:
            entry |= {"value": None, **asdict(info := unit.query(selector))}
            entry["value"] = unit.get(selector) if info.readable else None
        except Disconnected:
            raise
        except DeviceError as error:
            entry |= {"value": None, "error": str(error)}
        found.append({k: v.hex() if isinstance(v, bytes) else v for k, v in entry.items()})
    return found


def print_entries(found: Iterable[dict[str, Any]]) -> None:
    headers = ("Control", "GUID", "Bytes", "Value", "Default", "Minimum", "Maximum", "Flags")
    print_table(headers, map(_row, found))


def _row(entry: dict[str, Any]) -> list[object]:
    flags = {"read_only": "writable", "write_only": "readable"}
    notes = [flag for flag, lacks in flags.items() if not entry.get(lacks, True)]
    notes += [entry["error"]] if "error" in entry else []
    limits = [entry.get(name) or "" for name in ("default", "minimum", "maximum")]
    limits = [text if len(text) <= 24 else text[:21] + "..." for text in limits]
    name = f"{entry['unit']}:{entry['selector']}"
    return [
        name,
        entry["guid"],
        entry.get("length", ""),
        entry["value"] or "",
        *limits,
        ", ".join(notes),
    ]


def _bytes(text: str) -> bytes:
    """A number such as 0x0102 is refused: its bytes would be sent in the other order."""
    try:
        return bytes.fromhex(re.sub(r"\b0x(?=\w\w\b)|[,:]", " ", text, flags=re.I))
    except ValueError:
        raise FormatError(
            f"{text!r:.60} is not bytes in hexadecimal. Give two digits for each, in the order in "
            "which they are sent, as in 0a00."
        ) from None
