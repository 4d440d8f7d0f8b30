"""Uncompressed TIFF. Pillow lays out the tags; it cannot save deep colour or a mosaic itself."""

import struct
from typing import Any

from numpy.typing import NDArray

from ..._errors import FormatError

BYTE, ASCII, SHORT, LONG, RATIONAL, SIGNED_RATIONAL = 1, 2, 3, 4, 5, 10
PHOTOMETRIC = 262
_GRAY, _RGB = 1, 2
_UNASSOCIATED_ALPHA = 2
_HEADER = b"II" + struct.pack("<HI", 42, 8)

Tags = dict[int, tuple[int, Any]]


def encode(picture: NDArray[Any], extra: Tags | None = None) -> list[Any]:
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    if picture.nbytes >= (1 << 32) - (1 << 16):
        raise FormatError(f"A TIFF file holds up to 4 GiB, not {picture.nbytes:,} bytes.")
    height, width = picture.shape[:2]
    channels = picture.shape[2] if picture.ndim == 3 else 1
    tags: Tags = {
        256: (LONG, width),  # ImageWidth
        257: (LONG, height),  # ImageLength
        258: (SHORT, (8 * picture.itemsize,) * channels),  # BitsPerSample
        259: (SHORT, 1),  # Compression: none
        PHOTOMETRIC: (SHORT, _GRAY if channels == 1 else _RGB),
        273: (LONG, 0),  # StripOffsets, which Pillow counts from the end of the tags
        277: (SHORT, channels),  # SamplesPerPixel
        278: (LONG, height),  # RowsPerStrip
        279: (LONG, picture.nbytes),  # StripByteCounts
        284: (SHORT, 1),  # PlanarConfiguration: interleaved
        305: (ASCII, "v4lkit"),  # Software
        **(extra or {}),
    }
    if channels == 4:
        tags[338] = (SHORT, _UNASSOCIATED_ALPHA)  # ExtraSamples
    directory = ImageFileDirectory_v2(_HEADER)
    for tag, (kind, value) in tags.items():
        directory.tagtype[tag] = kind
        directory[tag] = value
    samples = picture.astype(picture.dtype.newbyteorder("<"), order="C", copy=False)
    return [_HEADER + directory.tobytes(len(_HEADER)), samples]
