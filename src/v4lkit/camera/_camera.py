"""`Camera`: fresh pictures, or every frame, from a device, the test pattern or a file."""

import errno
import os
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from pathlib import Path
from types import EllipsisType
from typing import Any, Literal

from .. import dumps
from .._errors import DeviceError, FormatError, Unsupported
from .._keywords import spell
from .._options import Unpack, shows_options
from ..pixels import FormatOptions, Frame, PixelFormat
from ..pixels._internal import (
    FORMAT_KEYWORDS,
)
from ..v4l2 import Controls, Device, Size, UvcMetadata
from ..v4l2._internal import (
    DEFAULT_BUFFERS,
    Arrays,
    ControlValues,
    DmaBuffers,
    advice_for_controls,
    check_io,
    check_timeout,
)
from ._mode_list import offered_modes
from ._negotiation import Mode, Request
from ._reader import Reader
from ._reading import Reading
from ._sharing import Hub, OwnTap
from ._sources.opening import open_source
from ._sources.source import DeviceOptions, Setup

CaptureIo = Literal["mmap", "userptr", "dmabuf", "read"]
# What other camera libraries let a program assign to, and the argument of `configure` for it.
_MODE_NAMES = {
    **dict.fromkeys(("size", "width", "height", "resolution"), "size=(width, height)"),
    **dict.fromkeys(("fps", "framerate", "frame_rate"), "fps=..."),
    **dict.fromkeys(("format", "pixel_format", "fourcc"), "pixel_format=..."),
    **{name: f"{name}=..." for name in ("exact", *FORMAT_KEYWORDS)},
}


class Camera(Reading):
    """An open camera. It streams from when it is made until it is closed.

    `source` is a path, the N of /dev/videoN, an id or an entry from `cameras()`, "pattern:" or a
    `Dump`; None takes the first camera. `size`, `fps` and `pixel_format` are met as nearly as the
    device allows, with a warning if it cannot, or an error with `exact`. `timeout` bounds every
    wait, in seconds. `overrides` are `Format` keywords that correct what the driver reports.

    `controls` are set at opening: a dictionary of values, a profile, a profile's path, or a
    function that sets them on the `Controls` that it is given, and may be called twice. With
    `reconnect`, a camera that fails or is unplugged is started again, with its mode and controls.
    `metadata` collects a USB camera's packet headers for `metadata()`. `buffers` is 6 by default,
    or 32 for H.264 and HEVC. With `dmabufs` or `arrays`, the driver fills those DMA buffers or
    arrays, and frames view them.
    """

    _left_to_subclasses = ("size", "modes", "measured_fps")

    @shows_options
    def __init__(
        self,
        source: "str | int | os.PathLike[str] | dumps.Dump | None" = None,
        *,
        size: Sequence[int] | None = None,
        fps: float | Fraction | None = None,
        pixel_format: PixelFormat | str | int | None = None,
        io: CaptureIo | None = None,
        buffers: int | None = None,
        dmabufs: DmaBuffers | None = None,
        timeout: float | None = 5.0,
        exact: bool = False,
        reconnect: bool = False,
        loop: bool = False,
        controls: ControlValues | None = None,
        metadata: bool = False,
        arrays: Arrays | None = None,
        **overrides: Unpack[FormatOptions],
    ) -> None:
        check_io(io, DEFAULT_BUFFERS if buffers is None else buffers)
        check_timeout(timeout)
        setup = Setup(Request.parse(pixel_format, size, fps), overrides, exact)
        options = DeviceOptions(io, buffers, dmabufs, arrays, reconnect, metadata)
        self._source = open_source(source, options, loop)
        self._hub = Hub(self._source)
        super().__init__(OwnTap(self._hub), timeout)
        try:
            self._source.start(setup, controls)
            self._accept(setup)
        except BaseException:
            self._source.close()
            raise

    @property
    def modes(self) -> tuple[Mode, ...]:
        """Each pixel format and size that the camera offers, with its rates.

        Behind a media graph, these are the sizes that the sensor sends. The test pattern and a
        replay have no list, and give the mode that they are in.
        """
        if self._source.device is None:
            fmt, fps = self.format, self.fps
            return (Mode(fmt.pixel_format, Size(*fmt.size), (1 / fps,) if fps else ()),)
        return offered_modes(self._source.device)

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
    def closed(self) -> bool:
        return self._source.closed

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
        setup = Setup(request, {**kept, **overrides}, old.exact if exact is None else exact)
        self._source.configure(setup)
        self._accept(setup)

    def reader(self, *, backlog: int | None = None, timeout: float | None = None) -> Reader:
        """One more consumer of this camera. Each reader sees every frame, and has its own counts.

        Up to `backlog` frames wait for a reader that is slow, and then it loses frames while the
        others go on. The default is 8, or 128 for H.264 and HEVC. `timeout` is the camera's unless
        you give another.
        """
        return Reader(self._hub, backlog, self.timeout if timeout is None else timeout)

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

    def metadata(self, frame: Frame) -> UvcMetadata | None:
        """The USB packet headers that came with a frame, for a camera opened with `metadata=True`.

        None if the driver lost them, or if the frame is not among this camera's latest 1,024.
        """
        if not isinstance(frame, Frame):
            raise FormatError(f"metadata() takes a Frame, not a {type(frame).__name__}.")
        return self._source.metadata(frame)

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

    def _accept(self, setup: Setup) -> None:
        self._setup = setup
        if problem := setup.request.shortfall(self.format, self.fps, self._source):
            self._warn(f"{problem} Pass {spell(exact=True)} to make this an error.")

    def _warn(self, message: str) -> None:
        warnings.warn(message, stacklevel=4)
