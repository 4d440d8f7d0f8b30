"""A conversion from MJPEG: who decodes the frame, at what scale, and into which format."""

import functools
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from ...._errors import CorruptFrame
from ..._engine.passes import Conversion, plan_passes
from ..._engine.planner.graph import ceil_div
from ..._engine.task import Task
from ..._formats.format import Format
from ..._formats.types import Bytes
from ..packets import coded_bytes, decoded_format
from . import rare
from .baseline import DecodingPass, RareKind, read_shape, unpack_shape, webcam_shape
from .markers import parse
from .planes import measure_planes

_PLANAR = {(2, 1): "YUV422M", (2, 2): "YUV420M"}
# Each block of 64 pixels takes at least one bit.
_MOST_PIXELS_PER_BYTE = 8 * 64


def _shrink(source: Format, task: Task) -> int:
    """By how much the decoder can reduce the picture and leave the crop exact and large enough."""
    options = task.options
    needs_every_sample = options.resample == "nearest" or options.light or source.field != "none"
    if needs_every_sample or options.deinterlace != "weave":
        return 1
    (width, height), crop = task.scaled_size, task.crop
    for shrink in 8, 4, 2:
        is_enough = crop[2] >= width * shrink and crop[3] >= height * shrink
        if is_enough and not any(edge % shrink for edge in crop):
            return shrink
    return 1


def _family(source: Format, task: Task) -> str:
    """What the decoder gives the rest of the plan: "gray", "yuv" as it was coded, or "rgb"."""
    target = task.target
    family = None if task.options.light else target.pixel_format.family
    if family == "gray":
        return "gray"
    wants_jfif = family == "yuv" and (target.range, target.matrix) == ("full", "bt601")
    return "yuv" if wants_jfif or source.range != "full" else "rgb"


class JpegConversion:
    """A plan depends on the sampling, which only a frame tells. So there is one for each."""

    def __init__(self, source: Format, task: Task) -> None:
        self._source = source
        self._shrink = _shrink(source, task)
        x, y, width, height = (edge // self._shrink for edge in task.crop)
        self._task = replace(task, crop=(x, y, width, height))
        self._family = _family(source, task)
        self._least_bytes = ceil_div(source.width * source.height, _MOST_PIXELS_PER_BYTE)
        self._by_shape: dict[bytes, Conversion] = {}
        self._after_pillow: dict[str, Conversion] = {}
        # What cannot be planned is refused now, and not at the first frame.
        self._plan(webcam_shape(*source.size))

    def run(self, data: Any, out: Any) -> NDArray[Any]:
        coded = coded_bytes(data, out)
        try:
            shape = read_shape(coded)
            conversion = self._by_shape.get(shape) or self._plan(shape)
            if len(coded) >= self._least_bytes:
                return conversion.run(coded, out)
        except RareKind:
            pass
        return self._run_pillow(coded, out)

    def _check_size(self, width: int, height: int) -> None:
        if (width, height) != self._source.size:
            raise CorruptFrame(
                f"The JPEG frame's header says {width}x{height}, but the format is "
                f"{self._source}. The frame is damaged, or the format is wrong."
            )

    def _decoded(self, name: str) -> Format:
        source = self._source
        colors: dict[str, str] = {} if name == "RGB24" else {"range": source.range}
        if name.startswith("YUV"):
            matrix = "bt601" if source.range == "full" else source.matrix
            colors |= {"matrix": matrix, "siting": "center"}
        width, height = (ceil_div(side, self._shrink) for side in source.size)
        return decoded_format(source, name, width, height, **colors)

    def _plan(self, shape: bytes) -> Conversion:
        unpacked, target = unpack_shape(shape), self._task.target.pixel_format
        self._check_size(unpacked.width, unpacked.height)
        family = "gray" if unpacked.components == 1 else self._family
        name = {"gray": "GREY", "rgb": "RGB24", "yuv": "YUV444M"}[family]
        _, (across, down) = measure_planes(unpacked, self._shrink)
        is_fine_enough = across <= target.subsampling[0] and down <= target.subsampling[1]
        if family == "yuv" and is_fine_enough and self._source.field == "none":
            name = _PLANAR.get((across, down), name)
        first = functools.partial(DecodingPass, unpacked, self._shrink)
        self._by_shape[shape] = plan_passes(self._decoded(name), self._task, first)
        return self._by_shape[shape]

    def _run_pillow(self, coded: Bytes, out: Any) -> NDArray[Any]:
        picture = parse(coded)
        header = picture.header
        self._check_size(header.width, header.height)
        rare.check_kind(picture)
        if picture.end < self._least_bytes:
            raise CorruptFrame(
                f"The JPEG frame is cut short: {picture.end:,} bytes cannot hold "
                f"{header.width}x{header.height} pixels."
            )
        family = "gray" if len(header.sampling) == 1 else self._family
        name = {"gray": "GREY", "rgb": "RGB24", "yuv": "YUV24"}[family]
        name = "RGB24" if family == "yuv" and rare.is_rgb(picture) else name
        if name not in self._after_pillow:
            self._after_pillow[name] = plan_passes(self._decoded(name), self._task)
        return self._after_pillow[name].run(rare.decode(picture, name, self._shrink), out)
