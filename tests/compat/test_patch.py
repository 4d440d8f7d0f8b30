"""`patch_opencv`, used in the ways that LeRobot's and imutils' camera classes use OpenCV."""

import sys
import threading
from pathlib import Path

import cv2
import numpy as np
import pytest

import v4lkit
from tests.support.camera import assert_bars
from v4lkit import compat

ORIGINAL = cv2.VideoCapture


@pytest.fixture(autouse=True)
def patched(monkeypatch):
    # An example of the manual may have patched it for good.
    monkeypatch.setattr(cv2, "VideoCapture", ORIGINAL)
    with compat.patch_opencv():
        with compat.patch_opencv():
            pass
        assert cv2.VideoCapture is not ORIGINAL
        yield
    assert cv2.VideoCapture is ORIGINAL


@pytest.fixture
def clip(tmp_path):
    v4lkit.save(tmp_path / "clip.mp4", np.zeros((5, 48, 64, 3), np.uint8))
    return str(tmp_path / "clip.mp4")


def test_a_camera_is_set_up_checked_and_read_from_a_thread():
    capture = cv2.VideoCapture(Path("pattern:"), cv2.CAP_ANY)
    assert isinstance(capture, cv2.VideoCapture)
    assert capture.isOpened()
    wanted = {cv2.CAP_PROP_FOURCC: cv2.VideoWriter_fourcc(*"MJPG"), cv2.CAP_PROP_FPS: 15}
    for prop, value in (wanted | {3: 320, 4: 240}).items():
        assert capture.set(prop, float(value))
        assert capture.get(prop) == value
    results = []
    thread = threading.Thread(target=lambda: results.append(capture.read()))
    thread.start()
    thread.join()
    assert_bars(results[0][1][..., ::-1], row=20, tolerance=6)
    assert capture.camera.name == "Test pattern"
    capture.release()
    assert capture.read() == (False, None)


def test_a_file_is_opencvs(clip):
    capture = cv2.VideoCapture(filename=clip)
    assert (capture.getBackendName(), capture.get(cv2.CAP_PROP_FRAME_COUNT)) == ("FFMPEG", 5)
    assert [capture.read()[0] for _ in range(6)] == [True] * 5 + [False]


def test_a_url_is_opencvs(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with v4lkit.Screen(port=0) as screen:
        screen.show(np.zeros((48, 64), np.uint8))
        capture = cv2.VideoCapture(screen.url + "snapshot.jpg")
        assert (capture.getBackendName(), capture.read()[1].shape) == ("FFMPEG", (48, 64, 3))
        capture.release()


def test_another_back_end_is_opencvs():
    assert not cv2.VideoCapture("pattern:", cv2.CAP_IMAGES).isOpened()


def test_one_object_opens_either_and_can_be_derived_from(clip):
    class Counting(cv2.VideoCapture):
        def read(self):
            self.reads = 1
            return super().read()

    capture = Counting()
    assert not capture.isOpened()
    assert capture.open("pattern:", cv2.CAP_V4L2, [3, 160, 4, 120])
    camera = capture.camera
    assert capture.read()[1].shape == (120, 160, 3)
    assert capture.open(clip)
    assert (capture.read()[1].shape, camera.closed) == ((48, 64, 3), True)


def test_a_missing_camera_says_why(caplog):
    capture = cv2.VideoCapture(np.int64(99))
    assert not capture.isOpened()
    assert "/dev/video99" in caplog.text


def test_without_opencv(monkeypatch):
    monkeypatch.setitem(sys.modules, "cv2", None)
    with pytest.raises(v4lkit.Error, match=r"compat\.VideoCapture"):
        compat.patch_opencv()
