import asyncio
import json
import subprocess
import threading
import time
from datetime import datetime, timedelta, timezone

import pytest

from tests.support import needs
from tests.support.drivers import v4l2_ctl
from v4lkit import Device, FormatError, Timeout, Unsupported
from v4lkit._kernel import read_write
from v4lkit.cli import main
from v4lkit.v4l2.radio import RdsDecoder, RdsInfo, encode_rds

SENT = RdsInfo(pi=0x1234, ps="V4LKIT", pty=4, radio_text="Hello")


@pytest.fixture
def radio(vivid_radio):
    with Device(vivid_radio) as device:
        device.controls["rds_rx_i_o_mode"].value = "Block I/O"
        device.tuners[0].frequency = 95e6
        yield device


@pytest.fixture
def transmitter(vivid_radio_tx):
    with Device(vivid_radio_tx) as device:
        device.modulators[0].frequency = 95.5e6
        yield device


def test_vivids_station(radio):
    """vivid mixes its two texts from one read() to the next, so a text must come in one."""
    info = radio.rds.read("ps", "clock", timeout=60)
    decoder = RdsDecoder()
    time.sleep(5.1)  # Its whole cycle of 57 groups.
    decoder.feed(radio.rds.read_blocks())
    assert (info.pi, info.ps.strip()) == (0x8088, "95000.0")
    assert info.pty_name in ("Information", "Weather")  # It alternates with the text.
    assert decoder.info.radio_text in (
        " The Radio Data System can switch between different Radio Texts",
        "An example of Radio Text as transmitted by the Radio Data System",
    )
    assert abs(info.clock - datetime.now(timezone.utc)) < timedelta(minutes=2)


def test_through_errors_and_after_retuning(radio):
    async def name():
        async for info in radio.rds.aupdates(30):
            if info.ps:
                return info.ps.strip()

    radio.tuners[0].frequency = 97.006e6
    assert asyncio.run(name()) == "97006.0"
    radio.tuners[0].frequency = 97.3e6
    with pytest.raises(Timeout, match="No RDS ps came"):
        radio.rds.read(timeout=0.3)
    with pytest.raises(FormatError, match="no 'name'"):
        radio.rds.read("name")


@pytest.mark.parametrize(("fresh", "pi"), [(b"", None), (b"\x01\0\0", 1)])
def test_blocks_that_waited_are_not_taken_for_this_stations(radio, monkeypatch, fresh, pi):
    """vivid makes its blocks as they are read, so a stand-in plays a driver that buffers them."""
    reads = iter([encode_rds(SENT), b"", fresh])
    monkeypatch.setattr(read_write, "read_waiting", lambda *_: next(reads, b""))
    assert list(radio.rds.updates(0)) == []
    assert list(radio.rds.updates(0)) == ([RdsInfo(pi=pi)] if pi else [])


def test_rds_ctl_reads_the_same_blocks_alike(radio, tmp_path):
    decoder, blocks = RdsDecoder(), b""
    while decoder.stats.blocks < 100 or not decoder.info.ps:
        blocks += (more := radio.rds.read_blocks())
        decoder.feed(more)
    (tmp_path / "blocks").write_bytes(blocks)
    command = [needs.tool("rds-ctl"), "--file", tmp_path / "blocks"]
    report = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    assert f"PI: {decoder.info.pi:04x}" in report
    assert f"PTY: {decoder.info.pty} -> {decoder.info.pty_name[:4]}" in report


def test_hardware_that_decodes_and_encodes_itself(radio, transmitter):
    radio.controls["rds_rx_i_o_mode"].value = "Controls"
    transmitter.controls["rds_tx_i_o_mode"].value = "Controls"
    transmitter.rds.send(SENT)
    assert "V4LKIT" in v4l2_ctl(transmitter.path, "--get-ctrl=rds_ps_name")
    radio.tuners[0].frequency = 95.5e6
    info = radio.rds.read()
    assert (info.ps, info.radio_text, info.pty_name) == ("V4LKIT", "Hello", "Sport")
    for call in (radio.rds.read_blocks, transmitter.rds.read, lambda: radio.rds.send(SENT)):
        with pytest.raises(Unsupported):
            call()


def test_blocks_from_transmitter_to_receiver(radio, transmitter):
    transmitter.controls["rds_tx_i_o_mode"].value = "Block I/O"
    radio.tuners[0].frequency = 95.5e6
    done = threading.Event()

    def send():
        while not done.is_set():
            transmitter.rds.send(RdsInfo(pi=0x4321, ps="BLOCKS", radio_text="By write()"))

    sender = threading.Thread(target=send)
    sender.start()
    try:
        heard = ((each.pi, each.ps, each.radio_text) for each in radio.rds.updates(40))
        assert (0x4321, "BLOCKS", "By write()") in heard
    finally:
        done.set()
        sender.join()


def test_command(radio, capsys):
    radio.controls["rds_rx_i_o_mode"].value = "Controls"
    command = ["radio", "-d", str(radio.path), "--rds", "-t", "0"]
    assert main([*command, "96"]) == 0
    assert "pty name: " in capsys.readouterr().out
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ps"].strip() == "96000.0"
