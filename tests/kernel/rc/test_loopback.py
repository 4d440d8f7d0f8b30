"""rc-loopback receives what it sends. ir-keytable and ir-ctl are the witnesses."""

import asyncio
import json
import os
import re
import subprocess
import threading
import time
import warnings
from pathlib import Path

import pytest

import v4lkit
from tests.support import needs
from v4lkit import rc
from v4lkit.cli import main

WAIT = 20
NO_KEYS = ("KEY_RESERVED", "KEY_UNKNOWN")
KEYS = {0x40BF: "KEY_PLAY", 0x801010: "KEY_EXIT", 0xFEDCBA12: "BTN_RIGHT"}


@pytest.fixture
def receiver(rc_loopback):
    return rc.Receiver(rc_loopback)


@pytest.fixture
def sender(receiver):
    with rc.Transmitter(receiver, gap=0.01) as sender:
        yield sender


def witness(tool, *arguments):
    command = [needs.tool(tool), *map(str, arguments)]
    output = subprocess.run(command, check=True, capture_output=True, text=True)
    return output.stdout + output.stderr


def witnessed_map(receiver):
    text = witness("ir-keytable", "-s", receiver.name, "--read")
    return {int(code, 16): key for code, key in re.findall(r"scancode (\w+) = (\w+)", text)}


def nec(address, command):
    """A message by the protocol's definition: each byte, then its inverse, lowest bit first."""
    durations = [9000, 4500]
    for byte in (address, address ^ 255, command, command ^ 255):
        for bit in range(8):
            durations += [560, 1690 if byte >> bit & 1 else 560]
    return [*durations, 560]


def test_listing_and_naming(receiver):
    assert (receiver.driver, receiver.default_keymap) == ("rc-loopback", "rc-empty")
    assert {each.driver for each in rc.receivers()} == {"rc-loopback", "cec"}
    listed = witness("ir-keytable", "-s", receiver.name)
    assert str(receiver.input_path) in listed and str(receiver.lirc_path) in listed
    for name in (receiver.lirc_path, receiver.input_path, int(receiver.name[2:])):
        assert rc.Receiver(name).name == receiver.name
    assert rc.Feature.SEND | rc.Feature.RECEIVE_PULSES in receiver.features
    with pytest.raises(v4lkit.DeviceError, match=r"no remote-control device 99\. There is rc0"):
        rc.Receiver(99)
    cec = next(each for each in rc.receivers() if each.driver == "cec")
    assert cec.protocols == ("cec",) and cec.keymap[0] == "KEY_OK"
    with pytest.raises(v4lkit.Unsupported, match="no LIRC node"):
        rc.Transmitter(cec)


def test_protocols(receiver):
    receiver.protocols = ["NEC", "rc5", "rc6_mce"]
    assert receiver.protocols == ("rc-5", "nec", "rc-6")
    assert "protocols: lirc rc-5 nec rc-6" in witness("ir-keytable", "-s", receiver.name)
    with pytest.raises(v4lkit.Unsupported, match=r"cannot decode 'cec'\. It has rc-5"):
        receiver.protocols = ["sony", "cec"]
    assert receiver.protocols == ("rc-5", "nec", "rc-6")
    receiver.protocols = []
    assert receiver.protocols == ()


def test_a_sent_scancode_comes_back_as_its_key(receiver, sender):
    receiver.load_keymap(rc.Keymap(KEYS, "nec"))
    assert witnessed_map(receiver) == KEYS
    receiver.repeat = rc.Repeat(0, 0)
    with receiver.keys(grab=True) as keys:
        for scancode, key in KEYS.items():
            start = time.monotonic()
            sender.send("nec", scancode)
            press, release = keys.read(WAIT), keys.read(WAIT)
            assert (press.key, press.action, press.scancode) == (key, "press", scancode)
            assert (release.key, release.action, release.scancode) == (key, "release", scancode)
            assert start <= press.timestamp <= release.timestamp <= time.monotonic()


def test_a_held_key_repeats(receiver, sender):
    receiver.load_keymap(rc.Keymap(KEYS, "nec"))
    receiver.repeat = rc.Repeat(delay=0.02, period=0.01)
    assert receiver.repeat == rc.Repeat(0.02, 0.01)
    assert re.search("delay.* 20 ms.*period.* 10 ms", witness("ir-keytable", "-s", receiver.name))
    # A key stays down for this long after its last message.
    receiver.pulses(gap=1_000_000).close()
    with receiver.keys() as keys:
        sender.send("nec", 0x40BF)
        events = [keys.read(WAIT) for _ in range(3)]
    seen = [(each.action, each.repeats, each.scancode) for each in events]
    assert seen == [("press", 0, 0x40BF), ("repeat", 1, 0x40BF), ("repeat", 2, 0x40BF)]


