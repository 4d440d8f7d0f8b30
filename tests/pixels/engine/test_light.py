"""Transfer functions, primaries and BT.2020's constant luminance."""

import numpy as np
import pytest

from tests.pixels.cases import noise
from tests.pixels.model import space
from v4lkit import Converter, Format, convert


def pq(light):
    power = (light / 100) ** 0.1593017578125
    return ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375


# From light to signal, as V4L2's documentation gives them.
CURVES = {
    "srgb": lambda x: np.where(x <= 0.0031308, 12.92 * x, 1.055 * x ** (1 / 2.4) - 0.055),
    "bt709": lambda x: np.where(x < 0.018, 4.5 * x, 1.099 * x**0.45 - 0.099),
    "smpte240m": lambda x: np.where(x < 0.0228, 4 * x, 1.1115 * x**0.45 - 0.1115),
    "oprgb": lambda x: x ** (1 / 2.19921875),
    "dci_p3": lambda x: x ** (1 / 2.6),
    "smpte2084": pq,
    "linear": lambda x: x,
}
# Linear light to sRGB's primaries, as commonly tabulated; the last two with Bradford's adaptation.
TO_SRGB = {
    "bt2020": [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]],
    "oprgb": [[1.3984, -0.3984, 0], [0, 1, 0], [0, -0.0429, 1.0429]],
    "smpte170m": [[0.9395, 0.0502, 0.0103], [0.0178, 0.9658, 0.0164], [-0.0016, -0.0044, 1.0060]],
    "470_system_bg": [[1.0440, -0.0440, 0], [0, 1, 0], [0, 0.0118, 0.9882]],
    "rec709": np.eye(3),
    "dci_p3": [[1.1575, -0.1550, -0.0026], [-0.0415, 1.0456, -0.0041], [-0.0180, -0.0786, 1.0966]],
    "470_system_m": [
        [1.4862, -0.4036, -0.0826],
        [-0.0251, 0.9540, 0.0711],
        [-0.0272, -0.0441, 1.0713],
    ],
}
LIGHT = np.random.default_rng(1).random((16, 100, 3))


def words(values):
    return np.round(values * 65535).astype(np.uint16)


@pytest.mark.parametrize("transfer", CURVES)
@pytest.mark.parametrize("name", ["RGB48", "Y16"])
def test_transfer_functions(name, transfer):
    light = LIGHT**3 if name == "RGB48" else LIGHT[..., 0] ** 3
    signal, fmt = words(CURVES[transfer](light)), Format(name, 100, 16, transfer=transfer)
    assert abs(convert(signal, fmt, name, light="linear") / 65535 - light).max() < 1e-4
    srgb = convert(signal, fmt, "RGB" if name == "RGB48" else "GRAY", light="srgb")
    assert abs(srgb - 255 * CURVES["srgb"](light)).max() < 0.55


@pytest.mark.parametrize("colorspace", TO_SRGB)
def test_primaries(colorspace):
    fmt = Format("RGB48", 100, 16, colorspace=colorspace)
    signal = words(CURVES[fmt.transfer](LIGHT))
    exact = np.clip(LIGHT @ np.transpose(TO_SRGB[colorspace]), 0, 1)
    assert abs(convert(signal, fmt, "RGB48", light="linear") / 65535 - exact).max() < 3e-4
    assert abs(convert(signal, fmt, light="srgb") - 255 * CURVES["srgb"](exact)).max() < 1


def test_light_beyond_white_is_clipped():
    light = np.array([[[1.5, 0.9, 0.2], [1.1, 2.0, 0.5], [50, 50, 50]]])
    fmt = Format("RGB48", 3, 1, colorspace="bt2020", transfer="smpte2084")
    exact = np.clip(np.minimum(light, 1) @ np.transpose(TO_SRGB["bt2020"]), 0, 1)
    assert abs(convert(words(pq(light)), fmt, "RGB48", light="linear") / 65535 - exact).max() < 1e-3


