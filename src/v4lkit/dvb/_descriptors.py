"""Descriptors, the tagged fields inside tables: ETSI EN 300 468, clause 6."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypedDict

from .._errors import FormatError
from ._charset import decode_text
from ._tuning import Tuning

CA = 0x09
_REGISTRATION, _LANGUAGE = 0x05, 0x0A
_NETWORK_NAME, _SATELLITE, _CABLE, _SERVICE = 0x40, 0x43, 0x44, 0x48
_TELETEXT, _SUBTITLING, _TERRESTRIAL, _EXTENSION, _CHANNEL_NUMBERS = 0x56, 0x59, 0x5A, 0x7F, 0x83


@dataclass(frozen=True)
class Descriptor:
    tag: int
    data: bytes


class Cursor:
    """Reads big-endian fields in turn. Reading past the end is a `FormatError`."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.position = 0

    def __bool__(self) -> bool:
        return self.position < len(self._data)

    def take(self, size: int) -> bytes:
        if self.position + size > len(self._data):
            raise FormatError("A field runs past the end of its section.")
        self.position += size
        return self._data[self.position - size : self.position]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "big")

    def counted(self) -> bytes:
        """Bytes that follow their one-byte length."""
        return self.take(self.number(1))

    def descriptors(self, size: int | None = None) -> tuple[Descriptor, ...]:
        """A loop of descriptors. Unless `size` is given, a 12-bit length comes first."""
        loop = Cursor(self.take(self.number(2) & 0xFFF if size is None else size))
        found = []
        while loop:
            found.append(Descriptor(loop.number(1), loop.counted()))
        return tuple(found)


def tagged(descriptors: Iterable[Descriptor], *tags: int) -> list[bytes]:
    return [each.data for each in descriptors if each.tag in tags]


_BY_STREAM_TYPE = {
    0x01: ("video", "mpeg1video"),
    0x02: ("video", "mpeg2video"),
    0x03: ("audio", "mp2"),
    0x04: ("audio", "mp2"),
    0x0F: ("audio", "aac"),
    0x10: ("video", "mpeg4"),
    0x11: ("audio", "aac_latm"),
    0x1B: ("video", "h264"),
    0x24: ("video", "hevc"),
    0x33: ("video", "vvc"),
    0x42: ("video", "cavs"),
    0x81: ("audio", "ac3"),
    0x87: ("audio", "eac3"),
    0xEA: ("video", "vc1"),
}
_BY_TAG = {
    _TELETEXT: ("teletext", "dvb_teletext"),
    _SUBTITLING: ("subtitle", "dvb_subtitle"),
    0x6A: ("audio", "ac3"),
    0x7A: ("audio", "eac3"),
    0x7B: ("audio", "dts"),
    0x7C: ("audio", "aac"),
}
_BY_REGISTRATION = {
    b"AC-3": ("audio", "ac3"),
    b"EAC3": ("audio", "eac3"),
    b"BSSD": ("audio", "s302m"),
    b"Opus": ("audio", "opus"),
    b"HEVC": ("video", "hevc"),
}


def kind_and_codec(stream_type: int, descriptors: Iterable[Descriptor]) -> tuple[str, str | None]:
    if stream_type in _BY_STREAM_TYPE:
        return _BY_STREAM_TYPE[stream_type]
    for each in descriptors:
        if each.tag in _BY_TAG:
            return _BY_TAG[each.tag]
        if each.tag == _REGISTRATION and each.data[:4] in _BY_REGISTRATION:
            return _BY_REGISTRATION[each.data[:4]]
    return "data", None


def language(descriptors: Iterable[Descriptor]) -> str | None:
    codes = (data[:3] for data in tagged(descriptors, _LANGUAGE, _TELETEXT, _SUBTITLING))
    return next((code.decode() for code in codes if code.isalpha()), None)


def network_name(descriptors: Iterable[Descriptor]) -> str | None:
    return next(map(decode_text, tagged(descriptors, _NETWORK_NAME)), None)


def service(descriptors: Iterable[Descriptor]) -> tuple[int | None, str | None, str | None]:
    """A service's type, provider and name."""
    for fields in map(Cursor, tagged(descriptors, _SERVICE)):
        return fields.number(1), decode_text(fields.counted()), decode_text(fields.counted())
    return None, None, None


def channel_numbers(descriptors: Iterable[Descriptor]) -> dict[int, int]:
    """The logical channel number of each service id, as EICTA, DTG and NorDig send them."""
    return {
        data[at] << 8 | data[at + 1]: (data[at + 2] & 0x03) << 8 | data[at + 3]
        for data in tagged(descriptors, _CHANNEL_NUMBERS)
        for at in range(0, len(data) - 3, 4)
    }


