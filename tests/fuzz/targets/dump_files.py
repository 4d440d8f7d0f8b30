"""The other files that describe themselves: .npy, PGM, PPM, and gzip around them."""

import gzip
import io
from itertools import islice

import numpy as np

import v4lkit
from tests.fuzz.targets._common import NUMBERS


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


SEEDS = [
    npy(np.zeros((2, 2, 4, 3), np.uint8)),
    npy(np.zeros((2, 6), ">u2", order="F")),
    b"P5\n# a\n2 2\n1023\n" + bytes(8),
    b"P6 1 1 255\nabc" * 2,
]
SEEDS += [gzip.compress(SEEDS[3], mtime=0), b"\0" + SEEDS[0], b"\0" + SEEDS[2]]
WORDS = [*NUMBERS, *b"P2 P3 P4 P7 65535 True <f4 |O <i2 () [] None".split()]


def run(data):
    # A first byte of zero asks for gzip, whose checksum would defeat the fuzzer.
    with v4lkit.Dump(gzip.compress(data[1:], 1, mtime=0) if data[:1] == b"\0" else data) as dump:
        for frame in islice(dump, 100):
            frame.tobytes()
