"""What each of a remote's scancodes means."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping

from .._errors import FormatError
from .._text import printable, suggestion
from .._textfile import read_text
from ._keymap_text import Section, parse_sections, to_toml
from ._keys import canonical_key
from ._protocols import check_scancode

_MAX_FILE_BYTES = 1 << 20


class Keymap(Mapping[int, str]):
    """An immutable mapping from scancodes to key names, with the protocols that carry them."""

    def __init__(
        self, keys: Mapping[int, str | int] | None = None, protocols: str | Iterable[str] = ()
    ) -> None:
        scancodes = {check_scancode(code): canonical_key(key) for code, key in (keys or {}).items()}
        names = [protocols] if isinstance(protocols, str) else list(protocols)
        first = Section(names[0] if names else None, scancodes=scancodes)
        self._sections = (first, *map(Section, names[1:]))
        self._keys = scancodes

    @classmethod
    def parse(cls, text: str, *, source: str = "the keymap", any_names: bool = False) -> "Keymap":
        """Reads either of ir-keytable's formats. `any_names` allows keys that Linux lacks."""
        keymap = cls()
        keymap._sections = parse_sections(text, source, any_names)
        keymap._keys = {c: key for each in keymap._sections for c, key in each.scancodes.items()}
        return keymap

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, any_names: bool = False) -> "Keymap":
        text = read_text(path, _MAX_FILE_BYTES)
        source = printable(os.fspath(path))
        keymap = cls.parse(text, source=source, any_names=any_names)
        if "\ufffd" in keymap.to_toml():
            message = f"{source} is not UTF-8, so letters of a name are lost. Save it as UTF-8."
            warnings.warn(message, stacklevel=2)
        return keymap

    def to_toml(self) -> str:
        """The text of a file for `load` and for ir-keytable."""
        return to_toml(self._sections)

    @property
    def sections(self) -> tuple[Section, ...]:
        """One for each protocol, as in a TOML file."""
        return self._sections

    @property
    def name(self) -> str | None:
        return next((each.name for each in self._sections if each.name), None)

    @property
    def protocols(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.protocol for each in self._sections if each.protocol))

    def __getitem__(self, scancode: int) -> str:
        return self._keys[scancode]

    def __iter__(self) -> Iterator[int]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        keys = ", ".join(f"{code:#x}: {key!r}" for code, key in self.items())
        return f"Keymap({{{keys}}}, protocols={self.protocols!r})"


def message_for(keymap: Keymap, key: str) -> tuple[Section, int | tuple[int, ...]]:
    """The first section that has the key, and the key's scancode or durations there."""
    known = []
    for section in keymap.sections:
        messages: list[tuple[str, int | tuple[int, ...]]] = [
            *((name, code) for code, name in section.scancodes.items()),
            *section.raw,
        ]
        for name, message in messages:
            if name.upper() == key.upper():
                return section, message
            known.append(name)
    raise FormatError(f"The keymap has no key {key!r}.{printable(suggestion(key, known))}")
