"""Device.stream: every buffer type and I/O method."""

import asyncio
import errno
import mmap
import os
import re
import struct

import numpy as np
import pytest

import v4lkit
from tests.support import drivers
from tests.support.camera import SMALL, assert_bars, held
from v4lkit import Device
from v4lkit.v4l2 import BufferFlag, BufferType


@pytest.fixture
def device(any_vivid):
    with Device(any_vivid) as device:
        device.set_format("RGB24", SMALL)
        device.set_fps(60)
        yield device


def picture(buffer):
    return buffer.data.reshape(SMALL[1], SMALL[0], 3)


@pytest.mark.parametrize("io", ["mmap", "userptr", "dmabuf", "read"])
def test_each_method_delivers_the_picture_and_leaves_nothing(any_vivid, io):
    before = held()
    with Device(any_vivid) as device:
        device.set_format("RGB24", SMALL)
        with device.stream(io=io) as stream:
            assert stream.io == io
            assert stream.buffer_sizes == (SMALL[0] * SMALL[1] * 3,)
            buffer = stream.read()
    assert held() == before
    assert_bars(picture(buffer))


def test_the_default_method_is_mmap_and_the_type_is_the_nodes_own(device):
    with device.stream() as stream:
        assert (stream.io, stream.type) == ("mmap", device.buffer_types[0])
        assert BufferFlag.TIMESTAMP_MONOTONIC in stream.read().flags


def test_data_offset_is_left_out_of_the_payload(vivid_mplane):
    with Device(vivid_mplane) as device:
        fmt = device.set_format("NV16M", SMALL)
        with device.stream() as stream:
            assert stream.buffer_sizes[0] > fmt.plane_sizes[0], "vivid should pad this plane"
            luma, chroma = stream.read().planes
    assert (luma.size, chroma.size) == fmt.plane_sizes
    assert luma.reshape(SMALL[::-1])[-1, [0, -1]].tolist() == pytest.approx([180, 16], abs=1)


def test_the_driver_may_grant_more_buffers_than_were_asked_for(device):
    with device.stream(buffers=1) as stream:
        assert stream.buffers >= 2
        assert_bars(picture(stream.read()))


def test_buffers_can_be_added_while_streaming(device):
    with device.stream(buffers=3) as stream:
        assert stream.add_buffers(4) == 4
        assert stream.buffers == 7
        assert {stream.read().index for _ in range(14)} == set(range(7))


def test_prepare_start_stop_and_start_again(device):
    with device.stream(start=False) as stream:
        stream.prepare()
        with pytest.raises(v4lkit.DeviceError, match="VIDIOC_PREPARE_BUF"):
            stream.prepare()  # The driver refuses a second time, which shows that it heard.
        stream.start()
        first = stream.read()
        kept = bytes(first)
        stream.stop()
        stream.start()
        assert first.index not in {stream.read().index for _ in range(8)}
        assert bytes(first) == kept


def test_one_devices_buffers_can_be_filled_by_another(vivid, vivid_mplane):
    with Device(vivid) as lender, Device(vivid_mplane) as filler:
        for each in (lender, filler):
            each.set_format("RGB24", SMALL)
        with lender.stream(start=False, buffers=4) as memory:
            fds = [memory.export(index)[0] for index in range(4)]
        try:
            with filler.stream(dmabufs=fds) as stream:
                buffer = stream.read()
                assert stream.io == "dmabuf"
                with mmap.mmap(fds[buffer.index], buffer.data.size) as shared:
                    assert shared[:] == bytes(buffer)
            assert_bars(picture(buffer))
        finally:
            for fd in fds:
                os.close(fd)


def test_what_is_no_dma_buffer_is_refused(device, tmp_path):
    (tmp_path / "small").write_bytes(b"x")
    with open(tmp_path / "small", "r+b") as file:
        before = held()
        for dmabufs in ([file.fileno()] * 2, [9999], [-1], [(1, 2)], ["1"]):
            with pytest.raises(v4lkit.FormatError, match="dmabufs"):
                device.stream(dmabufs=dmabufs)
        assert held() == before
    with device.stream() as stream:
        stream.read()


def test_a_second_stream_is_refused_and_the_first_goes_on(device):
    with device.stream() as stream, Device(device.path) as other:
        for each in (device, other):
            with pytest.raises(v4lkit.DeviceError) as caught:
                each.stream()
            assert caught.value.errno == errno.EBUSY
        stream.read()


def test_closing_the_device_closes_its_stream(vivid):
    with Device(vivid) as device:
        stream = device.stream()
    for use in (stream.read, stream.start, stream.fileno, lambda: stream.export(0)):
        with pytest.raises(v4lkit.DeviceError, match="closed"):
            use()
    stream.close()


def test_async_iteration(device):
    async def take(stream):
        found = []
        async for buffer in stream:
            found.append(buffer.timestamp)
            if len(found) == 3:
                return found

    with device.stream() as stream:
        found = asyncio.run(take(stream))
    assert found == sorted(set(found))


def test_metadata(vivid_meta):
    with Device(vivid_meta) as device:
        assert device.get_data_format().fourcc == "UVCH"
        with device.stream() as stream:
            assert stream.type == BufferType.META_CAPTURE
            buffer = stream.read()
    # A UVC header block: the time in nanoseconds, the USB frame number and the header's length.
    nanoseconds, _, length = struct.unpack_from("<QHB", buffer.data)
    assert nanoseconds / 1e9 == pytest.approx(buffer.timestamp, abs=1)
    assert length == 12


def test_metadata_output_reaches_the_driver(vivid, vivid_meta_output):
    with Device(vivid_meta_output) as device, device.stream() as stream:
        for _ in range(3):
            stream.write(struct.pack("<HHHh", 77, 128, 128, 0))
        stream.drain()
    assert drivers.v4l2_ctl(vivid, "-C", "brightness").split() == ["brightness:", "77"]
    drivers.v4l2_ctl(vivid, "-c", "brightness=128")


def test_touch(vivid_touch):
    report = drivers.v4l2_ctl(vivid_touch, "--get-fmt-video")
    width, height = map(int, re.search(r"(\d+)/(\d+)", report).groups())
    with Device(vivid_touch) as device, device.stream() as stream:
        pressure = stream.read().data.view("<i2")
    assert pressure.size == width * height
    assert pressure.any()


def test_sdr(vivid_sdr):
    with Device(vivid_sdr) as device:
        assert device.set_data_format("CS08").fourcc == "CS08"
        assert "CS08" in drivers.v4l2_ctl(vivid_sdr, "--get-fmt-sdr")
        size = device.get_data_format().buffer_size
        with device.stream() as stream:
            samples = stream.read().data.view(np.int8)
    assert samples.size == size
    # vivid sends FM, whose amplitude is constant.
    amplitude = np.hypot(*samples.reshape(-1, 2).T.astype(float))
    assert amplitude.std() < amplitude.mean() / 10


# vivid refuses write(), even from dd; the loopback tests cover that method.
@pytest.mark.parametrize("io", ["mmap", "userptr", "dmabuf"])
def test_output(vivid_output, io):
    with Device(vivid_output) as device, device.stream(io=io, buffers=2) as stream:
        data = bytes(stream.buffer_sizes[0])
        # More than there are buffers, so the driver must have given some back.
        for _ in range(4):
            stream.write(data)
        with pytest.raises(v4lkit.FormatError, match="a buffer holds"):
            stream.write(data * 2)
        with pytest.raises(v4lkit.DeviceError, match="can only write"):
            stream.read()
        stream.write(data)
        stream.drain()
