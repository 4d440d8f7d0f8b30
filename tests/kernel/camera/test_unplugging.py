"""A camera that goes away, and one that comes back."""

import asyncio
import threading

import pytest

import v4lkit
from tests.support import drivers
from tests.support.camera import SMALL, assert_bars
from v4lkit import Camera, Device

MODE = {"size": SMALL, "fps": 60, "pixel_format": "RGB24", "timeout": 20}


def test_unplugging_raises_and_frees_the_driver(vivid, fresh_vivid):
    with Camera(vivid, **MODE) as camera:
        kept = camera.latest()
        camera.controls["disconnect"].press()
        for read in (camera.read, camera.frames().__next__, lambda: asyncio.run(camera.aread())):
            with pytest.raises(v4lkit.Disconnected):
                read()
        with pytest.raises(v4lkit.Disconnected):
            camera.controls["brightness"].value = 1
        fresh_vivid()  # Unloading fails if anything of the device is still held.
        with pytest.raises(v4lkit.Disconnected, match="reconnect=True"):
            camera.read()
    assert_bars(kept.planes[0])


def test_unplugging_ends_a_wait_for_a_silent_camera(vivid, fresh_vivid):
    drivers.v4l2_ctl(vivid, "-c", "percentage_of_dropped_buffers=100")
    with Camera(vivid, **MODE) as camera:
        unplug = threading.Timer(0.1, camera.controls["disconnect"].press)
        unplug.start()
        with pytest.raises(v4lkit.Disconnected):
            camera.latest(60)
        unplug.join()


def test_reconnecting_under_a_new_number_restores_mode_and_controls(vivid, fresh_vivid):
    drivers.v4l2_ctl(vivid, "-c", "hue=5")
    with Camera(vivid, reconnect=True, **MODE) as camera:
        brightness = camera.controls["brightness"]
        drivers.v4l2_ctl(vivid, "-c", "saturation=99")
        camera.latest()
        brightness.value = 150
        with Device(vivid) as other:  # vivid stays away for as long as any handle is open.
            other.controls["disconnect"].press()
            with pytest.raises(v4lkit.Disconnected, match="not come back"):
                camera.latest(0.2)
        fresh_vivid("vid_cap_nr=40,41")
        frame = camera.latest()
        assert (str(camera.path), camera.stats.reconnects) == ("/dev/video40", 1)
        assert (str(frame.format), camera.fps) == ("RGB24 320x180", 60)
        report = drivers.v4l2_ctl("/dev/video40", "-C", "brightness,saturation,hue")
        assert sorted(report.splitlines()) == ["brightness: 150", "hue: 5", "saturation: 99"]
        assert brightness.value == 150


def test_a_read_waits_for_the_camera_to_come_back(vivid, fresh_vivid):
    with Camera(vivid, reconnect=True, **MODE) as camera:
        for count, read in enumerate((camera.read, lambda: asyncio.run(camera.aread())), start=1):
            other = Device(vivid)
            other.controls["disconnect"].press()
            plug = threading.Timer(0.3, other.close)
            plug.start()
            assert_bars(read())
            plug.join()
            assert camera.stats.reconnects == count
