"""Camera and Writer, down to their C queue, on a driver that lies. test_odd_driver.py runs this."""

import ctypes
import errno
import time
from contextlib import suppress

import av
import numpy as np
import pytest

import v4lkit
from tests.support.camera import held
from v4lkit import Camera

NODE = "/dev/zero"
LIBRARY = ctypes.CDLL(None)


def variable(name):
    return ctypes.c_longlong.in_dll(LIBRARY, name)


def lie(**answers):
    for name, value in answers.items():
        variable(name).value = value


@pytest.fixture(autouse=True)
def _nothing_stays_behind():
    LIBRARY.reset()
    before = held()
    yield
    assert held() == before


@pytest.mark.parametrize(
    "answers",
    [
        {},
        {"bytesused": 0},
        {"bytesused": 4096},
        {"bytesused": 2**32 - 1},
        {"bytesperline": 0},
        {"granted": 1},
        {"granted": 2**32 - 1},
        {"interruptions": 10_000},
        {"sequence": 0},
        {"sequence": 0, "timestamp": 0},
    ],
    ids=str,
)
def test_the_pictures_come_all_the_same(answers):
    lie(**answers)
    with Camera(NODE) as camera:
        assert (camera.io, camera.fps) == ("userptr", None)
        frames = list(camera.frames(5))
        assert (camera.stats.dropped, camera.stats.corrupt) == (0, 0)
        assert camera.read("GRAY").min() > 5
    assert [bytes(frame) for frame in frames] == [bytes([n]) * 32 for n in range(1, 6)]
    assert frames[-1].timestamp == pytest.approx(time.monotonic(), abs=60)


def test_a_timecode():
    with Camera(NODE) as camera:
        timecode = next(camera.frames()).timecode
    assert (str(timecode), timecode.fps) == ("01:02:03:04", 25)


@pytest.mark.parametrize(
    "answers",
    [{"bytesused": 31}, {"data_offset": 1}, {"data_offset": 2**32 - 1}, {"bytesperline": 2048}],
    ids=str,
)
def test_a_buffer_that_cannot_hold_the_picture_is_corrupt(answers):
    lie(**answers)
    with Camera(NODE, timeout=0.05) as camera:
        with pytest.raises(v4lkit.Timeout, match="damaged"):
            camera.read()
        assert camera.stats.corrupt > camera.stats.frames == 0


def test_a_wrong_stride_can_be_overridden():
    lie(bytesperline=2048)
    with Camera(NODE, strides=8) as camera:
        assert bytes(next(camera.frames())) == b"\1" * 32


@pytest.mark.parametrize("index", [6, 64, 2**32 - 1])
def test_an_impossible_index_is_an_error_and_the_stream_starts_again(index):
    with Camera(NODE) as camera:
        lie(buffer_index=index)
        with pytest.raises(v4lkit.DeviceError, match="driver is faulty"):
            camera.read()
        lie(buffer_index=-1)
        assert camera.read().shape == (4, 8, 3)


def test_a_buffer_that_is_held_cannot_be_handed_out_again():
    with Camera(NODE) as camera:
        frame = next(camera.frames())
        lie(buffer_index=0)
        with pytest.raises(v4lkit.DeviceError, match="driver is faulty"):
            camera.read()
    assert bytes(frame) == b"\1" * 32


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"granted": 0}, "no memory for the buffers"),
        ({"planes": 0}, "driver is faulty"),
        ({"planes": 200}, "driver is faulty"),
        ({"streamon_errno": errno.ENOSPC}, "USB bandwidth.*MJPEG, a smaller size.*another USB bus"),
    ],
)
def test_a_failed_start_names_its_cause(answers, words):
    lie(**answers)
    with pytest.raises(v4lkit.DeviceError, match=words):
        Camera(NODE)


def test_a_poll_that_is_always_ready_does_not_make_the_wait_spin():
    with Camera(NODE) as camera:
        lie(dqbuf_errno=errno.EAGAIN)
        with pytest.raises(v4lkit.Timeout):
            camera.read(timeout=0.2)
    assert 0 < variable("dequeues").value < 100


def test_an_output_that_starts_only_once_it_has_a_buffer():
    lie(is_output=1)
    with v4lkit.Writer(NODE, v4lkit.Format("GREY", 8, 4)) as writer:
        assert not variable("streaming").value
        for _ in range(6):
            writer.write(bytes(32))
        assert variable("streaming").value


def h264_packets(levels):
    """Flat grey pictures, with a key frame every fourth."""
    encoder = av.CodecContext.create("libx264", "w")
    encoder.width, encoder.height, encoder.pix_fmt = 8, 4, "yuv420p"
    encoder.options = {"tune": "zerolatency", "qp": "1", "x264-params": "keyint=4:scenecut=0"}
    for level in levels:
        picture = av.VideoFrame.from_ndarray(np.full((4, 8, 3), level, np.uint8), "rgb24")
        yield from map(bytes, encoder.encode(picture))


def test_an_h264_camera_is_decoded_and_waits_for_a_key_frame_after_a_loss():
    lie(pixelformat=v4lkit.PixelFormat.find("H264").code, next_size=0)
    seen = []
    with Camera(NODE, timeout=0) as camera:
        for number, packet in enumerate(h264_packets(range(20, 140, 20))):
            if number != 2:
                ctypes.memmove(LIBRARY.next_data, packet, len(packet))
                lie(next_size=len(packet), sequence=number)
                with suppress(v4lkit.Timeout):
                    seen.append(camera.read().mean())
        stats = camera.stats
    assert seen == pytest.approx([20, 40, 100, 120], abs=3)
    assert (stats.frames, stats.dropped, stats.skipped + stats.corrupt) == (4, 1, 1)
