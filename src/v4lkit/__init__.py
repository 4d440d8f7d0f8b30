"""Pictures out of Linux video devices and raw frame dumps.

Only the errors load with the package. Every other name loads on first use.
"""

import importlib as _importlib
import typing as _typing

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

_SUBMODULES = ("compat", "dvb", "rc", "v4l2")
_NAMES_BY_PACKAGE = {
    "pixels": (
        "Converter",
        "Format",
        "Frame",
        "PixelFormat",
        "TensorConverter",
        "convert",
        "pixel_formats",
        "simd_level",
        "to_tensor",
    ),
    "v4l2": ("Device",),
    "camera": ("Camera", "Writer", "cameras", "pair_frames"),
    "dumps": ("Dump", "Recorder", "guess", "save"),
}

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
    "TensorConverter",
    "Timeout",
    "Unsupported",
    "Writer",
    "cameras",
    "convert",
    "guess",
    "pair_frames",
    "pixel_formats",
    "save",
    "simd_level",
    "to_tensor",
]

if _typing.TYPE_CHECKING:
    from . import compat as compat
    from . import dvb as dvb
    from . import rc as rc
    from . import v4l2 as v4l2
    from .camera import Camera, Writer, cameras, pair_frames
    from .dumps import Dump, Recorder, guess, save
    from .pixels import (
        Converter,
        Format,
        Frame,
        PixelFormat,
        TensorConverter,
        convert,
        pixel_formats,
        simd_level,
        to_tensor,
    )
    from .v4l2 import Device
else:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f".{name}", __name__)
        for package, names in _NAMES_BY_PACKAGE.items():
            if name in names:
                value = getattr(_importlib.import_module(f".{package}", __name__), name)
                globals()[name] = value
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *_SUBMODULES, "__version__"})
