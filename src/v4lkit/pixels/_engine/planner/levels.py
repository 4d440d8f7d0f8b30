"""Black level and white balance: what is done to a mosaic's samples before they are mixed."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._formats.format import Format
from ..._formats.types import Bytes
from .graph import struct
from .light import Values
from .native_plan import NativePlan, sinks_for
from .picture import Coding
from .read import read

# Automatic white balance looks at a grid of at most this many cells each way.
_GRID = 64
# A cell with a sample this near to white may have been clipped, and so has lost its colour.
_CLIPPED = 0.98
_MAX_AUTO_GAIN = 8


@dataclass(frozen=True, eq=False)
class Levels:
    """Takes each site of the 2x2 cell from its black and the sensor's white to 0 and `top`."""

    order: str
    black: Values  # R, Gr, Gb, B
    coding: Coding
    top: int

    @functools.cached_property
    def colors(self) -> list[int]:
        return ["RGB".index(letter) for letter in self.order]

    @functools.cached_property
    def blacks(self) -> Values:
        """For each site."""
        return np.asarray(self.black[np.arange(4) ^ self.order.index("R")])

    @functools.cached_property
    def spans(self) -> Values:
        return self.coding.zero + self.coding.span - self.blacks

    def params(self, gains: Values) -> Any:
        """The half that rounds is added here, since every filter's weights add up to 1."""
        scale = gains[self.colors] * self.top / self.spans
        bias = 0.5 - self.blacks * scale
        high = np.minimum(self.coding.top * scale + bias, self.top + 0.5)
        return struct(
            "vk_bayer_levels", scale=scale.tolist(), bias=bias.tolist(), low=0.5, high=high.tolist()
        )


class GrayWorld:
    """Finds the levels that make a frame grey on average. It looks at all of it, crop or none."""

    def __init__(self, source: Format, levels: Levels) -> None:
        self._levels = levels
        self._limits = np.ceil(levels.blacks + _CLIPPED * levels.spans).astype(np.uint16)[:, None]
        line = read(source, 0, source.width, expand=False)["Y"].line
        rows, columns = _grid(line.height), _grid(line.width)
        self._shape, self._dtype = (len(rows), line.width), f"u{line.size}"
        # Where each site of each cell is in those rows.
        places = np.arange(len(rows))[:, None] * line.width + columns
        self._places = np.stack([places[y::2, x::2].ravel() for y in (0, 1) for x in (0, 1)])
        layout = [(0, line.nbytes, line.nbytes, len(rows))]
        self._plan = NativePlan(sinks_for([line.take(rows)]), source, layout, 0, 1)

    def __call__(self, planes: Sequence[Bytes]) -> Any:
        levels, rows = self._levels, np.empty(self._shape, self._dtype)
        self._plan.run(planes, [rows.view(np.uint8)])
        sites = rows.take(self._places)
        usable = (sites < self._limits).all(axis=0)
        sums = (sites * usable).sum(axis=1, dtype=np.uint32)
        light = (sums - levels.blacks * np.count_nonzero(usable)) / levels.spans
        means = np.bincount(levels.colors, light) / (1, 2, 1)
        if means.max() <= 0:
            return levels.params(np.ones(3))
        # No gain is below 1, so that clipped highlights stay white.
        return levels.params(means.max() / np.maximum(means, means.max() / _MAX_AUTO_GAIN))


def _grid(length: int) -> Any:
    """Both positions of each of up to _GRID cells, evenly spread along a side."""
    cells = max(length // 2, 1)
    count = min(cells, _GRID)
    starts = (2 * np.arange(count) + 1) * cells // (2 * count) * 2
    return np.minimum(starts[:, None] + (0, 1), length - 1).ravel()
