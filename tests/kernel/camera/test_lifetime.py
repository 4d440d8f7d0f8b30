"""A frame stays valid for as long as it is referenced, and nothing else stays behind."""

import gc
import os
import select
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import v4lkit
from tests.support import drivers
from tests.support.camera import SMALL, assert_bars, held
from v4lkit import Camera

# vivid prints a counter on each frame, so no two are alike.
MODE = {"size": SMALL, "fps": 60, "pixel_format": "RGB24", "timeout": 20}


def in_driver_memory(camera, frame):
    try:
        os.close(camera.export(frame)[0])
    except v4lkit.Unsupported:
        return False
    return True


@pytest.mark.parametrize("io", ["mmap", "userptr", "dmabuf"])
def test_views_outlive_their_frame_and_the_camera(vivid, io):
    before = held()
    with Camera(vivid, io=io, buffers=4, **MODE) as camera:
        views = [(frame.planes[0][::2], frame.planes[0][::2].copy()) for frame in camera.frames(9)]
        for _ in camera.frames(8):
            pass
    assert held() == before
    with Camera(vivid, io=io, **MODE) as camera:
        for _ in camera.frames(8):
            pass
    for view, copy in views:
        np.testing.assert_array_equal(view, copy)
    assert len({copy.tobytes() for _, copy in views}) == 9


def test_frames_are_copied_only_while_the_driver_would_starve(vivid):
    with Camera(vivid, buffers=5, **MODE) as camera:
        frames = list(camera.frames(6))
        assert [in_driver_memory(camera, f) for f in frames] == [True] * 3 + [False] * 3
        frames.clear()
        assert all(in_driver_memory(camera, frame) for frame in camera.frames(12))


def test_a_frame_in_a_garbage_cycle_is_valid_in_its_finalizer(vivid):
    seen = []

    class Holder:
        def __del__(self):
            seen.append(self.frame.tobytes())

    with Camera(vivid, **MODE) as camera:
        frame, holder = camera.latest(), Holder()
    holder.frame, holder.cycle, expected = frame, holder, frame.tobytes()
    del frame, holder
    gc.collect()
    assert seen == [expected]


def test_a_camera_that_is_dropped_frees_the_device(vivid):
    before = held()
    frame = Camera(vivid, reconnect=True, **MODE).latest()
    assert held() == before
    drivers.v4l2_ctl(vivid, "--stream-mmap", "--stream-count=1")
    assert_bars(frame.planes[0])


def test_use_after_close(vivid):
    camera = Camera(vivid, **MODE)
    frame = camera.latest()
    camera.close()
    camera.close()
    uses = [camera.read, camera.latest, camera.fileno, camera.configure, camera.frames().__next__]
    for use in [*uses, lambda: camera.export(frame), camera.paused().__enter__]:
        with pytest.raises(v4lkit.DeviceError, match="closed"):
            use()
    assert (camera.closed, camera.stats.frames, camera.format.size) == (True, 1, SMALL)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("io", ["mmap", "userptr"])
def test_a_child_keeps_its_frames_and_cannot_disturb_the_parent(vivid, io):
    with Camera(vivid, io=io, buffers=4, **MODE) as camera:
        frame = camera.latest()
        expected = frame.tobytes()
        go, release = os.pipe()
        if (child := os.fork()) == 0:
            status = 1
            try:
                os.close(release)
                os.read(go, 1)
                assert frame.tobytes() == expected
                with pytest.raises(v4lkit.DeviceError, match="forked"):
                    camera.latest()
                del frame
                camera.close()
                status = 0
            finally:
                os._exit(status)
        del frame
        try:
            for _ in camera.frames(8):
                pass
        finally:
            os.close(release)
            os.close(go)
        assert os.waitpid(child, 0)[1] == 0
        assert len({frame.tobytes() for frame in camera.frames(8)}) == 8


def test_threads_share_a_camera_while_its_mode_changes(vivid):
    sizes, errors = set(), []

    def read():
        try:
            for frame in camera.frames():
                assert_bars(frame.planes[0])
                sizes.add(frame.format.size)
        except Exception as error:
            errors.append(error)

    with Camera(vivid, **MODE) as camera:
        threads = [threading.Thread(target=read) for _ in range(3)]
        for thread in threads:
            thread.start()
        for size in [(640, 360), SMALL] * 2:
            sizes.clear()
            camera.configure(size=size, fps=30)
            while size not in sizes and not errors:
                threads[0].join(0.01)
    for thread in threads:
        thread.join(20)
    assert ["closed" in str(error) for error in errors] == [True] * 3, errors


@pytest.fixture
def one_cpu():
    cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cpus)])
    yield
    os.sched_setaffinity(0, cpus)


def test_a_reader_that_wakes_late_leaves_the_device_free(vivid, one_cpu):
    def read():
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        frames.append(camera.latest())

    frames = []
    with Camera(vivid, **MODE | {"fps": 1}) as camera:
        for size in [(640, 360), SMALL]:
            camera.latest()
            reader = threading.Thread(target=read)
            reader.start()
            time.sleep(0.2)
            with camera.paused():
                time.sleep(0.2)
                assert camera.device.set_format(size=size).size == size
            reader.join(20)
    assert len(frames) == 2


def test_polling_a_paused_camera_does_no_harm(vivid):
    with Camera(vivid, **MODE) as camera:
        with camera.paused():
            select.select([camera], [], [], 0)
        assert_bars(camera.read())


def test_the_interpreter_may_exit_with_a_stream_running(vivid):
    program = f"""
import threading, v4lkit
camera = v4lkit.Camera({vivid!r}, size={SMALL}, fps=60, timeout=None)
kept = camera.latest().planes
threading.Thread(target=lambda: all(camera.frames()), daemon=True).start()
camera.latest()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, b"")
