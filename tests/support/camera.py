"""What the camera tests share: vivid's picture, and a count of what a process holds."""

import gc
import os
import time
from pathlib import Path

import numpy as np

SMALL = (320, 180)
# vivid's default picture, from left to right.
BARS = 191 * np.array(
    [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0)]
)


def bars_of(picture, row=None):
    """The colour in the middle of each of eight bars, by default on a row below vivid's text."""
    height, width = picture.shape[:2]
    columns = (np.arange(8) * 2 + 1) * width // 16
    return picture[height - 1 if row is None else row, columns].astype(int)


def assert_bars(picture, row=None, tolerance=3):
    np.testing.assert_allclose(bars_of(picture, row), BARS, atol=tolerance)


def bars_picture(width, height):
    row = BARS[np.arange(width) * 8 // width].astype(np.uint8)
    return np.ascontiguousarray(np.broadcast_to(row, (height, width, 3)))


def missing(sequences):
    """The numbers that were passed over. When vivid runs late, it gives two frames one number."""
    assert sequences == sorted(sequences)
    return sequences[-1] - sequences[0] + 1 - len(set(sequences))


def held():
    """The descriptors of this process, and its mappings of devices and of shared memory."""
    gc.collect()
    lines = Path("/proc/self/maps").read_text().splitlines()
    mappings = [line for line in lines if line.split()[1].endswith("s") and "gconv" not in line]
    return sorted(os.listdir("/proc/self/fd")), len(mappings)


def eventually(condition, seconds=20):
    """Polls until the condition holds. The limit is only there to end a failing test."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
