"""Explains a buffer of the wrong size, and proposes the padded layouts that it fits."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from ..._errors import CorruptFrame, FormatError
from .format import Format
from .pixel_format import PixelFormat

_ALIGNMENTS = (4, 8, 16, 32, 64, 128, 256, 512, 1024, 4096)


class Trimmed(NamedTuple):
    sizes: tuple[int, ...]
    nbytes: int


def without_last_padding(fmt: Format) -> Trimmed:
    """The bytes of each plane and of the frame, up to the last pixel. Android stores no more."""
    storage = fmt.pixel_format._storage
    if storage.arrangement or not storage.planes:
        return Trimmed(fmt.plane_sizes, fmt.nbytes)
    planes = zip(storage.planes, fmt.plane_sizes, fmt.strides, strict=True)
    sizes = tuple(size - stride + plane.row_bytes(fmt.width) for plane, size, stride in planes)
    return Trimmed(sizes, max(map(sum, zip(fmt.offsets, sizes, strict=True))))


def _candidates(fmt: Format, nbytes: int) -> Iterator[dict[str, Any]]:
    plain = Format(fmt.pixel_format, *fmt.size)
    paddings: list[dict[str, Any]] = [{}]
    paddings += [{"align": step} for step in _ALIGNMENTS[::-1]]
    yield from paddings
    yield {"strides": nbytes * plain.strides[0] // plain.nbytes}
    for step in _ALIGNMENTS:
        yield {"strides": tuple(-(-stride // step) * step for stride in plain.strides)}
    heights = [-(-fmt.height // step) * step for step in (2, *_ALIGNMENTS[:5])]
    if len(plain.strides) > 1:
        heights += [fmt.height + 8, fmt.height + 16]
    for height in heights:
        yield from ({**padding, "height": height} for padding in paddings)


@lru_cache(maxsize=512)
def _padded(
    pixel: PixelFormat, size: tuple[int, int], candidate: tuple[tuple[str, Any], ...]
) -> tuple[Format, Format, dict[str, Any]] | None:
    """A padded frame, the picture in it, and the keywords that find that."""
    keywords = dict(candidate)
    with suppress(FormatError):
        padded = Format(pixel, size[0], keywords.pop("height", size[1]), **keywords)
        # Even a lone plane's offset is of use: a stated layout accepts the rows below it.
        if padded.height != size[1] and (len(padded.offsets) > 1 or not keywords):
            keywords["offsets"] = padded.offsets
        return (padded, Format(pixel, *size, **keywords), keywords) if keywords else None
    return None


def _fitting(fmt: Format, nbytes: int) -> list[tuple[Format, dict[str, Any]]]:
    """Each padded frame that takes `nbytes`, with the keywords that find the picture in it."""
    found: dict[tuple[Any, ...], tuple[Format, dict[str, Any]]] = {}
    if fmt.pixel_format.compressed:
        return []
    layouts = (
        _padded(fmt.pixel_format, fmt.size, tuple(e.items())) for e in _candidates(fmt, nbytes)
    )
    for padded, trimmed, keywords in filter(None, layouts):
        # Some encoders pad the rows of every plane but the last.
        if nbytes in (padded.nbytes, trimmed.nbytes):
            found.setdefault((trimmed.strides, trimmed.offsets), (padded, dict(keywords)))
    return list(found.values())


def layouts_that_fit(fmt: Format, nbytes: int) -> list[dict[str, Any]]:
    """The `Format` keywords of each usual padding with which one frame takes `nbytes`."""
    return [keywords for _, keywords in _fitting(fmt, nbytes)]


def _spell(fmt: Format, padded: Format, keywords: dict[str, Any]) -> str:
    text = ", ".join(f"{name}={value}" for name, value in keywords.items())
    meaning = [f"{padded.width}x{padded.height}"] if padded.height != fmt.height else []
    if "align" in keywords:
        meaning.append(f"rows of {padded.strides[0]:,} bytes")
    return f"{text} for {' with '.join(meaning)}" if meaning else text


def wrong_size(what: str, nbytes: int, fmt: Format) -> FormatError:
    """The error for `what` holding `nbytes` when it should hold one frame."""
    message = f"{what} holds {nbytes:,} bytes; {fmt} needs {fmt.nbytes:,}."
    if nbytes < fmt.nbytes:
        return CorruptFrame(f"{message} It is cut short, or the format is wrong.")
    spelt = ", or ".join(_spell(fmt, *each) for each in _fitting(fmt, nbytes)[:3])
    if nbytes % fmt.nbytes == 0:
        message += f" That is {nbytes // fmt.nbytes:,} frames: read them with v4lkit.Dump."
        return FormatError(
            f"{message} If it is one padded frame, pass {spelt}." if spelt else message
        )
    if spelt:
        return FormatError(f"{message} It fits a padded layout: pass {spelt}.")
    return FormatError(
        f"{message} A surplus usually means padding: state the layout with strides, align or "
        "offsets, or try v4lkit.guess."
    )
