"""Output names with places for a frame's number, the input's name, and the date."""

import os
import re
import time
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath

from .._shared.file_names import without_compression

_DATE = "[YymHMSFTjbzZaAI]"
_TOKEN = re.compile(
    r"(?P<percent>%%)|(?P<name>\{name\})|\{n(?::(?P<brace>[0-9]{0,2})d?)?\}"
    rf"|%(?P<width>0[0-9]{{1,2}}|[0-9]?)d|(?P<date>%{_DATE})|(?P<stray>%)"
)


@dataclass(frozen=True)
class Pattern:
    """`%04d` or `{n:04d}` stands for the number, `{name}` for the name, and `%%` for `%`.

    In a name with `%Y`, `%H` or the like, those and `%d` are filled in as by `strftime`. Any other
    `%` is taken as it is.
    """

    text: str
    name: str = "{name}"
    made: float = field(default_factory=time.time, compare=False)

    @cached_property
    def _tokens(self) -> list[re.Match[str]]:
        # A folder that exists is meant as it is written.
        folders = (each.start() for each in re.finditer("/", self.text))
        start = max((end for end in folders if os.path.isdir(self.text[:end])), default=0)
        found = [t for t in _TOKEN.finditer(self.text) if t.start() >= start or t[0][0] == "{"]
        dates = [each for each in found if each["date"]]
        # "50%Humidity" and "my%20clip" hold no date, and "100%done" no number.
        is_dated = not any(each["stray"] for each in found) and any(
            not self.text[each.end() :][:1].isalnum() or len(dates) > 2 for each in dates
        )
        return [
            each
            for each in found
            if not each["stray"]
            and (is_dated or not each["date"])
            and (is_dated or not self._is_in_a_word(each))
        ]

    def _is_in_a_word(self, token: re.Match[str]) -> bool:
        before, after = self.text[: token.start()], self.text[token.end() :]
        is_bare = token["width"] is not None and not token["width"].startswith("0")
        return is_bare and before[-1:].isdigit() and after[:1].isalpha()

    @property
    def dated(self) -> bool:
        return any(each["date"] for each in self._tokens)

    def _is_date(self, token: re.Match[str]) -> bool:
        return bool(token["date"]) or (token[0] == "%d" and self.dated)

    @property
    def numbered(self) -> bool:
        return any(not (t["percent"] or t["name"] or self._is_date(t)) for t in self._tokens)

    @property
    def named(self) -> bool:
        return "{name}" in self.text

    @property
    def shown(self) -> str:
        return self.text.replace("{name}", self.name) if self.numbered else str(self.path())

    def path(self, number: int = 0) -> Path:
        """Numbered files each get the time of this call, and any other that of the pattern."""
        when, text = time.localtime(None if self.numbered else self.made), self.text
        for token in reversed(self._tokens):
            if token["percent"] or token["name"]:
                value = "%" if token["percent"] else self.name
            elif self._is_date(token):
                value = time.strftime(token[0], when)
            else:
                value = str(number).zfill(int(token["width"] or token["brace"] or 0))
            text = text[: token.start()] + value + text[token.end() :]
        return Path(text)

    def with_number(self) -> "Pattern":
        """As it is if it has a place for the number, else with one before the suffix."""
        if self.numbered:
            return self
        suffix = PurePath(self.text).suffix
        return Pattern(f"{self.text.removesuffix(suffix)}_%04d{suffix}", self.name)


def input_name(path: str) -> str:
    """What `{name}` stands for: the file's name without folder and suffix."""
    return "stdin" if path == "-" else PurePath(without_compression(path)).stem
