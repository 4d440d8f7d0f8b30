"""Deep samples, byte order, shift and saturation."""

import numpy as np
import pytest

import v4lkit
from tests.pixels.cases import READABLE, noise
from tests.pixels.model.storage import unpack
from v4lkit import Format, FormatError, Frame, convert

DEEP = [each for each in READABLE if each.depth > 8 and each.writable]
IN_WORDS = [x for x in DEEP if not (x._storage.packing or x._storage.planes[0].bits)]


def every_sample(bits):
    return np.arange(1 << bits, dtype=np.uint16).reshape(-1, 256)


@pytest.mark.parametrize("bits", [10, 12, 14, 16])
def test_white_stays_white_and_every_level_is_the_nearest(bits):
    samples = every_sample(bits)
    fmt = Format(f"Y{bits}", 256, len(samples))
    share = samples / ((1 << bits) - 1)
    for to, top in {"GRAY": 255, "RGB": 255, "Y16": 65535, "RGB48": 65535}.items():
        found = np.atleast_3d(convert(samples, fmt, to))
        assert abs(found - top * share[..., None]).max() <= 0.51
        assert (found[0, 0] == 0).all() and (found[-1, -1] == top).all()


def test_bytes_fill_sixteen_bits():
    ramp = every_sample(8).astype(np.uint8)
    assert np.array_equal(convert(ramp, Format("GRAY", 256, 1), "Y16"), ramp * np.uint16(257))


@pytest.mark.parametrize("pixel", DEEP, ids=str)
def test_no_bit_is_lost_in_a_sixteen_bit_format(pixel):
    names = {"yuv": "YUV444P16", "gray": "Y16", "rgb": "RGB48"}
    source = Format(pixel, 100, 8)
    between = Format(names.get(pixel.family, f"S{pixel._storage.mosaic}16"), 100, 8)
    data = noise(source)
    back = unpack(convert(convert(data, source, between), between, source), source)
    for letter, (samples, _) in unpack(data, source).items():
        assert letter in "ZDA" or np.array_equal(back[letter][0], samples)


def test_ten_bit_yuv_keeps_its_steps_in_rgb48():
    luma = np.arange(64, 941, dtype=np.uint16)
    planes = np.tile(luma << 6, (2, 1)), np.full((1, 878), 512 << 6, np.uint16)
    rgb = convert(planes, Format("P010", 877, 2), "RGB48")
    assert abs(rgb - ((luma - 64) / 876 * 65535)[:, None]).max() <= 0.52


@pytest.mark.parametrize("pixel", IN_WORDS, ids=str)
def test_byteorder_swaps_every_word(pixel):
    little, big = (Format(pixel, 44, 4, byteorder=order) for order in ("little", "big"))
    data = noise(little)
    swapped = data.view(np.uint16).byteswap()
    assert np.array_equal(convert(swapped, big, "RGB48"), convert(data, little, "RGB48"))
    rgb = Format("RGB48", 44, 4)
    written = [convert(noise(rgb), rgb, to).ravel().view(np.uint16) for to in (little, big)]
    assert np.array_equal(written[0], written[1].byteswap())


@pytest.mark.parametrize("shift", range(7))
def test_shift_finds_the_samples_and_ignores_the_bits_below(shift):
    samples = every_sample(10)
    fmt = Format("Y10", 256, 4, shift=shift)
    stored = samples << shift | (1 << shift) - 1
    assert np.array_equal(Frame(stored, fmt).samples(), samples)
    assert abs(convert(stored, fmt, "Y16") - samples / 1023 * 65535).max() <= 0.51
    assert np.array_equal(
        convert(samples, fmt.replace(shift=0), fmt).view("<u2"), samples.ravel() << shift
    )


def test_a_shifted_sixteen_bit_format_has_the_bits_that_are_left():
    stored = np.array([[0, 0x8000, 0xFFF0]], np.uint16)
    fmt = Format("Y16", 3, 1, shift=4)
    assert Frame(stored, fmt).samples().tolist() == [[0, 2048, 4095]]
    assert convert(stored, fmt, "Y16").tolist() == [[0, 32776, 65535]]


@pytest.mark.parametrize("name", ["Y10", "Y12", "Y14", "SRGGB10", "YUV420P10"])
def test_samples_out_of_range_saturate(name):
    fmt = Format(name, 70, 4)
    top = (1 << fmt.pixel_format.depth) - 1
    white = np.full(fmt.nbytes // 2, top, np.uint16)
    beyond = np.random.default_rng(0).integers(top + 1, 65536, len(white), np.uint16)
    for to in ("RGB", "RGB48", "GRAY", "Y10P", "NV12"):
        assert np.array_equal(convert(beyond, fmt, to), convert(white, fmt, to))


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("NV12", {"byteorder": "big"}, "no 16-bit words"),
        ("Y10P", {"shift": 2}, "shift does not apply"),
        ("Y10", {"shift": 7}, "from 0 to 6"),
        ("Y10", {"shift": -1}, "from 0 to 6"),
    ],
)
def test_impossible_words_are_refused(name, keywords, message):
    with pytest.raises(FormatError, match=message):
        Format(name, 4, 4, **keywords)


@pytest.mark.exhaustive
def test_formats_without_alpha_are_opaque():
    for pixel in v4lkit.pixel_formats():
        is_raw = pixel.decoder == "v4lkit" and not pixel.compressed
        if is_raw and not pixel.has_alpha and pixel.name != "PAL8":
            fmt = Format(pixel, 32, 8)
            assert (convert(noise(fmt), fmt, "RGBA")[..., 3] == 255).all(), pixel
