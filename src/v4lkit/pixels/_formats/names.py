"""Finds a pixel format by any of its names, and what else the name implies."""

import operator
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ..._errors import FormatError
from ..._text import printable, suggestion
from ..._warn import warn
from .aliases import COMMON, FAMILIES, INCOMPLETE, ONLY_WITH_PREFIX, Alias, Family
from .pixel_format import PixelFormat, fourcc_code
from .table import TABLE

_BY_CODE = {each.code: each for each in TABLE}
_BY_NAME = {each.name.upper(): each for each in TABLE}
_V4L2 = "v4l2"
_PREFIXES = {
    prefix.upper(): family.prefix
    for family in FAMILIES
    for prefix in (f"{family.prefix}:", *family.other_prefixes)
} | {"V4L2:": _V4L2, "V4L2_PIX_FMT_": _V4L2}
_TITLES = {family.prefix: family.title for family in FAMILIES}
_LONGEST_NAME = 64


class Meaning(NamedTuple):
    alias: Alias
    pixel: PixelFormat | None
    """None for a known name of a layout that the format table lacks."""
    rivals: tuple[Alias, ...] = ()
    """Other layouts that the name may well stand for."""
    prefixed: bool = False


@cache
def aliases_by_name() -> dict[str, list[Alias]]:
    """Each name in capitals, with its meanings. The first is the one that it has without prefix."""
    found: dict[str, list[Alias]] = {}
    mosaics = (row for row in TABLE if row.name[1:5] == row._storage.mosaic)
    short = " ".join(f"{start}{row.name[1:]}={row}" for row in mosaics for start in ("", "BAYER_"))
    for family in (Family("", "", (), f"{COMMON} {short}"), *FAMILIES):
        for alias in family.aliases():
            found.setdefault(alias.name.upper(), []).append(alias)
    return found


def every_name() -> list[str]:
    """In capitals, and without fourccs."""
    return [*_BY_NAME, *aliases_by_name()]


def row_of(alias: Alias) -> PixelFormat | None:
    return _BY_NAME.get(alias.row.upper())


def aliases_of(pixel: PixelFormat) -> dict[str, list[Alias]]:
    """Its other names, by the title of their family."""
    found: dict[str, list[Alias]] = {title: [] for title in (*_TITLES.values(), "Other")}
    for alias in (each for known in aliases_by_name().values() for each in known):
        if row_of(alias) == pixel:
            found[_TITLES.get(alias.family, "Other")].append(alias)
    return {title: aliases for title, aliases in found.items() if aliases}


def from_code(code: int) -> PixelFormat:
    """The row for a driver's fourcc. An unknown one can still be captured and saved."""
    if code in _BY_CODE:
        return _BY_CODE[code]
    return PixelFormat(printable(PixelFormat("", code, "other").fourcc.strip()), code, "other")


def _by_fourcc(text: str) -> PixelFormat | None:
    fits = text.isascii() and len(text.removesuffix("-BE")) <= 4
    return _BY_CODE.get(fourcc_code(text)) if fits else None


def _in_v4l2(text: str) -> Alias | None:
    # Fourccs that differ only in case are different formats, so the exact one goes first.
    if pixel := _BY_NAME.get(text.upper()):
        return Alias(_V4L2, pixel.name, pixel.name)
    if pixel := _by_fourcc(text) or _by_fourcc(text.upper()):
        return Alias(_V4L2, pixel.fourcc.strip(), pixel.name)
    return None


def _in_family(family: str, text: str) -> Alias | None:
    if family == _V4L2:
        return _in_v4l2(text)
    # FFmpeg takes a name without its byte order as little-endian.
    names = (text.upper(), text.upper() + "LE") if family == "ffmpeg" else (text.upper(),)
    known = (alias for name in names for alias in aliases_by_name().get(name, ()))
    return next((alias for alias in known if alias.family == family), None)


def _rivals(text: str, chosen: Alias, known: list[Alias]) -> tuple[Alias, ...]:
    others = {
        (each.row.upper(), each.implied): each
        for each in reversed(known)
        if each.family and str(each) not in ONLY_WITH_PREFIX
    }
    others.pop((chosen.row.upper(), chosen.implied), None)
    # People write any name in small letters, but an established name's capitals are a sign.
    deliberate = text == chosen.name and chosen.family in (_V4L2, "")
    if deliberate and not any(each.name == text for each in others.values()):
        return ()
    return tuple(reversed(others.values()))


@lru_cache(maxsize=512)
def _meaning(text: str) -> Meaning | None:
    for prefix, family in _PREFIXES.items():
        if text.upper().startswith(prefix):
            alias = _in_family(family, text[len(prefix) :].strip())
            return Meaning(alias, row_of(alias), (), True) if alias else None
    known = aliases_by_name().get(text.upper(), [])
    exact = [each for each in known if each.name == text or not each.family]
    alias = _in_v4l2(text) or next(iter(exact or known), None)
    return Meaning(alias, row_of(alias), _rivals(text, alias, known)) if alias else None


def meaning_of(key: str) -> Meaning | None:
    return _meaning(key.strip().strip("'")[:_LONGEST_NAME])


