import pytest

from tests.support import zvbi
from v4lkit import CorruptFrame, FormatError
from v4lkit.v4l2.vbi import Service, SlicedLine, TeletextDecoder, decode_teletext_row

HAMMING = bytes.fromhex("1502495e6473382fd0c78c9ba1b6fdea")


def row(magazine, number, text, nibbles=()):
    head = bytes(HAMMING[n] for n in (magazine & 7 | (number & 1) << 3, number >> 1, *nibbles))
    body = bytes(c | (c.bit_count() % 2 == 0) << 7 for c in text.ljust(42 - len(head)))
    return SlicedLine(Service.TELETEXT_B, 0, 7, head + body)


def header(page, *, subpage=0, erase=0, subtitle=0, serial=0, language=0):
    sub = (
        subpage & 15,
        subpage >> 4 & 7 | erase << 3,
        subpage >> 8 & 15,
        subpage >> 12 | subtitle << 3,
    )
    return row(
        page >> 8, 0, b"Ceefax", (page & 15, page >> 4 & 15, *sub, 0, serial | language << 1)
    )


@pytest.mark.parametrize("language", range(7))
def test_each_language_reads_as_in_zvbi(language):
    rows = [row(1, n + 1, bytes(range(0x20 + 32 * n, 0x40 + 32 * n))) for n in range(3)]
    lines = [header(0x123, language=language), *rows, row(1, 23, b"\x01red"), header(0x1FF)]
    (page,) = TeletextDecoder().feed(lines)
    assert list(page.rows[1:24]) == zvbi.teletext_rows(lines, 0x123)


def test_a_header():
    found = decode_teletext_row(header(0x888, subpage=0x2359, erase=1, subtitle=1, language=4))
    assert (found.magazine, found.row, found.text.rstrip()) == (8, 0, "        Ceefax")
    assert (found.header.page, found.header.subpage, found.header.language) == (
        0x888,
        0x2359,
        "german",
    )
    assert (found.header.erase, found.header.subtitle, found.header.newsflash) == (
        True,
        True,
        False,
    )


def test_one_wrong_bit_is_repaired_and_two_are_noticed():
    data = row(3, 21, b"abc").data
    for bit in range(8):
        found = decode_teletext_row(bytes([data[0] ^ 1 << bit, data[1] ^ 1 << bit]) + data[2:])
        assert (found.magazine, found.row) == (3, 21)
        with pytest.raises(CorruptFrame):
            decode_teletext_row(bytes([data[0] ^ 1 << bit ^ 1 << (bit + 3) % 8]) + data[1:])
    assert decode_teletext_row(data[:3] + b"\x63" + data[4:]).text.rstrip() == "a\ufffdc"
    with pytest.raises(FormatError, match="42 bytes"):
        decode_teletext_row(data[:41])


def test_mosaics_are_blank_but_capitals_show_through():
    assert decode_teletext_row(row(1, 1, b"a\x11aA\x1d#\x07a")).text.rstrip() == "a  A   a"


def test_magazines_in_parallel_and_in_series():
    def ended(serial):
        lines = [header(0x100, serial=serial), row(1, 1, b"one"), header(0x200, serial=serial)]
        lines += [row(2, 1, b"two"), row(1, 2, b"late"), header(0x101, serial=serial)]
        return [(p.header.page, p.text.split()[1:]) for p in TeletextDecoder().feed(lines)]

    assert ended(0) == [(0x100, ["one", "late"])]
    assert ended(1) == [(0x100, ["one"]), (0x200, ["two"])]


def test_rows_stay_until_the_page_is_erased():
    decoder = TeletextDecoder()
    for erase, number, expected in ((0, 1, ["1"]), (0, 2, ["1", "2"]), (1, 3, ["3"])):
        decoder.feed([header(0x100, erase=erase), row(1, number, b"%d" % number), header(0x1FF)])
        assert decoder.pages[0x100].text.split()[1:] == expected


def test_a_damaged_header_does_not_merge_two_pages():
    data = header(0x101).data
    damaged = SlicedLine(Service.TELETEXT_B, 0, 7, data[:2] + bytes([data[2] ^ 3]) + data[3:])
    decoder = TeletextDecoder()
    decoder.feed([header(0x100), row(1, 1, b"mine"), damaged, row(1, 1, b"theirs"), header(0x1FF)])
    assert ([page.rows[1].strip() for page in decoder.pages.values()], decoder.errors) == (
        ["mine"],
        1,
    )
