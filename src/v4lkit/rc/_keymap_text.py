"""ir-keytable's two file formats: TOML, and the older one with a pair on each line."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from .._errors import FormatError
from .._text import printable, suggestion
from ._keys import canonical_key
from ._protocols import VARIANTS, family_of, parse_scancode
from ._signal import format_durations, parse_durations

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_TEXT_FIELDS = ("name", "protocol", "variant")
_HEADER = re.compile(r"#\s*table[\s:=]+([^\s,]+)[\s,]+type[\s:=]+(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Section:
    """The keys that a remote sends in one protocol.

    `raw` pairs keys with their pulses and spaces. `parameters` are for a BPF decoder.
    """

    protocol: str | None
    variant: str | None = None
    name: str | None = None
    scancodes: Mapping[int, str] = field(default_factory=dict)
    raw: tuple[tuple[str, tuple[int, ...]], ...] = ()
    parameters: Mapping[str, int] = field(default_factory=dict)


def parse_sections(text: str, source: str, any_names: bool) -> tuple[Section, ...]:
    text = text.lstrip("\ufeff").replace("\xa0", " ")
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text)]
    parser = _Parser(lines, source, any_names)
    is_toml = any(line.startswith(("[", "protocols")) for line in lines)
    return parser.toml() if is_toml else parser.pairs()


class _Parser:
    def __init__(self, lines: list[str], source: str, any_names: bool) -> None:
        self._lines = lines
        self._source = source
        self._any_names = any_names

    def pairs(self) -> tuple[Section, ...]:
        name = None
        protocols: list[str] = []
        scancodes: dict[int, str] = {}
        for index, line in enumerate(self._lines):
            with self._blame(index):
                if not scancodes and (header := _HEADER.match(line)):
                    name = header[1]
                    types = header[2].partition("#")[0].replace(",", " ").split()
                    protocols = [_known_family(each) for each in types]
                elif pair := line.partition("#")[0].strip():
                    self._add(scancodes, *_split_pair(pair))
        if not scancodes and not protocols:
            raise FormatError(f"There are no keys in {self._source}.")
        first = Section(protocols[0] if protocols else None, name=name, scancodes=scancodes)
        return (first, *map(Section, protocols[1:]))

    def toml(self) -> tuple[Section, ...]:
        try:
            document = tomllib.loads("\n".join(self._lines) + "\n")
        except (ValueError, RecursionError) as error:
            # The library tells the line only in its message.
            place = re.search(r" \(at line (\d+), column \d+\)$", str(error))
            reason = str(error)[: place.start() if place else None][:200]
            with self._blame(int(place[1]) - 1 if place else len(self._lines) - 1):
                raise FormatError(f"This is not valid TOML: {reason}.") from None
        if "scancodes" in document:
            with self._blame(0, "scancodes"):
                raise FormatError("Did you mean [protocols.scancodes]?")
        if not _is_tables(tables := document.get("protocols", [])):
            raise FormatError(f"There is no [[protocols]] section in {self._source}.")
        starts = (
            i for i, line in enumerate(self._lines) if re.match(r"\[\[\s*protocols\s*]]", line)
        )
        return tuple(self._section(table, next(starts, 0)) for table in tables)

    def _section(self, table: dict[str, Any], start: int) -> Section:
        parameters = {}
        for name, value in table.items():
            with self._blame(start, name):
                if name in _TEXT_FIELDS and not isinstance(value, str):
                    raise FormatError(f"The {name} must be text in quotes.")
                if name == "scancodes" and not isinstance(value, dict):
                    raise FormatError("Scancodes belong under [protocols.scancodes].")
                if name == "raw" and not _is_tables(value):
                    raise FormatError("Each raw key belongs under [[protocols.raw]].")
                if name[:1].isdigit():
                    raise FormatError("A [protocols.scancodes] line must come before this one.")
                if name != "scancodes" and isinstance(value, dict):
                    raise FormatError(f"Unknown table.{suggestion(name[:40], ['scancodes'])}")
                if isinstance(value, int):
                    parameters[name] = int(value)
        with self._blame(start):
            if not table.get("protocol"):
                raise FormatError('This section needs a line such as protocol = "nec".')
        scancodes: dict[int, str] = {}
        for scancode, key in table.get("scancodes", {}).items():
            with self._blame(start, scancode):
                self._add(scancodes, scancode, key)
        raw = []
        for entry in table.get("raw", ()):
            with self._blame(start, str(entry.get("keycode", "raw"))):
                if not isinstance(entry.get("raw"), str) or "keycode" not in entry:
                    raise FormatError('A raw key needs keycode = "..." and raw = "...".')
                raw.append((self._key(entry["keycode"]), parse_durations(entry["raw"])))
        protocol = family_of(table["protocol"]) or table["protocol"]
        return Section(
            protocol, table.get("variant"), table.get("name"), scancodes, tuple(raw), parameters
        )

    def _add(self, scancodes: dict[int, str], text: str, key: object) -> None:
        scancode, name = parse_scancode(text), self._key(key)
        if scancodes.get(scancode, name) != name:
            warnings.warn(
                f"{self._source} maps scancode {scancode:#x} twice; {printable(name)} replaces "
                f"{printable(scancodes[scancode])}.",
                stacklevel=6,
            )
        scancodes[scancode] = name

    def _key(self, key: object) -> str:
        if isinstance(key, bool) or not isinstance(key, str | int):
            raise FormatError('A key must be a name such as "KEY_PLAY".')
        try:
            return canonical_key(key)
        except FormatError:
            if self._any_names and isinstance(key, str) and key:
                return key
            raise

    @contextmanager
    def _blame(self, start: int, word: str = "") -> Iterator[None]:
        """Names the first line from `start` on that has `word`: TOML's values carry no place."""
        try:
            yield
        except FormatError as error:
            pattern = re.compile(rf"(?<!\w){re.escape(word[:100])}(?!\w)" if word else "")
            found = (
                index
                for index in range(start, len(self._lines))
                if pattern.search(self._lines[index].partition("#")[0])
            )
            index = min(next(found, start), len(self._lines) - 1)
            line = self._lines[index][:60]
            place = f"{self._source}, line {index + 1} ({line})"
            raise FormatError(printable(f"In {place}: {error}")) from None


