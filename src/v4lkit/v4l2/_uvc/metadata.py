"""The buffers of a USB camera's metadata node: the headers of the packets of one frame."""

import struct
from dataclasses import dataclass
from typing import Any

from ..._errors import FormatError

# What uvcvideo puts before each header, and the header's first two bytes: its length and flags.
_HEAD = struct.Struct("=QHBB")
_HOST_BYTES = 10
_END_OF_FRAME, _PTS, _SCR, _STILL, _ERROR = 0x02, 0x04, 0x08, 0x20, 0x40
_TICKS = 2**32


@dataclass(frozen=True)
class UvcHeader:
    """One payload header of the USB Video Class, with the time at which it arrived."""

    host_time: float
    """When the driver received it, in seconds, on the clock of the frames' timestamps."""
    host_sof: int
    """The host's USB frame number at that moment."""
    flags: int
    """The header's `bmHeaderInfo` byte."""
    pts: int | None
    """The camera's clock when it began to capture the frame."""
    stc: int | None
    """The camera's clock when it began to send the frame."""
    sof: int | None
    """The USB frame number at that moment, as the camera counts it."""
    extra: bytes
    """What the camera's maker added. uvcvideo passes it on only for cameras that it knows."""

    @property
    def end_of_frame(self) -> bool:
        """Whether its packet was the frame's last."""
        return bool(self.flags & _END_OF_FRAME)

    @property
    def still_image(self) -> bool:
        """Whether the frame is a still picture within the stream."""
        return bool(self.flags & _STILL)

    @property
    def error(self) -> bool:
        """Whether the camera reported a fault in this packet."""
        return bool(self.flags & _ERROR)


@dataclass(frozen=True)
class UvcMetadata:
    """The headers that came with one frame. The driver leaves out those that add nothing."""

    headers: tuple[UvcHeader, ...]
    clock_frequency: int | None = None
    """The ticks in a second of the camera's clock."""

    @classmethod
    def parse(
        cls, data: Any, fourcc: str = "UVCH", clock_frequency: int | None = None
    ) -> "UvcMetadata":
        """Reads the bytes of one buffer of a metadata node whose format is `fourcc`.

        Raises FormatError if they end inside a header.
        """
        try:
            raw = memoryview(data).tobytes()
        except TypeError:
            raise FormatError(f"UVC metadata is bytes, not a {type(data).__name__}.") from None
        headers, at = [], 0
        while at < len(raw):
            head = raw[at : at + _HEAD.size].ljust(_HEAD.size, b"\0")
            nanoseconds, host_sof, length, flags = _HEAD.unpack(head)
            pts_end = 4 if flags & _PTS else 0
            scr_end = pts_end + (6 if flags & _SCR else 0)
            # UVCH holds only the standard fields, though `length` still counts the maker's too.
            end = at + _HOST_BYTES + max(2 + scr_end, 0 if fourcc == "UVCH" else length)
            if end > len(raw):
                raise FormatError(f"This {fourcc} metadata ends inside the header at byte {at}.")
            body, at = raw[at + _HEAD.size : end], end
            pts = int.from_bytes(body[:4], "little") if flags & _PTS else None
            stc = sof = None
            if flags & _SCR:
                stc, sof = struct.unpack_from("<IH", body, pts_end)
                sof &= 0x7FF
            fields = (host_sof, flags, pts, stc, sof, body[scr_end:])
            headers.append(UvcHeader(nanoseconds / 1e9, *fields))
        return cls(tuple(headers), clock_frequency)

    @property
    def capture_time(self) -> float | None:
        """When the camera began to capture the frame, comparable with `frame.timestamp`.

        It is a header's arrival, less the time that the camera's clock shows to have passed by
        then. It is late by the header's few milliseconds on the bus. None if the camera does not
        send its clock, or sends one that makes no sense.
        """
        if not self.clock_frequency:
            return None
        times = []
        for each in self.headers:
            # Some cameras send zeros until the frame's data starts.
            if each.pts is not None and each.stc:
                ticks = (each.stc - each.pts) % _TICKS
                if ticks < _TICKS // 2:
                    times.append(each.host_time - ticks / self.clock_frequency)
        return min(times, default=None)
