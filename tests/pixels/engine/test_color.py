"""Colorspaces, ranges, chroma siting and HSV."""

import cv2
import numpy as np
import pytest

from tests.pixels.cases import noise
from v4lkit import Converter, Format, Frame, PixelFormat, convert
from v4lkit.pixels._formats.v4l2_fields import format_from_driver, format_to_driver

# The 100% bars, as the standards tabulate them in limited range.
BARS = [[255, 255, 255], [255, 255, 0], [0, 255, 255], [0, 255, 0], [255, 0, 0], [0, 0, 255]]
BARS_601 = [[235, 128, 128], [210, 16, 146], [170, 166, 16], [145, 54, 34], [81, 90, 240]]
BARS_709 = [[235, 128, 128], [219, 16, 138], [188, 154, 16], [173, 42, 26], [63, 102, 240]]
BARS_601.append([41, 240, 110])
BARS_709.append([32, 240, 118])


def row(pixels):
    return np.array([pixels], np.uint8)


def reported(name, **integers):
    return format_from_driver(PixelFormat.find(name).code, 6, 1, **integers)


@pytest.mark.parametrize(("matrix", "table"), [("bt601", BARS_601), ("bt709", BARS_709)])
def test_bars_have_their_published_values(matrix, table):
    yuv = Format("YUV24", 6, 1, matrix=matrix)
    assert convert(row(BARS), Format("RGB", 6, 1), yuv).reshape(6, 3).tolist() == table
    assert abs(convert(row(table), yuv).astype(int) - BARS).max() <= 1


def test_yuv_changes_matrix_and_range_without_clipping_to_rgb():
    source = Format("YUV24", 6, 1)
    found = convert(row(BARS_601), source, source.replace(matrix="bt709")).reshape(6, 3)
    assert abs(found.astype(int) - BARS_709).max() <= 1
    full = convert(
        row([[16, 16, 240]] * 3 + [[235, 128, 128]] * 3), source, source.replace(range="full")
    )
    assert abs(full.reshape(6, 3)[2:4] - np.array([[0, 0.5, 255], [255, 128, 128]])).max() <= 0.5
    # Dark, with strong chroma: no RGB colour, yet it survives.
    outside, other = row([[60, 40, 40]] * 6), source.replace(matrix="bt709")
    back = convert(convert(outside, source, other), other, source)
    assert abs(back.astype(int) - outside.ravel()).max() <= 1


def test_a_named_yuv_target_keeps_the_colour_and_so_the_samples():
    source = Format("NV12", 66, 4, matrix="bt709", range="full", siting="left")
    data = noise(source)
    for chroma in ("nearest", "linear"):
        to_planar = Converter(source, "YUV420", chroma=chroma)
        assert to_planar.target == source.replace(pixel_format="YUV420")
        found = Frame(to_planar(data), to_planar.target).samples()
        assert all(map(np.array_equal, found, Frame(data, source).samples()))


def test_a_named_target_of_another_family_has_the_defaults():
    assert Converter(Format("RGB", 4, 4, range="limited"), "NV12").target == Format("NV12", 4, 4)
    assert Converter(Format("RGB", 4, 4, range="limited"), "RGB").target.range == "full"
    assert Converter(Format("NV12", 4, 4, matrix="bt709"), "GRAY").target == Format("GRAY", 4, 4)


# V4L2's numbers, and what its documentation gives as each colorspace's defaults.
@pytest.mark.parametrize(
    ("number", "name", "matrix", "levels", "transfer"),
    [
        (0, "srgb", "bt601", "limited", "srgb"),
        (1, "smpte170m", "bt601", "limited", "bt709"),
        (2, "smpte240m", "smpte240m", "limited", "smpte240m"),
        (3, "rec709", "bt709", "limited", "bt709"),
        (4, "bt878", "bt601", "bt878", "bt709"),
        (5, "470_system_m", "bt601", "limited", "bt709"),
        (6, "470_system_bg", "bt601", "limited", "bt709"),
        (7, "jpeg", "bt601", "full", "srgb"),
        (8, "srgb", "bt601", "limited", "srgb"),
        (9, "oprgb", "bt601", "limited", "oprgb"),
        (10, "bt2020", "bt2020", "limited", "bt709"),
        (11, "raw", "bt601", "limited", "linear"),
        (12, "dci_p3", "bt709", "limited", "dci_p3"),
        (99, "srgb", "bt601", "limited", "srgb"),
    ],
)
def test_each_colorspace_resolves(number, name, matrix, levels, transfer):
    for fmt in (reported("YUYV", colorspace=number), Format("YUYV", 6, 1, colorspace=name)):
        assert (fmt.matrix, fmt.range, fmt.transfer) == (matrix, levels, transfer)
        assert format_from_driver(**format_to_driver(fmt)) == fmt
    assert reported("RGB24", colorspace=number).range == "full"


