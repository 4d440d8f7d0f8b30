"""compat.VideoCapture, without a device."""

import cv2
import numpy as np

import v4lkit
from tests.support.camera import assert_bars
from v4lkit import compat


def test_the_numbers_are_opencvs():
    names = [name for name in compat.__all__ if name.startswith("CAP_")]
    assert {n: getattr(compat, n) for n in names} == {n: getattr(cv2, n) for n in names}
    assert compat.VideoWriter_fourcc(*"MJPG") == cv2.VideoWriter.fourcc(*"MJPG")


def test_read_grab_and_retrieve():
    with compat.VideoCapture("pattern:") as capture:
        assert capture.retrieve() == (False, None)
        ok, picture = capture.read()
        assert (ok, picture.shape) == (True, (480, 640, 3))
        assert_bars(picture[..., ::-1], row=0)
        first = picture.copy()
        np.testing.assert_array_equal(capture.retrieve()[1], first)
        assert capture.grab()
        assert capture.retrieve(picture)[1] is picture
        assert (picture != first).any()
        assert capture.read(np.zeros((2, 2), np.uint8))[1].shape == (480, 640, 3)
    assert not capture.isOpened()


def test_properties():
    size = [cv2.CAP_PROP_FRAME_WIDTH, 64, cv2.CAP_PROP_FRAME_HEIGHT, 32]
    with compat.VideoCapture("pattern:", cv2.CAP_ANY, size) as capture:
        assert [capture.get(prop) for prop in size[::2]] == [64, 32]
        assert capture.set(cv2.CAP_PROP_CONVERT_RGB, 0)
        assert capture.read()[1].shape == (32, 64, 2)
        assert capture.set(cv2.CAP_PROP_BRIGHTNESS, 1000)
        assert capture.get(cv2.CAP_PROP_BRIGHTNESS) == 255
        for prop, value in [(cv2.CAP_PROP_FPS, 0), (cv2.CAP_PROP_FRAME_WIDTH, -1), (9999, 1)]:
            assert not capture.set(prop, value)
        assert (capture.get(cv2.CAP_PROP_ZOOM), capture.get(cv2.CAP_PROP_FPS)) == (-1, 30)


def test_a_camera_that_is_missing_is_not_opened_and_says_why(tmp_path, caplog):
    capture = compat.VideoCapture(tmp_path / "video0")
    assert not capture.isOpened()
    assert isinstance(capture.error, v4lkit.DeviceError)
    assert "no such device" in caplog.text
    assert (capture.read(), capture.grab(), capture.set(3, 1)) == ((False, None), False, False)
    assert capture.open("pattern:")
    capture.release()
