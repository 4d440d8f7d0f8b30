"""Whatever a program gives to `Screen.show`, as a picture in memory of its own."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._errors import FormatError
from ..pixels import Format, Frame
from ..pixels._internal import Channel, choice, is_video
from ._pictures import FramePicture, Look, Picture, gray_as_rgb, window

_CHANNEL_COUNTS = (1, 3, 4)


class NumberPicture(Picture):
    """An array of a type that has no pixel format: a mask, labels, a depth map, a model's input.

    Floats within 0 to 1, and colours within 0 to 255, keep that scale unless they are enhanced.
    All else spans from its least to its greatest finite value. NaN is black.
    """

    def __init__(self, array: NDArray[Any], order: str, detail: str) -> None:
        super().__init__(array.shape[1], array.shape[0], detail)
        names = "RGB" if array.shape[2] > 1 else ""
        self._values = array[..., [order.index(name) for name in names] or [0]]
        self._names = list(names) or [""]

    def looks(self) -> dict[str, Any]:
        planes = [name for name in self._names if name]
        return {"enhancement": "stretch", "enhanced": False, "planes": planes}

    def _limits(self, values: NDArray[Any], stretch: bool) -> tuple[float, float]:
        finite = np.isfinite(values)
        low = float(values.min(where=finite, initial=np.inf))
        high = float(values.max(where=finite, initial=-np.inf))
        if low >= 0 and not (stretch and low < high):
            if high <= 1 and self._values.dtype.kind in "fb":
                return 0, 1
            if high <= 255 and len(self._names) > 1:
                return 0, 255
        return (low, high) if low < high else (min(low, 0), max(high, 1))

    def rgb(self, look: Look) -> NDArray[np.uint8]:
        exact = self._values.dtype.itemsize < 4 or self._values.dtype == np.float32
        values: NDArray[Any] = self._values.astype(np.float32 if exact else np.float64)
        low, high = self._limits(values, bool(look.enhance))
        if look.plane and look.plane in self._names:
            values = values[..., [self._names.index(look.plane)]]
        with np.errstate(all="ignore"):
            levels = (values - low) * (255 / (high - low))
        pixels = np.rint(np.nan_to_num(levels.clip(0, 255))).astype(np.uint8)
        return pixels if pixels.shape[2] == 3 else gray_as_rgb(pixels[..., 0])

    def samples(self, query: Mapping[str, str]) -> dict[str, Any]:
        channels = [Channel(x, self._values[..., at], 1) for at, x in enumerate(self._names)]
        return window(channels, self.size, query)


def _as_array(picture: Any) -> NDArray[Any]:
    if isinstance(picture, Image.Image) and picture.mode not in ("L", "RGB", "I;16", "I", "F"):
        picture = picture.convert("RGB")
    if hasattr(picture, "detach") and hasattr(picture, "cpu"):
        # A torch tensor may be on a GPU, have a gradient, or be of a type that numpy lacks.
        picture = picture.detach().cpu()
        picture = picture.float() if "bfloat" in str(picture.dtype) else picture
    try:
        array = np.asarray(picture)
    except (TypeError, ValueError):
        array = np.array(None)
    if array.dtype.kind not in "buif" or not array.ndim:
        what = f"an array of {array.dtype}" if array is picture else type(picture).__name__
        raise FormatError(f"A picture is a Frame or an array of numbers, not {what}.")
    return array


def _channels_last(array: NDArray[Any]) -> NDArray[Any]:
    shape = array.shape
    if array.ndim == 4 and len(array) == 1:
        array = array[0]
    if array.ndim == 2:
        return array[..., None]
    if array.ndim == 3 and array.shape[2] in _CHANNEL_COUNTS:
        return array
    if array.ndim == 3 and len(array) in _CHANNEL_COUNTS:
        return np.moveaxis(array, 0, 2)
    advice = " Wrap bytes in another format in Frame(data, fmt)." if array.ndim == 1 else ""
    raise FormatError(
        f"The array's shape is {shape}; a picture is (H, W), (H, W, C) or (C, H, W), with 1, 3 or "
        f"4 channels.{advice}"
    )


def _decoded(frame: Frame) -> Frame:
    """A frame of H.264 or HEVC builds on those before it, so its decoding cannot wait."""
    try:
        return Frame(frame.to("RGB"), Format("RGB", frame.width, frame.height))
    except FormatError:
        raise FormatError(
            f"This frame of {frame.format.pixel_format} is no picture by itself. Show what "
            "cam.read() or cam.latest() gives, which is decoded."
        ) from None


def picture_of(given: Any, channels: str) -> Picture:
    """A copy, since the program may draw its next picture in the same memory."""
    order = choice("channels", channels, ("rgb", "bgr")).upper()
    if isinstance(given, Frame):
        if is_video(given.format.pixel_format):
            given = _decoded(given)
        if not given.format.pixel_format.readable:
            raise FormatError(f"v4lkit cannot decode {given.format.pixel_format} to show it.")
        return FramePicture(given.copy())
    array = _channels_last(_as_array(given))
    height, width, count = array.shape
    detail = f"{array.dtype.name} {width}x{height}"
    names = {("uint8", 1): "GREY", ("uint8", 3): order, ("uint8", 4): f"{order}A"}
    names |= {("uint16", 1): "Y16", ("uint16", 3): "RGB48"}
    name = names.get((array.dtype.name, count))
    if name is None or not array.size:
        return NumberPicture(array, order, detail)
    if name == "RGB48" and order == "BGR":
        array = array[..., ::-1]
    data = np.array(array, array.dtype.newbyteorder("<"), order="C").reshape(-1)
    return FramePicture(Frame(data, Format(name, width, height)), detail)
