"""Frames inside something: v4l2-ctl's headers, a Broadcom block, xz, bzip2, or text."""

import bz2
import io
import lzma
import struct
from itertools import islice

from PIL import Image

import v4lkit

from ._common import NUMBERS


def jpeg():
    file = io.BytesIO()
    Image.new("L", (8, 8)).save(file, "JPEG", optimize=True)
    return file.getvalue()


def with_header(*planes):
    return b"rdhV" + b"".join(struct.pack(">I", len(each)) + each for each in planes)


MODE = b"BRCM".ljust(208, b"\0") + struct.pack("<HHH30xBB", 8, 2, 0, 2, 3)
SEEDS = [
    b"\0" + with_header(bytes(8), bytes(4)) * 2,
    b"\1" + with_header(jpeg()) * 2,
    b"\1" + jpeg()[:-2] * 2,
    b"\1P2 2 2 1023\n1 2 # a\n3 4\nP2 2 2 1023 5 6 7 8",
    b"\1P3 1 1 1000 1 2 3",
    b"\2" + MODE,
    b"\2" + jpeg() + MODE,
    b"\0" + lzma.compress(bytes(24)),
    b"\0" + bz2.compress(bytes(24)),
]
WORDS = [*NUMBERS, b"rdhV", b"BRCM", b"\xff\xd8\xff", b"\xff\xff\xff\xff", bytes(4)]


def run(data):
    # The first byte asks for a stated format, or for the rest of a Broadcom block's 32 KiB.
    how, data = data[:1], data[1:]
    fmt = v4lkit.Format("NV12", 4, 2) if how == b"\0" else None
    with v4lkit.Dump(data + bytes(32768) * (how == b"\2"), fmt) as dump:
        for frame in islice(dump, 100):
            frame.tobytes()
