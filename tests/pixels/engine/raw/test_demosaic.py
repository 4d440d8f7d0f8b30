"""The three methods, against their definitions, OpenCV and photographs."""

import itertools

import cv2
import numpy as np
import pytest

import v4lkit
from tests.pixels.engine.raw import filters
from tests.pixels.engine.raw.filters import METHODS, ORDERS, mosaic_of, noise
from tests.support import needs
from tests.support.guard import guarded
from v4lkit import Format

TOPS = {"RGB": 255, "RGB48": 65535}
# OpenCV names a mosaic by the middle of its second row.
OPENCV = {"RGGB": "BG", "GRBG": "GB", "GBRG": "GR", "BGGR": "RG"}

each_method = pytest.mark.parametrize("method", METHODS)
each_order = pytest.mark.parametrize("order", ORDERS)


def convert(mosaic, order="RGGB", bits=8, to="RGB", **options):
    return v4lkit.convert(mosaic, Format(f"S{order}{bits}", *mosaic.shape[::-1]), to, **options)


def error(actual, mosaic, order, bits, method):
    top = np.iinfo(actual.dtype).max
    exact = filters.demosaic(mosaic / ((1 << bits) - 1), order, method) * top
    return actual - np.clip(exact, 0, top)


@each_method
@each_order
@pytest.mark.parametrize("bits", [8, 10, 12, 14, 16])
@pytest.mark.parametrize("to", TOPS)
def test_every_sample_is_within_a_level_of_the_definition(method, order, bits, to):
    mosaic = noise(23, 151, bits)
    errors = error(convert(mosaic, order, bits, to, demosaic=method), mosaic, order, bits, method)
    assert abs(errors).max() <= (0.501 if (bits, to) == (8, "RGB") else 1)
    assert abs(errors.mean()) < 0.15


@each_method
@pytest.mark.parametrize(("bits", "to"), [(8, "RGB"), (10, "RGB"), (12, "RGB48")])
def test_small_and_odd_sizes_between_guard_pages(method, bits, to):
    widths = (2, 3, 4, 5, 7, 15, 16, 17, 31, 32, 33, 63, 64, 65, 66, 129, 259)
    for index, width in enumerate(widths):
        order, height, at_end = ORDERS[index % 4], 2 + index % 7, index % 3 > 0
        mosaic = guarded(noise(height, width, bits), at_end)
        out = guarded(np.zeros((height, width, 3), np.min_scalar_type(TOPS[to])), at_end)
        convert(mosaic, order, bits, to, demosaic=method, out=out)
        # Mirroring makes tiny frames periodic, where the weights of "best" feel floats' rounding.
        limit = 8 if (method, to) == ("best", "RGB48") and width < 4 else 1
        assert abs(error(out, mosaic, order, bits, method)).max() <= limit, (width, height)


@each_method
@each_order
@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1), (1, 70), (9, 1)])
def test_a_single_row_or_column_stands_in_for_the_missing_one(method, order, shape):
    mosaic = guarded(noise(*shape, 8))
    doubled = np.tile(mosaic, [2 if side == 1 else 1 for side in shape])
    exact = (
        255 * np.clip(filters.demosaic(doubled / 255, order, method), 0, 1)[: shape[0], : shape[1]]
    )
    assert abs(convert(mosaic, order, demosaic=method) - exact).max() <= 0.501


@each_order
@pytest.mark.parametrize(("bits", "to"), [(8, "RGB"), (16, "RGB48")])
def test_fast_is_opencvs_bilinear_inside_the_border(order, bits, to):
    mosaic = noise(40, 202, bits)
    theirs = cv2.cvtColor(mosaic, getattr(cv2, f"COLOR_Bayer{OPENCV[order]}2RGB"))
    ours = convert(mosaic, order, bits, to, demosaic="fast")
    assert np.array_equal(ours[1:-1, 1:-1], theirs[1:-1, 1:-1])


@each_method
@each_order
def test_a_flat_colour_stays_itself_up_to_the_borders(method, order):
    for color in [(255, 0, 0), (0, 255, 0), (0, 0, 255), (200, 117, 33)]:
        flat = np.full((9, 71, 3), color, np.uint8)
        assert np.array_equal(convert(mosaic_of(flat, order), order, demosaic=method), flat)


@each_method
@pytest.mark.parametrize("bits", [10, 12])
def test_every_deep_grey_becomes_the_nearest_byte(method, bits):
    levels = np.arange(1 << bits, dtype=np.uint16)
    bands = np.tile(levels.repeat(16)[:, None], 2).reshape(-1, 16 * 256, 2)
    middles = [convert(x.T.copy(), bits=bits, demosaic=method)[0, 8::16] for x in bands]
    assert abs(np.concatenate(middles).T - levels * (255 / levels[-1])).max() < 0.505


@each_method
@pytest.mark.parametrize("to", TOPS)
def test_samples_beyond_their_depth_saturate(method, to):
    mosaic = noise(8, 70, 16) >> 5
    options = {"bits": 10, "to": to, "demosaic": method}
    assert np.array_equal(convert(mosaic, **options), convert(np.minimum(mosaic, 1023), **options))


@each_method
@pytest.mark.parametrize("to", TOPS)
@pytest.mark.parametrize("shift", [1, 5, 7, 8])
def test_shifted_words_are_samples_of_fewer_bits(method, to, shift):
    words = noise(8, 70, 16)
    rgb = v4lkit.convert(words, Format("SRGGB16", 70, 8, shift=shift), to, demosaic=method)
    assert abs(error(rgb, words >> shift, "RGGB", 16 - shift, method)).max() <= 1


