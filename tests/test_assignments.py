"""An assignment either does what it says, or is refused with advice."""

from unittest import mock

import pytest

import v4lkit
from v4lkit import Camera, Format


@pytest.fixture
def cam():
    with Camera("pattern:", size=(64, 48)) as opened:
        yield opened


def test_a_control_is_an_attribute_of_the_controls(cam):
    cam.controls.brightness = 30
    assert cam.controls["brightness"].value == 30
    cam.controls.Brightness += 5
    assert cam.controls.brightness == cam.controls["brightness"].value == 35


def test_a_misspelt_control_is_refused(cam):
    with pytest.raises(v4lkit.v4l2.UnknownControl, match="Did you mean brightness"):
        cam.controls.brightnes = 30
    assert not hasattr(cam.controls, "brightnes")


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("size", r"cam.configure\(size="),
        ("width", r"cam.configure\(size="),
        ("fps", r"cam.configure\(fps="),
        ("matrix", r"cam.configure\(matrix="),
        ("brightness", "assign to controls.brightness"),
        ("controls", r"controls.set\("),
        ("buffers", "Pass buffers=... when you make the Camera"),
        ("stats", "only reports"),
    ],
)
def test_a_camera_refuses_what_would_change_nothing(cam, name, advice):
    with pytest.raises(AttributeError, match=advice):
        setattr(cam, name, 1)


def test_other_objects_refuse_the_names_of_their_arguments(tmp_path):
    fmt = Format("GREY", 2, 2)
    with v4lkit.Recorder(tmp_path / "a.raw") as recorder:
        for target, name in [
            (v4lkit.Converter(fmt), "rotate"),
            (v4lkit.TensorConverter(fmt), "mean"),
            (v4lkit.Dump(bytes(4), fmt), "header"),
            (v4lkit.Dump(bytes(4), fmt), "fps"),
            (recorder, "quality"),
        ]:
            with pytest.raises(AttributeError, match=f"Pass {name}=... when you make"):
                setattr(target, name, 1)


def test_a_program_keeps_its_own_attributes_and_can_patch_methods(cam):
    cam.label, cam.timeout = "left", 2
    assert (cam.label, cam.timeout) == ("left", 2)
    with mock.patch.object(cam, "read", return_value=1), mock.patch.object(cam.controls, "reset"):
        assert cam.read() == 1


def test_a_subclass_may_use_any_name():
    class Mine(Camera):
        def __init__(self):
            self.size, self.width = "mine", 3
            super().__init__("pattern:")

    with Mine() as mine:
        assert (mine.size, mine.width) == ("mine", 3)
        assert [str(mode) for mode in mine.modes] == ["YUYV 640x480 at 30 fps"]
