"""The layouts that a raw file's size fits, as keywords of `Dump`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..._errors import FormatError
from ...pixels import Format
from ...pixels._internal import layouts_that_fit

_PAGE = 4096
_MOST_FRAME_SIZES = 64
_COMMON_FORMATS = ("NV12", "YUV420", "YUYV", "RGB24", "XBGR32", "GREY", "Y16", "SRGGB10P")
_COMMON_SIZES = (
    *((160, 120), (176, 144), (320, 240), (352, 288), (640, 360), (640, 400), (640, 480)),
    *((640, 512), (720, 480), (720, 576), (800, 600), (848, 480), (960, 540), (1024, 768)),
    *((1280, 720), (1280, 800), (1280, 960), (1280, 1024), (1600, 1200), (1920, 1080)),
    *((1920, 1200), (2560, 1440), (2592, 1944), (3280, 2464), (3840, 2160)),
)


@dataclass(frozen=True)
class Padded:
    keywords: dict[str, Any]
    format: Format
    frame_size: int

    def __str__(self) -> str:
        fmt = self.format
        rows = (fmt.offsets[1] if len(fmt.offsets) > 1 else self.frame_size) / fmt.strides[0]
        if rows.is_integer() and rows > fmt.height:
            return f"{fmt.width}x{rows:.0f}, stride {fmt.strides[0]}"
        return f"stride {fmt.strides[0]}"


def _frame_sizes(nbytes: int, least: int) -> list[int]:
    """The divisors of `nbytes` above `least` and up to twice that, smallest first."""
    counts = range(nbytes // (least + 1), max(-(-nbytes // (2 * least)), 1) - 1, -1)
    if len(counts) < least:
        return [nbytes // count for count in counts if nbytes % count == 0]
    return [size for size in range(least + 1, 2 * least + 1) if nbytes % size == 0]


def _is_plausible(plain: Format, keywords: dict[str, Any], count: int) -> bool:
    """Half a frame too many is some stride too. One that no alignment gives must pad little."""
    stride = keywords.get("strides")
    if not isinstance(stride, int):
        return True
    padding = stride - plain.strides[0]
    if count == 1:
        return padding * 4 < plain.strides[0]
    return stride % 16 == 0 and padding <= 128 and padding * 10 < plain.strides[0]


def padded_layouts(fmt: Format, nbytes: int) -> Iterator[Padded]:
    """The usual paddings with which `nbytes` is a whole number of frames, least padding first."""
    plain = Format(fmt.pixel_format, *fmt.size)
    for size in _frame_sizes(nbytes, fmt.nbytes)[:_MOST_FRAME_SIZES]:
        count = nbytes // size
        for keywords in layouts_that_fit(fmt, size):
            if _is_plausible(plain, keywords, count):
                padded = Format(fmt.pixel_format, *fmt.size, **keywords)
                if padded.offsets == (0,):
                    keywords.pop("offsets", None)
                if padded.nbytes < size and (count > 1 or "offsets" not in keywords):
                    keywords["frame_size"] = size
                yield Padded(keywords, padded, size)
        if size == -(-fmt.nbytes // _PAGE) * _PAGE:
            yield Padded({"frame_size": size}, fmt, size)


def other_formats(fmt: Format, nbytes: int) -> Iterator[dict[str, Any]]:
    """The common pixel formats of which `nbytes` is exactly one frame of this size."""
    for name in _COMMON_FORMATS:
        with suppress(FormatError):
            if Format(name, *fmt.size).nbytes == nbytes:
                yield {"pixel_format": name}


def other_sizes(fmt: Format, nbytes: int) -> Iterator[dict[str, Any]]:
    """The sizes of which `nbytes` is exactly one frame: common ones, or other rows."""
    same_width = (fmt.width, round(fmt.height * nbytes / fmt.nbytes))
    for size in dict.fromkeys((*_COMMON_SIZES, same_width)):
        with suppress(FormatError):
            if fmt.replace(width=size[0], height=size[1]).nbytes == nbytes:
                yield {"size": size}
