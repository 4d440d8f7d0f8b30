"""Keeps a camera's controls as the user wants them: at opening, after restarts and replugging."""

import select
from collections.abc import Iterator
from contextlib import contextmanager

from ...v4l2 import Controls, Device
from ...v4l2._internal import ControlValues, Memory, apply_controls, bank_of

_FIRST_FRAME = 2.0


class ControlKeeper:
    """With `everything` it remembers all settings, and otherwise those that this program made."""

    def __init__(self, device: Device, *, everything: bool) -> None:
        self._bank = bank = bank_of(device.controls)
        self._everything = everything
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

        Most drivers lock some controls while they stream, so those are set before. USB cameras get
        theirs afterwards: some take none while idle, and some reset a few at every start.
        """
        memory = self.memory
        if not self._bank.is_uvc:
            self._set(controls, list(memory.values) if replugged else [])
            yield
        else:
            ids = list(memory.values) if replugged else memory.look(memory.chosen)
            yield
            if self.at_opening is not None:
                self._bank.refresh()
                if self._bank.catalog.silent:
                    self._bank.node.wait(select.POLLIN, _FIRST_FRAME)
            self._set(controls, ids)
        if self._everything:
            memory.look_at_the_rest()

    def note_changes(self, ids: set[int]) -> None:
        self.memory.look(ids.difference(self.owed))

    def settle(self) -> None:
        owed, self.owed = self.owed, []
        self.memory.restore(owed)

    def _set(self, controls: Controls, remembered: list[int]) -> None:
        self.owed = self.memory.restore(remembered) if remembered else []
        if self.at_opening is not None:
            apply_controls(controls, self.at_opening)
            self.at_opening = None
