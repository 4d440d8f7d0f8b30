"""Decoders of compressed formats. They take bytes, and hand planes to the engine."""

import typing as _typing

from ... import _lazy

__all__ = ["JpegConversion", "VendorConversion", "VideoConversion", "encode_jpeg", "jpeg_file"]

if _typing.TYPE_CHECKING:
    from .jpeg.conversion import JpegConversion
    from .jpeg.files import encode_jpeg, jpeg_file
    from .vendor.conversion import VendorConversion
    from .video import VideoConversion
else:
    _lazy.load_on_use()
