"""Pipes and compressed files."""

import bz2
import gzip
import lzma
import os
import pickle
import random
import tracemalloc
import zlib

import pytest

from tests.support.dumps import Pipe, contents, noise
from v4lkit import Dump, Format, FormatError
from v4lkit.dumps._reading import gzip as _gzip
from v4lkit.dumps._reading import xz_bz2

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


@pytest.mark.parametrize("held", [1 << 24, 100])
@pytest.mark.parametrize(("module", "suffix"), [(lzma, "xz"), (bz2, "bz2")])
def test_xz_and_bzip2_in_any_order(tmp_path, monkeypatch, module, suffix, held):
    monkeypatch.setattr(xz_bz2, "_HELD_WHOLE", held)
    path = tmp_path / f"cam_100x50_grey.raw.{suffix}"
    path.write_bytes(module.compress(DATA[:77_777]) + module.compress(DATA[77_777:]))
    dump, order = Dump(path), random.Random(1).choices(range(40), k=100)
    assert (contents(dump), len(dump)) == (FRAMES, 40)
    assert [dump[index].tobytes() for index in order] == [FRAMES[index] for index in order]
    assert contents(pickle.loads(pickle.dumps(dump))) == FRAMES
    assert contents(Dump(Pipe(path.read_bytes()), FMT)) == FRAMES


def test_xz_that_is_cut_damaged_or_a_bomb(monkeypatch):
    data = lzma.compress(DATA)
    with pytest.warns(UserWarning, match="cut short"):
        assert contents(Dump(data[:52_000], FMT)) == FRAMES[:10]
    with pytest.raises(FormatError, match="damaged xz"):
        contents(Dump(data[:50_000] + b"?" + data[50_001:], FMT))
    monkeypatch.setattr(xz_bz2, "GZIP_FREE_BYTES", 1 << 22)
    with pytest.raises(FormatError, match="bomb"):
        len(Dump(lzma.compress(bytes(1 << 24), preset=0), FMT))


def in_two_children(work):
    """What each of two forked processes says: "ok", "wrong" or "refused"."""
    children = []
    for seed in range(2):
        if not (child := os.fork()):
            status = 1
            try:
                status = int(not work(random.Random(seed)))
            except FormatError:
                status = 2
            finally:
                os._exit(status)
        children.append(child)
    return [("ok", "wrong", "refused")[os.waitpid(each, 0)[1] >> 8] for each in children]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_forked_workers_get_the_right_frames_or_a_refusal(tmp_path, monkeypatch):
    def work(rng):
        return all(dump[i].tobytes() == FRAMES[i] for i in rng.choices(range(40), k=2000))

    monkeypatch.setattr(xz_bz2, "_HELD_WHOLE", 100)
    (tmp_path / "a.xz").write_bytes(lzma.compress(DATA))
    dump = Dump(tmp_path / "a.xz", FMT)
    assert (dump[9].sequence, dump[2].sequence, in_two_children(work)) == (9, 2, ["ok", "ok"])
    dump = Dump(Pipe(DATA), FMT)
    assert in_two_children(work) == ["refused", "refused"]
    assert (len(dump), in_two_children(work)) == (40, ["ok", "ok"])
