"""Chooses the stages of a conversion, and their order.

Unpack, reach a colour model that can be filtered, deinterlace, crop, resize, flip, reach the
target's model, pack. YUV stays YUV, and a mosaic a mosaic, whenever the target allows it.
"""

from ..._formats.format import Format, sample_depth
from ..task import Task
from . import chroma, color, geometry, interlace, read, write
from . import light as _light
from .bayer import develop
from .decode_yuv import two_rows_at_once
from .encode_yuv import Encoder, can_encode
from .graph import Sink
from .native_plan import Feed, Layout, Measure, NativePlan, layout_of, sinks_for
from .picture import Picture, coding_of
from .subsample import packed_to_420
from .tensor import tensor_planes


def can_turn_into(target: Format) -> bool:
    """A transposition moves whole pixels, so each must have bytes of its own in every plane."""
    storage = target.pixel_format._storage
    has_own_bytes = all(plane.samples.count("Y") <= 1 for plane in storage.planes)
    is_square = len(set(target.pixel_format.subsampling)) == 1 or len(storage.planes) > 1
    is_plain = not (
        storage.packing or storage.arrangement or interlace.has_two_fields(target.field)
    )
    return has_own_bytes and is_square and is_plain


def plan(source: Format, task: Task, feed: Feed | None = None) -> NativePlan:
    route = _Route(source, task)
    sinks = route.sinks(feed)
    layout, nbytes = target_layout(task)
    return NativePlan(sinks, source, layout, nbytes, task.options.threads, route.measure, feed)


def target_layout(task: Task) -> tuple[Layout, int]:
    if task.tensor is None:
        return layout_of(task.target), task.target.nbytes
    shape, dtype = task.result
    planes, height, length = (
        shape if task.tensor.channels_first else (1, shape[0], shape[1] * shape[2])
    )
    row = length * dtype.itemsize
    return [
        (index * height * row, row, row, height) for index in range(planes)
    ], planes * height * row


