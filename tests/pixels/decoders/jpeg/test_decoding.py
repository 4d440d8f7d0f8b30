"""MJPEG against Pillow's pictures, with what real cameras do to their frames."""

import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

from tests.support import needs
from tests.support.jpegs import (
    END,
    WEBCAMS,
    before_each_restart,
    by_pillow,
    encoded,
    photo,
    restarts,
    scan_start,
    webcam,
    without_tables,
)
from v4lkit import Converter, CorruptFrame, Format, FormatError, Frame, convert

pytestmark = pytest.mark.exhaustive

FMT = Format("MJPEG", 200, 136)
each_webcam = pytest.mark.parametrize("name", WEBCAMS)
one_and_three = pytest.mark.parametrize("threads", [1, 3])


@pytest.fixture(scope="module")
def clean():
    return encoded(photo(*FMT.size), restart_marker_rows=1)


@each_webcam
@one_and_three
def test_real_frames_decode_silently(name, threads, capfd):
    data, fmt = webcam(name)
    assert np.array_equal(convert(data, fmt, threads=threads), by_pillow(data))
    assert capfd.readouterr() == ("", "")


def test_real_frame_is_its_reference_picture():
    with Image.open(needs.data("mjpeg/mjpeg.png")) as reference:
        difference = convert(*webcam("mjpeg")) - np.asarray(reference.convert("RGB"), int)
    assert np.abs(difference).max() <= 3


def _zeroed_scan_fields(data):
    at = scan_start(data)
    return data[: at - 3] + bytes(3) + data[at:]


HARMLESS = {
    "no Huffman tables": without_tables,
    "stray bytes": lambda data: before_each_restart(data, b"\x12\x34" * 9),
    "a byte of ones too many": lambda data: before_each_restart(data, b"\xff\x00"),
    "fill bytes": lambda data: before_each_restart(data, b"\xff\xff"),
    "zeros before the end": lambda data: data[:-2] + bytes(500) + END,
    "zeros after the end": lambda data: data + bytes(5000),
    "an older frame after the end": lambda data: data + data[1000:],
    "a last restart marker": lambda data: data[:-2] + b"\xff\xd0" + END,
    "stray bytes in the header": lambda data: data.replace(b"\xff\xdb", b"\0\0\0\xff\xdb", 1),
    "a thumbnail": lambda data: b"\xff\xd8\xff\xe1\0\x06\xff\xd8\xff\xd9" + data[2:],
    "an unknown JFIF version": lambda data: data.replace(b"JFIF\0\1", b"JFIF\0\7"),
    "zeros in the scan header": _zeroed_scan_fields,
}


@one_and_three
@pytest.mark.parametrize("fault", HARMLESS)
def test_harmless_faults_change_nothing(clean, fault, threads):
    faulty = HARMLESS[fault](clean)
    assert faulty != clean
    assert np.array_equal(convert(faulty, FMT, threads=threads), by_pillow(clean))


@each_webcam
@one_and_three
@pytest.mark.parametrize("tail", [b"", END, bytes(4000)], ids=["nothing", "end", "zeros"])
def test_real_frames_cut_short(name, threads, tail):
    data, fmt = webcam(name)
    end = data.index(END)
    for length in 3, 300, end // 2, end - 3000, end - 40:
        with pytest.raises(CorruptFrame, match=None if length < 1000 else "cut short"):
            convert(data[:length] + tail, fmt, threads=threads)


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"restart_marker_blocks": 5}])
def test_every_cut_is_an_error_even_with_an_end_marker(options):
    data, converter = encoded(photo(48, 32), **options), Converter(Format("MJPEG", 48, 32))
    # A progressive file may end after any of its scans.
    tails = [b""] if options.get("progressive") else [b"", END]
    for length in range(len(data) - 3):
        for tail in tails:
            with pytest.raises(CorruptFrame):
                converter(data[:length] + tail)


@one_and_three
def test_lost_data_is_an_error(clean, threads):
    at = restarts(clean)
    for start, end in (at[2], at[3]), (at[1], at[9]), (at[4] + 20, at[5] - 20):
        with pytest.raises(CorruptFrame, match="cut short"):
            convert(clean[:start] + clean[end:], FMT, threads=threads)
    with pytest.raises(CorruptFrame, match="another starts"):
        convert(clean[:3000] + clean, FMT, threads=threads)
    with pytest.raises(CorruptFrame, match="out of order"):
        convert(clean[: at[0]] + b"\xff\xd5" + clean[at[0] + 2 :], FMT, threads=threads)


