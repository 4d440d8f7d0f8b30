"""The emulated webcam's picture: colour bars under the frame's number."""

import functools
import io

import numpy as np
from PIL import Image, JpegImagePlugin  # noqa: F401  Loaded once, before the camera forks.

BITS = 16
BARS = [(191, 191, 191), (191, 191, 0), (0, 191, 191), (0, 191, 0)]
BARS += [(191, 0, 191), (191, 0, 0), (0, 0, 191), (16, 16, 16)]


def scene(width, height):
    """The RGB picture under the frame number: eight colour bars."""
    row = np.array(BARS, np.uint8)[np.arange(width) * 8 // width]
    return np.repeat(row[None], height, 0)


def number_in(picture):
    """The frame number, from the blocks in the top eight rows of a grey or colour picture."""
    row = picture[4] if picture.ndim == 2 else picture[4, :, 1]
    block, half = len(row) // BITS, np.iinfo(row.dtype).max // 2
    return sum(int(row[bit * block + block // 2] > half) << bit for bit in range(BITS))


def _strip(number, width):
    return np.repeat((number >> np.arange(BITS) & 1) * 219 + 16, width // BITS).astype(np.uint8)


def _yuyv(rgb):
    """BT.601, limited range."""
    matrix = [[65.481, 128.553, 24.966], [-37.797, -74.203, 112.0], [112.0, -93.786, -18.214]]
    yuv = np.rint(rgb[0] / 255 @ np.transpose(matrix) + (16, 128, 128)).astype(np.uint8)
    row = yuv[:, :2].copy()
    row[1::2, 1] = yuv[::2, 2]
    return np.repeat(row[None], len(rgb), 0)


def _without_huffman_tables(jpeg):
    kept, at = jpeg[:2], 2
    while jpeg[at + 1] != 0xDA:
        end = at + 2 + int.from_bytes(jpeg[at + 2 : at + 4], "big")
        kept += b"" if jpeg[at + 1] == 0xC4 else jpeg[at:end]
        at = end
    return kept + jpeg[at:]


def encode(stream, width, height, number, huffman_tables):
    """The bytes of one frame."""
    picture = _background(stream.fourcc, stream.bits, width, height)
    picture[:8] = _strip(number, width)[:, None]
    if stream.fourcc == "YUY2":
        picture[:8, :, 1] = 128
    if stream.fourcc != "MJPG":
        return picture.tobytes().ljust(width * height * stream.bits // 8, b"\x80")
    file = io.BytesIO()
    Image.fromarray(picture).save(file, "JPEG", quality=90, subsampling="4:2:2")
    return file.getvalue() if huffman_tables else _without_huffman_tables(file.getvalue())


@functools.cache
def _background(fourcc, bits, width, height):
    rgb = scene(width, height)
    plain = np.repeat(rgb[..., 1:2], max(bits // 8, 1), 2)
    return {"MJPG": rgb, "YUY2": _yuyv(rgb)}.get(fourcc, plain)
