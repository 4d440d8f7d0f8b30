"""The bytes choose two formats and the options. Each level and thread count must agree."""

import random
from contextlib import suppress

import numpy as np
import pytest

import v4lkit
from tests.fuzz.targets._common import Choices
from v4lkit.pixels._formats import colorspaces

NATIVE = True
SOURCES = [each for each in v4lkit.pixel_formats() if each.readable and not each.compressed]
TARGETS = [each for each in v4lkit.pixel_formats() if each.writable and not each.compressed]
WILD = (0, -1, 32768, 32769, 2**31 - 1, 2**31, 2**32 + 8, 2**63, 2**64)
MOST_BYTES = 1 << 17


def side(choices):
    kind, small = choices.number(), choices.number()
    if kind == 255:
        return WILD[small % len(WILD)]
    return small * 9 + 1 if kind > 245 else small + 1 if kind > 200 else (small + 15) % 72 + 1


def some(choices, **makers):
    """Each keyword is present one time in eight."""
    return {name: make() for name, make in makers.items() if choices.number() % 8 == 7}


def layout(choices, pixel_formats, width, height):
    pick = choices.pick
    pixel_format = pixel_formats[choices.number(2) % len(pixel_formats)]
    tight = v4lkit.Format(pixel_format, width, height)
    keywords = some(
        choices,
        matrix=lambda: pick(*colorspaces.MATRICES),
        range=lambda: pick(*colorspaces.RANGES),
        siting=lambda: pick(*colorspaces.SITINGS),
        field=lambda: pick(*colorspaces.FIELDS),
        transfer=lambda: pick(*colorspaces.TRANSFERS),
        colorspace=lambda: pick(*colorspaces.COLORSPACES),
    )
    if tight.pixel_format.depth > 8:
        keywords |= some(choices, byteorder=lambda: "big", shift=lambda: choices.number() % 7)
    keywords |= pick(
        dict,
        dict,
        lambda: {"align": pick(2, 16, 64, 3)},
        lambda: {"strides": [each + side(choices) - 2 for each in tight.strides]},
        lambda: {"offsets": [each * 2 + side(choices) for each in tight.offsets]},
    )()
    return tight.replace(**keywords)


def crop(choices, fmt):
    x, y = (side(choices) % each for each in fmt.size)
    width, height = side(choices), side(choices)
    if choices.number() < 250:
        width, height = width % (fmt.width - x) + 1, height % (fmt.height - y) + 1
    return x, y, width, height


def options(choices, fmt):
    pick = choices.pick
    chosen = some(
        choices,
        crop=lambda: crop(choices, fmt),
        flip=lambda: pick("h", "v", "hv"),
        rotate=lambda: pick(90, 180, 270),
        chroma=lambda: "linear",
        deinterlace=lambda: pick("bob", "blend"),
        light=lambda: pick("srgb", "linear"),
    )
    if choices.number() % 3 == 2:
        chosen |= {
            "size": (side(choices), side(choices)),
            "resample": pick("area", "linear", "nearest"),
        }
    if fmt.pixel_format.family == "palette":
        chosen["palette"] = np.arange(768).reshape(256, 3) % 251
    if fmt.pixel_format.family == "bayer":
        chosen |= {"demosaic": pick("fast", "good", "best")} | some(
            choices,
            black_level=lambda: side(choices),
            white_balance=lambda: (choices.number() / 16, 1, choices.number() / 64),
            color_matrix=lambda: [[choices.number() / 32 - 3 for _ in "rgb"] for _ in "rgb"],
            gamma=lambda: choices.number() / 50,
        )
    return chosen


def planner(choices, fmt):
    """A function from a thread count to a converter."""
    chosen, pick = options(choices, fmt), choices.pick
    width, height = chosen.get("size", fmt.size)
    if width * height > MOST_BYTES and max(width, height) <= 32768:
        chosen["size"] = width, 1
    kind = pick("name", "name", "format", "tensor")
    if kind == "tensor":
        chosen |= {
            "fit": pick("stretch", "letterbox", "crop"),
            "dtype": pick("float32", "float16", "uint8"),
            "layout": pick("CHW", "HWC"),
            "channels": pick("RGB", "BGR", "GRAY"),
        }
        return lambda threads: v4lkit.TensorConverter(fmt, threads=threads, **chosen)
    if kind == "format":
        to = layout(choices, TARGETS, *chosen.pop("size", fmt.size))
        if to.nbytes > MOST_BYTES:
            to = to.pixel_format
    else:
        to = pick(
            "RGB", "BGRA", "GRAY", "RGB48", "YUV420", TARGETS[choices.number() % len(TARGETS)]
        )
    return lambda threads: v4lkit.Converter(fmt, to, threads=threads, **chosen)


def run(data):
    choices = Choices(data)
    fmt = layout(choices, SOURCES, side(choices), side(choices))
    plan = planner(choices, fmt)
    if fmt.nbytes > MOST_BYTES:
        with suppress(v4lkit.FormatError):
            plan(1)(bytes(100))
            raise AssertionError("too few bytes were accepted")
        return
    # An array ends at its allocation's last byte, where the sanitizer is watching.
    pixels = np.random.default_rng(choices.number()).integers(0, 256, fmt.nbytes, np.uint8)
    pixels |= np.uint8(choices.pick(0, 0, 0, 255))
    results = set()
    for level, threads in (("scalar", 1), ("avx2", 1), ("avx512", 3)):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("V4LKIT_SIMD", level)
            results.add(plan(threads)(pixels).tobytes())
    assert len(results) == 1, "the levels disagree"


def seeds():
    rng = random.Random(0)
    for _ in range(60):
        data = rng.randbytes(96)
        with suppress(v4lkit.FormatError):
            choices = Choices(data)
            planner(choices, layout(choices, SOURCES, side(choices), side(choices)))(1)
            yield data


SEEDS = [b"", *seeds()]
