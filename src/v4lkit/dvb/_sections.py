"""Sections, the pieces that tables travel in: ISO/IEC 13818-1, 2.4.4."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from .._errors import FormatError
from ._packets import PACKET_SIZE, StreamStats

_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_HEADER, _CRC = 8, 4


def crc32(data: bytes) -> bytes:
    """MPEG's CRC, which is zlib's with each byte mirrored and without the final inversion."""
    mirrored = zlib.crc32(data.translate(_REVERSED)) ^ 0xFFFFFFFF
    return mirrored.to_bytes(4, "little").translate(_REVERSED)


def _size(section: bytes | bytearray) -> int:
    return 3 + ((section[1] & 0x0F) << 8 | section[2])


@dataclass(frozen=True)
class Section:
    """A section with the long header. `extension` is the id of what its table describes."""

    table_id: int
    extension: int
    version: int
    current: bool
    number: int
    last_number: int
    payload: bytes

    @classmethod
    def parse(cls, data: bytes) -> "Section":
        """Checks the length and the CRC."""
        data = bytes(data)
        if len(data) < _HEADER + _CRC or not data[1] & 0x80 or _size(data) != len(data):
            raise FormatError(f"These {len(data)} bytes are not one section with a long header.")
        if crc32(data[:-_CRC]) != data[-_CRC:]:
            raise FormatError(f"A section of table {data[0]:#04x} fails its CRC.")
        if data[6] > data[7]:
            raise FormatError(f"Section {data[6]} is past its table's last, {data[7]}.")
        extension, version, current = data[3] << 8 | data[4], data[5] >> 1 & 0x1F, data[5] & 1
        return cls(
            data[0], extension, version, bool(current), data[6], data[7], data[_HEADER:-_CRC]
        )

    def tobytes(self) -> bytes:
        # The bit after the syntax indicator is 0 in MPEG's tables and 1 in DVB's.
        flags = 0xB000 if self.table_id < 0x40 else 0xF000
        data = (
            bytes([self.table_id])
            + (flags | len(self.payload) + _HEADER + _CRC - 3).to_bytes(2, "big")
            + self.extension.to_bytes(2, "big")
            + bytes([0xC0 | self.version << 1 | self.current, self.number, self.last_number])
            + self.payload
        )
        return data + crc32(data)


class Assembler:
    """Joins the packets of one PID into sections, and passes on those that are sound."""

    def __init__(self, stats: StreamStats) -> None:
        self._stats = stats
        self._begun = bytearray()
        self._previous = b""

    def feed(self, packet: bytes) -> Iterator[Section]:
        damaged, scrambled, has_payload = packet[1] & 0x80, packet[3] & 0xC0, packet[3] & 0x10
        if damaged or scrambled or not has_payload or packet == self._previous:
            return
        if self._previous and (packet[3] - self._previous[3]) & 0x0F != 1:
            self._abandon()
        self._previous = packet
        payload = packet[5 + packet[4] :] if packet[3] & 0x20 else packet[4:]
        if packet[1] & 0x40 and payload:
            start = 1 + payload[0]
            if self._begun:
                yield from self._add(payload[1:start])
            self._abandon()
            yield from self._add(payload[start:])
        elif self._begun:
            yield from self._add(payload)

    def _add(self, data: bytes) -> Iterator[Section]:
        begun = self._begun
        begun += data
        while len(begun) >= 3 and begun[0] != 0xFF and len(begun) >= (size := _size(begun)):
            whole = bytes(begun[:size])
            del begun[:size]
            # Stuffing and time tables have the short header, and hold nothing that is read here.
            if 0x70 <= whole[0] <= 0x73:
                continue
            try:
                section = Section.parse(whole)
            except FormatError:
                self._stats.bad_sections += 1
            else:
                yield section
        if begun[:1] == b"\xff":
            begun.clear()

    def _abandon(self) -> None:
        self._stats.bad_sections += bool(self._begun)
        self._begun.clear()


class Splitter:
    """Cuts sections into the packets of one PID."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._counter = 0

    def packets(self, section: Section) -> bytes:
        data, room = b"\0" + section.tobytes(), PACKET_SIZE - 4
        packets = b""
        for start in range(0, len(data), room):
            first = 0x40 if start == 0 else 0
            packets += bytes([0x47, first | self._pid >> 8, self._pid & 0xFF, 0x10 | self._counter])
            packets += data[start : start + room].ljust(room, b"\xff")
            self._counter = (self._counter + 1) % 16
        return packets
