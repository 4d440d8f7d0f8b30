"""Writer on vivid and v4l2loopback, and Camera on what it writes."""

import itertools
import subprocess
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support import drivers, linux, needs
from tests.support.camera import assert_bars, bars_picture, held
from v4lkit import Camera, Device, Format, Frame, Writer

SIZE = (64, 48)


@contextmanager
def writing(writer, pictures):
    """Writes the pictures over and over."""
    stop = threading.Event()

    def run():
        for picture in itertools.cycle(pictures):
            if stop.is_set():
                return
            writer.write(picture)

    with writer:
        writer.write(pictures[0])
        thread = threading.Thread(target=run)
        thread.start()
        try:
            yield writer
        finally:
            stop.set()
            thread.join()


def test_v4l2_ctl_reads_the_virtual_webcam(loopback, tmp_path):
    before = held()
    with writing(Writer(loopback, Format("YUYV", *SIZE), fps=20), [bars_picture(*SIZE)]):
        assert loopback in [str(info.path) for info in v4lkit.cameras()]
        report = drivers.v4l2_ctl(loopback, "--get-fmt-video", "--get-parm")
        drivers.v4l2_ctl(loopback, "--stream-mmap", "--stream-count=1", f"--stream-to={tmp_path}/f")
    assert held() == before
    assert all(words in report for words in ("64/48", "'YUYV'", "20.000")), report
    luma = np.fromfile(tmp_path / "f", np.uint8)[: 64 * 2 : 2][4::8]
    # BT.601's 75% bars.
    assert luma.tolist() == pytest.approx([180, 162, 131, 112, 84, 65, 35, 16], abs=1)


def test_ffmpeg_reads_the_virtual_webcam(loopback):
    command = [needs.tool("ffmpeg"), "-v", "error", "-probesize", "32", "-f", "v4l2"]
    command += ["-i", loopback, "-frames:v", "1"]
    writer = Writer(loopback, Format("BGR", *SIZE), pixel_format="YUV420", fps=2)
    with writing(writer, [bars_picture(*SIZE)[..., ::-1]]):
        output = subprocess.check_output(
            [*command, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"], stdin=subprocess.DEVNULL
        )
    assert_bars(np.frombuffer(output, np.uint8).reshape(48, 64, 3), tolerance=5)


def test_the_rate_is_kept(loopback):
    with Writer(loopback, Format("GREY", *SIZE), fps=50) as writer:
        started = time.monotonic()
        for _ in range(11):
            writer.write(bytes(64 * 48))
        assert time.monotonic() - started >= 10 / 50
        assert (writer.frames, writer.fps) == (11, 50)
    with pytest.raises(v4lkit.DeviceError, match="closed"):
        writer.write(bytes(64 * 48))


@pytest.mark.parametrize("io", [None, "mmap"])
def test_frames_of_a_loopback_stay_unchanged(loopback, io):
    pictures = [np.full(SIZE[::-1], level, np.uint8) for level in range(13)]
    with (
        writing(Writer(loopback, Format("GREY", *SIZE), fps=100, io=io), pictures),
        Camera(loopback, timeout=20) as camera,
    ):
        kept = [(frame, frame.tobytes()) for frame in camera.frames(2)]
        assert len({frame.tobytes() for frame in camera.frames(20)}) > 2
        assert all(frame.tobytes() == copy for frame, copy in kept)


def test_real_mjpeg_frames_with_damaged_ones_among_them(loopback):
    whole = needs.data("mjpeg/mjpeg.jpg").read_bytes()
    reference = np.asarray(Image.open(needs.data("mjpeg/mjpeg.png")).convert("RGB"))
    damaged = [whole[: len(whole) // 2], bytes(1000)]
    with (
        writing(Writer(loopback, Format("MJPEG", 960, 720), fps=5), [whole, *damaged]),
        Camera(loopback, timeout=60) as camera,
    ):
        assert str(camera.format) == "MJPEG 960x720"
        while camera.stats.corrupt < 2:
            # A new reader makes v4l2loopback forget the length of the frame that is waiting.
            assert next(camera.frames()).tobytes().startswith(whole)
        assert np.abs(camera.read().astype(int) - reference).mean() < 2


def test_a_stream_of_short_frames_says_so(loopback):
    with Device(loopback) as device:
        device.set_format("YUYV", SIZE, type="output")
        with device.stream("output", io="write") as stream, Camera(loopback) as camera:
            stream.write(bytes(100))
            with pytest.raises(v4lkit.Timeout, match=r"1 came damaged.*100 bytes"):
                next(camera.frames(timeout=0.2))
            assert camera.stats.corrupt == 1


def test_pictures_are_coded_for_an_mjpeg_output(loopback):
    with (
        writing(Writer(loopback, Format("MJPEG", 128, 32)), [bars_picture(256, 64)]),
        Camera(loopback, timeout=20) as camera,
    ):
        assert_bars(camera.read(), tolerance=6)


@pytest.mark.parametrize("multiplanar", [False, True])
def test_pictures_are_fitted_to_a_video_output(multiplanar):
    """vivid carries its S-Video output round to its S-Video input."""
    capture = drivers.vivid_node("capture", multiplanar)
    pixel_format = "NV12M" if multiplanar else "YUYV"
    with Device(capture) as device:
        device.input = 2
        linux.loop_video(device)
        device.controls.set(test_pattern="100% Black", osd_text_mode="None")
    picture = Frame(bars_picture(*SIZE), Format("RGB", *SIZE))
    output = drivers.vivid_node("output", multiplanar)
    with (
        writing(Writer(output, Format(pixel_format, 720, 576), timeout=60), [picture]) as writer,
        Camera(capture, size=(720, 576), pixel_format=pixel_format, timeout=60) as camera,
    ):
        assert writer.format.size == (720, 576)
        shown = (frame for frame in camera.frames(200) if frame.planes[0].flat[0] > 100)
        assert_bars(next(shown).to("RGB"), row=300, tolerance=5)


def test_refusals_name_the_cause(vivid, vim2m, loopback):
    fmt = Format("YUYV", *SIZE)
    with pytest.raises(v4lkit.Unsupported, match="no video_output"):
        Writer(vivid, fmt)
    with pytest.raises(v4lkit.Unsupported, match="Transcoder"):
        Writer(vim2m, fmt)
    with Writer(loopback, fmt) as writer:
        for picture in (bytes(5), "text", np.zeros((48, 64, 3), np.float32)):
            with pytest.raises(v4lkit.FormatError):
                writer.write(picture)
        assert writer.frames == 0
