"""A camera's controls as JSON, kept in step with the driver."""

import contextlib
import json
import math
import threading
from typing import Any

from .._errors import DeviceError, FormatError, Timeout
from ..camera import Camera
from ..v4l2 import Control, ControlClass, ControlFlag, ControlType, ControlWatch
from ..v4l2._internal import to_json

_MOST_ELEMENTS = 64
_MOST_EVENTS = 1000
_NEEDS_A_PAUSE = ControlFlag.GRABBED | ControlFlag.MODIFY_LAYOUT
_GROUPS = {each: each.name.replace("_", " ").capitalize() for each in ControlClass} | {
    ControlClass.DV: "Digital video",
    ControlClass.FM_RX: "FM receiver",
    ControlClass.FM_TX: "FM transmitter",
    ControlClass.IMAGE_PROC: "Image processing",
    ControlClass.JPEG: "JPEG",
    ControlClass.RF_TUNER: "RF tuner",
}
_WIDGETS = {
    ControlType.INTEGER: "slider",
    ControlType.BOOLEAN: "switch",
    ControlType.MENU: "menu",
    ControlType.INTEGER_MENU: "menu",
    ControlType.BUTTON: "button",
}


def _spelt(control: Control, value: Any) -> str:
    """For a text field. JavaScript's numbers could not hold 64 bits."""
    if control.type == ControlType.BITMASK and isinstance(value, int):
        return f"{value:#010x}"
    plain = to_json(value)
    return plain if isinstance(plain, str) else json.dumps(plain)


def _parsed(control: Control, value: Any) -> Any:
    is_text = control.type == ControlType.STRING and not control.shape
    if is_text or not isinstance(value, str):
        return value
    with contextlib.suppress(ValueError):
        return int(value, 0)
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(value)
    return value


def _describe(control: Control) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": control.name, "title": control.title, "widget": "none"}
    entry["group"] = _GROUPS.get(control.control_class, "Driver")
    try:
        info = control.info
        entry |= {
            "inactive": bool(info.flags & ControlFlag.INACTIVE),
            "read_only": not info.writable,
            "volatile": bool(info.flags & ControlFlag.VOLATILE),
            "minimum": info.minimum,
            "maximum": info.maximum,
            "step": max(info.step, 1),
        }
        if math.prod(info.shape) > _MOST_ELEMENTS or (info.element_size > 256 and info.type > 255):
            shape = " x ".join(map(str, info.shape))
            return entry | {"remark": f"{shape} values" if shape else f"{info.element_size} bytes"}
        widget = "text" if info.shape else _WIDGETS.get(info.type, "text")
        entry["menu"] = [[index, str(label)] for index, label in control.menu.items()]
        if info.readable:
            values = {"value": control.value, "default": control.default}
            entry |= {k: _spelt(control, v) if widget == "text" else v for k, v in values.items()}
        return entry | {"widget": widget}
    except DeviceError as error:
        return entry | {"remark": "unreadable", "problem": str(error)}


class Panel:
    """Asks the driver again only about controls that sent an event, or that are volatile.

    Without events, as for the test pattern, it asks about all of them.
    """

    def __init__(self, camera: Camera) -> None:
        self._camera = camera
        self._lock = threading.Lock()
        self._entries: dict[str, dict[str, Any]] = {}
        self._watch: ControlWatch | None = None
        self._revision = 0

    def _stale(self) -> set[str]:
        controls = self._camera.controls
        if self._watch is None:
            with contextlib.suppress(DeviceError):
                self._watch = controls.watch(timeout=0)
            return set(controls)
        names = {name for name, entry in self._entries.items() if entry.get("volatile")}
        try:
            for _ in range(_MOST_EVENTS):
                names.add(self._watch.get().name or "")
        except Timeout:
            return names
        except DeviceError:
            self._drop_watch()
        return set(controls)

    def state(self, known_revision: int) -> dict[str, Any]:
        """The revision, and the controls too unless the page has them as they are."""
        with self._lock:
            stale = self._stale()
            entries = {
                name: _describe(control) if name in stale else self._entries[name]
                for name, control in self._camera.controls.items()
            }
            self._revision += entries != self._entries
            self._entries = entries
            listed = None if known_revision == self._revision else list(entries.values())
            return {"revision": self._revision, "controls": listed}

    def set(self, name: Any, value: Any) -> None:
        if not isinstance(name, str):
            raise FormatError("A control is set by its name.")
        control = self._camera.controls[name]
        pause = self._camera.paused if control.flags & _NEEDS_A_PAUSE else contextlib.nullcontext
        with pause():
            control.value = _parsed(control, value)

    def reset(self) -> None:
        with self._camera.paused():
            self._camera.controls.reset()

    def _drop_watch(self) -> None:
        if self._watch:
            self._watch.close()
        self._watch = None

    def close(self) -> None:
        with self._lock:
            self._drop_watch()
