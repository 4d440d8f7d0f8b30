import random
import subprocess
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import needs
from tests.support import transport as ts
from tests.support.transport import descriptor, loop, packets, u16
from v4lkit import FormatError, dvb

SAMPLES = ["sample_ait", "sample_h262_mpeg_audio", "sample_h264_mpeg_audio", "sample_with_sdt"]


def assert_same_as_ffprobe(path):
    ours = [
        (
            s.service_id,
            s.name,
            s.provider,
            s.pmt_pid,
            s.pcr_pid,
            [(e.pid, e.kind, e.codec, e.language) for e in s.streams],
        )
        for s in dvb.read_tables(path).services
    ]

    def stream(found):
        kind = found.get("codec_type", "data").replace("unknown", "data")
        language = found.get("tags", {}).get("language")
        return int(found["id"], 16), kind, found.get("codec_name"), language

    theirs = [
        (
            p["program_id"],
            *map(p.get("tags", {}).get, ("service_name", "service_provider")),
            p["pmt_pid"],
            p["pcr_pid"],
            [*map(stream, p["streams"])],
        )
        for p in ts.ffprobe_programs(path)
    ]
    assert ours == theirs != []


@pytest.mark.parametrize("name", SAMPLES)
def test_public_samples_give_ffprobes_services(name):
    assert_same_as_ffprobe(needs.data(f"ts/{name}.ts"))


@pytest.mark.parametrize("name", ["sample_ait", "sample_with_sdt"])
def test_a_partial_last_packet_is_counted(name):
    assert dvb.read_tables(needs.data(f"ts/{name}.ts")).stats.partial_packets == 1


def test_a_multiplex_from_ffmpeg(two_services):
    assert_same_as_ffprobe(two_services)
    multiplex = dvb.read_tables(two_services)
    assert [each.name for each in multiplex.services] == ["Één", "Радио"]
    assert (multiplex.nit.name, multiplex.nit.transports[0].transport_id) == ("Net", 77)


def test_sections_that_span_and_share_packets_in_any_order():
    names = {n: f"Station number {n}".encode() for n in range(1, 41)}
    parts = [
        ts.sdt(dict(list(names.items())[n * 10 : n * 10 + 10]), number=n, last=3) for n in range(4)
    ]
    head = packets(0, ts.pat(dict.fromkeys(names, 32)))
    pmts = packets(0x20, *(ts.pmt(n, [0x100 + n]) for n in names))
    found = dvb.read_tables(pmts + head + packets(0x11, *parts[::-1]))
    assert [(s.name.encode(), s.streams[0].pid) for s in found.services] == [
        (name, 0x100 + n) for n, name in names.items()
    ]
    assert found.stats.bad_sections == 0


def test_bad_sections_are_counted_and_the_next_repeat_is_used():
    good = ts.sdt({1: b"x" * 200, 2: b"y" * 200})
    wrong_crc = good.replace(b"xx", b"xz", 1)
    overrun = ts.section(0x42, 7, u16(9) + b"\xff" + u16(1) + b"\xfc\x80\x50")
    missing_middle = packets(0x11, good, counter=4)
    data = (
        packets(0, ts.pat({1: 0x20})) + packets(0x11, wrong_crc) + packets(0x11, overrun, counter=3)
    )
    data += missing_middle[:188] + missing_middle[376:]
    assert dvb.read_tables(data).services[0].name is None
    found = dvb.read_tables(data + packets(0x11, good, counter=7))
    assert (found.services[0].name, found.stats.bad_sections) == ("x" * 200, 3)


def test_versions():
    reader = dvb.TableReader()

    def feed(pid, section, counter):
        reader.feed(ts.array(packets(pid, section, counter=counter)))
        return [each.service_id for each in reader.multiplex.services]

    assert feed(0, ts.pat({1: 0x20, 2: 0x21}), 0) == [1, 2]
    feed(0x21, ts.pmt(2, [0x30]), 0)
    assert reader.missing_pids(nit=False) == [0x11, 0x1FFB, 0x20]
    assert feed(0, ts.pat({5: 0x20}, version=1, current=False), 1) == [1, 2]
    assert feed(0, ts.pat({3: 0x20}, version=1, last=1), 2) == [1, 2]
    assert feed(0, ts.pat({4: 0x20}, version=2, number=1, last=1), 3) == [1, 2]
    assert feed(0, ts.pat({6: 0x20}, version=2, last=1), 4) == [6, 4]
    assert reader.multiplex.pmts == {}


def nit(*descriptors):
    return ts.section(
        0x40, 3, loop(descriptor(0x40, b"Net")) + loop(u16(7) + u16(9) + loop(*descriptors))
    )


