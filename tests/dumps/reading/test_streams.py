"""Pipes and gzip."""

import gzip
import pickle
import random
import tracemalloc
import zlib

import pytest

from tests.support.dumps import Pipe, contents, noise
from v4lkit import Dump, Format, FormatError
from v4lkit.dumps._reading import gzip as _gzip

pytestmark = pytest.mark.filterwarnings("error")

FMT = Format("GREY", 100, 50)
FRAMES = [noise(5000, seed) for seed in range(40)]
DATA = b"".join(FRAMES)


def test_pipe_gives_each_frame_before_reading_the_next():
    pipe = Pipe(DATA)
    for count, frame in enumerate(Dump(pipe, FMT), 1):
        assert (frame.tobytes(), pipe.position) == (FRAMES[count - 1], 5000 * count)
    assert count == 40


@pytest.mark.parametrize("data", [DATA, gzip.compress(DATA)], ids=["plain", "gzip"])
def test_pipe_can_seek_once_it_is_indexed(data):
    dump = Dump(Pipe(data), FMT)
    assert [dump[index].tobytes() for index in (7, 2, -1)] == [FRAMES[7], FRAMES[2], FRAMES[-1]]
    assert (len(dump), contents(dump)) == (40, FRAMES)


def test_pipe_says_when_frames_have_gone_by():
    dump = Dump(Pipe(DATA), FMT)
    assert contents(dump) == FRAMES
    with pytest.raises(FormatError, match="gone by"):
        dump[0]
    with pytest.raises(FormatError, match="cannot be pickled"):
        pickle.dumps(dump)


def test_pipe_is_checked_at_its_end():
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(Pipe(DATA[:12_345]), FMT)) == FRAMES[:2]
    with pytest.raises(FormatError, match="stride 128"):
        contents(Dump(Pipe(bytes(128 * 50)), FMT))


def test_open_files_are_read_from_their_position(tmp_path):
    (tmp_path / "a").write_bytes(DATA)
    (tmp_path / "b").write_bytes(gzip.compress(DATA))
    for file in (open(tmp_path / "a", "rb"), gzip.open(tmp_path / "b")):  # noqa: SIM115
        with file:
            file.read(5000)
            assert contents(Dump(file, FMT)) == FRAMES[1:]
    with (
        open(tmp_path / "a", encoding="latin-1") as text,
        pytest.raises(FormatError, match="binary"),
    ):
        Dump(text, FMT)


def test_gzip_in_any_order_across_members_and_checkpoints(tmp_path, monkeypatch):
    monkeypatch.setattr(_gzip, "_FIRST_SPACING", 3000)
    monkeypatch.setattr(_gzip, "_MOST_CHECKPOINTS", 6)
    path = tmp_path / "cam_100x50_grey.raw.gz"
    path.write_bytes(gzip.compress(DATA[:77_777]) + gzip.compress(DATA[77_777:]) + bytes(512))
    dump = Dump(path)
    order = random.Random(1).choices(range(40), k=200)
    assert [dump[index].tobytes() for index in order] == [FRAMES[index] for index in order]
    assert contents(pickle.loads(pickle.dumps(dump))) == FRAMES


def test_gzip_cut_short_gives_the_whole_frames():
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(gzip.compress(DATA)[:52_000], FMT)) == FRAMES[:10]


def test_gzip_with_a_wrong_checksum_is_refused():
    data = bytearray(gzip.compress(DATA))
    data[50_000] ^= 1
    with pytest.raises(FormatError, match="damaged gzip"):
        contents(Dump(data, FMT))


def test_gzip_bomb_is_refused_in_little_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(_gzip, "GZIP_FREE_BYTES", 1 << 26)
    deflate = zlib.compressobj(wbits=31)
    member = deflate.compress(bytes(1 << 24)) + deflate.flush()
    (tmp_path / "bomb.gz").write_bytes(member * 1000)
    tracemalloc.start()
    try:
        with pytest.raises(FormatError, match="gzip bomb"):
            len(Dump(tmp_path / "bomb.gz", FMT))
        assert tracemalloc.get_traced_memory()[1] < 1 << 24
    finally:
        tracemalloc.stop()
