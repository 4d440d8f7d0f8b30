"""Calls that no test driver has. The kernel's refusal is real; the answers are acted out."""

import errno
import subprocess

import pytest

from tests.support.interception import intercept
from v4lkit import Device, FormatError, Unsupported
from v4lkit._native._device import ffi
from v4lkit.v4l2 import Chip, IndexEntry, JpegMarker, JpegParameters, PictureType


@pytest.fixture
def device(vivid):
    with Device(vivid) as device:
        yield device


def test_log_status(device):
    subprocess.run(["dmesg", "--clear"], check=True)
    device.log_status()
    assert b"END STATUS" in subprocess.check_output(["dmesg"])


def test_a_missing_call_is_named(device):
    calls = {
        "G_JPEGCOMP": lambda: device.jpeg_parameters,
        "S_JPEGCOMP": lambda: setattr(device, "jpeg_parameters", JpegParameters(80)),
        "G_ENC_INDEX": device.encoder_index,
        "DBG_G_CHIP_INFO": device.chips,
        "DBG_G_REGISTER": lambda: device.read_register(0),
        "DBG_S_REGISTER": lambda: device.write_register(0, 0),
    }
    for name, call in calls.items():
        with pytest.raises(Unsupported, match=f"VIDIOC_{name}"):
            call()


def test_jpeg_parameters(device):
    stored = bytearray(140)

    def answer(request, arg):
        if request == "VIDIOC_S_JPEGCOMP":
            stored[:] = ffi.buffer(arg)
        ffi.buffer(arg)[:] = stored
        return 0

    intercept(device, answer)
    wanted = JpegParameters(90, JpegMarker.COM, 2, b"a\0b", b"c" * 60)
    device.jpeg_parameters = wanted
    assert stored[:15] == b"\x5a\0\0\0\2\0\0\0\3\0\0\0a\0b"
    assert device.jpeg_parameters == wanted
    with pytest.raises(FormatError):
        device.jpeg_parameters = JpegParameters(90, comment=b"c" * 61)


def test_encoder_index_distrusts_the_count(device):
    def answer(_, arg):
        arg.entries = 1000
        arg.entry[0] = {"offset": 2**33, "pts": 9000, "length": 70, "flags": 0x12}
        return 0

    intercept(device, answer)
    index = device.encoder_index()
    assert (len(index), index[0]) == (64, IndexEntry(2**33, 70, 9000, PictureType.B))


def test_registers(device):
    registers = {}

    def answer(request, arg):
        if request == "VIDIOC_DBG_G_CHIP_INFO":
            arg.name, arg.flags = b"chip", 1
            return errno.EINVAL if arg.match.addr else 0
        key = (arg.match.type, arg.match.addr, arg.reg)
        arg.val = registers.setdefault(key, arg.val)
        return 0

    intercept(device, answer)
    chips = device.chips()
    assert chips == [Chip("chip", False, 0, True, False), Chip("chip", True, 0, True, False)]
    device.write_register(0x3000, 7, chips[1])
    assert registers == {(4, 0, 0x3000): 7}
    assert (device.read_register(0x3000, chips[1]), device.read_register(0x3000)) == (7, 0)