@pytest.mark.parametrize(
    ("tag", "data", "expected"),
    [
        (
            0x43,
            "01175725 0192 a1 02750003",
            dvb.Tuning(
                "DVB-S",
                11_757_250_000,
                polarization="V",
                modulation="QPSK",
                symbol_rate=27_500_000,
                inner_fec="3/4",
            ),
        ),
        (
            0x43,
            "01149400 0192 8e 02200002",
            dvb.Tuning(
                "DVB-S2",
                11_494e6,
                polarization="H",
                modulation="8PSK",
                rolloff="25",
                symbol_rate=22e6,
                inner_fec="2/3",
            ),
        ),
        (
            0x44,
            "03120000 fff2 05 0069000f",
            dvb.Tuning("DVB-C", 312e6, modulation="256QAM", symbol_rate=6.9e6, inner_fec="NONE"),
        ),
        (
            0x5A,
            "02d34440 3f 81 5a ffffffff",
            dvb.Tuning(
                "DVB-T",
                474e6,
                bandwidth=7e6,
                modulation="64QAM",
                hierarchy="NONE",
                code_rate_hp="2/3",
                code_rate_lp="3/4",
                guard_interval="1/4",
                transmission_mode="8K",
            ),
        ),
        (
            0x7F,
            "04 01 1234 03 94 0001 02d34440 00",
            dvb.Tuning(
                "DVB-T2",
                474e6,
                bandwidth=8e6,
                guard_interval="1/128",
                transmission_mode="32K",
                stream_id=1,
            ),
        ),
        (0x5A, "ffffffff 1f 81 5a ffffffff", None),
        (0x44, "0312000a fff2 05 0069000f", None),
        (0x43, "0117", None),
    ],
)
def test_delivery_descriptors(tag, data, expected):
    table = dvb.parse_table(nit(descriptor(tag, bytes.fromhex(data))))
    assert table.transports[0].tunings == ((expected,) if expected else ())


def test_channel_numbers_and_scrambling():
    keys = descriptor(0x09, bytes.fromhex("0b00e123"))
    data = packets(0, ts.pat({0: 0x15, 1: 0x20})) + packets(0x20, ts.pmt(1, [0x30], keys))
    data += packets(0x15, nit(descriptor(0x83, bytes.fromhex("0001fd2c"))))
    (service,) = dvb.read_tables(data).services
    assert (service.channel_number, service.scrambled) == ("300", True)


def vct():
    def channel(name, transport_id):
        numbers = (0xF << 20 | 7 << 10 | 2).to_bytes(3, "big")
        ids = u16(transport_id) + u16(3) + u16(0x0DC2) + u16(1) + u16(0xFC00)
        return name.encode("utf-16-be").ljust(14, b"\0") + numbers + b"\4" + bytes(4) + ids

    return ts.section(0xC8, 7, b"\0\2" + channel("KABC", 7) + channel("Far", 8) + u16(0xFC00))


def test_atsc_names():
    (service,) = dvb.read_tables(packets(0, ts.pat({3: 0x30})) + packets(0x1FFB, vct())).services
    assert (service.name, service.channel_number) == ("KABC", "7.2")


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ([ts.pat({1: 2})[:-1] + b"\0"], "CRC"),
        ([ts.pat({1: 2})[:-1]], "not one section"),
        ([ts.section(0x4E, 1, b"")], "0x4e is not"),
        ([ts.pat({1: 2}), ts.sdt({})], "same table"),
        ([], "one or more"),
    ],
)
def test_parse_table_refuses(sections, message):
    with pytest.raises(FormatError, match=message):
        dvb.parse_table(*sections)


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_damage_behind_a_good_crc_is_counted_or_harmless(seed):
    chance = random.Random(seed)
    t2 = descriptor(0x7F, bytes.fromhex("04 01 1234 03 94 0001 02d34440 00"))
    tables = {0x11: ts.sdt({1: b"\x05abc"}), 0x10: nit(t2), 0x20: ts.pmt(1, [5]), 0x1FFB: vct()}
    pid = chance.choice(list(tables))
    body = bytearray(tables[pid][:-4])
    for _ in range(3):
        body[chance.randrange(6, len(body))] = chance.randrange(256)
    found = dvb.read_tables(packets(0, ts.pat({1: 0x20})) + packets(pid, body + ts.crc(body)))
    assert [each.service_id for each in found.services] == [1]
    assert found.stats.bad_sections <= 1


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"T\xc2el\xc2e \xa45", "Télé €5"),
        (b"\x86BBC\x87 One\x8aHD", "BBC One\nHD"),
        (b"\x01\xbf\xd5\xe0\xd2\xeb\xd9", "Первый"),
        (b"\x05\xddzmir", "İzmir"),
        (b"\x0b\xa4", "€"),
        (b"\x10\x00\x02\xa3\xf3d\xbc", "Łódź"),
        (b"\x11\x4e\x2d\xe0\x86\x65\x87", "中文"),
        (b"\x12\xc7\xd1", "한"),
        (b"\x13\xd6\xd0", "中"),
        (b"\x15\xc3\xa9\xff\x1b[2J", "é\ufffd[2J"),
        (b"\x08abc", "\ufffd"),
        (b"\x10\x00\x63abc", "\ufffd"),
        (b"\x1f\x01\x92\x55", "\ufffd"),
    ],
)
def test_text_encodings(data, text):
    assert dvb.decode_text(data) == text


def test_the_default_table_is_iconvs_iso_6937():
    accented = [bytes([a, b]) for a in range(0xC1, 0xD0) for b in b"AaCcEeGNnOoSsUuZz"]
    codes = [bytes([code]) for code in range(0xA1, 0x100) if code >> 4 != 0xC] + accented
    command = [needs.tool("iconv"), "-c", "-f", "ISO_6937", "-t", "UTF-8"]
    data = b"".join(code + b" \n" for code in codes)
    output = subprocess.run(command, input=data, capture_output=True).stdout.decode()
    expected = {
        code: unicodedata.normalize("NFC", text)
        for code, line in zip(codes, output.split("\n"), strict=False)
        if not (text := line.rstrip(" ")).isascii()
    }
    assert len(expected) > 170
    assert {
        code: unicodedata.normalize("NFC", dvb.decode_text(code)) for code in expected
    } == expected
