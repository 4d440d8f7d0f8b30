"""Streams of raw buffers: video, VBI, metadata, touch and SDR, in either direction."""

import errno
import select
import time
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from typing import Any, Protocol, TypeVar, runtime_checkable

import numpy as np

from ..._errors import DeviceError, FormatError, Timeout, Unsupported
from ..._kernel.enums import member
from ..._kernel.node import await_events
from ..._native._device import lib
from .._core.capabilities import BufferType
from .._core.formats import Field, FormatCalls
from .buffer import Buffer, BufferFlag, Bytes, Timecode, planes_of, put_timecode
from .memory import Arrays, DmaBuffers
from .queue import DEFAULT_BUFFERS, RESERVE, Queue, deadline_after, open_queue

_T = TypeVar("_T")

# Closing does not wake every driver's waiters, so a wait in asyncio looks again this often.
_LONGEST_WAIT = 0.25
# Some drivers answer poll with "ready" or "error" while they have nothing to give.
_PAUSE = 0.002


@runtime_checkable
class _HasFileno(Protocol):
    def fileno(self) -> int: ...


async def await_taken(
    take: Callable[[], _T | None], fileno: Callable[[], int | None], deadline: float
) -> _T | None:
    """Repeats `take`, which must not block, until it gives something or the deadline passes.

    Nothing is held across an await, so cancelling loses nothing.
    """
    import asyncio

    await asyncio.sleep(0)
    woken = False
    while (taken := take()) is None and (left := deadline - time.monotonic()) > 0:
        if woken:
            await asyncio.sleep(_PAUSE)
        fd = fileno()
        watched = {} if fd is None else {fd: select.POLLIN}
        woken = await await_events(watched, min(left, _LONGEST_WAIT))
    return taken


def as_planes(data: Any) -> list[Bytes]:
    """A buffer, or a list of them, as flat bytes."""
    if isinstance(data, Buffer):
        return list(data.planes)
    try:
        views = [memoryview(each) for each in (data if isinstance(data, list | tuple) else [data])]
    except (TypeError, ValueError):
        raise FormatError(
            f"Cannot send a {type(data).__name__}: give bytes or an array, or one for each plane."
        ) from None
    return [np.frombuffer(v if v.c_contiguous else v.tobytes(), np.uint8) for v in views]


def fill_ticket(queue: Queue, ticket: Any, planes: Sequence[Bytes]) -> None:
    """Copies into an output buffer and sets its payload."""
    room = planes_of(ticket)
    sizes = [plane.size for plane in planes]
    if len(sizes) != len(room) or not all(
        0 < size <= each.size for size, each in zip(sizes, room, strict=True)
    ):
        raise FormatError(
            f"Cannot send {' + '.join(f'{size:,}' for size in sizes)} bytes to {queue.node.path}: "
            f"a buffer holds 1 to {' + '.join(f'{each.size:,}' for each in room)}."
        )
    for index, plane in enumerate(planes):
        room[index][: plane.size] = plane
        ticket.size[index] = plane.size


def stamp_ticket(ticket: Any, timestamp: float | None, timecode: Timecode | None = None) -> None:
    if timecode is not None:
        put_timecode(ticket, timecode)
    if timestamp is None:
        timestamp = time.monotonic()
    if not isinstance(timestamp, int | float) or not 0 <= timestamp < 2**32:
        raise FormatError(f"timestamp must be seconds from 0 to 2**32, not {timestamp!r}.")
    ticket.timestamp = timestamp


