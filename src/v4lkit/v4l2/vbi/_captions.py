"""Closed captions on line 21: CEA-608. Colour and style are left out."""

from collections.abc import Iterable

from ..._errors import FormatError
from ._lines import Service, SlicedLine, lines_of, odd_parity

_ROWS, _COLUMNS = 15, 32
_BASIC = str.maketrans("*\\^_`{|}~\x7f", "áéíóúç÷Ññ█")
_SPECIAL = "®°½¿™¢£♪à èâêîôû"
_EXTENDED = {
    0x12: "ÁÉÓÚÜü\u2018¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»",
    0x13: "ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘",
}
# By the low three bits of a preamble's first byte. Bit 5 of its second adds one.
_PREAMBLE_ROWS = (10, 0, 2, 11, 13, 4, 6, 8)
_LOAD, _BACKSPACE, _DELETE_TO_END = 0x20, 0x21, 0x24
_ROLL_2, _ROLL_3, _ROLL_4, _FLASH, _PAINT, _TEXT_RESTART, _TEXT_RESUME = range(0x25, 0x2C)
_ERASE_SHOWN, _RETURN, _ERASE_HIDDEN, _SWAP = range(0x2C, 0x30)

_Screen = list[list[str]]


def _blank(rows: int = _ROWS) -> _Screen:
    return [[" "] * _COLUMNS for _ in range(rows)]


class CaptionDecoder:
    """Follows one of the channels CC1 to CC4, in pop-on, roll-up and paint-on style.

    `errors` counts the pairs of bytes that failed their parity check.
    """

    def __init__(self, channel: int = 1) -> None:
        if channel not in (1, 2, 3, 4):
            raise FormatError(f"Caption channels are 1 to 4, not {channel!r}.")
        self.errors = 0
        self._field, self._channel = divmod(channel - 1, 2)
        self._shown, self._hidden = _blank(), _blank()
        self._style = _PAINT
        self._row, self._column = _ROWS - 1, 0
        # Characters belong to the channel of the last command, unless it is in text mode.
        self._addressed = self._text_mode = False
        self._last_command: bytes | None = None

    @property
    def rows(self) -> tuple[str, ...]:
        """The screen: 15 rows of 32 characters."""
        return tuple("".join(row) for row in self._shown)

    @property
    def text(self) -> str:
        """The caption on show, without the space around its lines."""
        return "\n".join(filter(None, map(str.strip, self.rows)))

    def feed(self, lines: SlicedLine | Iterable[SlicedLine]) -> str | None:
        """Takes a frame's lines. Returns `text` if it has changed, and otherwise None."""
        before = self.text
        for line in lines_of(lines, Service.CAPTION_525):
            if line.field == self._field:
                self._pair(line.data)
        return self.text if self.text != before else None

    def _pair(self, data: bytes) -> None:
        first, second = data[0] & 0x7F, data[1] & 0x7F
        sound = all(map(odd_parity, data))
        self.errors += not sound
        repeated, self._last_command = self._last_command, None
        if 0x10 <= first < 0x20:
            # Each command is sent twice, so a damaged one is made good by its twin.
            if sound and data != repeated:
                self._last_command = data
                self._addressed = first >> 3 & 1 == self._channel
                if self._addressed and second >= 0x20:
                    self._command(first & 0x17, second)
        elif 0 < first < 0x10:
            # Extended data services, which share the second field.
            self._addressed &= not (sound and self._field)
        elif self._addressed and not self._text_mode:
            for byte in data:
                if byte & 0x7F >= 0x20:
                    self._write(chr(byte & 0x7F).translate(_BASIC) if odd_parity(byte) else "█")

    def _command(self, first: int, second: int) -> None:
        if first in (0x14, 0x15) and second < 0x30:
            self._control(second)
        elif self._text_mode:
            return
        elif second >= 0x40:
            self._move(_PREAMBLE_ROWS[first & 7] + (second >> 5 & 1 if first & 7 else 0))
            self._column = (second & 0x0E) * 2 if second & 0x10 else 0
        elif first == 0x11:
            # A change of style takes the place of a space.
            self._write(_SPECIAL[second - 0x30] if second >= 0x30 else " ")
        elif first in _EXTENDED:
            # It replaces the plain letter that was sent for older decoders.
            self._column = max(self._column - 1, 0)
            self._write(_EXTENDED[first][second - 0x20])
        elif first == 0x17 and 0x21 <= second <= 0x23:
            self._column = min(self._column + second - 0x20, _COLUMNS - 1)

    def _control(self, code: int) -> None:
        if code in (_LOAD, _PAINT, _ROLL_2, _ROLL_3, _ROLL_4):
            was_rolling = self._roll_depth
            self._style, self._text_mode = code, False
            if self._roll_depth and not was_rolling:
                self._shown, self._hidden = _blank(), _blank()
                self._row, self._column = _ROWS - 1, 0
            self._move(self._row)
        elif code in (_TEXT_RESTART, _TEXT_RESUME):
            self._text_mode = True
        elif code == _ERASE_SHOWN:
            self._shown = _blank()
        elif code == _ERASE_HIDDEN:
            self._hidden = _blank()
        elif code == _SWAP:
            self._shown, self._hidden = self._hidden, self._shown
            self._style, self._text_mode = _LOAD, False
        elif not self._text_mode:
            self._edit(code)

    def _edit(self, code: int) -> None:
        if code == _BACKSPACE and self._column:
            self._column -= 1
            self._cells[self._column] = " "
        elif code == _DELETE_TO_END:
            self._cells[self._column :] = [" "] * (_COLUMNS - self._column)
        elif code == _FLASH:
            self._write(" ")
        elif code == _RETURN and self._roll_depth:
            top = self._row - self._roll_depth + 1
            self._shown[top : self._row + 1] = self._shown[top + 1 : self._row + 1] + _blank(1)
            self._column = 0

    @property
    def _roll_depth(self) -> int:
        return self._style - _ROLL_2 + 2 if _ROLL_2 <= self._style <= _ROLL_4 else 0

    @property
    def _cells(self) -> list[str]:
        return (self._hidden if self._style == _LOAD else self._shown)[self._row]

    def _move(self, row: int) -> None:
        """Moves the cursor. A roll-up window moves with it, and whatever is outside that goes."""
        if depth := self._roll_depth:
            row = max(row, depth - 1)
            window = (_blank(depth) + self._shown[: self._row + 1])[-depth:]
            self._shown = _blank(row + 1 - depth) + window + _blank(_ROWS - 1 - row)
        self._row = row

    def _write(self, character: str) -> None:
        self._cells[min(self._column, _COLUMNS - 1)] = character
        self._column = min(self._column + 1, _COLUMNS)
