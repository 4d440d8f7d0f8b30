"""The layouts that a raw file's size fits, as keywords of `Dump`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from ..._errors import FormatError
from ...pixels import Format
from ...pixels._internal import layouts_that_fit, storage_of

_PAGE = 4096
_WHOLE_PAGES = range(_PAGE, 8 * _PAGE + 1, _PAGE)
_MOST_FRAME_SIZES = 64
_MOST_EXTRA_ROWS = 96
_COMMON_FORMATS = ("NV12", "YUV420", "YUYV", "RGB24", "XBGR32", "GREY", "Y16", "SRGGB10P")
_COMMON_SIZES = (
    *((160, 120), (176, 144), (320, 240), (352, 288), (640, 360), (640, 400), (640, 480)),
    *((640, 512), (720, 480), (720, 576), (800, 600), (848, 480), (960, 540), (1024, 768)),
    *((1280, 720), (1280, 800), (1280, 960), (1280, 1024), (1600, 1200), (1920, 1080)),
    *((1920, 1200), (2560, 1440), (2592, 1944), (3280, 2464), (3840, 2160)),
)


@dataclass(frozen=True)
class Layout:
    """A way to read a file, with the keywords that lead to it from the way that was asked for."""

    format: Format
    step: int
    header: int = 0
    keywords: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        fmt = self.format
        if "size" in self.keywords or "pixel_format" in self.keywords:
            return str(fmt)
        if "header" in self.keywords:
            return f"a header before {'each frame' if self.step > fmt.nbytes else 'the frames'}"
        rows = (fmt.offsets[1] if len(fmt.offsets) > 1 else self.step) / fmt.strides[0]
        if rows.is_integer() and rows > fmt.height:
            return f"{fmt.width}x{rows:.0f}, stride {fmt.strides[0]}"
        return f"stride {fmt.strides[0]}"

    def same_as(self, other: "Layout") -> bool:
        ours, theirs = (
            (each.format.pixel_format, each.format.strides, each.format.offsets, each.step)
            for each in (self, other)
        )
        return ours == theirs and (self.header, self.format.size) == (
            other.header,
            other.format.size,
        )


def _frame_sizes(nbytes: int, least: int) -> list[int]:
    """The divisors of `nbytes` above `least` and up to twice that, smallest first."""
    counts = range(nbytes // (least + 1), max(-(-nbytes // (2 * least)), 1) - 1, -1)
    if len(counts) < least:
        sizes = [nbytes // count for count in counts if nbytes % count == 0]
    else:
        sizes = [size for size in range(least + 1, 2 * least + 1) if nbytes % size == 0]
    return sizes[:_MOST_FRAME_SIZES]


def _is_plausible(plain: Format, keywords: dict[str, Any], count: int) -> bool:
    """Half a frame too many is some stride too. One that no alignment gives must pad little."""
    stride = keywords.get("strides")
    if not isinstance(stride, int):
        return True
    padding = stride - plain.strides[0]
    if count == 1:
        return padding * 4 < plain.strides[0]
    return stride % 16 == 0 and padding <= 128 and padding * 10 < plain.strides[0]


def padded_layouts(stated: Layout, nbytes: int) -> Iterator[Layout]:
    """The usual paddings with which `nbytes` is a whole number of frames, least padding first."""
    fmt = stated.format
    plain = Format(fmt.pixel_format, *fmt.size)
    for size in _frame_sizes(nbytes, fmt.nbytes):
        count = nbytes // size
        for keywords in layouts_that_fit(fmt, size):
            if _is_plausible(plain, keywords, count):
                padded = Format(fmt.pixel_format, *fmt.size, **keywords)
                if padded.offsets == (0,):
                    keywords.pop("offsets", None)
                if padded.nbytes < size and (count > 1 or "offsets" not in keywords):
                    keywords["frame_size"] = size
                yield Layout(padded, size, stated.header, keywords)
        if size == -(-fmt.nbytes // _PAGE) * _PAGE:
            yield Layout(fmt, size, stated.header, {"frame_size": size})


def _gaps_between_planes(fmt: Format, extra: int) -> Iterator[tuple[int, ...]]:
    """The offsets with rows after some planes or all: as many, or in proportion to their height."""
    planes = storage_of(fmt.pixel_format).planes
    shares = [2 * stride // plane.vsub for stride, plane in zip(fmt.strides, planes, strict=True)]
    for weights in (shares, list(fmt.strides)) if len(planes) > 1 else ():
        for count in range(len(planes), 0, -1):
            times, rest = divmod(extra, sum(weights[:count]))
            if not rest:
                gaps = [times * each * (index < count) for index, each in enumerate(weights[:-1])]
                yield tuple(map(sum, zip(fmt.offsets, accumulate(gaps, initial=0), strict=True)))


def spaced_layouts(stated: Layout, nbytes: int) -> Iterator[Layout]:
    """Those in which each frame has extra rows or a header, above, below or between its planes."""
    fmt, stride = stated.format, stated.format.strides[0]
    for step in _frame_sizes(nbytes, fmt.nbytes):
        extra = step - fmt.nbytes
        in_rows = 2 * extra % stride == 0 and extra <= _MOST_EXTRA_ROWS * stride
        if not (in_rows or extra <= _PAGE or extra in _WHOLE_PAGES) or extra > fmt.nbytes // 2:
            continue
        keywords = stated.keywords | {"frame_size": step}
        yield Layout(fmt, step, stated.header, keywords)
        # Sensors send a few rows of their own data before the picture, and some after it.
        aboves = {rows * stride for rows in (1, 2, 4) if in_rows} | {extra // 2} if in_rows else ()
        for above in (
            extra,
            *sorted(each for each in aboves if each < extra and not each % stride),
        ):
            header = stated.header + above
            yield Layout(
                fmt, step, header, {**stated.keywords, "header": header, "frame_size": step}
            )
        for offsets in dict.fromkeys(_gaps_between_planes(fmt, extra)):
            apart = fmt.replace(offsets=offsets)
            more = {"frame_size": step} if apart.nbytes < step else {}
            yield Layout(
                apart, step, stated.header, {**stated.keywords, "offsets": offsets, **more}
            )


def other_pictures(stated: Layout, nbytes: int | None) -> Iterator[Layout]:
    """The common pixel formats at this size, and the common sizes, that fit whole frames."""
    fmt, mosaic = stated.format, storage_of(stated.format.pixel_format).mosaic
    names = [f"S{mosaic}{each}" for each in ("8", "10", "10P", "12P")] if mosaic else []
    names += [name for name in _COMMON_FORMATS if not (mosaic and name[0] == "S")]
    changes: list[dict[str, Any]] = [{"pixel_format": name} for name in names]
    changes += [{"size": size} for size in dict.fromkeys((*_COMMON_SIZES, fmt.size[::-1]))]
    for keywords in changes:
        with suppress(FormatError):
            other = Format(
                keywords.get("pixel_format", fmt.pixel_format), *keywords.get("size", fmt.size)
            )
            same = (other.pixel_format, other.size) == (fmt.pixel_format, fmt.size)
            if not same and (nbytes is None or nbytes % other.nbytes == 0):
                yield Layout(other, other.nbytes, stated.header, keywords)


def single_frames(stated: Layout, nbytes: int) -> list[dict[str, Any]]:
    """The keywords with which `nbytes` is exactly one frame: of another format, or another size."""
    fmt = stated.format
    found = [each.keywords for each in other_pictures(stated, nbytes) if each.step == nbytes]
    size = (fmt.width, round(fmt.height * nbytes / fmt.nbytes))
    with suppress(FormatError):
        if fmt.replace(height=size[1]).nbytes == nbytes and {"size": size} not in found:
            found.append({"size": size})
    return found
