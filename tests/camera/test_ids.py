"""Finding cameras where no test driver helps: twin receivers on a board, and no camera at all."""

from pathlib import Path

import pytest

import v4lkit
from v4lkit.camera import _discovery


@pytest.mark.parametrize("other_place", ["platform:rkisp1", "platform:other"])
def test_receivers_that_report_one_place_get_different_ids(tmp_path, monkeypatch, other_place):
    places = {"video80": "platform:rkisp1", "video84": other_place}
    monkeypatch.setattr(_discovery, "SYSFS", tmp_path)
    monkeypatch.setattr(_discovery, "_place_of", lambda path: places[path.name])
    for node, isp in zip(places, ("ff910000.isp0", "ff920000.isp1"), strict=True):
        (tmp_path / node).mkdir()
        (tmp_path / isp).mkdir()
        (tmp_path / node / "index").write_text("0\n")
        (tmp_path / node / "device").symlink_to(tmp_path / isp)
    expected = ["platform:rkisp1", "platform:rkisp1-at-ff910000.isp0"]
    if other_place == "platform:rkisp1":
        expected.reverse()
    assert _discovery.ids_of(Path("/dev/video80"), "platform:rkisp1", "rkisp1") == expected


def test_no_camera(tmp_path, monkeypatch):
    monkeypatch.setattr(_discovery, "DEV", tmp_path)
    (tmp_path / "video0").write_text("not a device")
    assert v4lkit.cameras() == []
    with pytest.raises(v4lkit.DeviceError, match=r'No camera was found.*"pattern:"'):
        v4lkit.Camera()
