"""Past each limit of docs/limits.md comes a clear refusal, in little time and memory."""

import gzip
import io
import itertools
import os
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support import needs
from tests.support.caps import capped
from v4lkit import Converter, Dump, Format, FormatError, convert, dvb, rc
from v4lkit.cli import main
from v4lkit.dumps._reading import sources
from v4lkit.rc._signal import check_durations
from v4lkit.v4l2 import vbi
from v4lkit.v4l2._controls import profile

MIB, GIB = 1 << 20, 1 << 30
SMALL = Format("YUYV", 64, 48)
PIXELS = bytes(SMALL.nbytes)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(attempt):
    with capped(seconds=20, mebibytes=512), pytest.raises(FormatError) as caught:
        attempt()
    return str(caught.value)


def file(name, start, size=0):
    """Zeros, which take no room on the disk, fill it up to `size`."""
    Path(name).write_bytes(start)
    os.truncate(name, max(size, len(start)))
    return name


def read(*file_arguments, **options):
    for frame in Dump(file(*file_arguments), **options):
        frame.to("GRAY")


def jpeg():
    stream = io.BytesIO()
    Image.new("L", (8, 8)).save(stream, "JPEG")
    return stream.getvalue()


def jpeg_claiming(side):
    return jpeg().replace(b"\x08\0\x08\0\x08", b"\x08" + struct.pack(">HH", side, side), 1)


def jpeg_of_scans(count):
    data = jpeg()
    return data[:-2] + data[data.index(b"\xff\xda") : -2] * (count - 1) + data[-2:]


def png_claiming(side):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIB4x", side, side, 8)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + zlib.compress(bytes(99)))


def npy(shape, fortran=False):
    stream = io.BytesIO()
    header = {"descr": "|u1", "fortran_order": fortran, "shape": shape}
    np.lib.format.write_array_header_1_0(stream, header)
    return stream.getvalue()


def decode(data):
    return convert(data, Format("MJPEG", 8, 8))


def described():
    file("a.raw.json", b'{"kind": "v4lkit recording"', GIB)
    read("a.raw", PIXELS)


# The limit, which both the error and the page must state, and an attempt to pass it.
STATED = {
    "width": (32_768, lambda: Format("GREY", 32_769, 1)),
    "height": (32_768, lambda: Format("GREY", 1, 2**64)),
    "negative width": (32_768, lambda: Format("GREY", -1, 1)),
    "result size": (32_768, lambda: convert(PIXELS, SMALL, size=(2**31, 2**31))),
    "tensor size": (32_768, lambda: v4lkit.to_tensor(PIXELS, SMALL, size=(32_769, 1))),
    "pattern size": (32_768, lambda: v4lkit.Camera("pattern:", size=(10**6, 10**6))),
    "stride": (MIB, lambda: Format("GREY", 8, 8, strides=2**32 + 8)),
    "negative stride": (MIB, lambda: Format("NV12", 8, 8, strides=(8, -8))),
    "align": (MIB, lambda: Format("GREY", 8, 8, align=2**63)),
    "offset": (8 * GIB, lambda: Format("NV12", 8, 8, offsets=(0, 2**64 - 16))),
    "frame": (8 * GIB, lambda: Format("GREY", 8, 32_768, strides=MIB)),
    "JPEG scans": (100, lambda: decode(jpeg_of_scans(101))),
    "JPEG segments": (4096, lambda: decode(b"\xff\xd8" + b"\xff\xfe\0\2" * 10**6 + jpeg()[2:])),
    "y4m size": (2**28, lambda: read("a.y4m", b"YUV4MPEG2 W32000 H32000 F1:1\nFRAME\n", 4 * GIB)),
    "PNM size": (2**28, lambda: read("a.pgm", b"P5 32000 32000 255\n", 4 * GIB)),
    "npy size": (2**28, lambda: read("a.npy", npy((32_000, 32_000)), 4 * GIB)),
    "MJPEG size": (2**28, lambda: read("a.mjpeg", jpeg_claiming(32_000))),
    "MJPEG frame": (128 * MIB, lambda: read("a.mjpeg", jpeg() + jpeg()[:-2], 4 * GIB)),
    "MJPEG damage": (1000, lambda: read("a.mjpeg", jpeg() + b"\xff\xd8\xff\xd9" * 10**6)),
    "gzip": (500, lambda: len(Dump(file("a.gz", gzip.compress(bytes(8 * MIB)) * 2000), SMALL))),
    "Fortran order": (2 * GIB, lambda: read("a.npy", npy((3000, 1024, 1024), True), 4 * GIB)),
    "description": (256 * MIB, described),
    "WebP": (16_383, lambda: v4lkit.save("a.webp", np.zeros((1, 16_384), np.uint8))),
    "profile": (16 * MIB, lambda: profile.values_in("/dev/zero")),
    "channel list": (16 * MIB, lambda: dvb.read_channels("/dev/zero")),
    "keymap": (MIB, lambda: rc.Keymap.load("/dev/zero")),
    "infrared": (1023, lambda: check_durations(itertools.repeat(1))),
}
# A part of the error, and an attempt.
OTHERS = {
    "y4m header": ("header line", lambda: read("a.y4m", b"YUV4MPEG2 ", 4 * GIB)),
    "PNM header": ("header", lambda: read("a.pgm", b"P5 #", 4 * GIB)),
    "npy header": ("header", lambda: read("a.npy", b"\x93NUMPY\2\0\xff\xff\xff\xff", 8 * GIB)),
    "PNG size": ("pixels", lambda: read("a.png", png_claiming(32_000))),
    "JPEG size": ("30000x30000", lambda: decode(jpeg_claiming(30_000))),
    "JPEG and format agree on a false size": (
        "cut short",
        lambda: convert(jpeg_claiming(32_000), Format("MJPEG", 32_000, 32_000)),
    ),
    "huge format, small buffer": (
        "holds 6,144 bytes",
        lambda: convert(PIXELS, Format("YUYV", 32_768, 32_768)),
    ),
    "huge format, small buffer, prepared": (
        "holds 6,144 bytes",
        lambda: Converter(Format("NV12", 32_768, 32_768), "RGB")(PIXELS),
    ),
    "crop that wraps": ("crop", lambda: convert(PIXELS, SMALL, crop=(2**32 - 1, 0, 2, 2))),
    "transport stream": ("no packet", lambda: dvb.read_tables("/dev/zero")),
    "program stream": ("MPEG", lambda: list(vbi.read_ivtv("/dev/zero"))),
}


