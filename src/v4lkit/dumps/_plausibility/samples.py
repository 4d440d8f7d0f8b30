"""Asks whether the samples sit where their format says: their bits, bytes and channels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._keywords import spell
from ...pixels import Format, Frame, PixelFormat, pixel_formats
from ...pixels._internal import Bytes, lookup, sample_depth, storage_of
from .rows import Read

Words = NDArray[np.uint16]

_ROWS = 24
_FEWEST_PIXELS = 8
# Hot pixels and a sensor's own rows of data are not the picture.
_STRAY = 0.02
_OTHER_422 = {"YUYV": "UYVY", "UYVY": "YUYV", "YVYU": "VYUY", "VYUY": "YVYU"}
_INTERLEAVED = {"YUV420": "NV12", "YVU420": "NV21", "YUV422P": "NV16"}
_SEPARATE = {interleaved: separate for separate, interleaved in _INTERLEAVED.items()}


def _some_rows(read: Read, fmt: Format, index: int) -> Bytes:
    """From all over a plane, but not from its edges."""
    plane = storage_of(fmt.pixel_format).planes[index]
    count, length = plane.rows(fmt.height), plane.row_bytes(fmt.width)
    numbers = sorted({count * (2 * each + 1) // (2 * _ROWS) for each in range(_ROWS)})
    rows = (read(fmt.offsets[index] + each * fmt.strides[index], length) for each in numbers)
    return np.frombuffer(b"".join(rows), np.uint8).reshape(-1, length)


def _step(rows: NDArray[Any], lag: int) -> float:
    """The mean difference between samples `lag` apart."""
    steps = np.abs(rows[:, lag:].astype(np.int32) - rows[:, :-lag])
    return float(steps.mean()) if steps.size else 0.0


def _unused_low_bits(words: Words) -> int:
    return next((n for n in range(16) if np.mean(words >> n & 1) > _STRAY / 4), 16)


def _highest_bit(words: Words) -> int:
    flat = words.ravel()
    place = len(flat) - 1 - len(flat) // 500
    return int(np.partition(flat, place)[place]).bit_length()


def _with_depth(fmt: Format, depth: int) -> PixelFormat | None:
    """The same format with samples of another depth."""
    name, old = fmt.pixel_format.name, str(fmt.pixel_format.depth)
    other = lookup(name.removesuffix(old) + str(depth)) if name.endswith(old) else None
    return other if other and other.depth == depth else None


def _swapped(words: Words, fmt: Format, lag: int) -> bool:
    other, top = words.byteswap(), sample_depth(fmt) + fmt.shift
    if top < 16:
        too_large = np.mean(words >> top != 0) > _STRAY > np.mean(other >> top != 0)
        # Samples in the high byte alone are as likely to be shifted.
        return bool(too_large and ((words & 0xFF).any() or top == 8))
    noise = _step(words, lag)
    return noise > 1500 and noise > 4 * _step(other, lag) and bool(np.ptp(other >> 8))


def _shift_shown(words: Words, depth: int) -> int | None:
    """By the bits below the samples, which are zero or else repeat the top ones."""
    most, least = 16 - depth, max(_highest_bit(words) - depth, 1)
    if (unused := _unused_low_bits(words)) >= least:
        return min(unused, most)
    for shift in range(most, least - 1, -1):
        if np.mean((words & (1 << shift) - 1) != words >> depth) < _STRAY:
            return shift
    return None


def _too_high(words: Words, fmt: Format) -> str | None:
    depth, pixel = sample_depth(fmt), fmt.pixel_format
    if depth + fmt.shift == 16:
        return None
    if np.mean(words >> depth + fmt.shift != 0) <= _STRAY:
        # A dark frame stays in range. More unused bits than 8-bit samples leave give it away.
        unused, noisy = _unused_low_bits(words), np.mean(words[:, 2:] != words[:, :-2]) > 0.2
        if fmt.shift or not (depth - 8 < 16 - depth <= unused < 16 and noisy and words.size > 256):
            return None
        shift = 16 - depth
        return f"the lowest {shift} bits of every sample are 0. Try {spell(shift=shift)}"
    problem, top = f"many samples are too large for {pixel}", _highest_bit(words)
    if (shown := _shift_shown(words, depth)) is not None:
        return f"{problem}. Try {spell(shift=shown)}"
    deeper = next(filter(None, (_with_depth(fmt, each) for each in range(top, 17))), None)
    other = f"{spell(pixel_format=deeper.name)}  or  " if deeper else ""
    return f"{problem}. Try {other}{spell(shift=max(top - depth, 0))}"


def _too_low(words: Words, fmt: Format) -> str | None:
    depth, pixel = sample_depth(fmt), fmt.pixel_format
    top, unused = int(words.max()).bit_length(), _unused_low_bits(words)
    if top > depth + fmt.shift - 2 or top <= 4:
        return None
    if unused < fmt.shift and top <= depth + unused:
        shift = unused if top > depth else 0
        return f"the samples sit lower in their words than in {pixel}. Try {spell(shift=shift)}"
    # A dark picture has small samples too. These are signs that it is not merely dark.
    white, low = (1 << top) - 1, int(words.min())
    clipped = 0.002 < np.mean(words == white) < 0.9 and np.mean(words == white) > 8 * np.mean(
        (words < white) & (words >= white - 4)
    )
    fills = words.max() > 0.8 * white > 3 * low and _step(words, 2) < white / 25
    fills &= depth == 16 and top in ((10, 12) if pixel.family == "bayer" else (10,))
    centred = pixel.family == "yuv"  # grey has chroma at half of the range
    shallower = _with_depth(fmt, top)
    if shallower and not fmt.shift and (centred or (top % 2 == 0 and (clipped or fills))):
        return (
            f"the samples use only {top} of {depth} bits. Try {spell(pixel_format=str(shallower))}"
        )
    return None


def _doubt_words(read: Read, fmt: Format) -> str | None:
    order = ">u2" if fmt.byteorder == "big" else "<u2"
    planes = storage_of(fmt.pixel_format).planes
    indices = [index for index, plane in enumerate(planes) if plane.samples != "D"]
    each = [_some_rows(read, fmt, index).view(order).astype(np.uint16) for index in indices]
    if _swapped(each[0], fmt, 2 * len(planes[0].samples)):
        other = "little" if fmt.byteorder == "big" else "big"
        return f"the two bytes of each sample seem to be swapped. Try {spell(byteorder=other)}"
    words = np.concatenate([rows.ravel() for rows in each])[None]
    return _too_high(words, fmt) or _too_low(words, fmt)


def _doubt_packing(read: Read, fmt: Format) -> str | None:
    """Several packings have the same length, and the wrong one makes noise of a picture."""
    pixel, rows = fmt.pixel_format, _some_rows(read, fmt, 0)

    def roughness(each: PixelFormat) -> float:
        other = Format(each, fmt.width, len(rows))
        return (
            _step(Frame(rows.ravel(), other).samples(), 2) if other.nbytes == rows.size else np.inf
        )

    stated = roughness(pixel)
    if stated < (1 << pixel.depth) / 16:
        return None
    traits = pixel.depth, pixel.bits_per_pixel, storage_of(pixel).mosaic, pixel.family
    rivals = {
        each: roughness(each)
        for each in pixel_formats()
        if (each.depth, each.bits_per_pixel, storage_of(each).mosaic, each.family) == traits
        and each.writable
    }
    best = min(rivals, key=rivals.__getitem__, default=pixel)
    if best == pixel or not 0 < rivals[best] < stated / 3:
        return None
    return f"the samples seem to be packed in another way. Try {spell(pixel_format=best.name)}"


def _alternates(rows: Bytes) -> bool:
    """Whether these are two channels, a sample of each in turn."""
    return _step(rows, 1) - 1 > 2 * _step(rows, 2) > 0


def _is_one_channel(rows: Bytes) -> bool:
    """Neighbours are most alike, whether they are in one pair or not."""
    within, between = (
        _step(rows[:, start : start + (rows.shape[1] - 1) // 2 * 2].reshape(-1, 2), 1)
        for start in (0, 1)
    )
    noisy = _step(np.diff(rows.astype(np.int16)), 1) > 0.3 * _step(rows, 1)
    return (
        0 < max(within, between) < min(0.85 * _step(rows, 2), 1.3 * min(within, between)) and noisy
    )


def _doubt_channels(read: Read, fmt: Format) -> str | None:
    name, other = fmt.pixel_format.name, None
    if fmt.width < 32:
        return None
    if name in _OTHER_422:
        rows, first = _some_rows(read, fmt, 0), name.index("Y")
        if _is_one_channel(rows[:, 1 - first :: 2]) and not _is_one_channel(rows[:, first::2]):
            other = _OTHER_422[name] if _alternates(rows[:, first::2]) else None
    elif name in _INTERLEAVED:
        both = all(_alternates(_some_rows(read, fmt, index)) for index in (1, 2))
        other = _INTERLEAVED[name] if both and not _alternates(_some_rows(read, fmt, 0)) else None
    elif name in _SEPARATE and _is_one_channel(_some_rows(read, fmt, 1)):
        other = _SEPARATE[name]
    return other and f"the chroma is not arranged as in {name}. Try {spell(pixel_format=other)}"


def doubt_samples(read: Read, fmt: Format) -> str | None:
    """`read` gives the bytes of one frame."""
    pixel, storage = fmt.pixel_format, storage_of(fmt.pixel_format)
    if fmt.width * fmt.height < _FEWEST_PIXELS or fmt.width < 4:
        return None
    if pixel.depth <= 8:
        return _doubt_channels(read, fmt)
    if storage.packing:
        return _doubt_packing(read, fmt) if pixel.family != "yuv" and pixel.writable else None
    plain = all(not each.bits and each.nbytes == 2 * len(each.samples) for each in storage.planes)
    return _doubt_words(read, fmt) if plain else None
