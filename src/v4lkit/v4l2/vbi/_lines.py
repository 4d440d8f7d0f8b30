"""A line of sliced VBI data, which is what every decoder takes."""

import enum
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..._errors import FormatError


class Service(enum.IntFlag):
    """A kind of data in the vertical blanking interval (`V4L2_SLICED_*`)."""

    TELETEXT_B = 0x0001
    VPS = 0x0400
    CAPTION_525 = 0x1000
    WSS_625 = 0x4000


PAYLOAD_SIZES = {
    Service.TELETEXT_B: 42,
    Service.VPS: 13,
    Service.CAPTION_525: 2,
    Service.WSS_625: 2,
}


@dataclass(frozen=True)
class SlicedLine:
    """The bytes of one scan line.

    `field` is 0 or 1. `line` counts within the field, and is 0 if the hardware cannot tell.
    """

    service: Service
    field: int
    line: int
    data: bytes

    def __post_init__(self) -> None:
        if self.service not in PAYLOAD_SIZES:
            raise FormatError(f"A line's service is one member of Service, not {self.service!r}.")
        object.__setattr__(self, "service", Service(self.service))
        object.__setattr__(self, "data", payload(self.data, self.service))
        if self.field not in (0, 1) or self.line not in range(313):
            raise FormatError(f"There is no line {self.line!r} in field {self.field!r} (0 or 1).")


@dataclass(frozen=True)
class SlicedFrame:
    """The lines of one video frame. Iterating over it gives them. `timestamp` is in seconds."""

    lines: tuple[SlicedLine, ...]
    timestamp: float | None = None
    sequence: int | None = None

    def __iter__(self) -> Iterator[SlicedLine]:
        return iter(self.lines)


def payload(line: SlicedLine | bytes, service: Service) -> bytes:
    """The bytes of a line that must be of this service."""
    if isinstance(line, SlicedLine):
        if line.service != service:
            raise FormatError(f"This line holds {line.service.name}, not {service.name}.")
        return line.data
    if len(line) != PAYLOAD_SIZES[service]:
        raise FormatError(f"{service.name} has {PAYLOAD_SIZES[service]} bytes, not {len(line)}.")
    return bytes(line)


def lines_of(lines: SlicedLine | Iterable[SlicedLine], service: Service) -> list[SlicedLine]:
    listed = [lines] if isinstance(lines, SlicedLine) else list(lines)
    if not all(isinstance(each, SlicedLine) for each in listed):
        raise FormatError("A decoder takes a SlicedLine, or the lines of a frame.")
    return [each for each in listed if each.service == service]


def odd_parity(byte: int) -> bool:
    return byte.bit_count() % 2 == 1
