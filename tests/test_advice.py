"""Advice is followed, word for word where a message spells it out, and must then work."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import v4lkit
from tests.support import needs
from tests.support.photos import ffmpeg_frames, padded
from v4lkit.cli import _main, main

PYTHON = re.compile(r"\b[a-z_]+=|[A-Za-z]\(|\b(Camera|Frame|Format|Device)\b|v4lkit\.\w")
RAW = "clip.raw -f NV12 -s 372x254"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frames = ffmpeg_frames("nv12", 372, 254, 3)
    Path("clip.raw").write_bytes(frames.tobytes())
    Path("padded.raw").write_bytes(padded(frames[0], 372, 384))
    Path("colors.txt").write_text("0 0 0\n255 255 255\n" * 128)
    Path("[my] shots").mkdir()
    for name in ("a.png", "[my] shots/b.png"):
        v4lkit.save(name, ffmpeg_frames("rgb24", 372, 254).reshape(254, 372, 3))


def run(line, capsys):
    try:
        status = main(shlex.split(line))
    except SystemExit as stop:
        status = stop.code
    return status, capsys.readouterr().err


# A mistake, a pattern that finds the advice, and the command that follows it.
@pytest.mark.parametrize(
    ("mistake", "advice", "mended"),
    [
        ("capture pattern: -t 0.1 -o b.y4m", r"(--seconds) 10", "capture pattern: {} 0.1 -o b.y4m"),
        (
            "capture pattern: -framerate 5 -o b.png",
            "as in (.*?) \\(",
            "capture pattern: {} -o b.png",
        ),
        ("capture pattern: --width 64 -o b.png", "as in (.*?) \\(", "capture pattern: {} -o b.png"),
        ("capture pattern: --sise 8x8 -o b.png", r"mean (\S+)", "capture pattern: {} 8x8 -o b.png"),
        ("capture pattern: -n 2 -o b.png", r"as in (\S+),", "capture pattern: -n 2 -o {}"),
        ("capture patern -o b.png", r"mean (\S+)\?", "capture {} -o b.png"),
        ("capture a.png -o b.png", "`v4lkit (info)`", "{} a.png"),
        ("controls a.png", "`v4lkit (convert)`", "{} a.png -o b.png"),
        ("set pattern: --size 64x48", "`v4lkit (.*)`", "{}"),
        pytest.param(
            "info /dev/null",
            "`v4lkit (.*)`",
            "{}",
            marks=needs.no_emulation("qemu-user passes on no V4L2 call"),
        ),
        ("convert pattern: -o b.png", "with: v4lkit (.*)", "{}"),
        ("convert a.png -s 32x24 -o b.png", r"pass (.*)\.", "convert a.png {} -o b.png"),
        ("convert a.png -vf scale=32:24 -o b.png", "as in (.*?) \\(", "convert a.png {} -o b.png"),
        ("convert a.png -vf crop=9:9 -o b.png", "as in (.*?) \\(", "convert a.png {} -o b.png"),
        ("convert a.png -o b.foo", r"pass (.*)\.", "convert a.png {} -o b.foo"),
        ("convert '[my] shots' -o b.png", r"such as (.*)\.", "convert {} -o b.png"),
        ("info '[my] shots'", r"such as (.*)\.", "info {}"),
        ("convert clip.raw -o b.y4m", "`v4lkit (guess)`", "{} clip.raw"),
        (f"convert {RAW} -o b.png", r"(--frames \d+)", f"convert {RAW} {{}} -o b.png"),
        (
            "convert padded.raw -f NV12 -s 372x254 -o b.png",
            r"(--(?:stride|align) \d+)",
            "convert padded.raw -f NV12 -s 372x254 {} -o b.png",
        ),
        (
            "convert clip.raw -f PAL8 -s 372x381 -o b.y4m",
            "(--palette) FILE",
            "convert clip.raw -f PAL8 -s 372x381 {} colors.txt -o b.y4m",
        ),
        (
            f"convert {RAW} --field alternate --deinterlace bob -o b.y4m",
            r"pass (--field \w+)",
            f"convert {RAW} {{}} --deinterlace bob -o b.y4m",
        ),
        ("record", r"use v4lkit (\w+)", "{} pattern: -o b.png"),
        ("--list-devices", r"use v4lkit (\w+)", "{}"),
        ("a.png", r"as in: v4lkit (.*?) \(", "{}"),
        ("formats NV122", r"mean (\w+)", "formats {}"),
    ],
)
def test_in_the_shell(mistake, advice, mended, capsys):
    status, message = run(mistake, capsys)
    assert status
    assert not PYTHON.search(message.replace("scale=", "").replace("crop=", "")), message
    found = re.search(advice, message)
    assert found, message
    status, message = run(mended.format(found[1]), capsys)
    assert status == 0, message


@pytest.mark.parametrize(
    "word",
    [
        "-t=5",
        "-ss",
        "-vframes",
        "-frames:v",
        "-vf",
        "--hflip",
        "--rotation",
        "--roi",
        "-video_size",
        "--resolution",
        "-r",
        "-pix_fmt",
        "-input_format",
        "-c:v",
        "-crf",
        "--stream-to",
        "--stream-count",
        "--pitch",
        "--offset",
        "--device",
    ],
)
def test_another_programs_option_gets_only_options_that_the_command_has(word, capsys):
    advised = 0
    for command in ("capture", "convert", "compare", "view", "info", "guess"):
        _, message = run(f"{command} a b c {word.replace('=', ' ')} --help", capsys)
        if advice := message.partition("another program's option; ")[2]:
            advised += 1
            with pytest.raises(SystemExit):
                main([command, "--help"])
            known = capsys.readouterr().out.replace(",", " ").split()
            assert set(re.findall(r"(?<!\S)--?[a-z][a-z-]*", advice)) <= set(known), message
    assert advised


def test_our_own_options_and_their_abbreviations_are_not_taken_for_foreign_ones():
    args = _main._parse(shlex.split("capture -t 422P --resi 8x8 -f v210 -o a -- -r"))
    assert (args.to, args.resize, args.format) == ("422P", (8, 8), "v210")


FORMAT = v4lkit.Format("NV12", 372, 254)
CALLS = {
    "Camera": lambda **keywords: v4lkit.Camera("pattern:", **keywords).close(),
    "Dump": lambda **keywords: v4lkit.Dump("clip.raw", FORMAT, **keywords).close(),
    "convert": lambda **keywords: v4lkit.convert(bytes(FORMAT.nbytes), FORMAT, **keywords),
}


@pytest.mark.parametrize(
    ("call", "word", "advice", "keywords"),
    [
        ("Camera", "width", "size=", {"size": (64, 48)}),
        ("Camera", "resolution", "size=", {"size": (64, 48)}),
        ("Camera", "framerate", "fps=30", {"fps": 30}),
        ("Camera", "fourcc", 'pixel_format="YUYV"', {"pixel_format": "YUYV"}),
        ("Camera", "buffer_count", "buffers=4", {"buffers": 4}),
        ("Dump", "pix_fmt", "pixel_format=", {"pixel_format": "NV21"}),
        ("Dump", "pitch", "strides=", {"strides": 372}),
        ("Dump", "offset", "header=", {"header": 0}),
        ("convert", "dsize", "size=", {"size": (64, 48)}),
        ("convert", "code", 'to="BGR"', {"to": "BGR"}),
        ("convert", "interpolation", 'resample="linear"', {"resample": "linear"}),
        ("convert", "hflip", 'flip="h"', {"flip": "h"}),
        ("convert", "angle", "rotate=90", {"rotate": 90}),
        ("convert", "roi", "crop=", {"crop": (0, 0, 8, 8)}),
    ],
)
def test_another_librarys_keyword(call, word, advice, keywords):
    with pytest.raises((TypeError, v4lkit.Error), match=f"Pass {advice}"):
        CALLS[call](**{word: 1})
    CALLS[call](**keywords)


@pytest.mark.parametrize(
    ("call", "word"), [("Camera", "rotate"), ("Camera", "exposure"), ("convert", "matrix")]
)
def test_a_keyword_in_the_wrong_call(call, word):
    with pytest.raises((TypeError, v4lkit.Error)) as caught:
        CALLS[call](**{word: 1})
    with v4lkit.Camera("pattern:") as cam:
        eval(re.search(r"as in (.*)\.$", str(caught.value))[1], {"cam": cam, "fmt": FORMAT})


def test_a_file_is_replayed_and_a_folders_file_is_opened():
    with pytest.raises(v4lkit.Error) as caught:
        v4lkit.Camera("a.png")
    code = re.search(r"with (.*)\.$", str(caught.value))[1]
    with eval(code, {"Camera": v4lkit.Camera, "Dump": v4lkit.Dump, "path": "a.png"}) as cam:
        picture = cam.read()
    with pytest.raises(v4lkit.Error) as caught:
        v4lkit.Dump("[my] shots")
    with v4lkit.Dump(re.search(r"such as '(.*)'", str(caught.value))[1]) as dump:
        assert np.array_equal(dump[0].to("RGB"), picture)


def test_every_command_that_the_source_names_exists_with_its_options(capsys):
    source = "".join(path.read_text() for path in (needs.ROOT / "src").rglob("*.py"))
    quoted = set(re.findall(r"`v4lkit ([a-z]+)\b([^`\n]*)`", source))
    assert len(quoted) > 10
    for command, rest in quoted:
        actions = re.findall(r"^ ([a-z]+)", rest) if command in ("dvb", "rc") else []
        with pytest.raises(SystemExit, match="0"):
            main([command, *actions, "--help"])
        known = capsys.readouterr().out
        assert all(option in known for option in re.findall(r"--[a-z-]+", rest)), (command, rest)


def test_every_extra_that_the_source_names_exists():
    source = "".join(path.read_text() for path in (needs.ROOT / "src").rglob("*.py"))
    extras = set(re.findall(r"v4lkit\[(\w+)\]", source))
    assert extras
    assert all(f"\n{each} = [" in (needs.ROOT / "pyproject.toml").read_text() for each in extras)
