"""Marker parsing, and the cutting of a picture into bands that threads decode."""

import io
from contextlib import suppress

import numpy as np
from PIL import Image

import v4lkit
from v4lkit.pixels._decoders.jpeg import markers

MOST_PIXELS = 1 << 20


def jpeg(mode, size, **options):
    ramp = Image.linear_gradient("L").resize(size).convert(mode)
    file = io.BytesIO()
    ramp.save(file, "JPEG", quality=30, **options)
    return file.getvalue()


def without_huffman_tables(data):
    return data[: data.index(b"\xff\xc4")] + data[data.index(b"\xff\xdd") :]


SEEDS = [
    jpeg("L", (9, 9)),
    jpeg("RGB", (24, 16), progressive=True),
    jpeg("RGB", (40, 40), restart_marker_blocks=2) + b"stale\xff\xd9",
    without_huffman_tables(jpeg("RGB", (32, 32), subsampling=1, restart_marker_rows=1)),
    jpeg("RGB", (640, 480), restart_marker_rows=1, optimize=True),
]
WORDS = [bytes([0xFF, code]) for code in (0, 1, *range(0xC0, 0xE2), 0xFE, 0xFF)]


def run(data):
    with suppress(v4lkit.FormatError):
        end = markers.frame_end(data)
        assert end is None or data[end - 2 : end] == b"\xff\xd9"
    width, height = markers.dimensions(data)
    frame = v4lkit.Frame(data, v4lkit.Format("MJPEG", width, height))
    with suppress(v4lkit.FormatError):
        assert markers.dimensions(frame.to_jpeg()) == (width, height)
    if width * height <= MOST_PIXELS:
        picture = frame.to("RGB", threads=1)
        assert picture.shape == (height, width, 3)
        assert np.array_equal(frame.to("RGB", threads=3), picture), "thread counts disagree"
        frame.to("GRAY", size=(5, 3))
