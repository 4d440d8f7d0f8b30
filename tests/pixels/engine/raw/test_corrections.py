"""Dead pixels, lens shading, their calibration, and the profile that keeps them."""

import json
import pickle

import cv2
import numpy as np
import pytest

import v4lkit
from tests.pixels.engine.raw import filters
from tests.pixels.engine.raw.filters import METHODS, ORDERS, mosaic_of, noise
from tests.support import needs
from v4lkit import Format, FormatError, Frame, SensorProfile, calibrate

WIDTH, HEIGHT = 322, 241
DEAD = [(0, 0), (321, 1), (100, 50), (102, 50), (7, 240), (201, 133)]
HOT = [(5, 1), (160, 120), (55, 200)]


def convert(mosaic, name="SRGGB12", to="RGB48", **options):
    return v4lkit.convert(mosaic, Format(name, *mosaic.shape[::-1]), to, **options)


def damaged(mosaic, top, dead=DEAD, hot=HOT):
    mosaic = mosaic.copy()
    for places, value in ((dead, 0), (hot, top)):
        for x, y in places:
            mosaic[y, x] = value
    return mosaic


@pytest.mark.parametrize("name", ["SRGGB8", "SGBRG12", "Y10", "GREY"])
def test_dead_pixels_are_repaired(name):
    top = (1 << Format(name, 1, 1).pixel_format.depth) - 1
    color = (0.3, 0.6, 0.4) if name[0] == "S" else (0.5,) * 3
    wall = (np.ones((HEIGHT, WIDTH, 3)) * color * top).astype(np.min_scalar_type(top))
    wall = mosaic_of(wall, name[1:5] if name[0] == "S" else "RGGB")
    clean = convert(wall, name, dead_pixels=[])
    assert np.array_equal(convert(damaged(wall, top), name, dead_pixels=DEAD + HOT), clean)
    apart = damaged(wall, top, DEAD[1:3])
    assert np.array_equal(convert(apart, name, dead_pixels="auto"), clean)
    assert not np.array_equal(convert(apart, name, dead_pixels=HOT), clean)


def test_the_search_for_dead_pixels_spares_the_detail_of_photographs():
    for number in (1, 13, 19):
        truth = cv2.imread(str(needs.data(f"kodak/kodim{number:02}.png")))
        mosaic = mosaic_of(truth, "RGGB")
        plain, searched = (convert(mosaic, "SRGGB8", "RGB", dead_pixels=x) for x in (None, "auto"))
        assert cv2.PSNR(searched, truth) > cv2.PSNR(plain, truth) - 0.5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("shape", [(13, 139), (2, 2)])
def test_shading_follows_its_formula(method, order, shape):
    mosaic, grid = noise(*shape, 12), np.random.default_rng(1).uniform(1, 2, (3, 5, 4))
    y, x = np.indices(shape)
    site = (y % 2 * 2 + x % 2) ^ order.index("R")
    across, down = (x * 4 / (shape[1] - 1)), (y * 2 / (shape[0] - 1))
    gains = sum(
        np.maximum(1 - abs(down - i), 0) * np.maximum(1 - abs(across - j), 0) * grid[i, j][site]
        for i, j in np.ndindex(3, 5)
    )
    light = np.clip((mosaic - 100.0) / 3995 * gains, 0, 1)
    exact = np.clip(filters.demosaic(light, order, method), 0, 1) * 255
    found = convert(mosaic, f"S{order}12", "RGB", black_level=100, shading=grid, demosaic=method)
    assert abs(found - exact).max() < 0.55


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dead", ["auto", DEAD])
@pytest.mark.parametrize("name", ["SGRBG12", "Y12"])
def test_a_corrected_crop_is_part_of_the_whole(method, dead, name):
    mosaic, grid = noise(HEIGHT, WIDTH, 11), np.random.default_rng(1).uniform(1, 2, (4, 4))
    options = {"dead_pixels": dead, "shading": grid, "develop": True, "demosaic": method}
    whole = convert(mosaic, name, "RGB", **options)
    part = convert(mosaic, name, "RGB", crop=(99, 47, 130, 90), threads=3, **options)
    assert np.array_equal(part, whole[47:137, 99:229])


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (5, 1), (3, 3)])
@pytest.mark.parametrize("name", ["SRGGB12", "Y12"])
def test_corrections_of_tiny_frames(shape, name):
    options = {"dead_pixels": [(0, 0)], "shading": np.full((2, 2), 2)}
    assert (convert(np.full(shape, 1028, np.uint16), name, "RGB", **options) == 128).all()


