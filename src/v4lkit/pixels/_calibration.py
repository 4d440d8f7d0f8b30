"""Measures a sensor's black level, dead pixels and lens shading."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import FormatError
from .._keywords import either
from ._engine.options import Options, parse_options
from ._engine.planner.development import Development, true_depth
from ._engine.planner.levels import Levels, Meter
from ._engine.raw_options import MAX_DEAD_PIXELS, MAX_SHADING_GAIN
from ._engine.sensor import Numbers, SensorProfile
from ._engine.task import check_source
from ._formats.format import Format
from ._frame import Frame, moment_of, rows_of

Plane = NDArray[np.float32]

_MOST_FRAMES = 64
# A dead pixel is this many deviations of the noise from its neighbours; and also this share of the
# sensor's range in the dark, or of the light in a flat frame.
_DEVIATIONS, _HOT, _WEAK = 8, 1 / 64, 1 / 4
_GRID_POINTS, _LEAST_SPACING = 33, 16


def _mean_frame(name: str, frames: Frame | Iterable[Frame]) -> tuple[Format, Plane]:
    several = isinstance(frames, Iterable) and not isinstance(frames, Frame | str | bytes)
    given: Any = frames if several else [frames]
    fmt, total, count = None, np.zeros((), np.float32), 0
    for frame in islice(given, _MOST_FRAMES):
        if not isinstance(frame, Frame):
            raise FormatError(
                f"{name} must be a Frame, or several as a Dump or Camera.frames() gives them, "
                f"not {type(frame).__name__}."
            )
        fmt = fmt or frame.format
        _check_alike(fmt, frame.format)
        samples = frame.samples()
        if isinstance(samples, tuple) or samples.ndim != 2:
            raise FormatError(f"{fmt.pixel_format} holds two pictures, so it is not one sensor's.")
        total, count = total + samples.astype(np.float32), count + 1
    if fmt is None:
        raise FormatError(f"There are no {name} frames.")
    return fmt, total / np.float32(count)


def _check_alike(first: Format, fmt: Format) -> None:
    pixel = fmt.pixel_format
    if pixel.family not in ("bayer", "gray") or pixel.depth < 8:
        raise FormatError(f"Calibration needs a sensor's Bayer or grey frames, not {pixel}.")
    if min(fmt.size) < _LEAST_SPACING:
        raise FormatError(
            f"Calibration needs at least {_LEAST_SPACING} pixels each way, not {fmt}."
        )
    if (pixel, fmt.size, fmt.shift) != (first.pixel_format, first.size, first.shift):
        raise FormatError(f"All frames must be of one mode, but these are {first} and {fmt}.")


def _sites(fmt: Format) -> list[tuple[slice, slice]]:
    """Where R, Gr, Gb and B are; or the one colour of a monochrome sensor."""
    order = fmt.pixel_format._storage.mosaic
    if not order:
        return [(slice(0, None, 1), slice(0, None, 1))]
    places = (divmod(site ^ order.index("R"), 2) for site in range(4))
    return [(slice(y, None, 2), slice(x, None, 2)) for y, x in places]


def _neighbors_median(plane: Plane) -> Plane:
    around = np.pad(plane, 1, mode="reflect")
    above, below = around[:-2, 1:-1], around[2:, 1:-1]
    left, right = around[1:-1, :-2], around[1:-1, 2:]
    lower = np.maximum(np.minimum(above, below), np.minimum(left, right))
    median: Plane = (lower + np.minimum(np.maximum(above, below), np.maximum(left, right))) / 2
    return median


def _mend(plane: Plane, least: Callable[[Plane], Any]) -> NDArray[np.bool_]:
    """Replaces the samples that stand out from their neighbours, and says which did."""
    original = plane.copy()
    # The second round clears those that only stood between dead neighbours.
    for _ in range(2):
        expected = _neighbors_median(plane)
        error = abs(original - expected)
        noise = 1.4826 * np.median(error[::3, ::3])
        dead: NDArray[np.bool_] = error > np.maximum(_DEVIATIONS * noise, least(expected))
        plane[:] = np.where(dead, expected, original)
    return dead


def _grid_fit(length: int, site: slice, spacing: float) -> Plane:
    """The matrix from the samples along a side to the points whose interpolation is nearest."""
    points = max(round(length / spacing), 1) + 1
    places = np.arange(length)[site] * (points - 1) / (length - 1)
    weights = np.maximum(1 - abs(places[:, None] - np.arange(points)), 0)
    return np.linalg.pinv(weights).astype(np.float32)


def _shading(light: Plane, fmt: Format) -> NDArray[np.float64]:
    """The gains that bring each colour up to where it is brightest."""
    spacing = max(max(fmt.size) / (_GRID_POINTS - 1), _LEAST_SPACING)
    grids = []
    for rows, columns in _sites(fmt):
        down, across = _grid_fit(fmt.height, rows, spacing), _grid_fit(fmt.width, columns, spacing)
        grid = (down @ light[rows, columns] @ across.T).astype(np.float64)
        grids.append(grid.max() / np.maximum(grid, grid.max() / MAX_SHADING_GAIN))
    return np.round(np.dstack(grids) if len(grids) > 1 else grids[0], 4)


def _check_flat(flat: Plane, fmt: Format, black: NDArray[np.float64], white: int) -> None:
    if (clipped := np.mean(flat >= 0.98 * white)) > 0.01:
        raise FormatError(
            f"The flat frame is too bright: {clipped:.0%} of it is clipped. Shorten the exposure."
        )
    if min(flat[site].mean() for site in _sites(fmt)) - black.max() < white / 50:
        raise FormatError(
            "The flat frame is too dark, or lacks a colour. Take an evenly lit white surface, "
            "with the middle at about two thirds of white."
        )


def calibrate(
    *,
    dark: Frame | Iterable[Frame] | None = None,
    flat: Frame | Iterable[Frame] | None = None,
    black_level: float | Numbers | None = None,
) -> SensorProfile:
    """Measures a sensor and its lens from raw Bayer or grey frames.

    `dark` is taken with the lens covered, and gives the black level and the hot pixels. `flat` is
    of an evenly lit white surface, and gives the lens shading and the dead pixels. Each is a frame,
    or several, such as a `Dump` or `camera.frames(16)`; the first 64 are averaged. Without a dark
    frame, pass the sensor's `black_level`.
    """
    given = {x: _mean_frame(x, y) for x, y in (("dark", dark), ("flat", flat)) if y is not None}
    if not given:
        raise FormatError("Calibration needs a dark frame, a flat frame or both.")
    (fmt, _), *others = given.values()
    for other, _ in others:
        _check_alike(fmt, other)
    sites, white = _sites(fmt), (1 << true_depth(fmt)) - 1
    dead, shading = np.zeros(fmt.size[::-1], bool), None
    if "dark" in given:
        samples = given["dark"][1]
        for site in sites:
            dead[site] |= _mend(samples[site], lambda _: _HOT * white)
        found = [round(float(samples[site].mean(dtype=np.float64)), 2) for site in sites]
        if max(found) > white / 4:
            raise FormatError(
                f"The dark frame is not dark: it averages {max(found):,.0f} of {white:,}. Cover "
                "the lens, and check the pixel format."
            )
        black_level = found if black_level is None else black_level
    if black_level is None or isinstance(black_level, str):
        advice = either("dark= or black_level=", "--dark or --black-level")
        raise FormatError(f"Shading can be measured only above a known black level: pass {advice}.")
    options = parse_options({"black_level": black_level})
    Development.of(fmt, options)
    if "flat" in given:
        light, black = given["flat"][1], np.broadcast_to(options.black_level, len(sites))
        _check_flat(light, fmt, black, white)
        for site, level in zip(sites, black, strict=True):
            light[site] -= level
            dead[site] |= _mend(light[site], lambda near: np.maximum(_WEAK * near, _HOT * white))
        shading = _shading(light, fmt)
    if (count := np.count_nonzero(dead)) > min(MAX_DEAD_PIXELS, dead.size // 50):
        raise FormatError(
            f"{count:,} pixels stand out from their neighbours, which is too many to be dead. The "
            "frames must show no detail, and the pixel format must be right."
        )
    return SensorProfile(
        size=fmt.size,
        depth=true_depth(fmt),
        black_level=options.black_level,
        dead_pixels=np.argwhere(dead)[:, ::-1],
        shading=shading,
    )


class LevelFinder:
    """Gives the levels that a conversion with these options uses for a frame, without converting.

    It also fixes them for a frame of a stream, which may then be converted out of turn.
    """

    def __init__(self, fmt: Format, given: Mapping[str, object]) -> None:
        options: Options = parse_options(given)
        check_source(fmt, options)
        self.steps = Development.of(fmt, options)
        self._meter = Meter(fmt, self.steps, options.smooth)

    def __call__(self, frame: Frame) -> Levels:
        return self._meter.levels(rows_of(frame), moment_of(frame))
