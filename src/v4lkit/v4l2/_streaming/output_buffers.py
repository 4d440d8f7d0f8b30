"""Turns arrays, frames and bytes into what a driver's output buffers must hold."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._errors import FormatError
from ...pixels import Format, Frame, convert
from ...pixels._internal import as_array, flat_bytes, storage_of
from .buffer import Bytes, Timecode
from .queue import Queue
from .stream import fill_ticket

# By channels and by bytes in a sample.
_ARRAYS = {(1, 1): "GREY", (1, 2): "Y16", (3, 1): "RGB", (3, 2): "RGB48", (4, 1): "RGBA"}
_JPEGS = ("MJPEG", "JPEG")


def visible_part(fmt: Format, size: Sequence[int]) -> Format:
    """The top left of a frame that the driver has padded, in the layout of the whole."""
    width, height = min(size[0], fmt.width), min(size[1], fmt.height)
    if (
        (width, height) == fmt.size
        or not width * height
        or storage_of(fmt.pixel_format).arrangement
    ):
        return fmt
    if fmt.pixel_format.compressed:
        return fmt.replace(width=width, height=height)
    return fmt.replace(width=width, height=height, strides=fmt.strides, offsets=fmt.offsets)


def as_frame(data: Any, declared: Format) -> Frame:
    """Data is in the declared format, unless it is an array shaped as another kind of picture."""
    if isinstance(data, Frame):
        return data
    if isinstance(data, list | tuple):
        return Frame(data, declared)
    array = as_array(data)
    channels = {2: 1, 3: array.shape[-1] if array.ndim == 3 else 0}.get(array.ndim, 0)
    name = _ARRAYS.get((channels, array.itemsize))
    pixel = declared.pixel_format
    if name is None or (channels == 1 and array.nbytes == declared.nbytes):
        return Frame(array, declared)
    height, width = array.shape[:2]
    own_family = ("gray", "bayer") if channels == 1 else ("rgb",)
    if pixel.family in own_family and pixel.bits_per_pixel == 8 * channels * array.itemsize:
        unpadded = declared.replace(width=width, height=height, strides=None, offsets=None)
        return Frame(array, unpadded)
    return Frame(array, Format(name, width, height))


def timecode_in(data: object) -> Timecode | None:
    """A frame's timecode, if it is one that a driver can take."""
    timecode = getattr(data, "timecode", None)
    return timecode if isinstance(timecode, Timecode) else None


class Feeder:
    """Converts and scales whatever it is given to `target`."""

    def __init__(self, declared: Format, target: Format) -> None:
        self.declared, self.target = declared, target

    def planes(self, data: Any) -> list[Bytes]:
        """The bytes of each memory plane."""
        frame, target = as_frame(data, self.declared), self.target
        if target.pixel_format.compressed:
            return [self._coded(frame)]
        flat = np.asarray(frame.data) if frame.format == target else _convert(frame, target)
        if target.pixel_format.memory_planes == 1:
            return [flat]
        spans = zip(target.offsets, target.plane_sizes, strict=True)
        return [flat[start : start + size] for start, size in spans]

    def fill(self, queue: Queue, ticket: Any, planes: Sequence[Bytes]) -> None:
        room = list(ticket.size)
        fill_ticket(queue, ticket, planes)
        if not self.target.pixel_format.compressed:
            # Drivers refuse a payload that leaves out the padding after the picture.
            for index, size in enumerate(queue.sizes):
                ticket.size[index] = max(ticket.size[index], min(size, room[index]))

    def _coded(self, frame: Frame) -> Bytes:
        given, wanted = frame.format.pixel_format, self.target.pixel_format
        if given == wanted or (given.name in _JPEGS and wanted.name in _JPEGS):
            return np.asarray(frame.data)
        if wanted.name not in _JPEGS:
            raise FormatError(f"Cannot make {wanted} of {given}: give data that is coded already.")
        if frame.format.size != self.target.size:
            rgb = Format("RGB24", *self.target.size)
            frame = Frame(_convert(frame, rgb), rgb)
        return np.frombuffer(frame.to_jpeg(), np.uint8)


def _convert(frame: Frame, target: Format) -> Bytes:
    return flat_bytes(convert(frame, frame.format, target))
