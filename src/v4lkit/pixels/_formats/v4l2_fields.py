"""Translates between a `Format` and the integers in V4L2's format structures."""

import logging
from collections.abc import Sequence
from typing import Any

from .checks import MAX_STRIDE
from .colorspaces import COLORSPACES, FIELDS, TRANSFERS, default_range
from .format import Format
from .names import from_code

_log = logging.getLogger("v4lkit.pixels")

# xvYCC (3, 4) only extends the gamut of the matrix that it is named after; sYCC (5) is BT.601.
_MATRICES = {
    1: "bt601",
    2: "bt709",
    3: "bt601",
    4: "bt709",
    5: "bt601",
    6: "bt2020",
    7: "bt2020c",
    8: "smpte240m",
}
_XVYCC = (3, 4)
_HUES = {128: 180, 129: 256}
_FULL, _LIMITED = 1, 2


def _numbered(names: Sequence[str], number: int) -> str | None:
    return names[number - 1] if 1 <= number <= len(names) else None


def format_from_driver(
    fourcc: int,
    width: int,
    height: int,
    *,
    bytesperline: Sequence[int] = (),
    field: int = 0,
    colorspace: int = 0,
    ycbcr_enc: int = 0,
    quantization: int = 0,
    xfer_func: int = 0,
) -> Format:
    """What a driver reported, resolved by V4L2's default rules."""
    pixel = from_code(fourcc)
    space = next((name for name, each in COLORSPACES.items() if each.number == colorspace), "srgb")
    levels = default_range(pixel.family, space)
    if pixel.family == "yuv" and ycbcr_enc in _XVYCC:
        levels = "limited"
    elif quantization == _FULL:
        levels = "full"
    elif quantization == _LIMITED and levels == "full":
        levels = "limited"
    keywords: dict[str, Any] = {
        "colorspace": space,
        "matrix": _MATRICES.get(ycbcr_enc),
        "range": levels,
        "transfer": _numbered(TRANSFERS, xfer_func),
        "field": _numbered(FIELDS, field),
        "hsv_encoding": _HUES.get(ycbcr_enc),
    }
    if not pixel.compressed:
        least = Format(pixel, width, height).strides
        count = len(least) if len(bytesperline) == len(least) else 1
        reported = [*bytesperline, 0][:count]
        # Drivers may report 0, or a length in pixels.
        keywords["strides"] = list(map(max, reported, least))
        storage = pixel._storage
        if storage.arrangement not in ("", "m420", "shared_columns") and not storage.tiles:
            # The vendor re-orderings are never padded, whatever their drivers report.
            keywords["strides"] = least
        if any(reported) and list(keywords["strides"]) != reported:
            _log.info("Ignoring the impossible bytesperline %s of %s", reported, pixel)
    elif (
        pixel.family == "other"
        and bytesperline
        and 0 < min(bytesperline) <= max(bytesperline) <= MAX_STRIDE
    ):
        keywords["strides"] = list(bytesperline)
    return Format(pixel, width, height, **keywords)


def format_to_driver(fmt: Format) -> dict[str, Any]:
    """The keywords and first arguments of `format_from_driver` that give `fmt`."""
    pixel = fmt.pixel_format
    encodings: dict[int, Any] = _HUES if pixel.family == "hsv" else _MATRICES
    wanted = fmt.hsv_encoding if pixel.family == "hsv" else fmt.matrix
    return {
        "fourcc": pixel.code,
        "width": fmt.width,
        "height": fmt.height,
        "bytesperline": fmt.strides[: pixel.memory_planes],
        "field": FIELDS.index(fmt.field) + 1,
        "colorspace": COLORSPACES[fmt.colorspace].number,
        "ycbcr_enc": next(number for number, each in encodings.items() if each == wanted),
        "quantization": _FULL if fmt.range == "full" else _LIMITED,
        "xfer_func": TRANSFERS.index(fmt.transfer) + 1,
    }
