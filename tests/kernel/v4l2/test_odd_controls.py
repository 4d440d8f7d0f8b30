"""What real cameras and old drivers do and vivid does not, acted out on top of vivid."""

import errno

import pytest

from tests.support.interception import intercept, without
from v4lkit import Device, DeviceError
from v4lkit._native._device import ffi, lib
from v4lkit.cli._commands.controls import _entry
from v4lkit.v4l2.ids import ControlId

EXTENDED = ("QUERY_EXT_CTRL", "G_EXT_CTRLS", "S_EXT_CTRLS", "TRY_EXT_CTRLS")
NEXT = lib.V4L2_CTRL_FLAG_NEXT_CTRL


@pytest.fixture
def device(vivid):
    with Device(vivid) as device:
        yield device


@pytest.fixture(scope="module")
def ids(vivid):
    with Device(vivid) as device:
        return {name: control.id for name, control in device.controls.items()}


def items(arg):
    return [arg.controls[index] for index in range(arg.count)]


@pytest.mark.parametrize(
    ("broken", "code"),
    [
        (["brightness"], errno.EPIPE),
        (["contrast", "hue"], errno.EIO),
        (["hue", "volume"], errno.EACCES),
        (["power_present"], errno.EPIPE),
    ],
)
def test_controls_that_fail_their_query_leave_the_others_listed(device, ids, broken, code):
    real = device._node.ioctl

    def answer(request, arg):
        copy = ffi.new("struct v4l2_query_ext_ctrl *", {"id": arg.id})
        real(request, copy, allow=(errno.EINVAL,))
        return code if copy.type and copy.id in map(ids.get, broken) else None

    intercept(device, answer)
    assert list(device.controls) == [name for name in ids if name not in broken]


def test_a_control_that_fails_to_read_is_listed_and_left_out_of_profiles(device, ids):
    def answer(request, arg):
        if request == "VIDIOC_G_EXT_CTRLS" and items(arg)[0].id == ids["hue"]:
            return errno.EIO

    intercept(device, answer)
    assert "Cannot read hue" in _entry(device.controls["hue"])["error"]
    saved = device.controls.profile()["controls"]
    assert "hue" not in saved
    assert "volume" in saved


def test_a_driver_without_extended_controls(device):
    seen = without(device, errno.ENOTTY, *(f"VIDIOC_{name}" for name in EXTENDED))
    assert device.controls.set(hue=4, menu="Menu Item 1") == {"hue": 4, "menu": 1}
    assert device.controls.get(["hue", "menu"]) == {"hue": 4, "menu": 1}
    assert device.controls["bitmask"].maximum == 0x80402010
    assert {"VIDIOC_QUERYCTRL", "VIDIOC_G_CTRL", "VIDIOC_S_CTRL"} <= set(seen)


def test_a_driver_without_next_ctrl_has_its_private_controls_found(device):
    intercept(
        device, lambda name, arg: errno.EINVAL if "QUERY_" in name and arg.id & NEXT else None
    )
    controls = device.controls
    assert "brightness" in controls
    assert controls["integer_32_bits"].id >= lib.V4L2_CID_PRIVATE_BASE
    controls["integer_32_bits"].value = 77
    with Device(device.path) as other:
        assert other.controls["integer_32_bits"].value == controls["integer_32_bits"].value == 77


def test_a_write_that_fails_halfway_is_undone(device, ids):
    real = device._node.ioctl

    def answer(request, arg):
        if request == "VIDIOC_S_EXT_CTRLS" and arg.count == 2:
            arg.count = 1
            real(request, arg)
            arg.count, arg.error_idx = 2, 1
            return errno.EIO

    intercept(device, answer)
    with pytest.raises(DeviceError, match="Cannot set saturation"):
        device.controls.set(contrast=1, saturation=2)
    assert device.controls["contrast"].value == 128


def pose_as_webcam(device, ids, titles):
    """Shows vivid's menu and 32-bit integer as the exposure controls of a USB camera."""
    real = device._node.ioctl
    inner = {ControlId.EXPOSURE_AUTO: ids["menu"], ControlId.EXPOSURE_ABSOLUTE: ids["volume"]}
    writes = []

    def answer(request, arg):
        structs = items(arg) if request.endswith("CTRLS") else [arg]
        outer = [each.id for each in structs]
        if outer[0] & NEXT:
            outer = [id for id in inner if id > outer[0] & lib.V4L2_CTRL_ID_MASK][:1]
        if not outer:
            return errno.EINVAL
        for each, id in zip(structs, outer, strict=True):
            each.id = inner[id]
        code = -real(request, arg, allow=(errno.EINVAL,))
        for each, id in zip(structs, outer, strict=True):
            each.id = id
        if request == "VIDIOC_QUERY_EXT_CTRL":
            arg.name = titles[list(inner).index(arg.id)]
        if request == "VIDIOC_S_EXT_CTRLS":
            writes.append(outer)
        return code

    intercept(device, answer)
    return writes


@pytest.mark.parametrize(
    "titles",
    [(b"Exposure, Auto", b"Exposure (Absolute)"), (b"Auto Exposure", b"Exposure Time, Absolute")],
)
def test_webcam_exposure_by_old_and_new_names(device, ids, titles):
    writes = pose_as_webcam(device, ids, titles)
    controls = device.controls
    assert controls["exposure_auto"] is controls["auto_exposure"]
    assert controls["exposure_absolute"] is controls["exposure_time_absolute"]
    controls["auto_exposure"].value = 3
    with pytest.raises(DeviceError, match=f"{controls['auto_exposure'].name}=1"):
        controls["exposure_absolute"].value = 50
    writes.clear()
    controls.set(exposure_absolute=50, exposure_auto=1)
    assert writes == [[ControlId.EXPOSURE_AUTO], [ControlId.EXPOSURE_ABSOLUTE]]
    assert controls["exposure_time_absolute"].value == 50


def test_names_may_be_unterminated_repeated_or_not_utf8(device, ids):
    pose_as_webcam(device, ids, (b"\xff\xfeGain" + b"x" * 26,) * 2)
    assert list(device.controls) == ["gain" + "x" * 26, "gain" + "x" * 26 + "_9a0902"]


def test_an_array_that_grows_during_a_read(device):
    control = device.controls["u8_pixel_array"]

    def answer(request, _):
        if seen == ["VIDIOC_QUERY_EXT_CTRL", "VIDIOC_G_EXT_CTRLS"]:
            device.set_format(size=(1280, 720))

    seen = intercept(device, answer)
    assert control.value.shape == (45, 80)


def test_an_absurd_payload_is_refused(device):
    real = device._node.ioctl
    control = device.controls["u16_8x16_matrix"]

    def answer(request, arg):
        real(request, arg)
        arg.dims = [2**31] * 4
        return 0

    intercept(device, answer)
    with pytest.raises(DeviceError, match="the limit is"):
        _ = control.value
