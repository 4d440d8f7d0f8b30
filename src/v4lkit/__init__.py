"""Pictures out of Linux video devices and raw frame dumps.

Only the errors load with the package. Every other name loads on first use.
"""

import typing as _typing

from . import _lazy, _upcalls
from ._errors import (
    CorruptFrame,
    DeviceError,
    Disconnected,
    Error,
    FormatError,
    Timeout,
    Unsupported,
)

__version__ = "0.1.0"

__all__ = [
    "Camera",
    "Converter",
    "CorruptFrame",
    "Device",
    "DeviceError",
    "Disconnected",
    "Dump",
    "Error",
    "Format",
    "FormatError",
    "Frame",
    "PixelFormat",
    "Recorder",
    "Screen",
    "SensorProfile",
    "TensorConverter",
    "Timeout",
    "Unsupported",
    "Writer",
    "calibrate",
    "cameras",
    "compare",
    "convert",
    "guess",
    "pair_frames",
    "pixel_formats",
    "save",
    "simd_level",
    "to_tensor",
    "watch_cameras",
]

if _typing.TYPE_CHECKING:
    from . import comparing as comparing
    from . import compat as compat
    from . import dvb as dvb
    from . import rc as rc
    from . import v4l2 as v4l2
    from .camera import Camera, Writer, cameras, pair_frames, watch_cameras
    from .comparing import compare
    from .dumps import Dump, Recorder, guess, save
    from .pixels import (
        Converter,
        Format,
        Frame,
        PixelFormat,
        SensorProfile,
        TensorConverter,
        calibrate,
        convert,
        pixel_formats,
        simd_level,
        to_tensor,
    )
    from .v4l2 import Device
    from .viewer import Screen
else:
    _lazy.load_on_use()
    _upcalls.load_save = lambda: __getattr__("save")  # noqa: F821
