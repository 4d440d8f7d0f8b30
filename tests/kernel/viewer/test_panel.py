"""The viewer's server on vivid, with v4l2-ctl as the witness."""

import io
import re

import numpy as np
import pytest
from PIL import Image

from tests.support.camera import SMALL, assert_bars, eventually
from tests.support.drivers import v4l2_ctl
from tests.support.viewer import in_process
from v4lkit import Camera
from v4lkit.viewer._camera import CameraView


@pytest.fixture(scope="module")
def client(vivid, tmp_path_factory):
    def open_camera(source):
        return Camera(source or vivid, size=SMALL, fps=5, pixel_format="YUYV", reconnect=True)

    with in_process(CameraView(open_camera, [], tmp_path_factory.mktemp("recorded"))) as client:
        yield client


def snapshot(client):
    eventually(lambda: client.json("status")["frames"])
    return np.asarray(Image.open(io.BytesIO(client.read("snapshot"))))


def test_the_picture(client):
    assert_bars(snapshot(client))


def test_every_control_is_listed_under_its_class(client, vivid):
    controls = client.controls()
    listed = set(re.findall(r"(\w+) 0x[0-9a-f]{8} \(", v4l2_ctl(vivid, "-l")))
    # Debian's v4l2-ctl cannot read the array of integers that newer vivids have.
    assert set(controls) - {"s32_2_element_array"} == listed
    groups = {name: controls[name]["group"] for name in ("brightness", "test_pattern")}
    assert groups == {"brightness": "User", "test_pattern": "Driver"}
    assert [0, "75% Colorbar"] in controls["test_pattern"]["menu"]
    assert not [name for name, each in controls.items() if "problem" in each]


@pytest.mark.parametrize(
    ("name", "sent", "printed"),
    [
        ("integer_32_bits", "-77", "-77"),
        ("boolean", False, "0"),
        ("menu", 4, "4"),
        ("integer_64_bits", "9007199254740993", "9007199254740993"),
        ("bitmask", "0x00402000", "4202496"),
        ("string", "12", "'12'"),
    ],
)
def test_each_kind_of_control_reaches_the_driver(client, vivid, name, sent, printed):
    client.json("control", {"name": name, "value": sent})
    assert v4l2_ctl(vivid, "-C", name).split()[1] == printed
    assert str(client.controls()[name]["value"]) == str(sent)


def test_changes_by_other_programs_are_followed(client, vivid):
    assert client.controls()["gain"]["inactive"]
    v4l2_ctl(vivid, "-c", "gain_automatic=0,volume=17")
    controls = client.controls()
    assert (controls["gain"]["inactive"], controls["volume"]["value"]) == (False, 17)
    client.json("reset", {})
    assert client.controls()["gain"]["inactive"]


def test_drops_are_counted(client):
    client.json("control", {"name": "percentage_of_dropped_buffers", "value": "50"})
    eventually(lambda: client.json("status")["dropped"], 60)
    client.json("control", {"name": "percentage_of_dropped_buffers", "value": "0"})


def test_the_mode_picker(client, vivid):
    offered = client.json("mode")
    sizes = re.findall(r"Discrete (\d+x\d+)", v4l2_ctl(vivid, "--list-framesizes", "YUYV"))
    assert {value for value, _ in offered["size"]["options"]} == set(sizes)
    client.json("mode", {"size": "640x360", "pixel_format": "NV12", "fps": "2"})
    assert re.search(r"640/360.*'NV12'", v4l2_ctl(vivid, "-V"), re.DOTALL)
    assert "2.000" in v4l2_ctl(vivid, "-P")
    eventually(lambda: snapshot(client).shape == (360, 640, 3))
    client.json("mode", {"input": "2"})
    assert "S-Video" in v4l2_ctl(vivid, "-I")
    assert client.json("mode")["input"]["value"] == "2"


def test_the_chooser_offers_every_camera_and_frees_the_last(client, vivid, vivid_mplane):
    offered = client.json("cameras")
    labels = dict(offered["options"])
    assert f"({vivid})" in labels[offered["value"]]
    (other,) = (key for key, label in labels.items() if f"({vivid_mplane})" in label)
    assert "on offer" in client.error("cameras", {"camera": "/dev/zero"})
    client.json("cameras", {"camera": other})
    assert client.json("status")["detail"] == str(vivid_mplane)
    with Camera(vivid, size=SMALL):
        assert "busy" in client.error("cameras", {"camera": offered["value"]})
    assert client.json("cameras")["value"] == other
    eventually(lambda: client.json("status")["frames"], 60)
    client.json("cameras", {"camera": offered["value"]})
    eventually(lambda: client.json("status")["frames"], 60)


def test_an_unplugged_camera_comes_back(client):
    client.json("control", {"name": "disconnect", "value": None})
    eventually(lambda: client.json("status")["reconnects"], 60)
    client.json("control", {"name": "volume", "value": "3"})
    assert client.controls()["volume"]["value"] == 3
