"""Teletext rows and pages, at presentation level 1: ETSI EN 300 706."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass

from ..._errors import CorruptFrame, FormatError
from ._lines import Service, SlicedLine, lines_of, odd_parity, payload

_ROWS, _COLUMNS = 25, 40
_NO_PAGE = 0xFF


def _hamming_code(nibble: int) -> int:
    d1, d2, d3, d4 = (nibble >> bit & 1 for bit in range(4))
    p1, p2, p3 = 1 ^ d1 ^ d3 ^ d4, 1 ^ d1 ^ d2 ^ d4, 1 ^ d1 ^ d2 ^ d3
    seven = p1 | d1 << 1 | p2 << 2 | d2 << 3 | p3 << 4 | d3 << 5 | d4 << 7
    return seven | (not odd_parity(seven)) << 6


# Each code word, and each byte that is one bit away from it.
_NIBBLES = {
    _hamming_code(nibble) ^ flipped: nibble
    for nibble in range(16)
    for flipped in (0, *(1 << bit for bit in range(8)))
}

# These places of ASCII depend on the page's language.
_NATIONAL_PLACES = "#$@[\\]^_`{|}~"
_NATIONAL = {
    "english": "£$@←½→↑#—¼‖¾÷",
    "french": "éïàëêùî#èâôûç",
    "swedish": "#¤ÉÄÖÅÜ_éäöåü",
    "czech": "#ůčťžýířéáěúš",
    "german": "#$§ÄÖÜ^_°äöüß",
    "spanish": "ç$¡áéíóú¿üñèà",
    "italian": "£$é°ç→↑#ùàòèì",
}
_TABLES = {
    name: str.maketrans(_NATIONAL_PLACES + "\x7f", letters + "■")
    for name, letters in _NATIONAL.items()
}


@dataclass(frozen=True)
class TeletextHeader:
    """What row 0 says. `page` and `subpage` are hexadecimal, as on screen: 0x100, 0x888."""

    page: int
    subpage: int
    erase: bool
    newsflash: bool
    subtitle: bool
    serial: bool
    language: str


@dataclass(frozen=True)
class TeletextRow:
    """One packet. Rows 0 to 24 have 40 characters of `text`; the rest have only their `data`.

    Control codes and mosaics show as spaces, and a damaged character as U+FFFD.
    """

    magazine: int
    row: int
    text: str
    data: bytes
    header: TeletextHeader | None


@dataclass(frozen=True)
class TeletextPage:
    """A page's header, and its 25 rows of 40 characters."""

    header: TeletextHeader
    rows: tuple[str, ...]

    @property
    def text(self) -> str:
        return "\n".join(row.rstrip() for row in self.rows).rstrip()


def _unham(data: bytes) -> list[int]:
    if not all(byte in _NIBBLES for byte in data):
        raise CorruptFrame("A teletext packet's address is damaged beyond repair.")
    return [_NIBBLES[byte] for byte in data]


def _text(data: bytes, language: str) -> str:
    shown, mosaic = [], False
    for byte in data:
        code = byte & 0x7F
        if not odd_parity(byte):
            shown.append("\ufffd")
        elif code < 0x20:
            # A colour code also chooses between letters and mosaics.
            mosaic = code >= 0x10 if code & 0x0F < 8 else mosaic
            shown.append(" ")
        else:
            shown.append(" " if mosaic and code & 0x20 else chr(code))
    return "".join(shown).translate(_TABLES[language])


def _address(data: bytes) -> tuple[int, int]:
    low, high = _unham(data[:2])
    return low & 7 or 8, high << 1 | low >> 3


def decode_teletext_row(line: SlicedLine | bytes, language: str = "english") -> TeletextRow:
    """Repairs single-bit errors in the address, and raises CorruptFrame for worse.

    `language` is that of the page's header.
    """
    if language not in _NATIONAL:
        raise FormatError(f"language is one of {', '.join(_NATIONAL)}, not {language!r}.")
    data = payload(line, Service.TELETEXT_B)
    magazine, row = _address(data)
    if row:
        return TeletextRow(magazine, row, _text(data[2:], language) * (row < _ROWS), data[2:], None)
    units, tens, s1, s2, s3, s4, _, last = _unham(data[2:10])
    header = TeletextHeader(
        page=magazine << 8 | tens << 4 | units,
        subpage=(s4 & 3) << 12 | s3 << 8 | (s2 & 7) << 4 | s1,
        erase=bool(s2 & 8),
        newsflash=bool(s4 & 4),
        subtitle=bool(s4 & 8),
        serial=bool(last & 1),
        language=[*_NATIONAL, "english"][last >> 1],
    )
    return TeletextRow(magazine, 0, " " * 8 + _text(data[10:], header.language), data[2:], header)


class TeletextDecoder:
    """Gathers rows into pages. `pages` has the newest of each, and `errors` counts lost rows."""

    def __init__(self) -> None:
        self.pages: dict[int, TeletextPage] = {}
        self.errors = 0
        self._under_way: dict[int, TeletextPage] = {}

    def feed(self, lines: SlicedLine | Iterable[SlicedLine]) -> list[TeletextPage]:
        """Returns the pages that these lines end. A page ends at the next header."""
        ended: list[TeletextPage] = []
        for line in lines_of(lines, Service.TELETEXT_B):
            try:
                self._take(line.data, ended)
            except CorruptFrame:
                self.errors += 1
        return ended

    def _take(self, data: bytes, ended: list[TeletextPage]) -> None:
        magazine, row = _address(data)
        if row == 0:
            # This comes before the header is decoded, or a damaged one would merge two pages.
            for number, page in list(self._under_way.items()):
                if number == magazine or page.header.serial:
                    self.pages[page.header.page] = self._under_way.pop(number)
                    ended.append(page)
            first = decode_teletext_row(data)
            if first.header and first.header.page & 0xFF != _NO_PAGE:
                old = self.pages.get(first.header.page)
                same = old and old.header.subpage == first.header.subpage and not first.header.erase
                rows = old.rows if old and same else (" " * _COLUMNS,) * _ROWS
                self._under_way[magazine] = TeletextPage(first.header, (first.text, *rows[1:]))
        elif row < _ROWS and magazine in self._under_way:
            page = self._under_way[magazine]
            text = _text(data[2:], page.header.language)
            rows = (*page.rows[:row], text, *page.rows[row + 1 :])
            self._under_way[magazine] = dataclasses.replace(page, rows=rows)
