"""Finds the 188-byte packets in a transport stream, and counts what is wrong with it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from .._errors import FormatError
from .._text import printable

PACKET_SIZE = 188
NULL_PID = 0x1FFF
Packets = NDArray[np.uint8]
Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO | Packets

_SYNC = 0x47
# Plain, with a time stamp before each packet (M2TS), and with error correction after it.
_PITCHES = (188, 192, 204)
_IN_A_ROW = 4
_CHUNK = 1 << 20
_MOST_BEFORE_SYNC = 16 << 20


@dataclass
class StreamStats:
    """What a stream has delivered, and what was wrong with it."""

    packets: int = 0
    #: Times that the kernel's buffer filled and was emptied.
    overflows: int = 0
    #: Times that the next packet was not where it should be.
    sync_losses: int = 0
    partial_packets: int = 0
    #: Bytes in no whole packet.
    skipped_bytes: int = 0
    #: Packets that the demodulator marked as damaged.
    transport_errors: int = 0
    #: Gaps in a PID's continuity counter: each is one or more lost packets.
    continuity_errors: int = 0
    #: Table sections that were cut short, malformed or failed their CRC.
    bad_sections: int = 0


def packet_pids(packets: Packets) -> NDArray[np.uint16]:
    """The PID of each row of an `(N, 188)` array."""
    return np.asarray((packets[:, 1].astype(np.uint16) & 0x1F) << 8 | packets[:, 2], np.uint16)


def as_packets(packets: Packets) -> Packets:
    if not (
        isinstance(packets, np.ndarray)
        and packets.dtype == np.uint8
        and packets.shape[1:] == (PACKET_SIZE,)
    ):
        raise FormatError("Packets must be an (N, 188) uint8 array, as read_packets gives.")
    return packets


class Packetizer:
    """Cuts bytes into packets. How the bytes are split between calls makes no difference."""

    def __init__(self, stats: StreamStats, pitch: int | None = None) -> None:
        self.stats = stats
        self._pitch = pitch
        self._in_sync = pitch is not None
        self._pending = b""
        self._counters = np.full(NULL_PID + 1, -1, np.int8)

    def feed(self, data: bytes, *, last: bool = False) -> Packets:
        """The packets that are now whole. Unless it is the `last`, the newest is held back:
        only what follows a packet shows that it was not cut short."""
        buffer = np.frombuffer(self._pending + data, np.uint8)
        starts: dict[int, NDArray[np.intp]] = {}
        runs = [np.empty((0, PACKET_SIZE), np.uint8)]
        # Sync cannot be judged from here on until more bytes come.
        horizon = len(buffer) - (0 if last else _IN_A_ROW * _PITCHES[-1])

        def next_start(position: int) -> tuple[int, int | None]:
            """Where packets begin again, and their pitch; or the horizon and None."""
            best: tuple[int, int | None] = (max(horizon, position), None)
            for pitch in (self._pitch,) if self._pitch else _PITCHES:
                if pitch not in starts:
                    starts[pitch] = _run_starts(buffer, pitch)
                index = np.searchsorted(starts[pitch], position)
                if index < len(starts[pitch]) and starts[pitch][index] < best[0]:
                    best = int(starts[pitch][index]), pitch
            return best

        position = 0
        while position < len(buffer):
            if not (self._in_sync and self._pitch and buffer[position] == _SYNC):
                found, pitch = next_start(position)
                if not (found == 4 and pitch == 192 and not self.stats.skipped_bytes):
                    self.stats.skipped_bytes += found - position
                position, self._in_sync = found, pitch is not None
                if pitch is None:
                    break
                self._pitch = pitch
            pitch = self._pitch
            marks = buffer[position::pitch] == _SYNC
            unbroken = bool(marks.all())
            count = (len(marks) if unbroken else int(marks.argmin())) - 1
            end = position + count * pitch
            runs.append(buffer[position:end].reshape(count, pitch)[:, :PACKET_SIZE])
            position = end
            if not last and (unbroken or position + PACKET_SIZE >= horizon):
                break
            following = len(buffer) if unbroken else next_start(position + 1)[0]
            if following - position < PACKET_SIZE:
                self.stats.partial_packets += 1
                self.stats.skipped_bytes += following - position
                position = following
            else:
                runs.append(buffer[position : position + PACKET_SIZE].reshape(1, -1))
                position = min(position + pitch, following)
            self.stats.sync_losses += not unbroken
            self._in_sync = unbroken
        self._pending = buffer[position:].tobytes()
        return self._counted(np.concatenate(runs))

    def feed_aligned(self, data: bytes) -> Packets:
        """`feed` for a driver, whose reads end with a packet, so that none need be held back."""
        whole = len(self._pending + data) % PACKET_SIZE == 0
        return self.feed(data, last=whole)

    def overflowed(self) -> None:
        self.stats.overflows += 1
        self.stats.skipped_bytes += len(self._pending)
        self._pending = b""

    def forget(self, pid: int) -> None:
        """After this, a jump in the PID's counter is not an error."""
        self._counters[pid : pid + 1] = -1

    def _counted(self, packets: Packets) -> Packets:
        damaged = packets[:, 1] >= 0x80
        self.stats.packets += len(packets)
        self.stats.transport_errors += int(damaged.sum())
        pids = packet_pids(packets)
        # The counter advances only with a payload, may repeat, and may jump where a flag says so.
        rows = np.flatnonzero(~damaged & (packets[:, 3] & 0x10 != 0) & (pids != NULL_PID))
        if len(rows):
            rows = rows[np.argsort(pids[rows], kind="stable")]
            pids, heads = pids[rows], packets[rows, 3:6]
            counters = (heads[:, 0] & 0x0F).astype(np.int8)
            first = np.concatenate(([True], pids[1:] != pids[:-1]))
            before = np.where(first, self._counters[pids], np.roll(counters, 1))
            announced = (heads[:, 0] & 0x20 != 0) & (heads[:, 1] > 0) & (heads[:, 2] >= 0x80)
            gaps = (before >= 0) & ((counters - before) & 0x0F > 1) & ~announced
            self.stats.continuity_errors += int(gaps.sum())
            newest = np.roll(first, -1)
            self._counters[pids[newest]] = counters[newest]
        return packets


