"""An open device node: the one way to the kernel for V4L2, DVB and remote controls."""

import errno
import math
import os
import select
import stat
import threading
import time
import weakref
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

from .._errors import DeviceError, FormatError
from .._native._device import ffi, lib
from .._text import from_driver
from .errno_messages import explain


def name_of(array: Any) -> str:
    """The text in a struct's character array."""
    return from_driver(ffi.buffer(array)[:])


async def await_events(watched: Mapping[int, int], timeout: float | None) -> bool:
    """Waits in asyncio for a descriptor to have one of its poll events. False after `timeout`."""
    import asyncio

    loop = asyncio.get_running_loop()
    woken = asyncio.Event()
    # The loop cannot watch for POLLPRI, nor one descriptor twice; it can watch an epoll.
    with select.epoll() as watcher:
        for fd, events in watched.items():
            watcher.register(fd, events)
        loop.add_reader(watcher.fileno(), woken.set)
        timer = None if timeout is None else loop.call_later(timeout, woken.set)
        try:
            await woken.wait()
            return timer is None or loop.time() < timer.when()
        finally:
            loop.remove_reader(watcher.fileno())
            if timer:
                timer.cancel()


class Node:
    """A non-blocking descriptor that any thread may close while others use it.

    `with node as fd` borrows the descriptor. It is really closed when the last borrower is done,
    so its number is never reused under a running call. `streams`, by buffer type, close with it.
    """

    closed = True

    def __init__(self, path: str | os.PathLike[str], flags: int = os.O_RDWR, fd: int = -1) -> None:
        """Takes `fd` over if there is one; `path` then only names it in messages."""
        if not isinstance(path, str | os.PathLike) or "\0" in str(path):
            raise FormatError(f"A device is named by its path or number, not by {path!r:.60}.")
        self.path = Path(path)
        self.streams: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()
        self._lock = threading.RLock()
        self._borrowers = 0
        self._pid = os.getpid()
        _nodes.add(self)
        self._fd = self._wake_fd = -1
        self._flags = flags | os.O_NONBLOCK | os.O_CLOEXEC | os.O_NOCTTY
        self._absent, self._absences = False, 0
        self._fd = fd if fd >= 0 else self._open(self.path)
        try:
            self._wake_fd = os.eventfd(0, os.EFD_CLOEXEC | os.EFD_NONBLOCK)
        except OSError as error:
            self._release()
            raise explain("open", self.path, error.errno or 0) from None
        self.closed = False

    def __enter__(self) -> int:
        with self._lock:
            fd = self.fileno()
            if self._absent:
                raise explain("A call", self.path, errno.ENODEV)
            self._borrowers += 1
        return fd

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._borrowers -= 1
            if self.closed and not self._borrowers:
                self._release()

    def fileno(self) -> int:
        if self.closed:
            raise self._closed_error()
        return self._fd

    @property
    def wake_fd(self) -> int:
        """Becomes readable when the node is closed. Valid while the node is borrowed."""
        return self._wake_fd

    def close(self) -> None:
        """Wakes every waiter. Closing twice is harmless."""
        for stream in list(self.streams.values()):
            stream.close()
        with self._lock:
            if self.closed:
                return
            self.closed = True
            # A forked child shares the eventfd, and must not wake its parent's waiters.
            if self._borrowers and os.getpid() == self._pid:
                os.eventfd_write(self._wake_fd, 1)
            else:
                self._release()

    def let_go(self) -> None:
        """Closes the device but keeps the descriptor's number. Calls fail until `reopen`."""
        self._replace(Path(os.devnull), absent=True)

    def reopen(self, path: Path) -> None:
        """Opens a device under the same descriptor, so that all who use this node carry on."""
        self._replace(path, absent=False)
        self.path = path

    def __del__(self) -> None:
        if not self.closed:
            self.close()

    def ioctl(self, request: str, arg: Any = 0, *, allow: Container[int] = ()) -> int:
        """Sends the named request with a cffi pointer or an integer.

        An errno in `allow` comes back negated; any other is raised with its explanation.
        """
        pointer = ffi.cast("void *", arg) if isinstance(arg, int) else arg
        absences = self._absences
        with self as fd:
            result: int = lib.vk_ioctl(fd, getattr(lib, request), pointer)
        if result == -errno.ENOTTY and self._absences != absences:
            # The call met what `let_go` put in the device's place, and says nothing of the driver.
            result = -errno.ENODEV
        if result < 0 and -result not in allow:
            raise explain(request, self.path, -result)
        return result

    def wait(self, events: int = select.POLLIN, timeout: float | None = None) -> int:
        """Returns the poll events that are ready, or 0 after `timeout` seconds."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        with self as fd:
            while True:
                left = max(0.0, min(deadline - time.monotonic(), 3600.0))
                ready: int = lib.vk_poll(fd, events, self._wake_fd, math.ceil(left * 1000))
                if ready == -errno.ECANCELED:
                    raise self._closed_error()
                if ready < 0 and ready != -errno.EINTR:
                    raise explain("poll", self.path, -ready)
                if ready > 0 or time.monotonic() >= deadline:
                    return max(ready, 0)

    async def await_ready(self, events: int = select.POLLIN, timeout: float | None = None) -> int:
        """`wait` for asyncio."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        with self as fd:
            while not (ready := self.wait(events, 0)) and (left := deadline - time.monotonic()) > 0:
                await await_events({fd: events, self._wake_fd: select.POLLIN}, min(left, 3600.0))
        return ready

    def _open(self, path: Path) -> int:
        try:
            if stat.S_ISCHR(os.stat(path).st_mode):
                return os.open(path, self._flags)
        except OSError as error:
            raise explain("open", path, error.errno or 0) from None
        raise DeviceError(f"Cannot open {path}: it is not a device.", errno.ENOTTY)

    def _replace(self, path: Path, *, absent: bool) -> None:
        fd = self._open(path)
        try:
            with self._lock:
                self._absences += absent
                os.dup2(fd, self.fileno(), inheritable=False)
                self._absent = absent
        finally:
            os.close(fd)

    def _closed_error(self) -> DeviceError:
        return DeviceError(f"{self.path} has been closed; open it again to use it.", errno.EBADF)

    def _release(self) -> None:
        for fd in (self._fd, self._wake_fd):
            if fd >= 0:
                os.close(fd)
        self._fd = self._wake_fd = -1


def _renew_locks() -> None:
    """A lock that another thread held at a fork would stay locked in the child for ever."""
    for node in _nodes:
        node._lock = threading.RLock()


_nodes: weakref.WeakSet[Node] = weakref.WeakSet()
os.register_at_fork(after_in_child=_renew_locks)
