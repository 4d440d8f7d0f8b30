"""Streams of VBI frames, over the device's buffer queue."""

from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Iterable, Iterator
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError, Timeout
from ..._kernel.read_write import Deadline
from .._streaming.buffer import Buffer, BufferFlag
from .._streaming.stream import Stream
from ._formats import SlicedFormat, pack_lines, unpack_lines
from ._lines import SlicedFrame, SlicedLine
from ._raw import RawFormat, RawFrame

_F = TypeVar("_F")
_Self = TypeVar("_Self", bound="_VbiStream[object]")


class _VbiStream(ABC, Generic[_F]):
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        #: Frames that were skipped because they were flagged as damaged, or too short.
        self.corrupt = 0

    @property
    def dropped(self) -> int:
        """Frames that the driver lost."""
        return self._stream.dropped

    def read(self, timeout: float | None = None) -> _F:
        """Waits for the next frame. `timeout` defaults to the stream's."""
        deadline = Deadline(self._stream.timeout if timeout is None else timeout)
        while (frame := self._sound(self._stream.read(deadline.left), deadline)) is None:
            pass
        return frame

    async def aread(self, timeout: float | None = None) -> _F:
        """`read` for asyncio."""
        deadline = Deadline(self._stream.timeout if timeout is None else timeout)
        while (frame := self._sound(await self._stream.aread(deadline.left), deadline)) is None:
            pass
        return frame

    def __iter__(self) -> Iterator[_F]:
        while True:
            yield self.read()

    async def __aiter__(self) -> AsyncIterator[_F]:
        while True:
            yield await self.aread()

    def drain(self, timeout: float | None = None) -> None:
        """Waits until every frame that was written has been sent."""
        self._stream.drain(timeout)

    def close(self) -> None:
        """Stops the stream. The device stays open."""
        self._stream.close()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @abstractmethod
    def _frame(self, buffer: Buffer) -> _F | None: ...

    def _sound(self, buffer: Buffer, deadline: Deadline) -> _F | None:
        frame = None if BufferFlag.ERROR in buffer.flags else self._frame(buffer)
        if frame is None:
            self.corrupt += 1
            if deadline.passed:
                raise Timeout(
                    f"{self._stream!r} gave only damaged frames for {deadline.timeout:g} s."
                )
        return frame


class RawStream(_VbiStream[RawFrame]):
    """Raw VBI: `read`, `for` and `async for` on a capture node, `write` on an output."""

    def __init__(self, stream: Stream, format: RawFormat) -> None:
        super().__init__(stream)
        self.format = format

    def write(self, samples: RawFrame | NDArray[np.uint8], timeout: float | None = None) -> None:
        """Sends one frame's `(lines, samples)` array."""
        array = np.asarray(samples.samples if isinstance(samples, RawFrame) else samples)
        if array.shape != self.format.shape or array.dtype != np.uint8:
            raise FormatError(
                f"A raw VBI frame is {self.format.shape} uint8, not {array.shape} {array.dtype}."
            )
        self._stream.write(array, timeout=timeout)

    def _frame(self, buffer: Buffer) -> RawFrame | None:
        lines, length = self.format.shape
        if buffer.data.size < lines * length:
            return None
        samples = buffer.data[: lines * length].reshape(lines, length)
        return RawFrame(samples, self.format, buffer.timestamp, buffer.sequence)


class SlicedStream(_VbiStream[SlicedFrame]):
    """Sliced VBI: `read`, `for` and `async for` on a capture node, `write` on an output."""

    def __init__(self, stream: Stream, format: SlicedFormat) -> None:
        super().__init__(stream)
        self.format = format

    def write(self, lines: Iterable[SlicedLine], timeout: float | None = None) -> None:
        """Sends one frame's lines, in any order. Each must be on a line that was agreed for it."""
        listed = list(lines)
        free = dict(self.format.lines)
        for each in listed:
            if not each.service & free.pop((each.field, each.line), 0):
                agreed = [place for place, bits in self.format.lines.items() if bits & each.service]
                raise FormatError(
                    f"Cannot send {each.service.name} on (field, line) {each.field, each.line}: "
                    f"it may go once on each of {agreed or 'no lines'}."
                )
        self._stream.write(pack_lines(listed, self._stream.buffer_sizes[0]), timeout=timeout)

    def _frame(self, buffer: Buffer) -> SlicedFrame:
        # Some drivers deliver every service that they have, whatever was agreed.
        lines = (
            each for each in unpack_lines(bytes(buffer)) if each.service & self.format.services
        )
        return SlicedFrame(tuple(lines), buffer.timestamp, buffer.sequence)
