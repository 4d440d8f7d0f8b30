"""Transfer functions and primaries, as tables and matrices over 16-bit samples."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..._formats.colorspaces import COLORSPACES, MATRICES, Colorspace
from ..._formats.format import Format
from .graph import apply
from .matrix import Matrix, transform
from .picture import FULL16, Channel, Coding, Picture

Values = NDArray[np.float64]

# (exponent, offset, slope of the straight part, the light where that part ends)
_CURVES = {
    "bt709": (0.45, 0.099, 4.5, 0.018),
    "srgb": (1 / 2.4, 0.055, 12.92, 0.0031308),
    "smpte240m": (0.45, 0.1115, 4.0, 0.0228),
    "oprgb": (256 / 563, 0.0, 1.0, 0.0),
    "dci_p3": (1 / 2.6, 0.0, 1.0, 0.0),
    "linear": (1.0, 0.0, 1.0, 0.0),
}
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
# BT.2020's constant luminance divides B'-Y' and R'-Y' by one of these when negative or positive.
_DIVISORS = {"U": (1.9404, 1.5816), "V": (1.7184, 0.9936)}
_SIGNED = Coding(32768, 32767, 65535)
_CHROMA = Coding(32768, 65535, 65535)


def _to_light(transfer: str, signal: Values) -> Values:
    if transfer == "smpte2084":
        # As V4L2 prescribes, 100 cd/m2 of the 10,000 count as white. Brighter is clipped.
        root = signal ** (32 / 2523)
        ratio = np.maximum(root - 3424 / 4096, 0) / (2413 / 128 - 2392 / 128 * root)
        return np.asarray(100 * ratio ** (16384 / 2610))
    exponent, offset, slope, knee = _CURVES[transfer]
    curved = ((signal + offset) / (1 + offset)) ** (1 / exponent)
    return np.where(signal < knee * slope, signal / slope, curved)


def _to_signal(transfer: str, light: Values) -> Values:
    exponent, offset, slope, knee = _CURVES[transfer]
    return np.where(light < knee, light * slope, (1 + offset) * light**exponent - offset)


def _looked_up(channel: Channel, curve: Callable[[Values], Values], to: Coding = FULL16) -> Channel:
    line, coding = channel.line, channel.coding
    values = (np.arange(256**line.size) - coding.zero) / coding.span
    if to == FULL16:
        values = np.clip(values, 0, 1)
    table = np.clip(np.round(to.zero + to.span * curve(values)), 0, 65535).astype(np.uint16)
    return Channel(apply(f"lookup_{line.type}_u16", [line], 2, table), to)


def _linear(channel: Channel, transfer: str) -> Channel:
    return _looked_up(channel, functools.partial(_to_light, transfer))


def _encoded(channel: Channel, transfer: str) -> Channel:
    return _looked_up(channel, functools.partial(_to_signal, transfer))


def _to_cones(space: Colorspace) -> Matrix:
    """RGB to Bradford's cone responses, relative to the space's own white."""
    *primaries, white = (
        np.array([x, y, 1 - x - y]) / y for x, y in (*space.primaries, space.white)
    )
    columns = np.transpose(primaries)
    to_xyz = columns * np.linalg.solve(columns, white)
    return np.asarray(_BRADFORD @ to_xyz / (_BRADFORD @ white)[:, None])


def convert_light(picture: Picture, source: Format, light: str) -> Picture:
    """RGB or grey to sRGB's primaries, as linear light or with sRGB's curve."""
    srgb, own = (_to_cones(COLORSPACES[name]) for name in ("srgb", source.colorspace))
    matrix = np.linalg.solve(srgb, own).astype(np.float64)
    same_primaries = picture.model == "Y" or np.allclose(matrix, np.eye(3))
    if same_primaries:
        if source.transfer == light:
            return picture

        def curve(values: Values) -> Values:
            return _to_signal(light, _to_light(source.transfer, values))

        return picture.with_colors(picture.model, [_looked_up(x, curve) for x in picture.colors])
    colors = transform([_linear(x, source.transfer) for x in picture.colors], matrix, [FULL16] * 3)
    return picture.with_colors(
        "RGB", [x if light == "linear" else _encoded(x, light) for x in colors]
    )


def _scaled_by_sign(channel: Channel, factors: tuple[float, float], to: Coding) -> Channel:
    return _looked_up(channel, lambda values: values * np.where(values < 0, *factors), to)


def decode_constant_luminance(picture: Picture) -> Picture:
    red, blue = MATRICES["bt2020c"]
    differences = [_scaled_by_sign(picture[x], _DIVISORS[x], _SIGNED) for x in "UV"]
    sums = np.array([[1.0, 0, 1], [1, 0, 0], [1, 1, 0]])
    r, y, b = transform([picture["Y"], *differences], sums, [FULL16] * 3)
    to_green = np.array([[-red, 1, -blue]]) / (1 - red - blue)
    (g,) = transform([_linear(x, "bt709") for x in (r, y, b)], to_green, [FULL16])
    return picture.with_colors("RGB", [r, _encoded(g, "bt709"), b])


def encode_constant_luminance(picture: Picture) -> Picture:
    red, blue = MATRICES["bt2020c"]
    weights = np.array([[red, 1 - red - blue, blue]])
    (light,) = transform([_linear(x, "bt709") for x in picture.colors], weights, [FULL16])
    y = _encoded(light, "bt709")
    differences = np.array([[0.0, 0, 0], [0, -1, 1], [1, -1, 0]])
    _, *signed = transform([picture["R"], y, picture["B"]], differences, [_SIGNED] * 3)
    chroma = [
        _scaled_by_sign(channel, (1 / negative, 1 / positive), _CHROMA)
        for channel, (negative, positive) in zip(signed, _DIVISORS.values(), strict=True)
    ]
    return picture.with_colors("YUV", [y, *chroma])
