"""How a notebook shows controls."""

import reprlib
from collections.abc import Iterable

from ... import _html
from ..._errors import DeviceError
from ..._kernel.enums import flag_names
from .control import Control

_NOTED_FLAGS = ("inactive", "read_only", "write_only", "grabbed", "volatile")


def _value(control: Control, value: object) -> str:
    label = control.menu.get(value) if isinstance(value, int) else None
    return reprlib.repr(value) + ("" if label is None else f" ({label})")


def _row(control: Control) -> tuple[str, ...]:
    try:
        info = control.info
        values = (control.value, control.default) if info.readable else ()
        value, default = [_value(control, each) for each in values] or ("", "")
        takes = ", ".join(f"{index}: {label}" for index, label in control.menu.items())
    except DeviceError as error:
        return control.name, "", "", "", str(error)
    if not takes and info.minimum < info.maximum and not info.shape:
        takes = f"{info.minimum} to {info.maximum}" + f" by {info.step}" * (info.step > 1)
    notes = ", ".join(flag for flag in flag_names(info.flags) if flag in _NOTED_FLAGS)
    return control.name, value, default, takes, notes


def controls_html(controls: Iterable[Control]) -> str:
    return _html.table(("Name", "Value", "Default", "Takes", "Notes"), map(_row, controls))
