"""The JSON file beside a raw recording, which says what its bytes are and when they were taken."""

import json
import math
import os
from array import array
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..._errors import FormatError
from ..._text import printable
from ..._textfile import decode, read_text, write_text
from ...pixels import Format, Frame
from .file_names import COMPRESSION_SUFFIXES, without_compression
from .limits import MAX_DESCRIPTION_BYTES
from .origins import Identity, identity
from .rates import as_rate

VERSION = 1
_KIND = "v4lkit recording"
_UNKNOWN_SEQUENCE = -1


class NotADescription(FormatError):
    """Some other program's JSON."""


@dataclass
class Description:
    """Each list has one entry a frame, or none. `nbytes` is None until the recording ends."""

    format: Format
    fps: Fraction | None = None
    nbytes: int | None = None
    timestamp_source: str | None = None
    timestamps: "array[float]" = field(default_factory=lambda: array("d"))
    sequences: "array[int]" = field(default_factory=lambda: array("q"))
    sizes: "array[int]" = field(default_factory=lambda: array("q"))
    fields: list[str] = field(default_factory=list)
    pixel_aspect: Fraction | None = None

    def add(self, frame: Frame, nbytes: int, mixed_fields: bool = False) -> None:
        self.timestamps.append(math.nan if frame.timestamp is None else frame.timestamp)
        self.sequences.append(_UNKNOWN_SEQUENCE if frame.sequence is None else frame.sequence)
        if isinstance(frame.timestamp_source, str):
            self.timestamp_source = frame.timestamp_source
        if self.format.pixel_format.compressed:
            self.sizes.append(nbytes)
        if self.format.field == "alternate" or mixed_fields:
            self.fields.append(frame.field)

    def of_frame(self, index: int) -> dict[str, Any]:
        """Keywords for `Frame`."""
        known: dict[str, Any] = {}
        if index < len(self.timestamps) and not math.isnan(self.timestamps[index]):
            known.update(timestamp=self.timestamps[index], timestamp_source=self.timestamp_source)
        if index < len(self.sequences) and self.sequences[index] != _UNKNOWN_SEQUENCE:
            known["sequence"] = self.sequences[index]
        if index < len(self.fields):
            known["field"] = self.fields[index]
        return known

    def follows_gap(self, index: int) -> bool:
        """Whether the driver's count shows that frames were lost just before this one."""
        before, this = (
            self.sequences[index - 1 : index + 1] if 0 < index < len(self.sequences) else (0, 1)
        )
        return min(before, this) != _UNKNOWN_SEQUENCE and this > before + 1

    def to_json(self) -> bytes:
        lists: dict[str, list[Any]] = {
            "timestamps": [each if math.isfinite(each) else None for each in self.timestamps],
            "sequences": [None if each == _UNKNOWN_SEQUENCE else each for each in self.sequences],
            "sizes": list(self.sizes),
            "fields": self.fields,
        }
        entries = {
            "kind": _KIND,
            "version": VERSION,
            "format": self.format.to_dict(),
            "fps": None if self.fps is None else str(self.fps),
            "bytes": self.nbytes,
            "timestamp_source": self.timestamp_source,
            **({"pixel_aspect": str(self.pixel_aspect)} if self.pixel_aspect else {}),
            **{key: each for key, each in lists.items() if any(x is not None for x in each)},
        }
        lines = (f'  "{key}": {json.dumps(value)}' for key, value in entries.items())
        return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def path_beside(path: Path) -> Path:
    return path.with_name(path.name + ".json")


def _is_count(value: object) -> bool:
    return type(value) is int and 0 <= value < 1 << 62


def _is_time(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e18


def parse(text: str | bytes, name: str = "the description") -> Description:
    try:
        entries = json.loads(text)
    except (ValueError, RecursionError) as error:
        kind = FormatError if _KIND in str(text[:1000]) else NotADescription
        raise kind(f"{name} is not valid JSON: {printable(error)}.") from None
    if not isinstance(entries, dict) or entries.get("kind") != _KIND:
        raise NotADescription(f'{name} does not have "kind": "{_KIND}".')

    def get(key: str, valid: Any, expected: str, *, required: bool = False) -> Any:
        value = entries.get(key)
        if (required or value is not None) and not valid(value):
            raise FormatError(f'{name} is damaged: "{key}" must be {expected}.')
        return value

    def get_list(key: str, valid: Any, expected: str) -> list[Any]:
        return get(key, lambda v: isinstance(v, list) and all(map(valid, v)), expected) or []

    version = get("version", lambda v: _is_count(v) and v > 0, "1 or more", required=True)
    if version > VERSION:
        raise FormatError(
            f"{name} is version {version} of the recording description, and this v4lkit reads "
            f"up to version {VERSION}. Upgrade v4lkit."
        )
    fields = get("format", lambda v: isinstance(v, dict), "an object", required=True)
    try:
        fmt = Format.from_dict(fields)
        fps = None if entries.get("fps") is None else as_rate(entries["fps"])
        aspect = entries.get("pixel_aspect") and as_rate(entries["pixel_aspect"])
    except (TypeError, ValueError, KeyError) as error:
        raise FormatError(f"{name} is damaged: {printable(error)}") from None
    times = get_list("timestamps", lambda v: v is None or _is_time(v), "a list of seconds")
    sequences = get_list("sequences", lambda v: v is None or _is_count(v), "a list of counts")
    orders = ("top", "bottom", "alternate", "none", "interlaced_tb", "interlaced_bt")
    return Description(
        fmt,
        fps,
        get("bytes", _is_count, "a count"),
        get("timestamp_source", lambda v: isinstance(v, str), "text"),
        array("d", (math.nan if each is None else each for each in times)),
        array("q", (_UNKNOWN_SEQUENCE if each is None else each for each in sequences)),
        array("q", get_list("sizes", lambda v: _is_count(v) and v < 1 << 32, "a list of sizes")),
        get_list("fields", lambda v: v in orders, 'a list of "top" and "bottom"'),
        aspect or None,
    )


def paths_for(path: Path) -> list[Path]:
    """Where the sidecar file of `path` may be. The file may have been compressed since."""
    names = (path.name, without_compression(path.name))
    return [path.parent / f"{name}.json" for name in dict.fromkeys(names)]


def find(path: Path) -> Description | None:
    for candidate in paths_for(path):
        if os.path.isfile(candidate):
            try:
                return parse(read_text(candidate, MAX_DESCRIPTION_BYTES), printable(candidate))
            except NotADescription:
                continue
    return None


def is_one(path: Path) -> bool:
    """Whether the file at `path` is a description, sound or not."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    with open(path, "rb") as file:
        return _KIND in decode(file.read(1 << 12))


def files_of(path: Path) -> set[Identity]:
    """The file and its sidecar, as far as they exist."""
    beside = next(filter(is_one, paths_for(path)), path)
    return {each for each in map(identity, (path, beside)) if each}


def hand_down(path: Path) -> bool:
    """Before `path` is replaced, gives a copy of its sidecar to the compressed files that use it.

    Returns whether it has one.
    """
    if not is_one(beside := path_beside(path)):
        return False
    for suffix in COMPRESSION_SUFFIXES:
        compressed = path.with_name(path.name + suffix)
        if compressed.is_file() and not os.path.lexists(path_beside(compressed)):
            write_text(path_beside(compressed), read_text(beside, MAX_DESCRIPTION_BYTES))
    return True
