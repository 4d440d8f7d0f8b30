"""The C buffer queue, with errors for its errnos and a choice of I/O method."""

import errno
import logging
import math
import numbers
import operator
import os
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import Any

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.errno_messages import explain
from ..._kernel.handle import new
from ..._kernel.node import Node
from ..._native._device import ffi, lib
from ...pixels._internal import from_code
from .._core.capabilities import BufferType, Capability, DeviceBase
from .._core.formats import FormatCalls
from .buffer import new_ticket
from .memory import Arrays, DmaBuffers, Imports, import_arrays, import_dmabufs, open_heaps

_log = logging.getLogger("v4lkit")

MEMORY = {
    "mmap": lib.V4L2_MEMORY_MMAP,
    "userptr": lib.V4L2_MEMORY_USERPTR,
    "dmabuf": lib.V4L2_MEMORY_DMABUF,
    "read": lib.VK_MEMORY_FILE,
    "write": lib.VK_MEMORY_FILE,
}
DEFAULT_BUFFERS = 6

# One buffer for the hardware to fill, and one for it to turn to next.
RESERVE = 2
_STREAMING = ("mmap", "userptr", "dmabuf")
_AGAIN, _INTERRUPTED = -errno.EAGAIN, -errno.EINTR


class EventPending(Exception):
    """The watched node has an event."""


def check_timeout(timeout: float | None) -> float:
    """The timeout in seconds, with infinity for None."""
    if timeout is None:
        return math.inf
    if not isinstance(timeout, numbers.Real) or not timeout >= 0:
        raise FormatError(f"timeout must be None or seconds from 0 up, not {timeout!r}.")
    return float(timeout)


def deadline_after(timeout: float | None) -> float:
    return time.monotonic() + check_timeout(timeout)


def check_io(io: str | None, buffers: int) -> None:
    if io is not None and (not isinstance(io, str) or io not in MEMORY):
        raise FormatError(f"io must be None or one of {', '.join(MEMORY)}, not {io!r}.")
    if not isinstance(buffers, numbers.Integral) or not 1 <= buffers <= lib.VK_MAX_BUFFERS:
        raise FormatError(f"buffers must be from 1 to {lib.VK_MAX_BUFFERS}, not {buffers!r}.")


