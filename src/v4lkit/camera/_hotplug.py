"""`watch_cameras`: cameras coming and going, as events."""

import collections
import errno
import logging
import os
import select
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from .._errors import DeviceError, Timeout, Unsupported
from .._kernel.node import Node
from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from . import _discovery
from ._discovery import CameraInfo

_log = logging.getLogger("v4lkit.camera")

# A node appears a moment before its driver lets it be opened, and nothing announces that.
_SETTLING, _RETRY = 3.0, 0.05


@dataclass(frozen=True)
class CameraEvent:
    """A camera was plugged in or unplugged."""

    kind: Literal["plugged", "unplugged"]
    camera: CameraInfo
    """Its entry in `cameras()`. For an unplugged camera, the entry that it had."""

    @property
    def plugged(self) -> bool:
        """Whether it came, rather than went."""
        return self.kind == "plugged"


class CameraWatch:
    """The events of `watch_cameras`, for `for` and `async for`.

    Each wait raises Timeout after `timeout` seconds. `close()` from any thread ends the loop.
    """

    def __init__(self, initial: bool, timeout: float | None) -> None:
        self.timeout = Deadline(timeout).timeout
        self._node = _notifier(_discovery.DEV)
        self._events: collections.deque[CameraEvent] = collections.deque()
        # A node that is made again under the same name has another inode.
        self._present: dict[tuple[Path, int], CameraInfo | None] = {}
        self._unsettled: dict[tuple[Path, int], float] = {}
        self._look()
        self._unsettled = dict.fromkeys(self._unsettled, 0.0)
        if not initial:
            self._events.clear()

    def get(self) -> CameraEvent:
        """Waits for the next event."""
        deadline = Deadline(self.timeout)
        while not (event := self._next(deadline)):
            self._node.wait(select.POLLIN, self._patience(deadline))
        return event

    async def aget(self) -> CameraEvent:
        """`get` for asyncio."""
        deadline = Deadline(self.timeout)
        while not (event := self._next(deadline)):
            await self._node.await_ready(select.POLLIN, self._patience(deadline))
        return event

    def close(self) -> None:
        """Stops watching, and wakes whoever waits. Closing twice is harmless."""
        self._node.close()

    def __iter__(self) -> Iterator[CameraEvent]:
        return self

    def __aiter__(self) -> AsyncIterator[CameraEvent]:
        return self

    def __next__(self) -> CameraEvent:
        try:
            return self.get()
        except DeviceError:
            if self._node.closed:
                raise StopIteration from None
            raise

    async def __anext__(self) -> CameraEvent:
        try:
            return await self.aget()
        except DeviceError:
            if self._node.closed:
                raise StopAsyncIteration from None
            raise

    def __enter__(self) -> "CameraWatch":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def __aenter__(self) -> "CameraWatch":
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    def _next(self, deadline: Deadline) -> CameraEvent | None:
        with self._node as fd, suppress(BlockingIOError):
            while not self._events and os.read(fd, 1 << 16):
                pass
        if not self._events:
            self._look()
        if self._events:
            return self._events.popleft()
        if deadline.passed:
            raise Timeout(f"No camera was plugged in or unplugged in {self.timeout:g} s.")
        return None

    def _patience(self, deadline: Deadline) -> float | None:
        settling = any(until > time.monotonic() for until in self._unsettled.values())
        return deadline.at_most(_RETRY) if settling else deadline.left

    def _look(self) -> None:
        """Opens only the nodes that are new, since opening a USB camera wakes it."""
        nodes = []
        for path in _discovery.video_nodes():
            with suppress(OSError):
                nodes.append((path, path.stat().st_ino))
        for node in [each for each in self._present if each not in nodes]:
            if info := self._present.pop(node):
                self._events.append(CameraEvent("unplugged", info))
        unsettled, self._unsettled = self._unsettled, {}
        for node in (each for each in nodes if each not in self._present):
            try:
                self._present[node] = info = _discovery.probe(node[0])
                self._events.append(CameraEvent("plugged", info))
            except DeviceError as error:
                if isinstance(error, Unsupported) and error.errno == errno.ENOTTY:
                    self._present[node] = None
                    continue
                now = time.monotonic()
                until = unsettled.get(node, now + _SETTLING)
                if 0 < until <= now:
                    _log.warning("%s", error)
                self._unsettled[node] = until if until > now else 0.0


def watch_cameras(*, initial: bool = False, timeout: float | None = None) -> CameraWatch:
    """Reports each camera that is plugged in or unplugged from now on, as a `CameraEvent`.

    Iterate over the result with `for` or `async for`. It sleeps until something changes in /dev.
    A camera is reported once this program may open it. With `initial`, the cameras that are there
    already come first, as if just plugged in. Each wait raises Timeout after `timeout` seconds.
    """
    return CameraWatch(initial, timeout)


def _notifier(folder: Path) -> Node:
    """Readable when a file of the folder comes, goes or gets other permissions."""
    if (fd := lib.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)) >= 0:
        node = Node(folder, fd=fd)
        changes = lib.IN_CREATE | lib.IN_DELETE | lib.IN_MOVE | lib.IN_ATTRIB
        if lib.inotify_add_watch(fd, os.fsencode(folder), changes) >= 0:
            return node
    code = ffi.errno
    limit = " Raise the fs.inotify limits." if code in (errno.EMFILE, errno.ENOSPC) else ""
    raise DeviceError(f"Cannot watch {folder} for cameras: {os.strerror(code)}.{limit}", code)
