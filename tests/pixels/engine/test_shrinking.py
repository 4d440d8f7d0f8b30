"""YUV is shrunk before it is converted. Inside RGB's range, that must not show."""

import numpy as np
import pytest

from tests.pixels.cases import Dice
from tests.pixels.in_gamut import noise_in_gamut
from tests.pixels.model import Conversion, space
from tests.support.guard import guarded
from v4lkit import Format, PixelFormat, convert

NAMES = ["YUYV", "VYUY", "YYUV", "NV12", "NV21", "YUV420", "YUV422P", "NV24", "YUV410"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("method", ["area", "linear"])
def test_any_ratio_and_crop_is_rounded_only_once(name, method):
    """Heights of 54 and 53 rows give whole weights and fractional ones."""
    dice = Dice(f"{name} {method}")
    for size in [(160, 25), (128, 32), (128, 18), (128, 7), (45, 9), (383, 53), (500, 20), (70, 2)]:
        left, top, height = dice.choice([0, 0, 1, 6]), dice.choice([0, 3]), dice.choice([54, 53])
        fmt = dice.format(PixelFormat.find(name), (384 + left, top + height))
        data, crop = guarded(noise_in_gamut(fmt)), (left, top, 384, height)
        exact = Conversion(data, fmt, Format("RGB", *fmt.size)).rgb()[top:, left:] * 255
        ours = convert(data, fmt, crop=crop, size=size, resample=method)
        # Very long filters, and some that only pick columns, work on RGB.
        rounds_twice = size == (70, 2) or (size[0] == 128 and method == "linear")
        error = abs(ours - space.resized(exact, size, method)).max()
        assert error <= (1.1 if rounds_twice else 0.62), (repr(fmt), crop, size)


def test_a_pixel_outside_the_range_is_clamped_after_it_is_averaged():
    fmt = Format("NV12", 128, 4)
    data = np.full(fmt.nbytes, 128, np.uint8)
    data[:512] = np.tile([255, 16], 256)
    expected = round((255 - 16) / 2 * 255 / 219)
    assert (convert(data, fmt, size=(64, 2)) == expected).all()


@pytest.mark.parametrize("name", ["NV12", "YUV420"])
@pytest.mark.parametrize("to", ["RGB", "BGRA"])
@pytest.mark.parametrize("options", [{}, {"flip": "v"}, {"crop": (2, 1, 100, 6)}])
def test_two_rows_at_once_are_what_one_at_a_time_gives(name, to, options):
    for height in (7, 8):
        fmt = Format(name, 131, height)
        data = noise_in_gamut(fmt)
        by_rows = convert(
            convert(data, fmt, "YUV422P"), Format("YUV422P", *fmt.size), to, **options
        )
        assert np.array_equal(convert(data, fmt, to, **options), by_rows)
