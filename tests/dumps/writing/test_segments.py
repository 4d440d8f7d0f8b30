"""Recording around a trigger, and into a series of files. FFmpeg reads what was written."""

import io
import os
import subprocess
import threading

import numpy as np
import pytest

import v4lkit
from tests.support import needs
from tests.support.dumps import decoded
from v4lkit import Dump, Format, Frame, Recorder

GREY = Format("GREY", 16, 16)


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def frame(number):
    """Ten a second, each filled with its number."""
    return Frame(bytes([number]) * GREY.nbytes, GREY, timestamp=50 + number / 10, sequence=number)


def record(recorder, frames, triggers=()):
    with recorder:
        for number, each in enumerate(frames):
            assert recorder.write(each)
            if number in triggers:
                recorder.trigger()
    return recorder


def numbers_in(path):
    return [each[0, 0].item() for each in decoded(path, "gray", 16, 16)]


def test_each_event_gets_the_seconds_around_it_and_a_file_of_its_own():
    recorder = Recorder("event_%02d.y4m", before=1, after=0.5)
    record(recorder, map(frame, range(100)), triggers=(3, 40, 44, 55))
    assert [path.name for path in recorder.files] == sorted(os.listdir())
    assert [numbers_in(path) for path in recorder.files] == [
        list(range(9)),
        list(range(30, 50)),  # The second trigger made it longer.
        list(range(50, 61)),  # No frame is written twice.
    ]
    assert (recorder.frames, recorder.dropped, recorder.queued_bytes) == (40, 0, 0)


def test_under_a_plain_name_the_events_follow_each_other():
    recorder = record(Recorder("all.raw", before=0.2), map(frame, range(30)), triggers=(10, 20))
    assert [each.sequence for each in Dump("all.raw")] == [8, 9, 10, 18, 19, 20]
    assert [path.name for path in recorder.files] == ["all.raw"]


def test_without_a_trigger_nothing_is_written():
    assert record(Recorder("a_%H%M%S.y4m", before=5), map(frame, range(30))).files == ()
    assert not os.listdir()


def test_an_events_file_is_finished_without_waiting_for_the_next():
    with Recorder("e_%d.raw", before=0, after=0.1) as recorder:
        for number in range(5):
            recorder.write(frame(number))
            if number == 1:
                recorder.trigger()
        for thread in threading.enumerate():
            if "_close" in thread.name:
                thread.join()
        assert [each.timestamp for each in Dump("e_0.raw")] == [50.1, 50.2]


def test_memory_stays_bounded_and_a_warning_says_how_much_fits():
    recorder = Recorder("a.y4m", before=60, queue_bytes=8 * GREY.nbytes)
    with recorder, pytest.warns(UserWarning, match=r"Only 0.6 s of the 60 s") as caught:
        for number in range(200):
            recorder.write(frame(number))
            assert recorder.queued_bytes <= 6 * GREY.nbytes
        recorder.trigger()
    assert len(caught) == 1 and numbers_in("a.y4m") == list(range(194, 200))


def test_a_split_loses_no_frame_and_replaces_no_file():
    first = record(Recorder("a_%Y.y4m", split_seconds=1), map(frame, range(25)))
    second = record(Recorder("a_%Y.y4m", split_seconds=1), map(frame, range(25, 30)))
    assert len(os.listdir()) == 4
    parts = [numbers_in(path) for path in first.files + second.files]
    assert parts == [list(range(*ends)) for ends in ((10,), (10, 20), (20, 25), (25, 30))]


@pytest.mark.parametrize("suffix", ["raw", "y4m", "npy"])
def test_uncompressed_files_stay_within_their_size(suffix):
    recorder = record(Recorder(f"a.{suffix}", split_bytes=2100), map(frame, range(30)))
    assert all(1700 < path.stat().st_size <= 2100 for path in recorder.files[:-1])
    seen = [each.planes[0][0, 0] for path in recorder.files for each in Dump(path)]
    assert seen == list(range(30))


def test_encoded_files_end_near_their_size():
    noise = np.random.default_rng(1).integers(0, 256, (40, 32, 32), np.uint8)
    recorder = record(Recorder("a.mjpeg", split_bytes=10_000, block=True, queue_bytes=0), noise)
    assert all(8_500 < path.stat().st_size < 10_500 for path in recorder.files[:-1])
    assert sum(len(Dump(path)) for path in recorder.files) == 40 and len(recorder.files) > 3


def test_time_goes_on_when_timestamps_start_again():
    frames = [frame(number) for number in (*range(8), *range(8))]
    recorder = record(Recorder("a.raw", split_seconds=1.25), frames)
    assert [len(Dump(path)) for path in recorder.files] in ([14, 2], [13, 3], [12, 4])


@pytest.fixture(scope="module")
def h264():
    """40 frames with a key frame in every ten, and parameter sets only in the first."""
    command = [needs.tool("ffmpeg"), "-v", "error", "-f", "lavfi", "-i", "testsrc2=s=64x48:r=10"]
    command += ["-frames", "40", "-c:v", "libx264", "-pix_fmt", "yuv420p", "-x264-params"]
    command += ["keyint=10:scenecut=0:bframes=0:aud=1", "-f", "h264", "-"]
    data = subprocess.run(command, check=True, capture_output=True).stdout
    start = b"\0\0\1"
    packets = []
    for unit in data.split(start)[1:]:
        if unit[0] & 31 == 9:
            packets.append(b"")
        if len(packets) == 1 or unit[0] & 31 not in (7, 8):
            packets[-1] += start + unit
    fmt = Format("H264", 64, 48)
    return data, [Frame(x, fmt, timestamp=n / 10, sequence=n) for n, x in enumerate(packets)]


@pytest.mark.parametrize("suffix", ["mp4", "y4m"])
def test_h264_is_cut_only_at_key_frames(h264, suffix, tmp_path):
    data, frames = h264
    (tmp_path / "whole.h264").write_bytes(data)
    whole = decoded("whole.h264", "gray", 48, 64)
    split = record(Recorder(f"a.{suffix}", split_seconds=1.5), frames)
    parts = [decoded(path, "gray", 48, 64) for path in split.files]
    assert [len(part) for part in parts] == [20, 20]
    np.testing.assert_array_equal(np.concatenate(parts), whole)
    record(Recorder(f"event.{suffix}", before=0.5, after=0.2), frames, triggers=[23])
    np.testing.assert_array_equal(decoded(f"event.{suffix}", "gray", 48, 64), whole[10:26])


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        ("a.y4m", {"before": -1}, "before must be"),
        ("a.y4m", {"after": "5"}, "after must be"),
        ("a.y4m", {"split_seconds": 0}, "above 0"),
        ("a.y4m", {"split_bytes": 1.5}, "split_bytes"),
        (io.BytesIO(), {"split_seconds": 1}, "a stream has none"),
    ],
)
def test_bad_options_are_refused_at_once(target, options, message):
    with pytest.raises(v4lkit.FormatError, match=message):
        Recorder(target, **options)


def test_mistakes_show_before_the_first_event():
    with Recorder("a.y4m") as recorder, pytest.raises(v4lkit.FormatError, match="Pass before="):
        recorder.trigger()
    recorder = Recorder("a.y4m", before=1, crop=(0, 0, 99, 99))
    with recorder, pytest.raises(v4lkit.FormatError, match="crop"):
        recorder.write(frame(0))
