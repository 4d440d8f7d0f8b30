"""MP4, Matroska and bare H.264: our numbering and seeking around FFmpeg's parsers."""

import io
from contextlib import suppress
from itertools import islice

import av
import numpy as np

import v4lkit


def clip(container, codec):
    file = io.BytesIO()
    with av.open(file, "w", container) as output:
        stream = output.add_stream(codec, 25, {"g": "3", "threads": "1", "flags": "+bitexact"})
        stream.width = stream.height = 16
        stream.pix_fmt = "yuvj420p" if codec == "mjpeg" else "yuv420p"
        for level in range(0, 240, 40):
            picture = av.VideoFrame.from_ndarray(np.full((16, 16), level, np.uint8), "gray")
            output.mux(stream.encode(picture))
        output.mux(stream.encode(None))
    return file.getvalue()


SEEDS = [clip("mp4", "h264"), clip("matroska", "mjpeg"), clip("h264", "h264")]
WORDS = [b"\0\0\1", b"\0\0\1\x65\x88", b"\xff\xff\xff\xff", b"\x7f\xff", bytes(4)]


def run(data):
    with v4lkit.Dump(data) as dump:
        if dump.format.width * dump.format.height > 1 << 16:
            return
        count = sum(1 for _ in islice(dump, 20))
        for index in (count - 1, 0, len(dump) - 1):
            with suppress(IndexError):  # A packet need not give a picture.
                dump[index].to("GRAY")