def lookup(key: str) -> PixelFormat | None:
    """As `find`, but without a warning or an error."""
    meaning = meaning_of(key)
    return meaning.pixel if meaning else None


def _unambiguous(alias: Alias) -> str:
    """A name for the layout that has no other meaning."""
    pixel = row_of(alias)
    if pixel is None or alias.implied:
        return str(alias)
    meaning = meaning_of(pixel.name)
    return f"{_V4L2}:{pixel}" if meaning and meaning.rivals else pixel.name


def ambiguity(key: str) -> str | None:
    """The warning for a name that means different layouts to different people."""
    meaning = meaning_of(key)
    if meaning is None or meaning.pixel is None or not meaning.rivals:
        return None
    others = ", and ".join(
        f"in {_TITLES[each.family]} it is "
        + (f"{_unambiguous(each)} (or {each})" if row_of(each) else "a layout that v4lkit lacks")
        for each in meaning.rivals
    )
    return (
        f"{key.strip()} is ambiguous. It is taken as {_unambiguous(meaning.alias)}, but {others}. "
        "Write the unambiguous name that you mean."
    )


def _may_be_a_slip(typed: str, name: str, pixel: PixelFormat) -> bool:
    """False where the difference may be on purpose: another packing, order or arrangement."""
    ours, theirs = (re.findall("[A-Z]+", re.sub("[_ -]", "", each)) for each in (name, typed))
    if pixel._storage.packing or pixel._storage.arrangement or not (ours and theirs):
        return False
    if re.sub("[^A-Z0-9]", "", typed) == name.replace("_", ""):
        return True
    reordered = ours[0] != theirs[0] and sorted(ours[0]) == sorted(theirs[0])
    return ours[1:] == theirs[1:] and ours[0][0] == theirs[0][0] and not reordered


def _unknown(key: str) -> FormatError:
    meaning, typed = meaning_of(key), key.strip()[:_LONGEST_NAME].upper()
    if meaning is not None:
        alias = meaning.alias
        owner = f" to {_TITLES[alias.family]}" if alias.family else ""
        advice = INCOMPLETE.get(str(alias), "v4lkit does not read that layout.")
        return FormatError(f"The pixel format {alias.name} is known{owner}. {advice}")
    family, colon, rest = typed.rpartition(":")
    if colon and f"{family}:" not in _PREFIXES:
        hint = f" The prefixes are {_V4L2}, {', '.join(_TITLES)}."
    elif colon and meaning_of(rest):
        hint = f" That family has no such name; {printable(rest)} is known without the prefix."
    else:
        names = {name: lookup(name) for name in every_name()}
        near = [name for name, row in names.items() if row and _may_be_a_slip(rest, name, row)]
        hint = suggestion(rest, near)
    return FormatError(f"Unknown pixel format {key!r:.60}.{hint} `v4lkit formats` lists all.")


def find(key: str | int | PixelFormat) -> PixelFormat:
    if isinstance(key, PixelFormat):
        return key
    if isinstance(key, str):
        # A row's own name is what programs pass back, from PixelFormat.name or from a stored file.
        if (found := _BY_NAME.get(key.upper())) and found.name == key:
            return found
        if (found := lookup(key)) is None:
            raise _unknown(key)
        if doubt := ambiguity(key):
            warn(doubt)
        return found
    if not hasattr(key, "__index__"):
        raise FormatError(f"A pixel format is a name or a fourcc, not {type(key).__name__}.")
    if (found := _BY_CODE.get(operator.index(key))) is None:
        raise FormatError(f"Unknown pixel format {key!r:.60}. `v4lkit formats` lists all.")
    return found


def implied_by(key: object) -> dict[str, Any]:
    """The keywords of `Format` that a name implies at any size, as "yuvj420p" does the range."""
    meaning = meaning_of(key) if isinstance(key, str) and key not in _BY_NAME else None
    return dict(meaning.alias.implied) if meaning else {}


def padding_implied_by(key: object, width: int, height: int) -> dict[str, Any]:
    """The strides and offsets of GStreamer and Android, for a name that has their prefix."""
    meaning = meaning_of(key) if isinstance(key, str) and key not in _BY_NAME else None
    if meaning is None or meaning.pixel is None or not meaning.prefixed:
        return {}
    alias, storage = meaning.alias, meaning.pixel._storage
    step = 16 if str(alias) == "android:YV12" else 4 if alias.family == "gst" else 1
    if step == 1 or storage.arrangement or meaning.pixel.compressed:
        return {}
    step = 1 if storage.packing == "lsb" else step
    least = tuple(plane.row_bytes(width) for plane in storage.planes)
    strides = tuple(-(-each // step) * step for each in least)
    padding: dict[str, Any] = {} if strides == least else {"strides": strides}
    # GStreamer gives these an even number of rows.
    if height % 2 and (meaning.pixel.subsampling == (2, 2) or alias.name.startswith("I422_")):
        sizes = [
            s * plane.rows(height + 1) for s, plane in zip(strides, storage.planes, strict=True)
        ]
        padding["offsets"] = tuple(sum(sizes[:index]) for index in range(len(sizes)))
    return padding


PixelFormat._find, PixelFormat._from_code = find, from_code
