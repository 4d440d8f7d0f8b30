"""Raw frames of any format, size and length, for the check of the first frame and its advice."""

import numpy as np

import v4lkit

from ._common import Choices

FORMATS = [each for each in v4lkit.pixel_formats() if not each.compressed]
SEEDS = [bytes([n, 0, 100, 40, 0, 4, 0, 0, 1, *range(0, 250, 7)]) for n in range(0, 100, 9)]


def run(data):
    choices = Choices(data)
    pixel = FORMATS[choices.number(2) % len(FORMATS)]
    fmt = v4lkit.Format(pixel, choices.number() + 1, choices.number() % 64 + 1)
    fmt = fmt.replace(align=choices.pick(None, 64))
    count, extra = (
        choices.number() % 8,
        choices.pick(0, 1, 64, -64, fmt.strides[0], fmt.nbytes // 15),
    )
    header, repeats = choices.pick(0, 3), choices.number() + 1
    content = np.frombuffer(choices.rest() or b"\0", np.uint8).repeat(repeats)
    frames = np.resize(content, max(count * (fmt.nbytes + extra) + header, 0)).tobytes()
    with v4lkit.Dump(frames, fmt, header=header) as dump:
        assert sum(len(frame.data) for frame in dump) == len(dump) * dump.format.nbytes
