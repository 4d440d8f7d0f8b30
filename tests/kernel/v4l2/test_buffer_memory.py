"""Where buffers come from and go to: the program's arrays, DMA heaps, removal; and timecodes."""

import errno
import gc
import os
import re
import subprocess
import weakref
from pathlib import Path

import numpy as np
import pytest

import v4lkit
from tests.support import linux
from tests.support.camera import SMALL, assert_bars, held
from tests.support.interception import intercept
from v4lkit import Device, Format, FormatError, Frame
from v4lkit.v4l2 import BufferFlag, Timecode

SHAPE = (SMALL[1], SMALL[0], 3)


@pytest.fixture
def device(vivid):
    with Device(vivid) as device:
        device.set_format("RGB24", SMALL)
        device.set_fps(60)
        yield device


def blank(count):
    return [np.zeros(SHAPE, np.uint8) for _ in range(count)]


def test_the_driver_fills_the_programs_arrays(device):
    arrays = blank(3)
    with device.stream(arrays=arrays) as stream:
        assert (stream.io, stream.buffers) == ("userptr", 3)
        buffers = [stream.read() for _ in range(3)]
        for buffer in buffers:
            assert np.shares_memory(buffer.data, arrays[buffer.index])
            assert_bars(arrays[buffer.index])
        arrays += blank(1)
        assert stream.add_buffers(arrays=arrays[3:]) == 1
        assert stream.read().index == 3
    # They are still the program's own memory, not a mapping that was swapped or removed.
    arrays[0][:] = 7
    assert buffers[0].data.min() == 7


def test_one_array_may_hold_all_the_buffers(device):
    ring = np.zeros((4, *SHAPE), np.uint8)
    with device.stream(arrays=ring) as stream:
        buffer = stream.read()
        assert_bars(ring[buffer.index])


def test_each_memory_plane_has_an_array(vivid_mplane):
    with Device(vivid_mplane) as device:
        device.set_format("NV12M", SMALL)
        with device.stream(start=False) as stream:
            sizes = stream.buffer_sizes
        arrays = [[bytearray(size) for size in sizes] for _ in range(3)]
        with device.stream(arrays=arrays) as stream:
            buffer = stream.read()
            for plane, array in zip(buffer.planes, arrays[buffer.index], strict=True):
                assert np.shares_memory(plane, np.frombuffer(array, np.uint8))
                assert plane.any()


def test_arrays_live_as_long_as_a_buffer_and_no_longer(device):
    arrays = blank(3)
    alive = weakref.ref(arrays[0])
    with device.stream(arrays=arrays) as stream:
        del arrays
        data = stream.read().data
    del stream
    gc.collect()
    assert alive() is not None
    assert_bars(data.reshape(SHAPE))
    del data
    gc.collect()
    assert alive() is None


def test_unfit_arrays_are_refused(device, vivid_output):
    one = np.zeros(SHAPE, np.uint8)
    for arrays, message in [
        ([], "one array of 172,800 bytes"),
        ([one, one[1:]], r"arrays\[1\] has 171,840 bytes"),
        ([one, bytes(one.nbytes)], "writable"),
        ([one[:, ::-1]], "contiguous"),
        ([np.empty(SHAPE, object)], "numbers"),
        ([one, one, *blank(1)], "share memory"),
        ([one], "needs more buffers than `arrays`"),
    ]:
        with pytest.raises(FormatError, match=message):
            device.stream(arrays=arrays)
    with pytest.raises(FormatError, match="userptr"):
        device.stream(arrays=blank(3), io="mmap")
    with Device(vivid_output) as output, pytest.raises(FormatError, match="capturing"):
        output.stream(arrays=blank(3))


def exporters(stream):
    (fd,) = stream.export(0)
    try:
        return re.findall(r"exp_name:\s*(\S+)", Path(f"/proc/self/fdinfo/{fd}").read_text())
    finally:
        os.close(fd)


