import json

import pytest

from tests.support import needs
from tests.support import transport as ts
from v4lkit.cli import main


def test_info_on_a_file(capsys):
    path = str(needs.data("ts/sample_with_sdt.ts"))
    assert main(["dvb", "info", path]) == 0
    out, err = capsys.readouterr()
    assert "21862 Some Channel Some provider 0x150 mpeg2video, 0x151 ac3" in " ".join(out.split())
    assert "partial packets: 1" in err
    assert main(["dvb", "info", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["services"][0]["streams"][1]["codec"] == "ac3"


def test_a_name_cannot_steer_the_terminal(tmp_path, capsys):
    name = b"\x15[red]a\xe2\x80\xae\x1b[2J"
    path = tmp_path / "x.ts"
    path.write_bytes(ts.packets(0, ts.pat({1: 32})) + ts.packets(0x11, ts.sdt({1: name})))
    assert main(["dvb", "info", str(path)]) == 0
    assert "[red]a\\u202e[2J" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"info {__file__}", "not an MPEG transport stream"),
        ("info -a 99", "no adapter 99"),
        ("scan", "either a list"),
        ("scan --system DVB-Q --frequency 474M", "is none of"),
        ("scan --system DVB-T --frequency 474M -o /nowhere/list", "folder is missing"),
        ("scan --system DVB-T --frequency 474M -a 99", "adapter99: it is not there"),
        ("scan /dev/null", "lists no channels"),
        ("record One -o x.ts", "go together"),
    ],
)
def test_mistakes(arguments, message, capsys):
    assert main(["dvb", *arguments.split()]) == 1
    assert message in capsys.readouterr().err
