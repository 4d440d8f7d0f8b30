"""`cv2.VideoCapture`'s interface on top of `Camera`."""

import logging
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._errors import DeviceError, Error, FormatError, Unsupported
from ..camera import Camera
from ..camera._internal import USUAL_FPS, USUAL_SIZE, Request, read_with
from ..pixels import Frame
from ..pixels._internal import fourcc_code
from ..v4l2._internal import DEFAULT_BUFFERS
from . import _properties as cv

_log = logging.getLogger("v4lkit.compat")
_T = TypeVar("_T")

Result = tuple[bool, NDArray[Any] | None]

_CV_8UC1, _CV_8UC3 = 0, 16
_UNKNOWN = -1.0


def VideoWriter_fourcc(c1: str, c2: str, c3: str, c4: str) -> int:
    """The value of `CAP_PROP_FOURCC` for four letters."""
    return fourcc_code(c1 + c2 + c3 + c4)


class _QuietCamera(Camera):
    """Programs for OpenCV ask for modes on the off chance, and then look at what they got."""

    def _warn(self, message: str) -> None:
        _log.debug("%s", message)


class VideoCapture:
    """Stands in for `cv2.VideoCapture` on cameras. Pictures are BGR, and always fresh.

    As in OpenCV, a failure returns False. Its cause is logged, and kept in `error`.
    """

    def __init__(
        self, index: Any = None, apiPreference: int = cv.CAP_ANY, params: Sequence[int] = ()
    ) -> None:
        self.error: Error | None = None
        self._camera: Camera | None = None
        self._frame: Frame | None = None
        self._pending: dict[str, Any] = {}
        self._raises = False
        if index is not None:
            self.open(index, apiPreference, params)

    @property
    def camera(self) -> Camera:
        """The Camera underneath, with every size, rate and format that was set in force."""
        if self._camera is None:
            raise DeviceError("The VideoCapture is not open.")
        if self._pending:
            pending, self._pending = self._pending, {}
            self._camera.configure(**pending)
        return self._camera

    def open(self, index: Any, apiPreference: int = cv.CAP_ANY, params: Sequence[int] = ()) -> bool:
        """`index` is a number, or anything else that `Camera` opens. -1 is the first camera."""
        self.release()
        if isinstance(index, int):
            # Older programs add the back end to the number.
            index = None if index < 0 else index - (cv.CAP_V4L2 if 200 <= index < 300 else 0)
        self._size, self._converts, self._timestamp = USUAL_SIZE, True, 0.0
        self._camera = self._tried(lambda: _QuietCamera(index, size=USUAL_SIZE, fps=USUAL_FPS))
        for prop, value in zip(params[::2], params[1::2], strict=False):
            self.set(prop, value)
        return self.isOpened()

    def isOpened(self) -> bool:
        return self._camera is not None and not self._camera.closed

    def release(self) -> None:
        camera, self._camera, self._frame, self._pending = self._camera, None, None, {}
        if camera:
            camera.close()

    def grab(self) -> bool:
        """Takes a fresh frame, for `retrieve` to convert."""
        self._frame = None
        return self._tried(lambda: self._keep(self.camera.latest())) is not None

    def retrieve(self, image: Any = None, flag: int = 0) -> Result:
        frame = self._frame
        picture = self._tried(lambda: self._picture(frame, image)) if frame else None
        return picture is not None, picture

    def read(self, image: Any = None) -> Result:
        """Fills `image` if it has the right shape and type."""
        self._frame = None
        picture = self._tried(
            lambda: read_with(self.camera, lambda f: self._picture(self._keep(f), image))
        )
        return picture is not None, picture

    def get(self, propId: int) -> float:
        """A property in the driver's units, or -1 if there is no such property."""
        value = self._tried(lambda: self._get(propId), logging.DEBUG)
        return _UNKNOWN if value is None else float(value)

    def set(self, propId: int, value: float) -> bool:
        """Size, rate and format are chosen together at the next `get`, `grab` or `read`."""
        return bool(self._tried(lambda: self._set(propId, float(value))))

    def getBackendName(self) -> str:
        return "V4L2"

    def getExceptionMode(self) -> bool:
        return self._raises

    def setExceptionMode(self, enable: bool) -> None:
        """Makes failures raise their v4lkit error."""
        self._raises = enable

    def __enter__(self) -> "VideoCapture":
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def _tried(self, action: Callable[[], _T], level: int = logging.WARNING) -> _T | None:
        try:
            return action()
        except Error as error:
            if self._raises:
                raise
            _log.log(level if str(error) != str(self.error) else logging.DEBUG, "%s", error)
            self.error = error.with_traceback(None)
            return None

    def _keep(self, frame: Frame) -> Frame:
        self._frame, self._timestamp = frame, frame.timestamp or 0.0
        return frame

    def _picture(self, frame: Frame, image: Any) -> NDArray[Any]:
        if not self._converts:
            return _raw(frame)
        fits = (
            isinstance(image, np.ndarray)
            and (image.shape, image.dtype) == ((frame.height, frame.width, 3), np.uint8)
            and image.flags.c_contiguous
            and image.flags.writeable
        )
        return frame.to("BGR", out=image if fits else None)

    def _get(self, prop: int) -> Any:
        camera = self.camera
        if prop in cv.CONTROLS:
            return camera.controls[cv.CONTROLS[prop]].value
        if prop == cv.CAP_PROP_CHANNEL:
            return camera.device.input.index
        return {
            cv.CAP_PROP_POS_MSEC: self._timestamp * 1000,
            cv.CAP_PROP_POS_FRAMES: camera.stats.frames,
            cv.CAP_PROP_FRAME_WIDTH: camera.format.width,
            cv.CAP_PROP_FRAME_HEIGHT: camera.format.height,
            cv.CAP_PROP_FPS: camera.fps,
            cv.CAP_PROP_FOURCC: camera.format.pixel_format.code,
            cv.CAP_PROP_FORMAT: _CV_8UC3 if self._converts else _CV_8UC1,
            cv.CAP_PROP_CONVERT_RGB: self._converts,
            cv.CAP_PROP_BUFFERSIZE: DEFAULT_BUFFERS,
            cv.CAP_PROP_BACKEND: cv.CAP_V4L2,
            cv.CAP_PROP_READ_TIMEOUT_MSEC: (camera.timeout or 0) * 1000,
        }.get(prop)

    def _set(self, prop: int, value: float) -> bool:
        if not self._camera:
            return False
        if not math.isfinite(value):
            raise FormatError(f"A property cannot be {value}.")
        if prop in cv.CONTROLS:
            control = self.camera.controls[cv.CONTROLS[prop]]
            if prop == cv.CAP_PROP_AUTO_EXPOSURE:
                # Programs for OpenCV 3 give these for manual and automatic.
                value = {0.25: 1, 0.75: 3}.get(value, value)
            control.value = max(control.minimum, min(round(value), control.maximum))
        elif prop in (cv.CAP_PROP_FRAME_WIDTH, cv.CAP_PROP_FRAME_HEIGHT):
            side = "width" if prop == cv.CAP_PROP_FRAME_WIDTH else "height"
            size = self._size._replace(**{side: round(value)})
            self._ask(size=size)
            self._size = size
        elif prop == cv.CAP_PROP_FPS:
            self._ask(fps=value)
        elif prop == cv.CAP_PROP_FOURCC:
            self._ask(pixel_format=int(value) & 0xFFFF_FFFF)
        elif prop == cv.CAP_PROP_CONVERT_RGB:
            self._converts = bool(value)
        elif prop == cv.CAP_PROP_READ_TIMEOUT_MSEC:
            self._camera.timeout = value / 1000
        elif prop == cv.CAP_PROP_CHANNEL:
            with self.camera.paused():
                self.camera.device.input = round(value)
        elif prop != cv.CAP_PROP_BUFFERSIZE:  # Pictures are fresh with any number of buffers.
            raise Unsupported(f"Property {prop} cannot be set on a camera.")
        return True

    def _ask(self, **mode: Any) -> None:
        Request.parse(**mode)
        self._pending.update(mode)


def _raw(frame: Frame) -> NDArray[Any]:
    """A copy in OpenCV's shapes: a packed picture as it is, and anything else as one row."""
    pixel = frame.format.pixel_format
    return (
        np.array(frame).reshape(1, -1) if pixel.compressed or pixel.planes > 1 else np.array(frame)
    )
