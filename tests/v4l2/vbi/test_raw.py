import dataclasses
import random

import numpy as np
import pytest

from tests.support import zvbi
from v4lkit import FormatError
from v4lkit.v4l2.vbi import RawFormat, RawFrame, Service, SlicedLine

# Sampling rates and line lengths of common capture chips.
SAMPLINGS = [(13_500_000, 128, 720), (27_000_000, 248, 1440), (35_468_950, 244, 2048)]


def european(seed):
    chance = random.Random(seed)
    places = [
        (field, line) for field in (0, 1) for line in range(7, 23) if (field, line) != (0, 16)
    ]
    lines = [SlicedLine(Service.TELETEXT_B, *place, chance.randbytes(42)) for place in places]
    # zvbi does not draw the second half of the last bit, so that must be a 1: high, then low.
    lines.append(SlicedLine(Service.VPS, 0, 16, chance.randbytes(12) + b"\x35"))
    lines.append(SlicedLine(Service.WSS_625, 0, 23, chance.getrandbits(14).to_bytes(2, "little")))
    return tuple(sorted(lines, key=lambda each: (each.field, each.line)))


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("noise", [0, 20])
def test_slicing_zvbis_european_waveforms(sampling, interlaced, noise):
    fmt, lines = RawFormat(*sampling, (6, 319), (18, 18), interlaced=interlaced), european(noise)
    assert RawFrame(zvbi.waveform(lines, fmt, noise), fmt).slice().lines == lines


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("data", [b"\x80\x80", b"\x55\xaa", b"\xff\x00", b"\x94\x2f"])
def test_slicing_zvbis_captions(sampling, data):
    fmt = RawFormat(*sampling, (10, 273), (12, 12))
    lines = tuple(SlicedLine(Service.CAPTION_525, field, 21, data) for field in (0, 1))
    assert RawFrame(zvbi.waveform(lines, fmt, 20), fmt).slice().lines == lines


def test_unknown_line_numbers_and_a_choice_of_services():
    fmt, lines = RawFormat(*SAMPLINGS[1], (6, 319), (18, 18)), european(1)
    frame = RawFrame(zvbi.waveform(lines, fmt), dataclasses.replace(fmt, start=(0, 0)))
    assert frame.slice().lines == tuple(dataclasses.replace(each, line=0) for each in lines)
    assert [each.service for each in frame.slice(Service.VPS)] == [Service.VPS]


def test_noise_holds_no_lines():
    fmt = RawFormat(*SAMPLINGS[1], (6, 319), (18, 18))
    for samples in np.random.default_rng(0).integers(0, 256, (20, *fmt.shape), np.uint8):
        assert RawFrame(samples, fmt).slice().lines == ()
    with pytest.raises(FormatError, match="do not fit"):
        RawFrame(samples[1:], fmt).slice()
