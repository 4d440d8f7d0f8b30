"""What PyAV needs to be told to write MP4 and Matroska."""

import re
from functools import cache
from typing import Any

from ..._errors import Error
from ...pixels import Format, PixelFormat
from .._reading.y4m import DEPTHS
from .settings import VIDEO_KINDS, Settings

LOSSLESS = "ffv1"
# Each frame of these depends on earlier ones. A container can take them as they are.
CODED = ("H264", "HEVC")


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


def is_key_frame(fmt: Format, data: Any) -> bool:
    """Whether one of its NAL units is an IDR picture of H.264, or an IRAP picture of HEVC."""
    firsts = (match[1][0] for match in re.finditer(rb"(?s)\0\0\x01(.)", data))
    if fmt.pixel_format.name == "H264":
        return any(first & 31 == 5 for first in firsts)
    return any(16 <= first >> 1 <= 21 for first in firsts)


def can_begin(settings: Settings, fmt: Format, data: Any) -> bool:
    """Whether a file can start with this frame."""
    copied = settings.kind in VIDEO_KINDS and fmt.pixel_format.compressed
    return not copied or is_key_frame(fmt, data)
