"""compat.VideoCapture on vivid."""

import pytest

import v4lkit
from tests.support import drivers
from tests.support.camera import assert_bars
from v4lkit import compat as cv2


@pytest.fixture(autouse=True)
def _a_usual_size_that_vivid_has(monkeypatch):
    """Or each of its 83 formats is searched for 640x480, which is slow under emulation."""
    monkeypatch.setattr("v4lkit.compat._video_capture.USUAL_SIZE", v4lkit.v4l2.Size(640, 360))


def test_the_usual_program(vivid):
    capture = cv2.VideoCapture(0, cv2.CAP_V4L2)
    assert capture.isOpened()
    assert capture.set(cv2.CAP_PROP_FOURCC, cv2.VideoWriter_fourcc(*"UYVY"))
    assert capture.set(cv2.CAP_PROP_FRAME_WIDTH, 320)
    assert capture.set(cv2.CAP_PROP_FRAME_HEIGHT, 180)
    assert capture.set(cv2.CAP_PROP_FPS, 15)
    ok, picture = capture.read()
    assert (ok, picture.shape) == (True, (180, 320, 3))
    assert_bars(picture[..., ::-1])
    assert capture.set(cv2.CAP_PROP_BRIGHTNESS, 140)
    report = drivers.v4l2_ctl(vivid, "--get-fmt-video", "--get-parm", "-C", "brightness")
    assert all(words in report for words in ("320/180", "'UYVY'", "15.000", "brightness: 140"))
    assert (capture.get(cv2.CAP_PROP_FPS), capture.get(cv2.CAP_PROP_BRIGHTNESS)) == (15, 140)
    assert not capture.set(cv2.CAP_PROP_ZOOM, 2)
    capture.release()
    assert capture.read() == (False, None)


def test_unplugging_is_a_failed_read(vivid, fresh_vivid):
    with cv2.VideoCapture(vivid) as capture:
        capture.camera.controls["disconnect"].press()
        assert capture.read() == (False, None)
        assert isinstance(capture.error, v4lkit.Disconnected)
        capture.setExceptionMode(True)
        with pytest.raises(v4lkit.Disconnected):
            capture.grab()
