"""What PyAV needs to be told to write MP4 and Matroska."""

from functools import cache
from typing import Any

from ..._errors import Error
from ...pixels import PixelFormat
from .._y4m import DEPTHS
from ._settings import Settings

LOSSLESS = "ffv1"


def import_av() -> Any:
    try:
        import av
    except ImportError:
        raise Error("MP4 and MKV files need PyAV: pip install 'v4lkit[video]'.") from None
    return av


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
