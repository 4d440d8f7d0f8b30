"""The first byte chooses a raw stream, or sections that get their length and CRC from us."""

from contextlib import suppress

from tests.support import transport
from tests.support.transport import descriptor, loop, u16
from v4lkit import FormatError, dvb
from v4lkit.dvb._sections import crc32

APART = b"|||"
PIDS = {0x00: 0, 0x40: 0x10, 0x42: 0x11, 0xC8: 0x1FFB, 0xC9: 0x1FFB}
DELIVERY = [descriptor(tag, bytes.fromhex("0474000001920202750003")) for tag in (0x43, 0x44, 0x5A)]
NETWORK = loop(descriptor(0x40, b"\x15Net")) + loop(
    u16(7)
    + u16(9)
    + loop(*DELIVERY, descriptor(0x7F, b"\x04" + bytes(11)), descriptor(0x83, bytes(4)))
)
SECTIONS = [
    transport.pat({0: 0x10, 1: 0x100}),
    transport.pmt(1, [0x101, 0x102], descriptor(0x09, bytes(4)), descriptor(0x0A, b"eng\0")),
    transport.sdt({1: b"\x10\x00\x02One", 2: b"\xc2e\x86\x8a"}),
    transport.section(0x40, 9, NETWORK),
    transport.section(0xC8, 7, b"\0\1" + "ABC".encode("utf-16-be") + bytes(26) + u16(0)),
]


def stream(sections):
    packets = (
        transport.packets(PIDS.get(s[0], 0x100), s, counter=n) for n, s in enumerate(sections)
    )
    return b"".join(packets) + transport.packet(0x101, 0) * 4


SEEDS = [b"\0" + stream(SECTIONS), b"\1" + APART.join(each[:-4] for each in SECTIONS)]
WORDS = [APART, b"\x47", b"\xf0\x00", b"\xff\xff"]


def sealed(body):
    body = body[:1] + u16(0xB000 | len(body[:4000]) + 1) + body[3:4000]
    return body + crc32(body)


def run(data):
    if data[:1] == b"\0":
        data = data[1:]
    else:
        sections = [sealed(body) for body in data[1:].split(APART) if len(body) >= 8]
        for section in sections:
            with suppress(FormatError):
                dvb.parse_table(section)
        data = stream(sections)
    repr(dvb.read_tables(data))
    service = dvb.ServiceFilter(1)
    for packets in dvb.read_packets(data):
        assert service.feed(packets).shape[1:] == (188,)
