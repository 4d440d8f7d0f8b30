"""`Camera`: fresh pictures, or every frame, from a device, the test pattern or a file."""

import errno
import math
import os
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from pathlib import Path
from types import EllipsisType
from typing import Any, Literal, TypeVar, overload

from .. import dumps
from .._assignments import Guarded
from .._errors import CorruptFrame, DeviceError, FormatError, Timeout, Unsupported
from .._options import Unpack, shows_options
from ..pixels import ConvertOptions, Format, FormatOptions, Frame, PixelFormat
from ..pixels._internal import (
    FORMAT_KEYWORDS,
    ArrayOrder,
    Buffers,
    Bytes,
    Samples,
    TensorArray,
    buffers_of,
    is_video,
)
from ..v4l2 import Controls, Device
from ..v4l2._internal import (
    DEFAULT_BUFFERS,
    DmaBuffers,
    advice_for_controls,
    await_taken,
    check_io,
    check_timeout,
)
from ._conversions import ReadOptions, check_whole, to_picture, to_tensor
from ._frames import Frames
from ._negotiation import Request
from ._sources.opening import open_source
from ._sources.source import Setup, Stats
from ._sources.video_decoding import Decoding

_T = TypeVar("_T")
CaptureIo = Literal["mmap", "userptr", "dmabuf", "read"]
# What other camera libraries let a program assign to, and the argument of `configure` for it.
_MODE_NAMES = {
    **dict.fromkeys(("size", "width", "height", "resolution"), "size=(width, height)"),
    **dict.fromkeys(("fps", "framerate", "frame_rate"), "fps=..."),
    **dict.fromkeys(("format", "pixel_format", "fourcc"), "pixel_format=..."),
    **{name: f"{name}=..." for name in ("exact", *FORMAT_KEYWORDS)},
}


