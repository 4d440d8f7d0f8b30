"""What the mode picker offers: the inputs, and the choices around the camera's present mode."""

import math
import warnings
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from .._errors import FormatError
from ..camera import Camera
from ..pixels import pixel_formats
from ..v4l2 import IntervalRange, Size, SizeRange
from ._pictures import MAX_PIXELS

# Offered wherever a source takes a whole range.
_SIZES = [Size(320, 240), Size(640, 480), Size(1280, 720), Size(1920, 1080), Size(3840, 2160)]
_RATES = [Fraction(rate) for rate in (1, 5, 10, 15, 25, 30, 50, 60, 120)]


def _sizes(camera: Camera) -> list[Size]:
    found = []
    for offer in camera.device.frame_sizes(camera.format.pixel_format):
        if isinstance(offer, SizeRange):
            found += [offer.minimum, offer.maximum, *(size for size in _SIZES if size in offer)]
        else:
            found.append(offer)
    return found


def _rates(camera: Camera) -> list[Fraction]:
    found = []
    for offer in camera.device.frame_intervals(camera.format.pixel_format, camera.format.size):
        if isinstance(offer, IntervalRange):
            found += [1 / offer.nearest(1 / rate) for rate in _RATES] + [1 / offer.minimum]
        else:
            found.append(1 / offer)
    return found


def mode_of(camera: Camera) -> dict[str, str]:
    fmt = camera.format
    size, fps = str(Size(*fmt.size)), str(camera.fps or "")
    return {"pixel_format": fmt.pixel_format.name, "size": size, "fps": fps}


def choices(camera: Camera) -> dict[str, Any]:
    """For each part of the mode, its present value and the [value, label] pairs to choose from."""
    inputs, now = [], mode_of(camera)
    if camera.path is None:
        formats, sizes, rates = [each for each in pixel_formats() if each.writable], _SIZES, _RATES
    else:
        formats = [each.pixel_format for each in camera.device.formats("video_capture")]
        sizes, rates = _sizes(camera), _rates(camera)
        if len(offered := camera.device.inputs) > 1:
            inputs = [[str(each.index), each.name] for each in offered]
            now["input"] = str(camera.device.input.index)
    names = dict.fromkeys(each.name for each in (*formats, camera.format.pixel_format))
    rates = sorted({*rates, camera.fps}) if camera.fps else []
    options = {
        "input": inputs,
        "pixel_format": [[name, name] for name in names],
        "size": [[str(size)] * 2 for size in sorted({*sizes, Size(*camera.format.size)})],
        "fps": [[str(rate), f"{float(rate):.4g} fps"] for rate in rates],
    }
    return {name: {"value": now.get(name), "options": each} for name, each in options.items()}


def change(camera: Camera, wanted: Mapping[str, Any]) -> None:
    """Changes the parts of the mode that are given, and keeps the rest as far as it can."""
    parts = mode_of(camera) | {name: str(value)[:40] for name, value in wanted.items()}
    try:
        index = int(parts["input"]) if "input" in parts else None
        size = [int(side) for side in parts["size"].split("x")]
        numerator, _, denominator = parts["fps"].partition("/")
        fps = Fraction(int(numerator), int(denominator or 1)) if numerator else None
    except (ValueError, ZeroDivisionError):
        raise FormatError(
            "A mode is a size like 640x480, a rate like 30 or 15/2, an input."
        ) from None
    if math.prod(size) > MAX_PIXELS:
        raise FormatError(f"A page shows at most {MAX_PIXELS:,} pixels.")
    if index is not None:
        with camera.paused():
            camera.device.input = index
        return
    with warnings.catch_warnings():
        # The page shows what was granted.
        warnings.simplefilter("ignore")
        camera.configure(pixel_format=parts["pixel_format"], size=size, fps=fps, exact=False)
