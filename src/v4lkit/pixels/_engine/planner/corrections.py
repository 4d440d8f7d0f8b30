"""Corrections for the sensor and the lens: dead pixels and shading."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._native._convert import ffi
from ..._formats.format import Format
from ..raw_options import AUTO
from .demosaic import unclamped
from .development import Development
from .graph import Line, apply, ceil_div, struct
from .light import Values

# A sample that stands out by less than this share of the sensor's range is taken for noise.
_NOISE = 1 / 128


def repaired(mosaic: Line, steps: Development, left: int) -> Line:
    """The line starts at the frame's column `left`. The result has words."""
    mosaic = unclamped(mosaic)
    words = mosaic if mosaic.size == 2 else apply("widen", [mosaic], 2, np.ones(1, np.uint16))
    step, rows = 2 if steps.order else 1, np.arange(mosaic.height)
    # The rows between those that are read now are read next.
    words = replace(words, stage=replace(words.stage, slots=2 * step + 2))

    def beside(step: int) -> Line:
        choices = [rows + step, rows - step]
        return words.take(np.select([(x >= 0) & (x < len(rows)) for x in choices], choices, rows))

    searches = steps.dead_pixels == AUTO
    x, y = np.array(() if searches else steps.dead_pixels, int).reshape(-1, 2).T
    inside = np.flatnonzero((left <= x) & (x < left + mosaic.width))
    inside = inside[np.argsort(y[inside])]
    starts = np.searchsorted(y[inside], np.arange(mosaic.height + 1))
    keep = tuple(ffi.new("int32_t[]", each.tolist()) for each in (starts, x[inside] - left))
    floor = round(steps.coding.top * _NOISE) if searches else 0
    params = struct("vk_bayer_repair", step=step, floor=floor, starts=keep[0], columns=keep[1])
    return apply("bayer_repair", [beside(-step), words, beside(step)], 2, params, keep=keep)


def _places(positions: NDArray[Any], length: int, points: int) -> Values:
    """Where those pixels lie among the points of a grid, which reaches from edge to edge."""
    return np.asarray(positions * (points - 1) / max(length - 1, 1), np.float64)


def _between(grid: Values, places: Values) -> Values:
    """Interpolates along the first axis."""
    before = np.minimum(places.astype(int), len(grid) - 2)
    weights = (places - before)[:, None, None]
    return np.asarray(grid[before] * (1 - weights) + grid[before + 1] * weights)


def shading_at(grid: Values, source: Format, rows: NDArray[Any], columns: NDArray[Any]) -> Values:
    """The four gains at each of those rows and columns."""
    across = _between(grid.swapaxes(0, 1), _places(columns, source.width, grid.shape[1]))
    return _between(across.swapaxes(0, 1), _places(rows, source.height, len(grid)))


def shading_fields(
    grid: Values, sites: list[int], source: Format, left: int, width: int, reach: int
) -> dict[str, Any]:
    """The tables of a vk_bayer_shading for those columns, with margins as a split row has them."""
    columns = np.pad(left + np.arange(width), (2 * reach, 2 * reach + width % 2), mode="reflect")
    across = _between(grid.swapaxes(0, 1), _places(columns, source.width, grid.shape[1]))
    gains = np.stack([across[place % 2 :: 2, :, site].T for place, site in enumerate(sites)], 1)
    # A frame of one row is demosaiced as two, and the kernel reads the points below the last.
    places = _places(
        np.minimum(np.arange(source.height + 1), source.height - 1), source.height, len(grid)
    )
    tables = {"gains": np.concatenate([gains, gains[-1:]]), "places": places}
    return {
        **{
            x: ffi.from_buffer("float[]", np.ascontiguousarray(y, np.float32))
            for x, y in tables.items()
        },
        "reach": reach,
        "length": ceil_div(width, 2) + 2 * reach,
    }
