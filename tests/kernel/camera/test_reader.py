"""Several readers of one camera, and its list of modes, on vivid."""

import re

import pytest

import v4lkit
from tests.support import drivers, linux
from tests.support.camera import SMALL, assert_bars
from v4lkit import Camera
from v4lkit.pixels._internal import buffers_of

MODE = {"size": SMALL, "fps": 10, "pixel_format": "RGB24", "timeout": 30}


def test_an_abandoned_reader_leaves_the_drivers_buffers_to_the_others(vivid):
    with Camera(vivid, **MODE) as cam, cam.reader() as busy, cam.reader(backlog=6) as idle:
        # A copy would lie in new memory, and the driver has six buffers.
        addresses = [buffers_of(frame)[0].ctypes.data for frame in busy.frames(24)]
        assert len(set(addresses)) <= 6
        frame = busy.latest()
        for descriptor in cam.export(frame):  # This refuses a copy.
            open(descriptor).close()
        assert idle.stats.dropped >= 18
        for waited in idle.frames(6):
            assert_bars(waited.planes[0])


def test_damage_and_unplugging_reach_every_reader(vivid, fresh_vivid):
    with Camera(vivid, **MODE) as cam, cam.reader(backlog=99) as a, cam.reader(backlog=99) as b:
        next(a.frames())
        cam.controls["inject_v4l2_buf_flag_error"].press()
        while not a.stats.corrupt:
            next(a.frames())
        cam.controls["disconnect"].press()
        for reader in (a, b):
            with pytest.raises(v4lkit.Disconnected):
                for frame in reader.frames():
                    assert_bars(frame.planes[0])
        assert a.stats == b.stats and b.stats.corrupt == 1


def test_the_modes_are_those_that_v4l2_ctl_lists(vivid):
    report = drivers.v4l2_ctl(vivid, "--list-formats-ext")
    yuyv = re.search(r"'YUYV'(.*?)\[\d+\]", report, re.DOTALL)[1]
    listed = {
        part.split()[0]: sorted(map(float, re.findall(r"\(([\d.]+) fps", part)), reverse=True)
        for part in yuyv.split("Size: Discrete ")[1:]
    }
    with Camera(vivid, **MODE) as cam:
        modes = [mode for mode in cam.modes if mode.pixel_format.name == "YUYV"]
        assert cam.size == SMALL
    assert {str(mode.size): list(mode.rates) for mode in modes} == listed
    rates = "2, 1" if linux.VERSION < (6, 12) else "15, 12.5, 10, 5, 4, 2, 1"
    assert len(listed) > 3 and str(modes[-1]) == f"YUYV 3840x2160 at {rates} fps"


def test_behind_a_graph_the_modes_are_the_sensors(vimc):
    with Camera(v4lkit.v4l2.MediaDevice(vimc).entity("Raw Capture 0").path) as cam:
        [mode] = cam.modes
        assert mode.pixel_format == cam.format.pixel_format
        assert (mode.size.minimum, mode.size.maximum) == ((16, 16), (4096, 2160))
