"""Crop, resize, flip and rotate, against OpenCV and Pillow."""

import cv2
import numpy as np
import pytest
from PIL import Image

from tests.pixels.cases import READABLE, Dice, noise
from tests.pixels.in_gamut import noise_in_gamut
from tests.pixels.model import space
from tests.support.guard import guarded
from v4lkit import Converter, Format, FormatError, PixelFormat, convert

SOURCES = ["RGB", "BGRA", "YUYV", "NV12", "YUV420", "GRAY", "SRGGB8"]
OLD = 384, 72
SMALLER = [(192, 36), (128, 24), (96, 18), (64, 12), (256, 48), (301, 50), (77, 13), (383, 71)]
LARGER = [(768, 144), (576, 108), (401, 91)]


def picture(name, size=OLD):
    fmt = Format(name, *size)
    data = noise_in_gamut(fmt)
    return data, fmt, convert(data, fmt)


def distance(ours, theirs):
    assert ours.shape == np.shape(theirs)
    return abs(ours.astype(float) - theirs).max()


@pytest.mark.parametrize("name", SOURCES)
def test_area_is_opencvs_and_at_whole_ratios_pillows_box(name):
    data, fmt, rgb = picture(name)
    for size in SMALLER:
        ours = convert(data, fmt, size=size, resample="area")
        assert distance(ours, cv2.resize(rgb, size, interpolation=cv2.INTER_AREA)) <= 1, size
        if OLD[0] % size[0] == 0:
            assert distance(ours, Image.fromarray(rgb).resize(size, Image.BOX)) <= 1, size


@pytest.mark.parametrize("name", SOURCES)
def test_linear_is_opencvs_and_when_enlarging_pillows(name):
    data, fmt, rgb = picture(name)
    for size in [*SMALLER, *LARGER, (100, 100), (500, 20)]:
        ours = convert(data, fmt, size=size, resample="linear")
        assert distance(ours, cv2.resize(rgb, size, interpolation=cv2.INTER_LINEAR)) <= 1, size
        if size in LARGER:
            assert distance(ours, Image.fromarray(rgb).resize(size, Image.BILINEAR)) <= 1, size


@pytest.mark.parametrize("name", SOURCES)
def test_nearest_is_pillows(name):
    data, fmt, rgb = picture(name)
    # At other sizes some centres fall on an edge, where Pillow's floating point goes either way.
    for size in [(192, 36), (128, 24), (96, 18), (256, 48), (768, 144)]:
        ours = convert(data, fmt, size=size, resample="nearest")
        assert distance(ours, Image.fromarray(rgb).resize(size, Image.NEAREST)) == 0, size


@pytest.mark.parametrize("name", ["NV12", "P010"])
def test_luma_beyond_white_is_clipped_before_it_is_resized(name):
    fmt = Format(name, *OLD)
    data = noise(fmt)
    theirs = cv2.resize(convert(data, fmt, "GRAY"), (77, 13), interpolation=cv2.INTER_AREA)
    assert distance(convert(data, fmt, "GRAY", size=(77, 13)), theirs) <= 1


def test_the_default_is_area_to_shrink_and_linear_to_enlarge():
    data, fmt, _ = picture("NV12")
    for size, method in {(77, 13): "area", (401, 91): "linear"}.items():
        assert (
            distance(convert(data, fmt, size=size), convert(data, fmt, size=size, resample=method))
            == 0
        )


@pytest.mark.parametrize("method", ["area", "linear"])
def test_sixteen_bits_stay_exact(method):
    fmt = Format("RGB48", *OLD)
    rgb = noise(fmt).view(np.uint16).reshape(72, 384, 3)
    for size in [(128, 24), (301, 50), (5, 2), (401, 91)]:
        exact = space.resized(rgb.astype(float), size, method)
        assert distance(convert(rgb, fmt, "RGB48", size=size, resample=method), exact) <= 0.55


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ((32768, 2), (1, 1)),
        ((2, 32768), (1, 1)),
        ((1, 1), (32768, 2)),
        ((1, 2), (3, 2000)),
        ((1000, 600), (3, 7)),
        ((1280, 120), (20, 10)),
        ((4000, 3), (63, 5)),
    ],
)
def test_extreme_ratios(old, new):
    data, fmt, rgb = picture("YUYV", old)
    assert distance(convert(data, fmt, size=new), space.resized(rgb.astype(float), new)) <= 0.6


