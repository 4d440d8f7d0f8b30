"""Turns the many ways to name a camera into its source."""

import numbers
import os
from typing import Any

from ... import dumps
from ..._errors import FormatError, Unsupported
from ..._keywords import either
from ...v4l2 import Device
from .._discovery import CameraInfo, find_camera, first_camera
from .device import DeviceSource
from .pattern import NAME, PatternSource
from .replay import ReplaySource
from .source import DeviceOptions, Source


def open_source(name: Any, options: DeviceOptions, loop: bool) -> Source:
    is_pattern = isinstance(name, str) and name == NAME
    if is_pattern or not isinstance(name, str | os.PathLike | numbers.Integral | None):
        if options.metadata:
            raise Unsupported("Only a USB camera has metadata, and this is no device.")
        return PatternSource() if is_pattern else _replay(name, loop)
    device = Device(device_path(name))
    try:
        return DeviceSource(device, options, name)
    except BaseException:
        device.close()
        raise


def device_path(name: Any) -> str | os.PathLike[str]:
    """The node for a number, a path, an id or an entry of `cameras()`. None is the first."""
    if name is None:
        return first_camera().path
    if isinstance(name, CameraInfo):
        return name.path
    if isinstance(name, numbers.Integral) or (isinstance(name, str) and name.isdecimal()):
        return f"/dev/video{int(name)}"
    text = os.fsdecode(name)
    if "\0" in text:
        raise FormatError(f"{text!r} is no camera's name.")
    if os.path.isfile(text):
        advice = either(
            "Replay it with Camera(Dump(path)).",
            "`v4lkit info`, `v4lkit view` and `v4lkit convert` take files.",
        )
        raise FormatError(f"{text} is a file, not a device. {advice}")
    if name == NAME:
        advice = either(f'Camera("{NAME}")', f"`v4lkit capture {NAME} --size 1280x720 -o a.png`")
        raise FormatError(f"The test pattern has no device. Open it as a camera, as in {advice}.")
    if isinstance(name, str) and "/" not in text and not os.path.exists(text):
        return find_camera(text).path
    return text


def _replay(dump: Any, loop: bool) -> Source:
    if not isinstance(dump, dumps.Dump):
        raise FormatError(
            f'A camera is named by a path, a number, an id, "{NAME}" or a Dump, not by a '
            f"{type(dump).__name__}."
        )
    return ReplaySource(dump, loop)
