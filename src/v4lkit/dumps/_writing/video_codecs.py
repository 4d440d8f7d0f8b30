"""What PyAV needs to be told to write MP4 and Matroska."""

from functools import cache
from typing import Any

from ...pixels import Format, PixelFormat
from ...pixels._internal import NalUnits
from .._reading.y4m import DEPTHS
from .settings import VIDEO_KINDS, Settings

LOSSLESS = "ffv1"


def codec_for(settings: Settings, pixel_format: PixelFormat) -> str:
    if settings.codec is not None:
        return settings.codec.lower()
    return LOSSLESS if settings.kind == "mkv" and pixel_format.depth > 8 else "h264"


@cache
def pixel_formats() -> dict[PixelFormat, str]:
    """With FFmpeg's name for each."""
    names = ["gray", "yuv411p", "yuva444p", "nv12", "rgb24", "rgb48le", "bgr0"]
    names += [f"gray{depth}le" for depth in DEPTHS]
    for chroma in (420, 422, 444):
        names += [f"yuv{chroma}p", *(f"yuv{chroma}p{depth}le" for depth in DEPTHS)]
    return {PixelFormat.find(name): name for name in names}


def can_begin(settings: Settings, fmt: Format, data: Any) -> bool:
    """Whether a file can start with this frame."""
    copied = settings.kind in VIDEO_KINDS and fmt.pixel_format.compressed
    return not copied or NalUnits(fmt.pixel_format).is_key_frame(data)
