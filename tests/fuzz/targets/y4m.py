import v4lkit
from tests.fuzz.targets._common import NUMBERS

SEEDS = [
    b"YUV4MPEG2 W4 H2 F30000:1001 Ip A1:1 C420jpeg XCOLORRANGE=FULL\n"
    + (b"FRAME\n" + bytes(12)) * 2,
    b"YUV4MPEG2 W3 H1 F25:1 Im C444p10\nFRAME Itii\n" + bytes(18),
    b"YUV4MPEG2 W2 H2 Cmono\nFRAME\n" + bytes(4),
]
WORDS = [*NUMBERS, *b"FRAME\n C411 C422 C444alpha Cmono16 C420paldv It Ib XYSCSS= F0:0".split(b" ")]


def run(data):
    with v4lkit.Dump(data) as dump:
        sizes = [len(frame.tobytes()) for frame in dump]
        assert sum(sizes) <= len(data) or not data.startswith(b"YUV4MPEG2")
        if sizes:
            assert dump[len(sizes) - 1].format == dump.format
