"""Has Pillow decode the kinds that cameras do not send, such as progressive and 4:1:1."""

import io

import numpy as np

from ...._errors import CorruptFrame
from ..._formats.types import Bytes
from .markers import (
    APP0,
    APP14,
    BASELINE,
    END,
    EXTENDED,
    PROGRESSIVE,
    START,
    Picture,
    damaged,
    data_ends_early,
)

_JFIF = b"\xff\xe0\x00\x10JFIF\x00\x01\x01\x00\x00\x01\x00\x01\x00\x00"
_PILLOW_MODES = {"RGB24": "RGB", "GREY": "L", "YUV24": "YCbCr"}
# libjpeg reads eight bytes ahead. Bits of ones are no code, so they cannot stand in for much.
_READ_AHEAD = b"\xff\x00" * 8


def check_kind(picture: Picture) -> None:
    header = picture.header
    if (
        header.marker not in (BASELINE, EXTENDED, PROGRESSIVE)
        or header.precision != 8
        or len(header.sampling) not in (1, 3)
    ):
        raise CorruptFrame(
            f"The JPEG frame is of type SOF{header.marker - BASELINE}, with "
            f"{len(header.sampling)} components of {header.precision} bits. v4lkit decodes 8-bit "
            "grey and colour, baseline or progressive."
        )


def is_rgb(picture: Picture) -> bool:
    """Whether R, G and B were coded, in place of Y, Cb and Cr."""
    contents = {each.marker: picture.bytes_of(each)[4:] for each in picture.segments[::-1]}
    if contents.get(APP0, b"").startswith(b"JFIF\0"):
        return False
    if contents.get(APP14, b"").startswith(b"Adobe"):
        return contents[APP14][11:12] == b"\0"
    return contents[picture.header.marker][6::3] == b"RGB"


def _tidied(picture: Picture) -> bytes:
    """The picture without its metadata, which Pillow would parse and might object to."""
    parts = [START]
    for segment in picture.segments:
        content = picture.bytes_of(segment)
        # Of the application segments, only these two bear on the colours.
        if segment.marker < APP0 or segment.marker == APP14:
            parts.append(content)
        elif segment.marker == APP0 and content[4:9] == b"JFIF\0":
            parts.append(_JFIF)
    parts.append(picture.data[picture.segments[-1].end : picture.scan_end].tobytes())
    # At an end marker libjpeg paints what is missing grey. Without one it asks for more, and so
    # Pillow reports the loss. But only a picture of one scan can end without one.
    return b"".join([*parts, _READ_AHEAD if picture.is_one_scan else END])


def decode(picture: Picture, name: str, shrink: int) -> Bytes:
    """The pixels in the format `name`, at 1/`shrink` of the size, rounded up."""
    from PIL import JpegImagePlugin

    mode = _PILLOW_MODES[name]
    try:
        with JpegImagePlugin.JpegImageFile(io.BytesIO(_tidied(picture))) as image:
            image.draft(mode, (image.width // shrink, image.height // shrink))
            return np.asarray(image if image.mode == mode else image.convert(mode))
    except (OSError, SyntaxError, ValueError) as error:
        if "truncated" in str(error):
            raise data_ends_early() from None
        raise damaged(f'Pillow says "{error}"') from None
