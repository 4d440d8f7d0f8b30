"""Black level, white balance, colour matrix and gamma."""

import shlex
import subprocess
import sys

import cv2
import numpy as np
import pytest

import v4lkit
from tests.pixels.engine.raw import filters
from tests.pixels.engine.raw.filters import METHODS, ORDERS, mosaic_of, noise
from tests.support import manual, needs
from v4lkit import Format, FormatError
from v4lkit.pixels._engine.planner.gamma import parabolas

MATRIX = [[1.6, -0.4, -0.1], [-0.3, 1.5, -0.2], [0.1, -0.6, 1.4]]
STEPS = {
    "black": {"black_level": 15.5},
    "blacks": {"black_level": (10, 20, 30, 40)},
    "gains": {"white_balance": (2, 0.75, 1.5)},
    "exposure": {"exposure": 1.7, "black_level": 3},
    "matrix": {"color_matrix": MATRIX},
    "power": {"gamma": 2.2},
    "all": {"black_level": 9, "white_balance": (2, 1, 3), "color_matrix": MATRIX, "gamma": "srgb"},
}
# X-Rite's sRGB values for the ColorChecker Classic.
CHART = bytes.fromhex(
    "735244 c29682 627a9d 576c43 8580b1 67bdaa d67e2c 505ba6 c15a63 5e3c6c 9dbc40 e0a32e"
    "383d96 469449 af363c e7c71f bb5695 0885a1 f3f3f2 c8c8c8 a0a0a0 7a7a79 555555 343434"
)


def convert(mosaic, order="RGGB", bits=12, to="RGB", **options):
    return v4lkit.convert(mosaic, Format(f"S{order}{bits}", *mosaic.shape[::-1]), to, **options)


def light_of(mosaic, order, bits, method, options):
    """The developed picture before gamma, with white at 1."""
    colors = filters.sites(order, *mosaic.shape)
    red, green_by_red, green_by_blue, blue = np.broadcast_to(options.get("black_level", 0), 4)
    is_red_row = (colors == 0).any(axis=1, keepdims=True)
    black = np.choose(colors, [red, np.where(is_red_row, green_by_red, green_by_blue), blue])
    gains = np.array(options.get("white_balance", (1, 1, 1)))[colors] * options.get("exposure", 1)
    balanced = np.clip((mosaic - black) / ((1 << bits) - 1 - black) * gains, 0, 1)
    matrix = np.array(options.get("color_matrix", np.eye(3)))
    return filters.demosaic(balanced, order, method) @ matrix.T


def encoded(light, gamma):
    light = np.clip(light, 0, 1)
    if gamma == "srgb":
        return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return light ** (1 / gamma)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("steps", STEPS)
@pytest.mark.parametrize(
    ("order", "bits", "to"),
    [("RGGB", 8, "RGB"), ("GRBG", 10, "BGR"), ("GBRG", 12, "RGB48"), ("BGGR", 16, "BGRA")],
)
def test_each_step_follows_its_formula(method, steps, order, bits, to):
    mosaic, options = noise(13, 139, bits), STEPS[steps]
    actual = convert(mosaic, order, bits, to, demosaic=method, **options)
    actual = actual[..., 2::-1] if to.startswith("BGR") else actual
    light, top = light_of(mosaic, order, bits, method, options), np.iinfo(actual.dtype).max
    # Light is rounded to 16 bits before gamma, which is steep near black.
    low, high = (top * encoded(light + x / 65535, options.get("gamma", 1)) for x in (-1, 1))
    allowed = 0.85 if "gamma" in options and top == 255 else 0.52
    assert (actual >= low - allowed).all() and (actual <= high + allowed).all()


@pytest.mark.parametrize("gamma", ["srgb", 0.1, 0.8, 1.2, 1.8, 2.2, 2.4, 3, 10])
def test_gamma_rises_steadily_from_black_to_white_within_a_level(gamma):
    light = np.arange(65536, dtype=np.uint16).reshape(256, 256)
    blocks = light.repeat(3, axis=0).repeat(3, axis=1)
    found = convert(blocks, bits=16, gamma=gamma, demosaic="fast")[1::3, 1::3].reshape(-1, 3)
    exact = 255 * encoded(light.reshape(-1, 1) / 65535, gamma)
    assert abs(found - exact)[2:].max() < 0.9
    # The usual curves must not fall back on the slow table.
    assert gamma not in ("srgb", 1.8, 2.2, 2.4) or parabolas(gamma) is not None
    assert np.diff(found.astype(int), axis=0).min() == 0
    assert (found[0] == 0).all() and (found[-1] == 255).all()


def test_steps_that_change_nothing_give_the_plain_picture():
    mosaic = noise(9, 70, 8)
    idle = {"black_level": 0, "white_balance": (1, 1, 1), "color_matrix": np.eye(3), "gamma": 1}
    assert np.array_equal(convert(mosaic, bits=8, **idle), convert(mosaic, bits=8))


def test_the_largest_gains_and_weights_saturate():
    mosaic = np.full((4, 80), 100, np.uint16)
    matrix = np.array([[1024] * 3, [-1024] * 3, [1024, 0, 0]])
    for to, top in (("RGB", 255), ("RGB48", 65535)):
        rgb = convert(mosaic, to=to, white_balance=(1024, 1024, 1024), color_matrix=matrix)
        assert (rgb == (top, 0, top)).all()


