"""Rectangle controls and the limits of compound ones, which came after the guest's kernels."""

import json
import struct

import pytest

from tests.support.boards.core import VideoNode
from v4lkit import Device, FormatError
from v4lkit._native._device import ffi
from v4lkit.cli import main
from v4lkit.v4l2 import Rect

CURRENT, DEFAULT, MINIMUM, MAXIMUM = 0, 0x0F00_0000, 0x0F02_0000, 0x0F03_0000


class Webcam(VideoNode):
    """The region of interest that uvcvideo has had since Linux 6.15."""

    listed = ("YUYV",)

    def __init__(self):
        super().__init__()
        whole = (0, 0, 1280, 720)
        self.rects = {CURRENT: whole, DEFAULT: whole, MINIMUM: (0, 0, 16, 16), MAXIMUM: whole}

    def query_ext_ctrl(self, query):
        if query.id & 0x0FFF_FFFF >= 0x981AE1 + (query.id >> 31 == 0):
            return super().query_ext_ctrl(query)
        query.id, query.name, query.type = 0x981AE1, b"Region of Interest Rectangle", 0x107
        query.flags, query.elems, query.elem_size = 0x1100, 1, 16

    def g_ext_ctrls(self, call):
        ffi.buffer(call.controls.ptr, 16)[:] = struct.pack("iiII", *self.rects[call.which])

    def try_ext_ctrls(self, call):
        assert call.controls.size == 16

    def s_ext_ctrls(self, call):
        self.rects[CURRENT] = struct.unpack("iiII", ffi.buffer(call.controls.ptr, 16))


def test_a_rectangle_is_read_set_limited_and_saved(machine, tmp_path):
    webcam = machine.add(Webcam())
    with Device(webcam.path) as device:
        region = device.controls["region_of_interest_rectangle"]
        assert (region.minimum, region.maximum) == (Rect(0, 0, 16, 16), Rect(0, 0, 1280, 720))
        region.value = (-8, 10, 300, 200)
        assert (webcam.rects[CURRENT], region.value.left) == ((-8, 10, 300, 200), -8)
        device.controls.save(tmp_path / "profile.json")
        device.controls.reset()
        assert region.value == region.default == (0, 0, 1280, 720)
        device.controls.restore(tmp_path / "profile.json")
        assert region.value == (-8, 10, 300, 200)
        with pytest.raises(FormatError, match=r"takes \(left, top, width, height\)"):
            region.value = (300, 200)


def test_the_command(machine, capsys):
    webcam = machine.add(Webcam())
    assert main(["controls", str(webcam.path), "region_of_interest_rectangle=1,2,30,40"]) == 0
    assert webcam.rects[CURRENT] == (1, 2, 30, 40)
    capsys.readouterr()
    assert main(["controls", str(webcam.path), "--json"]) == 0
    (entry,) = json.loads(capsys.readouterr().out)
    assert (entry["value"], entry["minimum"]) == ([1, 2, 30, 40], [0, 0, 16, 16])
