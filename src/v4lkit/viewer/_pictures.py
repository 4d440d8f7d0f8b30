"""A frame as the page needs it: an encoded picture, and the samples under the pointer."""

import functools
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import simplejpeg
from numpy.typing import NDArray
from PIL import Image

from .._errors import FormatError
from ..dumps._internal import Stretch
from ..pixels import Format, Frame
from ..pixels._internal import MAX_SIDE, is_jpeg, storage_of, whole

MAX_PIXELS = 1 << 27
_MAX_CELLS = 100
_JPEG_QUALITY = 88
_DEVELOPED = {"white_balance": "auto", "gamma": "srgb"}
_CHANNELS = {"rgb": "RGBA", "yuv": "YUVA", "hsv": "HSV", "gray": "YZ", "palette": "I"}


def number(query: Mapping[str, Any], name: str, default: int = 0, most: int = 1 << 60) -> int:
    """A whole number as a person types it: decimal, or hexadecimal after 0x."""
    text = str(query.get(name, "")).strip().lower()[:40]
    try:
        value = int(text, 16 if text.startswith("0x") else 10) if text else default
    except ValueError:
        raise FormatError(f"{name} must be a whole number, not {text!r}.") from None
    return whole(name, value, 0, most)


def enhancement(fmt: Format) -> dict[str, str]:
    """The options of `v4lkit convert` that make a raw or a narrow-range picture easy to see."""
    return {"bayer": _DEVELOPED, "gray": {"stretch": "auto"}}.get(fmt.pixel_format.family, {})


class Shot:
    """One frame, with whatever has been made of it so far."""

    def __init__(self, frame: Frame) -> None:
        if frame.width * frame.height > MAX_PIXELS:
            raise FormatError(f"{frame.format} is more than the {MAX_PIXELS:,} pixels of a page.")
        self.frame = frame
        self._encoded: dict[tuple[bool, bool], bytes] = {}

    def _rgb(self, enhance: bool) -> NDArray[np.uint8]:
        options: dict[str, Any] = enhancement(self.frame.format) if enhance else {}
        if "stretch" not in options:
            return self.frame.to("RGB", **options)
        deep = self.frame.to("Y16")
        skip_zero = self.frame.format.pixel_format.name == "Z16"
        gray = Stretch().apply(deep, deep, np.uint8, skip_zero=skip_zero)
        return np.repeat(gray[..., None], 3, axis=2)

    def encoded(self, *, lossless: bool, enhance: bool) -> bytes:
        """A PNG or a JPEG file."""
        key = lossless, enhance
        if key not in self._encoded:
            self._encoded[key] = self._encode(*key)
        return self._encoded[key]

    def _encode(self, lossless: bool, enhance: bool) -> bytes:
        if not lossless and is_jpeg(self.frame.format.pixel_format):
            return self.frame.to_jpeg()
        rgb = self._rgb(enhance)
        if lossless:
            file = io.BytesIO()
            Image.fromarray(rgb).save(file, "PNG", compress_level=1)
            return file.getvalue()
        # Subsampling would hide the very chroma faults that people look for.
        return bytes(simplejpeg.encode_jpeg(rgb, _JPEG_QUALITY, colorsubsampling="444"))

    @functools.cached_property
    def _channels(self) -> list[tuple[str, NDArray[Any]]]:
        pixel = self.frame.format.pixel_format
        samples = self.frame.to("RGB") if pixel.compressed else self.frame.samples()
        if not isinstance(samples, tuple):
            samples = np.moveaxis(np.atleast_3d(samples), 2, 0)
        names = "RGB" if pixel.compressed else _CHANNELS.get(pixel.family, "S")
        return list(zip(names, samples, strict=False))

    def samples(self, query: Mapping[str, str]) -> dict[str, Any]:
        """The stored values of a small window, by channel, row and column."""
        pixel = self.frame.format.pixel_format
        height, width = self._channels[0][1].shape
        x, y = (number(query, name, most=MAX_SIDE) for name in "xy")
        columns = np.arange(x, min(x + number(query, "columns", 1, _MAX_CELLS), width))
        rows = np.arange(y, min(y + number(query, "rows", 1, _MAX_CELLS), height))
        across, down = pixel.subsampling
        channels = {}
        for name, plane in self._channels:
            at = (
                (rows, columns)
                if plane.shape == (height, width)
                else (rows // down, columns // across)
            )
            channels[name] = plane[np.ix_(*at)].tolist()
        return {"x": x, "y": y, "channels": channels, "mosaic": storage_of(pixel).mosaic}
