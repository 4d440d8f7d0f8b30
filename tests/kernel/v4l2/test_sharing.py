"""Several users of one device, and the errors that name them."""

import errno
import os
import subprocess

import pytest

from tests.support import needs
from tests.support.drivers import v4l2_ctl
from v4lkit import Device, DeviceError, Disconnected
from v4lkit.v4l2 import Priority


def test_controls_work_while_another_process_streams_and_it_is_named(vivid):
    command = [needs.tool("v4l2-ctl"), "-d", vivid, "--stream-mmap"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as other, Device(vivid) as device:
        try:
            assert other.stderr.read(1) == b"<"
            device.controls["brightness"].value = 99
            assert device.try_format(size=(320, 180)).width == 320
            with pytest.raises(DeviceError, match=rf"by v4l2-ctl \(pid {other.pid}\)\.") as caught:
                device.set_format(size=(320, 180))
            assert caught.value.errno == errno.EBUSY
            assert other.poll() is None
        finally:
            other.kill()


def test_priority(vivid):
    with Device(vivid) as first, Device(vivid) as second:
        assert second.priority == Priority.INTERACTIVE
        first.priority = "record"
        assert second.priority == Priority.RECORD
        assert "Priority: 3" in v4l2_ctl(vivid, "--get-priority")
        with pytest.raises(DeviceError, match="higher priority"):
            second.controls["hue"].value = 1
        with pytest.raises(DeviceError, match="another handle in this process"):
            second.input = 1
        first.close()
        second.input = 1


def test_permission_denied_names_the_group(vivid):
    os.chown(vivid, 0, 44)  # Debian's "video"
    os.chmod(vivid, 0o660)
    os.seteuid(65534)
    try:
        with pytest.raises(DeviceError, match="usermod -aG video nobody") as caught:
            Device(vivid)
    finally:
        os.seteuid(0)
    assert caught.value.errno == errno.EACCES


def test_an_unplugged_device(vivid, fresh_vivid):
    with Device(vivid) as device:
        device.subscribe("source_change")
        device.controls["disconnect"].press()
        calls = (device.get_format, device.formats, device.controls.profile, device.events(60).get)
        for call in calls:
            with pytest.raises(Disconnected):
                call()
