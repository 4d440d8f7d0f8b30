"""The kinds of JPEG that Pillow decodes for us."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from tests.support import jpeg_writer
from tests.support.jpegs import END, by_pillow, encoded, photo
from v4lkit import CorruptFrame, Format, convert

FMT = Format("MJPEG", 96, 64)


@pytest.fixture(params=["progressive", "4:1:1", "RGB"])
def data(request, monkeypatch):
    if request.param == "progressive":
        return encoded(photo(*FMT.size), progressive=True)
    if request.param == "4:1:1":
        monkeypatch.setitem(jpeg_writer.SAMPLINGS, "4:1:1", [(4, 1), (1, 1)])
        return jpeg_writer.written(*FMT.size, "4:1:1")
    # Without JFIF's segment, these names of the components say that they are not YCbCr.
    file = jpeg_writer.written(*FMT.size, "4:4:4")
    file = file.replace(b"\1\x11\0\2\x11\1\3\x11\2", b"R\x11\0G\x11\1B\x11\2")
    return file.replace(b"\3\1\0\2\x11\3\x22", b"\3R\0G\x11B\x22")


def test_they_take_every_option(data):
    whole = by_pillow(data)
    assert np.array_equal(convert(data, FMT, "BGR"), whole[..., ::-1])
    assert np.array_equal(convert(data, FMT, crop=(3, 5, 40, 30)), whole[5:35, 3:43])
    assert np.array_equal(convert(data, FMT, size=(24, 16)), by_pillow(data, 4))
    for target in "GRAY", Format("YUV444M", *FMT.size, range="full"):
        expected = convert(whole, Format("RGB", *FMT.size), target)
        assert np.abs(convert(data, FMT, target) - expected.astype(int)).mean() < 1


def test_one_scan_that_is_cut_short_is_an_error(data):
    with pytest.raises(CorruptFrame, match="cut short"):
        convert(data[:-200] + (b"" if b"\xff\xc2" in data else END), FMT)


def test_limited_range_is_followed():
    data = encoded(Image.new("YCbCr", (16, 16), (173, 42, 26)), quality=100, progressive=True)
    found = convert(data, Format("MJPEG", 16, 16, range="limited", matrix="bt709"))
    assert np.abs(found.astype(int) - (0, 255, 0)).max() <= 1


def test_a_webcams_frame_needs_no_other_library():
    program = (
        "import sys, v4lkit\n"
        "v4lkit.convert(sys.stdin.buffer.read(), v4lkit.Format('MJPEG', 96, 64))\n"
        "assert not {'PIL', 'simplejpeg'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], input=encoded(photo(*FMT.size)), check=True)
