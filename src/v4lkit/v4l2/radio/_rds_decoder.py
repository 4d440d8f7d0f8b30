"""Turns a driver's RDS blocks into what the station says. It uses no device."""

import dataclasses
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from typing import Any

from . import _rds_codes as codes


@dataclass(frozen=True)
class RdsInfo:
    """What a station sends. What has not come whole yet is None.

    `pi` identifies the program, `ps` is its name and `pty` its type. `clock` is the last time
    sent, in the station's time zone. Alternative frequencies are in hertz.
    """

    pi: int | None = None
    ps: str | None = None
    pty: int | None = None
    pty_name: str | None = None
    radio_text: str | None = None
    clock: datetime | None = None
    traffic_program: bool | None = None
    traffic_announcement: bool | None = None
    music: bool | None = None
    alternative_frequencies: tuple[int, ...] = ()


@dataclass
class RdsStats:
    """Blocks: all that came, those repaired, those unusable, and those that never came."""

    blocks: int = 0
    corrected: int = 0
    errors: int = 0
    lost: int = 0


class _Text:
    """Text that comes two characters at a time. A changed pair means that a new text has begun.

    Stations change their text without notice, so pairs from different rounds belong together only
    if each has come twice.
    """

    def __init__(self) -> None:
        self.pairs: dict[int, int] = {}
        self._repeated: set[int] = set()
        self._in_order = 0

    def put(self, index: int, pair: int) -> None:
        if self.pairs.get(index) == pair:
            self._repeated.add(index)
        elif index in self.pairs:
            self.pairs, self._repeated, self._in_order = {}, set(), 0
        self.pairs[index] = pair
        self._in_order = index + 1 if index in (0, self._in_order) else 0

    def beginning(self) -> bytes:
        """As far as it is certain."""
        count = 0
        while count in self._repeated:
            count += 1
        return b"".join(self.pairs[n].to_bytes(2, "big") for n in range(max(count, self._in_order)))


