import os
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support.dumps import decoded, probe
from v4lkit import Dump
from v4lkit.cli import main

PATTERN = ["capture", "pattern:", "--size", "64x48", "--fps", "50"]
COMMAND = [sys.executable, "-m", "v4lkit", *PATTERN]


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_one_picture_by_default(capfd):
    assert main([*PATTERN, "--resize", "32x24", "-o", "a.png"]) == 0
    assert (os.listdir(), Image.open("a.png").size) == (["a.png"], (32, 24))
    assert "a.png: 1 frame" in capfd.readouterr().err


def test_numbered_pictures():
    assert main([*PATTERN, "-n", "3", "-o", "shots/%02d.jpg"]) == 0
    assert sorted(os.listdir("shots")) == ["00.jpg", "01.jpg", "02.jpg"]


@pytest.mark.parametrize("name", ["a.y4m", "a.mjpeg", "a.mp4", "a.mkv"])
def test_clips(name, capfd):
    assert main([*PATTERN, "-n", "7", "-o", name]) == 0
    assert len(decoded(name, "gray", 48, 64)) == 7
    assert re.search(r"7 frames, [\d.]+ fps, \d+ dropped", capfd.readouterr().err)


def test_raw_reopens_with_timestamps(capfd):
    before = time.monotonic()
    assert (
        main([*PATTERN, "-f", "NV12", "--skip", "2", "--seconds", "0.2", "-q", "-o", "a.raw"]) == 0
    )
    dump = Dump("a.raw")
    times = [frame.timestamp for frame in dump]
    assert (str(dump.format), dump.fps, capfd.readouterr().err) == ("NV12 64x48", 50, "")
    assert dump[0].sequence >= 2 and 1 <= len(dump) <= 10
    assert np.all(np.diff([before, *times]) > 0) and times[-1] < times[0] + 0.2


def test_pipe_into_ffmpeg():
    with subprocess.Popen([*COMMAND, "-q", "-o", "-"], stdout=subprocess.PIPE) as child:
        command = ["ffmpeg", "-v", "error", "-i", "-", "-frames:v", "5", "-c:v", "ffv1", "a.mkv"]
        subprocess.run(command, stdin=child.stdout, check=True, timeout=120)
        child.stdout.close()
        assert child.wait(60) == 141
    stream = probe("a.mkv")
    assert (stream["nb_read_frames"], stream["r_frame_rate"]) == ("5", "50/1")


@pytest.mark.parametrize(
    ("name", "number", "limit", "status"),
    [("a.mp4", signal.SIGINT, [], 0), ("a.y4m", signal.SIGTERM, ["-n", "999999"], 130)],
)
def test_interrupt_leaves_every_frame(name, number, limit, status):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*COMMAND, *limit, "-o", name]
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=hear_ctrl_c) as child:
        while child.poll() is None and not (os.path.exists(name) and os.path.getsize(name) > 4000):
            time.sleep(0.02)
        child.send_signal(number)
        errors = child.communicate(timeout=60)[1].decode()
    assert child.returncode == status
    assert len(decoded(name, "gray")) == int(re.search(rf"{name}: (\d+) frame", errors)[1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-n", "2", "-o", "a.png"], "a_%04d.png"),
        (["-o", "a.dng"], "Bayer"),
        (["-o", "a.y4m", "--crop", "0,0,99,99"], "crop"),
        (["-o", "a.y4m", "--fps", "fast"], "positive rate"),
    ],
)
def test_errors(arguments, message, capfd):
    assert main([*PATTERN, *arguments]) == 1
    [error] = capfd.readouterr().err.splitlines()
    assert message in error and not os.listdir()


def test_no_camera_is_an_error_that_suggests_the_pattern(capfd):
    if v4lkit.cameras():
        pytest.skip("this machine has a camera")
    assert main(["capture", "-o", "a.png"]) == 1
    assert "pattern:" in capfd.readouterr().err and not os.listdir()
