"""Camera on vivid: pictures, modes, freshness and asyncio."""

import asyncio
import mmap
import os
import select
import time

import numpy as np
import pytest

import v4lkit
from tests.support import drivers
from tests.support.camera import SMALL, assert_bars, eventually, missing
from v4lkit import Camera, Device
from v4lkit.v4l2 import BufferFlag

FAST = {"size": SMALL, "fps": 60, "timeout": 20}


def test_cameras_lists_capture_nodes_only(vivid, vivid_mplane, vivid_meta, vivid_touch, vim2m):
    found = {str(info.path): info for info in v4lkit.cameras()}
    assert (found[vivid].name, found[vivid].id) == ("vivid", "platform:vivid-000")
    assert found[vivid_mplane].id == "platform:vivid-001"
    assert len({info.id for info in found.values()}) == len(found)
    idle_loopback = drivers.video_node("Dummy video device")
    assert not found.keys() & {vivid_meta, vivid_touch, vim2m, idle_loopback}


def test_every_way_to_name_a_camera(vivid, vivid_mplane, tmp_path):
    (tmp_path / "link").symlink_to(vivid_mplane)
    number = int(vivid_mplane.removeprefix("/dev/video"))
    for name in (number, str(number), "platform:vivid-001", v4lkit.cameras()[1], tmp_path / "link"):
        with Camera(name, **FAST) as camera:
            assert camera.id == "platform:vivid-001"
    with Camera(**FAST) as camera:
        assert str(camera.path) == vivid


def test_nodes_that_are_no_cameras_say_what_they_are(vivid_meta, vivid_output, vim2m, loopback):
    for node, words in [
        (vivid_meta, "meta_capture"),
        (vivid_output, "video_output"),
        (vim2m, "codec or a scaler"),
        (loopback, "starts writing"),
        ("platform:vivid-00", "Did you mean platform:vivid-00"),
    ]:
        with pytest.raises(v4lkit.DeviceError, match=words):
            Camera(node)


@pytest.mark.parametrize("io", ["mmap", "userptr", "dmabuf", "read"])
def test_each_method_reads_fresh_pictures(any_vivid, io):
    with Camera(any_vivid, io=io, pixel_format="YUYV", buffers=3, **FAST) as camera:
        assert camera.io == io
        assert_bars(camera.read())
        # What is waiting in the driver now shows the old picture.
        time.sleep(0.2)
        camera.controls["test_pattern"].value = "100% White"
        try:
            time.sleep(0.1)
            assert camera.read()[-1].min() > 250
        finally:
            camera.controls["test_pattern"].reset()


@pytest.mark.parametrize("pixel_format", ["NV12M", "YUV420M", "NV16M", "SRGGB8", "RGB565"])
def test_any_format_gives_any_output(vivid_mplane, pixel_format):
    with Camera(vivid_mplane, pixel_format=pixel_format, exact=True, **FAST) as camera:
        assert_bars(camera.read("BGR")[..., ::-1], tolerance=8)
        nv12 = camera.read("NV12")
    assert_bars(v4lkit.convert(nv12, v4lkit.Format("NV12", *SMALL), "RGB"), tolerance=8)


def test_the_mode_is_the_one_that_v4l2_ctl_sees(vivid):
    with Camera(vivid, size=(640, 360), fps=25, pixel_format="NV12", exact=True) as camera:
        report = drivers.v4l2_ctl(vivid, "--get-fmt-video", "--get-parm")
        assert (camera.format.size, camera.fps) == ((640, 360), 25)
    assert all(words in report for words in ("640/360", "'NV12'", "25.000"))


def test_a_mode_that_is_not_granted_warns_or_raises(vivid):
    with (
        pytest.warns(UserWarning, match="grants .* 320x180 .*not 300x170") as caught,
        Camera(vivid, size=(300, 170), pixel_format="YUYV") as camera,
    ):
        assert camera.format.size == SMALL
    assert caught[0].filename == __file__
    for request in ({"size": (300, 170)}, {"fps": 1000}, {"pixel_format": "MJPEG"}):
        with pytest.raises(v4lkit.Unsupported, match="grants"):
            Camera(vivid, exact=True, **{**FAST, "pixel_format": "YUYV", **request})


def test_an_input_with_a_fixed_rate_and_a_range_of_sizes(vivid):
    with Device(vivid) as device:
        device.input = 1  # TV
        try:
            with (
                pytest.warns(UserWarning, match="60 fps"),
                Camera(vivid, fps=60, pixel_format="GREY") as camera,
            ):
                assert camera.fps == 25
                assert camera.latest(20).field.startswith("interlaced")
        finally:
            device.input = 0


def test_after_a_pause_the_picture_is_fresh_and_never_repeated(any_vivid):
    with Camera(any_vivid, size=SMALL, fps=30, timeout=20) as camera:
        times = []
        for pause in (0.5, 0, 0, 0.05, 0.1, 0, 0.02):
            time.sleep(pause)
            called = time.monotonic()
            frame = camera.latest()
            assert frame.timestamp >= called - 2 / camera.fps
            times.append(frame.timestamp)
        assert times == sorted(set(times))
        assert camera.stats.skipped > 0


def test_frames_come_in_order_and_every_loss_is_counted(vivid):
    with Camera(vivid, buffers=4, **FAST) as camera:
        sequences = []
        for frame in camera.frames(12):
            sequences.append(frame.sequence)
            if len(sequences) == 2:
                time.sleep(0.3)
        stats = camera.stats
        assert stats.dropped == missing(sequences) > 0
        assert (stats.frames, stats.skipped, stats.bytes) == (12, 0, 12 * camera.format.nbytes)


