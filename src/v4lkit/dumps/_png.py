"""PNG. Written here because Pillow cannot save 16-bit colour."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC = b"\x89PNG\r\n\x1a\n"
_COLOR_TYPES = {1: 0, 3: 2, 4: 6}
_FILTER_UP = 2
_STRIP_BYTES = 1 << 20


def _chunk(kind: bytes, data: bytes) -> bytes:
    checksum = zlib.crc32(data, zlib.crc32(kind))
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", checksum)


def encode(picture: NDArray[Any]) -> list[Any]:
    height, width = picture.shape[:2]
    channels = picture.shape[2] if picture.ndim == 3 else 1
    header = struct.pack(
        ">IIBBBBB", width, height, 8 * picture.itemsize, _COLOR_TYPES[channels], 0, 0, 0
    )
    samples = picture.astype(picture.dtype.newbyteorder(">"), order="C", copy=False)
    rows = samples.reshape(height, -1).view(np.uint8)
    # Sensor noise leaves few long matches to find, so searching for them buys little.
    deflate = zlib.compressobj(1, strategy=zlib.Z_RLE)
    parts = [MAGIC, _chunk(b"IHDR", header)]
    step = max(_STRIP_BYTES // rows.shape[1], 1)
    for top in range(0, height, step):
        strip = rows[top : top + step]
        filtered = np.full((len(strip), 1 + rows.shape[1]), _FILTER_UP, np.uint8)
        np.subtract(strip[1:], strip[:-1], out=filtered[1:, 1:])
        filtered[0, 1:] = strip[0] - rows[top - 1] if top else strip[0]
        if data := deflate.compress(filtered.data):
            parts.append(_chunk(b"IDAT", data))
    return [*parts, _chunk(b"IDAT", deflate.flush()), _chunk(b"IEND", b"")]
