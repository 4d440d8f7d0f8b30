"""Turns what a station wants to say into RDS blocks. It uses no device."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from ..._errors import FormatError
from . import _rds_codes as codes
from ._rds_decoder import RdsInfo

# A group's type, the low five bits of block B, and blocks C and D.
_Group = tuple[int, int, int, int]


def encode_rds(info: RdsInfo, *, text_flag: bool = False) -> bytes:
    """One round of groups that says all of `info`, which must have `pi`.

    Flip `text_flag` whenever the radio text changes: it tells receivers to clear the old one.
    """
    if info.pi not in range(0x10000):
        raise FormatError(f"RDS needs a pi from 0 to 0xFFFF, not {info.pi!r}.")
    if info.pty is not None and info.pty not in range(32):
        raise FormatError(f"pty is from 0 to 31, not {info.pty!r}.")
    common = bool(info.traffic_program) << 10 | (info.pty or 0) << 5
    groups = [*_name_groups(info), *_text_groups(info.radio_text, text_flag)]
    if info.clock is not None:
        groups.append(_clock_group(info.clock))
    return b"".join(
        # Older drivers look for the block's id in bits 3 to 5.
        bytes([value & 0xFF, value >> 8, position | position << 3])
        for kind, low_bits, c, d in groups
        for position, value in enumerate((info.pi or 0, kind << 12 | common | low_bits, c, d))
    )


def _pairs(data: bytes) -> list[int]:
    return [data[at] << 8 | data[at + 1] for at in range(0, len(data), 2)]


def _name_groups(info: RdsInfo) -> Iterator[_Group]:
    name = _pairs(codes.encode_text(info.ps or "", 8, "ps").ljust(8))
    steps = [(each - codes.AF_BASE) / codes.AF_STEP for each in info.alternative_frequencies]
    if len(steps) > 25 or not all(step in codes.AF_CODES for step in steps):
        raise FormatError(
            "RDS lists up to 25 alternative frequencies, in hertz, from 87.6 to 107.9 MHz in "
            "steps of 0.1 MHz."
        )
    listed = bytes([codes.AF_COUNT + len(steps), *map(int, steps)])
    frequencies = _pairs(listed + bytes([codes.AF_FILLER]) * (len(listed) % 2))
    switches = bool(info.traffic_announcement) << 4 | (info.music is not False) << 3
    for index in range(-(-len(frequencies) // 4) * 4):
        yield 0, switches | index % 4, frequencies[index % len(frequencies)], name[index % 4]


def _text_groups(text: str | None, flag: bool) -> Iterator[_Group]:
    if text is not None:
        data = (codes.encode_text(text, 64, "radio_text") + bytes([codes.END_OF_TEXT]))[:64]
        for at in range(0, len(data), 4):
            c, d = _pairs(data[at : at + 4].ljust(4))
            yield 2, flag << 4 | at // 4, c, d


def _clock_group(clock: datetime) -> _Group:
    local = clock if clock.tzinfo else clock.astimezone()
    since = local - codes.MJD_EPOCH
    half_hours = round((local.utcoffset() or timedelta()) / timedelta(minutes=30))
    if not 0 < since.days < 1 << 17 or abs(half_hours) > 31:
        raise FormatError(f"RDS cannot tell the time {clock}.")
    hour, minute = divmod(since.seconds // 60, 60)
    bits = since.days << 17 | hour << 12 | minute << 6 | (half_hours < 0) << 5 | abs(half_hours)
    return 4, bits >> 32, bits >> 16 & 0xFFFF, bits & 0xFFFF