def photographed(name, light, count=4):
    """By a 12-bit sensor behind a lens that darkens the corners, and red most of all."""
    y, x = np.indices((HEIGHT, WIDTH))
    radius = np.hypot(x - 150, y - 125)[..., None] / 200
    is_bayer = name[0] == "S"
    lens = 1 / (1 + radius**2 * ((0.9, 0.7, 0.6) if is_bayer else (0.7,) * 3)) ** 2
    rgb = 200 + light * lens * ((0.5, 1, 0.7) if is_bayer else 1)
    mosaic, dice = mosaic_of(rgb, name[1:5] if is_bayer else "RGGB"), np.random.default_rng(light)
    for _ in range(count):
        samples = np.round(dice.normal(mosaic, 6)).astype(np.uint16)
        samples = damaged(samples, 4095, dead=[])
        for x, y in DEAD:
            samples[y, x] = 200
        yield Frame(samples, Format(name, WIDTH, HEIGHT))


@pytest.mark.parametrize("name", ["SRGGB12", "SGRBG12", "Y12"])
def test_a_calibrated_sensor_shows_a_wall_as_even(name, tmp_path):
    profile = calibrate(dark=photographed(name, 0), flat=photographed(name, 3000))
    assert np.allclose(profile.black_level, 200, atol=0.2)
    assert set(profile.dead_pixels) == {*DEAD, *HOT}
    profile.save(tmp_path / "sensor.json")
    assert SensorProfile.load(tmp_path / "sensor.json") == profile
    assert pickle.loads(pickle.dumps(profile)) == profile
    (frame,) = photographed(name, 2000, 1)
    assert np.ptp(frame.to(develop=True, size=(32, 24))) > 60
    even = frame.to(develop=True, sensor=tmp_path / "sensor.json")
    assert np.ptp(cv2.blur(even, (9, 9))) <= 4 and np.ptp(even) < 40


def test_calibration_refuses_what_it_cannot_measure():
    def frames(light, name="SRGGB12"):
        return photographed(name, light, 1)

    white = Frame(np.full((32, 32), 255, np.uint8), Format("SRGGB8", 32, 32))
    for arguments, words in [
        ({}, "needs a dark frame"),
        ({"dark": []}, "no dark frames"),
        ({"dark": "dark.raw"}, "must be a Frame"),
        ({"dark": frames(3000)}, "not dark"),
        ({"flat": frames(3000)}, "known black level"),
        ({"flat": frames(0), "black_level": 200}, "too dark"),
        ({"flat": white, "black_level": 0}, "too bright"),
        ({"dark": frames(0), "flat": frames(3000, "Y12")}, "of one mode"),
        ({"dark": Frame(bytes(2048), Format("YUYV", 32, 32))}, "Bayer or grey"),
    ]:
        with pytest.raises(FormatError, match=words):
            calibrate(**arguments)


def test_a_profile_gives_way_to_options_and_fits_other_depths():
    profile = SensorProfile(depth=10, black_level=64, white_balance=(2, 1, 1.5), gamma=2.2)
    mosaic = noise(8, 40, 12)
    same = convert(mosaic, black_level=256, white_balance=(2, 1, 1.5), gamma="srgb")
    assert np.array_equal(convert(mosaic, sensor=profile, gamma="srgb"), same)
    with pytest.raises(FormatError, match="dead_pixels for frames of 64x48, and these are 40x8"):
        convert(mosaic, sensor=profile.replace(size=(64, 48), dead_pixels=[(1, 1)]))
    with pytest.raises(FormatError, match=r"\(x=40, y=0\), which is not in"):
        convert(mosaic, dead_pixels=[(40, 0)])


def test_a_changed_file_is_read_again(tmp_path):
    mosaic, path = np.full((2, 2), 1028, np.uint16), str(tmp_path / "sensor.json")
    for exposure in (1, 2):
        SensorProfile(exposure=exposure).save(path)
        assert convert(mosaic, to="RGB", sensor=path)[0, 0, 0] == 64 * exposure


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_as_an_editor_saves_it(encoding, tmp_path):
    text = '{\r\n "version": 1,\r\n "depth": 10.0, "gamma": "sRGB", "dead_pixels": [[3, 4]]}\r\n'
    (tmp_path / "a").write_bytes(text.encode(encoding))
    expected = SensorProfile(depth=10, gamma="srgb", dead_pixels=[(3, 4)])
    assert SensorProfile.load(tmp_path / "a") == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"black_level": 1}, 'needs "version"'),
        ({"version": 2}, "Upgrade v4lkit"),
        ({"version": 1, "kind": "v4lkit control profile"}, '"kind"'),
        ({"version": 1, "black_levle": 1}, "Did you mean black_level"),
        ({"version": 1, "exposure": float("nan")}, "exposure must be"),
        ([], "JSON object"),
        ('{"version": 1, "gamma": 1, "gamma": 2}', "appears twice"),
        ("[" * 100_000, "not valid JSON"),
        ('{"version": 1, "shading": ' + "[" * 600 + "]" * 600 + "}", "shading must be"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_refused_with_its_name(content, words, tmp_path):
    (tmp_path / "bad.json").write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(FormatError, match=f"bad.json as a sensor profile.*{words}"):
        SensorProfile.load(tmp_path / "bad.json")
