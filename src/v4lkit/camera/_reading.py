"""Reading a camera: a fresh picture, or every frame."""

import math
import time
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar, overload

from .._assignments import Guarded
from .._errors import CorruptFrame, DeviceError, Timeout
from .._options import Unpack, shows_options
from ..pixels import ConvertOptions, Format, Frame
from ..pixels._internal import (
    ArrayOrder,
    Buffers,
    Bytes,
    History,
    Samples,
    TensorArray,
    buffers_of,
    in_stream,
    is_video,
)
from ..v4l2 import Size
from ..v4l2._internal import (
    await_taken,
    check_timeout,
)
from ._conversions import ReadOptions, check_whole, to_picture, to_tensor
from ._frames import Frames
from ._sources.source import Feed, Stats
from ._sources.video_decoding import Decoding

_T = TypeVar("_T")


class Reading(Guarded):
    """The calls that take pictures and frames from a camera, and the counts of what they took."""

    def __init__(self, feed: Feed, timeout: float | None) -> None:
        self._feed = feed
        self._feed.timeout = check_timeout(timeout)
        self._decoding = Decoding(feed)
        self._frames = self._corrupt = self._bytes = 0
        self._damage = ""
        self._history = History()

    @property
    def format(self) -> Format:
        """What the driver granted, with the overrides."""
        return self._feed.format

    @property
    def size(self) -> Size:
        """The width and height of the frames."""
        return Size(*self.format.size)

    @property
    def fps(self) -> Fraction | None:
        """The rate that the driver granted, or None if it does not say."""
        return self._feed.fps

    @property
    def measured_fps(self) -> float | None:
        """The rate at which the camera really sends, by the timestamps of its latest frames.

        In dim light many webcams send fewer frames than `fps` says. Frames that the program had no
        time for count too. None until four frames have come.
        """
        return self._feed.measured_fps

    @property
    def stats(self) -> Stats:
        """The counts at this moment."""
        dropped, skipped = self._feed.losses()
        skipped, reconnects = skipped + self._decoding.skipped, self._feed.reconnects
        return Stats(self._frames, dropped, self._corrupt, skipped, self._bytes, reconnects)

    @property
    def timeout(self) -> float | None:
        """The longest wait for a frame, in seconds, where a call gives none. None is for ever."""
        return None if self._feed.timeout == math.inf else self._feed.timeout

    @timeout.setter
    def timeout(self, timeout: float | None) -> None:
        self._feed.timeout = check_timeout(timeout)

    @overload
    def read(
        self,
        to: ArrayOrder = "RGB",
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ConvertOptions],
    ) -> Bytes: ...
    @overload
    def read(
        self,
        to: str | Format = "RGB",
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ReadOptions],
    ) -> Samples | TensorArray: ...
    @shows_options
    def read(
        self,
        to: str | Format = "RGB",
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ReadOptions],
    ) -> Samples | TensorArray:
        """A picture from at most two frame intervals before the call, never the same one twice.

        Takes the options of `convert`, and those of `to_tensor`. With one that only the latter has
        (`fit`, `dtype`, `layout`, `channels`, `mean`, `std`, `pad`), the result is its tensor.
        """
        return self._get(to_picture(self.format, to, out, options), True, timeout)

    @shows_options
    def read_tensor(
        self,
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ReadOptions],
    ) -> TensorArray:
        """A fresh picture as a model's input. Takes the options of `to_tensor`."""
        return self._get(to_tensor(self.format, out, options), True, timeout)

    def latest(self, timeout: float | None = None) -> Frame:
        """The frame that `read` would convert, not copied. H.264 and HEVC come decoded."""
        return self._get(check_whole, True, timeout)

    def frames(self, count: int | None = None, *, timeout: float | None = None) -> Frames:
        """Every frame in order, not copied, for `for` and `async for`. `stats` counts each loss."""
        return Frames(self, count, timeout)

    @overload
    async def aread(
        self,
        to: ArrayOrder = "RGB",
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ConvertOptions],
    ) -> Bytes: ...
    @overload
    async def aread(
        self,
        to: str | Format = "RGB",
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ReadOptions],
    ) -> Samples | TensorArray: ...
    @shows_options
    async def aread(
        self,
        to: str | Format = "RGB",
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ReadOptions],
    ) -> Samples | TensorArray:
        """`read` for asyncio."""
        finish = to_picture(self.format, to, out, options)
        return await self._aget(finish, True, timeout)

    @shows_options
    async def aread_tensor(
        self,
        *,
        out: Buffers | None = None,
        timeout: float | None = None,
        **options: Unpack[ReadOptions],
    ) -> TensorArray:
        """`read_tensor` for asyncio."""
        return await self._aget(to_tensor(self.format, out, options), True, timeout)

    async def alatest(self, timeout: float | None = None) -> Frame:
        """`latest` for asyncio."""
        return await self._aget(check_whole, True, timeout)

    def __iter__(self) -> Frames:
        return self.frames()

    def __aiter__(self) -> Frames:
        return self.frames()

    def _get(self, finish: Callable[[Frame], _T], fresh: bool, timeout: float | None) -> _T:
        timeout = self._feed.timeout if timeout is None else check_timeout(timeout)
        now, before = time.monotonic(), (self._corrupt, self._decoding.skipped)
        result = self._attempt(finish, now + timeout, now if fresh else 0.0)
        if result is None:
            raise self._silence(timeout, before)
        return result

    async def _aget(self, finish: Callable[[Frame], _T], fresh: bool, timeout: float | None) -> _T:
        timeout = self._feed.timeout if timeout is None else check_timeout(timeout)
        now, before = time.monotonic(), (self._corrupt, self._decoding.skipped)
        result = await await_taken(
            lambda: self._attempt(finish, 0.0, now if fresh else 0.0),
            self._feed.watched_fd,
            now + timeout,
        )
        if result is None:
            raise self._silence(timeout, before)
        return result

    def _attempt(
        self, finish: Callable[[Frame], _T], deadline: float, fresh_at: float
    ) -> _T | None:
        source = self._decoding if fresh_at and is_video(self.format.pixel_format) else self._feed
        while True:
            try:
                frame = source.take(deadline, fresh_at)
                if frame is None:
                    return None
                result = finish(in_stream(frame, self._history))
            except CorruptFrame as error:
                self._corrupt += 1
                self._damage, frame = str(error), None
                if time.monotonic() >= deadline:
                    return None
            else:
                self._frames += 1
                self._bytes += frame.format.nbytes or buffers_of(frame)[0].nbytes
                return result

    def _silence(self, timeout: float, before: tuple[int, int]) -> DeviceError:
        corrupt, undecoded = self._corrupt - before[0], self._decoding.skipped - before[1]
        why = self._feed.silence(damaged=corrupt > 0)
        if isinstance(why, DeviceError):
            return why
        if corrupt:
            why = f"{corrupt} came damaged. The last: {self._damage} {why}"
        elif undecoded and self._decoding.awaits_key_frame:
            return Timeout(
                f"No picture came from {self._feed} in {timeout:g} s. {undecoded} frames of "
                f"{self.format.pixel_format} came, but no key frame, which decoding needs first. "
                "Allow a longer timeout, shorten the camera's key frame interval, or ask for MJPEG."
            )
        whole = "whole " if corrupt else ""
        return Timeout(f"No {whole}frame came from {self._feed} in {timeout:g} s. {why}".strip())


def read_with(camera: Reading, finish: Callable[[Frame], _T]) -> _T:
    """What `finish` makes of a fresh frame. If it raises CorruptFrame, the next one is tried."""
    return camera._get(finish, True, None)
