"""PNG with 16-bit colour, which Pillow cannot save."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._reading.pictures import PNG_MAGIC

_TRUECOLOR = 2
_FILTER_UP = 2
_STRIP_BYTES = 1 << 20


def _chunk(kind: bytes, data: bytes) -> bytes:
    checksum = zlib.crc32(data, zlib.crc32(kind))
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", checksum)


def encode(picture: NDArray[np.uint16]) -> list[Any]:
    height, width, _ = picture.shape
    header = struct.pack(">IIBBBBB", width, height, 16, _TRUECOLOR, 0, 0, 0)
    rows = picture.astype(">u2", order="C").reshape(height, -1).view(np.uint8)
    deflate = zlib.compressobj(1, strategy=zlib.Z_RLE)
    parts = [PNG_MAGIC, _chunk(b"IHDR", header)]
    step = max(_STRIP_BYTES // rows.shape[1], 1)
    for top in range(0, height, step):
        strip = rows[top : top + step]
        filtered = np.full((len(strip), 1 + rows.shape[1]), _FILTER_UP, np.uint8)
        np.subtract(strip[1:], strip[:-1], out=filtered[1:, 1:])
        filtered[0, 1:] = strip[0] - rows[top - 1] if top else strip[0]
        if data := deflate.compress(filtered.data):
            parts.append(_chunk(b"IDAT", data))
    return [*parts, _chunk(b"IDAT", deflate.flush()), _chunk(b"IEND", b"")]
