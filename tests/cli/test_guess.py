import json
import shlex

import numpy as np
import pytest
from PIL import Image

from tests.support.photos import ffmpeg_frames, padded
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
