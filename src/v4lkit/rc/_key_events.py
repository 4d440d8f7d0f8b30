"""Key presses from a receiver's input node."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from .._native._device import ffi, lib
from ._keys import key_name
from ._reader import Reader


@dataclass(frozen=True)
class KeyEvent:
    """`repeats` counts the repeats since the press. `timestamp` compares with `time.monotonic()`.

    `scancode` is that of the press, or None if the reader did not see the press.
    """

    key: str
    action: Literal["press", "repeat", "release"]
    scancode: int | None
    repeats: int
    code: int
    timestamp: float


class KeyReader(Reader[KeyEvent]):
    """`overflows` counts the times that the kernel dropped events because nobody read them."""

    _record = "struct input_event"

    def __init__(self, path: Path, grab: bool) -> None:
        super().__init__(path)
        self.overflows = 0
        self._scancode: int | None = None
        self._skipping = False
        self._held: dict[int, tuple[int | None, int]] = {}
        self._node.ioctl("EVIOCSCLOCKID", ffi.new("int *", time.CLOCK_MONOTONIC))
        if grab:
            self._node.ioctl("EVIOCGRAB", 1)

    def _decode(self, record: Any) -> None:
        kind = record.type, record.code
        if kind == (lib.EV_SYN, lib.SYN_DROPPED):
            # What follows, up to the next report, is the tail of a lost one.
            self.overflows += 1
            self._skipping = True
            self._held.clear()
        elif kind == (lib.EV_SYN, lib.SYN_REPORT):
            self._skipping, self._scancode = False, None
        elif kind == (lib.EV_MSC, lib.MSC_SCAN):
            self._scancode = record.value & 0xFFFFFFFF
        elif record.type == lib.EV_KEY and not self._skipping:
            self._events.append(self._key_event(record))

    def _key_event(self, record: Any) -> KeyEvent:
        action: Literal["press", "repeat", "release"]
        scancode, repeats = self._held.pop(record.code, (None, 0))
        if record.value == 0:
            action = "release"
        elif record.value == 1:
            action, scancode, repeats = "press", self._scancode, 0
        else:
            action, repeats = "repeat", repeats + 1
        if record.value:
            self._held[record.code] = scancode, repeats
        timestamp = record.input_event_sec + record.input_event_usec / 1e6
        return KeyEvent(key_name(record.code), action, scancode, repeats, record.code, timestamp)
