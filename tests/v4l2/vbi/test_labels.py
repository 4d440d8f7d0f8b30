import random

import pytest

from tests.support import zvbi
from v4lkit import CorruptFrame, FormatError
from v4lkit.v4l2.vbi import Service, SlicedLine, decode_vps, decode_wss


def wss(sent):
    """Bits in the order that they are sent, as EN 300 294 prints them."""
    return decode_wss(int(sent.replace(" ", "")[::-1], 2).to_bytes(2, "little"))


@pytest.mark.parametrize(
    ("bits", "aspect", "layout"),
    [
        ("0001", "4:3", "full"),
        ("1000", "14:9", "center"),
        ("0100", "14:9", "top"),
        ("1101", "16:9", "center"),
        ("0010", "16:9", "top"),
        ("1011", ">16:9", "center"),
        ("0111", "14:9", "full"),
        ("1110", "16:9", "anamorphic"),
    ],
)
def test_aspects(bits, aspect, layout):
    assert (wss(bits).aspect, wss(bits).layout) == (aspect, layout)
    with pytest.raises(CorruptFrame, match="parity"):
        wss(bits[:3] + "10"[int(bits[3])])


def test_wss_flags():
    def said(bits):
        return {name: value for name, value in list(vars(wss(bits)).items())[2:] if value}

    assert said("0001 1010 010 010") == {
        "film": 1,
        "helper": 1,
        "open_subtitles": "inside",
        "copyright": 1,
    }
    assert said("0001 0100 101 101") == {
        "color_plus": 1,
        "teletext_subtitles": 1,
        "open_subtitles": "outside",
        "surround": 1,
        "copy_restricted": 1,
    }


def test_vps_as_zvbi_reads_it():
    chance = random.Random(0)
    for _ in range(200):
        data = chance.randbytes(13)
        found = decode_vps(data)
        label = found.day << 15 | found.month << 11 | found.hour << 6 | found.minute
        audio = [None, "mono", "stereo", "bilingual"].index(found.audio)
        assert (found.cni, label, audio, found.program_type) == zvbi.vps(data)


def test_vps_status():
    assert decode_vps(bytes(8) + bytes.fromhex("c1fdff41") + b"\0").status == "interruption"
    assert decode_vps(bytes(13)).status is None


def test_the_wrong_line_is_refused():
    with pytest.raises(FormatError, match="holds CAPTION_525, not WSS_625"):
        decode_wss(SlicedLine(Service.CAPTION_525, 0, 21, b"ab"))
    for arguments in [(Service.VPS | Service.WSS_625, 0, 1, b"ab"), (Service.WSS_625, 2, 1, b"ab")]:
        with pytest.raises(FormatError):
            SlicedLine(*arguments)
