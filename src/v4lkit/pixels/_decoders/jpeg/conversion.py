"""A conversion from MJPEG: how much of it the decoder does, and what is left for the rows."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._errors import CorruptFrame
from ..._engine.options import Options
from ..._engine.passes import plan_passes
from ..._engine.task import Task, make_task
from ..._formats.format import Format
from ..packets import coded_bytes, decoded_format
from .decoding import check_decodable, decode
from .markers import parse

# What libjpeg can write itself: its name for the channel order, and the channels.
_ORDERS = {
    "RGB24": ("RGB", 3),
    "BGR24": ("BGR", 3),
    "RGBA32": ("RGBA", 4),
    "ABGR32": ("BGRA", 4),
    "GREY": ("GRAY", 1),
}
# simplejpeg is told a size and not a scale. From this width up, each scale has its own size.
_LEAST_WIDTH_TO_SHRINK = 16


def _shrink(source: Format, task: Task) -> int:
    """By how much the decoder can reduce the picture and leave the crop exact and large enough."""
    options = task.options
    needs_every_sample = options.resample == "nearest" or options.light or source.field != "none"
    if needs_every_sample or options.deinterlace != "weave":
        return 1
    (width, height), crop = task.scaled_size, task.crop
    for shrink in (8, 4, 2) if source.width >= _LEAST_WIDTH_TO_SHRINK else ():
        is_enough = crop[2] >= width * shrink and crop[3] >= height * shrink
        if is_enough and not any(edge % shrink for edge in crop):
            return shrink
    return 1


def _decoded_name(source: Format, task: Task) -> str:
    pixel = task.target.pixel_format
    if task.options.light or source.range != "full":
        return "RGB24"
    if pixel.family == "gray":
        return "GREY"
    return pixel.name if pixel.name in _ORDERS else "RGB24"


def _leaves_nothing_to_do(plain: Format, task: Task) -> bool:
    options, whole = task.options, (0, 0, *plain.size)
    return (
        task.target == Format(plain.pixel_format, *plain.size)
        and task.crop == task.place == whole
        and not (task.tensor or options.flip or options.rotate or options.light)
        and options.deinterlace == "weave"
        and not plain.field.startswith("seq")
    )


class JpegConversion:
    def __init__(self, source: Format, task: Task) -> None:
        self._source, self._threads = source, task.options.threads
        self._shrink = shrink = _shrink(source, task)
        name = _decoded_name(source, task)
        width, height = (-(-side // shrink) for side in source.size)
        self._order, channels = _ORDERS[name]
        self._shape = (height, width, channels) if channels > 1 else (height, width)
        plain = decoded_format(source, name, width, height)
        x, y, w, h = (edge // shrink for edge in task.crop)
        task = replace(task, crop=(x, y, w, h))
        self._as_coded = None
        if source.range != "full":
            # libjpeg takes all samples for JFIF's. Undoing that gives back those that were coded.
            jfif = Format("YUV444M", width, height, range="full")
            as_jfif = Format(name, width, height)
            self._as_coded = plan_passes(as_jfif, make_task(as_jfif, jfif, Options(threads=1)))
            colors = {"matrix": source.matrix, "range": source.range}
            plain = decoded_format(source, "YUV444M", width, height, **colors)
        self._rest = plan_passes(plain, task)
        self._is_direct = not self._as_coded and _leaves_nothing_to_do(plain, task)

    def run(self, data: Any, out: Any) -> NDArray[Any]:
        picture = parse(coded_bytes(data, out))
        header = picture.header
        if (header.width, header.height) != self._source.size:
            raise CorruptFrame(
                f"The JPEG frame's header says {header.width}x{header.height}, but the format is "
                f"{self._source}. The frame is damaged, or the format is wrong."
            )
        check_decodable(picture)
        into_out = self._is_direct and self._can_fill(out)
        pixels: NDArray[Any] = out if into_out else np.empty(self._shape, np.uint8)
        decode(picture, self._order, pixels, self._shrink, self._threads)
        if into_out or (self._is_direct and out is None):
            return pixels
        return self._rest.run(self._as_coded.run(pixels, None) if self._as_coded else pixels, out)

    def _can_fill(self, out: Any) -> bool:
        return (
            type(out) is np.ndarray
            and (out.shape, out.dtype) == (self._shape, np.uint8)
            and out.flags.carray
        )
