"""Each example does its job with no camera. The virtual webcam's is in tests/kernel."""

import io
import re
import subprocess
import sys
import urllib.request

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support import needs
from tests.support.dumps import decoded
from tests.support.examples import FOLDER, run
from tests.support.photos import ffmpeg_frames


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def bars():
    """A row of the test picture that never changes."""
    with v4lkit.Camera("pattern:") as cam:
        return cam.read()[100].astype(int)


def test_each_is_listed_and_tested():
    tests = "".join(path.read_text() for path in needs.ROOT.glob("tests/**/examples/test_*.py"))
    for path in FOLDER.glob("*.py"):
        assert f"]({path.name})" in (FOLDER / "README.md").read_text()
        assert re.search(rf'"{path.stem}(\.py)?"', tests)


@needs.no_emulation("the aarch64 Python has no pygame")
def test_live_window(monkeypatch, bars):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    left = run("live_window", "--frames", 3)
    shown = left["pygame"].surfarray.array3d(left["window"]).swapaxes(0, 1)
    left["pygame"].quit()
    assert left["cam"].stats.frames == 3
    np.testing.assert_array_equal(shown[100], bars)


def test_annotate_in_browser(bars):
    command = [sys.executable, FOLDER / "annotate_in_browser.py", "--frames", "9000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            url = child.stdout.readline().split()[-1]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(f"{url}snapshot.jpg", timeout=60) as answer:
                picture = np.asarray(Image.open(io.BytesIO(answer.read())), int)
        finally:
            child.terminate()
    assert np.median(abs(picture[100] - bars)) <= 2
    assert (abs(picture - (255, 165, 0)).max(axis=2) < 40).sum() > 200  # the orange box


@pytest.mark.model
def test_classify(capsys):
    run("classify", needs.data("kodak/kodim23.png"), "--frames", 1)
    assert "macaw" in capsys.readouterr().out


def test_record_and_watch(capsys):
    run("record_and_watch", "--frames", 20)
    assert len(decoded("clip.y4m", "gray", 480, 640)) == 20
    assert "Recorded 20 frames, and lost 0." in capsys.readouterr().out


def test_record_on_motion(capsys):
    run("record_on_motion", "--frames", 12)
    [name] = capsys.readouterr().out.split()
    assert re.fullmatch(r"motion_\d{8}_\d{6}\.y4m", name)
    assert len(decoded(name, "gray", 480, 640)) == 12  # with those from before the first movement


def test_two_cameras(capsys, bars):
    run("two_cameras", "--pairs", 2)
    gaps = re.findall(r"pair_00\d\.jpg: ([\d.]+) ms", capsys.readouterr().out)
    assert len(gaps) == 2 and max(map(float, gaps)) <= 16.7
    picture = np.asarray(Image.open("pair_001.jpg"), int)
    assert np.median(abs(picture[100] - np.tile(bars, (2, 1)))) <= 2


def test_thermal_camera(capsys):
    room = np.full((120, 160), 29315, "<u2")
    room[40:50, 70:80], room[45, 72] = 30000, 31015
    room.tofile("lepton_160x120_Y16.raw")
    run("thermal_camera", "lepton_160x120_Y16.raw")
    assert "37.0 °C, at x=72, y=45" in capsys.readouterr().out
    picture = np.asarray(Image.open("thermal.png").convert("RGB"), int)
    # The ends of Matplotlib's inferno.
    assert abs(picture[[0, 45], [0, 72]] - [(0, 0, 4), (252, 255, 164)]).max() <= 8
    run("thermal_camera")


def test_training_set(tmp_path, capsys):
    (tmp_path / "dumps").mkdir()
    ffmpeg_frames("nv12", 448, 224, frames=6).tofile("dumps/a_448x224_nv12.yuv")
    ffmpeg_frames("yuyv422", 224, 224, frames=3).tofile("dumps/b_224x224_yuyv.yuv")
    (tmp_path / "dumps/notes.txt").write_text("Taken on the bench.\n")
    run("training_set", "dumps")
    assert re.search("Left out.*notes.txt.*3 pictures from 2 files", capsys.readouterr().out, re.S)
    pictures = np.load("pictures.npy").astype(int)
    assert pictures.shape == (3, 224, 224, 3) and (pictures[:2, :56] == 114).all()
    assert abs(pictures[2] - ffmpeg_frames("rgb24", 224, 224).reshape(224, 224, 3)).mean() < 3