class Queue:
    """One buffer type of an open node. It closes with the node, and when it is collected."""

    def __init__(
        self,
        device: FormatCalls,
        kind: BufferType,
        io: str,
        watch: Node | None,
        reserve: int,
        heap: int = -1,
    ) -> None:
        self.node, self.kind, self.io = device._node, kind, io
        self._from_heap = heap >= 0
        # The program's arrays, which must outlive the queue and its tickets.
        self._pinned: list[Any] = []
        # A video output keeps its last picture until another replaces it.
        self._on_show = kind.is_video and not is_m2m(device)
        self.closed = False
        options = ffi.new("struct vk_queue_options *")
        options.type, options.memory = kind, MEMORY[io]
        options.event_fd, options.heap_fd = watch.fileno() if watch else -1, heap
        options.fixed_size = _has_fixed_size(device, kind)
        # v4l2loopback's writer overwrites a buffer even while a reader holds it: always copy.
        options.reserve = lib.VK_MAX_BUFFERS if is_loopback(device) else reserve
        sizes = ffi.new("uint32_t[]", len(new_ticket().size))
        with self.node as fd:
            self.sizes = tuple(sizes[0 : self.check(lib.vk_buffer_sizes(fd, kind, sizes))])
            pointer = lib.vk_queue_new(fd, options)
        if not pointer:
            self.check(-ffi.errno)
        self.pointer = ffi.gc(pointer, partial(_free, self._pinned))

    @property
    def count(self) -> int:
        return int(lib.vk_queue_size(self.pointer))

    def check(self, result: int) -> int:
        if result >= 0:
            return result
        if result == -errno.EBADF:
            raise DeviceError(
                f"The stream of {self.node.path} has been closed, or belongs to the process that "
                "this one was forked from; open it again to use it.",
                errno.EBADF,
            )
        call = ffi.string(lib.vk_queue_failed_call()).decode()
        if call == "import" and result == -errno.ENOBUFS:
            given = "arrays" if self.io == "userptr" else "dmabufs"
            raise FormatError(f"{self.node.path} needs more buffers than `{given}` gives.")
        if call == "remove":
            raise DeviceError(
                f"Cannot add buffers to {self.node.path} until those that are being removed have "
                "come back. Read and release them, or stop the stream.",
                -result,
            )
        if self._pinned and call == "VIDIOC_QBUF" and -result in (errno.EFAULT, errno.EINVAL):
            raise DeviceError(
                f"{self.node.path} cannot write into `arrays`. It may need memory that starts at a "
                "page boundary, as that of mmap.mmap(-1, size) does, or contiguous memory.",
                -result,
            )
        if call == "import":
            raise FormatError(
                f"Cannot import into {self.node.path}: each of `dmabufs` must be the descriptor of "
                f"a DMA buffer of at least {' and '.join(f'{n:,}' for n in self.sizes)} bytes."
            )
        if result == -errno.EPIPE and call in ("VIDIOC_DQBUF", "read"):
            raise DeviceError(
                f"The stream of {self.node.path} has ended: the driver has given its last buffer.",
                errno.EPIPE,
            )
        if result == -errno.EPROTO:
            raise DeviceError(
                f"{call} on {self.node.path} gave an impossible answer: the driver is faulty.",
                errno.EPROTO,
            )
        raise explain(call, self.node.path, -result)

    def call(self, function: Callable[..., int], *arguments: Any) -> int:
        return self.check(function(self.pointer, *arguments))

    def wait(self, function: Callable[..., int], *arguments: Any) -> bool:
        """Repeats a C call that waits, so that signal handlers run. False at its deadline."""
        while (result := function(*arguments)) == _INTERRUPTED:
            pass
        return result != _AGAIN and not self.check(result)

    def take(self, deadline: float, fresh_at: float = 0.0, interval: float = 0.0) -> Any:
        """A ticket for the next buffer, or None at the deadline."""
        ticket = new_ticket()
        while result := lib.vk_queue_take(self.pointer, ticket, deadline, fresh_at, interval):
            if result == _AGAIN:
                return None
            if result != _INTERRUPTED:
                self.check(result)
                raise EventPending
        return ffi.gc(ticket, partial(operator.is_, self._pinned)) if self._pinned else ticket

    def drain(self, deadline: float) -> bool:
        """Waits for the output buffers to come back. False at the deadline."""
        return self.wait(lib.vk_queue_drain, self.pointer, self._on_show, deadline)

    def grow(
        self, count: int, dmabufs: DmaBuffers | None = None, arrays: Arrays | None = None
    ) -> int:
        imports = Imports([], [])
        if arrays is not None:
            if self.io != "userptr" or self.kind.is_output:
                raise FormatError('`arrays` are for capturing with io="userptr".')
            imports = import_arrays(arrays, self.sizes, self._pinned)
        elif self._pinned:
            raise FormatError("This stream fills the program's arrays: give it more `arrays`.")
        if dmabufs is not None:
            imports = import_dmabufs(dmabufs, self.sizes)
        has_dmabufs = self._from_heap or (dmabufs is not None and bool(imports.planes))
        if (self.io == "dmabuf") != has_dmabufs:
            raise FormatError('`dmabufs` and io="dmabuf" go together.')
        count = len(imports.planes) // len(self.sizes) or count
        check_io(self.io, self.count + count)
        self._pinned += imports.pinned
        return self.call(lib.vk_queue_grow, count, imports.planes or ffi.NULL, len(imports.planes))

    def export(self, index: int) -> tuple[int, ...]:
        if self.io not in ("mmap", "dmabuf"):
            raise Unsupported(f'Buffers of io="{self.io}" cannot be exported; use io="mmap".')
        if not isinstance(index, int) or not 0 <= index < self.count:
            raise FormatError(f"The stream has buffers 0 to {self.count - 1}, not {index!r}.")
        descriptors: list[int] = []
        try:
            for plane in range(len(self.sizes)):
                descriptors.append(self.call(lib.vk_queue_export, index, plane))
        except BaseException:
            _close_all([descriptors])
            raise
        return tuple(descriptors)

    def close(self) -> None:
        self.closed = True
        lib.vk_queue_close(self.pointer)


def _free(pinned: list[Any], pointer: Any) -> None:
    lib.vk_queue_free(pointer)


