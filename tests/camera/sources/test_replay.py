"""Camera(Dump(...))."""

import time

import numpy as np
import pytest

import v4lkit
from tests.support import needs
from v4lkit import Camera, Dump, Format


@pytest.fixture
def dump():
    with Dump(
        bytes(np.arange(4, dtype=np.uint8).repeat(12)), Format("GREY", 4, 3), fps=200
    ) as dump:
        yield dump


def test_frames_come_at_the_files_rate_and_end_with_it(dump):
    with Camera(dump) as camera:
        frames = list(camera.frames())
        assert (camera.format, camera.fps) == (dump.format, 200)
        with pytest.raises(v4lkit.Disconnected, match="has ended"):
            camera.read()
    assert [frame.data[0] for frame in frames] == [0, 1, 2, 3]
    np.testing.assert_allclose(np.diff([frame.timestamp for frame in frames]), 1 / 200, atol=1e-6)
    assert len(dump) == 4, "the dump is the caller's, and stays open"


def test_a_late_reader_skips_nothing_and_a_loop_starts_again(dump):
    with Camera(dump, loop=True, fps=1000) as camera:
        levels = []
        for _ in range(6):
            time.sleep(0.005)
            called = time.monotonic()
            frame = camera.latest()
            assert frame.timestamp >= called - 2 / 1000
            levels.append(frame.data[0])
    assert levels == [0, 1, 2, 3, 0, 1]


def test_a_file_cannot_change_its_size(dump):
    with pytest.warns(UserWarning, match="not 640x480"):
        Camera(dump, size=(640, 480)).close()
    with pytest.raises(v4lkit.Unsupported):
        Camera(dump, size=(640, 480), exact=True)


def test_a_real_clip():
    path = needs.data("clips/CiscoVT2people_320x192_12fps.yuv")
    with Dump(path, Format("YUV420", 320, 192)) as dump, Camera(dump, fps=1000) as camera:
        assert b"".join(map(bytes, camera.frames())) == path.read_bytes()
