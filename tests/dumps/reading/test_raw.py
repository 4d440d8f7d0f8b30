import gc
import os
import pickle
import re
import threading
import tracemalloc

import pytest

from tests.support.dumps import contents, noise
from v4lkit import Dump, Format, FormatError

pytestmark = pytest.mark.filterwarnings("error")

FMT = Format("NV12", 64, 48)
FRAMES = [noise(4608, seed) for seed in range(5)]


@pytest.fixture
def clip(tmp_path):
    path = tmp_path / "clip.raw"
    path.write_bytes(b"".join(FRAMES))
    return path


def sparse(path, nbytes):
    with open(path, "wb") as file:
        file.truncate(nbytes)
    return path


def test_is_a_sequence_of_frames(clip):
    dump = Dump(clip, FMT)
    assert (len(dump), dump.format, dump.kind, dump.path, dump.fps) == (5, FMT, "raw", clip, None)
    assert contents(dump) == FRAMES
    assert contents(reversed(dump)) == FRAMES[::-1]
    assert (dump[-2].tobytes(), dump[-2].sequence) == (FRAMES[3], 3)
    assert contents(dump[1:][::2]) == FRAMES[1::2]
    assert dump[::-1][0].tobytes() == FRAMES[4]
    assert not dump[9:]
    for index in (5, -6):
        with pytest.raises(IndexError, match="length is 5"):
            dump[index]


def test_skips_a_header_and_padding():
    data = b"H" * 100 + b"pad".join(FRAMES)
    assert contents(Dump(data, FMT, header=100, frame_size=4611)) == FRAMES
    assert contents(Dump(data + b"pad", FMT, header=100, frame_size=4611)) == FRAMES


@pytest.mark.parametrize("rest", [1, 1000, 2304, 4607])
@pytest.mark.parametrize("whole", [1, 2, 4])
def test_last_frame_cut_short_gives_the_whole_ones(whole, rest):
    with pytest.warns(UserWarning, match="cut short") as caught:
        assert contents(Dump(b"".join(FRAMES)[: whole * 4608 + rest], FMT)) == FRAMES[:whole]
    assert [each.filename for each in caught] == [__file__]


def test_too_few_rows_get_the_height_that_fits():
    with pytest.warns(UserWarning, match=r"also fits.*size=\(1000, 750\)"):
        Dump(bytes(1_125_000), "NV12", size=(1000, 740))


@pytest.mark.parametrize("count", [1, 3, 7])
@pytest.mark.parametrize(
    ("fmt", "nbytes", "strides", "offsets"),
    [
        (Format("YUV420", 3280, 2464), 12_182_016, (3296, 1648, 1648), (0, 8_121_344, 10_151_680)),
        (Format("SRGGB10", 400, 400), 332_800, (832,), (0,)),
        (Format("NV12", 1920, 1080), 3_133_440, (1920, 1920), (0, 2_088_960)),
        (Format("NV12", 1920, 1080), 3_342_336, (2048, 2048), (0, 2_228_224)),
        (Format("SRGGB10P", 1296, 972), 1632 * 976, (1632,), (0,)),
        (Format("YUYV", 1000, 750), 1_503_232, (2000,), (0,)),
    ],
)
def test_padded_layout_is_refused_with_arguments_that_read_it(
    tmp_path, fmt, nbytes, strides, offsets, count
):
    path = sparse(tmp_path / "padded.raw", nbytes * count)
    with open(path, "r+b") as file:
        file.seek(nbytes * (count - 1))
        file.write(b"last")
    with pytest.raises(FormatError, match=f"holds {nbytes * count:,} bytes") as caught:
        Dump(path, fmt)
    pasted = re.search("pass  (.*?)  ", str(caught.value))[1]
    dump = eval(f"Dump(path, fmt, {pasted})")
    assert (len(dump), dump.format.strides, dump.format.offsets) == (count, strides, offsets)
    assert dump[-1].tobytes().startswith(b"last")


def test_stated_stride_does_not_hide_padded_rows():
    with pytest.raises(FormatError, match=r"pass  offsets=\(0, 2228224\)"):
        Dump(bytes(3_342_336), Format("NV12", 1920, 1080, strides=2048))


def test_stated_offsets_imply_the_padding_of_the_last_plane():
    data = bytes(2 * 3_133_440) + b"\7" * 3_133_440
    dump = Dump(data, Format("NV12", 1920, 1080, offsets=(0, 2_088_960)))
    assert [frame.planes[0][0, 0] for frame in dump] == [0, 0, 7]