class Camera(Guarded):
    """An open camera. It streams from when it is made until it is closed.

    `source` is a path, the N of /dev/videoN, an id or an entry from `cameras()`, "pattern:" or a
    `Dump`; None takes the first camera. `size`, `fps` and `pixel_format` are met as nearly as the
    device allows, with a warning if it cannot, or an error with `exact`. `timeout` bounds every
    wait, in seconds. `overrides` are `Format` keywords that correct what the driver reports.
    """

    @shows_options
    def __init__(
        self,
        source: "str | int | os.PathLike[str] | dumps.Dump | None" = None,
        *,
        size: Sequence[int] | None = None,
        fps: float | Fraction | None = None,
        pixel_format: PixelFormat | str | int | None = None,
        io: CaptureIo | None = None,
        buffers: int = DEFAULT_BUFFERS,
        dmabufs: DmaBuffers | None = None,
        timeout: float | None = 5.0,
        exact: bool = False,
        reconnect: bool = False,
        loop: bool = False,
        **overrides: Unpack[FormatOptions],
    ) -> None:
        check_io(io, buffers)
        self._timeout = check_timeout(timeout)
        setup = Setup(Request.parse(pixel_format, size, fps), overrides, exact)
        self._frames = self._corrupt = self._bytes = 0
        self._damage = ""
        self._source = open_source(source, io, buffers, dmabufs, reconnect, loop)
        self._decoding = Decoding(self._source)
        try:
            self._configure(setup)
        except BaseException:
            self._source.close()
            raise

    @property
    def format(self) -> Format:
        """What the driver granted, with the overrides."""
        return self._source.format

    @property
    def fps(self) -> Fraction | None:
        """The rate that the driver granted, or None if it does not say."""
        return self._source.fps

    @property
    def reason(self) -> str:
        """Why this mode was chosen."""
        return self._source.reason

    @property
    def name(self) -> str:
        return self._source.name

    @property
    def id(self) -> str:
        """Opens this camera again, whatever number it has by then."""
        return self._source.id

    @property
    def path(self) -> Path | None:
        return self._source.path

    @property
    def io(self) -> str | None:
        """The I/O method in use. None if there is no device."""
        return self._source.io

    @property
    def device(self) -> Device:
        """The whole V4L2 interface. Calls that change the picture's size need `paused()`."""
        if self._source.device is None:
            raise Unsupported(f"{self._source} is not a device, so this camera has no `device`.")
        return self._source.device

    @property
    def controls(self) -> Controls:
        return self._source.controls

    @property
    def stats(self) -> Stats:
        """The counts at this moment."""
        dropped, skipped = self._source.losses()
        skipped, reconnects = skipped + self._decoding.skipped, self._source.reconnects
        return Stats(self._frames, dropped, self._corrupt, skipped, self._bytes, reconnects)

    @property
    def timeout(self) -> float | None:
        """The longest wait for a frame, in seconds, where a call gives none. None is for ever."""
        return None if self._timeout == math.inf else self._timeout

    @timeout.setter
    def timeout(self, timeout: float | None) -> None:
        self._timeout = check_timeout(timeout)

    @property
    def closed(self) -> bool:
        return self._source.closed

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

    @shows_options
    def configure(
        self,
        *,
        size: Sequence[int] | EllipsisType | None = ...,
        fps: float | Fraction | EllipsisType | None = ...,
        pixel_format: PixelFormat | str | int | EllipsisType | None = ...,
        exact: bool | None = None,
        **overrides: Unpack[FormatOptions],
    ) -> None:
        """Changes the mode. What is left out stays as it was asked for; None leaves it free.

        Frames that are held stay valid. If this fails, the camera goes on in its old mode.
        """
        old = self._setup
        request = Request.parse(
            old.request.pixel_format if pixel_format is ... else pixel_format,
            old.request.size if size is ... else size,
            old.request.fps if fps is ... else fps,
        )
        kept = old.for_request(request).overrides
        self._configure(
            Setup(request, {**kept, **overrides}, old.exact if exact is None else exact)
        )

    def paused(self) -> AbstractContextManager[None]:
        """Stops the stream for a `with` block, to set input, crop or format on `device`.

        The camera then goes on in whatever mode the device has.
        """
        return self._source.paused()

    def export(self, frame: Frame) -> tuple[int, ...]:
        """A DMA buffer descriptor for each memory plane of a frame. The caller closes them.

        They show this picture for as long as the frame is held and the camera is open.
        """
        if not isinstance(frame, Frame):
            raise FormatError(f"export() takes a Frame, not a {type(frame).__name__}.")
        return self._source.export(frame)

    def fileno(self) -> int:
        """For `select`: readable when `frames()` has a frame, or an error, ready."""
        return self._source.fileno()

    def close(self) -> None:
        """Frees the device and wakes every reader. Frames that are held stay valid."""
        self._source.close()

    def __enter__(self) -> "Camera":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def __aenter__(self) -> "Camera":
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Frames:
        return self.frames()

    def __aiter__(self) -> Frames:
        return self.frames()

    def __reduce__(self) -> tuple[Any, ...]:
        raise DeviceError(
            "A Camera cannot be pickled or copied. Pass its id, and open it where it is used.",
            errno.EBADF,
        )

    def __repr__(self) -> str:
        return f"<Camera {self._source} {'(closed)' if self.closed else self.format}>"

    def _how_to_change(self, name: str) -> str | None:
        if name in _MODE_NAMES:
            return f"Change the mode with cam.configure({_MODE_NAMES[name]})."
        return advice_for_controls(self, name)

    def _configure(self, setup: Setup) -> None:
        self._source.configure(setup)
        self._setup = setup
        if problem := setup.request.shortfall(self.format, self.fps, self._source):
            self._warn(f"{problem} Pass exact=True to make this an error.")

    def _warn(self, message: str) -> None:
        warnings.warn(message, stacklevel=4)

    def _get(self, finish: Callable[[Frame], _T], fresh: bool, timeout: float | None) -> _T:
        timeout = self._timeout if timeout is None else check_timeout(timeout)
        now, corrupt = time.monotonic(), self._corrupt
        result = self._attempt(finish, now + timeout, now if fresh else 0.0)
        if result is None:
            raise self._silence(timeout, self._corrupt - corrupt)
        return result

    async def _aget(self, finish: Callable[[Frame], _T], fresh: bool, timeout: float | None) -> _T:
        timeout = self._timeout if timeout is None else check_timeout(timeout)
        now, corrupt = time.monotonic(), self._corrupt
        result = await await_taken(
            lambda: self._attempt(finish, 0.0, now if fresh else 0.0),
            self._source.watched_fd,
            now + timeout,
        )
        if result is None:
            raise self._silence(timeout, self._corrupt - corrupt)
        return result

    def _attempt(
        self, finish: Callable[[Frame], _T], deadline: float, fresh_at: float
    ) -> _T | None:
        source = self._decoding if fresh_at and is_video(self.format.pixel_format) else self._source
        while True:
            try:
                frame = source.take(deadline, fresh_at)
                if frame is None:
                    return None
                result = finish(frame)
            except CorruptFrame as error:
                self._corrupt += 1
                self._damage, frame = str(error), None
                if time.monotonic() >= deadline:
                    return None
            else:
                self._frames += 1
                self._bytes += frame.format.nbytes or buffers_of(frame)[0].nbytes
                return result

    def _silence(self, timeout: float, corrupt: int) -> DeviceError:
        why = self._source.silence()
        if isinstance(why, DeviceError):
            return why
        if corrupt:
            why = f"{corrupt} came damaged. The last: {self._damage}"
        whole = "whole " if corrupt else ""
        return Timeout(f"No {whole}frame came from {self._source} in {timeout:g} s. {why}".strip())


def read_with(camera: Camera, finish: Callable[[Frame], _T]) -> _T:
    """What `finish` makes of a fresh frame. If it raises CorruptFrame, the next one is tried."""
    return camera._get(finish, True, None)
