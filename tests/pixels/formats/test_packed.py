"""Every format of one plane, bit by bit, as the kernel's documentation lays it out.

A layout lists the bits of one group, in memory order, from each byte's top bit down. `Y1:9-4` is
bits 9 to 4 of the group's second Y, and a bare `Y1` is `Y1:7-0`. X is ignored; O is zero.
Z is the right picture of a pair.
"""

import re

import numpy as np
import pytest

from tests.pixels.formats import test_boards as boards
from tests.pixels.formats import test_gstreamer as gstreamer
from v4lkit import Format, Frame, convert, pixel_formats


def _words(samples, bits=16, low=0):
    """Little-endian words that hold `bits`, from bit `low` up."""
    if low:
        return " ".join(f"{x}:{7 - low}-0 O:{low - 1}-0 {x}:{bits - 1}-{8 - low}" for x in samples)
    padding = f"O:{15 - bits}-0" if bits < 16 else ""
    return " ".join(f"{x} {padding} {x}:{bits - 1}-8" for x in samples)


_IPU3_FOUR = "Y{0} Y{1}:5-0 Y{0}:9-8 Y{2}:3-0 Y{1}:9-6 Y{3}:1-0 Y{2}:9-4 Y{3}:9-2 "

LAYOUTS = {
    "RGB332": "R:2-0 G:2-0 B:1-0",
    "ARGB444": "G:3-0 B:3-0 A:3-0 R:3-0",
    "XRGB444 RGB444": "G:3-0 B:3-0 X:3-0 R:3-0",
    "RGBA444": "B:3-0 A:3-0 R:3-0 G:3-0",
    "RGBX444": "B:3-0 X:3-0 R:3-0 G:3-0",
    "ABGR444": "G:3-0 R:3-0 A:3-0 B:3-0",
    "XBGR444": "G:3-0 R:3-0 X:3-0 B:3-0",
    "BGRA444": "R:3-0 A:3-0 B:3-0 G:3-0",
    "BGRX444": "R:3-0 X:3-0 B:3-0 G:3-0",
    "ARGB555": "G:2-0 B:4-0 A:0-0 R:4-0 G:4-3",
    "XRGB555 RGB555": "G:2-0 B:4-0 X:0-0 R:4-0 G:4-3",
    "RGBA555": "G:1-0 B:4-0 A:0-0 R:4-0 G:4-2",
    "RGBX555": "G:1-0 B:4-0 X:0-0 R:4-0 G:4-2",
    "ABGR555": "G:2-0 R:4-0 A:0-0 B:4-0 G:4-3",
    "XBGR555": "G:2-0 R:4-0 X:0-0 B:4-0 G:4-3",
    "BGRA555": "G:1-0 R:4-0 A:0-0 B:4-0 G:4-2",
    "BGRX555": "G:1-0 R:4-0 X:0-0 B:4-0 G:4-2",
    "RGB565": "G:2-0 B:4-0 R:4-0 G:5-3",
    "ARGB555X": "A:0-0 R:4-0 G:4-0 B:4-0",
    "XRGB555X RGB555X": "X:0-0 R:4-0 G:4-0 B:4-0",
    "RGB565X": "R:4-0 G:5-0 B:4-0",
    "BGR666": "B:5-0 G:5-0 R:5-0 X:13-0",
    "BGR24": "B G R",
    "RGB24": "R G B",
    "ABGR32": "B G R A",
    "XBGR32 BGR32": "B G R X",
    "BGRA32": "A B G R",
    "BGRX32": "X B G R",
    "RGBA32": "R G B A",
    "RGBX32": "R G B X",
    "ARGB32": "A R G B",
    "XRGB32 RGB32": "X R G B",
    "RGB48": _words("RGB"),
    "BGR48": _words("BGR"),
    "HSV24": "H S V",
    "HSV32": "X H S V",
    "GREY S*8": "Y",
    "Y4": "Y:3-0 O:3-0",
    "Y6": "Y:5-0 O:1-0",
    "Y9": _words("Y", 9),
    "Y10 S*10": _words("Y", 10),
    "Y12 S*12": _words("Y", 12),
    "Y14 S*14": _words("Y", 14),
    "Y16 Z16 S*16": _words("Y"),
    "Y16_BE": "Y:15-0",
    "Y10BPACK": "Y0:9-0 Y1:9-0 Y2:9-0 Y3:9-0",
    "Y10P S*10P": "Y0:9-2 Y1:9-2 Y2:9-2 Y3:9-2 Y3:1-0 Y2:1-0 Y1:1-0 Y0:1-0",
    "Y12P S*12P": "Y0:11-4 Y1:11-4 Y1:3-0 Y0:3-0",
    "Y14P S*14P": "Y0:13-6 Y1:13-6 Y2:13-6 Y3:13-6 Y1:1-0 Y0:5-0 Y2:3-0 Y1:5-2 Y3:5-0 Y2:5-4",
    "IPU3_Y10 IPU3_S*10": "".join(_IPU3_FOUR.format(*range(n, n + 4)) for n in range(0, 24, 4))
    + "Y24 O:5-0 Y24:9-8",
    "CNF4": "Y1:3-0 Y0:3-0",
    "Y8I": "Y Z",
    "Y12I": "Y Z:3-0 Y:11-8 Z:11-4",
    "YUYV": "Y0 U Y1 V",
    "UYVY": "U Y0 V Y1",
    "YVYU": "Y0 V Y1 U",
    "VYUY": "V Y0 U Y1",
    "YYUV": "Y0 Y1 U V",
    "Y210": _words(["Y0", "U", "Y1", "V"], 10, 6),
    "Y212": _words(["Y0", "U", "Y1", "V"], 12, 4),
    "Y216": _words(["Y0", "U", "Y1", "V"]),
    "Y41P": "U0 Y0 V0 Y1 U1 Y2 V1 Y3 Y4 Y5 Y6 Y7",
    "YUV444": "U:3-0 V:3-0 X:3-0 Y:3-0",
    "YUV555": "U:2-0 V:4-0 X:0-0 Y:4-0 U:4-3",
    "YUV565": "U:2-0 V:4-0 Y:4-0 U:5-3",
    "YUV24": "Y U V",
    "AYUV32": "A Y U V",
    "XYUV32 YUV32": "X Y U V",
    "VUYA32": "V U Y A",
    "VUYX32": "V U Y X",
    "YUVA32": "Y U V A",
    "YUVX32": "Y U V X",
    "UV8": "U V",
}
CASES = {
    name.replace("*", order): layout
    for names, layout in LAYOUTS.items()
    for name in names.split()
    for order in ("BGGR", "GBRG", "GRBG", "RGGB")
}
ROWS, GROUPS = 4, 38


