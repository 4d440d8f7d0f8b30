"""What a conversion is to produce: the target and the geometry, with every default resolved."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._errors import FormatError
from ..._keywords import either
from .._formats.format import Format
from .._formats.names import implied_by, padding_implied_by
from .._formats.pixel_format import PixelFormat, is_jpeg
from .options import Options

Box = tuple[int, int, int, int]


@dataclass(frozen=True)
class Tensor:
    """A model's input: value = (sample / white - mean) / std, in the target's channel order."""

    dtype: np.dtype[Any]
    channels_first: bool
    mean: tuple[float, ...]
    std: tuple[float, ...]
    pad: tuple[int, ...]


@dataclass(frozen=True)
class Task:
    target: Format
    options: Options
    crop: Box
    """The part of the source that is used."""
    place: Box
    """Where it lands in the target, after any rotation. Only a letterbox leaves a border."""
    tensor: Tensor | None = None

    @property
    def turned(self) -> bool:
        return self.options.rotate in (90, 270)

    @property
    def scaled_size(self) -> tuple[int, int]:
        """The size that the crop is resized to, before it is rotated."""
        _, _, width, height = self.place
        return (height, width) if self.turned else (width, height)

    @property
    def resizes(self) -> bool:
        return self.scaled_size != self.crop[2:]

    @property
    def result(self) -> tuple[tuple[int, ...], np.dtype[Any]]:
        """The shape and type of the array that the caller gets."""
        target = self.target
        pixel, (width, height) = target.pixel_format, target.size
        plane = pixel._storage.planes[0]
        channels = len(plane.samples)
        if self.tensor:
            if self.tensor.channels_first:
                return (channels, height, width), self.tensor.dtype
            return (height, width, channels), self.tensor.dtype
        is_plain = target.nbytes == height * plane.row_bytes(width) and target.byteorder == "little"
        if is_plain and (
            pixel.name in ("GREY", "Y16") or (pixel.family == "rgb" and not plane.bits)
        ):
            shape = (height, width, channels) if channels > 1 else (height, width)
            return shape, np.dtype(np.uint16 if pixel.depth > 8 else np.uint8)
        return (target.nbytes,), np.dtype(np.uint8)


def source_box(source: Format, options: Options) -> Box:
    """The crop, in the frame as deinterlacing leaves it."""
    width, height = source.size
    if options.deinterlace == "bob" and source.field in ("top", "bottom", "alternate"):
        height *= 2
    x, y, w, h = options.crop or (0, 0, width, height)
    if w < 1 or h < 1 or x + w > width or y + h > height:
        raise FormatError(
            f"crop=(x={x}, y={y}, width={w}, height={h}) is not in the {width}x{height} frame."
        )
    return x, y, w, h


def check_source(source: Format, options: Options) -> None:
    if not isinstance(source, Format):
        raise FormatError(
            f"The source must be a Format, such as Format('NV12', 1920, 1080), not {source!r:.60}."
        )
    pixel = source.pixel_format
    if not pixel.readable:
        raise FormatError(
            f"{pixel} cannot be converted: there is no decoder for it. Its frames can be captured "
            "and saved unchanged."
        )
    if not source.width or not source.height:
        raise FormatError(f"{source} has no size; converting it needs its width and height.")
    is_sensors = pixel.family == "bayer" or (pixel.family == "gray" and pixel.depth >= 8)
    if options.develops and not is_sensors:
        names = ", ".join(name for name in options.raw_options if name != "develop")
        raise FormatError(
            f"{names or 'v4lkit'} can develop only Bayer frames and grey ones of at "
            f"least 8 bits, and {pixel} is neither."
        )
    if options.palette and pixel.family not in ("palette", "gray"):
        raise FormatError(f"palette applies only to PAL8, HI240 and grey frames, not to {pixel}.")


def _named_target(
    source: Format, pixel: PixelFormat, size: tuple[int, int], options: Options
) -> Format:
    """Within a family a name asks only for another layout, so the samples keep their meaning."""
    kept: dict[str, Any] = {"transfer": "linear"} if options.light == "linear" else {}
    if pixel.family == source.pixel_format.family in ("yuv", "hsv", "bayer") and not options.light:
        names = ("matrix", "range", "colorspace", "transfer", "hsv_encoding", "siting")
        default = Format(pixel, *size)
        if any(getattr(source, name) != getattr(default, name) for name in names):
            kept = {name: getattr(source, name) for name in names}
        untouched = not (options.crop or options.size or options.flip or options.rotate)
        if untouched and options.deinterlace == "weave" and source.field[:3] in ("int", "seq"):
            kept["field"] = source.field.replace("seq", "interlaced")
    return Format(pixel, *size, **kept)


def make_task(source: Format, to: str | int | PixelFormat | Format, options: Options) -> Task:
    check_source(source, options)
    crop = source_box(source, options)
    pixel = to.pixel_format if isinstance(to, Format) else PixelFormat.find(to)
    if not pixel.writable:
        maker = either("Frame.to_jpeg()", "-o FILE.jpg")
        hint = f" {maker} makes a JPEG." if is_jpeg(pixel) else ""
        raise FormatError(f"v4lkit cannot write {pixel}; `v4lkit formats` shows what it can.{hint}")
    if not isinstance(to, Format):
        size = (crop[3], crop[2]) if options.rotate in (90, 270) else crop[2:]
        implied = implied_by(to) | padding_implied_by(to, *(options.size or size))
        to = _named_target(source, pixel, options.size or size, options)
        to = to.replace(**implied) if implied else to
    elif options.size not in (None, to.size):
        raise FormatError(f"size={options.size} contradicts the target, which is {to}.")
    return Task(to, options, crop, (0, 0, *to.size))
