import json

from v4lkit import pixel_formats
from v4lkit.cli import main


def test_every_format_is_listed_whole(capsys):
    assert main(["formats"]) == 0
    first_words = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line.strip()}
    assert {each.name for each in pixel_formats()} <= first_words


def test_an_assumed_layout_is_noted(capsys):
    assert main(["formats", "YYUV", "YUYV"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith("YYUV: V4L2 gives no layout")


def test_names_are_looked_up(capsys):
    assert main(["formats", "yuv420p", "pRAA", "MJPG", "VP80", "--json"]) == 0
    keys = "name", "fourcc", "depth", "bits_per_pixel", "read_by", "writable"
    assert [[each[key] for key in keys] for each in json.loads(capsys.readouterr().out)] == [
        ["YUV420", "YU12", 8, 12, "v4lkit", True],
        ["SRGGB10P", "pRAA", 10, 10, "v4lkit", True],
        ["MJPEG", "MJPG", None, None, "v4lkit", False],
        ["VP8", "VP80", None, None, None, False],
    ]


def test_one_family(capsys):
    assert main(["formats", "--family", "hsv", "--json"]) == 0
    assert [each["name"] for each in json.loads(capsys.readouterr().out)] == ["HSV24", "HSV32"]


def test_an_unknown_name(capsys):
    assert main(["formats", "NV13"]) != 0
    assert "Unknown pixel format 'NV13'. Did you mean" in capsys.readouterr().err
