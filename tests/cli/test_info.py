import json
from pathlib import Path

from tests.support.photos import ffmpeg_frames
from v4lkit.cli import main


def report(capsys, *words):
    assert main(["info", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_file_is_described(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    frames = ffmpeg_frames("yuv420p", 372, 254, 3)
    body = b"".join(b"FRAME\n" + each.tobytes() for each in frames)
    Path("a.y4m").write_bytes(b"YUV4MPEG2 W372 H254 F15:2 C420jpeg\n" + body)
    found = report(capsys, "a.y4m")
    assert [found[key] for key in ("kind", "frames", "fps", "seconds")] == ["y4m", 3, 7.5, 0.4]
    for name in ("b.raw", "c\x1b.raw"):
        Path(name).write_bytes(frames.tobytes())
    options = ["--format", "I420", "--size", "372x254"]
    assert [each["bytes"] for each in report(capsys, "*.raw", *options)] == [frames.size] * 2
    assert main(["info", "c\x1b.raw", *options]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "\x1b" not in text
    assert "Strides: 372, 186, 186" in text


def test_the_pattern_is_described(capsys):
    found = report(capsys, "pattern:", "--size", "320x200", "--fps", "5", "--format", "NV12")
    assert (found["format"]["height"], found["fps"]) == (200, 5)
    assert "brightness" in found["controls"]
