"""Chroma siting, fields and geometry. The first two axes of a picture are rows and columns."""

import numpy as np


def fields_of(fmt):
    return 2 if fmt.field.startswith(("interlaced", "seq")) else 1


def _interpolation(places, wanted):
    """The matrix that interpolates linearly between samples at `places`, and holds at the ends."""
    weights = np.zeros((len(wanted), len(places)))
    low, share = np.divmod(np.interp(wanted, places, np.arange(len(places))), 1)
    rows, low = np.arange(len(wanted)), low.astype(int)
    weights[rows, np.minimum(low + 1, len(places) - 1)] = share
    weights[rows, low] += 1 - share
    return weights


def _filtered(picture, down, across):
    rows = np.tensordot(down, picture, (1, 0))
    return np.moveaxis(np.tensordot(across, rows, (1, 1)), 0, 1)


def _spreading(count, step, fields, site):
    """From chroma samples to `count` pixels. Without a `site` in its group, a sample repeats."""
    samples = np.arange(-(-count // step))
    weights = np.zeros((count, len(samples)))
    for parity in range(min(fields, count)):
        pixels = np.arange(parity, count, fields)
        own = samples[min(parity, samples[-1]) :: fields]
        if site is None:
            weights[pixels, own[np.minimum(np.arange(len(pixels)) // step, len(own) - 1)]] = 1
        else:
            weights[np.ix_(pixels, own)] = _interpolation(own * step + site, pixels)
    return weights


def full_chroma(chroma, size, steps, fields=1, siting=None):
    (width, height), (across, down) = size, steps
    left = siting and ((across - 1) / 2 if siting == "center" else 0)
    top = siting and (0 if siting == "topleft" else (down - 1) / 2)
    return _filtered(
        chroma, _spreading(height, down, fields, top), _spreading(width, across, 1, left)
    )


def _merging(count, step, fields):
    weights = np.zeros((-(-count // step), count))
    for index, row in enumerate(weights):
        own = np.arange(min(index % fields, count - 1), count, fields)
        group = np.minimum(index // fields * step + np.arange(step), len(own) - 1)
        np.add.at(row, own[group], 1 / step)
    return weights


def coarse_chroma(chroma, steps, fields=1):
    """The mean of each group, within a field. A short group repeats its last pixel."""
    height, width = chroma.shape[:2]
    return _filtered(chroma, _merging(height, steps[1], fields), _merging(width, steps[0], 1))


def deinterlaced(picture, fmt, method):
    height = len(picture)
    if method == "bob" and fmt.field in ("top", "bottom"):
        places = 2 * np.arange(height) + (fmt.field == "bottom")
        return np.tensordot(_interpolation(places, np.arange(2 * height)), picture, 1)
    if method == "weave" or fields_of(fmt) == 1 or height == 1:
        return picture
    y = np.arange(height)
    top, bottom = (np.tensordot(_interpolation(y[i::2], y), picture[i::2], 1) for i in (0, 1))
    if method == "blend":
        return (top + bottom) / 2
    is_525 = fmt.field == "interlaced" and height in (480, 486)
    return bottom if is_525 or fmt.field.endswith("_bt") else top


def _resampling(old, new, method):
    method = method or ("area" if new < old else "linear")
    if method == "area":
        edges = np.arange(new + 1) * old / new
        return np.diff(np.clip(edges[:, None] - np.arange(old), 0, 1), axis=0) * new / old
    centers = (2 * np.arange(new) + 1) * old / (2 * new)
    if method == "nearest":
        return (centers.astype(int)[:, None] == np.arange(old)).astype(float)
    return _interpolation(np.arange(old) + 0.5, centers)


def resized(picture, size, method=None):
    height, width = picture.shape[:2]
    if (width, height) == tuple(size):
        return picture
    return _filtered(
        picture, _resampling(height, size[1], method), _resampling(width, size[0], method)
    )


def turned(picture, flip="", rotate=0):
    flipped = picture[:: -1 if "v" in flip else 1, :: -1 if "h" in flip else 1]
    return np.rot90(flipped, -rotate // 90)
