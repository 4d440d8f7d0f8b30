"""Pixel formats, frames and conversion."""

import typing as _typing

from .. import _lazy

__all__ = [
    "ConvertOptions",
    "Converter",
    "Format",
    "FormatOptions",
    "Frame",
    "PixelFormat",
    "SensorProfile",
    "TensorConverter",
    "TensorOptions",
    "calibrate",
    "convert",
    "pixel_formats",
    "simd_level",
    "to_tensor",
]

if _typing.TYPE_CHECKING:
    from ._calibration import calibrate
    from ._converter import Converter, convert
    from ._engine.options import ConvertOptions
    from ._engine.sensor import SensorProfile
    from ._engine.simd import simd_level
    from ._formats.format import Format, FormatOptions
    from ._formats.pixel_format import PixelFormat
    from ._formats.table import pixel_formats
    from ._frame import Frame
    from ._tensor import TensorConverter, TensorOptions, to_tensor
else:
    _lazy.load_on_use()