class Packed:
    """Random samples, and the bytes that hold them."""

    def __init__(self, name):
        random = np.random.default_rng(1)
        tokens = [
            (letter, int(index or 0), int(high or 7), int(low or 0))
            for letter, index, high, low in re.findall(
                r"([A-Z])(\d*)(?::(\d+)-(\d+))?", CASES[name]
            )
        ]
        self.depths, self.samples = {}, {}
        for letter in dict.fromkeys(token[0] for token in tokens):
            _, count, depth, _ = np.max([(0, *x[1:]) for x in tokens if x[0] == letter], axis=0) + 1
            top = 1 if letter == "O" else 1 << depth
            self.depths[letter] = depth
            self.samples[letter] = random.integers(0, top, (ROWS, GROUPS, count))
        bits = [
            (letter, self.samples[letter][..., index] >> bit & 1)
            for letter, index, high, low in tokens
            for bit in range(high, low - 1, -1)
        ]
        self.data = np.packbits(np.stack([bit for _, bit in bits], axis=-1)).ravel()
        self.used = np.tile(np.packbits([letter != "X" for letter, _ in bits]), ROWS * GROUPS)
        self.samples = {x: each.reshape(ROWS, -1) for x, each in self.samples.items()}
        width = max(self.samples[x].shape[1] for x in self.samples if x not in "XO")
        self.format = Format(name, width * (2 if name == "UV8" else 1), ROWS)

    def channels(self):
        return [self.samples[x] for x in "RGBYZHSUVA" if x in self.samples]


