"""The nodes that data is read from: demux filters and the DVR."""

import errno
import os
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Iterable, Iterator
from typing import Any, Generic, TypeVar

from .._errors import DeviceError, FormatError, Timeout, Unsupported
from .._kernel import read_write
from .._kernel.read_write import Deadline
from .._native._device import ffi
from ._adapters import AdapterNode, Where
from ._packets import NULL_PID, PACKET_SIZE, Packetizer, Packets, StreamStats

_T = TypeVar("_T")

#: In place of a PID: the whole multiplex.
ALL_PIDS = 0x2000
_MOST_BUFFER = 1 << 30
_HINT = "Is the frontend open and locked, and does the multiplex carry this PID?"


def checked_pid(pid: int, most: int = NULL_PID) -> int:
    if not hasattr(pid, "__index__") or not 0 <= pid <= most:
        raise FormatError(f"A PID is a whole number from 0 to {NULL_PID}, not {pid!r}.")
    return int(pid)


class _Buffered(AdapterNode):
    def _set_buffer_size(self, size: int) -> None:
        if not isinstance(size, int) or not 4096 <= size <= _MOST_BUFFER:
            raise FormatError(f"buffer_size must be from 4,096 to {_MOST_BUFFER:,}, not {size!r}.")
        self._node.ioctl("DMX_SET_BUFFER_SIZE", size)


class _Reader(_Buffered, ABC, Generic[_T]):
    """`read`, `for` and `async for`. Each raises Timeout when nothing comes for `timeout` seconds.

    When the program falls behind, the kernel empties its buffer. That is counted in
    `stats.overflows`, and the stream goes on.
    """

    # More than the longest section, and a whole number of packets.
    _READ_SIZE = 1024 * PACKET_SIZE
    stats: StreamStats
    timeout: float | None

    def read(self, timeout: float | None = None) -> _T:
        """Waits for what comes next, for `timeout` seconds or else for `self.timeout`."""
        deadline = Deadline(self.timeout if timeout is None else timeout)
        item = None
        while item is None:
            data = read_write.read(self._node, self._READ_SIZE, deadline, _HINT, self._overflowed)
            item = self._sound_item(data, deadline)
        return item

    async def aread(self, timeout: float | None = None) -> _T:
        """`read` for asyncio."""
        deadline = Deadline(self.timeout if timeout is None else timeout)
        item = None
        while item is None:
            reading = read_write.aread(
                self._node, self._READ_SIZE, deadline, _HINT, self._overflowed
            )
            item = self._sound_item(await reading, deadline)
        return item

    def __iter__(self) -> Iterator[_T]:
        while True:
            yield self.read()

    async def __aiter__(self) -> AsyncIterator[_T]:
        while True:
            yield await self.aread()

    def _sound_item(self, data: bytes, deadline: Deadline) -> _T | None:
        item = self._item(data)
        if item is None and deadline.passed:
            raise Timeout(f"{self.path} gave bytes but no packet for {deadline.timeout:g} s.")
        return item

    @abstractmethod
    def _item(self, data: bytes) -> _T | None: ...

    def _overflowed(self) -> None:
        self.stats.overflows += 1


class _PacketReader(_Reader[Packets]):
    _packetizer: Packetizer

    def _item(self, data: bytes) -> Packets | None:
        packets = self._packetizer.feed_aligned(data)
        return packets if len(packets) else None

    def _overflowed(self) -> None:
        self._packetizer.overflowed()


class Filter(_Buffered):
    """One of a demux's filters, made by `Demux`. It runs until it is stopped or closed."""

    _KIND = "demux"

    def __init__(
        self,
        demux: Where,
        request: str,
        parameters: Any,
        buffer_size: int | None = None,
        timeout: float | None = None,
    ) -> None:
        super().__init__(demux)
        self.stats = StreamStats()
        self.timeout = timeout
        try:
            if buffer_size is not None:
                self._set_buffer_size(buffer_size)
            self._node.ioctl(request, parameters)
            self.start()
        except BaseException:
            self.close()
            raise

    def start(self) -> None:
        """Starts again after `stop`."""
        self._node.ioctl("DMX_START")

    def stop(self) -> None:
        """Stops, and drops what has not been read."""
        self._node.ioctl("DMX_STOP")


class DataFilter(Filter, _Reader[bytes]):
    """Gives bytes: one section at a time, or the next piece of a PES stream."""

    def _item(self, data: bytes) -> bytes:
        return data


class PacketFilter(Filter, _PacketReader):
    """Gives the packets of a changeable set of PIDs, as `(N, 188)` arrays."""

    def __init__(
        self, demux: Where, parameters: Any, buffer_size: int, timeout: float | None
    ) -> None:
        super().__init__(demux, "DMX_SET_PES_FILTER", parameters, buffer_size, timeout)
        self._packetizer = Packetizer(self.stats, PACKET_SIZE)
        self._pids = {int(parameters.pid)}

    @property
    def pids(self) -> frozenset[int]:
        """Assign to it to change the PIDs. Those that stay lose no packet."""
        return frozenset(self._pids)

    @pids.setter
    def pids(self, pids: Iterable[int]) -> None:
        wanted = {checked_pid(pid, ALL_PIDS) for pid in pids}
        # Many receivers power down when their last PID goes, so one stays until the new are in.
        leaving = sorted(self._pids - wanted)
        for pid in leaving[1:]:
            self._remove(pid)
        for pid in sorted(wanted - self._pids):
            self._node.ioctl("DMX_ADD_PID", ffi.new("uint16_t *", pid))
            self._pids.add(pid)
        for pid in leaving[:1]:
            self._remove(pid)

    def _remove(self, pid: int) -> None:
        self._node.ioctl("DMX_REMOVE_PID", ffi.new("uint16_t *", pid))
        self._pids.remove(pid)
        self._packetizer.forget(pid)


class Dvr(_PacketReader):
    """Gives the packets of every PID that `Demux.route` sends to it, as `(N, 188)` arrays."""

    _KIND = "dvr"

    def __init__(
        self,
        adapter: Where = 0,
        index: int = 0,
        *,
        buffer_size: int | None = None,
        timeout: float | None = 5.0,
    ) -> None:
        self._open(adapter, index, os.O_RDONLY)
        self.stats = StreamStats()
        self.timeout = timeout
        self._packetizer = Packetizer(self.stats, PACKET_SIZE)
        try:
            if buffer_size is not None:
                self._set_buffer_size(buffer_size)
        except BaseException:
            self.close()
            raise


class DvrWriter(AdapterNode):
    """Plays a recording into the demux, in place of the frontend, for as long as it is open."""

    _KIND = "dvr"

    def __init__(self, adapter: Where = 0, index: int = 0) -> None:
        try:
            self._open(adapter, index, os.O_WRONLY)
        except DeviceError as error:
            if error.errno != errno.EINVAL:
                raise
            raise Unsupported(f"{error} Its demux cannot take a recording.", errno.EINVAL) from None

    def write(self, packets: Packets | bytes, timeout: float | None = 5.0) -> None:
        read_write.write(self._node, bytes(packets), timeout)
