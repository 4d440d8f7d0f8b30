"""Raw development: black level, white balance, demosaic, colour matrix and gamma, in that order."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._formats.format import Format
from ..options import Options
from .demosaic import Samples, demosaic
from .development import Development
from .graph import apply
from .interleave import join, split
from .levels import GrayWorld, Levels
from .light import _to_signal
from .native_plan import Measure
from .picture import FULL8, FULL16, Channel, Coding, Picture


@functools.lru_cache(maxsize=8)
def _curve(gamma: float | str, to: Coding) -> NDArray[Any]:
    light = np.arange(65536) / 65535
    signal = _to_signal(gamma, light) if isinstance(gamma, str) else light ** (1 / gamma)
    return np.round(signal * to.top).astype(f"u{to.size}")


def _with_gamma(colors: list[Channel], gamma: float | str, to: Coding) -> list[Channel]:
    """Works on interleaved pixels, which is how they are most often wanted."""
    pixels = join([each.line for each in colors]).cast(2)
    kernel = "bayer_curve" if to == FULL8 else "lookup_u16_u16"
    curved = apply(kernel, [pixels], to.size, _curve(gamma, to))
    return [Channel(line, to) for line in split(curved, 3)]


def develop(
    picture: Picture, source: Format, options: Options, deep: bool
) -> tuple[Picture, Measure | None]:
    """The mosaic as RGB of 8 bits, or of 16 if `deep`; and what measures each frame, if needed."""
    mosaic, order, method = picture["Y"], source.pixel_format._storage.mosaic, options.demosaic
    steps, to = Development.of(options, mosaic.coding), FULL16 if deep else FULL8
    linear = to if steps.gamma is None else FULL16
    levels = Levels(order, steps.black, mosaic.coding, linear.top)
    samples = None if steps.is_more_than_gamma else Samples.narrow(mosaic.coding, method, linear)
    if samples is None:
        gains = np.ones(3) if steps.gains is None else steps.gains
        samples = Samples.wide(levels.params(gains), method)
    colors = demosaic(mosaic.line, order, method, samples, steps.matrix, linear)
    if steps.gamma is not None:
        colors = _with_gamma(colors, steps.gamma, to)
    measure = GrayWorld(source, levels) if steps.gains is None else None
    return picture.with_colors("RGB", colors), measure
