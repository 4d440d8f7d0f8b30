"""Past a limit, or with a senseless option, the refusal comes before any large allocation."""

import sys

import numpy as np
import pytest

from tests.pixels.cases import noise
from tests.support.caps import capped
from v4lkit import Converter, Format, FormatError, Frame, convert, to_tensor

SMALL, HUGE, DATA = Format("NV12", 16, 16), Format("NV12", 32768, 32768), bytes(384)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "attempt",
    [
        lambda: convert(DATA, HUGE, "YUYV", rotate=90),
        lambda: convert(DATA, HUGE.replace(pixel_format="SRGGB8"), white_balance="auto"),
        lambda: convert([DATA, DATA], HUGE, "RGB48"),
        lambda: convert(DATA[:-1], SMALL, size=HUGE.size),
        lambda: convert(DATA, SMALL, "YUYV", size=HUGE.size, rotate=90, out=bytearray(9)),
        lambda: to_tensor(DATA, HUGE, dtype="uint8"),
        lambda: to_tensor(DATA, SMALL, HUGE.size),
        lambda: Frame(DATA, HUGE).samples(),
    ],
)
def test_refusals_under_a_cap_on_memory_and_time(attempt):
    with capped(seconds=20, mebibytes=256), pytest.raises(FormatError):
        attempt()


@pytest.mark.parametrize(
    ("size", "keywords", "message"),
    [
        ((32769, 1), {}, "width must be from 1 to 32,768, not 32,769"),
        ((1, 32769), {}, "height must be from 1 to 32,768"),
        ((0, 4), {}, "width must be from 1"),
        ((4, -4), {}, "height must be from 1"),
        ((10**5000, 4), {}, "a number that large"),
        ((4.0, 4), {}, "whole number"),
        ((True, 4), {}, "whole number"),
        ((4, 4), {"strides": (1 << 20) + 1}, "from 1 to 1,048,576"),
        ((4, 4), {"strides": -4}, "from 1 to 1,048,576"),
        ((4, 4), {"strides": 3}, "too short"),
        ((4, 4), {"strides": (4, 4, 4)}, "2 whole numbers"),
        ((4, 4), {"strides": np.array(8.5)}, "whole number"),
        ((4, 4), {"strides": {8}}, "whole number"),
        ((4, 4), {"strides": 8, "align": 8}, "not both"),
        ((4, 4), {"align": 0}, "align must be from 1"),
        ((4, 4), {"offsets": (0, 15)}, "overlap"),
        ((4, 4), {"offsets": (0, -1)}, "from 0 to"),
        ((4, 4), {"offsets": 1 << 33}, "the limit is 8,589,934,592"),
        ((4, 32768), {"strides": 1 << 20}, "the limit is 8,589,934,592"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_impossible_formats(size, keywords, message):
    with pytest.raises(FormatError, match=message):
        Format("NV12", *size, **keywords)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": (32769, 1)}, "from 1 to 32,768"),
        ({"size": (0, 1)}, "from 1 to 32,768"),
        ({"size": (8.0, 8.0)}, "whole number"),
        ({"size": "88"}, "2 whole numbers"),
        ({"size": {8, 9}}, "2 whole numbers"),
        ({"crop": (0, 0, 17, 1)}, "not in the 16x16 frame"),
        ({"crop": (0, 0, 0, 0)}, "not in the 16x16 frame"),
        ({"crop": (-1, 0, 4, 4)}, "from 0 to"),
        ({"threads": 0}, "threads must be from 1"),
        ({"rotate": 45}, "0, 90, 180, 270"),
        ({"flip": True}, "flip must be one of"),
        ({"resample": "cubic"}, "'area', 'linear', 'nearest'"),
        ({"gamma": 2.2}, "only Bayer"),
        ({"palette": [[0, 0, 0]]}, "only to PAL8"),
        ({"to": "MJPEG"}, "to_jpeg"),
        ({"to": "RGBB"}, "Unknown pixel format"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(FormatError, match=message):
        Converter(SMALL, **options)


def test_a_misspelt_option_is_a_type_error():
    with pytest.raises(TypeError, match="resample"):
        Converter(SMALL, resampel="area")


@pytest.mark.parametrize("size", [(32768, 2), (2, 32768)])
@pytest.mark.parametrize("name", ["NV12", "YUYV", "SRGGB10P"])
def test_the_longest_side_converts(name, size):
    fmt = Format(name, *size)
    data = noise(fmt)
    assert np.array_equal(convert(data, fmt, rotate=270), np.rot90(convert(data, fmt)))


@pytest.mark.exhaustive
@pytest.mark.skipif(sys.maxsize < 1 << 33, reason="needs 64-bit addresses")
def test_rows_beyond_four_gigabytes(tmp_path):
    """The file is sparse, and only its last rows are touched."""
    fmt = Format("NV12", 64, 5400, strides=1 << 20)
    data = np.memmap(tmp_path / "sparse", np.uint8, "w+", shape=fmt.nbytes).reshape(-1, 1 << 20)
    small = Format("NV12", 64, 2)
    corner = noise(small).reshape(3, 64)
    data[5398:5400, :64], data[-1, :64] = corner[:2], corner[2]
    assert np.array_equal(convert(data, fmt, crop=(0, 5398, 64, 2)), convert(corner, small))
