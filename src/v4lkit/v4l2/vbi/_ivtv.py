"""Sliced VBI inside MPEG-2 program streams, as the ivtv and cx18 drivers embed it."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import BinaryIO

from ..._errors import CorruptFrame, FormatError
from ._lines import PAYLOAD_SIZES, Service, SlicedFrame, SlicedLine

_SERVICES = {1: Service.TELETEXT_B, 4: Service.CAPTION_525, 5: Service.WSS_625, 7: Service.VPS}
_WITH_MASK, _ALL_LINES = b"itv0", b"ITV0"
# The field and line of each bit of the mask.
_PLACES = [(field, line) for field in (0, 1) for line in range(6, 24)]
_ENTRY = 43
_START_CODE, _PRIVATE_STREAM_1, _FIRST_WITH_LENGTH = b"\0\0\1", 0xBD, 0xBB
_LONGEST_PACKET = 6 + 0xFFFF
_MOST_BEFORE_A_PACKET = 16 << 20


def decode_ivtv(payload: bytes) -> list[SlicedLine]:
    """The lines in the payload of one private-stream packet. Unknown services are left out."""
    payload = bytes(payload)
    if payload[:4] == _ALL_LINES:
        start, places = 4, _PLACES
    elif payload[:4] == _WITH_MASK:
        mask = int.from_bytes(payload[4:12], "little")
        start, places = 12, [place for bit, place in enumerate(_PLACES) if mask >> bit & 1]
    else:
        raise FormatError("This is no IVTV VBI payload: it starts with neither itv0 nor ITV0.")
    if len(payload) < (needed := start + _ENTRY * len(places)):
        raise CorruptFrame(f"This IVTV VBI payload has {len(payload)} of its {needed} bytes.")
    return [
        SlicedLine(service, *place, payload[at + 1 : at + 1 + PAYLOAD_SIZES[service]])
        for at, place in zip(range(start, needed, _ENTRY), places, strict=True)
        if (service := _SERVICES.get(payload[at] & 0x0F))
    ]


def encode_ivtv(lines: Iterable[SlicedLine]) -> bytes:
    """The payload for one frame's lines."""
    ids = {service: number for number, service in _SERVICES.items()}
    entries: dict[int, bytes] = {}
    for each in lines:
        place = each.field, each.line
        if place not in _PLACES or _PLACES.index(place) in entries:
            raise FormatError(
                f"IVTV carries lines 6 to 23 of each field, once each: not line {each.line} of "
                f"field {each.field}."
            )
        entries[_PLACES.index(place)] = (bytes([ids[each.service]]) + each.data).ljust(
            _ENTRY, b"\0"
        )
    mask = sum(1 << bit for bit in entries).to_bytes(8, "little")
    head = _ALL_LINES if len(entries) == len(_PLACES) else _WITH_MASK + mask
    data = head + b"".join(entries[bit] for bit in sorted(entries))
    return data + bytes(-len(data) % 4)


def read_ivtv(source: str | os.PathLike[str] | bytes | BinaryIO) -> Iterator[SlicedFrame]:
    """The VBI frames of a program stream, each with its presentation time.

    A damaged frame is skipped, which leaves a gap in the frames' `sequence`.
    """
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as opened:
            yield from read_ivtv(opened)
        return
    sequence = 0
    file = io.BytesIO(source) if isinstance(source, bytes | bytearray | memoryview) else source
    for packet in _private_packets(file):
        payload = packet[3 + packet[2] :] if len(packet) > 3 else b""
        if payload[:4] in (_WITH_MASK, _ALL_LINES):
            with suppress(CorruptFrame):
                yield SlicedFrame(tuple(decode_ivtv(payload)), _presentation_time(packet), sequence)
            sequence += 1


def _presentation_time(packet: bytes) -> float | None:
    if not packet[1] & 0x80 or packet[2] < 5:
        return None
    bits = int.from_bytes(packet[3:8], "big")
    return ((bits >> 33 & 7) << 30 | (bits >> 17 & 0x7FFF) << 15 | bits >> 1 & 0x7FFF) / 90_000


def _private_packets(file: BinaryIO) -> Iterator[bytes]:
    """What follows the length of each packet of private stream 1."""
    data, position, ended, seen, packets = b"", 0, False, 0, 0
    while packets or seen < _MOST_BEFORE_A_PACKET:
        while not ended and len(data) - position < 2 * _LONGEST_PACKET:
            more = file.read(1 << 20)
            data, position, ended = data[position:] + more, 0, not more
            seen += len(more)
        found = data.find(_START_CODE, position, position + _LONGEST_PACKET)
        if found < 0 or found + 6 > len(data):
            position += _LONGEST_PACKET - 2
            if ended and position >= len(data):
                break
        elif data[found + 3] < _FIRST_WITH_LENGTH:
            position = found + 3
        else:
            end = found + 6 + int.from_bytes(data[found + 4 : found + 6], "big")
            packets += 1
            if data[found + 3] == _PRIVATE_STREAM_1:
                yield data[found + 6 : end]
            # A length is followed only if it leads to another start code.
            position = end if data[end : end + 3] == _START_CODE else found + 3
    if not packets:
        raise FormatError("This is not an MPEG program stream: there is no packet in it.")
