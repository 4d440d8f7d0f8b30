"""Black level, white balance and exposure: what is done to samples before they are mixed.

Those that are not given are found in a grid of 2x2 cells over the whole frame, whatever the crop.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._formats.format import Format
from ..._formats.types import Bytes
from ..smoothing import History, Measured, Moment, converting
from .corrections import shading_at
from .development import Development
from .graph import struct
from .light import Values
from .native_plan import NativePlan, sinks_for
from .read import read

_COLORS = [0, 1, 1, 2]
# The grid has at most this many cells each way.
_GRID = 64
# A cell with a sample this near to white may have been clipped, and so has lost its colour.
_CLIPPED = 0.98
_MAX_AUTO_GAIN = 8
# The share of the cells that counts as the darkest, and as the brightest.
_EXTREME = 0.01
# Most sensors put black at this share of their range, and none above the second.
_USUAL_BLACK, _HIGHEST_BLACK = 1 / 16, 1 / 4
_MID_GRAY = 0.18
# The highlights come out at least this bright. For the sake of dark mid-tones, a share of the
# frame may be brighter, but by no more than a factor.
_MOST_WHITE, _MOST_CLIPPED, _LAMPS = 0.9, 0.1, 3
# A frame that has less light than this many steps of the sensor shows only noise.
_FEWEST_STEPS = 32


class Levels(NamedTuple):
    black: Values  # R, Gr, Gb, B
    gains: Values  # R, G, B
    exposure: float

    def params(self, steps: Development, top: float, half: float) -> Any:
        """Takes each site from its black and the sensor's white to `half` and `top + half`.

        The half that rounds is added here, since every filter's weights add up to 1.
        """
        scale = self.gains[_COLORS] * (self.exposure * top) / (steps.white - self.black)
        bias = half - self.black * scale
        high = np.minimum(steps.coding.top * scale + bias, top + half)
        scale, bias, high = (each[steps.sites].tolist() for each in (scale, bias, high))
        return struct("vk_bayer_levels", scale=scale, bias=bias, low=half, high=high)


def _grid(length: int) -> Any:
    """Both positions of each of up to _GRID cells, evenly spread along a side."""
    cells = max(length // 2, 1)
    count = min(cells, _GRID)
    starts = (2 * np.arange(count) + 1) * cells // (2 * count) * 2
    return np.minimum(starts[:, None] + (0, 1), length - 1).ravel()


def _ranked(values: Values, share: float) -> float:
    """The value that so large a share of all lies below."""
    rank = int(share * (len(values) - 1) + 0.5)
    return float(np.partition(values, rank)[rank])


def _black_level(cells: Values, steps: Development) -> float:
    """Light reaches green more than red or blue, and without light all are equal. So black is where
    the gap between them closes, on the way from the average cell to the darkest ones and beyond."""
    # One green picks the cells and the other samples are read, so that noise is not taken for dark.
    darkest = np.sort(cells[[0, 2, 3]][:, cells[1] <= _ranked(cells[1], _EXTREME)])
    quarter = darkest.shape[1] // 4
    dark = darkest[:, quarter : darkest.shape[1] - quarter].mean(axis=1)
    mean = cells.mean(axis=1)[[0, 2, 3]]
    weak, strong = mean.argmin(), mean.argmax()
    floor, gap = float(dark.min()), max(float(dark[strong] - dark[weak]), 0)
    rise, widening = mean[weak] - dark[weak], mean[strong] - mean[weak] - gap
    usual = (steps.coding.top + 1) * _USUAL_BLACK
    if not steps.order or widening < 0.1 * rise + 0.5:
        return min(floor, usual)
    found = float(np.clip(dark[weak] - gap * rise / widening, 0, floor))
    # The further that is from what was seen, the less it can be trusted.
    is_usual = usual <= floor and abs(found - usual) <= (floor - found) / 2
    return usual if is_usual or found > steps.coding.top * _HIGHEST_BLACK else found


def _gray_world(light: Values, usable: Any) -> Values:
    """The gains that make the frame grey on average. None is below 1, so clipped light is white."""
    means = np.bincount(_COLORS, (light * usable).sum(axis=1)) / (1, 2, 1)
    if means.max() <= 0:
        return np.ones(3)
    gains: Values = means.max() / np.maximum(means, means.max() / _MAX_AUTO_GAIN)
    return gains


def _exposure(balanced: Values, span: float) -> float:
    """Brings the mid-tones to mid-grey, as far as that keeps the highlights near white."""
    green = (balanced[1] + balanced[2]) / 2
    brightest = max(_ranked(green, 1 - _EXTREME), 1 / span)
    middle = np.exp(np.log(np.maximum(green, brightest / 256)).mean())
    most = _MOST_WHITE / max(_ranked(green, 1 - _MOST_CLIPPED), brightest / _LAMPS)
    gain = max(min(_MID_GRAY / middle, most), _MOST_WHITE / brightest)
    # Wherever the sensor clips, that must come out as white, or it would take the gains' colour.
    top = balanced[1].max()
    if top > 2 * middle and np.count_nonzero(balanced[1] >= _CLIPPED * top) > len(green) // 500:
        gain = max(gain, 1 / top)
    return float(max(min(gain, span / _FEWEST_STEPS), 1))


def _clipping_black(cells: Values, share: float, by_color: bool) -> Values:
    """Colours that are about to be balanced each get their own, so that dark grey stays grey."""
    groups = [cells[0], cells[1:3].ravel(), cells[3]] if by_color else [cells.ravel()] * 3
    return np.array([_ranked(group, share) for group in groups])[_COLORS]


class Meter:
    """Finds the levels of each frame. Those of a stream's frames move smoothly."""

    def __init__(self, source: Format, steps: Development, smooth: bool | None) -> None:
        self._steps, self._smooth, self._own_history = steps, smooth, History()
        line = read(source, 0, source.width, expand=False)["Y"].line
        rows, columns = _grid(line.height), _grid(line.width)
        self._shape, self._dtype = (len(rows), line.width), f"u{line.size}"
        # Where R, Gr, Gb and B of each cell are in those rows.
        places = np.arange(len(rows))[:, None] * line.width + columns
        self._places = np.stack([places[x // 2 :: 2, x % 2 :: 2].ravel() for x in steps.sites])
        self._shading = None
        if steps.shading is not None:
            gains = shading_at(steps.shading, source, rows[::2], columns[::2])
            self._shading = gains.reshape(-1, 4).T
        layout = [(0, line.nbytes, line.nbytes, len(rows))]
        self._plan = NativePlan(sinks_for([line.take(rows)]), source, layout, 0, 1)
        given = steps.black, steps.gains, steps.exposure, steps.shading
        values = tuple(None if x is None else np.asarray(x).tobytes() for x in given)
        self._key = source, values, steps.black_share, steps.white_share

    def __call__(self, planes: Sequence[Bytes]) -> Levels:
        return self.levels(planes, converting.get())

    def levels(self, planes: Sequence[Bytes], moment: Moment | None) -> Levels:
        moment = None if self._smooth is False else moment
        if moment is None and self._smooth:
            moment = Moment(self._own_history, None)
        if moment is None:
            found = self._measure(planes)
        else:
            found = moment.smoothed(self._key, lambda: self._measure(planes))
        steps = self._steps
        return Levels(
            found[:4] if steps.black is None else steps.black,
            np.exp2(found[4:7]) if steps.gains is None else steps.gains,
            float(np.exp2(found[7])) if steps.exposure is None else steps.exposure,
        )

    def _measure(self, planes: Sequence[Bytes]) -> Measured:
        """The black levels, then the gains and the exposure in stops, which is how they fade."""
        steps, rows = self._steps, np.empty(self._shape, self._dtype)
        self._plan.run(planes, [rows.view(np.uint8)])
        cells = np.minimum(rows.take(self._places), steps.coding.top).astype(np.float64)
        found, lit, shading = np.zeros(8), cells.any(axis=0), self._shading
        # Borders and lost rows are filled with zeros, and say nothing of the scene.
        if lit.any() and not lit.all():
            cells, shading = cells[:, lit], None if shading is None else shading[:, lit]
        if steps.black is not None:
            found[:4] = steps.black
        elif steps.black_share is None:
            found[:4] = _black_level(cells, steps)
        else:
            by_color = steps.gains is None
            found[:4] = np.minimum(
                _clipping_black(cells, steps.black_share, by_color), steps.white - 1
            )
        spans = steps.white - found[:4]
        light = (cells - found[:4, None]) / spans[:, None]
        usable = light.max(axis=0) < _CLIPPED
        if shading is not None:
            light *= shading
        gains = steps.gains
        if gains is None:
            gains = _gray_world(light, usable)
            found[4:7] = np.log2(gains)
        light *= gains[_COLORS, None]
        if steps.white_share is not None:
            found[7] = -np.log2(max(_ranked(light.ravel(), 1 - steps.white_share), 1 / spans[1]))
        elif steps.exposure is None:
            found[7] = np.log2(_exposure(light, spans[1]))
        return found
