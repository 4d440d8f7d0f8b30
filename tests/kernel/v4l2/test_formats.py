import errno
import re
from fractions import Fraction

import pytest

from tests.support import linux
from tests.support.drivers import v4l2_ctl
from tests.support.interception import intercept
from v4lkit import Device, DeviceError, Format, FormatError, Unsupported
from v4lkit.v4l2 import BufferType, Capability, FormatFlag, IntervalRange, Size, SizeRange


def test_capabilities_are_the_nodes_own(vivid, vivid_meta):
    said = v4l2_ctl(vivid, "--info")
    with Device(vivid) as device, Device(vivid_meta) as meta:
        caps = device.capabilities
        assert f"Device Caps      : {caps.flags.value:#010x}" in said
        assert f"Capabilities     : {caps.physical_flags.value:#010x}" in said
        assert f"Driver version   : {caps.version}" in said
        assert (caps.driver, caps.bus_info) == ("vivid", "platform:vivid-000")
        assert Capability.VIDEO_CAPTURE not in meta.capabilities
        assert meta.buffer_types == (BufferType.META_CAPTURE,)
        with pytest.raises(Unsupported, match="no video_capture buffers"):
            meta.get_format("video_capture")


def test_formats_are_those_of_v4l2_ctl(any_vivid):
    said = re.findall(r"\[\d+\]: '(.+?)' \(", v4l2_ctl(any_vivid, "--list-formats"))
    with Device(any_vivid) as device:
        assert [each.pixel_format.fourcc for each in device.formats()] == said


def test_discrete_sizes_and_intervals(vivid):
    sizes = re.findall(r"(\d+)x(\d+)", v4l2_ctl(vivid, "--list-framesizes", "YUYV"))
    rates = v4l2_ctl(vivid, "--list-frameintervals", "width=640,height=360,pixelformat=YUYV")
    with Device(vivid) as device:
        assert device.frame_sizes("YUYV") == [(int(w), int(h)) for w, h in sizes]
        ours = [float(1 / each) for each in device.frame_intervals("YUYV", (640, 360))]
        assert ours == [float(each) for each in re.findall(r"([\d.]+) fps", rates)]
        assert device.frame_sizes("MJPEG") == device.frame_intervals("YUYV", (1, 1)) == []


def test_stepwise_and_continuous_ranges(vicodec_decoder, loopback):
    with Device(vicodec_decoder) as device:
        assert device.frame_sizes("FWHT") == [SizeRange(Size(640, 360), Size(4096, 2160), (8, 8))]
        assert device.formats("output")[0].flags & FormatFlag.COMPRESSED
    with Device(loopback) as device:
        assert device.frame_sizes("YUYV")[0].step == (1, 1)
        assert device.frame_intervals("YUYV", (64, 64)) == [
            IntervalRange(Fraction(1, 1000), Fraction(1), None)
        ]


def test_try_and_set(any_vivid):
    with Device(any_vivid) as device:
        before = device.get_format()
        assert device.try_format("NV12", (1270, 710)).size == (1280, 720)
        assert device.get_format() == before
        granted = device.set_format(Format("RGB24", 320, 180, strides=1024))
        assert (granted.size, granted.strides) == ((320, 180), (1024,))
        assert re.search(r"320/180.*'RGB3'.*Line *: 1024", v4l2_ctl(any_vivid, "-V"), re.DOTALL)
        assert device.set_format("GREY").size == (320, 180)
        assert device.set_format(size=(640, 480)).pixel_format.name == "GREY"


def test_each_memory_plane_has_its_stride_and_size(vivid_mplane):
    with Device(vivid_mplane) as device:
        granted = device.set_format(Format("NV12M", 320, 180, strides=(384, 512)))
        assert granted.strides == (384, 512)
        said = re.findall(r"Size Image *: (\d+)", v4l2_ctl(vivid_mplane, "-V"))
        assert device._get_format(device.buffer_types[0]).sizeimage == tuple(map(int, said))


def test_colour_goes_both_ways(vivid, vivid_output):
    wanted = Format("YUYV", 640, 360, matrix="bt709", range="full", colorspace="rec709")
    with Device(vivid) as device:
        assert device.set_format(wanted).matrix == "bt601"
        granted = device.set_format(wanted, request_color=True)
        assert (granted.matrix, granted.range) == ("bt709", "full")
    with Device(vivid_output) as device:
        device.output = "HDMI"
        device.dv_timings = "1280x720p60"
        device.set_format(wanted.replace(colorspace="bt2020"))
        said = v4l2_ctl(vivid_output, "--get-fmt-video-out")
        assert re.search(r"Colorspace *: BT.2020", said)


def test_the_two_sides_of_a_converter(vim2m):
    with Device(vim2m) as device:
        device.set_format("RGB24", (64, 48), type="output")
        device.set_format("YUYV", (64, 48), type="capture")
        assert device.get_format("output").pixel_format.name == "RGB24"
        assert device.get_format().pixel_format.name == "YUYV"
        assert device.get_fps() is None


def test_rate_and_parameters(any_vivid):
    with Device(any_vivid) as device:
        device.set_format("YUYV", (320, 180))
        assert device.set_fps(12.5) == device.get_fps() == Fraction(25, 2)
        if not device.buffer_types[0].is_multiplanar:  # v4l2-ctl asks with the wrong type
            assert "12.500" in v4l2_ctl(any_vivid, "--get-parm")
        assert device.set_fps(1000) == (60 if linux.VERSION < (6, 12) else 120)
        parameters = device.get_parameters()
        assert (parameters.can_set_fps, parameters.can_set_high_quality) == (True, False)
        sent = []
        intercept(device, lambda _, arg: sent.append(arg.parm.capture.capturemode))
        device.set_parameters(high_quality=True)
        assert sent == [0, 1]


def test_a_fixed_rate_is_refused(vivid_output):
    with Device(vivid_output) as device, pytest.raises(Unsupported, match="VIDIOC_S_PARM"):
        device.output = 0
        device.set_fps(10)


def test_bad_requests(vivid):
    with Device(vivid) as device:
        for arguments in (("YUVY7",), ("YUYV", (-1, 5)), (2**40, (8, 8)), (1.5,)):
            with pytest.raises(FormatError):
                device.set_format(*arguments)
        with pytest.raises(FormatError, match="Did you mean interlaced"):
            device.try_format(field="interlace")
    with pytest.raises(DeviceError, match="closed"):
        device.get_format()


def test_a_faulty_driver_is_not_trusted(vivid_mplane):
    def answer(request, arg):
        if request == "VIDIOC_G_FMT":
            arg.fmt.pix_mp.num_planes = 200
        elif request == "VIDIOC_ENUM_FRAMESIZES":
            arg.type = 1
        return 0

    with Device(vivid_mplane) as device:
        intercept(device, answer)
        for call in (device.get_format, lambda: device.frame_sizes("YUYV")):
            with pytest.raises(DeviceError, match="faulty") as caught:
                call()
            assert caught.value.errno == errno.EPROTO