class Stream:
    """The buffers of one type on a `Device`. `Device.stream()` makes one.

    It delivers every buffer as the driver gave it, those flagged `ERROR` too. A `timeout` of None
    waits for ever.
    """

    def __init__(self, queue: Queue, timeout: float | None) -> None:
        self._queue = queue
        self.timeout = timeout

    @property
    def type(self) -> BufferType:
        return self._queue.kind

    @property
    def io(self) -> str:
        """The I/O method in use."""
        return self._queue.io

    @property
    def buffers(self) -> int:
        """How many buffers the driver granted."""
        return self._queue.count

    @property
    def buffer_sizes(self) -> tuple[int, ...]:
        """The bytes that the format needs in each memory plane of a buffer."""
        return self._queue.sizes

    @property
    def dropped(self) -> int:
        """The buffers that the driver lost, by the gaps in its sequence numbers."""
        return int(lib.vk_queue_counts(self._queue.pointer).dropped)

    @property
    def closed(self) -> bool:
        return self._queue.closed

    def start(self) -> None:
        """Queues the capture buffers and starts the hardware. Starting twice is harmless."""
        self._queue.call(lib.vk_queue_start)

    def stop(self) -> None:
        """Stops the hardware and discards what is queued. Buffers that are held stay valid."""
        if self.io in ("read", "write"):
            raise Unsupported(f"{self.io}() on {self._path} stops only when the device is closed.")
        self._queue.call(lib.vk_queue_stop)

    def prepare(self) -> None:
        """Has the driver check and pin the buffers now, which makes `start()` quicker."""
        self._need(output=False)
        self._queue.call(lib.vk_queue_prepare)

    def add_buffers(
        self, count: int = 1, dmabufs: DmaBuffers | None = None, *, arrays: Arrays | None = None
    ) -> int:
        """Asks for more buffers, even while streaming. Returns how many were granted.

        A stream of imported `dmabufs`, or of the program's `arrays`, needs more of the same.
        """
        room = lib.VK_MAX_BUFFERS - self.buffers
        if not self.buffers:
            raise Unsupported(f'A stream with io="{self.io}" has no buffers of its own.')
        if not isinstance(count, int) or not 1 <= count <= room:
            raise FormatError(f"count must be from 1 to {room}, not {count!r}.")
        return self._queue.grow(count, dmabufs, arrays)

    def remove_buffers(self, count: int = 1) -> None:
        """Frees the last `count` buffers, even while streaming. It needs Linux 6.10.

        A buffer that the driver or the program still has is freed when it comes back. At least two
        buffers must remain. A driver that cannot remove buffers raises `Unsupported`.
        """
        if not self.buffers:
            raise Unsupported(f'A stream with io="{self.io}" has no buffers of its own.')
        if not isinstance(count, int) or not 1 <= count <= self.buffers - RESERVE:
            raise FormatError(
                f"Cannot remove {count!r} of {self.buffers} buffers: give a count from 1 up that "
                f"leaves at least {RESERVE}."
            )
        self._queue.call(lib.vk_queue_shrink, count)

    def export(self, index: int) -> tuple[int, ...]:
        """A DMA buffer descriptor for each plane of a buffer. The caller closes them."""
        return self._queue.export(index)

    def read(self, timeout: float | None = None) -> Buffer:
        """Waits for the next buffer. `timeout` defaults to the stream's."""
        self._need(output=False)
        timeout = self.timeout if timeout is None else timeout
        return self._buffer(self._queue.take(deadline_after(timeout)), timeout)

    async def aread(self, timeout: float | None = None) -> Buffer:
        """`read` for asyncio."""
        self._need(output=False)
        timeout = self.timeout if timeout is None else timeout
        deadline = deadline_after(timeout)
        ticket = await await_taken(lambda: self._queue.take(0.0), self.fileno, deadline)
        return self._buffer(ticket, timeout)

    def __iter__(self) -> Iterator[Buffer]:
        """Every buffer, up to the one that the driver flags as its last."""
        while True:
            buffer = self.read()
            last = BufferFlag.LAST in buffer.flags
            yield buffer
            if last:
                return

    async def __aiter__(self) -> AsyncIterator[Buffer]:
        while True:
            buffer = await self.aread()
            last = BufferFlag.LAST in buffer.flags
            yield buffer
            if last:
                return

    def write(
        self,
        data: Any,
        *,
        timestamp: float | None = None,
        timecode: Timecode | None = None,
        field: Field | str = Field.ANY,
        flags: BufferFlag | int = 0,
        request: _HasFileno | int | None = None,
        timeout: float | None = None,
    ) -> None:
        """Waits for a free buffer, copies `data` into it and queues it.

        `data` is a buffer, or a list with one for each memory plane. `timestamp` defaults to now.
        `timecode` is an SMPTE timecode to send with it. With a media `request`, the driver gets the
        buffer when the request is queued.
        """
        self._need(output=True)
        planes = as_planes(data)
        timeout = self.timeout if timeout is None else timeout
        deadline = deadline_after(timeout)
        request_fd = request.fileno() if isinstance(request, _HasFileno) else request
        if not isinstance(request_fd, int | None) or not isinstance(flags, int):
            raise FormatError("`request` must be a media request, and `flags` BufferFlags.")
        if (ticket := self._queue.take(deadline)) is not None:
            try:
                fill_ticket(self._queue, ticket, planes)
                ticket.field, ticket.flags = member(Field, field), flags & 0xFFFF_FFFF
                stamp_ticket(ticket, timestamp, timecode)
                request_fd = -1 if request_fd is None else request_fd
                if self._queue.wait(lib.vk_ticket_send, ticket, request_fd, deadline):
                    return
            finally:
                del ticket  # Or a traceback would keep the buffer.
        raise Timeout(f"{self._path} took no buffer in {timeout:g} s.")

    def drain(self, timeout: float | None = None) -> None:
        """Waits until the driver is done with all that was written, but for a picture on show."""
        self._need(output=True)
        timeout = self.timeout if timeout is None else timeout
        if not self._queue.drain(deadline_after(timeout)):
            raise Timeout(f"{self._path} did not finish with its buffers in {timeout:g} s.")

    def fileno(self) -> int:
        """Readable when a buffer is ready, or writable when one is free."""
        if self.closed:
            self._queue.check(-errno.EBADF)
        return self._queue.node.fileno()

    def close(self) -> None:
        """Stops, frees the driver's buffers and wakes waiting threads. The device stays open."""
        self._queue.close()

    def __enter__(self) -> "Stream":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        state = "closed" if self.closed else f"{self.io}, {self.buffers} buffers"
        return f"<Stream {self._path} {self.type.name.lower()} ({state})>"

    @property
    def _path(self) -> object:
        return self._queue.node.path

    def _need(self, *, output: bool) -> None:
        if self.type.is_output != output:
            does = "write" if self.type.is_output else "read"
            raise DeviceError(f"{self!r} can only {does}.", errno.EINVAL)

    def _buffer(self, ticket: Any, timeout: float | None) -> Buffer:
        if ticket is None:
            raise Timeout(f"No buffer came from {self._path} in {timeout:g} s.")
        return Buffer(ticket)


class StreamCalls(FormatCalls):
    def stream(
        self,
        type: BufferType | str | None = None,
        *,
        io: str | None = None,
        buffers: int = DEFAULT_BUFFERS,
        dmabufs: DmaBuffers | None = None,
        arrays: Arrays | None = None,
        timeout: float | None = 5.0,
        start: bool = True,
    ) -> Stream:
        """Allocates buffers in the format that is set now, and starts streaming.

        `io` is "mmap", "userptr", "dmabuf", "read" or "write"; by default the best on offer.
        `dmabufs` are descriptors to import: one for each buffer, or a tuple for its planes.
        `arrays` are the program's own, given in the same way, for the driver to capture into. A
        buffer's `index` says which of them it is; the driver leaves that one alone while the buffer
        is held.
        """
        deadline_after(timeout)
        kind = self._buffer_type(type, "VIDIOC_REQBUFS")
        stream = Stream(open_queue(self, kind, io, buffers, dmabufs, arrays=arrays), timeout)
        try:
            if start:
                stream.start()
        except BaseException:
            stream.close()
            raise
        return stream
