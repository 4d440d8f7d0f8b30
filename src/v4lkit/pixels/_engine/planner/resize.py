"""Resizing. Pixels are squares, and the edges of the old and the new picture coincide."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._native._convert import ffi, lib
from ..simd import native_level
from .graph import Line, apply, ceil_div, struct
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


class Resizer:
    """Resizes channels of one size, which then share the tables."""

    def __init__(self, old: tuple[int, int], new: tuple[int, int], method: str | None) -> None:
        self._old_width, self._width = old[0], new[0]
        self._columns, self._rows = (make_taps(a, b, method) for a, b in zip(old, new, strict=True))
        self._fixed: tuple[object, NDArray[np.generic]] | None = None

    def __call__(self, channel: Channel, deep: bool) -> Channel:
        """The result has 16 bits if `deep`, else 8."""
        few = self._rows.weights.shape[1] <= _FIXED_ROWS
        if not deep and few and self._columns.weights.shape[1] <= _FIXED_COLUMNS:
            return self._in_fixed_point(channel)
        if deep and channel.coding.top < 65535:
            channel = channel.recoded(channel.coding.times(channel.coding.expansion(65535), 65535))
        return self._in_floats(channel)

    def _in_fixed_point(self, channel: Channel) -> Channel:
        coding = channel.coding
        if coding.top > 255:
            coding = coding.times(coding.expansion(255), 255)
            channel = channel.recoded(coding.times(256, 255 * 256))
        line = channel.line
        only_picks = line.size == 1 and self._columns.weights.shape[1] == 1
        if only_picks:
            line = picked(line, self._columns.starts)
            if self._rows.weights.shape[1] == 1:
                return channel.on(line.take(self._rows.starts))
        weights = _quantized(self._rows.weights, 32768, np.uint16)
        inputs = _tapped(line, self._rows.starts, weights)
        if only_picks:
            return channel.on(apply("blend_rows", inputs, 1, weights))
        summed = apply(f"filter_rows_{line.type}", inputs, 2, weights)
        table, kept = self._fixed = self._fixed or self._column_table()
        keep = (kept, self._columns.starts)
        return Channel(
            apply("filter_columns", [summed], 1, table, width=self._width, keep=keep), coding
        )

    def _column_table(self) -> tuple[object, NDArray[np.generic]]:
        weights = _quantized(self._columns.weights, 16384, np.int16)
        table = lib.vk_columns_new(
            native_level(),
            self._old_width,
            self._width,
            weights.shape[1],
            ffi.from_buffer("int32_t[]", self._columns.starts),
            ffi.from_buffer("int16_t[]", weights),
        )
        if not table:
            raise MemoryError
        return ffi.gc(table, lib.vk_columns_free), weights

    def _in_floats(self, channel: Channel) -> Channel:
        line = channel.line
        starts = ffi.from_buffer("int32_t[]", self._columns.starts)
        weights = ffi.from_buffer("float[]", self._columns.weights.astype(np.float32))
        params = struct(
            "vk_float_columns",
            taps=self._columns.weights.shape[1],
            starts=starts,
            weights=weights,
            top=channel.coding.top,
        )
        summed = _float_rows(line, self._rows)
        kernel = f"float_columns_{line.type}"
        return channel.on(
            apply(kernel, [summed], line.size, params, width=self._width, keep=(starts, weights))
        )
