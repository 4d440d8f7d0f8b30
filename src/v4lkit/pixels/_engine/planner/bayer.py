"""Raw development: dead pixels, black level, shading, gains, demosaic, colour matrix and gamma."""

import functools
from dataclasses import replace
from typing import Any

from ..._formats.format import Format
from ..options import Options
from . import gamma
from .corrections import repaired, shading_fields
from .demosaic import Samples, demosaic, demosaic_to_octaves, monochrome
from .development import Development
from .levels import Levels, Meter
from .native_plan import Measure
from .picture import FULL8, FULL16, Channel, Picture
from .read import columns_to_read


def _levels(
    source: Format, steps: Development, smooth: bool | None, top: int, half: float
) -> tuple[Any, Measure | None]:
    """Either the vk_bayer_levels of all frames, or what finds those of each."""
    if steps.black is None or steps.gains is None or steps.exposure is None:
        meter = Meter(source, steps, smooth)
        return None, lambda planes: meter(planes).params(steps, top, half)
    return Levels(steps.black, steps.gains, steps.exposure).params(steps, top, half), None


def develop(
    picture: Picture, source: Format, options: Options, deep: bool
) -> tuple[Picture, Measure | None]:
    """The picture in 8 bits, or in 16 if `deep`; and what measures each frame, if needed."""
    steps, method = Development.of(source, options), options.demosaic
    left = columns_to_read(source, *(options.crop or (0, 0, *source.size))[::2])[0]
    mosaic, order = picture["Y"].line, steps.order
    if steps.dead_pixels:
        mosaic = repaired(mosaic, steps, left)
    to = FULL16 if deep else FULL8
    linear = to if steps.gamma is None and order else FULL16
    curve = gamma.parabolas(steps.gamma) if steps.gamma and order and not deep else None
    # Octaves are not rounded, and their white is a power of two.
    top, half = (65536, 0.0) if curve else (linear.top, 0.5)

    levels, measure = _levels(source, steps, options.smooth, top, half)
    samples = None
    if order and not (curve or steps.is_more_than_gamma or mosaic.size > steps.coding.size):
        samples = Samples.narrow(steps.coding, method, linear)
    samples = samples or Samples.wide(levels, method if order else "fast")
    if steps.shading is not None:
        tables = functools.partial(
            shading_fields, steps.shading, steps.sites, source, left, mosaic.width
        )
        samples = replace(samples, shading=lambda n: tables(n) | {"low": half, "high": top + half})

    if curve:
        octaves = demosaic_to_octaves(mosaic, order, method, samples, steps.matrix)
        return picture.with_colors("RGB", gamma.from_octaves(octaves, curve)), measure
    if order:
        colors = demosaic(mosaic, order, method, samples, steps.matrix, linear)
    else:
        colors = [Channel(monochrome(mosaic, samples), FULL16)]
    if steps.gamma is not None:
        colors = gamma.looked_up(colors, steps.gamma, to)
    return picture.with_colors("RGB" if order else "Y", colors), measure
