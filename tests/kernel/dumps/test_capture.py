import re
import subprocess
import threading
import time

import numpy as np
import pytest

from tests.support.drivers import v4l2_ctl
from v4lkit import Device, Dump
from v4lkit.cli import main

# vivid's 75% bars: white, yellow, cyan, green, magenta, red, blue, black.
BARS = 191 * np.array(
    [[1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1], [0, 0, 0]]
)
SMALL = ["--size", "320x180", "--fps", "30", "--timeout", "30"]


@pytest.fixture(autouse=True)
def _plain_bars(tmp_path, monkeypatch, vivid, vivid_mplane):
    monkeypatch.chdir(tmp_path)
    for node in (vivid, vivid_mplane):
        v4l2_ctl(node, "-c", "osd_text_mode=2")


def assert_bars(frame):
    picture = frame.to("RGB")
    columns = (2 * np.arange(8) + 1) * frame.width // 16
    np.testing.assert_allclose(picture[frame.height // 2, columns], BARS, atol=3)


def test_picture_has_the_right_colors(any_vivid):
    assert main(["capture", any_vivid, *SMALL, "--format", "YUYV", "-o", "bars.png"]) == 0
    [frame] = Dump("bars.png")
    assert_bars(frame)


@pytest.mark.parametrize("name", ["a.raw", "a.y4m"])
def test_separate_planes_and_bt709_reopen_with_no_arguments(vivid_mplane, name):
    v4l2_ctl(vivid_mplane, "-c", "y_cbcr_encoding=2")
    assert main(["capture", vivid_mplane, *SMALL, "-f", "NV12M", "-n", "3", "-o", name]) == 0
    dump = Dump(name)
    assert (len(dump), dump.fps, dump.format.matrix) == (3, 30, "bt709")
    assert_bars(dump[2])


def test_dump_and_report_from_v4l2_ctl(any_vivid, vivid_mplane):
    fourcc = "YM12" if any_vivid == vivid_mplane else "UYVY"
    v4l2_ctl(any_vivid, "-c", "y_cbcr_encoding=2,quantization=1")
    v4l2_ctl(any_vivid, "-v", f"width=320,height=180,pixelformat={fourcc},bytesperline=704")
    v4l2_ctl(any_vivid, "--stream-mmap", "--stream-count=2", "--stream-to=a.raw")
    dump = Dump("a.raw", v4l2_ctl(any_vivid, "--all"))
    with Device(any_vivid) as device:
        assert (len(dump), dump.format.strides) == (2, device.get_format().strides)
    assert_bars(dump[1])


def test_drops_are_reported(vivid, capfd):
    v4l2_ctl(vivid, "-c", "percentage_of_dropped_buffers=50")
    try:
        assert main(["capture", vivid, *SMALL, "-n", "20", "-o", "a.raw"]) == 0
    finally:
        v4l2_ctl(vivid, "-c", "percentage_of_dropped_buffers=0")
    dump = Dump("a.raw")
    missing = dump[-1].sequence - dump[0].sequence + 1 - len({frame.sequence for frame in dump})
    assert missing > 0
    assert re.findall(r"(\d+) dropped", capfd.readouterr().err)[-1] == str(missing)


def test_full_disk_leaves_every_whole_frame_and_its_timestamp(vivid, tmp_path, capfd):
    disk = tmp_path / "disk"
    disk.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=600k", "tmpfs", disk], check=True)
    try:
        assert main(["capture", vivid, *SMALL, "-f", "YUYV", "-o", "disk/a.raw"]) == 1
        assert "disk/a.raw: No space left" in capfd.readouterr().err
        assert sorted(each.name for each in disk.iterdir()) == ["a.raw", "a.raw.json"]
        assert (disk / "a.raw").stat().st_size == 5 * 115_200
        with Dump(disk / "a.raw") as dump:
            assert dump[4].timestamp > dump[3].timestamp
    finally:
        subprocess.run(["umount", "-l", disk], check=True)


def test_unplugging_leaves_a_readable_file(vivid, fresh_vivid, tmp_path, capfd):
    path = tmp_path / "a.y4m"

    def unplug():
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and not (path.exists() and path.stat().st_size > 300_000):
            time.sleep(0.05)
        subprocess.run(["v4l2-ctl", "-d", vivid, "-c", "disconnect=1"], capture_output=True)

    thread = threading.Thread(target=unplug)
    thread.start()
    assert main(["capture", vivid, *SMALL, "-f", "YUYV", "-o", "a.y4m"]) == 1
    thread.join()
    dump = Dump(path)
    assert f"a.y4m: {len(dump)} frames" in capfd.readouterr().err
    assert len(dump) >= 3
    assert_bars(dump[-1])