def test_no_format_is_left_out():
    elsewhere = ("PAL8", "HI240", "ALAW8", "DPCM8", "BGR565")
    sensors = {
        x.format(order) for names in boards.SENSORS for x in names for order in boards.ORDERS
    }
    covered = {*CASES, *sensors, *boards.VIDEO, *boards.FIELDS, *boards.WORDS, *gstreamer.FORMATS}
    assert covered >= {
        each.name
        for each in pixel_formats()
        if len(each._storage.planes) == 1
        and not (each._storage.arrangement or each.name.endswith(elsewhere))
        and not each.name.startswith("PISP")
    }


@pytest.mark.parametrize("name", CASES)
def test_samples(name):
    packed = Packed(name)
    found = Frame(packed.data, packed.format).samples()
    if not isinstance(found, tuple):
        found = np.moveaxis(np.atleast_3d(found), 2, 0)
    assert [x.tolist() for x in found] == [x.tolist() for x in packed.channels()]


def plain_form(packed):
    """The same picture in a format with whole bytes or words, and that format."""
    fmt, samples, depths = packed.format, packed.samples, packed.depths
    pixel = fmt.pixel_format

    def scaled(letter, bits):
        return np.round(samples[letter] * (2**bits - 1) / (2 ** depths[letter] - 1))

    if pixel.family in ("gray", "bayer"):
        name = f"S{pixel._storage.mosaic}16" if pixel.family == "bayer" else "Y16"
        planes = [scaled("Y", 16).astype("<u2")]
    elif pixel.family == "hsv":
        name, planes = "HSV24", [np.dstack(packed.channels()).astype(np.uint8)]
    elif pixel.family == "rgb":
        name, bits = ("RGB48", 16) if pixel.depth > 8 else ("RGBA" if "A" in samples else "RGB", 8)
        channels = [scaled(x, bits) for x in "RGBA" if x in samples]
        planes = [np.dstack(channels).astype(f"<u{bits // 8}")]
    else:
        # Limited-range codes go to another depth by shifting.
        bits = 16 if pixel.depth > 8 else 8
        name = {1: "YUV444M", 2: "YUV422P", 4: "YUV411P"}[pixel.subsampling[0]]
        name = "YUVA444P" if "A" in samples else "YUV422P16" if bits == 16 else name
        planes = [
            (samples[x] << bits - depths[x]).astype(f"<u{bits // 8}")
            for x in "YUVA"
            if x in samples
        ]
        if "Y" not in samples:
            planes.insert(0, np.full(fmt.size, 128, np.uint8))
    return b"".join(plane.tobytes() for plane in planes), Format(name, *fmt.size)


@pytest.mark.parametrize("name", CASES)
def test_reading(name):
    packed = Packed(name)
    expected, plain = plain_form(packed)
    found = convert(packed.data, packed.format, plain).tobytes()
    if plain.pixel_format.depth == 16 and packed.format.pixel_format.family != "yuv":
        # Scaling to 65535 may round a near tie the other way.
        error = np.frombuffer(found, "<u2").astype(int) - np.frombuffer(expected, "<u2")
        assert np.abs(error).max() <= 1 and np.count_nonzero(error) < error.size / 100
    else:
        assert found == expected


@pytest.mark.parametrize("name", CASES)
def test_writing(name):
    packed = Packed(name)
    written = convert(*plain_form(packed), packed.format).view(np.uint8).ravel()
    if "Z" in packed.samples:
        assert (Frame(written, packed.format).samples() == packed.samples["Y"][..., None]).all()
    else:
        assert (written & packed.used).tolist() == (packed.data & packed.used).tolist()
