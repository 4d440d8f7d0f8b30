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
        (["--every", "1", "-o", "a.png"], "a_%04d.png"),
        (["--split-seconds", "1", "-o", "a_%04d.png"], "Name a video file"),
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


def test_a_time_lapse_keeps_its_pace_and_plays_at_the_rate_asked_for():
    assert main([*PATTERN, "--every", "0.2s", "-n", "4", "-q", "-o", "a.raw"]) == 0
    dump = Dump("a.raw")
    times = np.array([frame.timestamp for frame in dump])
    assert (len(dump), dump.fps) == (4, 30)
    assert np.all(times - times[0] > np.arange(4) * 0.2 - 0.15)
    assert main([*PATTERN, "--every", "0.05", "-n", "3", "--to-fps", "12", "-o", "a.mp4"]) == 0
    stream = probe("a.mp4")
    assert (stream["nb_read_frames"], stream["r_frame_rate"]) == ("3", "12/1")


def test_a_time_lapse_of_dated_pictures_replaces_none():
    for total in (3, 6):
        assert main([*PATTERN, "--every", "0.01", "-n", "3", "-o", "%Y-%m-%d.jpg"]) == 0
        assert len(os.listdir()) == total
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\d(_\d)?\.jpg", name) for name in os.listdir())


@pytest.mark.parametrize("limit", [["--split-seconds", "0.2"], ["--split-bytes", "62k"]])
def test_a_long_recording_is_split_under_dated_names(limit, capfd):
    assert main([*PATTERN, "-n", "25", *limit, "-o", "door.y4m"]) == 0
    names = sorted(os.listdir())
    assert all(re.fullmatch(r"door_\d{8}_\d{6}(_\d)?\.y4m", name) for name in names)
    assert [len(decoded(name, "gray", 48, 64)) for name in names] == [10, 10, 5]
    assert "25 frames in 3 files" in capfd.readouterr().err
