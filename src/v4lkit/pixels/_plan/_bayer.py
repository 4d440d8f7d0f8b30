"""Raw development: black level, white balance, demosaic, colour matrix and gamma, in that order."""

import numpy as np

from .._format import Format
from .._options import Options
from ._demosaic import NARROW, demosaic
from ._development import Development
from ._graph import apply
from ._levels import GrayWorld, Levels
from ._light import _to_signal
from ._matrix import transform
from ._native_plan import Measure
from ._picture import FULL8, FULL16, Channel, Coding, Picture


def _with_gamma(colors: list[Channel], gamma: float | str, to: Coding) -> list[Channel]:
    light = np.arange(65536) / 65535
    signal = _to_signal(gamma, light) if isinstance(gamma, str) else light ** (1 / gamma)
    table = np.round(signal * to.top).astype(np.uint16)
    return [
        Channel(apply("lookup_u16_u16", [each.line], 2, table), Coding(0, to.top, 65535)).recoded(
            to
        )
        for each in colors
    ]


def develop(
    picture: Picture, source: Format, options: Options, deep: bool
) -> tuple[Picture, Measure | None]:
    """The mosaic as RGB of 8 bits, or of 16 if `deep`; and what measures each frame, if needed."""
    mosaic, order = picture["Y"], source.pixel_format._storage.mosaic
    coding, to = mosaic.coding, FULL16 if deep else FULL8
    steps = Development.of(options, coding)
    linear = FULL16 if steps.changes_colors else to
    levels = Levels(order, steps.black, coding, linear.top)
    is_plain = not steps.changes_levels and coding.span == coding.top
    is_narrow = is_plain and linear == FULL8 and (coding.top, mosaic.line.size) in NARROW
    gains = np.ones(3) if steps.gains is None else steps.gains
    method = "good" if options.demosaic == "best" else options.demosaic
    colors = demosaic(mosaic, order, method, None if is_narrow else levels.params(gains), linear)
    if steps.matrix is not None:
        colors = transform(colors, steps.matrix, [to if steps.gamma is None else FULL16] * 3)
    if steps.gamma is not None:
        colors = _with_gamma(colors, steps.gamma, to)
    measure = GrayWorld(source, levels) if steps.gains is None else None
    return picture.with_colors("RGB", colors), measure
