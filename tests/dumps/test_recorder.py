import errno
import io
import os
import resource
import subprocess
import sys
import threading

import numpy as np
import pytest

from tests.support.dumps import contents, decoded, noise
from v4lkit import Dump, Format, FormatError, Frame, Recorder

pytestmark = pytest.mark.filterwarnings("error")

FMT = Format("YUV420", 128, 96)
FRAMES = [Frame(noise(FMT.nbytes, n), FMT, timestamp=n / 30) for n in range(30)]


class StalledDisk(io.BytesIO):
    def __init__(self):
        super().__init__()
        self.going = threading.Event()

    def write(self, data):
        assert self.going.wait(60)
        return super().write(data)


def test_slow_disk_fills_the_queue_and_then_frames_are_dropped():
    disk = StalledDisk()
    with Recorder(disk, kind="raw", queue_bytes=10 * FMT.nbytes) as recorder:
        assert [recorder.write(frame) for frame in FRAMES] == [True] * 10 + [False] * 20
        assert recorder.queued_bytes == 10 * FMT.nbytes
        disk.going.set()
    assert (recorder.frames, recorder.dropped, recorder.queued_bytes) == (10, 20, 0)
    assert disk.getvalue() == b"".join(contents(FRAMES[:10]))


def test_blocking_drops_nothing_and_keeps_the_order(tmp_path):
    array = np.zeros((8, 8), np.uint8)
    with Recorder(tmp_path / "a.npy", queue_bytes=200, block=True) as recorder:
        for array[:] in range(200):
            assert recorder.write(array)
            assert recorder.queued_bytes <= 200
    assert np.load(tmp_path / "a.npy")[:, 0, 0].tolist() == list(range(200))


@pytest.mark.parametrize("name", ["a.raw", "a.y4m", "a.npy", "a.mjpeg", "a.mp4", "a.mkv"])
def test_write_error_leaves_every_whole_frame(tmp_path, name):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    recorder = Recorder(tmp_path / name, quality=100)
    resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, limits[1]))
    try:
        with pytest.raises(OSError, match=name) as caught, recorder:
            for frame in FRAMES:
                recorder.write(frame)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.value.errno == errno.EFBIG
    assert {each.name for each in tmp_path.iterdir()} <= {name, "a.raw.json"}
    assert 110_000 < (tmp_path / name).stat().st_size <= 150_000
    if name in ("a.mp4", "a.mkv"):
        # A muxer holds one frame back until it knows how long it lasts.
        assert recorder.frames - 1 <= len(decoded(tmp_path / name, "yuv420p")) <= recorder.frames
    else:
        assert len(Dump(tmp_path / name)) == recorder.frames
    if name == "a.raw":
        assert Dump(tmp_path / name)[-1].timestamp == FRAMES[recorder.frames - 1].timestamp


def test_exception_in_the_block_still_writes_the_queue(tmp_path):
    with pytest.raises(KeyboardInterrupt), Recorder(tmp_path / "a.raw") as recorder:
        for frame in FRAMES:
            recorder.write(frame)
        raise KeyboardInterrupt
    assert contents(Dump(tmp_path / "a.raw")) == contents(FRAMES)
    recorder.close()
    with pytest.raises(FormatError, match="closed"):
        recorder.write(FRAMES[0])


def test_nothing_is_touched_before_the_first_frame(tmp_path):
    (tmp_path / "a.y4m").write_bytes(b"old")
    recorder = Recorder(tmp_path / "a.y4m", crop=(0, 0, 999, 999))
    with recorder, pytest.raises(FormatError, match="crop"):
        recorder.write(FRAMES[0])
    assert (tmp_path / "a.y4m").read_bytes() == b"old"
    with pytest.raises(NotADirectoryError):
        Recorder(tmp_path / "a.y4m" / "b.y4m")


PROGRAM = """
import os, sys, time, numpy, v4lkit
left_open, killed = v4lkit.Recorder("left.mp4"), v4lkit.Recorder("killed.raw")
for recorder in [left_open] * 5 + [killed] * 5:
    recorder.write(numpy.zeros((16, 16), "u1"))
while killed.frames < 5:
    time.sleep(0.01)
if not os.fork():
    sys.exit()
os.wait()
os.link("killed.raw", "copy.raw"), os.link("killed.raw.json", "copy.raw.json")
"""


def test_exit_fork_and_sudden_death(tmp_path):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", PROGRAM]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, env=os.environ)
    assert (done.returncode, done.stderr) == (0, b"")
    assert len(decoded(tmp_path / "left.mp4", "yuv420p")) == 5
    # The copy has the description as it stood while the recording ran.
    assert (len(Dump(tmp_path / "copy.raw")), Dump(tmp_path / "copy.raw").format.size) == (
        5,
        (16, 16),
    )
