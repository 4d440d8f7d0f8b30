"""GStreamer repacks samples without changing them, so we must read and write its very bytes."""

import subprocess

import numpy as np
import pytest

from tests.support import needs
from v4lkit import Format, Frame, convert

# Whole tiles and groups of every format.
WIDTH, HEIGHT = 192, 256
PLAIN = {
    "YUV420": "I420",
    "YUV411P": "Y41B",
    "YUV444M": "Y444",
    "YUV420P10": "I420_10LE",
    "YUV422P10": "I422_10LE",
    "YUV444P10": "Y444_10LE",
    "GBRP10": "GBR_10LE",
    "RGB24": "RGB",
}
# Our name: GStreamer's, and the plain format with the same samples.
FORMATS = {
    "v210": ("v210", "YUV422P10"),
    "UYVP": ("UYVP", "YUV422P10"),
    "Y410": ("Y410", "YUV444P10"),
    "NV15": ("NV12_10LE40", "YUV420P10"),
    "NV12_8L128": ("NV12_8L128", "YUV420"),
    "NV12_10BE_8L128": ("NV12_10BE_8L128", "YUV420P10"),
    "ARGB2101010": ("BGR10A2_LE", "GBRP10"),
    "ABGR2101010": ("RGB10A2_LE", "GBRP10"),
    "UYYVYY411": ("IYU1", "YUV411P"),
    "UYV24": ("IYU2", "YUV444M"),
    "GBRP": ("GBR", "RGB24"),
    "RGBP8": ("RGBP", "RGB24"),
}


def repacked(folder, data, old, new):
    (folder / "in").write_bytes(data.tobytes())
    caps = f"video/x-raw,width={WIDTH},height={HEIGHT},framerate=1/1,format="
    pipeline = (
        f"filesrc location=in blocksize={data.nbytes} ! {caps}{old} ! "
        f"videoconvert dither=none chroma-mode=none matrix-mode=none ! {caps}{new} ! "
        "filesink location=out"
    )
    command = [needs.tool("gst-launch-1.0"), "-q", *pipeline.split()]
    subprocess.run(command, cwd=folder, check=True, timeout=120)
    return np.fromfile(folder / "out", np.uint8)


def colors(data, fmt):
    samples = Frame(data, fmt).samples()
    return samples if isinstance(samples, tuple) else np.moveaxis(samples, 2, 0)[:3]


@pytest.mark.parametrize("name", FORMATS)
def test_gstreamer_reads_what_we_write_as_we_do(name, tmp_path):
    theirs, twin = FORMATS[name]
    fmt, plain = Format(name, WIDTH, HEIGHT), Format(twin, WIDTH, HEIGHT)
    depth = plain.pixel_format.depth
    dtype = np.dtype(f"u{-(-depth // 8)}")
    samples = np.random.default_rng(0).integers(
        0, 1 << depth, plain.nbytes // dtype.itemsize, dtype
    )
    data = convert(samples, plain, fmt)
    assert repacked(tmp_path, data, theirs, PLAIN[twin]).tobytes() == samples.tobytes()
    assert all(map(np.array_equal, colors(data, fmt), colors(samples, plain)))
