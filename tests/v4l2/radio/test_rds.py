import dataclasses
import random
import subprocess
from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import needs
from v4lkit import FormatError
from v4lkit.v4l2.radio import RdsDecoder, RdsInfo, RdsStats, encode_rds

STATION = RdsInfo(
    pi=0xD3C2,
    ps="RADIO 1",
    pty=10,
    pty_name="Pop Music",
    radio_text="Now playing: a song with a rather long title",
    clock=datetime(2024, 2, 29, 23, 45, tzinfo=timezone(-timedelta(hours=3, minutes=30))),
    traffic_program=True,
    traffic_announcement=False,
    music=True,
    alternative_frequencies=(87_600_000, 94_500_000, 107_900_000),
)


def group(*words, ids=(0, 1, 2, 3)):
    """Four blocks as a driver gives them. Two characters stand for their 16 bits."""
    numbers = (int.from_bytes(w, "big") if isinstance(w, bytes) else w for w in words)
    return b"".join(n.to_bytes(2, "little") + bytes([i]) for n, i in zip(numbers, ids, strict=True))


def name_groups(name, pi=1):
    return [group(pi, n, 0xE0CD, name[2 * n : 2 * n + 2]) for n in range(4)]


def text_groups(text, flag=0):
    return [
        group(1, 0x2000 | flag << 4 | at // 4, text[at : at + 2], text[at + 2 : at + 4])
        for at in range(0, len(text), 4)
    ]


def decoded(*parts, **options):
    decoder = RdsDecoder(**options)
    decoder.feed(b"".join(parts))
    return decoder.info


def test_rds_ctl_understands_what_we_send(tmp_path):
    # rds-ctl gets time zones west of Greenwich wrong.
    clock = STATION.clock.replace(tzinfo=timezone(timedelta(hours=1, minutes=30)))
    (tmp_path / "blocks").write_bytes(encode_rds(dataclasses.replace(STATION, clock=clock)) * 4)
    command = [needs.tool("rds-ctl"), "--file", tmp_path / "blocks"]
    report = subprocess.run(command, capture_output=True, text=True, timeout=60, env={"TZ": "UTC"})
    for line in (
        "PI: d3c2",
        "PS: RADIO 1",
        "PTY: 10 -> Pop Music",
        f"RT: {STATION.radio_text}",
        "Time: Thu Feb 29 23:45:00 2024",
        "TP: yes  TA: no",
        "94.5",
    ):
        assert line in report.stdout


def test_a_whole_round_byte_by_byte():
    decoder = RdsDecoder()
    for byte in encode_rds(STATION):
        decoder.feed(bytes([byte]))
    assert decoder.info == STATION
    assert decoder.info.clock.utcoffset() == STATION.clock.utcoffset()
    assert decoder.stats == RdsStats(blocks=4 * (4 + 12 + 1))
    assert not decoder.feed(encode_rds(STATION))


def test_the_standards_example_date():
    # Modified Julian day 45218 is 6 September 1982. The time is 13:07 UTC, two hours east.
    info = decoded(group(1, 0x4000 | 45218 >> 15, 45218 << 1 & 0xFFFF, 13 << 12 | 7 << 6 | 4))
    assert info.clock.isoformat() == "1982-09-06T15:07:00+02:00"
    west = decoded(group(1, 0x4001, 0x6144, 13 << 12 | 7 << 6 | 0x20 | 7))
    assert west.clock.isoformat() == "1982-09-06T09:37:00-03:30"
    assert decoded(group(1, 0x4001, 0x6145, 9 << 12)).clock is None, "there is no hour 25"


def test_characters_and_program_types():
    assert decoded(*name_groups(b"\x97\xa9\xab$\x8d\xf7\x1b!")).ps == "ö€$¤ßø !"
    assert decoded(group(1, 5 << 5, 0, 0)).pty_name == "Education"
    assert decoded(group(1, 5 << 5, 0, 0), rbds=True).pty_name == "Rock"


def test_version_b_groups():
    pairs = enumerate([b"Hi", b" a", b"ll", b"\r "])
    groups = [group(1, 0x2800 | n, 1, pair, ids=(0, 1, 4, 3)) for n, pair in pairs]
    assert decoded(*groups).radio_text == "Hi all"


def test_texts_are_never_mixed():
    old, new = name_groups(b"AAAAAAAA"), name_groups(b"BBBBBBBB")
    assert decoded(*old, *new[:3]).ps == "AAAAAAAA"
    assert decoded(*old[2:], *new[:2]).ps is None
    assert decoded(*old, *new).ps == "BBBBBBBB"
    first, second = text_groups(b"one text\r   "), text_groups(b"one more\r   ", flag=1)
    assert decoded(*first[:2], second[0], second[2]).radio_text is None
    assert decoded(*first, *second).radio_text == "one more"


def test_a_short_text_without_an_end_mark():
    groups = text_groups(b"No end mark ")
    assert decoded(*groups).radio_text is None
    assert decoded(*groups, *groups).radio_text == "No end mark"
    assert decoded(*groups[:2], groups[2][:3], *groups[:1]).radio_text is None


def test_another_station_starts_afresh():
    info = decoded(encode_rds(STATION), name_groups(b"OTHER FM", pi=2)[0])
    assert (info.pi, info.ps, info.radio_text, info.clock) == (2, None, None, None)


@pytest.mark.parametrize("seed", range(20))
def test_with_a_third_of_the_blocks_harmed_nothing_wrong_is_ever_shown(seed):
    chance, decoder, sent = random.Random(seed), RdsDecoder(), encode_rds(STATION) * 60
    for at in range(0, len(sent), 3):
        block, junk = sent[at : at + 3], chance.randbytes(2)
        harms = [
            b"",
            junk + b"\x07",
            junk + bytes([block[2] | 0x80]),
            junk + bytes([block[2] | 0x40]),
        ]
        if decoder.feed(chance.choice(harms) if chance.random() < 1 / 3 else block):
            for name in ("pi", "ps", "radio_text", "clock"):
                assert getattr(decoder.info, name) in (None, getattr(STATION, name))
    assert (decoder.info.ps, decoder.info.radio_text) == (STATION.ps, STATION.radio_text)
    assert min(dataclasses.astuple(decoder.stats)) > 100


@settings(max_examples=50)
@given(st.lists(st.tuples(*[st.integers(0, 0xFFFF)] * 3), max_size=40))
def test_any_groups_are_taken(groups):
    info = decoded(*(group(1, *words) for words in groups))
    assert len(info.ps or "") <= 8
    assert len(info.radio_text or "") <= 64


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pi": None}, "needs a pi"),
        ({"pty": 32}, "0 to 31"),
        ({"ps": "NINE LONG"}, "at most 8"),
        ({"radio_text": "\N{SNOWMAN}"}, "no such character"),
        ({"alternative_frequencies": (94.5,)}, "in hertz"),
        ({"clock": datetime(1800, 1, 1, tzinfo=timezone.utc)}, "cannot tell the time"),
    ],
)
def test_what_rds_cannot_say(change, message):
    with pytest.raises(FormatError, match=message):
        encode_rds(dataclasses.replace(STATION, **change))
