"""DPCM is decoded several rows at a time. These frames have many rows, all different."""

import numpy as np
import pytest

import v4lkit
from tests.support.guard import guarded


def next_sample(code, before):
    if code >= 128:
        coarse = 8 * (code - 128)
        return coarse + (3 if coarse > before else 4)
    if code < 64:
        is_negative, size = code & 32, code & 31
    else:
        is_negative, size = code & 16, 32 + 2 * (code & 15) if code < 96 else 65 + 4 * (code & 15)
    return min(max(before - size if is_negative else before + size, 0), 1023)


def decoded(codes):
    samples = [4 * code + 2 for code in codes[:2]]
    for code in codes[2:]:
        samples.append(next_sample(code, samples[-2]))
    return samples


@pytest.mark.parametrize("shape", [(1, 1), (3, 15), (8, 16), (9, 17), (21, 150)])
def test_rows_are_decoded_apart(shape):
    codes = guarded(np.random.default_rng(0).integers(0, 256, shape, np.uint8))
    fmt = v4lkit.Format("SRGGB10DPCM8", *shape[::-1])
    samples = np.array([decoded(row) for row in codes.tolist()], np.uint16)
    assert np.array_equal(v4lkit.Frame(codes, fmt).samples(), samples)
    options = {"flip": "v", "threads": 2, "demosaic": "best"}
    expected = v4lkit.convert(samples, v4lkit.Format("SRGGB10", *shape[::-1]), **options)
    assert np.array_equal(v4lkit.convert(codes, fmt, **options), expected)
