import dataclasses
import subprocess
import warnings
from pathlib import Path

import pytest

from tests.support import needs
from v4lkit import FormatError, dvb

LIST = """\
# Astra
[Télé 5]
\tVCHANNEL = 5.1
\tSERVICE_ID = 51
\tNETWORK_ID = 1
\tTRANSPORT_ID = 1089
\tVIDEO_PID = 1535
\tAUDIO_PID = 1536 1537
\tPID_0b = 38
\tLNB = UNIVERSAL
\tSAT_NUMBER = 1
\tDELIVERY_SYSTEM = DVBS2
\tFREQUENCY = 12480000
\tPOLARIZATION = VERTICAL
\tSYMBOL_RATE = 27500000
\tINNER_FEC = 3/4
\tMODULATION = PSK/8
\tPILOT = AUTO
\tROLLOFF = 35
\tSTREAM_ID = 4294967295
\tINVERSION = AUTO
"""
TUNING = dvb.Tuning(
    "DVB-S2",
    12_480e6,
    polarization="V",
    symbol_rate=27.5e6,
    inner_fec="3/4",
    modulation="8PSK",
    pilot="auto",
    rolloff="35",
    inversion="auto",
)
CHANNEL = dvb.Channel(
    "Télé 5", TUNING, 51, 1, 1089, "5.1", (1535,), (1536, 1537), {11: (38,)}, "UNIVERSAL", 1
)


@pytest.fixture(scope="module")
def scan_tables():
    paths = sorted(p for p in Path("/usr/share/dvb").glob("*/*") if p.parent.name != "dvb-legacy")
    return paths or needs.missing("dtv-scan-tables is not installed")


def converted(source, target):
    command = [needs.tool("dvb-format-convert"), "-I", "DVBV5", "-O", "DVBV5", source, target]
    subprocess.run(command, check=True, capture_output=True)
    return target


@pytest.mark.parametrize(
    "data",
    [
        LIST.encode(),
        LIST.encode("utf-8-sig"),
        LIST.replace("\n", "\r\n").encode("utf-16"),
        LIST.replace("\n", "\r").encode("utf-16-be"),
        LIST.replace(" = ", "=").replace("\t", "").replace("DVBS2", "dvb-s2  # HD").encode(),
        b"# \xa9 in another code page\n" + LIST.encode(),
    ],
    ids=["plain", "mark", "windows", "no mark", "terse", "mixed"],
)
@pytest.mark.filterwarnings("error")
def test_however_it_was_saved(tmp_path, data):
    (tmp_path / "list").write_bytes(data)
    assert dvb.read_channels(tmp_path / "list") == [CHANNEL]


def test_names_in_a_code_page(tmp_path):
    path = tmp_path / "list"
    path.write_bytes(LIST.encode("cp1252"))
    with pytest.warns(UserWarning, match="not UTF-8.*Télé 5"):
        assert dvb.read_channels(path) == [CHANNEL]
    assert dvb.read_channels(path, encoding="cp1251")[0].name == "Tйlй 5"
    with pytest.raises(FormatError, match="no text encoding"):
        dvb.read_channels(path, encoding="klingon")


def test_the_dvbv5_tools_read_all_that_we_write(tmp_path):
    channel = dataclasses.replace(CHANNEL, tuning=TUNING.replace(stream_id=3), diseqc_wait=20)
    dvb.write_channels(tmp_path / "ours", [channel])
    assert dvb.read_channels(converted(tmp_path / "ours", tmp_path / "theirs")) == [channel]


@pytest.mark.parametrize(
    "name",
    [
        "modulation",
        "inner_fec",
        "transmission_mode",
        "guard_interval",
        "hierarchy",
        "interleaving",
        "pilot",
        "rolloff",
        "inversion",
        "polarization",
        "system",
    ],
)
def test_the_dvbv5_tools_know_each_of_our_words(tmp_path, name):
    example = TUNING.replace(
        modulation="8VSB",
        transmission_mode="8K",
        guard_interval="1/4",
        hierarchy="1",
        interleaving="240",
    )
    values = list(type(getattr(example, name)))
    channels = [dvb.Channel("x", example.replace(**{name: value})) for value in values]
    if name == "system":
        # The tools tell North America's two systems apart by their modulation.
        channels[1] = dvb.Channel("x", dvb.Tuning(values[1], 57e6, modulation="QAM/256"))
    dvb.write_channels(tmp_path / "ours", channels)
    theirs = dvb.read_channels(converted(tmp_path / "ours", tmp_path / "theirs"))
    assert [getattr(each.tuning, name) for each in theirs] == values


