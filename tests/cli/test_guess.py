import json
import shlex

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support import needs
from tests.support.photos import ffmpeg_frames, mosaic, padded
from v4lkit.cli import main


@pytest.fixture
def dump(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "my dump; x.raw"
    path.write_bytes(bytes(100) + padded(ffmpeg_frames("rgb24", 372, 254), 1116, 1152))
    return path.name


def test_the_printed_command_gives_the_picture(dump, capsys):
    assert main(["guess", dump, "--format", "RGB24"]) == 0
    command = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert main(command[1:]) == 0
    assert Image.open("frame.png").tobytes() == ffmpeg_frames("rgb24", 372, 254).tobytes()


def test_json(dump, capsys):
    assert main(["guess", dump, "--json", "-n", "2", "--stride", "1152"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert {each["format"]["pixel_format"] for each in found} == {"RGB24", "BGR24"}
    assert found[0]["options"].endswith("--size 372x254 --stride 1152 --header 100")


def test_the_sheet_shows_the_alternatives_side_by_side(dump):
    assert main(["guess", dump, "-n", "2", "-o", "sheet.png"]) == 0
    sheet = np.asarray(Image.open("sheet.png"))
    left, right = sheet[12:300, 12:492], sheet[12:300, 504:984]
    assert np.array_equal(left, right[..., ::-1])
    assert not np.array_equal(left, right)


def test_noise(tmp_path, capsys):
    (tmp_path / "noise").write_bytes(np.random.default_rng(0).bytes(300_000))
    assert main(["guess", str(tmp_path / "noise"), "-o", str(tmp_path / "sheet.png")]) == 1
    assert "no good candidate" in capsys.readouterr().err
    assert not (tmp_path / "sheet.png").exists()


def test_the_sheet_never_replaces_the_dump(tmp_path, capsys):
    path = tmp_path / "dump.png"
    path.write_bytes(b"precious")
    assert main(["guess", str(path), "-o", str(path)]) == 1
    assert "will not be overwritten" in capsys.readouterr().err
    assert path.read_bytes() == b"precious"


@pytest.mark.parametrize("thermal", [False, True])
def test_the_printed_command_gives_what_the_sheet_showed(tmp_path, monkeypatch, capsys, thermal):
    monkeypatch.chdir(tmp_path)
    grey = ffmpeg_frames("gray", 640, 480).astype("<u2")
    (grey * 3 + 29_000 if thermal else mosaic("RGGB", 640, 480, 10) // 6 + 64).tofile("dim")
    assert main(["guess", "dim", "-n", "1", "-o", "sheet.png"]) == 0
    assert main(shlex.split(capsys.readouterr().out.splitlines()[-1])[1:]) == 0
    shown = np.asarray(Image.open("sheet.png"))[12:372, 12:492]
    with v4lkit.Dump("frame.png") as written:
        picture = written[0].to("RGB", size=(480, 360))
    assert np.abs(shown.astype(int) - picture).mean() < 3
    assert picture.std() > 25


def test_a_video_file_is_not_taken_for_raw_frames(capsys):
    assert main(["guess", str(needs.data("ts/sample_h262_mpeg_audio.ts"))]) == 1
    assert "video file" in capsys.readouterr().err


def test_it_says_when_it_is_unsure(tmp_path, capsys):
    np.random.default_rng(0).normal(64, 2, (240, 320)).astype("<u2").tofile(tmp_path / "dark")
    assert main(["guess", str(tmp_path / "dark"), "--ignore-name"]) == 0
    assert "None of these is sure" in capsys.readouterr().out
