"""What the readers of keys, scancodes and pulses have in common."""

import os
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import Any, Generic, TypeVar

from .._errors import DeviceError, Timeout
from .._kernel import read_write
from .._kernel.handle import Handle
from .._kernel.read_write import Deadline
from .._native._device import ffi

Event = TypeVar("Event")
_RECORDS_AT_ONCE = 256
_HINT = "Is the remote's protocol enabled, and for keys, is the scancode in the keymap?"


class Reader(Handle, ABC, Generic[Event]):
    """A queue of what has been received since it was opened. Iterate with `for` or `async for`."""

    _record: str

    def __init__(self, path: Path) -> None:
        super().__init__(path, os.O_RDONLY)
        self._events: deque[Event] = deque()
        self._read_size = ffi.sizeof(self._record) * _RECORDS_AT_ONCE

    def read(self, timeout: float | None = None) -> Event:
        """The next event. Raises `Timeout` if there is none within `timeout` seconds."""
        deadline = Deadline(timeout)
        while not self._has_event():
            wait = self._next_wait(deadline)
            try:
                self._take(read_write.read(self._node, self._read_size, wait, _HINT))
            except Timeout:
                if wait is deadline:
                    raise
                self._on_silence()
        return self._events.popleft()

    async def aread(self, timeout: float | None = None) -> Event:
        """`read` for asyncio."""
        deadline = Deadline(timeout)
        while not self._has_event():
            wait = self._next_wait(deadline)
            try:
                self._take(await read_write.aread(self._node, self._read_size, wait, _HINT))
            except Timeout:
                if wait is deadline:
                    raise
                self._on_silence()
        return self._events.popleft()

    def __iter__(self) -> Iterator[Event]:
        """Ends when the reader is closed, by any thread."""
        try:
            while True:
                yield self.read()
        except DeviceError:
            if not self._node.closed:
                raise

    async def __aiter__(self) -> AsyncIterator[Event]:
        try:
            while True:
                yield await self.aread()
        except DeviceError:
            if not self._node.closed:
                raise

    def _has_event(self) -> bool:
        self._node.fileno()
        return bool(self._events)

    def _take(self, data: bytes) -> None:
        for record in ffi.from_buffer(f"{self._record}[]", data):
            self._decode(record)

    @abstractmethod
    def _decode(self, record: Any) -> None:
        """Appends to `_events` what this record completes."""

    def _next_wait(self, deadline: Deadline) -> Deadline:
        """A reader for which silence means something returns an earlier deadline."""
        return deadline

    def _on_silence(self) -> None:
        """Called when that earlier deadline passes."""
