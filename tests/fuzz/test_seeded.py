"""A short run of each target, with the same mutations every time."""

import random

import pytest

from tests import fuzz

RUNS = 300


def mutate(data, words, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        start, other = (rng.randrange(len(data) + 1) for _ in range(2))
        pieces = [b"", rng.randbytes(1), b"\0", b"\xff", rng.choice(words), data[other : other + 9]]
        piece = rng.choice(pieces)
        data[start : start + rng.choice([0, len(piece), len(piece), 1, 8, len(data)])] = piece
    return bytes(data)


@pytest.mark.parametrize("name", fuzz.NAMES)
def test_only_clean_refusals(name):
    target = fuzz.load(name)
    assert [seed for seed in target.SEEDS if not fuzz.accepts(target, seed)] == []
    rng = random.Random(name)
    for _ in range(RUNS):
        data = mutate(rng.choice(target.SEEDS), getattr(target, "WORDS", [b"0"]), rng)
        try:
            fuzz.accepts(target, data)
        except Exception as error:
            raise AssertionError(f"a fault on {data!r}") from error
