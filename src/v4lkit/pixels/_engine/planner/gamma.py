"""The last step of raw development: from light to a gamma curve's signal."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .graph import Line, apply, outputs, stage, struct
from .interleave import join, split
from .light import Values, _to_signal
from .picture import FULL8, Channel, Coding

# Parabolas must follow a curve this closely, in levels, for rounding to stay within one.
_TOLERANCE = 0.4


def _signal(gamma: float | str, light: Values) -> Values:
    return _to_signal(gamma, light) if isinstance(gamma, str) else light ** (1 / gamma)


@functools.lru_cache(maxsize=8)
def _table(gamma: float | str, to: Coding) -> NDArray[Any]:
    return np.round(_signal(gamma, np.arange(65536) / 65535) * to.top).astype(f"u{to.size}")


def looked_up(colors: list[Channel], gamma: float | str, to: Coding) -> list[Channel]:
    """From 16-bit light. It works on interleaved pixels, as they are most often wanted."""
    pixels = join([each.line for each in colors]).cast(2)
    curved = apply(f"lookup_u16_u{8 * to.size}", [pixels], to.size, _table(gamma, to))
    return [Channel(line, to) for line in split(curved, len(colors))]


@functools.lru_cache(maxsize=8)
def parabolas(gamma: float | str) -> Any:
    """A vk_bayer_curve for 8 bits, or None if it cannot follow this gamma. See bayer/curve.h."""
    place = np.linspace(0, 1, 33)
    wanted = 255 * _signal(gamma, 2.0 ** np.arange(-16, 0)[:, None] * (1 + place))
    # The lowest octave has to serve for all less light too, so it rises straight from black.
    wanted[0] = wanted[0, -1] * place
    start, rise = wanted[:, 0], wanted[:, -1] - wanted[:, 0]
    bulge = 4 * (wanted[:, 16] - start) - 2 * rise
    slope = np.maximum(np.round(2 * (rise + bulge)), np.floor(2 * rise))
    # Rounding this up keeps each parabola below the start of the next.
    bend = np.maximum(np.ceil(8 * slope - 16 * rise), 0)
    found = start[:, None] + (slope[:, None] - bend[:, None] * place / 8) * place / 2
    if max(slope.max(), bend.max()) > 255 or abs(found - wanted).max() > _TOLERANCE:
        return None
    words = np.round(256 * (start + 0.5)).astype(int)
    return struct(
        "vk_bayer_curve",
        start=[(words % 256).tolist(), (words // 256).tolist()],
        slope=slope.astype(int).tolist(),
        bend=bend.astype(int).tolist(),
    )


def from_octaves(colors: list[Line], curve: Any) -> list[Channel]:
    """R, G and B in 8 bits, by the `parabolas` of a gamma."""

    def fuse(order: str) -> Line | None:
        if order not in ("RGB", "BGR", "RGBX", "BGRX"):
            return None
        inputs = colors if order[0] == "R" else colors[::-1]
        return apply(f"bayer_curve_rgb{len(order)}", inputs, len(order), curve)

    planar = stage("bayer_curve_planar8", colors, curve, fuse=fuse)
    return [Channel(line, FULL8) for line in outputs(planar, 1, 3)]
