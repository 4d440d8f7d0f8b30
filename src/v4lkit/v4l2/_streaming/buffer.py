"""A buffer that a driver has filled, and what the driver says about it."""

import enum
import operator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt

from ..._errors import FormatError
from ..._native._device import ffi, lib
from .._core.formats import Field

Bytes = npt.NDArray[np.uint8]

TIMECODE = 0x100
START_OF_EXPOSURE = 0x1_0000
_TIMECODE_RATES = {1: 24, 2: 25, 3: 30, 4: 50, 5: 60}
_DROP_FRAME, _COLOR_FRAME = 0x1, 0x2
_TICKET = ffi.typeof("struct vk_ticket *")
_BYTE = np.dtype(np.uint8)


class BufferFlag(enum.IntFlag):
    """`V4L2_BUF_FLAG_*`."""

    MAPPED = 0x1
    QUEUED = 0x2
    DONE = 0x4
    KEYFRAME = 0x8
    PFRAME = 0x10
    BFRAME = 0x20
    ERROR = 0x40
    IN_REQUEST = 0x80
    TIMECODE = TIMECODE
    M2M_HOLD_CAPTURE_BUF = 0x200
    PREPARED = 0x400
    NO_CACHE_INVALIDATE = 0x800
    NO_CACHE_CLEAN = 0x1000
    TIMESTAMP_MONOTONIC = 0x2000
    TIMESTAMP_COPY = 0x4000
    TSTAMP_SRC_SOE = START_OF_EXPOSURE
    LAST = 0x10_0000
    REQUEST_FD = 0x80_0000


@dataclass(frozen=True)
class Timecode:
    """An SMPTE timecode. `fps` is None if the driver names no rate."""

    hours: int
    minutes: int
    seconds: int
    frames: int
    fps: int | None = None
    drop_frame: bool = False
    color_frame: bool = False
    userbits: bytes = bytes(4)

    def __str__(self) -> str:
        mark = ";" if self.drop_frame else ":"
        return f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{mark}{self.frames:02}"


def timecode_of(ticket: Any) -> Timecode:
    code = ticket.timecode
    return Timecode(
        code.hours,
        code.minutes,
        code.seconds,
        code.frames,
        _TIMECODE_RATES.get(code.type),
        bool(code.flags & _DROP_FRAME),
        bool(code.flags & _COLOR_FRAME),
        bytes(code.userbits),
    )


def put_timecode(ticket: Any, timecode: Timecode) -> None:
    if not isinstance(timecode, Timecode):
        raise FormatError(f"A timecode is a v4lkit.v4l2.Timecode, not {timecode!r:.60}.")
    kind = next((kind for kind, fps in _TIMECODE_RATES.items() if fps == timecode.fps), 0)
    limits = {"hours": 24, "minutes": 60, "seconds": 60, "frames": timecode.fps or 60}
    if not kind and timecode.fps is not None:
        raise FormatError(f"A timecode's fps is 24, 25, 30, 50 or 60, not {timecode.fps!r}.")
    if not isinstance(timecode.userbits, bytes) or len(timecode.userbits) != 4:
        raise FormatError(f"A timecode's userbits are 4 bytes, not {timecode.userbits!r:.60}.")
    code = ticket.timecode
    for name, limit in limits.items():
        if (value := getattr(timecode, name)) not in range(limit):
            raise FormatError(f"A timecode's {name} are from 0 to {limit - 1}, not {value!r}.")
        setattr(code, name, int(value))
    code.type, code.userbits = kind, list(timecode.userbits)
    code.flags = (_DROP_FRAME if timecode.drop_frame else 0) | (
        _COLOR_FRAME if timecode.color_frame else 0
    )
    ticket.flags |= TIMECODE


def new_ticket() -> Any:
    """A claim on a buffer, which C gives back when the last reference to the claim ends."""
    return ffi.gc(ffi.new(_TICKET), lib.vk_ticket_return)


def plane_of(ticket: Any, index: int) -> Bytes:
    """One plane's bytes, as an array that keeps the ticket alive.

    The destructor does nothing but hold the ticket. The cycle collector cannot see through an
    array, so it never returns the ticket while a finalizer could still read the bytes.
    """
    pinned = ffi.gc(ticket.data[index], partial(operator.is_, ticket))
    return np.frombuffer(ffi.buffer(pinned, ticket.size[index]), _BYTE)


def planes_of(ticket: Any) -> tuple[Bytes, ...]:
    return tuple(plane_of(ticket, index) for index in range(ticket.planes))


class Buffer:
    """The bytes of one buffer, not copied.

    They stay valid and unchanged while this object, or any array that views them, is referenced,
    even after the stream is closed. Then the buffer goes back to the driver.
    """

    __slots__ = ("_planes", "_ticket")

    def __init__(self, ticket: Any) -> None:
        self._ticket = ticket
        self._planes = planes_of(ticket)

    @property
    def planes(self) -> tuple[Bytes, ...]:
        """The payload of each memory plane: from `data_offset` to `bytesused`."""
        return self._planes

    @property
    def data(self) -> Bytes:
        """The payload of the first plane, which is usually the only one."""
        return self._planes[0]

    @property
    def index(self) -> int | None:
        """Which of the stream's buffers this is. None if the bytes are a copy."""
        return None if self._ticket.copied else int(self._ticket.index)

    @property
    def sequence(self) -> int:
        return int(self._ticket.sequence)

    @property
    def timestamp(self) -> float:
        """The driver's, in seconds. With `io="read"` there is none, and this is the arrival."""
        return float(self._ticket.timestamp if self._ticket.flags else self._ticket.time)

    @property
    def flags(self) -> BufferFlag:
        return BufferFlag(self._ticket.flags)

    @property
    def field(self) -> Field:
        return Field(self._ticket.field)

    @property
    def timecode(self) -> Timecode | None:
        return timecode_of(self._ticket) if self._ticket.flags & TIMECODE else None

    def __bytes__(self) -> bytes:
        return b"".join(plane.data for plane in self._planes)

    def __repr__(self) -> str:
        size = sum(plane.size for plane in self._planes)
        return f"<Buffer #{self.sequence}: {size:,} bytes at {self.timestamp:.6f} s>"