def _is_tables(value: Any) -> Any:
    return isinstance(value, list) and value and all(isinstance(each, dict) for each in value)


def _known_family(name: str) -> str:
    if family := family_of(name):
        return family
    hint = suggestion(name[:40], (each.family for each in VARIANTS))
    raise FormatError(f"Linux has no protocol {name[:40]!r}.{hint}")


def _split_pair(pair: str) -> tuple[str, str]:
    """Takes "0x10 KEY_A", and "scancode 0x10 = KEY_A (0x1e)" as ir-keytable prints it."""
    words = re.sub(r"\(\w+\)$", "", pair).replace("=", " ").replace(":", " ").split()
    if words[:1] == ["scancode"]:
        del words[0]
    if len(words) != 2:
        raise FormatError("A line must hold a scancode and a key, such as 0x1e35 KEY_PLAY.")
    return words[0], words[1]


def to_toml(sections: Iterable[Section]) -> str:
    lines = []
    for section in sections:
        lines.append("[[protocols]]")
        values = (section.name, section.protocol or "unknown", section.variant)
        lines += [f"{n} = {_quote(v)}" for n, v in zip(_TEXT_FIELDS, values, strict=True) if v]
        for name, number in section.parameters.items():
            lines.append(
                f"{name if name.isascii() and name.isidentifier() else _quote(name)} = {number}"
            )
        if section.scancodes:
            lines.append("[protocols.scancodes]")
            lines += [f"{code:#04x} = {_quote(key)}" for code, key in section.scancodes.items()]
        for key, durations in section.raw:
            lines += ["[[protocols.raw]]", f"keycode = {_quote(key)}"]
            lines.append(f"raw = {_quote(format_durations(durations))}")
    return "\n".join(lines) + "\n"


def _quote(text: str) -> str:
    safe = (c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08X}" for c in text)
    return f'"{"".join(safe)}"'
