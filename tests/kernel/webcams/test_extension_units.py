"""A camera maker's own controls, on uvcvideo."""

import json
from uuid import UUID

import pytest

import v4lkit
from tests.support.webcam import model
from tests.support.webcam.model import CONTROLS, Control
from v4lkit import Device
from v4lkit.cli import main

# As a descriptor holds it, and as Windows and lsusb spell it.
WIRE = bytes.fromhex("82066163 7050 ab49 b8cc b3855e8d221d")
GUID = "63610682-5070-49ab-b8cc-b3855e8d221d"


@pytest.fixture
def webcam(plug):
    more = {
        "led": Control(9, 2, 1, "BH", (0, 0), (3, 500), (1, 1), (1, 258)),
        "version": Control(9, 17, 16, "H", 0, 9, 1, 9, info=1),
    }
    return plug(controls={**CONTROLS, **more}, units={**model.UNITS, 9: UUID(bytes_le=WIRE)})


def test_units_are_listed_and_their_controls_read_and_set(webcam, vivid):
    with Device(vivid) as device:
        assert (device.extension_units, device.usb) == ([], None)
    with Device(webcam.path) as device:
        listed = [(unit.id, unit.selectors) for unit in device.extension_units]
        assert listed == [(3, (1,)), (9, (2, 17))]
        for key in (9, GUID, f"{{{GUID.upper()}}}", UUID(GUID), WIRE.hex()):
            assert str(device.extension_unit(key).guid) == GUID
        unit = device.extension_unit(GUID)
        assert unit.get(2) == b"\x01\x02\x01"
        unit.set(2, b"\x03\x00\x01")
        assert webcam.values()["led"] == (3, 256)
        webcam.set(failures={("led", model.GET_RES): model.INVALID_REQUEST})
        values = (bytes(3), b"\x03\xf4\x01", None, b"\x01\x02\x01")
        assert unit.query(2) == v4lkit.v4l2.ExtensionControlInfo(2, 3, True, True, *values)
        assert not unit.query(17).writable

        webcam.writes()
        for action, message in (
            (lambda: unit.set(2, b"\x01"), "length in bytes is 3, not 1"),
            (lambda: unit.set(2, bytes(4)), "length in bytes is 3, not 4"),
            (lambda: unit.set(2, 3), "takes bytes"),
            (lambda: unit.set(17, bytes(2)), "does not allow it"),
            (lambda: unit.get(258), "It has: 2, 17"),
            (lambda: device.extension_unit(5), f"9 .{GUID}"),
            (lambda: device.extension_unit("led"), "id or GUID"),
        ):
            with pytest.raises(v4lkit.Error, match=message):
                action()
        assert webcam.writes() == []
        webcam.unplug()
        for action in (lambda: unit.get(2), lambda: device.extension_units):
            with pytest.raises(v4lkit.Disconnected):
                action()


def test_the_command(webcam, capsys):
    def run(*arguments):
        return main(["controls", webcam.path, *arguments]), *capsys.readouterr()

    webcam.set(failures={("vendor", model.GET_CUR): model.NOT_READY})
    status, out, _ = run("--units", "--json")
    stalled, led, version = json.loads(out)
    assert (status, "not ready" in stalled["error"], version["writable"]) == (0, True, False)
    assert (led["guid"], led["selector"], led["value"], led["length"]) == (GUID, 2, "010201", 3)
    assert GUID in run("--units")[1]
    assert "030001" in run(f"{GUID}:2=03 00 01")[1]
    assert webcam.values()["led"] == (3, 256)
    assert run("9:0x11", "--json")[0] == 0
    webcam.writes()
    for bad, message in (("9:2=03", "length in bytes is 3"), ("9:2=xyz", "hexadecimal")):
        status, _, err = run("gain=1", "9:2=000000", bad)
        assert status and message in err
    assert webcam.writes() == []
