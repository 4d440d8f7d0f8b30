import dataclasses
import pickle
import subprocess

import pytest

from tests.support import needs
from v4lkit import FormatError, dvb
from v4lkit.dvb._properties import tuning_properties

# For each enumeration: what our names start with, and what the header's do.
PREFIXES = {
    dvb.DeliverySystem: ("", "SYS_"),
    dvb.Modulation: ("", ""),
    dvb.CodeRate: ("FEC_", "FEC_"),
    dvb.Inversion: ("", "INVERSION_"),
    dvb.TransmissionMode: ("FFT_", "TRANSMISSION_MODE_"),
    dvb.GuardInterval: ("GUARD_", "GUARD_INTERVAL_"),
    dvb.Hierarchy: ("ALPHA_", "HIERARCHY_"),
    dvb.Interleaving: ("DEPTH_", "INTERLEAVING_"),
    dvb.Pilot: ("", "PILOT_"),
    dvb.Rolloff: ("ROLLOFF_", "ROLLOFF_"),
    dvb.Status: ("", "FE_HAS_"),
    dvb.Capability: ("", "FE_CAN_"),
    dvb.SlotType: ("", "CA_"),
    dvb.DescramblerType: ("", "CA_"),
    dvb.AudioCapability: ("", "AUDIO_CAP_"),
    dvb.VideoCapability: ("", "VIDEO_CAP_"),
}
IRREGULAR = {
    "FE_HAS_TIMEDOUT": "FE_TIMEDOUT",
    "FE_HAS_REINIT": "FE_REINIT",
    "FE_CAN_VSB_8": "FE_CAN_8VSB",
    "FE_CAN_VSB_16": "FE_CAN_16VSB",
    "FE_CAN_EXTENDED_CAPS": "FE_HAS_EXTENDED_CAPS",
    "FE_CAN_MODULATION_2G": "FE_CAN_2G_MODULATION",
    "FE_CAN_NEEDS_BENDING": "FE_NEEDS_BENDING",
}


def test_numbers_are_the_headers():
    lines = [f"#include <linux/dvb/{name}.h>" for name in ("frontend", "ca", "audio", "video")]
    for kind, (ours, theirs) in PREFIXES.items():
        for each in kind:
            name = theirs + each.name.removeprefix(ours)
            lines.append(f'_Static_assert({IRREGULAR.get(name, name)} == {each.value}u, "{name}");')
    command = [needs.tool("cc"), "-fsyntax-only", "-x", "c", "-"]
    subprocess.run(command, input="\n".join(lines), text=True, check=True)


def test_a_tuning_is_a_value():
    tuning = dvb.Tuning("dvb-t2", 474e6, bandwidth=8e6, modulation="256-QAM", code_rate_hp="2/3")
    assert tuning.modulation is dvb.Modulation.QAM_256
    assert eval(repr(tuning), vars(dvb).copy()) == pickle.loads(pickle.dumps(tuning)) == tuning
    assert {tuning.replace(frequency=482e6)} == {dataclasses.replace(tuning, frequency=482_000_000)}
    assert str(tuning) == "DVBT2 474 MHz"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"system": "DVB-X"}, "system: 'DVB-X' is none of DVBC/ANNEX_A"),
        ({"frequency": "474"}, "frequency must be a number"),
        ({"frequency": float("nan")}, "frequency must be"),
        ({"symbol_rate": -1}, "symbol_rate must be"),
        ({"symbol_rate": 10**400}, "symbol_rate must be"),
        ({"bandwith": 8e6}, "Did you mean bandwidth"),
        ({"modulation": dvb.CodeRate.FEC_1_2}, "modulation: '1/2' is none of"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(FormatError, match=message):
        dvb.Tuning(**{"system": "DVB-C", "frequency": 474e6, **arguments})


@pytest.mark.parametrize(
    ("name", "megahertz", "side", "on_cable", "voltage", "tone"),
    [
        ("universal", 11362, "H", 1612, 18, False),
        ("UNIVERSAL", 11699, "V", 1949, 13, False),
        ("UNIVERSAL", 11700, "V", 1100, 13, True),
        ("EXTENDED", 12750, "L", 2150, 18, True),
        ("C-BAND", 3840, "R", 1310, 13, False),
        ("C-MULT", 3840, "L", 1910, 18, False),
        ("DISHPRO", 12224, "R", 974, 18, False),
        ("DISHPRO", 12239, "L", 2111, 18, False),
    ],
)
def test_lnb_arithmetic(name, megahertz, side, on_cable, voltage, tone):
    setting = dvb.Lnb.find(name).setting(megahertz * 1e6, dvb.Polarization.parse(side))
    assert (setting.frequency, setting.voltage, setting.tone) == (on_cable * 1e6, voltage, tone)


def test_switch_commands():
    lnb = dvb.Lnb.find("UNIVERSAL")
    assert lnb.setting(11e9, dvb.Polarization.V).switch_command(0).hex() == "e01038f0"
    assert lnb.setting(12e9, dvb.Polarization.V).switch_command(1).hex() == "e01038f5"
    assert lnb.setting(11e9, dvb.Polarization.H).switch_command(3).hex() == "e01038fe"
    with pytest.raises(FormatError, match="ports 0 to 3"):
        lnb.setting(11e9).switch_command(4)
    with pytest.raises(FormatError, match="cannot receive 3840 MHz: it covers 10700 MHz"):
        lnb.setting(3840e6)
    with pytest.raises(FormatError, match="Did you mean UNIVERSAL"):
        dvb.Lnb.find("universl")


@pytest.mark.parametrize(
    ("tuning", "bandwidth"),
    [
        (dvb.Tuning("DVB-T2", 474e6), 8_000_000),
        (dvb.Tuning("DVB-T", 177.5e6), 7_000_000),
        (dvb.Tuning("ISDB-T", 473_142_857), 6_000_000),
        (dvb.Tuning("DVB-T", 474e6, bandwidth=6e6), 6_000_000),
        (dvb.Tuning("DVB-T", 474e6, bandwidth=0), 0),
        (dvb.Tuning("DVB-C", 474e6), None),
    ],
)
def test_the_usual_bandwidth_is_sent_since_si2168_and_rtl2832_refuse_none(tuning, bandwidth):
    assert dict(tuning_properties(tuning, tuning.frequency)).get("BANDWIDTH_HZ") == bandwidth
