"""From a USB camera to pictures, on uvcvideo, and what a bad link or dim light does to that."""

import asyncio
import errno
import io
import select
import time

import numpy as np
import pytest

import v4lkit
from tests.support.webcam import SMALL
from tests.support.webcam.model import Stream
from tests.support.webcam.pictures import number_in, scene
from v4lkit import Camera

MODE = {"size": SMALL, "pixel_format": "YUYV", "timeout": 20}


def silence_of(camera, timeout=1.0):
    """The message of the timeout that comes once the frames that were waiting are used up."""
    with pytest.raises(v4lkit.Timeout) as caught:
        list(camera.frames(40, timeout=timeout))
    return str(caught.value)


@pytest.mark.parametrize(
    "quirks", [{}, {"bulk": True}, {"end_of_frame": False}], ids=["isochronous", "bulk", "no EOF"]
)
def test_pictures_are_right_and_fresh(plug, quirks):
    webcam = plug(**quirks)
    for name in ("YUYV",) if quirks else ("YUYV", "MJPEG"):
        with Camera(webcam.path, size=SMALL, fps=15, pixel_format=name, timeout=20) as camera:
            np.testing.assert_allclose(camera.read()[60, 10::20], scene(*SMALL)[60, 10::20], atol=3)
            time.sleep(0.8)
            called = time.monotonic()
            assert called - webcam.sent_at(number_in(camera.read())) < 0.4


def test_the_mode_is_chosen_by_size_and_rate(plug):
    webcam = plug(silent=True)
    for fps, expected in ((None, ("MJPEG", 30)), (10, ("YUYV", 10))):
        with Camera(webcam.path, size=(1280, 720), fps=fps) as camera:
            assert (camera.format.pixel_format.name, camera.fps) == expected
            with pytest.raises(v4lkit.DeviceError, match="busy"):
                Camera(webcam.path)


def test_a_format_that_uvcvideo_does_not_know_is_passed_over(plug):
    webcam = plug(
        streams=(Stream("ABCD", {SMALL: (30,)}), Stream("YUY2", {SMALL: (30,)}, colour=None))
    )
    with Camera(webcam.path, timeout=20) as camera:
        np.testing.assert_allclose(camera.read()[60, 10::20], scene(*SMALL)[60, 10::20], atol=3)


def test_in_dim_light_the_newest_frame_is_fresh(plug):
    webcam = plug(slowdown=9, spread=0.5)
    with Camera(webcam.path, **MODE) as camera:
        assert camera.measured_fps is None
        list(camera.frames(5))
        assert camera.fps == 30
        assert camera.measured_fps == pytest.approx(30 / 9, rel=0.25)
        assert camera.frames().fps == pytest.approx(30 / 9, rel=0.25)
        # Each of these is whole, and many nominal intervals old, when it is asked for.
        for _ in range(3):
            assert select.select([camera], [], [], 20)[0]
            camera.latest()
        assert camera.stats.skipped == 0


def test_cameras_in_dim_light_are_paired_by_their_true_rate(plug):
    dim = {"slowdown": 6, "spread": 0.1}
    first, second = plug(**dim), plug(serial="B", port=1, **dim)
    with Camera(first.path, buffers=32, **MODE) as a, Camera(second.path, buffers=32, **MODE) as b:
        list(a.frames(5)), list(b.frames(5))
        pairs = v4lkit.pair_frames(a, b, count=4)
        assert max(abs(x.timestamp - y.timestamp) for x, y in pairs) < 0.15


def test_one_failed_transfer_costs_a_frame_and_the_counts_stay_true(plug):
    webcam = plug(slowdown=3)
    with Camera(webcam.path, buffers=12, **MODE) as camera:
        numbers = [number_in(frame.to("GRAY")) for frame in camera.frames(6)]
        webcam.glitch(1)
        numbers += [number_in(frame.to("GRAY")) for frame in camera.frames(6)]
        stats = camera.stats
    assert stats.frames == 12
    assert stats.frames + stats.dropped + stats.corrupt == numbers[-1] - numbers[0] + 1