def test_a_frame_carries_what_the_driver_said(vivid):
    with Device(vivid) as device:
        device.controls["timestamp_source"].value = "Start of Exposure"
        try:
            before = time.monotonic()
            with Camera(vivid, **FAST) as camera:
                frame = camera.latest()
        finally:
            device.controls["timestamp_source"].reset()
    assert before <= frame.timestamp <= time.monotonic()
    assert (frame.timestamp_source, frame.field) == ("start_of_exposure", "none")
    assert BufferFlag.TSTAMP_SRC_SOE in frame.flags


def test_alternating_fields_are_named_and_are_no_loss(vivid):
    with Camera(vivid, **FAST) as camera:
        with camera.paused():
            camera.device.input = 1
            camera.device.set_format("GREY", field="alternate")
        try:
            frames = [(frame.sequence, frame.field) for frame in camera.frames(4)]
            assert camera.format.field == "alternate"
            assert {field for _, field in frames} <= {"top", "bottom"}
            assert camera.stats.dropped <= frames[-1][0] - frames[0][0]
        finally:
            with camera.paused():
                camera.device.input = 0


def test_arrays_of_a_frame_are_the_drivers_memory(vivid):
    with Camera(vivid, pixel_format="RGB24", **FAST) as camera:
        frame = camera.latest()
        (fd,) = camera.export(frame)
        with mmap.mmap(fd, frame.format.nbytes) as exported:
            os.close(fd)
            for level, view in enumerate((np.asarray, np.from_dlpack, memoryview), start=7):
                array = np.asarray(view(frame))
                exported[0] = level
                assert array.flat[0] == level
        with pytest.raises(v4lkit.Unsupported, match="copy"):
            camera.export(frame.copy())


def test_overrides_correct_the_driver(vivid):
    with Camera(vivid, pixel_format="YUYV", range="full", **FAST) as camera:
        assert camera.format.range == "full"
        assert camera.read()[-1, -1].tolist() == [16, 16, 16]
    with pytest.raises(v4lkit.FormatError, match=r"needs 184,320 bytes.*hold 115,200"):
        Camera(vivid, pixel_format="YUYV", strides=1024, **FAST)


@pytest.mark.parametrize("io", ["mmap", "read"])
def test_the_mode_can_be_changed_while_frames_are_held(vivid, io):
    with Camera(vivid, pixel_format="RGB24", io=io, **FAST) as camera:
        old, brightness = camera.latest(), camera.controls["brightness"]
        camera.configure(size=(640, 360), fps=30, pixel_format="NV12")
        assert (str(camera.format), camera.fps) == ("NV12 640x360", 30)
        assert camera.read().shape == (360, 640, 3)
        with pytest.raises(v4lkit.Unsupported):
            camera.configure(size=(123, 45), exact=True)
        assert camera.latest().format == camera.format
        assert (str(camera.format), brightness.value) == ("NV12 640x360", 128)
        assert camera.stats.frames == 3
    assert_bars(old.planes[0])


def test_select_and_a_zero_timeout(vivid):
    with Camera(vivid, **FAST) as camera:
        for _ in range(3):
            assert select.select([camera], [], [], 20)[0] == [camera]
            assert next(camera.frames(timeout=0)).format == camera.format


def test_several_cameras_in_one_loop(vivid, vivid_mplane):
    async def run(node):
        async with Camera(node, **FAST) as camera:
            times = [frame.timestamp async for frame in camera.frames(3)]
            called = time.monotonic()
            assert (await camera.alatest()).timestamp >= called - 2 / camera.fps
            assert_bars(await camera.aread())
            return times

    async def both():
        return await asyncio.gather(run(vivid), run(vivid_mplane))

    assert [len(set(each)) for each in asyncio.run(both())] == [3, 3]


def test_pairing(vivid, vivid_mplane):
    with Camera(vivid, **FAST) as left, Camera(vivid_mplane, size=SMALL, fps=15) as right:
        pairs = v4lkit.pair_frames(left, right, count=3)
        gaps = [abs(a.timestamp - b.timestamp) for a, b in pairs]
        assert len(gaps) == 3
        assert max(gaps) <= 0.5 / 60
        assert pairs.unpaired == left.stats.frames + right.stats.frames - 6 > 0


def test_a_change_of_source_is_followed(vivid):
    with Device(vivid) as device:
        device.input = 3  # HDMI
        device.dv_timings = "720x480p60"
        signal = device.controls["dv_timings_signal_mode"]
        try:
            with Camera(vivid, pixel_format="GREY", timeout=20) as camera:
                assert camera.latest().format.size == (720, 480)
                signal.value = "No Signal"
                with pytest.raises(v4lkit.Timeout, match="no stable signal"):
                    camera.latest(0.2)
                signal.value = "Selected DV Timings"  # 640x480
                eventually(lambda: camera.latest().format.size == (640, 480))
                assert camera.format.size == (640, 480)
        finally:
            signal.reset()
            device.input = 0


def test_a_media_graph_keeps_its_format(vimc):
    with v4lkit.v4l2.MediaDevice(vimc) as media:
        node = drivers.video_node("Raw Capture 1")
        media.configure(node, "SRGGB8", (640, 480))
    with Camera(node, timeout=20) as camera:
        assert str(camera.format) == "SRGGB8 640x480"
        assert_bars(camera.read())
