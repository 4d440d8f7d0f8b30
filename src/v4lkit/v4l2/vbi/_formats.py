"""Raw and sliced VBI formats, to and from the kernel's structs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..._errors import FormatError
from ..._kernel.enums import member
from ..._kernel.handle import fill
from ..._native._device import ffi, lib
from ._lines import PAYLOAD_SIZES, Service, SlicedLine
from ._raw import RawFormat

_PLACES = [(field, line) for field in (0, 1) for line in range(1, 24)]
_PACKET = "struct v4l2_sliced_vbi_data"

#: Services for the driver to place, or the services of each `(field, line)`.
Wanted = Service | str | Mapping[tuple[int, int], Service]


@dataclass(frozen=True)
class SlicedFormat:
    """Which services are on offer or agreed: in all, and on each `(field, line)`."""

    services: Service
    lines: Mapping[tuple[int, int], Service]


def sliced_format_of(struct: Any) -> SlicedFormat:
    lines = {(f, n): Service(bits) for f, n in _PLACES if (bits := struct.service_lines[f][n])}
    return SlicedFormat(Service(struct.service_set), lines)


def fill_sliced(struct: Any, wanted: Wanted) -> None:
    if not isinstance(wanted, Mapping):
        fill(struct, service_set=member(Service, wanted))
        return
    for place, services in wanted.items():
        if place not in _PLACES:
            raise FormatError(f"{place!r} is no (field, line): field is 0 or 1, line 1 to 23.")
        struct.service_lines[place[0]][place[1]] = member(Service, services) & 0xFFFF


def raw_format_of(struct: Any) -> RawFormat:
    return RawFormat(
        struct.sampling_rate,
        struct.offset,
        struct.samples_per_line,
        start=(struct.start[0], struct.start[1]),
        count=(struct.count[0], struct.count[1]),
        sample_format=struct.sample_format.to_bytes(4, "little").decode("latin-1"),
        interlaced=bool(struct.flags & lib.V4L2_VBI_INTERLACED),
        unsynchronized=bool(struct.flags & lib.V4L2_VBI_UNSYNC),
    )


def fill_raw(struct: Any, wanted: RawFormat) -> None:
    """The flags stay 0: only drivers set them."""
    fill(
        struct,
        sampling_rate=wanted.sampling_rate,
        offset=wanted.offset,
        samples_per_line=wanted.samples_per_line,
        start=wanted.start,
        count=wanted.count,
        sample_format=int.from_bytes(wanted.sample_format.encode("latin-1", "replace"), "little"),
    )


def unpack_lines(data: bytes) -> tuple[SlicedLine, ...]:
    """The lines in a driver's buffer. Empty packets and impossible ones are left out."""
    return tuple(
        SlicedLine(Service(each.id), each.field, each.line, ffi.buffer(each.data)[:size])
        for each in ffi.from_buffer(f"{_PACKET}[]", data)
        if (size := PAYLOAD_SIZES.get(each.id)) and each.field < 2 and each.line < 313
    )


def pack_lines(lines: list[SlicedLine], size: int) -> bytes:
    """A buffer of `size` bytes, with the lines in the order that drivers demand."""
    packets = ffi.new(f"{_PACKET}[]", size // ffi.sizeof(_PACKET))
    if len(lines) > len(packets):
        raise FormatError(f"The driver takes {len(packets)} lines a frame, not {len(lines)}.")
    ordered = sorted(lines, key=lambda each: (each.field, each.line))
    for packet, each in zip(packets, ordered, strict=False):
        fill(packet, id=each.service, field=each.field, line=each.line, data=list(each.data))
    return bytes(ffi.buffer(packets)).ljust(size, b"\0")