def test_changing_the_keymap(receiver, tmp_path):
    (tmp_path / "map").write_text("# table pairs, type: NEC\n0x10 KEY_A\n0x11 KEY_B\n")
    witness("ir-keytable", "-s", receiver.name, "-c", "-w", tmp_path / "map")
    assert receiver.keymap == rc.Keymap.load(tmp_path / "map")
    assert receiver.keymap == {0x10: "KEY_A", 0x11: "KEY_B"}
    receiver.update_keymap({0x10: None, 0x11: "key_c", 1 << 40: 30})
    assert witnessed_map(receiver) == receiver.keymap == {0x11: "KEY_C", 1 << 40: "KEY_A"}
    receiver.clear_keymap()
    assert witnessed_map(receiver) == {}


def test_a_failed_load_changes_nothing(receiver, tmp_path):
    receiver.load_keymap(rc.Keymap(KEYS, "nec"))
    (tmp_path / "bad").write_text("# table bad, type: sony\n0x1 KEY_A\n0x2 KEY_NOPE\n")
    with pytest.raises(v4lkit.FormatError, match="line 3"):
        receiver.load_keymap(tmp_path / "bad")
    with pytest.raises(v4lkit.DeviceError, match="keymap is full"):
        receiver.load_keymap(rc.Keymap(dict.fromkeys(range(2000), "KEY_A"), "sony"))
    assert (witnessed_map(receiver), receiver.protocols) == (KEYS, ("nec",))


def test_debians_keymaps_load(receiver):
    undecoded = set()
    for path in sorted(Path("/lib/udev/rc_keymaps").glob("*.toml")):
        keymap = rc.Keymap.load(path)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            receiver.load_keymap(keymap)
        undecoded |= {path.stem} if caught else set()
        wanted = {code: rc.key_code(key) for code, key in keymap.items() if key not in NO_KEYS}
        assert {code: rc.key_code(key) for code, key in receiver.keymap.items()} == wanted
    assert {"cec", "dish_network", "xbox_dvd"} <= undecoded and len(undecoded) < 10

    path = "/lib/udev/rc_keymaps/hauppauge.toml"
    witness("ir-keytable", "-s", receiver.name, "-c", "-w", path)
    theirs = witnessed_map(receiver), receiver.protocols
    receiver.load_keymap(rc.Keymap(KEYS, "nec"))
    receiver.load_keymap(path)
    assert (witnessed_map(receiver), receiver.protocols) == theirs


def test_each_variant_arrives_as_itself(receiver, sender):
    messages = [
        ("rc-5", "rc-5", 0x1F7F),
        ("rc5", "rc-5x-20", 0x1F7F3F),
        ("rc5_sz", "rc-5-sz", 0x2FFF),
        ("jvc", "jvc", 0xFFFF),
        ("sony", "sony-12", 0x1F007F),
        ("sony", "sony-15", 0xFF007F),
        ("sony", "sony-20", 0x1FFF7F),
        ("necx", "nec-x", 0x801010),
        ("nec", "nec-32", 0xFEDCBA12),
        ("sanyo", "sanyo", 0x1FFFFF),
        ("rc6", "rc-6-0", 0xFFFF),
        ("rc6", "rc-6-6a-20", 0xFFFFF),
        ("rc6", "rc-6-6a-24", 0xFFFFFF),
        ("rc6", "rc-6-6a-32", 0xFFFFFFFF),
        ("rc6", "rc-6-mce", 0x800F0416),
        ("sharp", "sharp", 0x1FFF),
        ("imon", "imon", 0x299115B7),
    ]
    for name, variant, scancode in messages:
        receiver.protocols = name
        with receiver.scancodes() as scancodes:
            sender.send(name, scancode)
            event = scancodes.read(WAIT)
        assert (event.protocol, event.scancode, event.key) == (variant, scancode, None)


def test_pulses_are_decoded_and_received(receiver, sender):
    receiver.load_keymap(rc.Keymap(KEYS, "nec"))
    with receiver.scancodes() as scancodes, receiver.pulses() as pulses:
        sender.send_pulses([*nec(0x40, 0xBF), 40_000, 9000, 2250, 560])
        first, second = scancodes.read(WAIT), scancodes.read(WAIT)
        assert (first.scancode, first.key, first.repeat) == (0x40BF, "KEY_PLAY", False)
        assert (second.scancode, second.repeat) == (0x40BF, True)
        assert pulses.read(WAIT) == rc.Signal(tuple(nec(0x40, 0xBF)))
        assert str(pulses.read(WAIT)) == "+9000 -2250 +560"

        witness("ir-ctl", "-d", receiver.lirc_path, "--scancode", "nec:0x1234")
        assert pulses.read(WAIT).durations == pytest.approx(nec(0x12, 0x34), rel=0.01)


def test_the_carrier_is_measured(receiver, sender):
    # In this mode rc-loopback does not report the end of a message, so the reader must time it.
    with receiver.pulses(measure_carrier=True) as pulses:
        for signal in (rc.Signal((900, 450, 560), 36_000), rc.Signal((300,), 56_000)):
            sender.send_pulses(signal)
            assert pulses.read(WAIT) == signal


