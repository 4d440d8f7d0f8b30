"""The formats whose bytes stand for other numbers: palettes, companded samples and HSV."""

import colorsys
import itertools

import numpy as np
import pytest

from v4lkit import Format, FormatError, Frame, convert

CODES = np.arange(256, dtype=np.uint8)
each_order = pytest.mark.parametrize("order", ["BGGR", "GBRG", "GRBG", "RGGB"])


def test_pal8():
    fmt, palette = Format("PAL8", 256, 1), np.random.default_rng(0).integers(0, 256, (256, 4))
    assert np.array_equal(convert(CODES[::-1], fmt, "RGBA", palette=palette)[0], palette[::-1])
    found = convert(CODES, fmt, "RGBA", palette=[(1, 2, 3), (4, 5, 6)])[0]
    assert found[:3].tolist() == [[1, 2, 3, 255], [4, 5, 6, 255], [0, 0, 0, 255]]
    with pytest.raises(FormatError, match="palette="):
        convert(CODES, fmt)


def test_hi240():
    fmt = Format("HI240", 256, 1)
    found = convert(CODES, fmt)[0]
    for index, color in {
        16: (0, 0, 0),
        17: (0, 0, 64),
        20: (0, 0, 255),
        36: (255, 0, 0),
        41: (0, 32, 0),
        216: (0, 255, 0),
        240: (255, 255, 255),
    }.items():
        assert tuple(found[index]) == color
    assert len(np.unique(found[16:241], axis=0)) == 225
    assert not found[:16].any() and not found[241:].any()
    assert (convert(CODES, fmt, palette=[(9, 9, 9)] * 256) == 9).all()


@each_order
def test_alaw_undoes_the_compressor(order):
    samples = Frame(CODES, Format(f"S{order}10ALAW8", 128, 2)).samples().ravel()

    def compressed(sample):
        x = 87.6 * np.clip(sample, 0, 1023) / 1023
        return 255 * np.where(x < 1, x, 1 + np.log(np.maximum(x, 1))) / (1 + np.log(87.6))

    assert (compressed(samples - 0.5) <= CODES + 1e-9).all()
    assert (compressed(samples + 0.5) >= CODES - 1e-9).all()


@each_order
def test_dpcm(order):
    # Each code, and the sample that it gives. A sample is predicted by the one before the last.
    row = [
        (100, 402),  # The first two are the top 8 bits, restored to the middle of their step.
        (200, 802),
        (0b00_0_00101, 407),
        (0b00_1_11111, 771),
        (0b010_0_0011, 445),
        (0b010_1_0000, 739),
        (0b011_0_0010, 518),
        (0b011_1_1111, 614),
        (0b1_1111111, 1019),  # The top 7 bits; the middle of the step, nearer to the prediction.
        (0b1_0000000, 4),
        (0b011_0_0000, 1023),
        (0b011_1_0000, 0),
    ]
    codes, samples = np.array(row).T
    data = np.tile(codes.astype(np.uint8), 2)
    assert (
        Frame(data, Format(f"S{order}10DPCM8", len(row), 2)).samples().tolist()
        == [samples.tolist()] * 2
    )


@each_order
@pytest.mark.parametrize("coding", ["ALAW8", "DPCM8"])
def test_companded_frames_convert_as_their_samples_do(order, coding):
    data = np.random.default_rng(0).integers(0, 256, 96 * 8, np.uint8)
    frame = Frame(data, Format(f"S{order}10{coding}", 96, 8))
    for options in {}, {"crop": (61, 1, 20, 4)}:
        expected = convert(frame.samples(), Format(f"S{order}10", 96, 8), **options)
        assert np.array_equal(frame.to(**options), expected)


@pytest.mark.parametrize("hues", [180, 256])
def test_hsv_against_colorsys(hues):
    levels = 0, 1, 77, 200, 255
    hsv = np.array(list(itertools.product(range(hues), levels, levels)), np.uint8)
    fmt = Format("HSV24", len(hsv), 1, hsv_encoding=hues)
    rgb = np.array([colorsys.hsv_to_rgb(*each) for each in hsv / (hues, 255, 255)]) * 255
    # Half a level of rounding, and a little for six fractional bits on the way.
    assert np.abs(convert(hsv, fmt)[0] - rgb).max() <= 0.55

    rgb = np.random.default_rng(0).integers(0, 256, hsv.shape, np.uint8)
    exact = np.array([colorsys.rgb_to_hsv(*each) for each in rgb / 255]) * (hues, 255, 255)
    found = convert(rgb, Format("RGB", *fmt.size), fmt).reshape(-1, 3)
    error = np.abs(found - exact)
    assert found[:, 0].max() < hues
    assert np.minimum(error[:, 0], hues - error[:, 0]).max() <= 0.51
    assert error[:, 1:].max() <= 0.51
