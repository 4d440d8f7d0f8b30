"""What a file's name says about its frames."""

import re
from pathlib import PurePath
from typing import Any

from ...pixels import PixelFormat
from ...pixels._internal import lookup
from .rates import as_rate

_NAMED_SIZES = {
    "qcif": (176, 144),
    "cif": (352, 288),
    "4cif": (704, 576),
    "qvga": (320, 240),
    "vga": (640, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "2160p": (3840, 2160),
}
_SIZE_PATTERNS = (
    r"(?<![0-9])([1-9][0-9]{0,5})\s?[x*\u00d7]\s?([1-9][0-9]{0,5})(?![0-9])",
    r"(?<![a-z])w(?:idth)?[_=-]?([0-9]{1,6})[_,-]?h(?:eight)?[_=-]?([0-9]{1,6})(?![0-9])",
    # A bare pair must stand alone: in a longer run of numbers it may be a date.
    r"(?:^|[a-z][0-9]*_)([1-9][0-9]{1,3})_([1-9][0-9]{1,3})(?![0-9]|_[0-9]+(?![0-9a-z]))",
)
# Words that may describe the scene or the purpose, and so give way to any other name.
_VAGUE = {"rgb", "bgr", "gray", "grey", "mono", "hsv"}
_BAYER = r"s?(rggb|bggr|grbg|gbrg)"


def _find(word: str) -> PixelFormat | None:
    if order := re.fullmatch(_BAYER, word.lower()):
        word = f"S{order[1]}8"
    return lookup(word)


def pixel_format_of_suffix(suffix: str) -> PixelFormat | None:
    return _find(suffix.removeprefix(".")) if suffix else None


def _size(name: str) -> tuple[int, int] | None:
    for pattern in _SIZE_PATTERNS:
        if sizes := {(int(w), int(h)) for w, h in re.findall(pattern, name)}:
            return sizes.pop() if len(sizes) == 1 else None
    words = re.findall("[0-9]*[a-z]+", name)
    return next((_NAMED_SIZES[word] for word in words if word in _NAMED_SIZES), None)


def _depth(name: str) -> int | None:
    match = re.search(r"(?<![0-9])(10|12|14|16)[_-]?(?:bits?|b)(?![a-z])|raw(10|12|14|16)\b", name)
    return int(match[1] or match[2]) if match else None


def _mentions(words: list[str]) -> list[tuple[str, PixelFormat]]:
    """Names of uncompressed formats, which may span words as bayer_rggb8 and Y16_BE do."""
    found, at = [], 0
    while at < len(words):
        for length in (3, 2, 1):
            word = "_".join(words[at : at + length])
            if (pixel_format := _find(word)) and not pixel_format.compressed:
                found.append((word.lower(), pixel_format))
                break
        at += length
    return found


def _in_yuv_file(
    mentions: list[tuple[str, PixelFormat]], words: list[str]
) -> list[tuple[str, PixelFormat]]:
    """By custom a .yuv file is planar, and 4:2:0 unless its name says otherwise."""
    kinds = {m[1] for word in words if (m := re.fullmatch("(?i)(?:yuv|p)?(4[0-4][0-4])p?", word))}
    if kinds == {"444"}:
        return [("yuv444p", PixelFormat.find("yuv444p"))]
    if not mentions and kinds.isdisjoint({"400", "410", "411", "422", "440", "444"}):
        return [("yuv420p", PixelFormat.find("yuv420p"))]
    return mentions


def _pixel_format(name: str) -> PixelFormat | None:
    words = re.findall("[0-9A-Za-z]+", name)
    mentions, depth = _mentions(words), _depth(" ".join(words).lower().replace(" bit", "bit"))
    mentions = [each for each in mentions if each[0] not in _VAGUE] or mentions
    if words[-1:] == ["yuv"]:
        mentions = _in_yuv_file(mentions, words)
    if len({pixel_format for _, pixel_format in mentions}) != 1:
        return None
    word, pixel_format = mentions[0]
    if depth is None or pixel_format.depth > 8:
        return pixel_format
    if order := re.fullmatch(_BAYER, word):
        return _find(f"S{order[1]}{depth}")
    if pixel_format.family == "gray":
        return _find(f"Y{depth}")
    if planar := re.fullmatch("(?:yuv|i)(42[02]|444)p?", word):
        return _find(f"yuv{planar[1]}p{depth}le")
    return None


def fields_from_name(name: str) -> dict[str, Any]:
    """Those of `pixel_format`, `size`, `strides` and `fps` that the name states unambiguously."""
    name = PurePath(name).name.removesuffix(".gz")
    lower = name.lower()
    fields: dict[str, Any] = {"pixel_format": _pixel_format(name), "size": _size(lower)}
    if stride := re.search(r"(?:stride|pitch)[_=-]?([0-9]{1,7})(?![0-9])", lower):
        fields["strides"] = int(stride[1])
    if rate := re.search(r"(?<![0-9])([0-9]{1,4}(?:\.[0-9]{1,3})?)_?(?:fps|hz)", lower):
        fields["fps"] = float(rate[1]) and as_rate(rate[1])
    return {key: value for key, value in fields.items() if value}
