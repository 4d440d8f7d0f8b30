"""Follows what happens to a camera behind the program's back: its signal, and its controls."""

import errno
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..._errors import DeviceError, Disconnected, Unsupported
from ..._kernel.handle import node_of
from ..._kernel.node import Node
from ...v4l2 import ControlEvent, Device, EventType, SourceChangeEvent, SubDevice

_NO_SIGNAL = (errno.ENOLINK, errno.ENOLCK, errno.ERANGE)


class Watcher:
    """Has a handle of its own, so that the events of `Camera.device` are left to the user."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._handle: Device | SubDevice | None = None
        self._input: int | None = None

    @property
    def node(self) -> Node | None:
        """Has POLLPRI when there is news. None if the driver has no events."""
        return node_of(self._handle) if self._handle else None

    def open(self, signal_path: Path, controls: Iterable[int]) -> None:
        """On a media graph, `signal_path` is the sub-device that knows of the signal."""
        self.close()
        self._input = _input_of(self._device)
        if signal_path != self._device.path:
            self._listen(SubDevice, signal_path, [(EventType.SOURCE_CHANGE, 0)])
        if not self._handle:
            wanted = [(EventType.SOURCE_CHANGE, self._input or 0)]
            self._listen(
                Device, self._device.path, wanted + [(EventType.CTRL, c) for c in controls]
            )

    def close(self) -> None:
        handle, self._handle = self._handle, None
        if handle:
            handle.close()

    def news(self) -> tuple[bool, set[int]]:
        """Takes the pending events: whether the source changed, and which controls did."""
        events = self._handle.pending_events() if self._handle else []
        controls = {event.id for event in events if isinstance(event, ControlEvent)}
        return any(isinstance(event, SourceChangeEvent) for event in events), controls

    def restore_input(self) -> None:
        if self._input is not None and _input_of(self._device) != self._input:
            self._device.input = self._input

    def _listen(
        self, opener: type[Device | SubDevice], path: Path, wanted: list[tuple[EventType, int]]
    ) -> None:
        try:
            handle = opener(path)
        except DeviceError:
            return  # Some drivers allow one handle only.
        for kind, id in wanted:
            with suppress(DeviceError):
                handle.subscribe(kind, id)
                self._handle = handle
        if not self._handle:
            handle.close()


def follow_standard(device: Device) -> bool:
    """Sets an analogue receiver to the standard that it sees. False if it sees no stable one."""
    try:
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
