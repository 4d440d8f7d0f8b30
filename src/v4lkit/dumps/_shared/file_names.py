"""What a file's name says about its frames."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import PurePath
from typing import Any, NamedTuple

from ..._text import printable
from ...pixels import PixelFormat
from ...pixels._internal import ambiguity, every_name, implied_by, lookup, meaning_of, storage_of
from .rates import as_rate

COMPRESSION_SUFFIXES = (".gz", ".xz", ".bz2")

_NAMED_SIZES = {
    "qcif": (176, 144),
    "cif": (352, 288),
    "4cif": (704, 576),
    "qvga": (320, 240),
    "vga": (640, 480),
}
_BY_LINES = {"720": (1280, 720), "1080": (1920, 1080), "2160": (3840, 2160)}
_LINES = r"(?<![0-9])(720|1080|2160)([pi])([0-9]{2,3}(?:\.[0-9]{2})?)?(?![0-9a-z])"
_CROSSED = r"(?<![0-9])([1-9][0-9]{0,5})\s?[x*\u00d7]\s?([1-9][0-9]{0,5})(?![0-9])"
_LETTERED = r"(?<![a-z])w(?:idth)?[_=-]?([0-9]{1,6})[_,-]?h(?:eight)?[_=-]?([0-9]{1,6})(?![0-9])"
# A bare pair must stand alone: in a longer run of numbers it may be a date.
_PAIR = (
    r"(?:^|[a-z][0-9]*_)(?!4[24][024]_)([1-9][0-9]{1,3})_([1-9][0-9]{1,3})"
    r"(?![0-9]|[pib]|fps|_[0-9]+(?![0-9a-z]))"
)
_STRIDE = r"(?:stride|pitch)[_=-]?([0-9]{1,7})(?![0-9])"
_RATE = r"(?<![0-9])([0-9]{1,4}(?:\.[0-9]{1,3})?)_?(?:fps|hz)"
_DEPTH = (
    r"(?<![0-9a-z])(8|9|10|12|14|16)[ _-]?(?:bits?|(?:b|[lb]e)(?![a-z]))"
    r"|raw(8|10|12|14|16)(?![0-9])"
)
_COLOR = {
    r"(bt|rec)\.?_?709": ("matrix", "bt709"),
    r"(bt|rec)\.?_?2020": ("matrix", "bt2020"),
    r"full[_-]?range": ("range", "full"),
}

# Words that may describe the scene or the purpose, and so give way to any other name.
_VAGUE = {"rgb", "bgr", "gray", "grey", "mono", "hsv"}
# Those who name files so mean the order of the bytes, as Android and Rockchip do.
_IN_FILE_NAMES = {"rgba8888": "RGBA32", "bgra8888": "ABGR32", "rgbx8888": "RGBX32", "mono": "GREY"}
_BAYER = r"(?:bayer_?|s)?(rggb|bggr|grbg|gbrg)"
_CHROMA = r"(?:yuv|[ip])?(4[0-4][0-4])(p|sp)?(?:_?(8|9|10|12|14|16))?(le|be)?"
_LIKE_A_FORMAT = (
    r".*(yuv|yvu|ycbcr|ycrcb|uyv|vyu|bayer|[rb]g[rb]).*|nv[0-9].*|[ipvy][0-4][01][0268](le|be)?"
    r"|(mono|gr[ae]y|raw)[0-9]{1,2}[a-z]*|[a-z]?4[0-4][0-4]s?p.*|[ijy]4[0-4][0-4].*"
)
_REARRANGED = r"tiled?[0-9x]*|a?fbc|ubwc|compact|compressed"
_NOT_PLANAR = r"packed|interleaved|semi(planar)?|sp|uv|vu"
_TELLING = r"(?=.*[0-9])[a-z][a-z0-9]{3,}|yuyv|uyvy|yvyu|vyuy|uyvp|rggb|bggr|grbg|gbrg|rgba|bgra"
_LONGEST_GLUED = 16
_MODIFIER = r"(s?p|m|a|x|le|be|packed|i|t)(?![a-z])|[0-9]"


@dataclass(frozen=True)
class NameHints:
    """`fields` are those of `fields_from_name`. The rest hold even if it gives no pixel format."""

    fields: dict[str, Any]
    depth: int | None = None
    mosaic: str | None = None
    packing: str | None = None
    """"mipi" or "unpacked"."""
    doubt: str | None = None
    """Why there is no pixel format, or why the one in `fields` may be wrong."""


class _Mention(NamedTuple):
    word: str
    """As `PixelFormat.find` takes it."""
    start: int
    end: int


def without_compression(name: str) -> str:
    suffix = PurePath(name).suffix
    return name.removesuffix(suffix) if suffix.lower() in COMPRESSION_SUFFIXES else name


def _respelt(word: str) -> str:
    lower = word.lower()
    if bayer := re.fullmatch(_BAYER + "(?:_?([0-9]{1,2}))?", lower):
        return f"S{bayer[1].upper()}{bayer[2] or 8}"
    if mono := re.fullmatch("gr[ae]y(9|1[0246])", lower):
        return f"Y{mono[1]}"
    return _IN_FILE_NAMES.get(lower, word)


def pixel_format_of_suffix(suffix: str) -> PixelFormat | None:
    return lookup(_respelt(suffix.removeprefix("."))) if suffix else None


def _is_telling(text: str) -> bool:
    """Whether it is a name that no ordinary word holds by chance."""
    return bool(re.fullmatch(_TELLING, text) and (text in _names() or re.fullmatch(_BAYER, text)))


@cache
def _names() -> frozenset[str]:
    return frozenset(name.lower() for name in every_name())


def _glued(word: str) -> Iterator[tuple[int, int]]:
    """Where names start and end inside a word. The longest wins."""
    start = 0
    while start < len(word) - 3:
        ends = range(min(len(word), start + _LONGEST_GLUED), start + 3, -1)
        end = next((each for each in ends if _is_telling(word[start:each])), None)
        if end:
            yield start, end
        start = end or start + 1


def _size(name: str) -> tuple[tuple[int, int] | None, str]:
    """The size, and the name with its digits blanked out."""
    # In "nv12640x480" the first digits are the format's.
    for run in re.finditer(r"([a-z][a-z0-9]*?)([0-9]{4,})x[0-9]", name.lower()):
        for cut in range(run.start(2) + 1, run.end(2) - 1):
            before = name[run.start() : cut].lower()
            ends = any(_is_telling(before[at:]) for at in range(len(before)))
            if ends and name[cut] != "0" and run.end(2) - cut <= 4:
                return _size(f"{name[:cut]}_{name[cut:]}")
    lower, lines = name.lower(), re.search(_LINES, name.lower())
    for pattern in (_CROSSED, _LETTERED) if lines else (_CROSSED, _LETTERED, _PAIR):
        if found := list(re.finditer(pattern, lower)):
            sizes = {(int(each[1]), int(each[2])) for each in found}
            for each in found:
                start, end = each.start(1), each.end(2)
                name = name[:start] + " " * (end - start) + name[end:]
            return sizes.pop() if len(sizes) == 1 else None, name
    words = re.findall("[0-9]*[a-z]+", lower)
    named = next((_NAMED_SIZES[word] for word in words if word in _NAMED_SIZES), None)
    return named or (_BY_LINES[lines[1]] if lines else None), name


def _is_name(word: str) -> bool:
    meaning = meaning_of(_respelt(word))
    if meaning is None or (meaning.pixel and meaning.pixel.compressed):
        return False
    if re.fullmatch("raw[0-9]+", word.lower()):
        return False  # only a depth
    # "r10" is more likely the tenth run than libcamera's R10.
    return word == meaning.alias.name or not re.fullmatch("[rc][0-9]+|gbr", word.lower())


def _mentions(words: list[str]) -> list[_Mention]:
    """Names of uncompressed formats. One may span words, as Y16_BE does, or be glued to others."""
    found, at = [], 0
    while at < len(words):
        for length in range(min(6, len(words) - at), 0, -1):
            if _is_name(word := "_".join(words[at : at + length])):
                found.append(_Mention(word, at, at + length))
                break
        else:
            lower = words[at].lower()
            for start, end in _glued(lower):
                changed = re.match(_MODIFIER, lower[end:]) or re.fullmatch("[a-z]", lower[:start])
                if _is_name(lower[start:end]) and not changed:
                    found.append(_Mention(lower[start:end], at, at + 1))
        at += length
    return found


def _planar(words: list[str], in_yuv_file: bool, depth: int | None) -> _Mention | None:
    """From "420p10", "P444" and the like. By custom a .yuv file is planar, unless it is 4:2:2."""
    for at, word in enumerate(words):
        parts = re.fullmatch(_CHROMA, word.lower())
        if not parts or parts[1] not in ("400", "410", "411", "420", "422", "440", "444"):
            continue
        chroma, planes, bits = parts[1], parts[2], int(parts[3] or depth or 8)
        if not (planes or in_yuv_file):
            continue
        unsure = word == "400" or (chroma in ("410", "411", "422") and bits == 8)
        if not planes and unsure and word[0] not in "pP":
            return _Mention(f"{word}?", at, at + 1)
        name = f"yuv{chroma}{planes or 'p'}{parts[3] or ''}".removesuffix("8")
        return _Mention(name + (parts[4] or ""), at, at + 1)
    return None


def _deepened(word: str, pixel: PixelFormat, depth: int | None, packed: bool) -> str | None:
    """The name of that format with this depth and packing, or None if that is not clear."""
    storage = storage_of(pixel)
    bits = pixel.depth if depth is None or (pixel.depth == 16 and not packed) else depth
    if pixel.depth > 8 and bits != pixel.depth and not (bits == 16 and not storage.packing):
        return None if pixel.depth < 16 else _deepened(word, _of_family(pixel, 8), depth, packed)
    if (
        pixel.family in ("bayer", "gray")
        and not storage.packing
        and (packed or pixel.depth <= 8 < bits)
    ):
        return _of_family(pixel, max(bits, pixel.depth)).name + "P" * (packed and bits > 8)
    if pixel.depth > 8 or bits <= 8:
        return word
    planar = re.fullmatch("YUV(42[02]|444)[MP]?", pixel.name) if pixel.planes == 3 else None
    return f"YUV{planar[1]}P{bits}" if planar else None


def _of_family(pixel: PixelFormat, depth: int) -> PixelFormat:
    mosaic = storage_of(pixel).mosaic
    return lookup(f"S{mosaic}{depth}" if mosaic else f"Y{depth}") or pixel


def _byte_order(words: list[str], after: int) -> str | None:
    text = " ".join(words).lower()
    if spelt := re.search("(big|little) ?endian", text):
        return spelt[1]
    # "be" is also a word, so in small letters it must follow the format or the depth.
    for at, word in enumerate(words):
        follows = at == after or (
            at and re.fullmatch("(?i)[0-9]*(bits?|b)|raw[0-9]+", words[at - 1])
        )
        last = at == len(words) - 2
        if re.fullmatch("(?i)1[0246](bits?)?[lb]e", word):
            return "big" if word[-2] in "bB" else "little"
        if word in ("BE", "LE") or (word.lower() in ("be", "le") and (follows or last)):
            return "big" if word.lower() == "be" else "little"
    return None


def _pixel_format(
    words: list[str], depth: int | None, packing: str | None
) -> tuple[_Mention | None, str | None]:
    """The one format that the words give, and any doubt about it."""
    in_yuv_file = [word.lower() for word in words[-1:]] == ["yuv"]
    mentions = _mentions(words)
    if in_yuv_file:
        mentions = [e for e in mentions if not re.fullmatch("(?i)yuv4(44|22)", e.word)]
    mentions = [each for each in mentions if each.word.lower() not in _VAGUE] or mentions
    # In "yuv420_nv12" the first word gives only the subsampling.
    exact = [each for each in mentions if not re.fullmatch("(?i)yuv4[24][024](sp)?", each.word)]
    if exact and len({getattr(lookup(each.word), "subsampling", None) for each in mentions}) == 1:
        mentions = exact
    if all(each.word.lower() in _VAGUE for each in mentions):
        planar = _planar(words, in_yuv_file, depth)
        mentions = [planar] if planar else mentions
    used = {at for each in mentions for at in range(each.start, each.end)}
    others = [word for at, word in enumerate(words[: len(words) - in_yuv_file]) if at not in used]
    odd = [word for word in others if re.fullmatch(_REARRANGED, word.lower())]
    if not mentions:
        odd += [w for w in others if re.fullmatch(_LIKE_A_FORMAT, w.lower()) and w.lower() != "yuv"]
        mentions = [_Mention("yuv420p", 0, 0)] if in_yuv_file else []
    if any(getattr(lookup(each.word), "planes", 0) == 3 for each in mentions):
        odd += [word for word in others if re.fullmatch(_NOT_PLANAR, word.lower())]
    odd += [each.word.rstrip("?") for each in mentions if not lookup(_respelt(each.word))]
    if odd:
        return (
            None,
            f"'{printable(odd[0][:40])}' in its name is no layout that v4lkit can be sure of",
        )
    if len({lookup(_respelt(each.word)) for each in mentions}) != 1:
        return None, "its name has several pixel formats" if mentions else None
    mention = max(mentions, key=lambda each: len(implied_by(each.word)))
    word = _respelt(mention.word)
    pixel = PixelFormat.find(lookup(word) or word)
    # Before the format, "mipi" may be only the camera's bus.
    later = " ".join(words[mention.end :] if pixel.depth > 8 else words).lower()
    packed = packing == "mipi" and bool(re.search("mipi|csi2p|packed", later))
    name = _deepened(word, pixel, depth, packed)
    if name is None or not lookup(name) or (packing == "unpacked" and storage_of(pixel).packing):
        return (
            None,
            f"its name does not say how {mention.word} holds its {depth or pixel.depth} bits",
        )
    doubt = ambiguity(name) or (ambiguity(mention.word) and f"{mention.word} is taken as {name}.")
    if packed and name != word and not re.search("mipi|csi2p", later):
        doubt = f"'packed' is taken as MIPI's packing, {name}. Other packings have the same length."
    return mention._replace(word=name), doubt


def hints_from_name(name: str) -> NameHints:
    size, rest = _size(without_compression(PurePath(name).name)[:255])
    lower = rest.lower()
    fields: dict[str, Any] = {"size": size}
    if stride := re.search(_STRIDE, lower):
        fields["strides"] = int(stride[1])
    lines = re.search(_LINES, lower)
    rate = re.search(_RATE, lower)
    if text := rate[1] if rate else lines[3] if lines and lines[2] == "p" else None:
        fields["fps"] = float(text) and as_rate(text)

    # A depth is a word of its own, or glued to the end of another, but the 12 of NV12 is none.
    unglued = re.sub(r"(?i)(?<=[a-z])(8|10|12|14|16)(bits?)", r" \1\2", rest)
    words = re.findall("[0-9A-Za-z]+", unglued)
    depths = {int(a or b) for a, b in re.findall(_DEPTH, " ".join(words).lower())}
    depth = min(depths - {8} or depths, default=None)
    packing = re.search("unpacked|mipi|csi2p|packed", lower)
    kind = packing and ("unpacked" if "unpacked" in lower else "mipi")
    mention, doubt = _pixel_format(words, depth, kind)
    pixel = lookup(mention.word) if mention else None
    if mention and pixel:
        fields |= {"pixel_format": pixel, **implied_by(mention.word)}
        in_words = pixel.bits_per_pixel >= 16 and not storage_of(pixel).packing
        in_words &= pixel.depth > 8 or (pixel.family == "rgb" and pixel.bits_per_pixel == 16)
        if in_words and (order := _byte_order(words, mention.end)):
            fields["byteorder"] = order
        if (
            8 < pixel.depth < 16
            and in_words
            and re.search("msb[_-]?(aligned|justified)|left[_-]?(aligned|justified)", lower)
        ):
            fields["shift"] = 16 - pixel.depth
        if pixel.family == "yuv":
            fields |= {
                key: value for text, (key, value) in _COLOR.items() if re.search(text, lower)
            }
    mosaic = re.search(_BAYER, lower)
    return NameHints(
        {key: value for key, value in fields.items() if value or (key, value) == ("shift", 0)},
        depth,
        mosaic[1].upper() if mosaic else None,
        kind,
        doubt,
    )


def fields_from_name(name: str) -> dict[str, Any]:
    """Those of `size`, `fps` and the arguments of Format that the name states unambiguously."""
    return hints_from_name(name).fields
