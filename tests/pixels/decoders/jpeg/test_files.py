"""`Frame.to_jpeg`."""

import sys

import numpy as np
import pytest
from PIL import Image

from tests.support.jpegs import WEBCAMS, by_pillow, encoded, photo, webcam, without_tables
from v4lkit import CorruptFrame, Format, FormatError, Frame, convert


@pytest.mark.skipif(sys.version_info >= (3, 15), reason="simplejpeg has no wheel for this Python")
@pytest.mark.parametrize("name", WEBCAMS)
def test_real_frames_become_files_that_a_strict_decoder_takes(name):
    import simplejpeg

    data, fmt = webcam(name)
    file = Frame(data, fmt).to_jpeg()
    assert file.count(b"\xff\xc4", 0, file.index(b"\xff\xda")) == 4
    assert file.index(b"\xff\xd9") == len(file) - 2
    assert np.array_equal(simplejpeg.decode_jpeg(file, strict=True), by_pillow(data))


@pytest.mark.parametrize("options", [{}, {"optimize": True}, {"progressive": True}])
def test_a_valid_file_is_unchanged(options):
    data = encoded(photo(64, 48), **options)
    assert Frame(data + b"junk", Format("MJPEG", 64, 48)).to_jpeg(quality=5) == data


def test_the_tables_that_are_added_are_the_standard_ones():
    data = encoded(photo(64, 48))
    assert Frame(without_tables(data), Format("MJPEG", 64, 48)).to_jpeg() == data


def test_a_last_byte_of_ones_stays_if_it_is_data():
    noise = np.random.default_rng(0).integers(0, 256, (256, 256, 3), np.uint8)
    data = encoded(Image.fromarray(noise), quality=100, restart_marker_blocks=1)
    assert b"\xff\x00\xff\xd3" in data
    assert Frame(data, Format("MJPEG", 256, 256)).to_jpeg() == data


def test_a_frame_cut_short_makes_no_file():
    data, fmt = webcam("mjpeg")
    for short in data[:50_000], data[:50_000] + b"\xff\xd9":
        with pytest.raises(CorruptFrame, match="cut short"):
            Frame(short, fmt).to_jpeg()


@pytest.mark.parametrize("name", ["RGB", "YUYV", "NV12", "Y16", "SRGGB10P"])
def test_other_formats_are_encoded(name):
    fmt = Format(name, 160, 120)
    frame = Frame(convert(np.asarray(photo(160, 120)), Format("RGB", 160, 120), name), fmt)
    assert np.abs(by_pillow(frame.to_jpeg(100)).astype(int) - frame.to("RGB")).mean() < 2
    assert len(frame.to_jpeg(20)) < len(frame.to_jpeg()) < len(frame.to_jpeg(100))
    with pytest.raises(FormatError, match="quality"):
        frame.to_jpeg(101)