def test_what_cannot_be_sent(receiver, sender):
    for call, complaint in [
        (lambda: sender.send("rc-5", 0xFFFFFF), "does not fit"),
        (lambda: sender.send("nek", 1), "Did you mean nec"),
        (lambda: sender.send("xmp", 1), "cannot encode"),
        (lambda: sender.send("nec", -1), "whole number"),
        (lambda: sender.send("nec-x", 0x40BF10), "another variant"),
        (lambda: sender.send_pulses([1, 2]), "odd number"),
        (lambda: sender.send_pulses([500, -500, 500]), "above zero"),
        (lambda: sender.send_pulses(iter(lambda: 1, 0)), "at most"),
        (lambda: sender.send_key(rc.Keymap(KEYS), "KEY_PLAY"), "names no protocol"),
        (lambda: rc.Transmitter(emitters=[3]), "only emitters 1 to 2"),
        (lambda: rc.Transmitter(duty_cycle=100), "1 to 99"),
        (lambda: receiver.pulses(gap=1 << 31), "It takes"),
    ]:
        with pytest.raises(v4lkit.Error, match=complaint):
            call()


def test_timeouts_asyncio_and_closing(receiver, sender):
    receiver.protocols = "nec"

    async def listen(scancodes):
        with pytest.raises(v4lkit.Timeout):
            await scancodes.aread(0.01)
        asyncio.get_running_loop().call_later(0.05, sender.send, "nec", 7)
        async for event in scancodes:
            return event.scancode

    with receiver.scancodes() as scancodes:
        with pytest.raises(v4lkit.Timeout, match="protocol enabled"):
            scancodes.read(0)
        assert asyncio.run(asyncio.wait_for(listen(scancodes), WAIT)) == 7
        threading.Timer(0.1, scancodes.close).start()
        assert list(scancodes) == []
    with pytest.raises(v4lkit.DeviceError, match="closed"):
        scancodes.read()


def test_unplugging(receiver):
    subprocess.run(["rmmod", "rc-loopback"], check=True)
    for call in (lambda: receiver.protocols, lambda: receiver.keymap, receiver.scancodes):
        with pytest.raises(v4lkit.Disconnected):
            call()


def test_without_root(receiver):
    os.seteuid(65534)
    try:
        with pytest.raises(v4lkit.DeviceError, match="takes root"):
            receiver.protocols = "sony"
    finally:
        os.seteuid(0)


def test_the_command(receiver, tmp_path, capsys):
    def run(*arguments, status=0):
        assert main(["rc", *map(str, arguments)]) == status
        return "".join(capsys.readouterr())

    assert "rc-loopback" in run("list")
    assert json.loads(run("list", "--json"))[0]["lirc_path"] == str(receiver.lirc_path)
    run("keymap", "--clear", "--protocols", "nec", "--set", "0x40bf=KEY_PLAY,2=KEY_B", "2=")
    assert "cannot decode" in run("keymap", "--clear", "--protocols", "nek", status=1)
    assert witnessed_map(receiver) == {0x40BF: "KEY_PLAY"}
    assert re.search("0x40bf +KEY_PLAY", run("keymap"))
    (tmp_path / "map.toml").write_text(run("keymap", "--toml"))
    witness("ir-keytable", "-s", receiver.name, "-c", "-p", "sony")
    witness("ir-keytable", "-s", receiver.name, "-w", tmp_path / "map.toml")
    assert json.loads(run("keymap", "--json")) == {
        "protocols": ["nec"],
        "keys": {"0x40bf": "KEY_PLAY"},
    }

    with receiver.scancodes() as scancodes:
        run("send", "nec:1", "nec:2")
        run("send", "--keymap", tmp_path / "map.toml", "key_play")
        run("send", "--pulses", str(rc.Signal(tuple(nec(0, 3)))))
        assert [scancodes.read(WAIT).scancode for _ in range(4)] == [1, 2, 0x40BF, 3]
    assert "Nothing came" in run("watch", "--scancodes", "--timeout", 0.01, status=1)


@pytest.mark.parametrize(
    ("option", "expected"),
    [("--grab", "KEY_PLAY"), ("--scancodes", "nec:0x40bf KEY_PLAY"), ("--pulses", "+9000 -4500")],
)
def test_watching(receiver, sender, capsys, option, expected):
    receiver.load_keymap(rc.Keymap(KEYS, "nec"))
    done = threading.Event()

    def press():
        while not done.wait(0.3):
            sender.send_pulses(nec(0x40, 0xBF))

    thread = threading.Thread(target=press)
    thread.start()
    try:
        assert main(["rc", "watch", option, "-n", "2", "--timeout", str(WAIT)]) == 0
    finally:
        done.set()
        thread.join()
    assert expected in capsys.readouterr().out
