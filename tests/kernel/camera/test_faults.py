"""vivid's injected faults, unplugging, and waits that must end."""

import asyncio
import errno
import signal
import threading
import time

import pytest

import v4lkit
from tests.support.camera import SMALL, assert_bars, held, missing
from v4lkit import Camera, Device

MODE = {"size": SMALL, "fps": 60, "pixel_format": "RGB24", "timeout": 20}


@pytest.fixture(scope="module")
def _panel(vivid_mplane):
    with Device(vivid_mplane) as device:
        yield device.controls


@pytest.fixture
def faults(_panel):
    """The controls of the multi-planar vivid, through a handle of their own."""
    yield _panel
    _panel.set(percentage_of_dropped_buffers=0, wrap_sequence_number=0, wrap_timestamp=0)


@pytest.fixture
def silent(vivid_mplane, faults):
    """A camera that streams and delivers nothing."""
    faults["percentage_of_dropped_buffers"].value = 100
    with Camera(vivid_mplane, **{**MODE, "timeout": None}) as camera:
        yield camera


def test_a_buffer_flagged_as_damaged_is_skipped_and_counted(vivid_mplane, faults):
    with Camera(vivid_mplane, **MODE) as camera:
        sequences = [next(camera.frames()).sequence]
        faults["inject_v4l2_buf_flag_error"].press()
        sequences += [frame.sequence for frame in camera.frames(10)]
        stats = camera.stats
    assert (stats.frames, stats.corrupt) == (11, 1)
    assert missing(sequences) - stats.dropped in (0, 1), "the damaged one may share its number"


@pytest.mark.parametrize("call", ["reqbufs", "qbuf", "streamon"])
def test_a_failed_start_leaves_nothing_behind(vivid_mplane, faults, call):
    before = held()
    faults[f"inject_vidioc_{call}_error"].press()
    with pytest.raises(v4lkit.DeviceError, match=f"VIDIOC_{call.upper()}") as caught:
        Camera(vivid_mplane, **MODE)
    assert held() == before, f"even while {caught} is held"
    with Camera(vivid_mplane, **MODE) as camera:
        assert_bars(camera.latest().planes[0])


def test_a_buffer_that_is_refused_once_is_not_lost(vivid_mplane, faults):
    with Camera(vivid_mplane, buffers=4, **MODE) as camera:
        frame = camera.latest()
        faults["inject_vidioc_qbuf_error"].press()
        del frame
        assert len({frame.planes[0].ctypes.data for frame in camera.frames(8)}) == 4


@pytest.mark.parametrize("reconnect", [False, True])
def test_a_fatal_error_is_reported_once_or_ridden_out(vivid_mplane, faults, reconnect):
    with Camera(vivid_mplane, reconnect=reconnect, **MODE) as camera:
        camera.latest()
        faults["inject_fatal_streaming_error"].press()
        if not reconnect:
            with pytest.raises(v4lkit.DeviceError) as caught:
                camera.latest()
            assert caught.value.errno == errno.EIO
        assert_bars(camera.latest().planes[0])


def test_dropped_buffers_are_counted_across_a_wrap_of_the_sequence(vivid_mplane, faults):
    faults.set(percentage_of_dropped_buffers=50, wrap_sequence_number=True)
    with Camera(vivid_mplane, **{**MODE, "pixel_format": "GREY"}) as camera:
        sequences = [next(camera.frames()).sequence]
        assert sequences[0] > 2**31
        while sequences[-1] > 2**31:
            sequences.append(next(camera.frames()).sequence)
        sequences[-1] += 2**32
        assert camera.stats.dropped == missing(sequences) > 0


@pytest.mark.parametrize("wrap", [1, 2])
def test_timestamps_from_another_clock_leave_reads_fresh(vivid_mplane, faults, wrap):
    faults["wrap_timestamp"].value = wrap
    with Camera(vivid_mplane, buffers=3, **MODE) as camera:
        first = camera.latest().sequence
        time.sleep(0.5)
        called = time.monotonic()
        frame = camera.latest()
        assert frame.sequence >= first + 0.5 * 60 - 3
        assert frame.timestamp_source == "estimated"
        assert called - 0.1 <= frame.timestamp <= time.monotonic()


def test_silence_ends_in_a_timeout(silent):
    for wait in (
        silent.read,
        silent.latest,
        lambda timeout: asyncio.run(silent.aread(timeout=0.1)),
    ):
        started = time.monotonic()
        with pytest.raises(v4lkit.Timeout, match=r"No frame came from /dev/video\d+ in 0.1 s"):
            wait(timeout=0.1)
        assert time.monotonic() - started >= 0.1


def test_close_wakes_a_blocked_reader(silent):
    closer = threading.Timer(0.1, silent.close)
    closer.start()
    with pytest.raises(v4lkit.DeviceError, match="closed"):
        silent.latest(60)
    closer.join()


def test_ctrl_c_interrupts_a_wait_and_the_camera_goes_on(silent, faults):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            silent.latest(60)
    finally:
        signal.signal(signal.SIGALRM, previous)
    faults["percentage_of_dropped_buffers"].value = 0
    assert_bars(silent.latest(20).planes[0])


def test_cancelling_and_closing_end_a_wait_in_asyncio(silent, faults):
    async def run():
        before = held()
        with pytest.raises(asyncio.TimeoutError):
            await asyncio.wait_for(silent.alatest(), 0.1)
        assert held() == before
        waiting = asyncio.ensure_future(silent.alatest(60))
        await asyncio.sleep(0.05)
        silent.close()
        with pytest.raises(v4lkit.DeviceError, match="closed"):
            await waiting

    asyncio.run(run())


def test_a_busy_camera_is_left_as_it_is(vivid_mplane):
    with Camera(vivid_mplane, **MODE) as camera:
        for mode in (MODE, {**MODE, "fps": 5}, {"size": (640, 360)}):
            with pytest.raises(v4lkit.DeviceError, match="busy") as caught:
                Camera(vivid_mplane, **mode)
            assert caught.value.errno == errno.EBUSY
        assert camera.device.get_fps() == 60
        camera.latest()