@pytest.mark.filterwarnings("ignore:.*skipping damaged frames")
@pytest.mark.parametrize(("limit", "attempt"), STATED.values(), ids=STATED)
def test_a_stated_limit(limit, attempt):
    assert f" {limit:,}" in refusal(attempt)
    page = (needs.ROOT / "docs/limits.md").read_text()
    spellings = (f"{limit:,}", f"{limit / MIB:g} MiB", f"{limit / GIB:g} GiB")
    assert any(f" {each} " in page for each in spellings)


@pytest.mark.parametrize(("words", "attempt"), OTHERS.values(), ids=OTHERS)
def test_a_false_claim(words, attempt):
    assert words in refusal(attempt)


@pytest.mark.parametrize("option", ["--palette", "--format-from"])
def test_an_endless_file_for_an_option(option, capsys):
    arguments = [file("a.raw", bytes(64)), "--format", "PAL8", "--size", "8x8", "-o", "a.png"]
    with capped(seconds=20, mebibytes=512):
        assert main(["convert", *arguments, option, "/dev/zero"]) != 0
    assert f"limit of {MIB:,} bytes" in capsys.readouterr().err


def test_an_endless_pipe_is_not_kept_for_ever(monkeypatch):
    class Endless(io.RawIOBase):
        def readinto(self, buffer):
            return len(buffer)

    monkeypatch.setattr(sources, "MAX_SPOOLED_BYTES", 4 * MIB)
    assert "limit for seeking in a pipe" in refusal(lambda: len(Dump(Endless(), SMALL)))


def test_the_longest_sides_work():
    for size in ((32_768, 2), (2, 32_768)):
        white = convert(bytes([235, 128]) * 65_536, Format("YUYV", *size), rotate=90)
        assert white.shape == (*size, 3) and (white == 255).all()


@needs.no_emulation("qemu-user ignores limits on memory")
def test_the_caps_hold():
    with pytest.raises(MemoryError), capped(seconds=20, mebibytes=16):
        bytearray(GIB)
    with pytest.raises(AssertionError, match="CPU time"), capped(seconds=0.01, mebibytes=16):
        for _ in range(10**9):
            pass
