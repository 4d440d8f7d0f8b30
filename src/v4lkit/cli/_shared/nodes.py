"""Opens the node that a command names, and turns what it answers into plain data."""

import dataclasses
import enum
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..._kernel.enums import flag_names
from ...camera._internal import device_path
from ...pixels import Format, PixelFormat
from ...v4l2 import Device, MediaDevice, Standard, SubDevice

AnyNode = Device | SubDevice | MediaDevice
DEVICE_HELP = "a node such as /dev/video0, its number, or an id from `v4lkit list`"


def open_node(name: str | Path | None) -> AnyNode:
    """None is the first camera."""
    path = Path(device_path(name))
    real = path.resolve().name
    if real.startswith("media"):
        return MediaDevice(path)
    return SubDevice(path) if real.startswith("v4l-subdev") else Device(path)


def plain(value: Any) -> Any:
    """The value as JSON holds it: enumerations by name, flags as lists, fractions as numbers."""
    if isinstance(value, Standard) and value.name in Standard.__members__:
        return [str(value.name).lower()] if value else []
    if isinstance(value, enum.IntFlag):
        return flag_names(value)
    if isinstance(value, enum.Enum):
        return value.name.lower()
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    if isinstance(value, Format):
        return value.to_dict()
    if isinstance(value, PixelFormat):
        return value.name
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return str(value) if isinstance(value, Path) else value


def words(value: Any) -> str:
    """A flag, an enumeration or a list, for a table."""
    data = plain(value)
    return ", ".join(map(str, data)) if isinstance(data, list) else str(data)