class _Route:
    def __init__(self, source: Format, task: Task) -> None:
        self.source, self.task, self.target, self.options = source, task, task.target, task.options
        self.turn = geometry.Turn.of(task)
        self.family = task.target.pixel_format.family
        self.subsampling = self.turn.swapped(task.target.pixel_format.subsampling)
        self.fields = 2 if interlace.has_two_fields(source.field) else 1
        self.target_fields = 2 if interlace.has_two_fields(task.target.field) else 1
        self.siting = source.siting if task.options.chroma == "linear" else None
        self.measure: Measure | None = None
        # Whether samples need more than 8 bits on the way.
        self.deep = sample_depth(task.target) > 8
        if task.tensor and task.tensor.dtype.kind == "f":
            self.deep = sample_depth(source) > 8 or bool(task.options.light)

    def sinks(self, feed: Feed | None) -> list[Sink]:
        x, y, width, height = self.task.crop
        start, length = read.columns_to_read(self.source, x, width)
        expand = not (self.deep or self.options.light)
        picture = (
            feed.read(start, length) if feed else read.read(self.source, start, length, expand)
        )
        if self._keeps_mosaic():
            picture = picture.columns(x - start, width).rows(y, height)
            return self._written(geometry.flip(picture, self.turn))
        picture = self._filterable(color.with_luma(picture, self.source), x - start)
        if interlace.mixes_rows(self.source, self.options.deinterlace):
            picture = picture.widened() if self.deep else picture
            picture = interlace.deinterlace(picture, self.source, self.options.deinterlace)
        picture = picture.rows(y, height)
        if self.options.light:
            picture = _light.convert_light(picture, self.source, self.options.light)
        picture = geometry.resize(picture, self.task, self._resized_subsampling(picture), self.deep)
        picture = geometry.flip(picture, self.turn)
        return self._encoded_at_once(picture) or self._written(self._in_target_model(picture))

    def _keeps_mosaic(self) -> bool:
        """Whether the samples, once cropped and turned, already are the target's mosaic."""
        order, options = self.source.pixel_format._storage.mosaic, self.options
        if not order or self.task.resizes or options.develops or options.light:
            return False
        x, y, width, height = self.task.crop
        x, y = x + (width - 1) * self.turn.flip_h, y + (height - 1) * self.turn.flip_v
        moved = "".join(order[(y + i) % 2 * 2 + (x + j) % 2] for i in (0, 1) for j in (0, 1))
        return moved == self._target_mosaic() and options.deinterlace == "weave"

    def _target_mosaic(self) -> str:
        order = self.target.pixel_format._storage.mosaic
        return order[::2] + order[1::2] if self.turn.transposed else order

    def _filterable(self, picture: Picture, left: int) -> Picture:
        """The crop's columns, in the model in which they are resized."""
        source, options, width = self.source, self.options, self.task.crop[2]
        family = source.pixel_format.family
        if family == "yuv":
            return self._from_yuv(picture, left)
        if family == "bayer" or options.develops:
            picture, self.measure = develop(
                picture, source, options, self.deep or bool(options.light)
            )
        picture = picture.columns(left, width)
        if family == "palette" or options.palette:
            return read.apply_palette(picture, source, options.palette)
        if family == "hsv":
            filters = self.task.resizes or options.light or options.deinterlace != "weave"
            if filters or self.family != "hsv" or source.hsv_encoding != self.target.hsv_encoding:
                return color.rgb_from_hsv(picture, source.hsv_encoding)
        return picture

    def _from_yuv(self, picture: Picture, left: int) -> Picture:
        matrix, target, width = self.source.matrix, self.target, self.task.crop[2]
        light = bool(self.options.light)
        if self.family == "gray" and not light:
            return picture.with_colors("Y", [picture["Y"]]).columns(left, width)
        is_linear = "bt2020c" not in (matrix, target.matrix)
        if self.family == "yuv" and not light and (matrix == target.matrix or is_linear):
            # Siting holds only in the source's own geometry, so interpolation has to come first.
            across, down = picture.subsampling
            if self.siting:
                across, down = min(across, self.subsampling[0]), min(down, self.subsampling[1])
            if matrix != target.matrix or not self._can_keep_chroma((across, down)):
                across = down = 1
            picture = chroma.upsample(picture, (across, down), self.fields, self.siting)
            picture = picture.columns(left, width)
            return (
                picture if matrix == target.matrix else color.change_matrix(picture, matrix, target)
            )
        picture = chroma.upsample(picture, (1 if self.siting else 2, 1), self.fields, self.siting)
        return color.rgb_from_yuv(
            picture, matrix, left, width, self.deep or light or self.family == "yuv"
        )

    def _can_keep_chroma(self, subsampling: tuple[int, int]) -> bool:
        """Whether the geometry leaves every chroma sample whole."""
        task, turn = self.task, self.turn
        x, y, width, height = task.crop
        across, down = subsampling
        whole_width = not ((turn.flip_h or task.resizes) and width % across)
        whole_height = not ((turn.flip_v or task.resizes) and height % down)
        moves_rows = y or turn.flip_v or task.resizes or height != self.source.height
        mixes_fields = self.fields != self.target_fields or (self.fields == 2 and moves_rows)
        if down > 1 and (mixes_fields or self.options.deinterlace != "weave"):
            return False
        return whole_width and whole_height and not (x % across or y % down)

    def _resized_subsampling(self, picture: Picture) -> tuple[int, int]:
        sides = zip(self.task.scaled_size, self.subsampling, strict=True)
        divides = not any(side % step for side, step in sides)
        return (
            self.subsampling
            if picture.model == "YUV" and divides and self.target_fields == 1
            else (1, 1)
        )

    def _encoded_at_once(self, picture: Picture) -> list[Sink] | None:
        if self.family != "yuv" or self.turn.transposed or self.target_fields == 2:
            return None
        if self.target.pixel_format.has_alpha:
            return None
        if picture.model == "RGB" and can_encode(picture, self.target):
            return Encoder(picture, self.target).sinks()
        return packed_to_420(picture, self.target) if picture.model == "YUV" else None

    def _in_target_model(self, picture: Picture) -> Picture:
        target = self.target
        if self.family == "gray":
            return picture if picture.model == "Y" else color.gray_from_rgb(picture, target)
        if self.family == "yuv":
            if picture.model == "Y":
                return color.yuv_from_gray(picture, self.subsampling)
            if picture.model == "RGB":
                picture = color.yuv_from_rgb(picture, target, self.subsampling, self.target_fields)
            picture = chroma.upsample(picture, self.subsampling, self.target_fields, None)
            final = coding_of("U", target.range, sample_depth(target), True)
            if picture.subsampling != self.subsampling and picture["U"].coding != final:
                picture = picture.widened("UV")
            return chroma.downsample(picture, self.subsampling, self.target_fields)
        if picture.model == "Y":
            picture = color.rgb_from_gray(picture)
        if self.family == "hsv" and picture.model == "RGB":
            return color.hsv_from_rgb(picture, target.hsv_encoding)
        if self.family == "bayer":
            coding = coding_of("Y", target.range, sample_depth(target), False)
            return write.mosaic(picture, self._target_mosaic(), coding)
        return picture

    def _written(self, picture: Picture) -> list[Sink]:
        target, tensor = self.target, self.task.tensor
        if tensor:
            lines = tensor_planes(picture, self.task, tensor, self.deep)
        else:
            lines = write.plain_planes(picture, target)
        if self.turn.transposed:
            return geometry.transposing_sinks(lines, self.turn)
        lines = [interlace.to_stored_order(line, target.field) for line in lines]
        if target.pixel_format._storage.arrangement:
            return write.scattering_sinks(lines, target)
        return two_rows_at_once(lines) or sinks_for(lines)
