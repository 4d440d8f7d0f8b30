"""A picture as the page needs it: encoded, and with the samples under the pointer."""

import abc
import functools
import io
import math
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._errors import FormatError
from ..dumps._internal import Stretch
from ..pixels import Format, Frame
from ..pixels._internal import MAX_SIDE, Channel, channels_of, is_jpeg, plane_names, whole

MAX_PIXELS = 1 << 27
_MAX_CELLS = 100
_JPEG_QUALITY = 88
_ENHANCEMENTS: dict[str, dict[str, Any]] = {"bayer": {"develop": True}, "gray": {"stretch": "auto"}}


def number(query: Mapping[str, Any], name: str, default: int = 0, most: int = 1 << 60) -> int:
    """A whole number as a person types it: decimal, or hexadecimal after 0x."""
    text = str(query.get(name, "")).strip().lower()[:40]
    try:
        value = int(text, 16 if text.startswith("0x") else 10) if text else default
    except ValueError:
        raise FormatError(f"{name} must be a whole number, not {text!r}.") from None
    return whole(name, value, 0, most)


class Look(NamedTuple):
    """How to draw a picture. One that lacks the plane is drawn whole."""

    enhance: bool | None = None
    """None enhances the pictures that are hard to see without it."""
    plane: str = ""

    @staticmethod
    def of(query: Mapping[str, str]) -> "Look":
        enhance, plane = query.get("enhance"), query.get("plane", "")
        if not re.fullmatch("([A-Z][rb]?)?", plane):
            raise FormatError(f"A plane has a name such as Y, U, R or Gr, not {plane!r:.40}.")
        return Look(enhance not in ("0", "false") if enhance else None, plane)


def png_of(pixels: NDArray[np.uint8]) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "PNG", compress_level=1)
    return file.getvalue()


def _scratch_file() -> IO[bytes]:
    if hasattr(os, "memfd_create"):  # Conda's builds of Python lack it.
        return open(os.memfd_create("jpeg"), "w+b")
    return tempfile.TemporaryFile()


def jpeg_of(pixels: NDArray[np.uint8]) -> bytes:
    # Pillow lets the program's other threads run only while it writes to a real file.
    with _scratch_file() as file:
        # Subsampling would hide the very chroma faults that people look for.
        Image.fromarray(pixels).save(file, "JPEG", quality=_JPEG_QUALITY, subsampling=0)
        file.seek(0)
        return file.read()


def gray_as_rgb(gray: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.stack([gray] * 3, axis=2)


def _plain(value: Any) -> Any:
    """JSON has no NaN, and a cell has room for few digits."""
    if not isinstance(value, float):
        return int(value)
    return float(f"{value:.5g}") if math.isfinite(value) else str(value)


def window(
    channels: Sequence[Channel], size: tuple[int, int], query: Mapping[str, str]
) -> dict[str, Any]:
    """The values of a small part of the picture, by channel, row and column."""
    x, y = (number(query, name, most=MAX_SIDE) for name in "xy")
    columns = np.arange(x, min(x + number(query, "columns", 1, _MAX_CELLS), size[0]))
    rows = np.arange(y, min(y + number(query, "rows", 1, _MAX_CELLS), size[1]))
    values = {
        each.name: [list(map(_plain, row)) for row in each.at(rows, columns).tolist()]
        for each in channels
    }
    return {"x": x, "y": y, "channels": values, "mosaic": channels[0].mosaic}


class Picture(abc.ABC):
    """Nothing is converted or encoded until it is asked for."""

    def __init__(self, width: int, height: int, detail: str) -> None:
        if not 0 < width * height <= MAX_PIXELS or max(width, height) > MAX_SIDE:
            raise FormatError(
                f"A page shows from 1 to {MAX_PIXELS:,} pixels, and at most {MAX_SIDE:,} across "
                f"or down, so it cannot show {detail}."
            )
        self.size, self.detail = (width, height), detail

    @abc.abstractmethod
    def looks(self) -> dict[str, Any]:
        """The kind of enhancement on offer, whether it is on by default, and the planes."""

    @abc.abstractmethod
    def rgb(self, look: Look) -> NDArray[np.uint8]: ...

    @abc.abstractmethod
    def samples(self, query: Mapping[str, str]) -> dict[str, Any]: ...

    def about(self) -> dict[str, Any]:
        width, height = self.size
        return {"width": width, "height": height, "detail": self.detail, "looks": self.looks()}

    def jpeg(self, look: Look) -> bytes:
        return jpeg_of(self.rgb(look))


def _is_hard_to_see(fmt: Format) -> bool:
    pixel = fmt.pixel_format
    return pixel.family == "bayer" or (pixel.family == "gray" and pixel.depth > 8)


def enhancement(fmt: Format, look: Look) -> dict[str, Any]:
    """The options of `v4lkit convert` that draw a frame with this look."""
    if not (_is_hard_to_see(fmt) if look.enhance is None else look.enhance):
        return {}
    return _ENHANCEMENTS.get(fmt.pixel_format.family, {})


def looks_of(fmt: Format) -> dict[str, Any]:
    return {
        "enhancement": next(iter(_ENHANCEMENTS.get(fmt.pixel_format.family, {})), None),
        "enhanced": _is_hard_to_see(fmt),
        "planes": plane_names(fmt),
    }


class FramePicture(Picture):
    def __init__(self, frame: Frame, detail: str = "") -> None:
        super().__init__(frame.width, frame.height, detail or str(frame.format))
        self.frame = frame

    @functools.cached_property
    def _channels(self) -> list[Channel]:
        return channels_of(self.frame)

    def looks(self) -> dict[str, Any]:
        return looks_of(self.frame.format)

    def _plane(self, name: str) -> Channel | None:
        planes = (plane for channel in self._channels for plane in channel.planes())
        return next((plane for plane in planes if plane.name == name), None)

    def rgb(self, look: Look) -> NDArray[np.uint8]:
        frame = self.frame
        if look.plane and (plane := self._plane(look.plane)):
            levels = np.linspace(0, 255, plane.peak + 1)
            samples = plane.at(np.arange(frame.height), np.arange(frame.width))
            return gray_as_rgb(np.rint(levels).astype(np.uint8).take(samples, mode="clip"))
        options = enhancement(frame.format, look)
        if "stretch" not in options:
            return frame.to("RGB", **options)
        deep, skip_zero = frame.to("Y16"), frame.format.pixel_format.name == "Z16"
        return gray_as_rgb(Stretch().apply(deep, deep, np.uint8, skip_zero=skip_zero))

    def jpeg(self, look: Look) -> bytes:
        if is_jpeg(self.frame.format.pixel_format) and not look.plane:
            return self.frame.to_jpeg()
        return super().jpeg(look)

    def samples(self, query: Mapping[str, str]) -> dict[str, Any]:
        return window(self._channels, self.size, query)
