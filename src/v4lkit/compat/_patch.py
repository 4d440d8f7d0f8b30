"""Puts `VideoCapture` in the place of OpenCV's, for cameras only."""

import contextlib
import importlib
import numbers
import os
import stat
from typing import Any

from .._errors import Error
from ..camera import cameras
from . import _properties as cv
from ._video_capture import VideoCapture

_V4L2_MAJOR = 81


def _is_camera(source: Any, backend: Any) -> bool:
    if backend not in (cv.CAP_ANY, cv.CAP_V4L2):
        return False
    if isinstance(source, numbers.Integral):
        # Older programs add the back end to the number.
        return int(source) < 100 or int(source) // 100 * 100 == cv.CAP_V4L2
    if not isinstance(source, str | os.PathLike):
        return False
    name = os.fsdecode(source)
    try:
        found = os.stat(name)
    except (OSError, ValueError):
        if name == "pattern:" or name.startswith(("/dev/video", "/dev/v4l/")):
            return True
        return "/" not in name and any(name == each.id for each in cameras())
    return stat.S_ISCHR(found.st_mode) and os.major(found.st_rdev) == _V4L2_MAJOR


class _Dispatcher:
    """`cv2.VideoCapture` once it is patched. It is a class, since programs check for its instances
    and derive from it, and it chooses at each `open`, since they may make it without a source.
    """

    _original: Any

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._capture: Any = VideoCapture()
        if arguments or keywords:
            _Dispatcher.open(self, *arguments, **keywords)

    def open(self, *arguments: Any, **keywords: Any) -> bool:
        given = dict(zip(("index", "apiPreference", "params"), arguments, strict=False)) | keywords
        source: Any = given.get("filename", given.get("index"))
        backend = given.get("apiPreference", cv.CAP_ANY)
        raises = self._capture.getExceptionMode()
        self._capture.release()
        ours = _is_camera(source, backend)
        self._capture = VideoCapture() if ours else self._original()
        self._capture.setExceptionMode(raises)
        if ours:
            source = int(source) if isinstance(source, numbers.Integral) else os.fsdecode(source)
            arguments, keywords = (source, backend, given.get("params", ())), {}
        return bool(self._capture.open(*arguments, **keywords))

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_capture"), name)


def _forwarding(name: str) -> Any:
    def method(self: _Dispatcher, *arguments: Any, **keywords: Any) -> Any:
        return getattr(self._capture, name)(*arguments, **keywords)

    method.__name__ = name
    return method


# A subclass reaches these through super(), which does not ask __getattr__.
_METHODS = (
    *("read", "grab", "retrieve", "get", "set", "isOpened", "release"),
    *("getBackendName", "getExceptionMode", "setExceptionMode"),
)


def patch_opencv() -> contextlib.AbstractContextManager[object]:
    """Makes `cv2.VideoCapture` open cameras with v4lkit, in this program and its libraries.

    Files, URLs, pipelines and any back end other than V4L2 are still OpenCV's. Call it before the
    camera is opened, and before any `from cv2 import VideoCapture`.

    Returns:
        A context manager, which restores OpenCV's own class at the end of a `with` block. Without
        one the change lasts.
    """
    try:
        cv2: Any = importlib.import_module("cv2")
    except ImportError as error:
        raise Error(
            f"There is no OpenCV to patch ({error}). Use v4lkit.compat.VideoCapture, which needs "
            "none, or run: pip install opencv-python-headless"
        ) from None
    undo, original = contextlib.ExitStack(), cv2.VideoCapture
    if not (isinstance(original, type) and issubclass(original, _Dispatcher)):
        members = {name: _forwarding(name) for name in _METHODS}
        members["_original"] = staticmethod(original)
        cv2.VideoCapture = type("VideoCapture", (_Dispatcher,), members)
        undo.callback(setattr, cv2, "VideoCapture", original)
    return undo