def _run_starts(buffer: Packets, pitch: int) -> NDArray[np.intp]:
    """Each place where several packet headers follow one another, or do until the end."""
    heads = np.ones(len(buffer) + _IN_A_ROW * pitch, bool)
    heads[: len(buffer)] = buffer == _SYNC
    # No packet has neither a payload nor an adaptation field.
    heads[: max(len(buffer) - 3, 0)] &= buffer[3:] & 0x30 != 0
    room = max(len(buffer) - PACKET_SIZE + 1, 0)
    shifted = [heads[n * pitch : n * pitch + room] for n in range(_IN_A_ROW)]
    return np.flatnonzero(np.logical_and.reduce(shifted))


def _chunks(source: Source) -> Iterator[bytes]:
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            yield from _chunks(file)
    elif isinstance(source, bytes | bytearray | memoryview | np.ndarray):
        data = bytes(source)
        for start in range(0, len(data), _CHUNK):
            yield data[start : start + _CHUNK]
    else:
        while chunk := source.read(_CHUNK):
            yield chunk


def read_packets(source: Source, stats: StreamStats | None = None) -> Iterator[Packets]:
    """The packets of a file, an open binary file or bytes, as `(N, 188)` arrays.

    Whatever is not a whole packet is skipped, and counted in `stats`.
    """
    packetizer = Packetizer(StreamStats() if stats is None else stats)
    seen = found = 0
    for chunk in _chunks(source):
        seen += len(chunk)
        if len(packets := packetizer.feed(chunk)):
            found += len(packets)
            yield packets
        if not found and seen >= _MOST_BEFORE_SYNC:
            break
    if len(packets := packetizer.feed(b"", last=True)):
        yield packets
    elif not found:
        name = printable(source) if isinstance(source, str | os.PathLike) else "The data"
        raise FormatError(
            f"{name} is not an MPEG transport stream: there is no packet in {seen:,} bytes."
        )
