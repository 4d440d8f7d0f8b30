"""Frames from H.264 and HEVC cameras."""

import itertools
import json
import pickle
import random

import av
import numpy as np
import pytest

from tests.support.dumps import contents, decoded, ffmpeg
from v4lkit import Converter, CorruptFrame, Dump, Format, FormatError, Frame, Recorder, save

pytestmark = pytest.mark.filterwarnings("error")

LEVELS = list(range(30, 210, 15))


def coded(name, **options):
    """Twelve flat frames, with a key frame every four."""
    coder = av.CodecContext.create(name.lower(), "w")
    coder.width, coder.height, coder.pix_fmt, coder.framerate = 64, 64, "yuv420p", 30
    own = {"sc_threshold": "0"} if coder.name == "libx264" else {"x265-params": "log-level=none"}
    coder.options = {"g": "4"} | own | (options or {"tune": "zerolatency"})
    packets = []
    for number, level in enumerate(LEVELS):
        planes = np.full((96, 64), 128, np.uint8)
        planes[:64] = level
        picture = av.VideoFrame.from_ndarray(planes, "yuv420p")
        picture.pts = number
        packets += coder.encode(picture)
    return [Frame(bytes(each), Format(name, 64, 64)) for each in packets + coder.encode(None)]


def levels(path):
    return [frame[0] for frame in decoded(path, "yuv420p")]


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
@pytest.mark.parametrize("name", ["H264", "HEVC"])
def test_frames_are_copied_into_a_container(tmp_path, name, suffix):
    frames, path = coded(name), tmp_path / f"a.{suffix}"
    save(path, frames)
    assert levels(path) == pytest.approx(LEVELS, abs=3)
    assert frames[5].tobytes()[-8:] in path.read_bytes()
    with pytest.warns(UserWarning, match="first key frame"), Recorder(path) as recorder:
        for frame in frames[2:]:
            recorder.write(frame)
    assert levels(path) == pytest.approx(LEVELS[4:], abs=3)


def test_frames_out_of_order_are_not_copied(tmp_path):
    with pytest.raises(FormatError, match="codec='h264'"):
        save(tmp_path / "a.mp4", coded("H264", bf="2"))
    assert not list(tmp_path.iterdir())


def test_elementary_stream_opens_here_and_elsewhere(tmp_path):
    frames = coded("H264")
    save(tmp_path / "a.h264", frames)
    assert contents(Dump(tmp_path / "a.h264")) == contents(frames)
    assert levels(tmp_path / "a.h264") == pytest.approx(LEVELS, abs=3)


STREAMS = {
    "baseline": ("H264", "libx264", "-profile:v", "baseline"),
    "b-frames": ("H264", "libx264", "-bf", "3", "-slices", "2"),
    "open-gop": ("HEVC", "libx265", "-x265-params", "log-level=none:min-keyint=12:pools=none"),
}


@pytest.fixture(scope="module", params=STREAMS)
def recording(request, tmp_path_factory):
    """A moving picture as a raw recording and as a bare stream, with FFmpeg's decoding of it."""
    name, *options = STREAMS[request.param]
    bare = tmp_path_factory.mktemp("coded") / f"a.{name.lower()}"
    ffmpeg(
        "-f", "lavfi", "-i", "testsrc2=s=96x64", "-frames:v", 40, "-g", 12, "-c:v", *options, bare
    )
    with av.open(str(bare)) as file:
        packets = [bytes(each) for each in file.demux() if each.size]
    save(bare.with_name("a.raw"), [Frame(each, Format(name, 96, 64)) for each in packets])
    return bare.with_name("a.raw"), bare, [each.tobytes() for each in decoded(bare, "yuv420p")]


def pictures(frames):
    return [frame.to("YUV420").tobytes() for frame in frames]


def test_any_frame_decodes_in_any_order(recording):
    path, bare, wanted = recording
    order = [*random.Random(0).choices(range(40), k=60), *range(39, -1, -1), *range(40)]
    for dump in Dump(path), Dump(bare), pickle.loads(pickle.dumps(Dump(path))):
        assert pictures(dump[index] for index in order) == [wanted[index] for index in order]
    assert Converter(dump.format, "YUV420")(dump[31]).tobytes() == wanted[31]
    chunks = dump.to_dask("YUV420", frames_per_chunk=7).compute()
    assert [each.tobytes() for each in chunks] == wanted


@pytest.mark.parametrize("part", [np.s_[:], np.s_[::3], np.s_[17:30], np.s_[12:], np.s_[::-1]])
def test_every_frame_asked_for_is_saved_whole(recording, tmp_path, part):
    path, _, wanted = recording
    for name in "a.y4m", "a.raw":
        assert save(tmp_path / name, Dump(path)[part]) == len(wanted[part])
        assert pictures(Dump(tmp_path / name)) == wanted[part]
    save(tmp_path / "a.mp4", Dump(path)[part], quality=100)
    got = np.array(decoded(tmp_path / "a.mp4", "yuv420p"), int)
    assert np.abs(got - [list(each) for each in wanted[part]]).mean(1).max() < 3


def test_packets_without_a_file_are_flushed(recording, tmp_path):
    path, _, wanted = recording
    with Dump(path) as dump:
        frames = list(dump)
    assert save(tmp_path / "a.y4m", frames) == save(tmp_path / "%d.jpg", frames) == 40
    assert contents(Dump(tmp_path / "a.y4m")) == wanted


def test_a_recording_that_was_killed_opens(recording, tmp_path):
    path, _, wanted = recording
    described = json.loads(path.with_name("a.raw.json").read_text())
    (tmp_path / "k.raw").write_bytes(path.read_bytes())
    (tmp_path / "k.raw.json").write_text(json.dumps(described | {"sizes": None, "bytes": None}))
    assert pictures(Dump(tmp_path / "k.raw")) == wanted


def test_a_gap_that_was_not_announced_is_never_copied(tmp_path):
    save(tmp_path / "a.raw", coded("H264"))
    with pytest.raises(FormatError, match="codec='h264'"):
        save(tmp_path / "b.mp4", itertools.islice(Dump(tmp_path / "a.raw"), 0, None, 2))
    with pytest.raises(FormatError, match="cannot be copied"):
        save(tmp_path / "b.h264", Dump(tmp_path / "a.raw")[::2])


@pytest.mark.parametrize("name", ["H264", "HEVC"])
def test_frames_after_a_loss_are_refused_until_the_next_key_frame(tmp_path, name):
    frames = [Frame(each.data, each.format, sequence=n) for n, each in enumerate(coded(name))]
    save(tmp_path / "a.raw", frames[:5] + frames[6:])
    with pytest.raises(CorruptFrame, match="lost before frame 5"):
        Dump(tmp_path / "a.raw")[6].to()
    with pytest.warns(UserWarning, match="left out of .*: 2"):
        save(tmp_path / "a.y4m", Dump(tmp_path / "a.raw"))
    assert levels(tmp_path / "a.y4m") == pytest.approx(LEVELS[:5] + LEVELS[8:], abs=3)


def test_parameter_sets_that_come_only_once_serve_every_key_frame(tmp_path):
    first, *rest = contents(coded("H264"))
    slices = [each[max(each.find(b"\0\0\1\x65"), 0) :] for each in rest]
    dump = Dump(b"".join([first, *slices]))
    assert dump[9].to("YUV420")[0] == pytest.approx(LEVELS[9], abs=3)
