"""Pixel formats, frames and conversion."""

from ._converter import Converter, convert
from ._format import Format
from ._frame import Frame
from ._pixel_format import PixelFormat
from ._simd import simd_level
from ._table import pixel_formats
from ._tensor import TensorConverter, to_tensor

__all__ = [
    "Converter",
    "Format",
    "Frame",
    "PixelFormat",
    "TensorConverter",
    "convert",
    "pixel_formats",
    "simd_level",
    "to_tensor",
]
