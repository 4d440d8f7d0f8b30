"""Packed 4:2:2 to 4:2:0 in one stage: the way from a webcam to a video encoder."""

from ..._formats.format import Format
from .chroma import rows_to_merge
from .decode_yuv import packed_source
from .graph import Sink, stage, struct
from .picture import Picture, coding_of


def packed_to_420(picture: Picture, target: Format) -> list[Sink] | None:
    """None unless the picture's samples still lie in packed rows, as the target codes them."""
    pixel = target.pixel_format
    codings = [coding_of(letter, target.range, pixel.depth, True) for letter in "YUV"]
    is_plain = pixel.subsampling == (2, 2) and pixel.depth == 8 and not pixel._storage.arrangement
    if not is_plain or picture.width % 2 or [x.coding for x in picture.colors] != codings:
        return None
    source = packed_source(picture)
    if source is None:
        return None
    line, (*luma, u, v) = source
    planes = [plane.samples for plane in pixel._storage.planes]
    params = struct("vk_order422", at=[*luma, *((v, u) if planes[1][0] == "V" else (u, v))])
    kernel = "packed_to_nv12" if len(planes) == 2 else "packed_to_i420"
    made = stage(kernel, rows_to_merge(line, 2, 1), params)
    chroma = ((index, 1, 0) for index in range(1, len(planes)))
    return [Sink(made, ((0, 2, 0), (0, 2, 1), *chroma), made.height)]
