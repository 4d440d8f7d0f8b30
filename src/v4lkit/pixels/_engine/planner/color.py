"""Changes a picture's colour model."""

from dataclasses import replace

import numpy as np

from ..._formats.format import Format
from . import decode_yuv, light
from .chroma import upsample
from .encode_yuv import Encoder, can_encode
from .graph import ceil_div, constant, outputs, stage
from .matrix import rgb_to_yuv, transform, yuv_to_rgb
from .picture import FULL8, FULL16, Channel, Coding, Picture, coding_of


def _wide_yuv(target: Format) -> list[Coding]:
    return [coding_of(letter, target.range, 16, True) for letter in "YUV"]


def with_luma(picture: Picture, fmt: Format) -> Picture:
    """A format of chroma alone is shown on mid-grey."""
    if picture.model != "YUV" or "Y" in picture.channels:
        return picture
    luma = Channel(
        constant(128, picture.width, picture.height, 1), coding_of("Y", fmt.range, 8, True)
    )
    return replace(picture, channels={**picture.channels, "Y": luma})


def rgb_from_yuv(picture: Picture, matrix: str, left: int, width: int, deep: bool) -> Picture:
    """Converts those columns. Chroma must be in every row, and at half width or finer."""
    if not deep and matrix != "bt2020c":
        spare = left % picture.subsampling[0]
        if rgb := decode_yuv.decode(picture.columns(left - spare, width + spare), matrix):
            return rgb.columns(spare, width)
    picture = upsample(picture, (1, 1), 1, None).columns(left, width)
    if matrix == "bt2020c":
        return light.decode_constant_luminance(picture)
    codings = [FULL16 if deep else FULL8] * 3
    return picture.with_colors("RGB", transform(picture.colors, yuv_to_rgb(matrix), codings))


def change_matrix(picture: Picture, matrix: str, target: Format) -> Picture:
    """Colours outside RGB's cube survive, since nothing is clamped on the way."""
    combined = rgb_to_yuv(target.matrix) @ yuv_to_rgb(matrix)
    return picture.with_colors("YUV", transform(picture.colors, combined, _wide_yuv(target)))


def _through_hsv_kernel(picture: Picture, kernel: str, model: str, turn: int) -> Picture:
    lines = [channel.recoded(FULL8).line for channel in picture.colors]
    made = outputs(stage(kernel, lines, np.array([turn], np.float32)), 1, 3)
    return picture.with_colors(model, [Channel(line, FULL8) for line in made])


def rgb_from_hsv(picture: Picture, turn: int) -> Picture:
    return _through_hsv_kernel(picture, "hsv_to_rgb", "RGB", turn)


def hsv_from_rgb(picture: Picture, turn: int) -> Picture:
    return _through_hsv_kernel(picture, "rgb_to_hsv", "HSV", turn)


def rgb_from_gray(picture: Picture) -> Picture:
    return picture.with_colors("RGB", [picture["Y"]] * 3)


def gray_from_rgb(picture: Picture, target: Format) -> Picture:
    if can_encode(picture, target):
        return picture.with_colors("Y", [Encoder(picture, target).luma()])
    weights = rgb_to_yuv(target.matrix)[:1]
    return picture.with_colors("Y", transform(picture.colors, weights, _wide_yuv(target)[:1]))


def yuv_from_gray(picture: Picture, subsampling: tuple[int, int]) -> Picture:
    size = map(ceil_div, (picture.width, picture.height), subsampling)
    neutral = Channel(constant(128, next(size), next(size), 1), Coding(128, 224, 255))
    return replace(
        picture.with_colors("YUV", [picture["Y"], neutral, neutral]), subsampling=subsampling
    )


def yuv_from_rgb(
    picture: Picture, target: Format, subsampling: tuple[int, int], fields: int
) -> Picture:
    """Chroma comes at `subsampling`, or else at full resolution."""
    if target.matrix == "bt2020c":
        return light.encode_constant_luminance(picture)
    if can_encode(picture, target) and subsampling in ((2, 1), (2, 2)):
        encoder = Encoder(picture, target)
        colors = [encoder.luma(), *encoder.chroma(subsampling[1], fields)]
        return replace(picture.with_colors("YUV", colors), subsampling=subsampling)
    codings = _wide_yuv(target)
    if target.pixel_format.depth == 8 and subsampling == (1, 1):
        codings = [coding_of(letter, target.range, 8, True) for letter in "YUV"]
    return picture.with_colors("YUV", transform(picture.colors, rgb_to_yuv(target.matrix), codings))
