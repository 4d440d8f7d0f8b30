"""Turns frames of one format into the bytes that a kind of file stores for each."""

import io
import zlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import pixels
from ..._errors import FormatError
from ..._warn import warn
from ...pixels import Format, Frame, PixelFormat
from ...pixels._internal import (
    LevelFinder,
    is_video,
    moment_of,
    padding_implied_by,
    sample_depth,
    storage_of,
)
from .._reading import pnm
from . import png, tiff
from .dng import DngEncoder
from .settings import VIDEO_KINDS, Settings
from .stored_formats import choose_target
from .stretch import Stretch

_LARGEST_WEBP_SIDE = 16_383


class Encoded(NamedTuple):
    """`parts` are buffers to write in order. For an .npy file, it is the one array."""

    source: Frame
    parts: list[Any]


def _without_padding(fmt: Format) -> Format:
    if fmt.pixel_format.compressed or storage_of(fmt.pixel_format).arrangement:
        return fmt
    return fmt.replace(strides=None, offsets=None, align=None)


def _with_stretch_as_options(source: Format, settings: Settings) -> Settings:
    """A sensor's frame is stretched as it is developed, between its black level and its gamma."""
    family = source.pixel_format.family
    is_raw = family == "bayer" or (family == "gray" and settings.develops)
    if not (settings.stretch and is_raw) or settings.kind == "dng":
        return settings
    depth = source.pixel_format.depth
    options = settings.stretch.as_options(
        (1 << (depth if depth > 16 else sample_depth(source))) - 1
    )
    return replace(settings, stretch=None, options=options | settings.options)


