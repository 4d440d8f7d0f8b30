"""The last stages: from one line for each channel to the planes of the target."""

from collections.abc import Sequence

import numpy as np

from ..._formats.format import Format
from ..._formats.pixel_format import Plane
from . import packing as _storage
from .graph import Line, Sink, apply, bordered, ceil_div, constant, stage, struct
from .interleave import join, order422, regroup
from .picture import Channel, Coding, Picture, coding_of


class _Samples:
    """A picture's channels in the target's codings. Each is recoded once."""

    def __init__(self, picture: Picture, fmt: Format) -> None:
        self._picture, self._fmt = picture, fmt
        self._made: dict[tuple[Channel, Coding], Line] = {}

    def get(self, letter: str, bits: int) -> Line | None:
        """None for unused samples, and for the alpha of an opaque picture."""
        picture, family = self._picture, self._fmt.pixel_format.family
        # The second picture of a pair repeats the first.
        letter = "Y" if letter in "ZD" else letter
        coding = coding_of(
            letter, "full" if family == "hsv" else self._fmt.range, bits, family == "yuv"
        )
        if letter not in picture.channels:
            return None
        key = picture[letter], coding
        if key not in self._made:
            self._made[key] = picture[letter].recoded(coding).line
        return self._made[key]

    def need(self, letter: str, bits: int) -> Line:
        picture, size = self._picture, ceil_div(bits, 8)
        found = self.get(letter, bits)
        return found or constant((1 << bits) - 1, picture.width, picture.height, size)


def _as_words(line: Line) -> Line:
    return line if line.size == 2 else apply("widen", [line], 2, np.ones(1, np.uint16))


def _padded(line: Line, width: int) -> Line:
    return line if line.width == width else bordered(line, 0, width, 0)


def _fields(fmt: Format, plane: Plane, samples: _Samples) -> Line:
    lines, shifts, fill = [], [], 0
    for letter, lowest, bits in _storage.bit_fields(plane):
        if line := samples.get(letter, bits):
            lines.append(_as_words(line))
            shifts.append(lowest)
        elif fmt.pixel_format.family != "gray":
            fill |= ((1 << bits) - 1) << lowest
    size, spare = (2 if plane.nbytes <= 2 else 4), 4 - len(lines)
    params = struct("vk_join_fields", shifts=shifts + shifts[:1] * spare, fill=fill)
    words = apply(f"join_fields_u{8 * size}", lines + lines[:1] * spare, size, params)
    order = range(plane.nbytes)
    return regroup(words, order[::-1] if fmt.byteorder == "big" else order, plane.nbytes)


def _luma_with_chroma(samples: str, luma: Line, u: Line, v: Line) -> Line:
    """Groups such as "UYVY", of bytes or of words; or those of 4:1:1, of bytes."""
    if luma.size == 2:
        pairs = join([u, v]).cast(2)
        return join([_padded(luma, pairs.width), pairs][:: 1 if samples[0] == "Y" else -1])
    pixels, pairs = samples.count("Y"), join([u, v])
    if pixels > 2:
        width = ceil_div(luma.width, pixels) * pixels
        luma, pairs = _padded(luma, width), regroup(_padded(pairs, width // 4), [0, 1, 0, 1], 2)
    order = struct("vk_order422", **order422(samples if pixels == 2 else "YUYV"))
    made = apply("join422", [luma, pairs], 2, order).window(0, 2 * pairs.width)
    if pixels == 2:
        return made
    places = {"Y": iter(range(0, 16, 2)), "U": iter((1, 9)), "V": iter((3, 11))}
    return regroup(made.cast(2 * pixels), [next(places[letter]) for letter in samples])


def _bit_packed(fmt: Format, plane: Plane, words: Line) -> Line:
    packing, depth = fmt.pixel_format._storage.packing, fmt.pixel_format.depth
    if packing == "mediatek":
        return apply("write_words", [words], 2, struct("vk_words", shift=16 - depth))
    if packing == "ipu3":
        return apply("pack_ipu3", [words], 1).window(0, plane.row_bytes(fmt.width))
    if depth == 20:
        # Such a sample is stored as two of ten bits would be.
        values = np.round(np.arange(65536) * (2**20 - 1) / 65535).astype(int)
        tables = [half.astype(np.uint16) for half in (values % 1024, values // 1024)]
        words, depth = join([apply("lookup_u16_u16", [words], 2, x) for x in tables]).cast(2), 10
    params = _storage.bit_packing(packing, depth, plane)
    return apply("pack_groups", [words], 1, params, width=plane.row_bytes(fmt.width))


def _plane(fmt: Format, plane: Plane, samples: _Samples) -> Line:
    pixel = fmt.pixel_format
    packing = pixel._storage.packing
    if plane.bits:
        return _fields(fmt, plane, samples)
    in_words = pixel.depth > 8 and not packing
    shift, bits = _storage.word_shift(fmt, plane) if in_words else (0, min(pixel.depth, 16))
    unit = _storage.repeating_unit(plane.samples)
    if unit.count("Y") > 1:
        line = _luma_with_chroma(unit, *(samples.need(letter, bits) for letter in "YUV"))
    elif len(unit) == 1:
        line = samples.need(unit, bits)
    elif bits > 8:
        line = join([samples.need(letter, bits) for letter in unit])
    else:
        line = join([samples.get(letter, bits) for letter in unit])
    if packing:
        return _bit_packed(fmt, plane, _as_words(line.cast(2 if bits > 8 else 1)))
    if in_words and (shift or fmt.byteorder == "big"):
        params = struct("vk_words", swap=fmt.byteorder == "big", shift=shift)
        words = line.cast(2) if bits > 8 else _as_words(line.cast(1))
        return apply("write_words", [words], 2, params).cast(line.size * (1 if bits > 8 else 2))
    return line


def plain_planes(picture: Picture, fmt: Format) -> list[Line]:
    """The picture must have the target's colour model and subsampling."""
    samples = _Samples(picture, fmt)
    return [_plane(fmt, plane, samples) for plane in fmt.pixel_format._storage.linear]


def scattering_sinks(lines: Sequence[Line], fmt: Format) -> list[Sink]:
    sinks = []
    for index, (line, plane) in enumerate(
        zip(lines, fmt.pixel_format._storage.linear, strict=True)
    ):
        stored, params, first = _storage.arrangement(fmt, index)
        whole_plane, rows = ((stored, 0, 0),), np.arange(line.height, dtype=np.int32)
        if fmt.pixel_format._storage.packing == "mediatek":
            words = _padded(line, ceil_div(fmt.width, 16) * 16)
            fours = [words.take(np.minimum(rows[::4] + at, rows[-1])) for at in range(4)]
            sinks.append(Sink(stage("pack_mediatek", fours, params), whole_plane, len(rows[::4])))
        else:
            data = _padded(line.cast(1), _storage.plain_row_bytes(fmt, plane))
            scatter = stage("scatter", [data.take(np.pad(rows, (first, 0)))], params)
            sinks.append(Sink(scatter, whole_plane, line.height, first + rows))
    return sinks


def mosaic(picture: Picture, order: str, coding: Coding) -> Picture:
    lines = [channel.recoded(coding).line for channel in picture.colors]
    places = np.array(["RGB".index(letter) for letter in order], np.uint8)
    line = apply(f"mosaic_{lines[0].type}", lines, lines[0].size, places)
    return picture.with_colors("Y", [Channel(line, coding)])
