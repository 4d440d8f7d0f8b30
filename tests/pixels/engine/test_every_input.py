"""All 2^24 inputs of each matrix and range, against the exact formula."""

import numpy as np
import pytest

from tests.pixels.model import color
from v4lkit import Converter, Format

pytestmark = [
    pytest.mark.exhaustive,
    pytest.mark.parametrize("matrix", color.WEIGHTS),
    pytest.mark.parametrize("levels", ["limited", "full"]),
]


class Errors:
    def __init__(self):
        self.largest = self.total = self.signed = self.count = 0

    def add(self, found, exact):
        error = np.subtract(found, exact, dtype=np.float32)
        self.signed += float(error.sum())
        np.abs(error, out=error)
        self.largest = max(self.largest, float(error.max()))
        self.total += float(error.sum())
        self.count += error.size

    @property
    def mean(self):
        return self.total / self.count

    def check(self):
        assert self.count == 3 << 24
        assert self.largest <= 1.0
        assert abs(self.signed / self.count) < 0.02


def codings(matrix, levels):
    fmt = Format("YUYV", 2, 2, matrix=matrix, range=levels)
    return np.transpose([color.coding(fmt, letter, 8) for letter in "YUV"])


def test_yuv_to_rgb(matrix, levels):
    """One frame for each U. It has every Y across and every V down."""
    zeros, spans = codings(matrix, levels)
    v, y = np.indices((256, 256), np.uint8)
    base = 255 * color.to_rgb((np.dstack([y, 0 * y, v]) - zeros) / spans, matrix)
    step = 255 * color.to_rgb(np.array([0, 1, 0]) / spans, matrix)
    base, step = base.astype(np.float32), np.tile(step, (256, 1)).astype(np.float32)
    shapes = {"YUYV": (256, 256), "YUV444M": (256, 256), "NV12": (128, 512), "YUV420": (128, 512)}
    to_rgb = {x: Converter(Format(x, *shapes[x], matrix=matrix, range=levels)) for x in shapes}
    yuyv, pairs = np.dstack([y, v]), v[:, :128].copy()
    errors = Errors()
    for value in range(256):
        u = np.full_like(y, value)
        yuyv[:, ::2, 1] = pairs[:, ::2] = value
        rgb = to_rgb["YUYV"](yuyv)
        errors.add(rgb, np.clip(base + value * step, 0, 255))
        luma = y.reshape(512, 128)
        others = {
            "YUV444M": (y, u, v),
            "NV12": (luma, pairs),
            "YUV420": (luma, u[:, :64], v[:, :64]),
        }
        for name, planes in others.items():
            assert to_rgb[name](planes).tobytes() == rgb.tobytes(), name
    errors.check()
    assert errors.mean < 0.25


def test_rgb_to_yuv(matrix, levels):
    """One frame for each red. Its colours fill 2x2 pixels each, so chroma loses nothing."""
    zeros, spans = codings(matrix, levels)
    green, blue = np.indices((256, 256), np.uint8)
    rgb = np.dstack([0 * green, green, blue])
    base = np.moveaxis(zeros + spans * color.to_yuv(rgb / 255, matrix), -1, 0)
    step = spans * color.to_yuv(np.array([1 / 255, 0, 0]), matrix)
    base, step = np.ascontiguousarray(base, np.float32), step.astype(np.float32)[:, None, None]
    blocks = rgb.repeat(2, 0).repeat(2, 1)

    def converter(name, width, height):
        target = Format(name, width, height, matrix=matrix, range=levels)
        return Converter(Format("RGB", width, height), target)

    to_420, to_nv12 = converter("YUV420", 512, 512), converter("NV12", 512, 512)
    to_yuyv, to_444 = converter("YUYV", 512, 256), converter("YUV444M", 256, 256)
    subsampled, whole = Errors(), Errors()
    for red in range(256):
        rgb[..., 0] = blocks[..., 0] = red
        exact = np.minimum(base + red * step, 255)
        whole.add(to_444(rgb).reshape(3, 256, 256), exact)
        luma, chroma = np.split(to_420(blocks), [512 * 512])
        found = np.concatenate([luma.reshape(512, 512)[::2, ::2].ravel(), chroma])
        found = found.reshape(3, 256, 256)
        subsampled.add(found, exact)
        y, u, v = found.astype(np.uint16)
        nv12, yuyv = to_nv12(blocks), to_yuyv(blocks[::2]).view("<u2").reshape(256, 512)
        assert nv12.tobytes() == luma.tobytes() + (u | v << 8).tobytes()
        assert np.array_equal(yuyv[:, ::2], y | u << 8)
        assert np.array_equal(yuyv[:, 1::2], y | v << 8)
    for errors in (subsampled, whole):
        errors.check()
        # Nothing clips in this direction, so perfect rounding itself is off by 0.25 on average.
        assert errors.mean < 0.2505
