"""The ids of USB cameras, on a made-up sysfs: no test driver is on USB."""

from pathlib import Path

import pytest

import v4lkit
from v4lkit.camera import _discovery


@pytest.fixture
def plug(tmp_path, monkeypatch):
    nodes = tmp_path / "video4linux"
    nodes.mkdir()
    monkeypatch.setattr(_discovery, "SYSFS", nodes)

    def plug(number, port, serial, interface="00"):
        usb = tmp_path / f"1-{port}"
        (usb / interface).mkdir(parents=True)
        (usb / interface / "bInterfaceNumber").write_text(f"{interface}\n")
        for name, value in {"idVendor": "046d", "idProduct": "082d", "serial": serial}.items():
            if value:
                (usb / name).write_text(f"{value}\n")
        entry = nodes / f"video{number}"
        entry.mkdir()
        (entry / "index").write_text("0\n")
        (entry / "device").symlink_to(usb / interface)
        return lambda: _discovery._ids(Path(f"/dev/video{number}"), f"usb-pci-{port}", "uvcvideo")

    return plug


def test_a_serial_number_names_the_camera_and_its_interfaces_differ(plug):
    color, infrared = plug(80, 1, "A1 B/2"), plug(82, 1, "A1 B/2", "02")
    assert color()[0] == "usb-046d:082d-A1_B_2"
    assert infrared()[0] == "usb-046d:082d-A1_B_2-if02"


def test_without_a_serial_number_the_port_names_it(plug):
    assert plug(80, 3, None)() == ["usb-046d:082d-at-pci-3"]


def test_twins_are_named_by_port_and_that_name_works_when_one_is_alone(plug):
    first = plug(80, 1, "0001")
    alone = first()
    second = plug(82, 2, "0001")
    assert (first(), second()) == (["usb-046d:082d-at-pci-1"], ["usb-046d:082d-at-pci-2"])
    assert first()[0] in alone


def test_no_camera(tmp_path, monkeypatch):
    monkeypatch.setattr(_discovery, "DEV", tmp_path)
    (tmp_path / "video0").write_text("not a device")
    assert v4lkit.cameras() == []
    with pytest.raises(v4lkit.DeviceError, match=r'No camera was found.*"pattern:"'):
        v4lkit.Camera()
