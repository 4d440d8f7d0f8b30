import json
import re

import pytest

from tests.support.drivers import v4l2_ctl
from v4lkit import Device, FormatError, Unsupported
from v4lkit.cli import main
from v4lkit.v4l2.radio import AudioMode, Subchannel, TunerCapability, TunerType


@pytest.fixture
def radio(vivid_radio):
    with Device(vivid_radio) as device:
        device.controls["radio_hw_seek_mode"].value = "Bounded"
        device.tuners[0].frequency = 95e6
        yield device


def ctl_frequency(node, *options):
    return float(re.search(r"\(([\d.]+) MHz", v4l2_ctl(node, *options, "--get-freq"))[1]) * 1e6


def test_bands_are_v4l2_ctls(radio):
    report = v4l2_ctl(radio.path, "--list-freq-bands")
    theirs = re.findall(
        r"Modulation\s*: (\w+).*?range: ([\d.]+) MHz - ([\d.]+) MHz", report, re.S | re.I
    )
    (tuner,) = radio.tuners
    assert [
        (b.modulation.upper(), f"{b.low / 1e6:.3f}", f"{b.high / 1e6:.3f}") for b in tuner.bands
    ] == theirs
    assert tuner.name in v4l2_ctl(radio.path, "--get-tuner")
    assert (tuner.type, radio.modulators) == (TunerType.RADIO, ())


def test_hertz_whatever_the_drivers_unit(vivid_radio, vivid_radio_tx, vivid, vivid_sdr):
    # The units are 62.5 Hz, 62.5 Hz, 62.5 kHz and 1 Hz.
    for node, index, wanted, granted in (
        (vivid_radio, 0, 810e3, 810e3),
        (vivid_radio_tx, 0, 101_700_010, 101.7e6),
        (vivid, 0, 471.26e6, 471.25e6),
        (vivid_sdr, 1, 433_920_001, 433_920_001),
    ):
        with Device(node) as device:
            radio = (device.tuners or device.modulators)[index]
            radio.frequency = wanted
            assert radio.frequency == granted
            assert ctl_frequency(node, f"--tuner-index={index}") == pytest.approx(granted, abs=0.5)


@pytest.mark.parametrize("frequency", [94.5, 30e6, -1, float("nan"), "94.5"])
def test_a_frequency_in_no_band_changes_nothing(radio, frequency):
    with pytest.raises(FormatError, match=r"covers 64 MHz to 108 MHz \(FM\)|number of hertz"):
        radio.tuners[0].frequency = frequency
    assert radio.tuners[0].frequency == 95e6


def test_signal_and_audio(radio):
    (tuner,) = radio.tuners
    assert (tuner.signal, tuner.afc) == (1, 0)
    assert tuner.subchannels == Subchannel.STEREO | Subchannel.RDS
    tuner.frequency = 95.025e6
    assert (tuner.signal, tuner.afc > 0) == (pytest.approx(0.5, abs=0.01), True)
    tuner.audio_mode = "mono"
    assert tuner.audio_mode is AudioMode.MONO
    assert re.search(r"audio mode\s*: mono", v4l2_ctl(radio.path, "--get-tuner"))
    tuner.audio_mode = AudioMode.STEREO


def test_tv_and_sdr_tuners(vivid, vivid_sdr):
    with Device(vivid) as tv, Device(vivid_sdr) as sdr:
        tv.tuners[0].audio_mode = "lang1_lang2"
        assert re.search(r"audio mode\s*: bilingual", v4l2_ctl(vivid, "--get-tuner"))
        assert [(band.low, band.high) for band in tv.tuners[0].bands] == [(44e6, 958e6)]
        assert [each.type for each in sdr.tuners] == [TunerType.SDR, TunerType.RF]
        for call in (tv.tuners[0].seek, lambda: setattr(sdr.tuners[0], "audio_mode", "stereo")):
            with pytest.raises(Unsupported, match="VIDIOC_S_"):
                call()
        with pytest.raises(Unsupported, match="no RDS"):
            _ = tv.rds


def test_seek(radio):
    """vivid checks a seek and tells whether there is a station, but does not tune to it."""
    (tuner,) = radio.tuners
    assert tuner.seek() == ctl_frequency(radio.path)
    tuner.frequency = 108e6
    assert (tuner.seek(), tuner.frequency) == (None, 108e6)
    assert tuner.seek(up=False) is not None
    with pytest.raises(Unsupported, match="wrap=True"):
        tuner.seek(wrap=True)
    radio.controls.set(radio_hw_seek_mode="Both", radio_programmable_hw_seek=True)
    assert TunerCapability.HWSEEK_PROG_LIM in tuner.capabilities
    assert tuner.seek() is not None
    tuner.frequency = 99e6
    assert tuner.seek(wrap=False, low=89.5e6, high=99.5e6) is None
    assert tuner.seek(wrap=False, low=89.5e6, high=100.5e6) is not None


@pytest.mark.parametrize("step", [None, 25e3, 1e6])
def test_scan_by_steps(radio, step):
    stations = radio.tuners[0].scan(105e6, step=step, settle=0)
    assert [(each.frequency, each.signal) for each in stations] == [
        (n * 1e6, 1) for n in range(105, 109)
    ]
    assert radio.tuners[0].frequency == 95e6
    with pytest.raises(FormatError, match="within one band"):
        radio.tuners[0].scan(1e6, 100e6)


@pytest.mark.parametrize("mode", ["Bounded", "Wrap Around"])
def test_scan_by_seeks(radio, mode):
    """A stand-in does the tuning that vivid's seek leaves out, to every other station."""
    radio.controls["radio_hw_seek_mode"].value = mode
    (tuner,) = radio.tuners

    def seek(**options):
        if type(tuner).seek(tuner, **options) is None:
            return None
        tuner.frequency = tuner.frequency + 2e6 if tuner.frequency < 107e6 else 64e6
        return tuner.frequency

    tuner.seek = seek
    assert [each.frequency for each in tuner.scan(104e6, settle=0)] == [104e6, 106e6, 108e6]


def test_modulator(vivid_radio_tx):
    with Device(vivid_radio_tx) as device:
        device.modulators[0].subchannels = Subchannel.MONO | Subchannel.RDS
        assert device.modulators[0].subchannels == Subchannel.MONO | Subchannel.RDS
        assert re.search(
            r"Subchannel modulation\s*: mono rds", v4l2_ctl(vivid_radio_tx, "--get-modulator")
        )


def test_command(radio, vivid_output, capsys):
    def run(arguments):
        status = main(["radio", "-d", str(radio.path), *arguments.split()])
        return status, "".join(capsys.readouterr())

    assert "810 kHz" in run("810")[1]
    assert json.loads(run("94.5 --json")[1])["frequency"] == ctl_frequency(radio.path) == 94.5e6
    assert "no station up the band" in run("108 --seek up")[1]
    stations = json.loads(run("--scan --step 5.5M --json")[1])
    assert [each["frequency"] for each in stations] == [64e6, 75e6, 86e6, 97e6, 108e6]
    assert "cannot tune to 50 MHz" in run("50")[1]
    assert "no tuner" in run(f"-d {vivid_output}")[1]
