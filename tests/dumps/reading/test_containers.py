"""MP4, Matroska and AVI files that FFmpeg and v4lkit write."""

import gzip
import pickle
import random
import sys
from fractions import Fraction

import numpy as np
import pytest

from tests.support.dumps import Pipe, contents, decoded, ffmpeg, probe
from v4lkit import Dump, Error, Format, FormatError, Frame, Recorder, guess, save

pytestmark = pytest.mark.filterwarnings("error")

MOVING = ("-f", "lavfi", "-i", "testsrc2=s=96x64:r=25", "-frames:v", 50, "-g", 12)
X265 = "-c:v libx265 -x265-params log-level=none:min-keyint=12:pools=none"


@pytest.mark.parametrize(
    ("name", "options", "pix_fmt"),
    [
        ("a.mp4", "-bf 3", "yuv420p"),
        ("a.mp4", "-bf 3 -movflags frag_keyframe+empty_moov", "yuv420p"),
        ("a.mp4", X265, "yuv420p10le"),
        ("a.mkv", X265, "yuv420p"),
        ("a.mkv", "-c:v ffv1", "gray16le"),
        ("a.webm", "-c:v libvpx -deadline realtime", "yuv420p"),
        ("a.avi", "-c:v libx264 -bf 2", "yuv422p"),
        ("a.avi", "-c:v mpeg4", "yuv420p"),
        ("a.avi", "-c:v rawvideo", "bgr24"),
        ("a.mov", "-c:v prores", "yuv422p10le"),
    ],
)
def test_frames_in_any_order_are_those_that_ffmpeg_decodes(tmp_path, name, options, pix_fmt):
    ffmpeg(*MOVING, *options.split(), "-pix_fmt", pix_fmt, path := tmp_path / name)
    wanted = [each.tobytes() for each in decoded(path, pix_fmt)]
    dump = Dump(path)
    assert (dump.kind, dump.fps, dump.format.size) == ("video", 25, (96, 64))
    assert (contents(dump), len(dump)) == (wanted, 50)
    order = [*random.Random(0).choices(range(50), k=30), *range(49, -1, -1)]
    dump = pickle.loads(pickle.dumps(dump))
    assert contents(dump[index] for index in order) == [wanted[index] for index in order]
    assert dump[40].timestamp - dump[0].timestamp == pytest.approx(1.6)
    with pytest.raises(IndexError):
        dump[99]


def test_a_cut_made_without_encoding_starts_where_ffmpeg_does(tmp_path):
    ffmpeg(*MOVING, "-pix_fmt", "yuv420p", tmp_path / "a.mp4")
    ffmpeg("-ss", 0.7, "-i", tmp_path / "a.mp4", "-c", "copy", path := tmp_path / "b.mp4")
    wanted = [each.tobytes() for each in decoded(path, "yuv420p")]
    assert contents(Dump(path)[::-1]) == wanted[::-1] and 30 < len(wanted) < 36


@pytest.mark.parametrize("name", ["a.avi", "a.mkv", "a.mov"])
def test_mjpeg_frames_pass_through(tmp_path, name):
    ffmpeg(*MOVING, "-c:v", "mjpeg", path := tmp_path / name)
    stream = ffmpeg("-i", path, "-c", "copy", "-f", "mjpeg", "-")
    dump = Dump(path)
    assert (str(dump.format), b"".join(contents(dump))) == ("MJPEG 96x64", stream)
    assert contents(dump[::-7]) == contents(Dump(stream))[::-7]


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
@pytest.mark.parametrize("recorded", [False, True])
def test_what_is_written_is_read_with_its_times_and_colour(tmp_path, suffix, recorded):
    fmt = Format("YUV420", 64, 48, colorspace="rec709", range="full")
    green = Frame(np.full((48, 64, 3), (30, 200, 30), np.uint8), Format("RGB", 64, 48)).to(fmt)
    numbers = [0, 1, 2, 3, 5, 6, 7, 8]
    frames = [Frame(green, fmt, timestamp=100 + n / 10, sequence=n) for n in numbers]
    if recorded:
        with Recorder(path := tmp_path / f"a.{suffix}", block=True) as recorder:
            assert all(map(recorder.write, frames))
    else:
        save(path := tmp_path / f"a.{suffix}", frames)
    for origin in path, Pipe(path.read_bytes()), gzip.compress(path.read_bytes()):
        dump = Dump(origin)
        assert (dump.fps, dump.format) == (10, fmt.replace(siting="left"))
        assert [each.timestamp for each in dump] == pytest.approx([n / 10 for n in numbers])
    assert np.abs(dump[3].to("RGB") - np.array((30, 200, 30))).max() < 4
    assert guess(path)[0].described


def test_pixel_aspect_and_rotation(tmp_path):
    ffmpeg(*MOVING, "-vf", "setsar=64/45", "-r", "30000/1001", tmp_path / "a.mp4")
    dump = Dump(tmp_path / "a.mp4")
    assert (dump.pixel_aspect, dump.fps) == (Fraction(64, 45), Fraction(30000, 1001))
    for name in "b.mp4", "b.y4m":
        save(tmp_path / name, dump[:3])
        assert probe(tmp_path / name)["sample_aspect_ratio"] == "64:45"


def test_a_file_that_is_cut_short(tmp_path):
    for name in "a.mp4", "a.mkv":
        ffmpeg(*MOVING, "-bf", 0, path := tmp_path / name)
        wanted = contents(Dump(path))
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(FormatError, match="damaged or unfinished"):
        Dump(tmp_path / "a.mp4")
    got = contents(Dump(tmp_path / "a.mkv"))
    assert got == wanted[: len(got)] and len(got) > 10


def test_a_container_without_video_or_without_pyav(tmp_path, monkeypatch):
    ffmpeg("-f", "lavfi", "-i", "sine=d=0.1", path := tmp_path / "sound_64x48_nv12.mkv")
    with pytest.raises(FormatError, match="no video"):
        Dump(path)
    monkeypatch.setitem(sys.modules, "av", None)
    for read in Dump, guess:
        with pytest.raises(Error, match=r"v4lkit\[video\]"):
            read(path.read_bytes())


def test_a_tag_that_is_not_utf8(tmp_path):
    path = tmp_path / "a.mkv"
    ffmpeg(*MOVING, "-c:v", "ffv1", "-metadata", "title=XXXX", path)
    assert b"XXXX" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"XXXX", b"caf\xe9"))
    assert len(Dump(path)) == 50
