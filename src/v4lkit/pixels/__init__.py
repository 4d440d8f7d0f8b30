"""Pixel formats, frames and conversion."""

from ._converter import Converter, convert
from ._engine.simd import simd_level
from ._formats.format import Format
from ._formats.pixel_format import PixelFormat
from ._formats.table import pixel_formats
from ._frame import Frame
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