@pytest.mark.parametrize(
    ("reconnect", "unseen"),
    [(False, False), (True, True), (False, True)],
    ids=["buffers cancelled", "no buffer queued, reconnecting", "no buffer queued"],
)
def test_a_stream_that_failed_transfers_ended_starts_again(plug, reconnect, unseen):
    webcam = plug(bulk=True)
    with Camera(webcam.path, reconnect=reconnect, buffers=4 if unseen else 32, **MODE) as camera:
        list(camera.frames(4))
        time.sleep(1 if unseen else 0)
        webcam.glitch(5)
        time.sleep(0.5)
        if not reconnect:
            message = silence_of(camera, 1.5)
            assert all(word in message for word in ("USB transfer", "reconnect=True")), message
        called = time.monotonic()
        frame = asyncio.run(camera.alatest()) if unseen else camera.latest()
        assert frame.timestamp > called - 0.5
        assert camera.stats.corrupt <= 1


@pytest.mark.parametrize("nodrop", [False, True])
def test_damaged_frames_are_skipped_and_a_timeout_names_them(plug, nodrop):
    webcam = plug(nodrop=nodrop)
    with Camera(webcam.path, **MODE) as camera:
        for damage in ("short", "error_bit", "lost_packet"):
            webcam.set(damage=damage, damage_every=2)
            for _ in range(3):
                picture = camera.read()
            np.testing.assert_allclose(picture[-1, 10::20], scene(*SMALL)[-1, 10::20], atol=3)
        assert bool(camera.stats.corrupt) == nodrop
        webcam.set(damage_every=1)
        message = silence_of(camera)
    assert all(word in message for word in ("damaged", "USB", "cable")), message
    assert ("nodrop" in message) != nodrop


def test_a_silent_camera_is_not_said_to_send_damaged_frames(plug):
    webcam = plug(silent=True)
    with Camera(webcam.path, buffers=32, **MODE) as camera:
        first = silence_of(camera, 0.3)
        webcam.set(silent=False)
        camera.latest()
        webcam.set(silent=True)
        later = silence_of(camera)
    assert "nothing since the stream started" in first
    assert "stopped sending" in later
    assert not any(word in first + later for word in ("damaged", "nodrop", "key frame", "signal"))


def test_the_bandwidth_error_names_the_other_cameras_on_the_bus(plug):
    first, second = plug(name="Front \x1b[2JCam"), plug(serial="B", port=1, bandwidth=False)
    with pytest.raises(v4lkit.DeviceError, match=r"USB bandwidth.*MJPEG") as caught:
        Camera(second.path, **MODE)
    assert caught.value.errno == errno.ENOSPC
    assert str(caught.value).endswith(f"with Front \\x1b[2JCam ({first.path}).")


@pytest.fixture(scope="module")
def h264():
    """A key frame, and then 12 seconds of frames that depend on it."""
    import av

    options = {"preset": "ultrafast", "tune": "zerolatency", "g": "60", "sc_threshold": "0"}
    with av.open(io.BytesIO(), "w", "h264") as file:
        stream = file.add_stream("libx264", 5, options, width=32, height=32)
        picture = av.VideoFrame.from_ndarray(np.full((48, 32), 128, np.uint8), format="yuv420p")
        packets = []
        for picture.pts in range(60):
            packets += map(bytes, stream.encode(picture))
    return {"streams": (Stream("H264", {(32, 32): (5,)}),), "payloads": tuple(packets)}


def test_an_h264_camera_does_not_wait_for_a_key_frame_after_a_pause(plug, h264):
    webcam = plug(**h264)
    with Camera(webcam.path, timeout=20) as camera:
        before = camera.latest().sequence
        time.sleep(1.6)  # More frames than the usual six buffers hold.
        assert camera.latest().sequence > before + 5
        assert camera.stats.dropped == 0
    with Camera(webcam.path, timeout=20, buffers=3) as camera:
        camera.latest()
        time.sleep(1.6)
        assert camera.latest().sequence < 5, "the stream starts again, with a key frame"


def test_a_timeout_names_the_key_frame_that_does_not_come(plug, h264):
    webcam = plug(**{**h264, "payloads": h264["payloads"][1:]})
    with Camera(webcam.path) as camera, pytest.raises(v4lkit.Timeout, match="key frame") as caught:
        camera.read(timeout=2)
    assert "cable" not in str(caught.value)
