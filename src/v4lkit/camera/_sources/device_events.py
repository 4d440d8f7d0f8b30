"""Follows what happens to a camera behind the program's back, and remembers its settings."""

import errno
import logging
from contextlib import suppress
from typing import Any

import numpy as np

from ..._errors import DeviceError, Disconnected, Error, Unsupported
from ..._kernel.handle import node_of
from ..._kernel.node import Node
from ...v4l2 import ControlChange, ControlEvent, Device, EventType, SourceChangeEvent
from ...v4l2._internal import bank_of

_log = logging.getLogger("v4lkit.camera")

_NO_SIGNAL = (errno.ENOLINK, errno.ENOLCK, errno.ERANGE)


class Watcher:
    """Has a handle of its own, so that the events of `Camera.device` are left to the user."""

    def __init__(self, device: Device, *, remember: bool) -> None:
        self._device = device
        self._remember = remember
        self._handle: Device | None = None
        self._input: int | None = None
        self._names: dict[int, str] = {}
        # In the order in which they were set, which is an order that works.
        self._values: dict[str, Any] = {}
        if remember:
            controls = device.controls
            self._values = dict(controls.profile()["controls"])
            self._names = {controls[name].id: name for name in controls}
            bank_of(controls).on_write = self._note

    @property
    def node(self) -> Node | None:
        """Has POLLPRI when there is news. None if the driver has no events."""
        return node_of(self._handle) if self._handle else None

    def open(self) -> None:
        self.close()
        self._input = _input_of(self._device)
        try:
            handle = Device(self._device.path)
        except DeviceError:
            return  # Some drivers allow one handle only.
        wanted = [(EventType.SOURCE_CHANGE, self._input or 0)]
        for kind, id in wanted + [(EventType.CTRL, id) for id in self._names]:
            with suppress(DeviceError):
                handle.subscribe(kind, id)
                self._handle = handle
        if not self._handle:
            handle.close()

    def close(self) -> None:
        handle, self._handle = self._handle, None
        if handle:
            handle.close()

    def source_changed(self) -> bool:
        """Takes the pending events."""
        events = self._handle.pending_events() if self._handle else []
        for event in events:
            if isinstance(event, ControlEvent) and ControlChange.VALUE in event.changes:
                name = self._names.get(event.id)
                # An event may be older than what this program has set since.
                if name in self._values:
                    with suppress(DeviceError):
                        self._note(self._device.controls.get([name]))
        return any(isinstance(event, SourceChangeEvent) for event in events)

    def restore_input(self) -> None:
        if self._input is not None and _input_of(self._device) != self._input:
            self._device.input = self._input

    def restore_controls(self) -> None:
        """Sets all that it can. A second round serves those that waited for another control."""
        left = dict(self._values)
        for last_round in (False, True):
            for name, value in list(left.items()):
                try:
                    control = self._device.controls[name]
                    if not np.array_equal(control.value, value):
                        control.value = value
                    del left[name]
                except Disconnected:
                    raise
                except Error as error:
                    if last_round:
                        _log.info("Not restored after reconnecting: %s", error)

    def _note(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            self._values.pop(name, None)
            if value is not None:
                self._values[name] = value


def follow_signal(device: Device) -> bool:
    """Sets a receiver to the signal that it sees. False if it sees no stable one."""
    try:
        with suppress(Unsupported):
            device.dv_timings = device.detect_dv_timings()
            return True
        with suppress(Unsupported):
            if not (standard := device.detect_standard()):
                return False
            if not standard & device.standard:
                device.standard = standard
    except DeviceError as error:
        if error.errno not in _NO_SIGNAL:
            raise
        return False
    return True


def _input_of(device: Device) -> int | None:
    try:
        return device.input.index
    except Disconnected:
        raise
    except DeviceError:
        return None
