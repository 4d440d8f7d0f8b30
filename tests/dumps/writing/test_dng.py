"""DNG files, as LibRaw reads them."""

import numpy as np
import pytest
import rawpy
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from tests.support import needs
from v4lkit import Dump, Format, FormatError, Frame, save


def mosaic(order, rgb, dtype=np.uint16):
    cell = np.array([rgb["RGB".index(color)] for color in order], dtype).reshape(2, 2)
    return np.tile(cell, (24, 32))


def developed(path):
    """The middle pixel in linear sRGB, from 0 to 1."""
    with rawpy.imread(str(path)) as raw:
        picture = raw.postprocess(
            use_camera_wb=True,
            no_auto_bright=True,
            gamma=(1, 1),
            output_bps=16,
            adjust_maximum_thr=0,
        )
    return picture[12, 12] / 65535


def test_real_sensor_samples_are_untouched(tmp_path):
    source = needs.data("sensor/ColorCheckerRAW_1920x1080_12bit_BGGR.raw")
    save(tmp_path / "a.dng", Dump(source), black_level=200)
    with rawpy.imread(str(tmp_path / "a.dng")) as raw:
        assert raw.raw_image_visible.tobytes() == source.read_bytes()
        assert [chr(raw.color_desc[each]) for each in raw.raw_pattern.ravel()] == list("BGGR")
        assert (raw.white_level, raw.black_level_per_channel) == (4095, [200] * 4)


@pytest.mark.parametrize("order", ["RGGB", "BGGR", "GRBG", "GBRG"])
@pytest.mark.parametrize(
    "options",
    [{}, {"crop": (1, 1, 41, 41), "flip": "h"}, {"rotate": 90}, {"flip": "v", "rotate": 270}],
)
def test_colors_survive_crops_and_turns(tmp_path, order, options):
    frame = Frame(mosaic(order, (204, 102, 51), np.uint8), Format(f"S{order}8", 64, 48))
    save(tmp_path / "a.dng", frame, **options)
    assert developed(tmp_path / "a.dng") == pytest.approx([0.8, 0.4, 0.2], abs=0.005)


def test_turns_agree_with_convert(tmp_path):
    samples = np.random.default_rng(0).integers(0, 256, (48, 64), np.uint8)
    options = {"crop": (3, 1, 40, 30), "flip": "h", "rotate": 90}
    save(tmp_path / "a.dng", Frame(samples, Format("SRGGB8", 64, 48)), **options)
    with rawpy.imread(str(tmp_path / "a.dng")) as raw:
        expected = Frame(samples, Format("GREY", 64, 48)).to("GRAY", **options)
        np.testing.assert_array_equal(raw.raw_image_visible, expected)


def test_development_options_become_tags(tmp_path):
    sensor, gains = np.array([264, 464, 214]), np.array([2.0, 1.0, 1.5])
    matrix = np.array([[1.6, -0.4, -0.2], [-0.3, 1.5, -0.2], [0.0, -0.5, 1.5]])
    frame = Frame(mosaic("GRBG", sensor), Format("SGRBG10", 64, 48))
    save(tmp_path / "a.dng", frame, black_level=64, white_balance=gains, color_matrix=matrix)
    expected = matrix @ (gains * (sensor - 64) / (1023 - 64))
    assert developed(tmp_path / "a.dng") == pytest.approx(expected, abs=0.005)
    save(tmp_path / "a.dng", frame, black_level=64, white_balance="auto")
    assert developed(tmp_path / "a.dng") == pytest.approx([400 / 959] * 3, abs=0.005)


def test_four_black_levels_agree_with_convert(tmp_path):
    frame = Frame(mosaic("GBRG", (500, 500, 500)), Format("SGBRG10", 64, 48))
    options = {"black_level": (10, 100, 200, 400), "flip": "h"}
    save(tmp_path / "a.dng", frame, **options)
    with rawpy.imread(str(tmp_path / "a.dng")) as raw:
        # LibRaw's order is R, Gr, B, Gb.
        assert raw.black_level_per_channel == [10, 100, 400, 200]
    red, _, blue = frame.to("RGB48", demosaic="fast", **options)[12, 12] / 65535
    assert (red, blue) == pytest.approx((490 / 1013, 100 / 623), abs=0.002)


def test_options_that_would_change_the_samples_are_refused(tmp_path):
    frame = Frame(bytes(64), Format("SRGGB8", 8, 8))
    with pytest.raises(FormatError, match="size cannot apply"):
        save(tmp_path / "a.dng", frame, size=(4, 4))


@pytest.mark.parametrize("name", ["GREY", "Y10P", "Mono12p", "Y16"])
def test_a_monochrome_sensor(tmp_path, name):
    fmt = Format(name, 64, 48)
    frame = Frame(np.random.default_rng(0).bytes(fmt.nbytes), fmt)
    save(tmp_path / "a.dng", frame, black_level=16, flip="v")
    with rawpy.imread(str(tmp_path / "a.dng")) as raw:
        np.testing.assert_array_equal(np.squeeze(raw.raw_image_visible), frame.samples()[::-1])
        assert (raw.num_colors, raw.white_level) == (1, 2**fmt.pixel_format.depth - 1)
        assert raw.black_level_per_channel[0] == 16


def test_automatic_levels_become_tags(tmp_path):
    frame = Frame(mosaic("RGGB", (114, 164, 104)), Format("SRGGB10", 64, 48))
    save(tmp_path / "a.dng", frame, develop=True)
    assert developed(tmp_path / "a.dng") == pytest.approx([100 / 959] * 3, abs=0.005)
    with open(tmp_path / "a.dng", "rb") as file:
        tags = ImageFileDirectory_v2(file.read(8))
        tags.load(file)
    assert 2 ** float(tags[50730]) == pytest.approx(0.9 * 959 / 100, rel=0.01)


@pytest.mark.parametrize("name", ["YUYV", "Y8I", "RAW_CRU20"])
def test_what_is_not_one_sensors_samples_is_refused(tmp_path, name):
    fmt = Format(name, 6, 4)
    with pytest.raises(FormatError, match=f"{name} is none"):
        save(tmp_path / "a.dng", Frame(bytes(fmt.nbytes), fmt))