def test_dtv_scan_tables_load(scan_tables):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # Brazil alone has over a thousand lists, made by one program.
        for path in [p for n, p in enumerate(scan_tables) if p.name[:3] != "br-" or n % 40 == 0]:
            lines = path.read_bytes().splitlines()
            expected = sum(line.strip().startswith(b"FREQUENCY") for line in lines)
            assert len(dvb.read_channels(path)) == expected, path
    assert all("not UTF-8" in str(each.message) for each in caught)


@pytest.mark.filterwarnings("ignore:.*not UTF-8")
def test_the_dvbv5_tools_see_no_change_in_a_file_that_we_rewrote(scan_tables, tmp_path):
    def settings(path):
        text = converted(path, tmp_path / "theirs").read_text(errors="replace")
        return [set(block.strip().splitlines()[1:]) for block in text.split("\n\n")]

    for path in scan_tables[::150]:
        dvb.write_channels(tmp_path / "ours", dvb.read_channels(path))
        assert settings(tmp_path / "ours") == settings(path), path


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("= 12480000", "= 12,480", "line 13: '12,480' is not a whole number"),
        ("= 12480000", "= " + "9" * 5000, "line 13: '9+' is not"),
        ("PSK/8", "PSK/9", "line 17: modulation: 'PSK/9' is none of QPSK"),
        ("FREQUENCY", "#", r"line 2: \[Télé 5\] has no FREQUENCY"),
        ("1536 1537", "1536 9000", "line 8: '9000'"),
        ("\tLNB = ", "\tLNB \x1b", r"line 10: expected KEY = value or \[name\], found 'LNB \\x1b"),
        ("PILOT = AUTO", "FREQUENCY = 1", "line 18: FREQUENCY is set twice"),
        ("# Astra", "T 474000000 8MHz 2/3 NONE QAM64 8k 1/4 NONE", "line 1.*dvb-format-convert"),
        ("# Astra", "One:474000000:INVERSION_AUTO:6900000:FEC_NONE:QAM_64:1:2:3", "older format"),
    ],
    ids=range(9),
)
def test_a_bad_line_is_named(old, new, message):
    with pytest.raises(FormatError, match=message):
        dvb.parse_channels(LIST.replace(old, new))


def test_an_unknown_key_is_kept_with_a_warning():
    with pytest.warns(UserWarning, match="SYMBOLRATE. Did you mean SYMBOL_RATE"):
        channels = dvb.parse_channels(LIST.replace("SYMBOL_RATE", "SYMBOLRATE"))
    assert "\tSYMBOLRATE = 27500000\n" in dvb.format_channels(channels)


@pytest.mark.parametrize(
    ("lines", "gold"),
    # Satellite lists give these multistreams both ways: root 8 is gold 262140, 16416 is 131070.
    [
        ("PLS_CODE = 8", 262140),
        ("PLS_CODE = 16416\nPLS_MODE = 0", 131070),
        ("PLS_CODE = 50416\nPLS_MODE = 1", 50416),
    ],
)
def test_physical_layer_scrambling(lines, gold):
    assert dvb.parse_channels(LIST + lines)[0].tuning.scrambling_sequence_index == gold


def test_a_broadcasters_name_cannot_add_lines():
    hostile = dataclasses.replace(CHANNEL, name="a]\n\tFREQUENCY = 1\r[b")
    assert dvb.parse_channels(dvb.format_channels([hostile])) == [
        dataclasses.replace(CHANNEL, name="a] FREQUENCY = 1 [b")
    ]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "list").write_text(LIST)
    with pytest.raises(AttributeError):
        dvb.write_channels(tmp_path / "list", [CHANNEL, None])
    assert [each.read_text() for each in tmp_path.iterdir()] == [LIST]


def test_an_endless_file_is_refused():
    with pytest.raises(FormatError, match="limit"):
        dvb.read_channels("/dev/zero")


def test_find_channel():
    assert dvb.find_channel([CHANNEL], "TÉLÉ 5") is dvb.find_channel([CHANNEL], "5.1") is CHANNEL
    with pytest.raises(FormatError, match="Did you mean Télé 5"):
        dvb.find_channel([CHANNEL], "Tele 5")
