"""The first byte chooses the decoder."""

from contextlib import suppress

import numpy as np

from tests.fuzz.targets._common import Choices, pieces
from v4lkit import FormatError
from v4lkit.v4l2 import vbi
from v4lkit.v4l2.vbi import Service, SlicedLine

HAMMING = bytes.fromhex("1502495e6473382fd0c78c9ba1b6fdea")


def with_parity(data):
    return bytes(byte & 0x7F | (~(byte & 0x7F).bit_count() & 1) << 7 for byte in data)


def captions(choices):
    decoder, fix = vbi.CaptionDecoder(), choices.pick(with_parity, bytes)
    for pair in pieces(fix(choices.rest()), 2):
        decoder.feed(SlicedLine(Service.CAPTION_525, 0, 21, pair.ljust(2, b"\x80")))
    assert len(decoder.rows) <= 15


def teletext(choices):
    decoder, protected = vbi.TeletextDecoder(), choices.pick(10, 2, 0)
    for row in pieces(choices.rest(), 42):
        row = bytes(HAMMING[byte & 15] for byte in row[:protected]) + with_parity(row[protected:])
        line = SlicedLine(Service.TELETEXT_B, 0, 7, row.ljust(42, b" "))
        assert all(isinstance(page.text, str) for page in decoder.feed(line))
        with suppress(FormatError):
            vbi.decode_teletext_row(line)


def labels(choices):
    data = choices.rest()
    with suppress(FormatError):
        repr(vbi.decode_wss(data[:2]))
    repr(vbi.decode_vps(data[2:15]))


def ivtv(choices):
    for frame in vbi.read_ivtv(choices.rest()):
        assert len(frame.lines) <= 36


def raw(choices):
    rate = choices.pick(27_000_000, 13_500_000, 35_468_950, 0, 1, choices.number(4))
    offset, line, stretch = choices.number(), choices.pick(0, 7, 16, 21, 23), choices.number() % 64
    samples = np.frombuffer(choices.rest(), np.uint8).repeat(stretch)[None, :4096]
    layout = vbi.RawFormat(rate, offset, samples.size, (line, 0), (1, 0))
    vbi.RawFrame(samples, layout).slice()


PAYLOAD = vbi.encode_ivtv([SlicedLine(Service.WSS_625, 0, 23, b"\x08\0")])
PACKET = b"\x80\x80\x05\x21\0\x01\0\x01" + PAYLOAD
SEEDS = [
    b"\0\0\x14\x20\x14\x70HI\x11\x37\x12\x20\x17\x21\x14\x2f\x14\x25\x14\x2dyo",
    b"\1\0"
    + b"".join(bytes([1, row]).ljust(10, b"\0") + b"\x11Text".ljust(32) for row in (0, 1, 0)),
    b"\2\x08\0" + bytes(13),
    b"\3\0\0\1\xbd" + len(PACKET).to_bytes(2, "big") + PACKET,
    b"\4\0\0\0\0\0\0\3\x1b" + b"\x10\xc0" * 7 + b"\x10" * 4 + b"\xc0\xc0" + b"\x10\x10\xc0\xc0" * 9,
    b"\4\0\0\0\0\0\0\1\4"
    + b"\xc0\x10" * 8
    + b"\xc0\xc0\xc0\x10\x10\xc0\x10\x10"
    + b"\x10\xc0" * 170,
]
WORDS = [b"itv0", b"ITV0", b"\0\0\1\xbd", b"\0\0\1\xba", *(bytes([0x14, n]) for n in range(32, 48))]


def run(data):
    choices = Choices(data)
    choices.pick(captions, teletext, labels, ivtv, raw)(choices)
