"""The one-line services: wide-screen signalling (EN 300 294) and VPS (EN 300 231)."""

from dataclasses import dataclass

from ..._errors import CorruptFrame
from ._lines import Service, SlicedLine, odd_parity, payload


@dataclass(frozen=True)
class Wss:
    """Wide-screen signalling.

    `aspect` is "4:3", "14:9", "16:9" or ">16:9". `layout` is "full", "anamorphic", or for a
    letterbox "center" or "top". `open_subtitles` is "inside" or "outside" the picture, or None.
    """

    aspect: str
    layout: str
    film: bool
    color_plus: bool
    helper: bool
    teletext_subtitles: bool
    open_subtitles: str | None
    surround: bool
    copyright: bool
    copy_restricted: bool


_SHAPES = (
    ("4:3", "full"),
    ("14:9", "center"),
    ("14:9", "top"),
    ("16:9", "center"),
    ("16:9", "top"),
    (">16:9", "center"),
    ("14:9", "full"),
    ("16:9", "anamorphic"),
)


def decode_wss(line: SlicedLine | bytes) -> Wss:
    """Raises CorruptFrame if the aspect's parity is wrong."""
    bits = int.from_bytes(payload(line, Service.WSS_625), "little")
    if not odd_parity(bits & 0x0F):
        raise CorruptFrame(f"The WSS word {bits & 0x3FFF:#06x} fails its parity check.")
    return Wss(
        *_SHAPES[bits & 7],
        film=bool(bits & 0x10),
        color_plus=bool(bits & 0x20),
        helper=bool(bits & 0x40),
        teletext_subtitles=bool(bits & 0x100),
        open_subtitles={1: "inside", 2: "outside"}.get(bits >> 9 & 3),
        surround=bool(bits & 0x800),
        copyright=bool(bits & 0x1000),
        copy_restricted=bool(bits & 0x2000),
    )


@dataclass(frozen=True)
class Vps:
    """The label of the program on air: its station (`cni`) and the start that was announced.

    Where `status` is set, the date is not one: it is "timer_control", "inhibit", "interruption"
    or "continue". `audio` is "mono", "stereo", "bilingual" or None.
    """

    cni: int
    month: int
    day: int
    hour: int
    minute: int
    status: str | None
    audio: str | None
    program_type: int


_STATUS_BY_HOUR = {31: "timer_control", 30: "inhibit", 29: "interruption", 28: "continue"}


def decode_vps(line: SlicedLine | bytes) -> Vps:
    data = payload(line, Service.VPS)
    bits = int.from_bytes(data[8:12], "big")
    day, month, hour, minute = bits >> 25 & 31, bits >> 21 & 15, bits >> 16 & 31, bits >> 10 & 63
    country, network = bits >> 6 & 15, bits >> 30 << 6 | bits & 63
    status = _STATUS_BY_HOUR.get(hour) if (day, month, minute) == (0, 15, 63) else None
    audio = (None, "mono", "stereo", "bilingual")[data[2] >> 6]
    return Vps(country << 8 | network, month, day, hour, minute, status, audio, data[12])