def ca_pids(descriptors: Iterable[Descriptor]) -> set[int]:
    """The PIDs that carry a scrambled service's keys."""
    return {(data[2] & 0x1F) << 8 | data[3] for data in tagged(descriptors, CA) if len(data) >= 4}


def tunings(descriptors: Iterable[Descriptor]) -> Iterator[Tuning]:
    """Where the delivery system descriptors say that a multiplex is."""
    readers = {_SATELLITE: _satellite, _CABLE: _cable, _TERRESTRIAL: _terrestrial, _EXTENSION: _t2}
    for each in descriptors:
        if each.tag in readers:
            try:
                # Networks that leave the frequency to a local list send all zeros or all ones.
                yield from (
                    tuning
                    for tuning in readers[each.tag](Cursor(each.data))
                    if tuning.frequency not in (0, 10 * 0xFFFFFFFF)
                )
            except FormatError:
                continue


def _pick(choices: str, index: int) -> str | None:
    """The word at `index`; None for "-" and for the reserved values after the last."""
    words = choices.split()
    return words[index] if index < len(words) and words[index] != "-" else None


def _decimal(digits: str) -> int:
    if not digits.isdigit():
        raise FormatError(f"{digits} is not a binary-coded decimal.")
    return int(digits)


class _RateAndFec(TypedDict):
    symbol_rate: int
    inner_fec: str | None


def _rate_and_fec(fields: Cursor) -> _RateAndFec:
    digits = fields.take(4).hex()
    fec = _pick("- 1/2 2/3 3/4 5/6 7/8 8/9 3/5 4/5 9/10 - - - - - NONE", int(digits[7], 16))
    return {"symbol_rate": _decimal(digits[:7]) * 100, "inner_fec": fec}


def _satellite(fields: Cursor) -> Iterator[Tuning]:
    frequency = _decimal(fields.take(4).hex()) * 10_000
    flags = fields.take(3)[2]
    second_generation = flags & 0x04
    yield Tuning(
        "DVBS2" if second_generation else "DVBS",
        frequency,
        polarization="HVLR"[flags >> 5 & 3],
        rolloff=_pick("35 25 20", flags >> 3 & 3) if second_generation else None,
        modulation=_pick("- QPSK PSK/8 QAM/16", flags & 3),
        **_rate_and_fec(fields),
    )


def _cable(fields: Cursor) -> Iterator[Tuning]:
    frequency = _decimal(fields.take(4).hex()) * 100
    modulation = _pick("- QAM/16 QAM/32 QAM/64 QAM/128 QAM/256", fields.take(3)[2])
    yield Tuning("DVBC", frequency, modulation=modulation, **_rate_and_fec(fields))


def _kilohertz(text: str | None) -> int | None:
    return int(text) * 1000 if text else None


def _terrestrial(fields: Cursor) -> Iterator[Tuning]:
    frequency = fields.number(4) * 10
    first, second, third = fields.take(3)
    rates = "1/2 2/3 3/4 5/6 7/8"
    yield Tuning(
        "DVBT",
        frequency,
        bandwidth=_kilohertz(_pick("8000 7000 6000 5000", first >> 5)),
        modulation=_pick("QPSK QAM/16 QAM/64", second >> 6),
        hierarchy=_pick("NONE 1 2 4", second >> 3 & 3),
        code_rate_hp=_pick(rates, second & 7),
        code_rate_lp=_pick(rates, third >> 5),
        guard_interval=_pick("1/32 1/16 1/8 1/4", third >> 3 & 3),
        transmission_mode=_pick("2K 8K 4K", third >> 1 & 3),
    )


def _t2(fields: Cursor) -> Iterator[Tuning]:
    if fields.number(1) != 0x04:
        return
    plp = fields.take(3)[0]
    first, second = fields.take(2)
    while fields:
        fields.take(2)
        time_sliced = second & 1
        frequencies = Cursor(fields.counted() if time_sliced else fields.take(4))
        fields.counted()
        yield Tuning(
            "DVBT2",
            frequencies.number(4) * 10,
            bandwidth=_kilohertz(_pick("8000 7000 6000 5000 10000 1712", first >> 2 & 15)),
            guard_interval=_pick("1/32 1/16 1/8 1/4 1/128 19/128 19/256", second >> 5),
            transmission_mode=_pick("2K 8K 4K 1K 16K 32K", second >> 2 & 7),
            stream_id=plp,
        )