def test_a_drivers_own_encoding_and_range_win():
    fmt = reported("YUYV", colorspace=8, ycbcr_enc=2, quantization=1, xfer_func=7)
    assert (fmt.matrix, fmt.range, fmt.transfer) == ("bt709", "full", "smpte2084")
    assert reported("YUYV", colorspace=7, quantization=2).range == "limited"
    assert reported("RGB24", quantization=2).range == "limited"
    assert reported("YUYV", ycbcr_enc=4, quantization=1).range == "limited"  # xvYCC always is
    assert reported("YUYV", ycbcr_enc=7).matrix == "bt2020c"
    assert reported("HSV24", ycbcr_enc=129).hsv_encoding == 256


def test_bt878_luma_reaches_253():
    data = row([[luma, 128, 128] for luma in (0, 16, 95, 235, 253, 255)])
    rgb = convert(data, reported("YUV24", colorspace=4))
    assert rgb[0, :, 1].tolist() == [0, 0, 85, 236, 255, 255]


def test_limited_range_rgb():
    limited, full = Format("RGB", 2, 1, range="limited"), Format("RGB", 2, 1)
    found = convert(row([[0, 16, 89], [235, 255, 162]]), limited, "BGR")
    assert found.tolist() == [[[85, 0, 0], [170, 255, 255]]]
    assert convert(found, full, limited).tolist() == [[[89, 16, 16], [162, 235, 235]]]


def test_gray_is_luma_at_full_range():
    assert convert(row(BARS), Format("RGB", 6, 1), "GRAY").tolist() == [
        [255, 226, 179, 150, 76, 29]
    ]
    gray = convert(bytes([16, 0, 235, 255, 89, 9, 255, 9]), Format("YUYV", 4, 1), "GRAY")
    assert gray.tolist() == [[0, 255, 85, 255]]


@pytest.mark.parametrize(
    ("chroma", "siting", "across", "down"),
    [
        ("nearest", "center", [0, 0, 80, 80, 160, 160], [0, 0, 40, 40]),
        ("linear", "center", [0, 20, 60, 100, 140, 160], [0, 10, 30, 40]),
        ("linear", "left", [0, 40, 80, 120, 160, 160], [0, 10, 30, 40]),
        ("linear", "topleft", [0, 40, 80, 120, 160, 160], [0, 20, 40, 40]),
    ],
)
def test_linear_chroma_honours_siting(chroma, siting, across, down):
    u = np.add.outer([0, 40], [0, 80, 160]).astype(np.uint8)
    planes = np.full((4, 6), 128, np.uint8), u, u
    full = convert(planes, Format("YUV420", 6, 4, siting=siting), "YUV444M", chroma=chroma)
    assert np.array_equal(full.reshape(3, 4, 6)[1], np.add.outer(down, across))
    rgb = convert(planes, Format("YUV420", 6, 4, siting=siting), chroma=chroma)
    assert abs(rgb.astype(int) - convert(full, Format("YUV444M", 6, 4))).max() <= 1


def test_siting_is_that_of_the_source_before_it_is_cropped_and_flipped():
    fmt = Format("YUV420", 40, 8, siting="topleft")
    data = noise(fmt)
    whole = convert(data, fmt, "YUV444M", chroma="linear").reshape(3, 8, 40)
    part = convert(data, fmt, "YUV444M", chroma="linear", crop=(4, 2, 20, 4), flip="hv")
    assert np.array_equal(part.reshape(3, 4, 20), whole[:, 5:1:-1, 23:3:-1])


@pytest.mark.parametrize("name", ["YUYV", "UYVY", "NV12", "NV21", "YUV420", "YVU420"])
def test_default_colour_agrees_with_opencv(name):
    fmt = Format(name, 132, 16)
    data = np.clip(noise(fmt), 16, 235)
    code = {"YUV420": "I420", "YVU420": "YV12"}.get(name, name)
    shaped = data.reshape(16, 132, 2) if len(fmt.strides) == 1 else data.reshape(24, 132)
    theirs = cv2.cvtColor(shaped, getattr(cv2, f"COLOR_YUV2BGR_{code}"))
    assert abs(convert(data, fmt, "BGR").astype(int) - theirs).max() <= 1


@pytest.mark.parametrize("hues", [180, 256])
def test_hsv_agrees_with_opencv(hues):
    rgb_format, hsv_format = Format("RGB", 200, 50), Format("HSV24", 200, 50, hsv_encoding=hues)
    rgb = noise(rgb_format).reshape(50, 200, 3)
    scales = np.array([hues / 360, 255, 255], np.float32)
    exact = cv2.cvtColor(rgb / np.float32(255), cv2.COLOR_RGB2HSV) * scales
    hsv = convert(rgb, rgb_format, hsv_format).reshape(rgb.shape)
    error = abs(hsv - exact)
    error[..., 0] = np.minimum(error[..., 0], hues - error[..., 0])
    assert error.max() <= 0.51 and hsv[..., 0].max() < hues
    back = 255 * cv2.cvtColor(hsv / scales, cv2.COLOR_HSV2RGB)
    assert abs(convert(hsv, hsv_format) - back).max() <= 0.6
