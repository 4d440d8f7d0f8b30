"""Pixel formats, frames and conversion."""

from ._format import Format
from ._frame import Frame
from ._pixel_format import PixelFormat
from ._table import pixel_formats

__all__ = ["Format", "Frame", "PixelFormat", "pixel_formats"]
