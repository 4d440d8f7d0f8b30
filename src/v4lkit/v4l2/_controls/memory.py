"""Remembers a device's settings, for when it forgets them."""

import logging
from collections.abc import Iterable
from typing import Any

from . import settings
from .bank import Bank, is_setting
from .rules import SWITCHES

_log = logging.getLogger("v4lkit")


class Memory:
    """Notes what is set through a bank, and whatever it is told to look at."""

    def __init__(self, bank: Bank) -> None:
        self._bank = bank
        # In the order in which they were set, which is an order that works.
        self.values: dict[int, Any] = {}
        # Those that this program set or locked.
        self.chosen: set[int] = set()

    def note(self, written: dict[int, Any]) -> None:
        for id, value in written.items():
            if is_setting(self._bank.known[id]):
                self.values.pop(id, None)
                self.values[id] = value
                self.chosen.add(id)
        # Turning an automatic mode off makes settings of the values that it had found.
        freed = [id for each in SWITCHES if each.id in written for id in each.governs]
        self.chosen.update(self.look(id for id in freed if id not in written))

    def look(self, ids: Iterable[int]) -> list[int]:
        """Notes the present values of those that are in force, and returns their ids."""
        found = {
            info.id: value
            for info, value in settings.in_force(self._bank, list(ids))
            if settings.in_range(self._bank, info, value)
        }
        self.values.update(found)
        return list(found)

    def look_at_the_rest(self) -> None:
        self.look(id for id in self._bank.refresh() if id not in self.values)

    def restore(self, ids: Iterable[int]) -> list[int]:
        """Sets all that it can, and returns the ids of the others."""
        bank, wanted = self._bank, set(ids)
        known = bank.refresh()
        values = {id: value for id, value in self.values.items() if id in wanted and id in known}
        # Writing a switch makes uvcvideo read, and perhaps keep for ever, the values under it.
        values = {id: v for id, v in values.items() if not settings.is_left_automatic(bank, id, v)}
        # A camera's own values, halfway through this, are not to replace the remembered ones.
        listener, bank.on_write = bank.on_write, None
        try:
            errors = settings.converge(bank, values)
        finally:
            bank.on_write = listener
        for error in errors.values():
            _log.info("Not restored: %s", error)
        return list(errors)
