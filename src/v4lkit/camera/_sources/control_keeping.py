"""Keeps a camera's controls as the user wants them: at opening, after restarts and replugging."""

import select
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..._errors import DeviceError
from ...v4l2 import Controls, Device, UnknownControl
from ...v4l2._internal import ControlValues, Memory, apply_controls, bank_of

_FIRST_FRAME = 2.0


class ControlKeeper:
    """With `everything` it remembers all settings, and otherwise those that this program made."""

    def __init__(self, device: Device, *, everything: bool) -> None:
        self._bank = bank = bank_of(device.controls)
        self._everything, self._is_uvc = everything, bank.is_uvc
        self.memory = Memory(bank)
        self.at_opening: ControlValues | None = None
        # Controls that refused their values when the stream started, to try at its first frame.
        self.owed: list[int] = []

    @property
    def watched(self) -> list[int]:
        """The controls whose changes by other programs matter."""
        return [*self._bank.known, *self._bank.catalog.silent] if self._everything else []

    @contextmanager
    def starting(self, controls: Controls, *, replugged: bool) -> Iterator[None]:
        """Goes around the start of the stream, once the mode is set, as ranges may follow that.

        Most drivers lock some controls while they stream, so all are set before. A USB camera then
        gets them again: some take none while idle, and some reset a few at every start.
        """
        memory = self.memory
        remembered = list(memory.values) if replugged else []
        if not self._is_uvc:
            self._set(controls, remembered)
            yield
        else:
            remembered = remembered or list(memory.chosen)
            if replugged or self.at_opening is not None:
                self._rehearse(controls, remembered)
            yield
            if self.at_opening is not None:
                self._bank.refresh()
                if self._bank.catalog.silent:
                    self._bank.node.wait(select.POLLIN, _FIRST_FRAME)
            self._set(controls, remembered)
        self.at_opening = None
        if self._everything:
            memory.look_at_the_rest()

    def before_stopping(self) -> None:
        """Another program may have changed what this one set, and the camera may now forget it."""
        if self._is_uvc:
            with suppress(DeviceError):
                self.memory.look(self.memory.chosen.difference(self.owed))

    def note_changes(self, ids: set[int]) -> None:
        self.memory.look(ids.difference(self.owed))

    def settle(self) -> None:
        owed, self.owed = self.owed, []
        self.memory.restore(owed)

    def _set(self, controls: Controls, remembered: list[int]) -> None:
        self.owed = self.memory.restore(remembered) if remembered else []
        if self.at_opening is not None:
            apply_controls(controls, self.at_opening)

    def _rehearse(self, controls: Controls, remembered: list[int]) -> None:
        self._bank.rehearsing = True
        try:
            with suppress(DeviceError, UnknownControl):
                self._set(controls, remembered)
        finally:
            self._bank.rehearsing = False