def test_what_is_no_jpeg_says_so():
    with pytest.raises(CorruptFrame, match="no JPEG picture: it starts with 89 50"):
        convert(b"\x89PNG" * 100, FMT)
    with pytest.raises(CorruptFrame, match="4 components"):
        convert(encoded(photo(*FMT.size).convert("CMYK")), FMT)


@pytest.mark.parametrize(
    ("fmt", "words"),
    [(FMT, "says 16000x16000, but .* 200x136"), (Format("MJPEG", 16000, 16000), "cannot hold")],
)
def test_a_false_size_is_refused_before_memory_is_spent(fmt, words):
    data, converter = encoded(photo(*FMT.size)), Converter(fmt)
    at = data.index(b"\xff\xc0") + 5
    data = data[:at] + (16000).to_bytes(2, "big") * 2 + data[at + 4 :]
    tracemalloc.start()
    try:
        with pytest.raises(CorruptFrame, match=words):
            converter(data)
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("sampling", ["4:4:4", "4:2:2", "4:2:0", "grey"])
@pytest.mark.parametrize("size", [(200, 264), (97, 259), (1, 1), (5, 300)])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"restart_marker_rows": 1},
        {"restart_marker_blocks": 1},
        {"restart_marker_blocks": 2},
        {"progressive": True, "restart_marker_rows": 1},
    ],
    ids=str,
)
def test_every_thread_count_gives_the_same_bytes(sampling, size, options):
    if sampling == "grey":
        data = encoded(photo(*size).convert("L"), **options)
    else:
        data = encoded(photo(*size), subsampling=sampling, **options)
    fmt = Format("JPEG", *size)
    assert np.array_equal(convert(data, fmt, threads=1), by_pillow(data))
    goals = [("RGB", {}), ("GRAY", {})]
    if size[0] > 16:
        crop = 0, 0, size[0] // 8 * 8, size[1] // 8 * 8
        goals += [("RGB", {"crop": crop, "size": (crop[2] // n, crop[3] // n)}) for n in (2, 4, 8)]
    for to, more in goals:
        alone = convert(data, fmt, to, threads=1, **more)
        for threads in 2, 3, 64:
            assert np.array_equal(convert(data, fmt, to, threads=threads, **more), alone)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@needs.no_emulation("qemu-user fails when a forked child starts a thread")
def test_a_converter_serves_many_threads_and_a_forked_child(clean):
    converter, expected = Converter(FMT, threads=3), by_pillow(clean)
    with ThreadPoolExecutor(4) as pool:
        assert all(np.array_equal(x, expected) for x in pool.map(converter, [clean] * 20))
    if not (child := os.fork()):
        status = 1
        try:
            status = int(not np.array_equal(converter(clean), expected))
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0


def test_any_buffer_will_do(clean):
    spaced = np.repeat(np.frombuffer(clean, np.uint8), 2)[::2]
    for data in bytearray(clean), memoryview(clean), Frame(clean, FMT), spaced:
        assert np.array_equal(convert(data, FMT), by_pillow(clean))


@one_and_three
def test_out_is_filled_whole_or_as_a_window(clean, threads):
    canvas = np.zeros((150, 220, 3), np.uint8)
    for out in np.empty((136, 200, 3), np.uint8), canvas[4:140, 10:210]:
        assert convert(clean, FMT, "BGR", out=out, threads=threads) is out
        assert np.array_equal(out[..., ::-1], by_pillow(clean))
    assert canvas.sum() == by_pillow(clean).sum()


def test_an_out_that_does_not_fit(clean):
    shared = np.zeros((136, 200, 3), np.uint8)
    shared.flat[: len(clean)] = list(clean)
    for data, out, words in [
        (clean, np.empty((200, 136, 3), np.uint8), "shape"),
        (clean, np.empty((136, 200, 3), np.float32), "uint8"),
        (clean, np.frombuffer(bytes(136 * 600), np.uint8).reshape(136, 200, 3), "read-only"),
        (shared.reshape(-1)[: len(clean)], shared, "overlaps"),
    ]:
        with pytest.raises(FormatError, match=words):
            convert(data, FMT, out=out)