def open_queue(
    device: FormatCalls,
    kind: BufferType,
    io: str | None = None,
    buffers: int = DEFAULT_BUFFERS,
    dmabufs: DmaBuffers | None = None,
    watch: Node | None = None,
    reserve: int = RESERVE,
    arrays: Arrays | None = None,
) -> Queue:
    """A queue with its buffers, not yet started. Events on `watch` interrupt its waits."""
    check_io(io, buffers)
    running = device._node.streams.get(kind)
    if running and not running.closed:
        raise DeviceError(
            f"{device.path} already has a {kind.name.lower()} stream; close that first.",
            errno.EBUSY,
        )
    if arrays is not None:
        # The pictures are wanted in those arrays, so none is ever copied out.
        io, reserve = io or "userptr", 0
    offered = _methods(device, kind)
    method = _choose(device, kind, "dmabuf" if dmabufs and not io else io, offered)
    opened = partial(_open, device, kind, watch=watch, reserve=reserve)
    # A driver without user pointers writes by DMA, often into memory that the CPU reads uncached.
    uncached = io is None and "dmabuf" in offered and "userptr" not in offered
    if dmabufs is None and not kind.is_output and (uncached or method == "dmabuf"):
        with closing(open_heaps()) as heaps:
            for heap in heaps:
                try:
                    return opened("dmabuf", buffers, heap=heap)
                except DeviceError as error:
                    _log.info("Passing over a DMA heap: %s", error)
    if method != "dmabuf" or dmabufs is not None:
        return opened(method, buffers, dmabufs, arrays)
    own = _allocate_dmabufs(device, kind, buffers)
    try:
        return opened(method, buffers, own)
    finally:
        _close_all(own)


def accepts(device: DeviceBase, kind: BufferType, io: str = "mmap") -> bool:
    """Asks for no buffers of a method. Raises if another handle has claimed the device."""
    request = new("v4l2_requestbuffers", type=kind, memory=MEMORY[io])
    return device._node.ioctl("VIDIOC_REQBUFS", request, allow=(errno.EINVAL, errno.ENOTTY)) >= 0


def _methods(device: DeviceBase, kind: BufferType) -> list[str]:
    """The I/O methods on offer, best first."""
    offered = []
    if Capability.STREAMING in device.capabilities:
        # Old drivers refuse any request for no buffers. All that they are sure to have is mmap.
        offered = [each for each in _STREAMING if accepts(device, kind, each)] or ["mmap"]
    if Capability.READWRITE in device.capabilities:
        offered.append("write" if kind.is_output else "read")
    return offered


def _choose(device: DeviceBase, kind: BufferType, io: str | None, offered: list[str]) -> str:
    if io in offered or (offered and io is None):
        return io or offered[0]
    raise Unsupported(
        f"Cannot stream {kind.name.lower()} on {device.path} with io={io!r}: it offers "
        f"{', '.join(offered) or 'no I/O method'}."
    )


def _open(
    device: FormatCalls,
    kind: BufferType,
    io: str,
    buffers: int,
    dmabufs: DmaBuffers | None = None,
    arrays: Arrays | None = None,
    *,
    watch: Node | None = None,
    reserve: int = RESERVE,
    heap: int = -1,
) -> Queue:
    queue = Queue(device, kind, io, watch, reserve, heap)
    try:
        if MEMORY[io] != lib.VK_MEMORY_FILE or arrays is not None:
            queue.grow(buffers, dmabufs, arrays)
        elif len(queue.sizes) > 1:
            raise Unsupported(
                f"{io}() on {device.path} cannot carry a format of several memory planes."
            )
        if heap >= 0:
            # Only now does the driver look at the memory, and refuse it if it is not contiguous.
            queue.call(lib.vk_queue_prime)
    except BaseException:
        queue.close()
        raise
    device._node.streams[kind] = queue
    return queue


def _allocate_dmabufs(device: FormatCalls, kind: BufferType, count: int) -> list[Sequence[int]]:
    """The driver's own buffers. Once exported, they outlive its queue."""
    source = _open(device, kind, "mmap", count)
    exported: list[Sequence[int]] = []
    try:
        exported.extend(source.export(index) for index in range(source.count))
    except BaseException:
        _close_all(exported)
        raise
    finally:
        source.close()
    return exported


def _close_all(buffers: Sequence[Sequence[int]]) -> None:
    for descriptors in buffers:
        for fd in descriptors:
            os.close(fd)


def _has_fixed_size(device: FormatCalls, kind: BufferType) -> bool:
    """Whether a buffer that reports no bytes is a full one. A codec's empty buffers are empty."""
    if not kind.is_video or is_m2m(device):
        return False
    return not from_code(device._get_format(kind).fourcc).compressed


def is_m2m(device: DeviceBase) -> bool:
    return bool(device.capabilities.flags & (Capability.VIDEO_M2M | Capability.VIDEO_M2M_MPLANE))


def is_loopback(device: DeviceBase) -> bool:
    return device.capabilities.driver == "v4l2 loopback"
