"""What an emulated webcam offers, and how it misbehaves."""

import struct
from dataclasses import dataclass, field
from uuid import UUID

CLOCK = 48_000_000
TERMINAL, PROCESSING, EXTENSION, OUTPUT = 1, 2, 3, 4
UNITS = {EXTENSION: UUID(bytes_le=bytes(range(0xA0, 0xB0)))}
EXPOSURE_LEAD = 0.01  # seconds from the start of exposure to the first packet
SET_CUR, GET_CUR, GET_MIN, GET_MAX, GET_RES, GET_LEN, GET_INFO, GET_DEF = 1, *range(0x81, 0x88)
NOT_READY, WRONG_STATE, POWER, OUT_OF_RANGE, INVALID_UNIT, INVALID_CONTROL = range(1, 7)
INVALID_REQUEST, INVALID_VALUE, UNKNOWN, SILENT = 7, 8, 0xFF, -1
PACKET = 3072


@dataclass(frozen=True)
class Stream:
    """A format: "MJPG", "H264" or the four letters of a plain one, and the rates of each size."""

    fourcc: str
    sizes: dict
    bits: int = 16
    colour: tuple | None = (1, 1, 4)  # primaries, transfer, matrix; None for no descriptor


@dataclass(frozen=True)
class Control:
    """`layout` is a `struct` format. Each value is a number, or a tuple for several fields."""

    unit: int
    selector: int
    bit: int
    layout: str
    low: object
    high: object
    step: object
    default: object
    automatic: tuple | None = None  # the switch's name, and its value for manual
    info: int = 3

    def pack(self, value):
        return struct.pack("<" + self.layout, *(value if isinstance(value, tuple) else (value,)))

    def unpack(self, data):
        fields = struct.unpack("<" + self.layout, data)
        return fields if len(fields) > 1 else fields[0]


@dataclass(frozen=True)
class Behaviour:
    slowdown: float = 1  # frames come this many times slower than agreed, as in dim light
    spread: float = 0.6  # the part of an interval that a frame takes to send
    first_frame: float = 0  # seconds before the first frame
    silent: bool = False  # sends no frames
    damage: str | None = None  # "error_bit", "lost_packet", "short", "no_end_marker" or "empty"
    damage_every: int = 1
    payloads: tuple = ()  # frames to send in turn, in place of the numbered picture
    huffman_tables: bool = False
    bandwidth: bool = True  # False: the bus has no room for the stream
    strict: bool = True  # refuses a manual value while its automatic mode is on
    idle_controls: bool = True  # False: the controls stall unless it streams
    failures: dict = field(default_factory=dict)  # (name, request or None) -> error code or SILENT
    readings: dict = field(default_factory=dict)  # name -> what GET_CUR says, whatever was set
    forgets: tuple = ()  # controls that go back to their defaults when the stream starts
    end_of_frame: bool = True  # False: only the next frame's first packet ends a frame
    header_tail: bytes = b""  # the vendor's part of each payload header
    rewinds: bool = True  # False: `payloads` go on where they were when the stream starts again


STREAMS = (
    Stream("YUY2", {(640, 480): (30, 15), (160, 120): (30, 15, 5), (1280, 720): (10,)}),
    Stream("MJPG", {(640, 480): (30, 15), (160, 120): (30, 15), (1280, 720): (30, 15)}),
)
CONTROLS = {
    "exposure_mode": Control(TERMINAL, 2, 1, "B", 1, 8, 1 | 8, 8),
    "exposure_priority": Control(TERMINAL, 3, 2, "B", 0, 1, 1, 0),
    "exposure": Control(TERMINAL, 4, 3, "I", 3, 2047, 1, 250, ("exposure_mode", 1), 0x0B),
    "focus": Control(TERMINAL, 6, 5, "H", 0, 250, 5, 0, ("focus_auto", 0), 0x0B),
    "focus_auto": Control(TERMINAL, 8, 17, "B", 0, 1, 1, 1),
    "brightness": Control(PROCESSING, 2, 0, "h", -64, 64, 1, 0),
    "contrast": Control(PROCESSING, 3, 1, "H", 0, 95, 1, 32),
    "gain": Control(PROCESSING, 4, 9, "H", 0, 255, 1, 0),
    "power_line": Control(PROCESSING, 5, 10, "B", 0, 2, 1, 2),
    "temperature": Control(PROCESSING, 10, 6, "H", 2800, 6500, 10, 4600, ("white_auto", 0), 0x0B),
    "white_auto": Control(PROCESSING, 11, 12, "B", 0, 1, 1, 1),
    "vendor": Control(EXTENSION, 1, 0, "I", 0, 1000, 1, 7),
}
MOTORS = {
    "zoom": Control(TERMINAL, 11, 9, "H", 100, 500, 1, 100),
    "pan_tilt": Control(TERMINAL, 13, 11, "ii", (-36000,) * 2, (36000,) * 2, (3600,) * 2, (0, 0)),
}
SPEEDS = {  # direction and speed; these move until they are told to stop
    "zoom_speed": Control(TERMINAL, 12, 10, "bBB", (0, 0, 0), (1, 0, 100), (0, 0, 1), (0, 0, 100)),
    "pan_tilt_speed": Control(
        TERMINAL, 14, 12, "bBbB", (0, 1, 0, 1), (1, 160, 1, 120), (0, 1, 0, 1), (0, 20, 0, 20)
    ),
}
