import errno
from pathlib import Path

import pytest

from v4lkit import Device, DeviceError, Disconnected, FormatError, Timeout, Unsupported
from v4lkit._kernel.errno_messages import explain


@pytest.mark.parametrize(
    ("call", "code", "kind", "words"),
    [
        (
            "VIDIOC_STREAMON",
            errno.ENOSPC,
            DeviceError,
            ("USB bandwidth", "MJPEG", "smaller", "bus"),
        ),
        ("VIDIOC_STREAMON", errno.EPIPE, DeviceError, ("media graph",)),
        ("VIDIOC_REQBUFS", errno.ENOMEM, DeviceError, ("fewer",)),
        ("VIDIOC_G_STD", errno.ENOTTY, Unsupported, ("VIDIOC_G_STD",)),
        ("VIDIOC_G_STD", errno.ENODATA, Unsupported, ("input",)),
        ("VIDIOC_G_INPUT", errno.EINVAL, Unsupported, ("no such setting",)),
        ("VIDIOC_EXPBUF", errno.EINVAL, Unsupported, ("VIDIOC_EXPBUF",)),
        ("VIDIOC_QBUF", errno.EBADR, DeviceError, ("media requests",)),
        ("VIDIOC_QBUF", errno.EBUSY, DeviceError, ("cannot mix",)),
        ("VIDIOC_DECODER_CMD", errno.EBUSY, DeviceError, ("draining",)),
        ("VIDIOC_ENCODER_CMD", errno.EPERM, DeviceError, ("not running",)),
        ("FE_READ_SNR", 524, Unsupported, ("FE_READ_SNR",)),
        ("FE_SET_PROPERTY", errno.EPERM, DeviceError, ("read-only",)),
        ("VIDIOC_DQBUF", errno.ENODEV, Disconnected, ("unplugged",)),
        ("read", errno.ETIMEDOUT, Timeout, ("in time",)),
        ("read", errno.EDOM, DeviceError, ("out of domain",)),
    ],
)
def test_errors_say_what_to_do(call, code, kind, words):
    error = explain(call, Path("/dev/video9"), code)
    assert (type(error), error.errno) == (kind, code)
    assert all(word in str(error) for word in (call, "/dev/video9", *words))


def test_a_full_control_buffer_is_not_blamed_on_usb():
    assert "USB" not in str(explain("VIDIOC_G_EXT_CTRLS", Path("/dev/video0"), errno.ENOSPC))


def test_a_missing_node_names_those_that_exist(tmp_path):
    with pytest.raises(DeviceError, match="plugged in") as caught:
        Device(tmp_path / "video0")
    assert caught.value.errno == errno.ENOENT
    for name in ("video10", "video2", "videos"):
        (tmp_path / name).touch()
    with pytest.raises(DeviceError, match=r"These exist: \S+video2, \S+video10\.$"):
        Device(tmp_path / "video0")


def test_other_files_are_no_devices():
    with pytest.raises(DeviceError, match="not a device"):
        Device(__file__)
    with pytest.raises(Unsupported, match="VIDIOC_QUERYCAP"):
        Device("/dev/null")
    for name in (None, 1.5, "a\0b"):
        with pytest.raises(FormatError, match="path or number"):
            Device(name)
