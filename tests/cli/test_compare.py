import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support.photos import ffmpeg_frames, padded
from v4lkit.cli import main

FORMAT = ["--format", "NV12", "--size", "372x254"]


@pytest.fixture(autouse=True)
def clips(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frames = ffmpeg_frames("nv12", 372, 254, 3).copy()
    Path("a.raw").write_bytes(frames.tobytes())
    Path("padded.raw").write_bytes(bytes(8) + padded(frames, 372, 384))
    frames[1, 372 * 20 + 10] ^= 1
    frames[2, 372 * 30 + 50] ^= 4
    Path("b.raw").write_bytes(frames.tobytes())


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("a.raw a.raw", 0),
        ("a.raw b.raw", 1),
        ("a.raw b.raw --frames 0", 0),
        ("a.raw b.raw --tolerance 4", 0),
        ("a.raw b.raw --tolerance 3", 1),
        ("a.raw b.raw --min-psnr 87", 0),
        ("a.raw b.raw --min-psnr 88", 1),
        ("a.raw b.raw --min-psnr 87 --tolerance 3", 1),
        ("a.raw padded.raw --stride-b 384 --header-b 8", 0),
        ("a.raw a.raw --format-b NV21", 1),
        ("a.raw missing.raw", 2),
        ("a.raw b.raw --frames 7", 2),
        ("a.raw b.raw --to NV12", 2),
        ("a.raw b.raw -o b.raw", 2),
    ],
)
def test_the_exit_status(words, status, capsys):
    before = Path("b.raw").read_bytes()
    assert main(["compare", *words.split(), *FORMAT, "--quiet"]) == status
    printed = capsys.readouterr()
    assert (printed.out, bool(printed.err)) == ("", status == 2)
    assert Path("b.raw").read_bytes() == before


def test_text_and_json_number_frames_as_the_file_does(capsys):
    main(["compare", "a.raw", "b.raw", *FORMAT, "--frames", "1-2"])
    text = capsys.readouterr().out
    assert "First:     frame 1, plane Y, x 10, y 20" in text
    assert "Largest:   4, in frame 2, plane Y, x 50, y 30" in text
    main(["compare", "a.raw", "b.raw", *FORMAT, "--frames", "0,2", "--json"])
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert [(x["frame"], x["differing"]) for x in report["frames"]] == [(0, 0), (2, 1)]
    assert (report["passed"], report["planes"]["U"]["psnr"]) == (False, None)


def test_difference_pictures():
    def marked(path):
        return np.argwhere(np.ptp(np.asarray(Image.open(path)), axis=2)).tolist()

    for output in ("worst.png", "each_%d.png"):
        assert main(["compare", "a.raw", "b.raw", *FORMAT, "-o", output]) == 1
    assert marked("worst.png") == [[30, 50]]
    assert [marked(f"each_{n}.png") for n in range(3)] == [[], [[20, 10]], [[30, 50]]]


def test_options_are_for_the_raw_file_which_may_also_borrow_a_format(capsys):
    dump = v4lkit.Dump("a.raw", "NV12", size=(372, 254))
    v4lkit.save("a.y4m", dump)
    v4lkit.save("i420.bin", dump, "I420", describe=False)
    assert main(["compare", "a.y4m", "a.raw", *FORMAT]) == 0
    assert main(["compare", "a.raw", "a.y4m", "--format", "NV12"]) == 0
    assert main(["compare", "a.y4m", "i420.bin"]) == 0
    assert "i420.bin does not give its format" in capsys.readouterr().err
    words = [sys.executable, "-m", "v4lkit", "compare", "-", "b.raw", "--format-b", "NV12"]
    words += ["--size", "372x254"]
    done = subprocess.run(words, input=Path("a.y4m").read_bytes(), capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"")