def tinted(order, tint, shape=(40, 90), black=0):
    """A grey ramp as a sensor with those sensitivities sees it."""
    ramp = np.linspace(1500, 3000, shape[0])[:, None, None] * np.ones((*shape, 3))
    return mosaic_of(np.round(black + ramp * tint).astype(np.uint16), order)


@pytest.mark.parametrize("order", ORDERS)
def test_auto_balance_makes_a_grey_scene_grey(order):
    mosaic = tinted(order, (0.4, 1, 0.7), (400, 300), black=256)
    rgb = convert(mosaic, order, black_level=256, white_balance="auto").astype(int)
    assert np.ptp(rgb, axis=2).max() <= 1
    assert rgb[-1, 0, 1] == round(255 * 3000 / (4095 - 256))


def test_auto_balance_ignores_clipped_highlights_and_leaves_them_white():
    mosaic = tinted("RGGB", (0.5, 1, 0.8), (400, 90))
    mosaic[:, 40:] = 4095
    rgb = convert(mosaic, white_balance="auto").astype(int)
    assert np.ptp(rgb[:, :36], axis=2).max() <= 1 and (rgb[:, 44:] == 255).all()


def test_auto_balance_measures_each_frame_whole():
    fmt = Format("SRGGB12", 90, 400)
    converter = v4lkit.Converter(fmt, white_balance="auto", crop=(1, 1, 9, 9))
    for tint in [(0.5, 1, 0.8), (1, 0.6, 0.3)]:
        assert np.ptp(converter(tinted("RGGB", tint, (400, 90))), axis=2).max() <= 1
    mosaic = noise(400, 90, 12)
    assert np.array_equal(converter(mosaic), convert(mosaic, white_balance="auto")[1:10, 1:10])


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (3, 1), (6, 7)])
@pytest.mark.parametrize(("sample", "expected"), [(0, 0), (2056, 128), (4095, 255)])
def test_auto_balance_leaves_a_flat_grey_alone(shape, sample, expected):
    assert (convert(np.full(shape, sample, np.uint16), white_balance="auto") == expected).all()


def test_auto_balance_limits_the_gain_of_a_missing_colour():
    mosaic = mosaic_of(np.full((8, 8, 3), (2056, 16, 0), np.uint16), "RGGB")
    assert (convert(mosaic, white_balance="auto") == (128, 8, 0)).all()


def test_a_packed_frame_develops_like_its_samples():
    fmt = Format("SGRBG10P", 136, 30)
    frame = v4lkit.Frame(np.random.default_rng(1).bytes(fmt.nbytes), fmt)
    options = STEPS["all"] | {"white_balance": "auto", "crop": (33, 3, 90, 21)}
    expected = convert(frame.samples(), "GRBG", 10, **options)
    assert np.array_equal(v4lkit.convert(frame.data, fmt, **options), expected)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("black_level", [-1, 4095, (1, 2, 3), "64", float("nan"), True, 10**400]),
        ("white_balance", ["daylight", 2, (1, 2), (1, -1, 1), (1, 1, 1e9), (1, 1, None)]),
        ("color_matrix", [np.eye(4), [1, 2, 3], [[1, 0, 0], [1]], np.full((3, 3), np.inf)]),
        ("exposure", [0, 1e9, (1, 2), "bright", "50%", "-1%"]),
        ("dead_pixels", [True, (1, 2), [(1, 2, 3)], [(0.5, 1)], [(-1, 0)], "all"]),
        ("shading", [2, [[1, 1]], np.ones((3, 3, 3)), np.zeros((3, 3)), np.ones((200, 2))]),
        ("develop", ["auto", 2]),
        ("sensor", [1.5, {"black_level": 1}]),
        ("gamma", [0, -2.2, 11, "rec709", (2, 2), 1j]),
    ],
)
def test_a_bad_value_is_refused_by_name(name, values):
    for value in values:
        with pytest.raises(FormatError, match=f"^{name} must be"):
            convert(noise(4, 4, 12), **{name: value})


@pytest.mark.exhaustive
def test_the_manuals_command_gives_the_colorcheckers_colours(tmp_path):
    raw = needs.data("sensor/ColorCheckerRAW_1920x1080_12bit_BGGR.raw")
    (tmp_path / raw.name).symlink_to(raw)
    (block,) = (x for x in manual.blocks(needs.ROOT / "docs/raw.md") if raw.name in x.code)
    words = shlex.split(block.code.replace("\\\n", ""))
    subprocess.run([sys.executable, "-m", *words], cwd=tmp_path, check=True, timeout=120)
    picture = cv2.imread(str(tmp_path / words[-1]))[..., ::-1]
    corners = [(416 + 143 * row, 548 + 144 * column) for row in range(4) for column in range(6)]
    patches = np.array([picture[y : y + 40, x : x + 40].mean((0, 1)) for y, x in corners])
    chart = np.frombuffer(CHART, np.uint8).reshape(24, 3)
    ours, theirs = (
        cv2.cvtColor(x[None].astype(np.float32) / 255, cv2.COLOR_RGB2Lab)[0]
        for x in (patches, chart)
    )
    # The lens darkens the corners, so lightness is held less tightly than colour.
    assert np.linalg.norm((ours - theirs)[:, 1:], axis=1).mean() < 6
    assert abs(ours - theirs)[:, 0].mean() < 9
    assert np.linalg.norm(ours[19:, 1:], axis=1).max() < 4
