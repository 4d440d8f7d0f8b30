"""Several readers of one camera. tests/kernel/camera/test_reader.py has them on a driver."""

import asyncio
import gc
import select
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import v4lkit
from v4lkit import Camera, Dump, Format

# Long enough that a reader on a busy machine loses nothing.
PATIENT = {"backlog": 1000}


@pytest.fixture
def cam():
    with Camera("pattern:", size=(64, 48), fps=100) as opened:
        yield opened


def sequences(frames):
    return [frame.sequence for frame in frames]


def is_unbroken(numbers):
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def wait_for_the_thread_to_end():
    for thread in threading.enumerate():
        if thread.name == "v4lkit readers":
            thread.join(20)
            assert not thread.is_alive()


def test_each_thread_sees_every_frame(cam):
    with cam.reader(**PATIENT) as a, cam.reader(**PATIENT) as b, ThreadPoolExecutor() as pool:
        first, second = pool.map(lambda reader: sequences(reader.frames(30)), (a, b))
        assert first == second and is_unbroken(first)
        assert (a.stats.frames, a.stats.dropped, b.stats.frames) == (30, 0, 30)
        assert cam.stats.frames == 0


def test_each_task_sees_every_frame(cam):
    async def take(reader):
        async with reader:
            return [frame.sequence async for frame in reader.frames(20)]

    async def main():
        readers = [cam.reader(**PATIENT) for _ in range(3)]
        return await asyncio.gather(*map(take, readers), cam.aread())

    *seen, picture = asyncio.run(main())
    assert seen[0] == seen[1] == seen[2] and is_unbroken(seen[0])
    assert picture.shape == (48, 64, 3)


def test_readers_share_the_bytes_and_cannot_draw_on_them(cam):
    with cam.reader(**PATIENT) as a, cam.reader(**PATIENT) as b:
        pairs = [(next(a.frames()), next(b.frames())) for _ in range(30)]
    assert all(bytes(x) == bytes(y) for x, y in pairs)
    assert any(np.shares_memory(x.planes[0], y.planes[0]) for x, y in pairs)
    with pytest.raises(ValueError, match="read-only"):
        pairs[0][0].planes[0][:] = 0
    assert pairs[0][0].copy().planes[0].flags.writeable


def test_an_abandoned_reader_loses_its_own_frames_and_counts_them(cam):
    with cam.reader(**PATIENT) as busy, cam.reader(backlog=4) as idle:
        seen = sequences(busy.frames(30))
        assert is_unbroken(seen) and busy.stats.dropped == 0
        cam.close()
        wait_for_the_thread_to_end()
        assert idle.stats.dropped >= 26 and idle.stats.frames == 0


def test_a_late_reader_gets_its_backlog_and_then_goes_on(cam):
    with cam.reader(**PATIENT) as busy, cam.reader(backlog=4) as late:
        seen = {frame.sequence: bytes(frame) for frame in busy.frames(20)}
        frames = list(late.frames(4))
        assert sequences(frames[:3]) == list(seen)[:3]
        assert [bytes(frame) for frame in frames[:3]] == list(seen.values())[:3]
        assert frames[3].sequence >= max(seen)
        assert late.stats.dropped >= frames[3].sequence - frames[2].sequence - 1 >= 16


def test_a_slow_model_gets_fresh_pictures_beside_a_recorder(cam):
    with cam.reader(**PATIENT) as recorder, cam.reader() as model:
        numbers = []
        for _ in range(4):
            time.sleep(0.1)
            asked = time.monotonic()
            frame = model.latest()
            assert frame.timestamp >= asked - 0.02
            numbers.append(frame.sequence)
        assert numbers == sorted(set(numbers))
        assert model.stats.skipped >= numbers[-1] - numbers[0] - 3 - model.stats.dropped
        assert is_unbroken(sequences(recorder.frames(numbers[-1] - numbers[0])))


def test_the_camera_itself_takes_no_frame_from_its_readers_and_goes_on_without_them(cam):
    with cam.reader(**PATIENT) as reader:
        own = [cam.latest().sequence for _ in range(5)]
        seen = sequences(reader.frames(own[-1] - own[0] + 1))
        assert is_unbroken(seen) and seen[0] <= own[0]
    wait_for_the_thread_to_end()
    *_, last = cam.frames(3)
    assert last.sequence > own[-1] and last.planes[0].flags.writeable


def test_a_forgotten_reader_ends_the_thread(cam):
    cam.reader().read()
    gc.collect()
    wait_for_the_thread_to_end()


def test_each_reader_of_a_replay_sees_all_of_it_and_its_end():
    dump = Dump(bytes(range(10)), Format("GREY", 1, 1))
    with Camera(dump, fps=200) as cam, cam.reader(**PATIENT) as a, cam.reader(**PATIENT) as b:
        for reader in (a, b, a):
            expected = b"" if reader.stats.frames else bytes(range(10))
            assert b"".join(map(bytes, reader.frames())) == expected
        with pytest.raises(v4lkit.Disconnected, match="has ended"):
            b.read()


@pytest.mark.parametrize("closes", ["reader", "camera"])
def test_closing_wakes_a_waiting_reader(closes):
    with Camera("pattern:", fps=0.01, timeout=60) as cam, ThreadPoolExecutor() as pool:
        reader = cam.reader()
        waiting = pool.submit(list, reader.frames())
        time.sleep(0.2)
        (reader if closes == "reader" else cam).close()
        with pytest.raises(v4lkit.DeviceError, match="has been closed"):
            waiting.result(20)
        assert reader.closed and cam.closed == (closes == "camera")
    with pytest.raises(v4lkit.DeviceError, match="has been closed"):
        cam.reader()


def test_a_reader_has_its_own_timeout_and_descriptor():
    with Camera("pattern:", fps=0.01) as cam, cam.reader(timeout=0.05) as reader:
        assert select.select([reader], [], [], 20)[0]
        next(reader.frames())
        assert not select.select([reader], [], [], 0)[0]
        with pytest.raises(v4lkit.Timeout, match=r"0\.05 s"):
            next(reader.frames())
        assert cam.timeout == 5


def test_a_reader_follows_a_change_of_mode(cam):
    with cam.reader() as reader:
        reader.read()
        cam.configure(size=(32, 24))
        time.sleep(0.05)
        assert reader.read().shape == (24, 32, 3) and reader.size == (32, 24)


@pytest.mark.parametrize("backlog", [0, 1.5, "8"])
def test_a_bad_backlog_is_refused(cam, backlog):
    with pytest.raises(v4lkit.FormatError, match="backlog"):
        cam.reader(backlog=backlog)


def test_a_program_may_fork_and_exit_with_a_reader_running():
    program = """
import os, v4lkit
reader = v4lkit.Camera("pattern:", fps=200).reader()
reader.read()
if not os.fork():
    try:
        reader.read()
    except v4lkit.DeviceError as error:
        reader.close()
        print("forked" in str(error), flush=True)
    os._exit(0)
os.wait()
print(reader.read().shape)
"""
    command = [sys.executable, "-W", "ignore", "-c", program]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout, result.stderr) == (0, "True\n(480, 640, 3)\n", "")
