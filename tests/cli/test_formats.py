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


def test_a_name_shows_its_layout_and_its_aliases(capsys):
    assert main(["formats", "drm:RGB888", "SBGGR10_CSI2P", "p010be"]) == 0
    out, err = capsys.readouterr()
    assert "drm:RGB888 is BGR24\n  Plane 0: the bytes B G R; 3 bytes for 1 pixel." in out
    assert "FFmpeg: bgr24" in out and "5 bytes for 4 pixels" in out and "starts B G" in out
    assert "big-endian 16-bit words U V, in bits 15..6; 4 bytes for 2 pixels, one row" in out
    assert not err


def test_an_ambiguous_name_gives_both_meanings(capsys):
    assert main(["formats", "YUV444"]) == 0
    assert "taken as v4l2:YUV444, but in libcamera it is YUV444M" in capsys.readouterr().err
