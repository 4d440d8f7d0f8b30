"""Scancodes and pulses from a LIRC node."""

import errno
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from . import _lirc
from ._keys import key_name
from ._lirc import Feature
from ._protocols import variant_name
from ._reader import Reader
from ._signal import Signal

_DEFAULT_GAP = 125_000
# Pulses may reach us this many seconds late, as USB receivers send them in batches.
_LATENCY = 0.25
# Endless noise must not fill memory.
_MAX_DURATIONS = 65_535


@dataclass(frozen=True)
class ScancodeEvent:
    """One decoded message. `key` is None if the keymap lacks the scancode.

    `repeat` marks NEC's and Sanyo's "still held" message. RC-5 and RC-6 flip `toggle` at each new
    press. `timestamp` compares with `time.monotonic()`.
    """

    protocol: str
    scancode: int
    key: str | None
    repeat: bool
    toggle: bool
    timestamp: float


class ScancodeReader(Reader[ScancodeEvent]):
    _record = "struct lirc_scancode"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        _lirc.require(self._node, Feature.RECEIVE_SCANCODES, "receive")
        _lirc.put(self._node, "LIRC_SET_REC_MODE", lib.LIRC_MODE_SCANCODE, "receive mode")

    def _decode(self, record: Any) -> None:
        event = ScancodeEvent(
            variant_name(record.rc_proto),
            record.scancode,
            key_name(record.keycode) if record.keycode else None,
            bool(record.flags & lib.LIRC_SCANCODE_FLAG_REPEAT),
            bool(record.flags & lib.LIRC_SCANCODE_FLAG_TOGGLE),
            record.timestamp / 1e9,
        )
        self._events.append(event)


class PulseReader(Reader[Signal]):
    """`gap` is the silence, in microseconds, that ends a message."""

    _record = "uint32_t"

    def __init__(
        self,
        path: Path,
        gap: int | None,
        carrier_range: tuple[int, int] | None,
        measure_carrier: bool | None,
        wideband: bool | None,
    ) -> None:
        super().__init__(path)
        node = self._node
        _lirc.require(node, Feature.RECEIVE_PULSES, "receive pulses; read its scancodes instead")
        _lirc.put(node, "LIRC_SET_REC_MODE", lib.LIRC_MODE_MODE2, "receive mode")
        # Older kernels report the end of a message only on request.
        node.ioctl("LIRC_SET_REC_TIMEOUT_REPORTS", ffi.new("uint32_t *", 1), allow=[errno.ENOTTY])
        if gap is not None and Feature.RECEIVE_GAP in _lirc.features(node):
            least, most = (_lirc.get(node, f"LIRC_GET_{end}_TIMEOUT") for end in ("MIN", "MAX"))
            hint = f" It takes {least} to {most} microseconds."
            _lirc.put(node, "LIRC_SET_REC_TIMEOUT", gap, "gap", hint)
        if carrier_range is not None:
            _lirc.put(node, "LIRC_SET_REC_CARRIER_RANGE", carrier_range[0], "lowest carrier")
            _lirc.put(node, "LIRC_SET_REC_CARRIER", carrier_range[1], "highest carrier")
        if measure_carrier is not None:
            _lirc.put(node, "LIRC_SET_MEASURE_CARRIER_MODE", measure_carrier, "carrier reports")
        if wideband is not None:
            _lirc.put(node, "LIRC_SET_WIDEBAND_RECEIVER", wideband, "wideband mode")
        self.gap = gap or _lirc.get(node, "LIRC_GET_REC_TIMEOUT") or _DEFAULT_GAP
        self._durations: list[int] = []
        self._carrier: int | None = None
        self._silence = Deadline(None)

    def _take(self, data: bytes) -> None:
        super()._take(data)
        self._silence = Deadline(self.gap / 1e6 + _LATENCY)

    def _decode(self, record: int) -> None:
        kind, value = record & lib.LIRC_MODE2_MASK, record & lib.LIRC_VALUE_MASK
        durations = self._durations
        if kind == lib.LIRC_MODE2_FREQUENCY:
            self._carrier = self._carrier or value
        elif kind in (lib.LIRC_MODE2_TIMEOUT, lib.LIRC_MODE2_OVERFLOW):
            self._finish(overflowed=kind == lib.LIRC_MODE2_OVERFLOW)
        elif kind == lib.LIRC_MODE2_PULSE or (kind == lib.LIRC_MODE2_SPACE and durations):
            # A driver may report one pulse or space in several pieces.
            if durations and len(durations) % 2 == (kind == lib.LIRC_MODE2_PULSE):
                durations[-1] += value
            else:
                durations.append(value)
            if kind == lib.LIRC_MODE2_SPACE and durations[-1] >= self.gap:
                self._finish()
            elif len(durations) > _MAX_DURATIONS:
                self._finish(overflowed=True)

    def _finish(self, overflowed: bool = False) -> None:
        if self._durations:
            if len(self._durations) % 2 == 0:
                self._durations.pop()
            self._events.append(Signal(tuple(self._durations), self._carrier, overflowed))
            self._durations, self._carrier = [], None

    def _next_wait(self, deadline: Deadline) -> Deadline:
        # Not every driver reports the end of a message.
        if self._durations and self._silence.at_most(math.inf) <= deadline.at_most(math.inf):
            return self._silence
        return deadline

    def _on_silence(self) -> None:
        self._finish()
