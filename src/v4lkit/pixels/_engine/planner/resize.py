"""Resizing. Pixels are squares, and the edges of the old and the new picture coincide."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._native._convert import ffi, lib
from ..simd import native_level
from .graph import Line, apply, ceil_div, outputs, stage, struct
from .interleave import unsplit
from .picture import Channel

# With more taps than these, the rounding of fixed point would begin to show.
_FIXED_ROWS, _FIXED_COLUMNS = 12, 64
_FLOAT_ROWS = 8
# Past this many shuffles for 16 samples, fetching them one by one is faster.
_PICK_PASSES = 8


class Taps(NamedTuple):
    """Output i is the sum of weights[i, k] * input[starts[i] + k]."""

    starts: NDArray[np.int32]
    weights: NDArray[np.float64]

    @property
    def length(self) -> int:
        return int(self.weights.shape[1])

    def over_repeats(self, step: int) -> "Taps":
        """The same filter, for an input that holds one sample for every `step` pixels."""
        samples = (self.starts[:, None] + np.arange(self.length)) // step
        count = int((samples[:, -1] - samples[:, 0]).max()) + 1
        starts = np.maximum(samples[:, -1] + 1 - count, 0)
        weights = np.zeros((len(starts), count))
        places = np.arange(len(starts))[:, None], samples - starts[:, None]
        np.add.at(weights, places, self.weights)
        return Taps(starts.astype(np.int32), weights)


def make_taps(old: int, new: int, method: str | None) -> Taps:
    method = method or ("area" if new < old else "linear")
    index = np.arange(new, dtype=np.int64)
    if method == "nearest" or old == new:
        return Taps(((2 * index + 1) * old // (2 * new)).astype(np.int32), np.ones((new, 1)))
    # Whole numbers keep these exact: positions count in 1/new, or in 1/(2 new), of an input pixel.
    if method == "area":
        first, last = index * old // new, ((index + 1) * old - 1) // new
    else:
        center = np.clip((2 * index + 1) * old - new, 0, 2 * new * (old - 1))
        first, last = center // (2 * new), -(-center // (2 * new))
    count = int((last - first).max()) + 1
    starts = np.minimum(first, old - count)
    inputs = starts[:, None] + np.arange(count)
    if method == "area":
        edges = index[:, None] * old
        weights = (
            np.minimum(edges + old, (inputs + 1) * new) - np.maximum(edges, inputs * new)
        ) / old
    else:
        weights = 1 - abs(center[:, None] - 2 * new * inputs) / (2 * new)
    return Taps(starts.astype(np.int32), np.maximum(weights, 0))


def picked(line: Line, columns: NDArray[np.signedinteger]) -> Line:
    """Those bytes of each row. They must be in rising order."""
    starts = columns.astype(np.int32)
    if np.array_equal(starts, np.arange(line.width)):
        return line
    lanes = np.pad(starts, (0, -len(starts) % 16), "edge").reshape(-1, 16)
    turns = (lanes - lanes[:, :1]) // 16
    passes = int(turns.max()) + 1
    each = np.arange(passes if passes <= _PICK_PASSES and line.width >= 16 else 0)[:, None, None]
    windows = np.minimum(lanes[:, :1] + 16 * each, line.width - 16).astype(np.int32)
    picks = np.where(turns == each, lanes - windows, 128).astype(np.uint8)
    tables = {
        "starts": ffi.from_buffer("int32_t[]", starts),
        "windows": ffi.from_buffer("int32_t[]", windows.T.copy()),
        "picks": ffi.from_buffer("uint8_t[]", picks),
    }
    params = struct("vk_picks", passes=len(each), padded=lanes.size, **tables)
    return apply("pick", [line], 1, params, width=len(starts), keep=(tables,))


def _quantized(weights: NDArray[np.float64], one: int, dtype: type) -> NDArray[np.generic]:
    """Rounds so that each row of weights still sums to one."""
    return np.diff(np.round(np.cumsum(weights, axis=1) * one), axis=1, prepend=0).astype(dtype)


def _tapped(line: Line, starts: NDArray[np.int32], weights: NDArray[np.generic]) -> list[Line]:
    """A row without weight is not even read."""
    return [line.take(np.where(column, starts + k, -1)) for k, column in enumerate(weights.T)]


def _float_rows(line: Line, taps: Taps) -> Line:
    """Very many taps are summed in groups, and the groups again."""
    starts, weights = taps
    name = "f32" if line.size == 4 else line.type
    height, count = weights.shape
    groups = ceil_div(count, _FLOAT_ROWS)
    size = ceil_div(count, groups)
    table = (
        np.pad(weights, ((0, 0), (0, groups * size - count))).astype(np.float32).reshape(-1, size)
    )
    firsts = (starts[:, None] + size * np.arange(groups, dtype=np.int32)).ravel()
    summed = apply(f"float_rows_{name}", _tapped(line, firsts, table), 4, table)
    if groups == 1:
        return summed
    return _float_rows(
        summed, Taps(np.arange(height, dtype=np.int32) * groups, np.ones((height, groups)))
    )


def _merged(line: Line, taps: Taps) -> NDArray[np.float64]:
    """The weights, with those of neighbouring rows that are one and the same added up."""
    weights = taps.weights.copy()
    if line.rows is not None:
        rows = line.rows[taps.starts[:, None] + np.arange(taps.length)]
        for k in range(taps.length - 1):
            moved = weights[:, k] * (rows[:, k] == rows[:, k + 1])
            weights[:, k] -= moved
            weights[:, k + 1] += moved
    return weights


def _whole(weights: NDArray[np.float64]) -> NDArray[np.uint8] | None:
    """The weights as exact whole numbers below 128 that add up to 65 to 128, if there are such.

    There are for the usual heights: from 1080 to 450 rows, for one, all are tenths or twelfths.
    """
    distinct, totals = np.unique(weights.round(9)), np.arange(128, 64, -1)
    scaled = totals[:, None] * distinct
    fits = (abs(scaled - scaled.round()) < 1e-6).all(axis=1) & (scaled[:, -1] < 127.5)
    return (weights * totals[fits][0]).round().astype(np.uint8) if fits.any() else None


def _weighed(kernel: str, line: Line, rows: Taps, size: int) -> Line:
    weights = _quantized(_merged(line, rows), 32768, np.uint16)
    return apply(kernel, _tapped(line, rows.starts, weights), size, weights)


class Sums(NamedTuple):
    """Lines that have been filtered down their rows. Each word is `total` times its level."""

    lines: list[Line]
    total: int


def _exact_sums(kernel: str, line: Line, rows: Taps, count: int, **more: Any) -> Sums | None:
    weights = _whole(_merged(line, rows)) if rows.length <= lib.VK_MAX_INPUTS else None
    if weights is None:
        return None
    table = ffi.from_buffer("uint8_t[]", weights)
    params = struct("vk_row_sums", weights=table, **more)
    made = stage(kernel, _tapped(line, rows.starts, weights), params, keep=(table,))
    return Sums(outputs(made, 2, count), int(weights[0].sum()))


def sum_rows(lines: Sequence[Line], rows: Taps) -> Sums | None:
    """From bytes, or from words with 8 fractional bits. None if there are too many taps."""
    pairs = unsplit(lines) if len(lines) == 2 else None
    if pairs and pairs[0].size == 2 and (sums := _exact_sums("sum_pairs", pairs[0], rows, 2)):
        return sums._replace(lines=[sums.lines[place] for place in pairs[1]])
    tried = (_exact_sums("sum_rows", line, rows, 1) for line in lines if line.size == 1)
    if exact := [each for each in tried if each]:
        return Sums([each.lines[0] for each in exact], exact[0].total)
    if rows.length > _FIXED_ROWS:
        return None
    return Sums([_weighed(f"filter_rows_{line.type}", line, rows, 2) for line in lines], 128)


def sum_packed(line: Line, places: Sequence[int], rows: Taps) -> tuple[Sums, Sums] | None:
    """Luma and chroma from packed 4:2:2, which has Y, Y, U and V at those places."""
    sums = _exact_sums("sum_packed", line, rows, 3, order={"at": list(places)})
    if sums is None or places[1] != places[0] + 2:
        return None
    chroma = [each.window(0, ceil_div(line.width, 2)) for each in sums.lines[1:]]
    return sums._replace(lines=sums.lines[:1]), sums._replace(lines=chroma)


class ColumnFilter:
    """Filters sums of one width along their rows, in fixed point."""

    def __init__(self, taps: Taps) -> None:
        self._taps = taps
        self._tables: dict[int, tuple[Any, NDArray[np.generic]]] = {}

    def __call__(self, sums: Sums, size: int) -> list[Line] | None:
        """Bytes, or words with 8 fractional bits. None if there are too many taps."""
        (lines, total), starts = sums, self._taps.starts
        if self._taps.length > _FIXED_COLUMNS:
            return None
        if total not in self._tables:
            self._tables[total] = self._table(lines[0].width, total)
        table, weights = self._tables[total]
        kernel = f"filter{len(lines)}_columns_u{8 * size}"
        made = stage(kernel, lines, table, width=len(starts), keep=(weights, starts))
        return outputs(made, size, len(lines))

    def _table(self, width: int, total: int) -> tuple[Any, NDArray[np.generic]]:
        weights = _quantized(self._taps.weights, round(2**21 / total), np.int16)
        table = lib.vk_columns_new(
            native_level(),
            width,
            len(weights),
            self._taps.length,
            ffi.from_buffer("int32_t[]", self._taps.starts),
            ffi.from_buffer("int16_t[]", weights),
        )
        if not table:
            raise MemoryError
        return ffi.gc(table, lib.vk_columns_free), weights


class Resizer:
    """Resizes channels of one size, which then share the tables."""

    def __init__(self, old: tuple[int, int], new: tuple[int, int], method: str | None) -> None:
        self._columns, self._rows = (make_taps(a, b, method) for a, b in zip(old, new, strict=True))
        self._along = ColumnFilter(self._columns)

    def __call__(self, channel: Channel, deep: bool) -> Channel:
        """The result has 16 bits if `deep`, else 8."""
        if not deep and (result := self._in_fixed_point(channel)):
            return result
        if deep and channel.coding.top < 65535:
            channel = channel.recoded(channel.coding.times(channel.coding.expansion(65535), 65535))
        return self._in_floats(channel)

    def _in_fixed_point(self, channel: Channel) -> Channel | None:
        coding = channel.coding
        if coding.top > 255:
            coding = coding.times(coding.expansion(255), 255)
            channel = channel.recoded(coding.times(256, 255 * 256))
        line, rows = channel.line, self._rows
        if line.size == 1 and self._columns.length == 1 and rows.length <= _FIXED_ROWS:
            line = picked(line, self._columns.starts)
            if rows.length == 1:
                return channel.on(line.take(rows.starts))
            return channel.on(_weighed("blend_rows", line, rows, 1))
        sums = sum_rows([line], rows)
        lines = sums and self._along(sums, 1)
        return Channel(lines[0], coding) if lines else None

    def _in_floats(self, channel: Channel) -> Channel:
        line, width = channel.line, len(self._columns.starts)
        starts = ffi.from_buffer("int32_t[]", self._columns.starts)
        weights = ffi.from_buffer("float[]", self._columns.weights.astype(np.float32))
        params = struct(
            "vk_float_columns",
            taps=self._columns.length,
            starts=starts,
            weights=weights,
            top=channel.coding.top,
        )
        summed = _float_rows(line, self._rows)
        kernel = f"float_columns_{line.type}"
        return channel.on(
            apply(kernel, [summed], line.size, params, width=width, keep=(starts, weights))
        )