@linux.since(6, 12)
def test_a_driver_without_user_pointers_gets_buffers_from_a_heap(device):
    before = held()
    intercept(
        device,
        lambda request, arg: errno.EINVAL if "REQBUFS" in request and arg.memory == 2 else None,
    )
    with device.stream(buffers=3) as stream:
        assert (stream.io, exporters(stream)) == ("dmabuf", ["system"])
        assert stream.add_buffers(2) == 2
        buffers = [stream.read() for _ in range(3)]
    assert held() == before
    for buffer in buffers:
        assert_bars(buffer.data.reshape(SHAPE))
    with device.stream(io="mmap") as stream:
        assert exporters(stream) != ["system"]


def mappings(path):
    return Path("/proc/self/maps").read_text().count(str(path))


@linux.since(6, 10)
def test_buffers_are_removed_as_they_come_back(device):
    with device.stream(buffers=7) as stream:
        kept = next(buffer for buffer in stream if buffer.index == 6)
        stream.remove_buffers(3)
        assert stream.buffers == 4
        assert {stream.read().index for _ in range(20)} >= {0, 1, 2, 3}
        assert_bars(kept.data.reshape(SHAPE))
        with pytest.raises(v4lkit.DeviceError, match="being removed"):
            stream.add_buffers()
        del kept
        assert {stream.read().index for _ in range(8)} == {0, 1, 2, 3}
        assert mappings(device.path) == 4
        # The driver hands out the lowest free index, so it has let go of that buffer too.
        assert stream.add_buffers(1) == 1
        assert {stream.read().index for _ in range(10)} == {0, 1, 2, 3, 4}


@linux.since(6, 10)
def test_output_buffers_are_removed(vivid_output):
    with Device(vivid_output) as device, device.stream(buffers=6, timeout=30) as stream:
        picture = bytes(stream.buffer_sizes[0])
        for _ in range(6):
            stream.write(picture)
        stream.remove_buffers(3)
        for _ in range(8):
            stream.write(picture)
        assert mappings(device.path) == 3


def test_removing_too_many_or_on_an_old_kernel_is_refused(device):
    with device.stream(buffers=4) as stream:
        with pytest.raises(FormatError, match="at least 2"):
            stream.remove_buffers(3)
        if linux.VERSION < (6, 10):
            with pytest.raises(v4lkit.Unsupported, match="VIDIOC_REMOVE_BUFS"):
                stream.remove_buffers()
        assert stream.buffers == 4


CODE = Timecode(1, 2, 3, 29, 30, drop_frame=True, userbits=b"take")


def test_a_timecode_passes_through_the_driver(vim2m):
    with Device(vim2m) as device, device.stream("output") as source:
        picture = bytes(source.buffer_sizes[0])
        with device.stream("capture", timeout=30) as result:
            source.write(picture, timecode=CODE, flags=BufferFlag.KEYFRAME)
            source.write(picture)
            first, second = result.read(), result.read()
        assert (first.timecode, second.timecode) == (CODE, None)
        assert BufferFlag.KEYFRAME in first.flags
        for wrong in ("01:02:03:04", Timecode(24, 0, 0, 0), Timecode(0, 0, 0, 25, 25)):
            with pytest.raises(FormatError, match="timecode"):
                source.write(picture, timecode=wrong)


def test_a_writer_sends_its_own_timecode_or_the_frames(vivid_output):
    """The kernel's own trace of the calls is the witness."""
    debug = Path("/sys/class/video4linux", Path(vivid_output).name, "dev_debug")
    fmt = Format("RGB24", *SMALL)
    subprocess.run(["dmesg", "--clear"], check=True)
    with v4lkit.Writer(vivid_output, fmt, timeout=30) as out:
        debug.write_text("0xb")
        out.write(blank(1)[0], timecode=CODE)
        out.write(Frame(blank(1)[0], fmt, timecode=Timecode(4, 5, 6, 7, 25)))
        debug.write_text("0")
    log = subprocess.check_output(["dmesg"], text=True)
    assert "timecode=01:02:03 type=3, flags=0x00000001, frames=29" in log
    assert "timecode=04:05:06 type=2, flags=0x00000000, frames=7" in log
