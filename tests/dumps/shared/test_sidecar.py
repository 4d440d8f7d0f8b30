import gzip
import json
import os
from fractions import Fraction

import pytest

from tests.support.dumps import contents, noise
from v4lkit import Dump, Format, FormatError, Frame, save

pytestmark = pytest.mark.filterwarnings("error")

FMT = Format("YUYV", 8, 4, colorspace="rec709", field="alternate")
FRAMES = [
    Frame(noise(64, n), FMT, timestamp=5 + n / 3, sequence=2 * n, field=("top", "bottom")[n % 2])
    for n in range(4)
]
VERSION_1 = """{"kind": "v4lkit recording", "version": 1, "fps": "30000/1001", "bytes": 256,
"format": {"pixel_format": "GREY", "width": 14, "height": 8, "strides": [16]},
"timestamp_source": "exposure", "timestamps": [1.5, null], "sequences": [7, 9], "later": 1}"""


@pytest.fixture
def path(tmp_path):
    save(tmp_path / "a_4x4_nv12.raw", FRAMES, fps=25)
    return tmp_path / "a_4x4_nv12.raw"


def beside(path):
    return path.with_name(path.name + ".json")


def details(frames):
    return [
        (each.tobytes(), each.format, each.timestamp, each.sequence, each.field) for each in frames
    ]


def test_recording_reopens_with_no_arguments(path):
    assert (details(Dump(path)), Dump(path).fps) == (details(FRAMES), 25)
    assert details(Dump(path, FMT)) == details(FRAMES)
    assert Dump(path, range="full").format == FMT.replace(range="full")
    zipped = path.with_name(path.name + ".gz")
    zipped.write_bytes(gzip.compress(path.read_bytes()))
    assert details(Dump(zipped)) == details(FRAMES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_stays_readable(path, encoding):
    beside(path).write_text(VERSION_1, encoding, newline="\r\n")
    dump = Dump(path)
    assert (dump.format, dump.fps) == (Format("GREY", 14, 8, strides=16), Fraction(30000, 1001))
    assert [(each.timestamp, each.sequence) for each in dump] == [(1.5, 7), (None, 9)]


def test_compressed_frames_keep_their_lengths(tmp_path):
    frames = [Frame(noise(10 + 7 * n, n), Format("FWHT", 64, 48)) for n in range(4)]
    save(tmp_path / "a.raw", frames)
    assert contents(Dump(tmp_path / "a.raw")) == contents(frames)
    os.truncate(tmp_path / "a.raw", 60)
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(tmp_path / "a.raw")) == contents(frames[:3])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2 .* Upgrade"),
        ({"version": "1"}, '"version" must be'),
        ({"format": None}, '"format" must be'),
        ({"format": {"pixel_format": "GREY", "width": 10**9, "height": 1}}, "width must be"),
        ({"fps": "1/0"}, "positive rate"),
        ({"timestamps": ["soon"]}, '"timestamps" must be'),
        ({"sequences": [10**30]}, '"sequences" must be'),
        ({"bytes": 128}, "description is of 128"),
    ],
)
def test_unusable_description_is_refused_unless_the_format_is_given(path, change, message):
    beside(path).write_text(json.dumps(json.loads(beside(path).read_text()) | change))
    with pytest.raises(FormatError, match=message):
        Dump(path)
    assert contents(Dump(path, FMT)) == contents(FRAMES)


def test_description_cut_short_is_refused(path):
    os.truncate(beside(path), 60)
    with pytest.raises(FormatError, match="not valid JSON"):
        Dump(path)


def test_file_shorter_than_described_warns(path):
    os.truncate(path, 128)
    with pytest.warns(UserWarning, match="description is of 256"):
        assert len(Dump(path)) == 2


def test_other_json_is_neither_read_nor_replaced(path):
    beside(path).write_text('{"exposure": 100}')
    with pytest.warns(UserWarning, match="some other file"):
        save(path, FRAMES[:3])
    assert beside(path).read_text() == '{"exposure": 100}'
    assert Dump(path).format == Format("NV12", 4, 4)


def test_saving_without_a_description_removes_the_stale_one(path):
    save(path, FRAMES, "GREY", describe=False)
    assert not beside(path).exists()