def test_frame_size_reads_a_file_that_only_looks_padded():
    with pytest.warns(UserWarning, match="cut short"):
        assert len(Dump(bytes(332_800), Format("SRGGB10", 400, 400), frame_size=320_000)) == 1


def test_too_few_bytes_lists_what_would_fit():
    with pytest.raises(FormatError, match=r"pixel_format='NV12'.*size=\(1920, 810\)"):
        Dump(bytes(3_110_400), Format("YUYV", 1920, 1080))
    with pytest.raises(FormatError, match=r"size=\(1280, 720\)"):
        Dump(bytes(1_382_400), Format("NV12", 1920, 1080))


def test_20_gb_open_without_being_read(tmp_path):
    path = sparse(tmp_path / "big_1920x1080_nv12.yuv", 3_110_400 * 6500)
    tracemalloc.start()
    try:
        dump = Dump(path)
        assert (len(dump), dump[6499].sequence) == (6500, 6499)
        assert tracemalloc.get_traced_memory()[1] < 3 * 3_110_400
    finally:
        tracemalloc.stop()


def test_file_that_shrinks_raises_and_earlier_frames_stay_valid(clip):
    dump = Dump(clip, FMT)
    held = dump[4]
    os.truncate(clip, 5000)
    with pytest.raises(FormatError, match="shrank"):
        dump[1]
    assert (dump[0].tobytes(), held.tobytes()) == (FRAMES[0], FRAMES[4])


def test_close_frees_the_file(clip):
    gc.collect()
    before = len(os.listdir("/proc/self/fd"))
    with Dump(clip, FMT) as dump:
        part, frame = dump[1:], dump[0]
    dump.close()
    assert len(os.listdir("/proc/self/fd")) == before
    assert frame.tobytes() == FRAMES[0]
    for use in (len, contents, lambda each: each[0]):
        for closed in (dump, part):
            with pytest.raises(FormatError, match="closed"):
                use(closed)


def test_pickle_holds_the_path_and_not_the_frames(clip, monkeypatch):
    monkeypatch.chdir(clip.parent)
    pickled = pickle.dumps(Dump("clip.raw", FMT)[2:])
    monkeypatch.chdir("/")
    assert len(pickled) < 2000
    assert contents(pickle.loads(pickled)) == FRAMES[2:]


def test_threads_share_a_dump(clip):
    dump, seen = Dump(clip, FMT), []
    threads = [threading.Thread(target=lambda: seen.append(contents(dump))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert seen == [FRAMES] * 4


def test_pixels_that_look_like_a_signature_are_pixels():
    for start in (b"\xff\xd8\xff\xe0", b"P5\n", b"II*\0", b"\x1f\x8b\x08\xff"):
        data = start + FRAMES[0][len(start) :]
        assert contents(Dump(data, FMT)) == [data]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "pixel format and size"),
        ({"fmt": "NV12"}, "gives its size"),
        ({"fmt": FMT, "header": -1}, "header must be"),
        ({"fmt": FMT, "header": 1 << 40}, "holds 0 bytes after its header"),
        ({"fmt": FMT, "frame_size": 100}, "less than the 4,608"),
        ({"fmt": FMT, "stride": 64}, "strides"),
        ({"fmt": "NV12", "size": (1 << 20, 4)}, "width must be"),
        ({"fmt": "H264", "size": (64, 48)}, "cannot be told apart"),
        ({"fmt": FMT, "fps": 0}, "positive rate"),
    ],
)
def test_bad_arguments(clip, keywords, message):
    with pytest.raises(FormatError, match=message):
        Dump(clip, **keywords)


def test_what_is_no_dump(tmp_path):
    (tmp_path / "empty.raw").touch()
    (tmp_path / "film_64x48_nv12.mp4").write_bytes(FRAMES[0])
    for source, message in [
        (tmp_path, "folder"),
        ("/dev/zero", "device"),
        (tmp_path / "empty.raw", "empty"),
        (tmp_path / "film_64x48_nv12.mp4", "ffmpeg -i"),
        (42, "not int"),
    ]:
        with pytest.raises(FormatError, match=message):
            Dump(source, FMT)
    with pytest.raises(FileNotFoundError):
        Dump(tmp_path / "absent.raw", FMT)
