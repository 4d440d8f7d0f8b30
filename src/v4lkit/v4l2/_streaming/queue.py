"""The C buffer queue, with errors for its errnos and a choice of I/O method."""

import errno
import math
import numbers
import os
import time
from collections.abc import Callable, Sequence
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

MEMORY = {
    "mmap": lib.V4L2_MEMORY_MMAP,
    "userptr": lib.V4L2_MEMORY_USERPTR,
    "dmabuf": lib.V4L2_MEMORY_DMABUF,
    "read": lib.VK_MEMORY_FILE,
    "write": lib.VK_MEMORY_FILE,
}
DEFAULT_BUFFERS = 6
# Each buffer's descriptor, or one for each of its planes.
DmaBuffers = Sequence[int | Sequence[int]]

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
        self, device: FormatCalls, kind: BufferType, io: str, watch: Node | None, reserve: int
    ) -> None:
        self.node, self.kind, self.io = device._node, kind, io
        self.count = 0
        # A video output keeps its last picture until another replaces it.
        self._on_show = kind.is_video and not is_m2m(device)
        self.closed = False
        options = ffi.new("struct vk_queue_options *")
        options.type, options.memory = kind, MEMORY[io]
        options.event_fd = watch.fileno() if watch else -1
        options.fixed_size = _has_fixed_size(device, kind)
        # v4l2loopback's writer overwrites a buffer even while a reader holds it: always copy.
        options.reserve = lib.VK_MAX_BUFFERS if is_loopback(device) else reserve
        sizes = ffi.new("uint32_t[]", len(new_ticket().size))
        with self.node as fd:
            self.sizes = tuple(sizes[0 : self.check(lib.vk_buffer_sizes(fd, kind, sizes))])
            pointer = lib.vk_queue_new(fd, options)
        if not pointer:
            self.check(-ffi.errno)
        self.pointer = ffi.gc(pointer, lib.vk_queue_free)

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
            raise FormatError(f"{self.node.path} needs more buffers than `dmabufs` gives.")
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
        return ticket

    def drain(self, deadline: float) -> bool:
        """Waits for the output buffers to come back. False at the deadline."""
        return self.wait(lib.vk_queue_drain, self.pointer, self._on_show, deadline)

    def grow(self, count: int, dmabufs: DmaBuffers | None = None) -> int:
        descriptors = self._flatten(dmabufs) if dmabufs is not None else []
        if (self.io == "dmabuf") != bool(descriptors):
            raise FormatError('`dmabufs` and io="dmabuf" go together.')
        count = len(descriptors) // len(self.sizes) or count
        check_io(self.io, self.count + count)
        added = self.call(lib.vk_queue_grow, count, descriptors or ffi.NULL, len(descriptors))
        self.count += added
        return added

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

    def _flatten(self, dmabufs: DmaBuffers) -> list[int]:
        buffers = [each if isinstance(each, Sequence) else (each,) for each in dmabufs]
        descriptors = [fd for each in buffers for fd in each]
        if any(len(each) != len(self.sizes) for each in buffers) or not all(
            isinstance(fd, int) and 0 <= fd < 2**31 for fd in descriptors
        ):
            raise FormatError(
                f"`dmabufs` must give {len(self.sizes)} descriptor(s) for each buffer, one for "
                f"each plane, not {dmabufs!r}."
            )
        return descriptors


def open_queue(
    device: FormatCalls,
    kind: BufferType,
    io: str | None = None,
    buffers: int = DEFAULT_BUFFERS,
    dmabufs: DmaBuffers | None = None,
    watch: Node | None = None,
    reserve: int = RESERVE,
) -> Queue:
    """A queue with its buffers, not yet started. Events on `watch` interrupt its waits."""
    check_io(io, buffers)
    running = device._node.streams.get(kind)
    if running and not running.closed:
        raise DeviceError(
            f"{device.path} already has a {kind.name.lower()} stream; close that first.",
            errno.EBUSY,
        )
    method = _method(device, kind, "dmabuf" if dmabufs and not io else io)
    return _open(device, kind, method, buffers, dmabufs, watch, reserve)


def accepts(device: DeviceBase, kind: BufferType, io: str = "mmap") -> bool:
    """Asks for no buffers of a method. Raises if another handle has claimed the device."""
    request = new("v4l2_requestbuffers", type=kind, memory=MEMORY[io])
    return device._node.ioctl("VIDIOC_REQBUFS", request, allow=(errno.EINVAL, errno.ENOTTY)) >= 0


def _method(device: DeviceBase, kind: BufferType, io: str | None) -> str:
    """The I/O method that was asked for, or else the best on offer."""
    offered = []
    if Capability.STREAMING in device.capabilities:
        # Old drivers refuse any request for no buffers. All that they are sure to have is mmap.
        offered = [each for each in _STREAMING if accepts(device, kind, each)] or ["mmap"]
    if Capability.READWRITE in device.capabilities:
        offered.append("write" if kind.is_output else "read")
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
    dmabufs: DmaBuffers | None,
    watch: Node | None = None,
    reserve: int = RESERVE,
) -> Queue:
    own = _allocate_dmabufs(device, kind, buffers) if io == "dmabuf" and dmabufs is None else []
    try:
        queue = Queue(device, kind, io, watch, reserve)
        try:
            if MEMORY[io] != lib.VK_MEMORY_FILE:
                queue.grow(buffers, own or dmabufs)
            elif len(queue.sizes) > 1:
                raise Unsupported(
                    f"{io}() on {device.path} cannot carry a format of several memory planes."
                )
        except BaseException:
            queue.close()
            raise
    finally:
        _close_all(own)
    device._node.streams[kind] = queue
    return queue


def _allocate_dmabufs(device: FormatCalls, kind: BufferType, count: int) -> list[Sequence[int]]:
    """The driver's own buffers suit it better than any heap's. Once exported, they outlive it."""
    source = _open(device, kind, "mmap", count, None)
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
