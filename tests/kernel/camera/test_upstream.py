"""A Camera sets up what feeds it: vimc's media graph, and vivid's HDMI receiver."""

import asyncio
import subprocess

import pytest

from tests.support import drivers, needs
from v4lkit import Camera, Device, DeviceError, Timeout
from v4lkit.v4l2 import MediaDevice


@pytest.fixture
def media(vimc):
    with MediaDevice(vimc) as media:
        yield media
    drivers.reload("vimc")


def media_ctl(media, *arguments):
    command = [needs.tool("media-ctl"), "-d", media.path, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def captured(node, **options):
    with Camera(node, timeout=30, **options) as cam:
        return str(next(iter(cam)).format)


def test_a_size_sets_the_pipeline_up_and_a_failure_puts_it_back(media):
    node = media.entity("Raw Capture 1").path
    assert captured(node, size=(64, 48), pixel_format="SGRBG10") == "SGRBG10 64x48"
    assert "SGRBG10_1X10/64x48" in media_ctl(media, "--get-v4l2", '"Sensor B":0')
    before = media_ctl(media, "-p"), drivers.v4l2_ctl(node, "--get-fmt-video")
    with pytest.raises(DeviceError, match="not 99x48"):
        captured(node, size=(99, 48), pixel_format="SRGGB8", exact=True)
    assert captured(node) == "SGRBG10 64x48"
    assert (media_ctl(media, "-p"), drivers.v4l2_ctl(node, "--get-fmt-video")) == before


def test_what_media_ctl_set_up_is_left_alone(media):
    node = media.entity("RGB/YUV Capture").path
    assert captured(node, size=(128, 96)) == "RGB24 128x96"
    media_ctl(media, "-V", '"Scaler":0[crop:(8,8)/32x32]')
    before = media_ctl(media, "-p")
    with media.subdevice("Scaler") as scaler:
        assert captured(node) == f"RGB24 {scaler.get_format(1).size}"
    assert media_ctl(media, "-p") == before


def test_the_controls_of_the_sensor_and_its_lens_are_the_cameras(media):
    sensor, lens = (media.entity(name).path for name in ("Sensor A", "Lens A"))
    with Camera(media.entity("Raw Capture 0").path, size=(64, 48), timeout=30) as cam:
        cam.controls.set(brightness=9, focus_absolute=200)
        assert drivers.v4l2_ctl(sensor, "-C", "brightness") == "brightness: 9\n"
        assert drivers.v4l2_ctl(lens, "-C", "focus_absolute") == "focus_absolute: 200\n"
        with pytest.raises(ValueError, match="focus_absolute"):
            cam.controls.set(brightness=10, focus_absolute=-1)
        assert cam.controls["brightness"].value == 9
        with cam.controls.watch("brightness", "focus_absolute", timeout=2) as changes:
            drivers.v4l2_ctl(lens, "-c", "focus_absolute=5")
            assert (changes.get().name, cam.controls["focus_absolute"].value) == (
                "focus_absolute",
                5,
            )
            drivers.v4l2_ctl(sensor, "-c", "brightness=4")
            assert asyncio.run(changes.aget()).value == 4
            with pytest.raises(Timeout):
                changes.get()
        cam.controls.reset()
        assert cam.controls.get(["brightness", "focus_absolute"]) == {
            "brightness": 128,
            "focus_absolute": 0,
        }


@pytest.fixture
def hdmi(vivid, fresh_vivid):
    """Left at 720p. "Selected DV Timings" makes the signal 640x480."""
    with Device(vivid) as device:
        device.input, device.dv_timings = "HDMI", "1280x720p60"
        yield device


def test_a_signal_that_was_there_before_is_followed(hdmi):
    hdmi.controls["dv_timings_signal_mode"].value = "Selected DV Timings"
    assert captured(hdmi.path, pixel_format="GREY") == "GREY 640x480"
    assert "Active width: 640" in drivers.v4l2_ctl(hdmi.path, "--get-dv-timings")


def test_a_change_just_before_a_new_mode_is_followed(hdmi):
    with Camera(hdmi.path, pixel_format="GREY", timeout=30) as cam:
        hdmi.controls["dv_timings_signal_mode"].value = "Selected DV Timings"
        cam.configure(pixel_format="YUYV")
        assert str(cam.latest().format) == "YUYV 640x480"


def test_no_signal_is_said(hdmi):
    hdmi.controls["dv_timings_signal_mode"].value = "No Signal"
    with pytest.warns(UserWarning, match="has no signal"):
        Camera(hdmi.path, pixel_format="GREY").close()


def test_sending_the_format_again_keeps_a_users_crop_and_stride(hdmi):
    fmt = hdmi.set_format(hdmi.set_format("GREY", (640, 360)).replace(strides=704))
    hdmi.crop = (16, 8, 320, 240)
    before = drivers.v4l2_ctl(hdmi.path, "--get-fmt-video", "--get-selection", "target=crop")
    with Camera(hdmi.path, pixel_format="GREY") as cam:
        assert cam.format.strides == fmt.strides == (704,)
    assert (
        drivers.v4l2_ctl(hdmi.path, "--get-fmt-video", "--get-selection", "target=crop") == before
    )
