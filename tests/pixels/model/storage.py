"""Samples out of bytes, in numpy. The layouts come from the format table."""

import numpy as np

import v4lkit

_SAMPLES_ORDER = "RGBYZDHSUVIA"


def plane_rows(data, fmt):
    """A view of each plane as rows of bytes, without the padding that can be told from samples."""
    storage = fmt.pixel_format._storage
    flat = np.asarray(data).reshape(-1).view(np.uint8)
    views = []
    for index, (plane, offset) in enumerate(zip(storage.planes, fmt.offsets, strict=True)):
        rows = flat[offset : offset + fmt.plane_sizes[index]].reshape(-1, fmt.strides[index])
        views.append(rows if storage.arrangement else rows[:, : plane.row_bytes(fmt.width)])
    return views


def _numbers(digits, base):
    """The last axis holds digits, most significant first."""
    return digits.astype(np.int64) @ base ** np.arange(digits.shape[-1])[::-1]


def _bit_packed(groups, packing, depth, count):
    shape = (*groups.shape[:2], count, -1)
    if packing == "msb":
        return _numbers(np.unpackbits(groups, axis=-1).reshape(shape), 2)
    rest = groups[..., count:] if packing == "mipi" else groups
    low = _numbers(np.unpackbits(rest, axis=-1, bitorder="little").reshape(shape)[..., ::-1], 2)
    return low | groups[..., :count].astype(int) << depth - 8 if packing == "mipi" else low


def _plane_samples(rows, fmt, plane):
    pixel, step = fmt.pixel_format, 1 if fmt.byteorder == "big" else -1
    groups = rows.reshape(len(rows), -1, plane.nbytes)
    if plane.bits:
        word = _numbers(groups[..., ::step], 256)
        return {
            letter: (word >> sum(plane.bits[index + 1 :]) & (1 << bits) - 1, bits)
            for index, (letter, bits) in enumerate(zip(plane.samples, plane.bits, strict=True))
        }
    bits, count = pixel.depth, len(plane.samples)
    if pixel._storage.packing:
        groups = _bit_packed(groups, pixel._storage.packing, bits, count)
    elif bits > 8:
        shift, bits = (0, 16) if plane.samples == "D" else (fmt.shift, min(bits, 16 - fmt.shift))
        words = _numbers(groups.reshape(len(rows), -1, count, 2)[..., ::step], 256)
        groups = np.minimum(words >> shift, (1 << bits) - 1)
    letters = np.array(list(plane.samples))
    return {x: (groups[..., letters == x].reshape(len(rows), -1), bits) for x in set(plane.samples)}


def _through_the_library(data, fmt):
    """The re-ordered and companded layouts have byte-level tests of their own."""
    pixel = fmt.pixel_format
    stored = "".join(plane.samples for plane in pixel._storage.linear)
    found = v4lkit.Frame(data, fmt.replace(field=None)).samples()
    arrays = found if isinstance(found, tuple) else [found]
    if len(arrays) == 1 and arrays[0].ndim == 3:
        arrays = np.moveaxis(arrays[0], -1, 0)
    letters = [letter for letter in _SAMPLES_ORDER if letter in stored]
    bits = min(pixel.depth, 16 - fmt.shift)
    arrays = [array >> max(pixel.depth - 16, 0) for array in arrays]
    return {letter: (array, bits) for letter, array in zip(letters, arrays, strict=True)}


def _woven(samples, field):
    if not field.startswith("seq"):
        return samples
    woven, first = np.empty_like(samples), int(field == "seq_bt")
    count = len(woven[first::2])
    woven[first::2], woven[1 - first :: 2] = samples[:count], samples[count:]
    return woven


def unpack(data, fmt):
    """{letter: (samples, bits)}, with the rows in the picture's order."""
    storage = fmt.pixel_format._storage
    found = {}
    if storage.arrangement or storage.packing not in ("", "mipi", "msb", "lsb"):
        found = _through_the_library(data, fmt)
    else:
        for rows, plane in zip(plane_rows(data, fmt), storage.planes, strict=True):
            found |= _plane_samples(rows, fmt, plane)
    chroma_width = -(-fmt.width // fmt.pixel_format.subsampling[0])
    return {
        x: (_woven(samples[:, : chroma_width if x in "UV" else fmt.width], fmt.field), bits)
        for x, (samples, bits) in found.items()
        if x != "X"
    }
