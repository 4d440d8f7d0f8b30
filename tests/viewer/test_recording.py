import shutil
import types

import pytest

import v4lkit
from tests.support.camera import assert_bars, eventually
from tests.support.viewer import in_process
from v4lkit.viewer import _recording
from v4lkit.viewer._internal import CameraView


@pytest.fixture
def client(tmp_path):
    def open_camera(source):
        return v4lkit.Camera(source, size=(320, 240), fps=60, pixel_format="YUYV")

    with in_process(CameraView(open_camera, ["pattern:"], tmp_path)) as client:
        yield client


def status(client):
    return client.json("status")["recording"]


def record(client, kind):
    client.json("recording", {"kind": kind})
    eventually(lambda: status(client)["frames"] > 2)


def test_recordings_get_names_of_their_own_and_end_with_the_mode(client, tmp_path, monkeypatch):
    monkeypatch.setattr(_recording, "dated", lambda stem: "same")
    record(client, "raw")
    assert "no finished" in client.error("recording")
    client.json("recording", {})
    assert client.read("recording") == (tmp_path / "same.raw").read_bytes()
    record(client, "raw")
    client.json("mode", {"size": "640x480"})
    last = status(client)
    assert (last["name"], last["running"], last["problem"]) == ("same-2.raw", False, "")
    with v4lkit.Dump(tmp_path / "same-2.raw") as dump:
        assert len(dump) == last["frames"]
        assert_bars(dump[-1].to("RGB"), row=0)


def test_it_stops_before_the_disk_is_full(client, tmp_path, monkeypatch):
    record(client, "y4m")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: types.SimpleNamespace(free=10**8))
    eventually(lambda: not status(client)["running"])
    assert "200 MB" in status(client)["problem"]
    with v4lkit.Dump(tmp_path / status(client)["name"]) as dump:
        assert len(dump) == status(client)["frames"]
    assert "200 MB" in client.error("recording", {"kind": "y4m"})


def test_a_request_names_no_file_and_no_other_camera(client, tmp_path):
    assert "one of" in client.error("recording", {"kind": "x/../y.raw"})
    assert client.json("cameras")["options"] == [["pattern:", "pattern:"]]
    assert "on offer" in client.error("cameras", {"camera": "0"})
    assert not list(tmp_path.iterdir())
