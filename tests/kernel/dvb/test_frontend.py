import asyncio
import dataclasses
import re
import subprocess

import pytest

from tests.support import needs
from v4lkit import DeviceError, FormatError, Timeout, Unsupported, dvb

NOTHING_THERE = dvb.Tuning("DVB-T", 600e6)


def fe_tool(*arguments):
    command = [needs.tool("dvb-fe-tool"), *arguments]
    result = subprocess.run(command, check=True, capture_output=True, text=True)
    return result.stdout + result.stderr


def test_info_is_what_dvb_fe_tool_shows(vidtv):
    assert [each.frontends for each in dvb.adapters()] == [(vidtv / "frontend0",)]
    report = fe_tool()
    with dvb.Frontend() as frontend:
        info = frontend.info
    assert info.name in report
    assert f"DVB API Version {info.api_version}" in report
    listed = report.partition("Supported delivery systems")[2].partition("Frequency")[0]
    assert [str(each) for each in info.systems] == re.findall(r"DVB[\w/]+", listed)
    ours = {f"CAN_{each.name}" for each in dvb.Capability if each in info.capabilities}
    assert ours == set(re.findall(r"CAN_\w+", report))
    assert (info.frequency_min, info.frequency_max) == (51e6, 2150e6)


@pytest.mark.parametrize(
    ("tuning", "expected"),
    [
        (
            dvb.Tuning("DVB-C", 474e6, symbol_rate=6.9e6, modulation="QAM/256"),
            "FREQUENCY = 474000000;SYMBOL_RATE = 6900000;MODULATION = QAM/256",
        ),
        (
            dvb.Tuning("DVB-T", 474e6, bandwidth=7e6, guard_interval="1/8", code_rate_hp="3/4"),
            "BANDWIDTH_HZ = 7000000;GUARD_INTERVAL = 1/8;CODE_RATE_HP = 3/4",
        ),
        (
            dvb.Tuning("DVB-T2", 474e6, bandwidth=8e6, transmission_mode="32K", stream_id=2),
            "TRANSMISSION_MODE = 32K;STREAM_ID = 2",
        ),
        (
            dvb.Tuning("DVB-S2", 11362e6, polarization="H", symbol_rate=22e6, rolloff="25"),
            "FREQUENCY = 1612000;ROLLOFF = 25",
        ),
    ],
    ids=["cable", "terrestrial", "T2", "satellite"],
)
def test_tuning_reaches_the_driver(frontend, tuning, expected):
    frontend.tune(tuning, satellite=1)
    assert frontend.locked
    assert frontend.tuning.parameters.items() >= tuning.parameters.items()
    report = fe_tool("--get")
    for line in [*expected.split(";"), f"DELIVERY_SYSTEM = {tuning.system}"]:
        assert line in report


def test_the_kernel_keeps_the_parameters_of_systems_that_vidtv_lacks(frontend):
    words = {"fec": "3/4", "modulation": "DQPSK"}
    names = [each.name for each in dataclasses.fields(dvb.Tuning) if each.name.startswith("isdbt")]
    given = {name: words.get(name.rpartition("_")[2], 1 + n % 3) for n, name in enumerate(names)}
    given |= {"atscmh_parade_id": 9, "atscmh_rs_frame_ensemble": 1, "interleaving": "720"}
    tuning = dvb.Tuning("DVB-T", 474e6, modulation="8VSB", **given)
    frontend.tune(tuning, wait=False)
    kept = frontend.get_properties("modulation", *given)
    assert kept == {name: getattr(tuning, name) for name in kept}


def test_a_tuning_does_not_inherit_from_the_last(frontend):
    frontend.tune(dvb.Tuning("DVB-T2", 474e6, stream_id=2, modulation="QPSK"))
    frontend.tune(dvb.Tuning("DVB-T2", 474e6))
    assert (frontend.tuning.stream_id, str(frontend.tuning.modulation)) == (None, "QAM/AUTO")


def test_the_last_lock_is_not_taken_for_the_next(frontend, cable):
    frontend.tune(cable)
    with pytest.raises(Timeout, match=r"no lock on DVBT 600 MHz in 0\.2 s\. It has no signal"):
        frontend.tune(NOTHING_THERE, timeout=0.2)


@pytest.mark.parametrize(
    ("tuning", "error", "message"),
    [
        (dvb.Tuning("ATSC", 474e6), Unsupported, "cannot receive ATSC"),
        (dvb.Tuning("DVB-T", 474), FormatError, "covers 51 MHz to 2150 MHz.*hertz"),
        (dvb.Tuning("DVB-C", 474e6), FormatError, "needs a symbol_rate from 1,000,000"),
        (dvb.Tuning("DVB-S", 12.8e9), FormatError, "2200 MHz after the LNB"),
        (474e6, FormatError, "takes a Tuning"),
    ],
    ids=range(5),
)
def test_impossible_tunings(frontend, tuning, error, message):
    with pytest.raises(error, match=message):
        frontend.tune(tuning)


def test_statistics_have_units(frontend, cable):
    frontend.tune(cable)
    found = frontend.statistics
    # vidtv makes up about -34 dBm and 33 dB.
    assert (found.signal_strength.unit, found.cnr.unit) == ("dBm", "dB")
    assert -40 < found.signal_strength.value < -30 < 30 < found.cnr.value < 40
    assert found.error_block_count == dvb.Measure(0, "")


def test_events_and_asyncio(frontend, cable):
    async def main():
        await frontend.atune(cable)
        while dvb.Status.LOCK not in await frontend.anext_event(5):
            pass
        with pytest.raises(Timeout, match="no lock"):
            await frontend.atune(NOTHING_THERE, timeout=0.1)

    asyncio.run(main())
    assert frontend.next_event(5) == dvb.Status(0)
    with pytest.raises(Timeout, match="stayed as it was"):
        frontend.next_event(0.05)


def test_plain_properties(frontend):
    frontend.set_properties({"DELIVERY_SYSTEM": 3, "DTV_FREQUENCY": 474_000_000, "tune": 0})
    frontend.wait_for_lock()
    assert frontend.get_properties("frequency") == {"frequency": 474_000_000}
    with pytest.raises(FormatError, match="Did you mean FREQUENCY"):
        frontend.get_properties("frequncy")


def test_one_program_tunes_and_others_watch(vidtv, frontend, cable):
    frontend.tune(cable)
    with pytest.raises(DeviceError, match="busy"):
        dvb.Frontend(vidtv)
    with dvb.Frontend(vidtv / "frontend0", readonly=True) as watcher:
        assert (watcher.locked, watcher.tuning.frequency) == (True, 474e6)
        with pytest.raises(DeviceError, match="readonly"):
            watcher.tune(cable)
    with pytest.raises(DeviceError, match="closed"):
        watcher.wait_for_lock()


def test_other_nodes_are_refused(vidtv, vivid):
    for path in (vivid, vidtv / "demux0"):
        with pytest.raises(Unsupported, match="not a DVB frontend"):
            dvb.Frontend(path)
    with pytest.raises(DeviceError, match="The adapters are: 0"):
        dvb.Frontend(7)