class RdsDecoder:
    """Follows a stream of three-byte blocks, as `read()` on a radio device gives them.

    It uses whatever is left of a damaged group. Repairs can be wrong, so a value from a repaired
    block or a group with a gap counts only once it has come twice. `rbds` chooses North America's
    names for program types.
    """

    def __init__(self, *, rbds: bool = False) -> None:
        self.stats = RdsStats()
        self._rbds = rbds
        self._pending = b""
        self._position: int | None = None
        # Block B of the group under way, whether it can be trusted, and block C.
        self._b: int | None = None
        self._sure = False
        self._c: int | None = None
        self._forget_station()

    def feed(self, data: bytes) -> bool:
        """Takes any number of bytes, and tells whether `info` has changed."""
        before = self.info
        data = self._pending + bytes(data)
        whole = len(data) - len(data) % codes.BLOCK_SIZE
        self._pending = data[whole:]
        for at in range(0, whole, codes.BLOCK_SIZE):
            self._block(data[at] | data[at + 1] << 8, data[at + 2])
        return self.info != before

    def _forget_station(self) -> None:
        self.info = RdsInfo()
        self._doubtful: dict[object, int] = {}
        self._ps, self._text = _Text(), _Text()
        self._text_kind: int | None = None
        self._faults_at_text_start: int | None = None

    def _set(self, **values: Any) -> None:
        if any(getattr(self.info, name) != value for name, value in values.items()):
            self.info = dataclasses.replace(self.info, **values)

    def _believe(self, key: object, value: int, sure: bool) -> bool:
        again = self._doubtful.get(key) == value
        self._doubtful[key] = value
        return sure or again

    def _block(self, value: int, flags: int) -> None:
        self.stats.blocks += 1
        kind = flags & codes.ID_MASK
        usable = not flags & codes.ERROR and kind <= codes.C_ALT
        sure = not flags & codes.CORRECTED
        previous = self._position
        if usable:
            position = codes.C if kind == codes.C_ALT else kind
        else:
            self.stats.errors += 1
            if previous is None:
                return
            position = (previous + 1) % 4
        if previous is not None and (lost := (position - previous - 1) % 4):
            self.stats.lost += lost
            self._sure = False
        if previous is None or position <= previous:
            self._b = self._c = None
        self._position = position
        if not usable:
            # Its place in the group is a guess.
            self._sure = False
            return
        self.stats.corrected += not sure
        if kind in (codes.A, codes.C_ALT):
            self._program(value, sure)
        elif kind == codes.B:
            self._b, self._sure = value, sure
            self._group_header(value, sure)
        elif self._b is not None:
            self._group_data(self._b, position, value, sure and self._sure)

    def _program(self, pi: int, sure: bool) -> None:
        if self._believe("pi", pi, sure):
            if self.info.pi not in (None, pi):
                self._forget_station()
            self._set(pi=pi)

    def _group_header(self, b: int, sure: bool) -> None:
        if self._believe("type", b & 0x07E0, sure):
            pty = b >> 5 & 0x1F
            name = codes.program_type_name(pty, self._rbds)
            self._set(pty=pty, pty_name=name, traffic_program=bool(b & 0x400))
        if b >> 12 == 0 and self._believe("switches", b & 0x18, sure):
            self._set(traffic_announcement=bool(b & 0x10), music=bool(b & 0x08))
        if b >> 12 == 2 and self._believe("text kind", b & 0x0810, sure):
            if b & 0x0810 != self._text_kind:
                self._text_kind, self._text = b & 0x0810, _Text()
                self._faults_at_text_start = None
            if b & 0x0F == 0:
                self._text_restarts()

    def _group_data(self, b: int, position: int, value: int, sure: bool) -> None:
        group, short = b >> 12, b & 0x0800
        if short and position == codes.C:
            return
        if group == 0 and position == codes.D:
            if self._believe(("ps", b & 3), value, sure):
                self._ps.put(b & 3, value)
                if len(name := self._ps.beginning()) == 8:
                    self._set(ps=codes.decode_text(name))
        elif group == 0:
            if sure:
                self._frequencies(value)
        elif group == 2 and b & 0x0810 == self._text_kind:
            index = b & 0x0F if short else (b & 0x0F) * 2 + position - codes.C
            if self._believe(("text", index), value, sure):
                self._text.put(index, value)
                text, end, _ = self._text.beginning().partition(bytes([codes.END_OF_TEXT]))
                if end or len(text) == (32 if short else 64):
                    self._set(radio_text=codes.decode_text(text))
        elif group == 4 and not short and sure:
            # The time is sent once a minute and never twice, so it must come unharmed.
            if position == codes.C:
                self._c = value
            elif self._c is not None:
                self._clock((b & 3) << 32 | self._c << 16 | value)

    def _text_restarts(self) -> None:
        """Many stations send a short text with no end mark. A flawless round shows its length."""
        faults = self.stats.lost + self.stats.errors + self.stats.corrected
        text = self._text.beginning()
        if faults == self._faults_at_text_start and 4 < len(text) == 2 * len(self._text.pairs):
            self._set(radio_text=codes.decode_text(text.partition(bytes([codes.END_OF_TEXT]))[0]))
        self._faults_at_text_start = faults

    def _frequencies(self, pair: int) -> None:
        if pair >> 8 != codes.AF_NOT_FM:
            sent = (code for code in divmod(pair, 256) if code in codes.AF_CODES)
            known = {codes.AF_BASE + code * codes.AF_STEP for code in sent}
            known.update(self.info.alternative_frequencies)
            self._set(alternative_frequencies=tuple(sorted(known)))

    def _clock(self, bits: int) -> None:
        day, hour, minute, half_hours = bits >> 17, bits >> 12 & 31, bits >> 6 & 63, bits & 31
        if day and hour < 24 and minute < 60:
            zone = timezone(timedelta(minutes=30 * (-half_hours if bits & 0x20 else half_hours)))
            moment = codes.MJD_EPOCH + timedelta(days=day, hours=hour, minutes=minute)
            self._set(clock=moment.astimezone(zone))
