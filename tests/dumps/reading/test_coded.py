"""Frames from H.264 and HEVC cameras."""

import av
import numpy as np
import pytest

from tests.support.dumps import contents, decoded
from v4lkit import Dump, Format, FormatError, Frame, Recorder, save

pytestmark = pytest.mark.filterwarnings("error")

LEVELS = list(range(30, 210, 15))


def coded(name, **options):
    """Twelve flat frames, with a key frame every four."""
    coder = av.CodecContext.create(name.lower(), "w")
    coder.width, coder.height, coder.pix_fmt, coder.framerate = 64, 64, "yuv420p", 30
    coder.options = {"g": "4", "sc_threshold": "0", "x265-params": "log-level=none"} | (
        options or {"tune": "zerolatency"}
    )
    packets = []
    for number, level in enumerate(LEVELS):
        planes = np.full((96, 64), 128, np.uint8)
        planes[:64] = level
        picture = av.VideoFrame.from_ndarray(planes, "yuv420p")
        picture.pts = number
        packets += coder.encode(picture)
    return [Frame(bytes(each), Format(name, 64, 64)) for each in packets + coder.encode(None)]


def levels(path):
    return [frame[0] for frame in decoded(path, "yuv420p")]


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
@pytest.mark.parametrize("name", ["H264", "HEVC"])
def test_frames_are_copied_into_a_container(tmp_path, name, suffix):
    frames, path = coded(name), tmp_path / f"a.{suffix}"
    save(path, frames)
    assert levels(path) == pytest.approx(LEVELS, abs=3)
    assert frames[5].tobytes()[-8:] in path.read_bytes()
    with pytest.warns(UserWarning, match="first key frame"), Recorder(path) as recorder:
        for frame in frames[2:]:
            recorder.write(frame)
    assert levels(path) == pytest.approx(LEVELS[4:], abs=3)


def test_frames_out_of_order_are_not_copied(tmp_path):
    with pytest.raises(FormatError, match="codec='h264'"):
        save(tmp_path / "a.mp4", coded("H264", bf="2"))
    assert not list(tmp_path.iterdir())


def test_elementary_stream_opens_here_and_elsewhere(tmp_path):
    frames = coded("H264")
    save(tmp_path / "a.h264", frames)
    assert contents(Dump(tmp_path / "a.h264")) == contents(frames)
    assert levels(tmp_path / "a.h264") == pytest.approx(LEVELS, abs=3)