def test_light_is_left_alone_unless_asked_for():
    fmt = Format("RGB", 50, 4, colorspace="bt2020")
    data = noise(fmt)
    assert np.array_equal(convert(data, fmt, Format("RGB", 50, 4)).ravel(), data)
    assert np.array_equal(convert(data, Format("RGB", 50, 4), light="srgb").ravel(), data)


@pytest.mark.parametrize(
    "name", ["NV12", "YUYV", "P010", "RGB565", "RGBA", "GRAY", "HSV24", "HI240"]
)
@pytest.mark.parametrize("levels", ["limited", "full"])
def test_light_from_any_source_is_converted_before_resizing(name, levels):
    fmt = Format(name, 90, 12, colorspace="bt2020", range=levels)
    data, rgb = noise(fmt), Format("RGB48", 90, 12, colorspace="bt2020")
    linear = convert(convert(data, fmt, rgb), rgb, "RGB48", light="linear")
    exact = space.resized(linear.astype(float), (30, 5))
    assert abs(convert(data, fmt, "RGB48", light="linear", size=(30, 5)) - exact).max() < 8
    small = convert(data, fmt, "RGB", light="linear", size=(30, 5))
    assert abs(small - exact / 257).max() < 0.6
    yuv = convert(data, fmt, "YUV444M", light="linear", size=(30, 5))
    assert abs(convert(yuv, Format("YUV444M", 30, 5)) - exact / 257).max() < 3


def test_the_target_says_what_its_light_is():
    source = Format("NV12", 4, 4, colorspace="bt2020")
    for light in ("srgb", "linear"):
        target = Converter(source, "NV12", light=light).target
        assert (target.colorspace, target.transfer) == ("srgb", light)


def constant_luminance(rgb, light):
    luma = CURVES["bt709"](light @ [0.2627, 0.6780, 0.0593])
    blue, red = rgb[..., 2] - luma, rgb[..., 0] - luma
    u = blue / np.where(blue <= 0, 1.9404, 1.5816)
    return np.stack([luma, u, red / np.where(red <= 0, 1.7184, 0.9936)])


@pytest.mark.parametrize("levels", ["limited", "full"])
def test_constant_luminance(levels):
    light = 0.03 + 0.97 * LIGHT
    rgb = CURVES["bt709"](light)
    spans = [219 * 256, 224 * 256, 224 * 256] if levels == "limited" else [65535] * 3
    zeros = [4096 if levels == "limited" else 0, 32768, 32768]
    exact = (constant_luminance(rgb, light).T * spans + zeros).T
    yuv, plain = (
        Format("YUV444P16", 100, 16, matrix=matrix, range=levels)
        for matrix in ("bt2020c", "bt2020")
    )
    coded = np.round(exact).astype(np.uint16).ravel()
    found = convert(words(rgb), Format("RGB48", 100, 16), yuv).view("<u2")
    assert abs(found - exact.ravel()).max() < 6
    assert abs(convert(coded, yuv, "RGB48") / 65535 - rgb).max() < 3e-4
    assert abs(convert(coded, yuv) - 255 * rgb).max() < 0.6
    ordinary = convert(words(rgb), Format("RGB48", 100, 16), plain).view("<u2")
    assert abs(convert(coded, yuv, plain).view("<u2").astype(int) - ordinary).max() < 20
    assert abs(convert(ordinary, plain, yuv).view("<u2") - exact.ravel()).max() < 20


@pytest.mark.parametrize("name", ["YUYV", "NV12", "YUV410", "P010", "YUV565"])
@pytest.mark.parametrize("chroma", ["nearest", "linear"])
def test_constant_luminance_in_subsampled_formats(name, chroma):
    fmt = Format(name, 37, 9, matrix="bt2020c")
    flat = np.tile(np.array([200, 120, 60], np.uint8), (9, 37, 1))
    data = convert(flat, Format("RGB", 37, 9), fmt)
    found = convert(data, fmt, chroma=chroma, crop=(1, 1, 33, 7), size=(10, 4))
    assert abs(found.astype(int) - flat[0, 0]).max() <= (12 if name == "YUV565" else 2)
