"""The targets and options of a conversion from MJPEG."""

import io

import numpy as np
import pytest
from PIL import Image

from tests.support.jpegs import WEBCAMS, by_pillow, encoded, photo, webcam
from v4lkit import Format, FormatError, convert, to_tensor

FMT, RGB = Format("MJPEG", 320, 240), Format("RGB", 320, 240)


@pytest.fixture(scope="module")
def data():
    return encoded(photo(*FMT.size), restart_marker_rows=1)


def psnr(one, other):
    return 10 * np.log10(255**2 / np.mean((one.astype(float) - other) ** 2))


@pytest.mark.parametrize("to", ["BGR", "RGBA", "BGRA", "ARGB", "RGB48", "NV12", "YUYV", "SRGGB8"])
def test_targets(data, to):
    assert np.array_equal(convert(data, FMT, to), convert(by_pillow(data), RGB, to))


def test_grey_is_the_coded_luma(data):
    with Image.open(io.BytesIO(data)) as image:
        image.draft("L", image.size)
        luma = np.asarray(image)
    assert np.array_equal(convert(data, FMT, "GRAY"), luma)
    assert np.array_equal(convert(data, FMT, "Y16"), luma.astype(int) * 257)


def test_crop_flip_and_rotation(data):
    whole = by_pillow(data)
    assert np.array_equal(convert(data, FMT, crop=(3, 5, 101, 77)), whole[5:82, 3:104])
    assert np.array_equal(convert(data, FMT, flip="h"), whole[:, ::-1])
    assert np.array_equal(convert(data, FMT, rotate=90), np.rot90(whole, -1))
    assert np.array_equal(convert(data, FMT, rotate=180), np.rot90(whole, 2))


@pytest.mark.parametrize(
    "options",
    [
        {"size": (200, 150)},
        {"size": (640, 480)},
        {"size": (80, 60), "resample": "nearest"},
        {"size": (40, 30), "crop": (1, 1, 160, 120)},
        {"size": (80, 60), "light": "linear"},
    ],
    ids=str,
)
def test_what_needs_every_sample_is_decoded_whole(data, options):
    assert np.array_equal(convert(data, FMT, **options), convert(by_pillow(data), RGB, **options))


@pytest.mark.parametrize("shrink", [2, 4, 8])
def test_small_targets_are_decoded_small(data, shrink):
    small = by_pillow(data, shrink)
    assert np.array_equal(convert(data, FMT, size=(320 // shrink, 240 // shrink)), small)
    side = 96 // shrink
    part = convert(data, FMT, crop=(16, 8, 96, 96), size=(side, side), rotate=270)
    assert np.array_equal(part, np.rot90(small[8 // shrink :, 16 // shrink :][:side, :side]))


@pytest.mark.parametrize("name", WEBCAMS)
@pytest.mark.parametrize("size", [(480, 360), (224, 224), (160, 90), (64, 48)])
def test_reduced_decoding_stays_close_to_an_area_filter(name, size):
    data, fmt = webcam(name)
    exact = convert(by_pillow(data), Format("RGB", *fmt.size), size=size, resample="area")
    assert psnr(convert(data, fmt, size=size), exact) > 35


@pytest.mark.parametrize("fit", ["stretch", "letterbox", "crop"])
def test_tensors(data, fit):
    options = {"fit": fit, "mean": (0.4, 0.5, 0.6), "std": 0.25}
    batch = np.zeros((2, 3, 224, 224), np.float32)
    to_tensor(data, FMT, (224, 224), out=batch[1], **options)
    assert np.array_equal(batch[1], to_tensor(by_pillow(data), RGB, (224, 224), **options))
    assert not batch[0].any()
    small = to_tensor(data, FMT, (60, 60), fit=fit)
    exact = to_tensor(by_pillow(data), RGB, (60, 60), fit=fit, resample="area")
    assert psnr(small * 255, exact * 255) > 32


@pytest.mark.parametrize(
    ("stated", "coded", "rgb"),
    [
        ({}, (76, 85, 255), (255, 0, 0)),
        ({"colorspace": "rec709"}, (76, 85, 255), (255, 0, 0)),
        ({"range": "limited"}, (16, 128, 128), (0, 0, 0)),
        ({"range": "limited"}, (235, 128, 128), (255, 255, 255)),
        ({"range": "limited"}, (81, 90, 240), (255, 0, 0)),
        ({"range": "limited", "matrix": "bt709"}, (133, 63, 52), (0, 191, 0)),
        ({"range": "limited", "matrix": "bt709"}, (51, 109, 212), (191, 0, 0)),
    ],
)
def test_colours_are_jfifs_unless_the_range_is_limited(stated, coded, rgb):
    data = encoded(Image.new("YCbCr", (16, 16), coded), quality=100)
    found = convert(data, Format("MJPEG", 16, 16, **stated))
    assert np.abs(found.astype(int) - rgb).max() <= 3


def test_raw_development_is_refused(data):
    with pytest.raises(FormatError, match="gamma can develop only Bayer"):
        convert(data, FMT, gamma=2.2)