@pytest.mark.parametrize("value", [0, 1, 127, 254, 255])
def test_a_flat_picture_stays_flat(value):
    flat, fmt = np.full(OLD[::-1], value, np.uint8), Format("GRAY", *OLD)
    for size in [*SMALLER, *LARGER, (7, 6)]:
        assert (convert(flat, fmt, "GRAY", size=size) == value).all(), size


@pytest.mark.parametrize("to", ["RGB", "BGRA", "GRAY", "RGB48"])
@pytest.mark.parametrize("name", ["YUYV", "NV12", "RGB", "SGRBG10P"])
def test_flips_come_before_the_clockwise_turn(name, to):
    data, fmt, _ = picture(name, (131, 75))
    whole = convert(data, fmt, to)
    flips = {None: whole, "h": whole[:, ::-1], "v": whole[::-1], "hv": whole[::-1, ::-1]}
    turns = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}
    for flip, flipped in flips.items():
        assert distance(convert(data, fmt, to, flip=flip), flipped) == 0
        for rotate, code in turns.items():
            theirs = cv2.rotate(np.ascontiguousarray(flipped), code)
            assert distance(convert(data, fmt, to, flip=flip, rotate=rotate), theirs) == 0


@pytest.mark.exhaustive
def test_an_odd_crop_of_any_format_is_that_part_of_the_picture():
    for pixel in READABLE:
        fmt = Format(pixel, 112, 16)
        data, options = noise(fmt), {"chroma": "linear" if pixel.code % 2 else "nearest"}
        if pixel.name == "PAL8":
            options["palette"] = noise(Format("RGB", 256, 1)).reshape(256, 3)
        part = convert(data, fmt, crop=(53, 3, 37, 9), **options)
        assert distance(part, convert(data, fmt, **options)[3:12, 53:90]) == 0, pixel


def test_size_is_that_of_the_result():
    data, fmt, rgb = picture("NV12")
    turned = convert(data, fmt, crop=(1, 1, 300, 60), size=(20, 100), rotate=90)
    theirs = cv2.resize(rgb[1:61, 1:301], (100, 20), interpolation=cv2.INTER_AREA)
    assert distance(turned, np.rot90(theirs, -1)) <= 1
    small = convert(data, fmt, Format("RGB", 96, 18))
    assert distance(small, convert(data, fmt, size=(96, 18))) == 0
    with pytest.raises(FormatError, match="contradicts the target"):
        Converter(fmt, Format("RGB", 96, 18), size=(10, 10))


@pytest.mark.parametrize("name", ["YUYV", "NV12", "P010", "RGB", "SRGGB10P"])
@pytest.mark.parametrize(
    "options", [{}, {"size": (2560, 1440)}, {"size": (1000, 500)}, {"rotate": 90, "flip": "h"}]
)
def test_there_is_no_intermediate_picture(name, options):
    converter = Converter(Format(name, 7680, 4320), "RGB", **options)
    assert converter._conversion.plan.scratch_bytes < 1_000_000


@pytest.mark.parametrize("name", ["YUYV", "VYUY", "NV12", "NV21", "YUV420", "YUV422P", "NV24"])
@pytest.mark.parametrize("ratio", [(2, 2), (3, 3), (4, 4), (2, 1), (3, 2), (2, 5), (4, 3)])
def test_whole_ratios_with_crops_and_flips(name, ratio):
    dice = Dice(f"{name} {ratio}")
    for method, code in {"area": cv2.INTER_AREA, "linear": cv2.INTER_LINEAR}.items():
        for left, top in [(0, 0), (2, 1), (7, 4)]:
            size = dice.randrange(200, 270, 2 if left == 0 else 1), dice.randint(1, 5)
            width, height = size[0] * ratio[0], size[1] * ratio[1]
            fmt = dice.format(PixelFormat.find(name), (left + width + top, top + height + left))
            data, to = guarded(noise_in_gamut(fmt)), dice.choice(["RGB", "BGR", "BGRA"])
            part = convert(data, fmt, to)[top : top + height, left : left + width]
            flip = dice.choice(["", "h", "v"])
            theirs = space.turned(cv2.resize(part, size, interpolation=code), flip)
            crop = left, top, width, height
            ours = convert(data, fmt, to, crop=crop, size=size, resample=method, flip=flip)
            assert distance(ours, theirs) <= 1, (repr(fmt), crop, method)