class Encoder:
    """Making one checks all the options. Several threads may then call it at once."""

    def __init__(self, source: Format, settings: Settings) -> None:
        self._settings = settings = _with_stretch_as_options(source, settings)
        self._converter: pixels.Converter | None = None
        self._dng = DngEncoder(source, settings) if settings.kind == "dng" else None
        self._keeps_both = False
        self._samples_format = self._plan_samples(source)
        source = self._samples_format or source
        self.format = _without_padding(source)
        """Of the frames in the file."""
        to = None if self._dng else choose_target(source, settings)
        if to is not None:
            self._converter = self._plan_conversion(source, to)
            self.format = self._converter.target
        self._levels = LevelFinder(source, settings.options) if settings.develops else None
        # A video would flicker if each frame were stretched alone.
        smooth = settings.options.get("smooth", settings.is_video and settings.stretch == Stretch())
        self._smooths_stretch = bool(settings.stretch and smooth)
        in_packets = settings.kind in ("raw", *VIDEO_KINDS)
        self.copies_packets = is_video(source.pixel_format) and to is None and in_packets
        if settings.kind == "webp" and max(self.format.size) > _LARGEST_WEBP_SIDE:
            raise FormatError(f"A side of a WebP picture is at most {_LARGEST_WEBP_SIDE:,} pixels.")

    def look_at(self, frame: Frame) -> None:
        """Fixes a frame's automatic gains. They follow earlier ones, so frames come in turn."""
        if moment_of(frame) and self._levels:
            self._levels(frame)
        elif self._smooths_stretch and self._samples_format:
            self._samples(frame, self._samples_format)

    def _plan_samples(self, source: Format) -> Format | None:
        """The format of the samples once they are unpacked or stretched, if they will be."""
        settings, pixel = self._settings, source.pixel_format
        if not (settings.stretch or settings.unscaled):
            return None
        name = "Y16" if pixel.depth > 8 else "GREY"
        if settings.stretch and pixel.family != "gray":
            raise FormatError(f"Stretch is for grey, depth and Bayer frames, not for {pixel}.")
        if pixel.family not in ("gray", "bayer"):
            raise FormatError(f"Unscaled samples come from gray and Bayer frames, not {pixel}.")
        channels = {each for plane in storage_of(pixel).planes for each in plane.samples}
        if settings.unscaled and pixel.depth > 16:
            self._keeps_both = settings.kind == "npy" and not settings.changes_picture
            if not self._keeps_both:
                raise FormatError(
                    f"Only an .npy file of whole frames holds the samples of {pixel}."
                )
        if settings.unscaled and channels & {"Z", "D"}:
            self._keeps_both = settings.kind == "npy" and not settings.changes_picture
            if not self._keeps_both:
                warn(
                    f"{pixel} holds two pictures, and only the first is saved. An .npy "
                    "file of the whole frame keeps both."
                )
        if settings.stretch and "palette" in settings.options:
            name = "PAL8"
        return Format(name, *source.size, field=source.field)

    def _plan_conversion(self, source: Format, to: Format | PixelFormat) -> "pixels.Converter":
        settings = self._settings
        converter = pixels.Converter(
            source, to if isinstance(to, Format) else to.name, **settings.options
        )
        target = converter.target
        odd = target.width % 2 or target.height % 2
        if odd and settings.kind in VIDEO_KINDS and settings.to is None and str(to) == "YUV420":
            # H.264 cannot store an odd size in 4:2:0.
            target = target.replace(pixel_format="yuv444p")
        target = target.replace(
            **(padding_implied_by(settings.to_name, *target.size) | settings.layout)
        )
        if settings.kind != "raw":
            target = _without_padding(target).replace(byteorder=None, shift=None)
        return (
            converter
            if target == converter.target
            else pixels.Converter(source, target, **settings.options)
        )

    def _samples(self, frame: Frame, fmt: Format) -> Frame:
        samples, stretch = frame.samples(), self._settings.stretch
        samples = samples[0] if isinstance(samples, tuple) else samples
        samples = samples[..., 0] if samples.ndim == 3 else samples
        if stretch:
            x, y, width, height = self._settings.options.get("crop", (0, 0, *fmt.size))
            moment = moment_of(frame) if self._smooths_stretch else None
            samples = stretch.apply(
                samples,
                samples[y : y + height, x : x + width],
                np.uint16 if fmt.pixel_format.depth > 8 else np.uint8,
                skip_zero=frame.format.pixel_format.name == "Z16",
                smoothed=moment.smoothed if moment else None,
            )
        return Frame(samples, fmt, field=frame.field)

    def __call__(self, source: Frame) -> Encoded:
        settings = self._settings
        if self._dng:
            return Encoded(source, self._dng(source))
        if self._keeps_both:
            return Encoded(source, [source.samples()])
        frame = self._samples(source, self._samples_format) if self._samples_format else source
        picture = self._converter(frame) if self._converter else None
        if settings.kind in ("jpeg", "mjpeg"):
            frame = frame if picture is None else Frame(picture, self.format)
            return Encoded(source, [frame.to_jpeg(settings.quality)])
        if picture is None and settings.kind in ("raw", "y4m", *VIDEO_KINDS):
            plain = frame.format == self.format
            planes = [frame.data] if plain else map(np.ascontiguousarray, frame.planes)
            return Encoded(source, list(planes))
        return Encoded(
            source, self._parts(np.ascontiguousarray(frame) if picture is None else picture)
        )

    def _parts(self, picture: NDArray[Any]) -> list[Any]:
        kind = self._settings.kind
        has_alpha = kind in ("png", "tiff", "webp") and picture.shape[2:] == (4,)
        if has_alpha and self._settings.to is None and not picture[..., 3].any():
            # Many drivers write an alpha of 0, which would make the picture invisible.
            picture = picture[..., :3]
        if kind in ("pgm", "ppm", "pnm"):
            samples = picture.astype(picture.dtype.newbyteorder(">"), copy=False)
            return [pnm.build_header(self.format), samples]
        if kind == "tiff":
            return tiff.encode(picture)
        if kind == "png" and picture.ndim == 3 and picture.itemsize == 2:
            return png.encode(picture)
        if kind in ("png", "bmp", "webp"):
            return [_with_pillow(picture, kind, self._settings.quality)]
        return [picture]


def _with_pillow(picture: NDArray[Any], kind: str, quality: int) -> memoryview:
    from PIL import Image

    options: dict[str, dict[str, Any]] = {
        # Sensor noise leaves few long matches to find, so searching for them buys little.
        "png": {"compress_level": 1, "compress_type": zlib.Z_RLE},
        "webp": {"quality": quality, "lossless": quality == 100},
    }
    file = io.BytesIO()
    Image.fromarray(picture).save(file, kind, **options.get(kind, {}))
    return file.getbuffer()
