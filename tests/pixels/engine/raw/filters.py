"""The three demosaicing methods in float64, written from their definitions over whole pictures."""

import numpy as np

ORDERS = ("RGGB", "GRBG", "GBRG", "BGGR")
METHODS = ("fast", "good", "best")

_BILINEAR = np.outer([1, 2, 1], [1, 2, 1]) / 4
_CROSS = np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]]) / 4
# Malvar, He and Cutler, "High-quality linear interpolation for demosaicing of Bayer-patterned color
# images", in sixteenths.
_GREEN = [[0, 0, -2, 0, 0], [0, 0, 4, 0, 0], [-2, 4, 8, 4, -2], [0, 0, 4, 0, 0], [0, 0, -2, 0, 0]]
_ROW = [[0, 0, 1, 0, 0], [0, -2, 0, -2, 0], [-2, 8, 10, 8, -2], [0, -2, 0, -2, 0], [0, 0, 1, 0, 0]]
_FAR = [[0, 0, -3, 0, 0], [0, 4, 0, 4, 0], [-3, 0, 12, 0, -3], [0, 4, 0, 4, 0], [0, 0, -3, 0, 0]]


def filtered(plane, kernel):
    """The borders are mirrored about the outermost samples."""
    kernel = np.atleast_2d(kernel)
    padded = np.pad(plane, [(side // 2,) * 2 for side in kernel.shape], mode="reflect")
    height, width = plane.shape
    return sum(w * padded[y : y + height, x : x + width] for (y, x), w in np.ndenumerate(kernel))


def sites(order, height, width):
    """Each sample's colour: 0, 1 or 2."""
    cell = np.array(["RGB".index(letter) for letter in order]).reshape(2, 2)
    return np.tile(cell, (height, width))[:height, :width]


def mosaic_of(rgb, order):
    return np.take_along_axis(rgb, sites(order, *rgb.shape[:2])[..., None], 2)[..., 0]


def _fast(mosaic, colors):
    return [filtered(mosaic * (colors == c), _CROSS if c == 1 else _BILINEAR) for c in range(3)]


def _good(mosaic, colors):
    green, row, column, far = (
        filtered(mosaic, kernel) / 16 for kernel in (_GREEN, _ROW, np.transpose(_ROW), _FAR)
    )
    red, blue = (
        np.select(
            [colors == c, colors == 2 - c, (colors == c).any(axis=1, keepdims=True)],
            [mosaic, far, row],
            column,
        )
        for c in (0, 2)
    )
    return [red, np.where(colors == 1, mosaic, green), blue]


def _along_rows(mosaic, colors):
    """Green minus the other colour, and how unsteady that is."""
    difference = filtered(mosaic, [-1, 2, -2, 2, -1]) / 4 * np.where(colors == 1, -1, 1)
    change = filtered(abs(filtered(difference, [1, 0, -1])), [[1, 0, 1], [0, 1, 0], [1, 0, 1]])
    return filtered(difference, [1, 1, 2, 1, 1]) / 6, change + 1 / 4096


def _best(mosaic, colors):
    across, across_change = _along_rows(mosaic, colors)
    down, down_change = (x.T for x in _along_rows(mosaic.T, colors.T))
    weights = np.array([across_change, down_change]) ** -2
    difference = np.average([across, down], axis=0, weights=weights)
    green = mosaic + difference * (colors != 1)
    red, blue = (green - filtered(difference * (colors == c), _BILINEAR) for c in (0, 2))
    return [red, green, blue]


def demosaic(mosaic, order, method):
    """White is 1. The result is neither rounded nor clamped. Both sides must be at least 2."""
    colors = sites(order, *mosaic.shape)
    function = {"fast": _fast, "good": _good, "best": _best}[method]
    return np.dstack(function(mosaic.astype(np.float64), colors))


def noise(height, width, bits, seed=0):
    """Random samples, with a patch of black and white ones, which is where sums overflow."""
    dice, top = np.random.default_rng(seed), (1 << bits) - 1
    samples = dice.integers(0, top + 1, (height, width))
    patch = samples[height // 2 :, width // 2 :]
    patch[...] = top * dice.integers(0, 2, patch.shape)
    return samples.astype(np.uint8 if bits == 8 else np.uint16)
