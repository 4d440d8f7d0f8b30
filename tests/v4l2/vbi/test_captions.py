import random
import re
import subprocess

import pytest

from tests.support import needs
from v4lkit.v4l2.vbi import CaptionDecoder, Service, SlicedLine

LOAD, SWAP, ERASE, PAINT, ROLL_2, RETURN = 0x1420, 0x142F, 0x142C, 0x1429, 0x1425, 0x142D
ROW_1, ROW_14, ROW_15 = 0x1140, 0x1440, 0x1470


def pairs(*parts):
    """Commands, each sent twice, and text; with parity."""
    data = b"".join(
        part.to_bytes(2, "big") * 2 if isinstance(part, int) else part + bytes(len(part) % 2)
        for part in parts
    )
    data = bytes(byte | (byte.bit_count() % 2 == 0) << 7 for byte in data)
    return [data[at : at + 2] for at in range(0, len(data), 2)]


def shown(data, channel=1, field=0):
    decoder = CaptionDecoder(channel)
    changes = (decoder.feed(SlicedLine(Service.CAPTION_525, field, 21, pair)) for pair in data)
    return [text for text in changes if text is not None]


def ffmpeg_shows(data, tmp_path):
    end = " ".join(pair.hex() for pair in pairs(ERASE))
    start = " ".join(pair.hex() for pair in data)
    text = f"Scenarist_SCC V1.0\n\n00:00:01:00\t{start}\n\n00:00:20:00\t{end}\n"
    (tmp_path / "in.scc").write_text(text)
    command = [needs.tool("ffmpeg"), "-v", "error", "-i", tmp_path / "in.scc", "-f", "srt", "-"]
    output = subprocess.run(command, check=True, capture_output=True).stdout.decode()
    plain = re.sub(r"</?font[^>]*>|\{\\an7\}|\\h|\r", "", output)
    return "\n".join(plain.strip().split("\n")[2:])


def test_every_row_and_character_as_ffmpeg_has_them(tmp_path):
    rows = [
        first << 8 | second for first in (0x14, 0x11, 0x13, 0x17, 0x15) for second in (0x60, 0x40)
    ]
    # FFmpeg has its own choice of quotes, dashes and bars.
    accented = (
        [*range(0x1220, 0x1226), *range(0x1230, 0x1240)],
        [*range(0x1320, 0x1329), *range(0x1330, 0x1337), *range(0x1338, 0x1340)],
    )
    contents = [
        [b"AZ az 09 *\\^_`{|}~"],
        [code for code in range(0x1130, 0x1140) if code != 0x1139],
        *([part for code in codes for part in (b"?", code)] for codes in accented),
        *([b"row %d" % n] for n in range(6)),
    ]
    data = pairs(LOAD, *(p for r, c in zip(rows, contents, strict=True) for p in (r, *c)), SWAP)
    assert shown(data) == [ffmpeg_shows(data, tmp_path)]


def test_pop_on_shows_nothing_until_the_swap():
    data = pairs(LOAD, ROW_14, b"one", ROW_15, b"two", SWAP, LOAD, ROW_15, b"three", SWAP, ERASE)
    assert shown(data) == ["one\ntwo", "three", ""]


def test_roll_up_keeps_its_depth_and_moves():
    data = pairs(ROLL_2, ROW_15, b"a", RETURN, b"b", RETURN, b"c", ROW_1, RETURN)
    assert shown(data) == ["a", "a\nb", "b", "b\nc", "c"]


def test_paint_on_with_editing():
    data = pairs(PAINT, ROW_15, b"abcd", 0x1421, ROW_15, 0x1721, 0x1424, 0x1120, b"z")
    assert shown(data) == ["ab", "abcd", "abc", "a", "a z"]


def test_columns():
    decoder = CaptionDecoder()
    for pair in pairs(PAINT, 0x115E, b"abcdefgh"):
        decoder.feed([SlicedLine(Service.CAPTION_525, 0, 21, pair)])
    assert decoder.rows[0] == " " * 28 + "abch"


@pytest.mark.parametrize(("field", "first"), [(0, 1), (1, 3)])
def test_channels_text_mode_and_extended_data_stay_apart(field, first):
    paint, second = PAINT | field << 8, 0x0800
    data = pairs(paint, b"me", paint | second, b"it", 0x142A | field << 8, b"text")
    if field:
        data += pairs(paint, b"\x01\x03", b"programme", b"\x0f\x10")
    assert [shown(data, channel, field) for channel in (first, first + 1)] == [["me"], ["it"]]
    assert shown(data, 4 - first, field) == []


def test_damage():
    data = pairs(LOAD, ROW_15, b"ab", SWAP)
    data[4] = b"a" + bytes([data[4][1] ^ 1])
    data[5] = bytes([data[5][0], data[5][1] ^ 3 << 6 ^ 1])
    assert shown(data) == ["a█"]


def test_any_commands_keep_the_screen_whole():
    chance, decoder = random.Random(0), CaptionDecoder()
    for _ in range(3000):
        code = chance.choice(
            [chance.randrange(0x1420, 0x1430), chance.randrange(0x1000, 0x1800), 0x4142]
        )
        decoder.feed(SlicedLine(Service.CAPTION_525, 0, 21, pairs(code & 0x7F7F)[0]))
        assert [len(row) for row in decoder.rows] == [32] * 15
