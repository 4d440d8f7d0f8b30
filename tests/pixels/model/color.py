"""The formulas of the colour standards. White is 1, and the last axis holds the channels."""

import numpy as np

# The luma weights of red and blue.
WEIGHTS = {
    "bt601": (0.299, 0.114),
    "bt709": (0.2126, 0.0722),
    "bt2020": (0.2627, 0.0593),
    "smpte240m": (0.212, 0.087),
}


def coding(fmt, letter, bits):
    """(zero, span): a sample is zero + span * value."""
    family, top, unit = fmt.pixel_format.family, 2**bits - 1, 2.0 ** (bits - 8)
    if family == "yuv" and letter in "UV":
        return 128 * unit, top if fmt.range == "full" else 224 * unit
    if fmt.range == "full" or letter == "A" or family in ("hsv", "palette"):
        return 0, top
    return 16 * unit, ((253 if fmt.range == "bt878" else 235) - 16) * unit


def to_yuv(rgb, matrix):
    kr, kb = WEIGHTS[matrix]
    r, g, b = np.moveaxis(rgb, -1, 0)
    y = kr * r + (1 - kr - kb) * g + kb * b
    return np.stack([y, (b - y) / (2 * (1 - kb)), (r - y) / (2 * (1 - kr))], -1)


def to_rgb(yuv, matrix):
    """Not clipped."""
    kr, kb = WEIGHTS[matrix]
    y, u, v = np.moveaxis(yuv, -1, 0)
    r, b = y + 2 * (1 - kr) * v, y + 2 * (1 - kb) * u
    return np.stack([r, (y - kr * r - kb * b) / (1 - kr - kb), b], -1)


def hsv_to_rgb(samples, hues):
    hue, saturation, value = (samples[x][0][..., None].astype(float) for x in "HSV")
    k = (np.array([5, 3, 1]) + 6 * hue / hues) % 6
    return value / 255 * (1 - saturation / 255 * np.clip(np.minimum(k, 4 - k), 0, 1))
