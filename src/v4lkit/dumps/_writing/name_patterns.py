"""Output names with places for a frame's number and for the input's name."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePath

_NUMBER = r"%(?P<percent>0[0-9]{1,2}|[0-9]?)d|\{n(?::(?P<brace>[0-9]{0,2})d?)?\}"
_PLACES = re.compile(rf"%%|\{{name\}}|{_NUMBER}")


@dataclass(frozen=True)
class Pattern:
    """`%04d` or `{n:04d}` stands for the number, `{name}` for the name, and `%%` for `%`."""

    text: str
    name: str = "{name}"

    @property
    def numbered(self) -> bool:
        return any(place[0] not in ("%%", "{name}") for place in _PLACES.finditer(self.text))

    @property
    def named(self) -> bool:
        return "{name}" in self.text

    @property
    def shown(self) -> str:
        return self.text.replace("{name}", self.name)

    def path(self, number: int = 0) -> Path:
        def fill(place: re.Match[str]) -> str:
            if place[0] in ("%%", "{name}"):
                return "%" if place[0] == "%%" else self.name
            return str(number).zfill(int(place["percent"] or place["brace"] or 0))

        return Path(_PLACES.sub(fill, self.text))

    def with_number(self) -> "Pattern":
        """As it is if it has a place for the number, else with one before the suffix."""
        if self.numbered:
            return self
        suffix = PurePath(self.text).suffix
        return Pattern(f"{self.text.removesuffix(suffix)}_%04d{suffix}", self.name)


def input_name(path: str) -> str:
    """What `{name}` stands for: the file's name without folder and suffix."""
    return "stdin" if path == "-" else PurePath(path.removesuffix(".gz")).stem