@each_method
@pytest.mark.parametrize("name", ["SRGGB10P", "SGRBG12P", "SGBRG14P", "IPU3_SBGGR10"])
def test_packed_frames_give_what_their_samples_do(method, name):
    fmt = Format(name, 152, 9)
    data = guarded(np.random.default_rng(0).integers(0, 256, fmt.nbytes, np.uint8))
    samples, options = v4lkit.Frame(data, fmt).samples(), {"demosaic": method}
    whole = convert(samples, name.removeprefix("IPU3_")[1:5], fmt.pixel_format.depth, **options)
    assert np.array_equal(v4lkit.convert(data, fmt, **options), whole)
    assert np.array_equal(v4lkit.convert(data, fmt, crop=(77, 1, 75, 8), **options), whole[1:, 77:])


@each_method
@pytest.mark.parametrize("bits", [8, 12])
def test_channel_orders(method, bits):
    mosaic = noise(7, 133, bits)
    rgb = convert(mosaic, bits=bits, demosaic=method)
    rgba = np.dstack([rgb, np.full_like(mosaic, 255, np.uint8)])
    for to in ("BGR", "RGBA", "BGRA"):
        expected = rgba[..., ["RGBA".index(letter) for letter in to]]
        assert np.array_equal(convert(mosaic, bits=bits, to=to, demosaic=method), expected)


@each_method
@pytest.mark.parametrize(("bits", "to"), [(8, "RGB"), (12, "RGB48")])
def test_a_crop_is_that_part_of_the_whole_picture(method, bits, to):
    mosaic = noise(40, 150, bits)
    whole = convert(mosaic, "GRBG", bits, to, demosaic=method)
    for x, y, width, height in itertools.product((0, 1, 24, 41), (0, 13), (1, 109), (1, 27)):
        part = convert(mosaic, "GRBG", bits, to, demosaic=method, crop=(x, y, width, height))
        assert np.array_equal(part, whole[y : y + height, x : x + width]), (x, y, width, height)


@each_method
@pytest.mark.parametrize("shape", [(20, 70), (21, 71)])
def test_flips_turns_and_sizes_keep_the_phase(method, shape):
    mosaic = noise(*shape, 8)
    whole = convert(mosaic, demosaic=method)
    for flip, axes in {"h": 1, "v": 0, "hv": (0, 1)}.items():
        assert np.array_equal(convert(mosaic, demosaic=method, flip=flip), np.flip(whole, axes))
    for turns in (1, 2, 3):
        turned = convert(mosaic, demosaic=method, rotate=90 * turns)
        assert np.array_equal(turned, np.rot90(whole, -turns))
    small = convert(mosaic, demosaic=method, crop=(1, 1, 68, 18), size=(34, 9))
    assert abs(small - whole[1:19, 1:69].reshape(9, 2, 34, 2, 3).mean((1, 3))).max() <= 1


@each_method
@pytest.mark.parametrize(("bits", "to"), [(8, "RGB"), (10, "BGRA"), (12, "RGB48")])
def test_every_level_and_thread_count_gives_the_same_bytes(method, bits, to, monkeypatch):
    mosaic = noise(50, 333, bits)
    fmt = Format(f"SGBRG{bits}", 333, 50)
    threaded = v4lkit.Converter(fmt, to, demosaic=method, threads=3)(mosaic)
    monkeypatch.setenv("V4LKIT_SIMD", "scalar")
    assert np.array_equal(v4lkit.Converter(fmt, to, demosaic=method, threads=1)(mosaic), threaded)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("bits", "to"), [(8, "RGB"), (8, "BGRA"), (12, "RGB48")])
def test_a_frame_that_outgrows_the_cache_equals_its_strips(bits, to):
    """Such a frame is written with streaming stores, in those rows that are aligned."""
    mosaic = np.tile(noise(240, 3844, bits), (9, 1))
    whole = convert(mosaic, bits=bits, to=to, demosaic="fast", threads=2)
    for y in (0, 1000, 2120):
        strip = convert(mosaic[y : y + 40], bits=bits, to=to, demosaic="fast")
        assert np.array_equal(whole[y + 1 : y + 39], strip[1:-1])


@each_method
@pytest.mark.parametrize("name", ["SRGGB8", "SRGGB12P", "SRGGB10DPCM8"])
def test_a_thread_needs_under_a_megabyte_at_8k(method, name):
    for to, options in [("RGB48", {}), ("BGR", {"black_level": 9, "gamma": 2.2})]:
        converter = v4lkit.Converter(Format(name, 7680, 4320), to, demosaic=method, **options)
        assert converter._conversion.plan.scratch_bytes < 1_000_000


@pytest.mark.exhaustive
@pytest.mark.parametrize(("bits", "to"), [(8, "RGB"), (16, "RGB48")])
def test_quality_on_the_kodak_pictures(bits, to):
    scores = {method: [] for method in (*METHODS, None)}
    for path in needs.data("kodak").glob("*.png"):
        truth = cv2.imread(str(path))[..., ::-1].astype(f"u{bits // 8}") * (TOPS[to] // 255)
        for method, found in scores.items():
            rgb = convert(mosaic_of(truth, "RGGB"), bits=bits, to=to, demosaic=method)
            found.append(cv2.PSNR(rgb[8:-8, 8:-8], truth[8:-8, 8:-8], TOPS[to]))
    assert len(scores["good"]) == 12 and scores[None] == scores["good"]
    for method, least in zip(METHODS, (30.3, 35.9, 40.0), strict=True):
        assert np.mean(scores[method]) >= least
