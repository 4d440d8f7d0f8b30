import re
import subprocess
from pathlib import Path

import pytest

from tests.support import needs
from v4lkit import FormatError, rc
from v4lkit.cli import main

TOML = """\
# A remote
[[protocols]]
name = "Lounge"
protocol = "rc5"
variant = "rc5"
[protocols.scancodes]
0x1e35 = "KEY_PLAY"  # the big one
017 = "key_stop"
20 = "BTN_LEFT"
"""
PAIRS = """\
# table Lounge, type: RC_5
0x1e35 KEY_PLAY # the big one

017\t128
scancode 20 = BTN_LEFT (0x110)
"""
KEYS = {0x1E35: "KEY_PLAY", 15: "KEY_STOP", 20: "BTN_LEFT"}


@pytest.mark.parametrize("text", [TOML, PAIRS], ids=["toml", "pairs"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_both_formats_however_they_were_saved(tmp_path, text, encoding, newline):
    (tmp_path / "map").write_text(text, encoding, newline=newline)
    keymap = rc.Keymap.load(tmp_path / "map")
    assert (keymap, keymap.name, keymap.protocols) == (KEYS, "Lounge", ("rc-5",))


def test_every_keymap_that_debian_ships():
    needs.tool("ir-keytable")
    paths = sorted(Path("/lib/udev/rc_keymaps").glob("*.toml"))
    assert len(paths) > 100
    for path in paths:
        pairs = re.findall(r"""^(0x\w+) = ["'](\w+)""", path.read_text(), re.MULTILINE)
        keymap = rc.Keymap.load(path)
        assert keymap == {int(scancode, 16): key for scancode, key in pairs}, path
        assert rc.Keymap.parse(keymap.to_toml()).sections == keymap.sections


def test_key_names_match_the_kernel_header():
    header = Path("/usr/include/linux/input-event-codes.h").read_text()
    codes = {n: int(v, 0) for n, v in re.findall(r"#define ((?:KEY|BTN)_\w+)\s+(\d\w*)", header)}
    named = {code: rc.key_name(code) for code in codes.values() if "_" in rc.key_name(code)}
    assert len(named) > 550
    assert all(codes.get(name, code) == code == rc.key_code(name) for code, name in named.items())
    assert (rc.key_code("KEY_ZOOM"), rc.key_name(0x100), rc.key_name(0x2FE)) == (
        372,
        "BTN_0",
        "0x2fe",
    )


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (TOML.replace("key_stop", "KEY_STOPP"), "line 8 .*Did you mean KEY_STOP"),
        (TOML.replace("017", "019"), "line 8 .*not a scancode"),
        (TOML.replace("017", "0x1" + "0" * 16), "line 8 .*2\\*\\*64"),
        (TOML.replace('"key_stop"', "key_stop"), "line 8 .*not valid TOML"),
        (TOML.replace('"key_stop"', "1.5"), "line 8 .*must be a name"),
        (TOML.replace("20 =", "017 ="), "line 9 .*not valid TOML"),
        (TOML.replace('protocol = "rc5"', "protocol = 5"), "line 4 .*in quotes"),
        (TOML.replace('protocol = "rc5"\n', ""), "line 2 .*needs a line"),
        (TOML.replace("[protocols.scancodes]\n", ""), "line 6 .*must come before"),
        (TOML.replace(".scancodes", ".scancode"), "line 6 .*Did you mean scancodes"),
        (TOML.replace("protocols.scancodes", "scancodes"), "line 6 .*Did you mean"),
        (TOML + TOML.replace("BTN_LEFT", "LEFTY"), "line 18 "),
        (PAIRS.replace("128", "9999"), "line 4 .*from 0 to 0x2ff"),
        (PAIRS.replace("\t128", ""), "line 4 .*a scancode and a key"),
        (PAIRS.replace("RC_5", "RC7"), "line 1 .*no protocol 'RC7'"),
        ("0x10 \x1b[2J", r"line 1 \(0x10 \\x1b"),
        ("# nothing\n", "no keys"),
        ("protocols = " + "[" * 5000, "not valid TOML"),
    ],
    ids=range(18),
)
def test_a_bad_line_is_named(text, complaint):
    with pytest.raises(FormatError, match=complaint):
        rc.Keymap.parse(text)


def test_a_scancode_mapped_twice_warns():
    with pytest.warns(UserWarning, match="0x10 twice"):
        assert rc.Keymap.parse("0x10 KEY_A\n16 KEY_B") == {16: "KEY_B"}


def test_a_name_in_a_legacy_code_page_warns(tmp_path):
    text = '[[protocols]]\nname = "Télé"\nprotocol = "nec"\nscancodes = {0x1 = "KEY_OK"}'
    (tmp_path / "a.toml").write_text(text, "cp1252")
    with pytest.warns(UserWarning, match="not UTF-8"):
        assert rc.Keymap.load(tmp_path / "a.toml") == {1: "KEY_OK"}


def test_raw_keys_and_free_names():
    text = '[[protocols]]\nprotocol = "raw"\n[[protocols.raw]]\nkeycode = "warm"\nraw = "+9 -4 5"'
    assert rc.Keymap.parse(text, any_names=True).sections[0].raw == (("warm", (9, 4, 5)),)
    with pytest.raises(FormatError, match="line 4"):
        rc.Keymap.parse(text)
    with pytest.raises(FormatError, match="odd number"):
        rc.Keymap.parse(text.replace(" 5", ""), any_names=True)


def test_an_endless_file_is_refused():
    with pytest.raises(FormatError, match="limit"):
        rc.Keymap.load("/dev/zero")


def test_ir_keytable_accepts_what_we_write(tmp_path):
    (tmp_path / "map.toml").write_text(rc.Keymap(KEYS, ["rc-5", "nec"]).to_toml())
    command = [needs.tool("ir-keytable"), "--test-keymap", tmp_path / "map.toml"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


def test_the_command_checks_a_file(tmp_path, capsys):
    (tmp_path / "map").write_text(PAIRS)
    assert main(["rc", "keymap", "--check", str(tmp_path / "map"), "--toml"]) == 0
    assert '0x0f = "KEY_STOP"' in capsys.readouterr().out
    assert main(["rc", "send", "nec:0x1", "sony-12:0x80"]) == 1
    assert "does not fit sony-12" in capsys.readouterr().err
