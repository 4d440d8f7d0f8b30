"""Seeded random conversions against the numpy model, between guard pages."""

import numpy as np
import pytest

import v4lkit
from tests.pixels import model
from tests.pixels.cases import READABLE, WRITABLE, Dice, noise
from tests.pixels.model.storage import plane_rows
from tests.support.guard import guarded

UNTOUCHED = 0xA5


def allowed(expected, bits):
    """The error in levels. Each stage that rounds to 8 or to 16 bits on the way adds to it."""
    source, target = expected.source, expected.target
    if target.pixel_format.family == "hsv":
        return 6.5  # half a step of hue moves a channel by 4.25
    stages = 1 + expected.resizes + (expected.deinterlace != "weave")
    if source.pixel_format.family in ("hsv", "bayer") or source.pixel_format.depth < 8:
        stages += 1
    is_deep = bits > 8 and source.pixel_format.family != "hsv"
    if is_deep:
        return 0.5 + stages * 2.0 ** (bits - 16)
    return 0.5 + stages * 0.6 * 2.0 ** (bits - 8)


def check(source, target, options, seed):
    at_end = seed % 2 == 0
    data = guarded(noise(source, seed), at_end)
    data.flags.writeable = False
    out = guarded(np.full(target.nbytes, UNTOUCHED, np.uint8), at_end)
    what = f"seed {seed}: {source!r} to {target!r} with {options | {'palette': '...'}}"
    try:
        v4lkit.Converter(source, target, **options)(data, out=out.data)
    except Exception as error:
        raise AssertionError(what) from error
    expected = model.Conversion(data, source, target, **options)
    for letter, (error, bits) in expected.errors(out).items():
        assert error <= allowed(expected, bits), f"{letter} is off by {error:.2f}; {what}"
    for rows in plane_rows(out, target):
        rows[:] = UNTOUCHED
    assert (out == UNTOUCHED).all(), f"the padding was written to; {what}"


@pytest.mark.parametrize(
    "batch", [*range(6), *(pytest.param(n, marks=pytest.mark.exhaustive) for n in range(6, 12))]
)
def test_any_layout_and_options(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        check(*Dice(seed).conversion(), seed)


def check_pair(source, target, seed):
    dice = Dice(seed)
    is_konica = "KONICA420" in (source.name, target.name)
    source = dice.format(source, (32, 16) if is_konica else dice.size())
    check(source, dice.format(target, source.size), dice.options(source, geometry=False)[0], seed)


def test_every_format_is_read():
    for seed, source in enumerate(READABLE):
        check_pair(source, Dice(-seed).pixel(WRITABLE), seed)


def test_every_format_is_written():
    for seed, target in enumerate(WRITABLE):
        check_pair(Dice(-seed).pixel(READABLE), target, seed)
