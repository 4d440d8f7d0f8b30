import re
import subprocess
from fractions import Fraction

import numpy as np
import pytest

from tests.support import drivers, needs
from tests.support.interception import intercept
from v4lkit import Camera, Device, DeviceError, FormatError, Unsupported
from v4lkit.v4l2 import BusCode, EntityFunction, MediaDevice, Size, SizeRange, SubDevice
from v4lkit.v4l2._media.storage import memory_formats


@pytest.fixture
def media(vimc):
    with MediaDevice(vimc) as media:
        yield media
    drivers.reload("vimc")


def media_ctl(media, *arguments):
    command = [needs.tool("media-ctl"), "-d", media.path, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_the_graph_is_that_of_media_ctl(media):
    entities, links = [], set()
    for block in media_ctl(media, "-p").split("- entity ")[1:]:
        id, name, pads = re.match(r"(\d+): (.*) \((\d+) pad", block).groups()
        entities.append((int(id), name, int(pads), re.search(r"node name (\S+)", block)[1]))
        for pad, text in re.findall(r"pad(\d+): Source(.*?)(?=pad\d|\Z)", block, re.DOTALL):
            for sink, index, flags in re.findall(r'-> "(.*)":(\d+) \[(.*)\]', text):
                links.add((f"{name}:{pad} -> {sink}:{index}", "ENABLED" in flags, "IMM" in flags))
    assert [(e.id, e.name, len(e.pads), str(e.path)) for e in media.entities] == entities
    assert {(str(each), each.enabled, each.immutable) for each in media.links} == links
    sensor = media.entity("Sensor A")
    assert (sensor.function, sensor.ancillary) == (EntityFunction.CAM_SENSOR, ("Lens A",))
    assert (media.info.driver, media.info.model) == ("vimc", "VIMC MDEV")
    with MediaDevice.of(sensor.path) as found:
        assert found.path == media.path


def test_links(media):
    media.link("Debayer A", "Scaler", False)
    media.link("Debayer B:1", "Scaler:0")
    said = media_ctl(media, "-p")
    assert '<- "Debayer A":1 []' in said
    assert '<- "Debayer B":1 [ENABLED]' in said
    with pytest.raises(DeviceError, match="immutable"):
        media.link("Sensor A", "Debayer A", False)
    with pytest.raises(FormatError, match="no links"):
        media.link("Sensor A", "Scaler")
    with pytest.raises(FormatError, match="Did you mean Scaler"):
        media.link("Debayer A", "Scalr")


def test_a_subdevice(media):
    with media.subdevice("Scaler") as scaler, media.subdevice("Sensor A") as sensor:
        said = drivers.v4l2_ctl(sensor.path, "--list-subdev-mbus-codes", "0")
        assert sensor.codes() == [int(each, 16) for each in re.findall(r"0x(\w{4}):", said)]
        assert sensor.frame_sizes("SRGGB8_1X8") == [SizeRange((16, 16), (4096, 2160), Size(1, 1))]
        assert sensor.set_format("SGRBG10_1X10", (99, 64), trial=True).size == (98, 64)
        assert sensor.get_format().size == (640, 480)
        sensor.set_format("SGRBG10_1X10", (320, 240))
        assert "SGRBG10_1X10/320x240" in media_ctl(media, "--get-v4l2", '"Sensor A":0')
        assert scaler.set_selection("crop", (8, 4, 100, 50)) == scaler.get_selection("crop")
        assert "crop:(8,4)/100x50" in media_ctl(media, "--get-v4l2", '"Scaler":0')
        sensor.controls["brightness"].value = 3
        assert drivers.v4l2_ctl(sensor.path, "-C", "brightness") == "brightness: 3\n"
        assert not sensor.read_only
        with pytest.raises(DeviceError, match="no pad 7"):
            sensor.get_format(7)
        with pytest.raises(Unsupported, match="VIDIOC_SUBDEV_G_SELECTION"):
            sensor.get_selection("crop")
        with pytest.raises(Unsupported, match="SubDevice"):
            Device(sensor.path)
    with pytest.raises(Unsupported, match="no sub-device"):
        SubDevice(media.entity("Raw Capture 0").path)


def test_frame_intervals_which_vimc_lacks(media):
    def answer(request, arg):
        if "ENUM" in request and arg.index:
            return None
        arg.interval.numerator = arg.interval.numerator or 1
        arg.interval.denominator = min(arg.interval.denominator or 30, 30)
        return 0

    with media.subdevice("Sensor A") as sensor:
        assert (sensor.get_fps(), sensor.frame_intervals("SRGGB8_1X8", (64, 64))) == (None, [])
        with pytest.raises(Unsupported, match="S_FRAME_INTERVAL"):
            sensor.set_fps(15)
        intercept(sensor, answer)
        assert (sensor.get_fps(), sensor.set_fps(15), sensor.set_fps(90)) == (30, 15, 30)
        assert sensor.frame_intervals("SRGGB8_1X8", (64, 64)) == [Fraction(1, 30)]


def test_a_bayer_frame_with_our_api_alone(media):
    path = media.entity("Raw Capture 0").path
    fmt = media.configure(path, "SRGGB8", (64, 48))
    assert (fmt.pixel_format.name, fmt.size) == ("SRGGB8", (64, 48))
    with media.subdevice("Sensor A") as sensor:
        sensor.controls.set(test_pattern="100% Red", show_information="None")
    with Camera(path, timeout=30) as cam:
        (frame,) = cam.frames(1)
        assert frame.format.pixel_format.name == "SRGGB8"
        assert np.array_equal(frame.planes[0], np.tile([[255, 0], [0, 0]], (24, 32)))


def test_configure_switches_a_long_route(media):
    fmt = media.configure("RGB/YUV Capture", "RGB24", (64, 48), source="Sensor B")
    into_scaler = [e.source.entity for e in media.links if e.enabled and e.sink.entity == "Scaler"]
    assert into_scaler == ["Debayer B"]
    with media.subdevice("Sensor B") as sensor:
        sensor.controls.set(test_pattern="100% Blue", show_information="None")
    with Camera(media.entity("RGB/YUV Capture").path, timeout=30) as cam:
        (frame,) = cam.frames(1)
        assert frame.format.size == fmt.size == (64, 48)
        assert frame.tobytes()[(24 * 64 + 32) * 3 :][:3] == b"\0\0\xff"
        with pytest.raises(DeviceError, match="a stream runs"):
            media.link("Debayer B", "Scaler", False)


def test_a_failed_configure_changes_nothing(media):
    before = media_ctl(media, "-p")
    with pytest.raises(FormatError, match=r"cannot store .* as YUYV"):
        media.configure("RGB/YUV Capture", "YUYV", (64, 48), source="Sensor B")
    with pytest.raises(FormatError, match="cannot send JPEG_1X8"):
        media.configure("Raw Capture 0", size=(64, 48), code="JPEG_1X8")
    with pytest.raises(FormatError, match="Debayer A:0 cannot take RGB888"):
        media.configure("Raw Capture 0", code="RGB888_1X24")
    with pytest.raises(FormatError, match="No links lead"):
        media.configure("Raw Capture 0", source="Sensor B")
    assert media_ctl(media, "-p") == before


def test_a_graph_that_is_not_set_up_says_so(media):
    with media.subdevice("Sensor A") as sensor:
        sensor.set_format(size=(64, 48))
    node = media.entity("Raw Capture 0").path
    with Device(node) as device, pytest.raises(DeviceError, match="media graph"):
        device.stream()


def test_a_request_applies_controls_with_its_buffer(vim2m):
    with Device(vim2m) as device, MediaDevice.of(vim2m) as media, media.request() as request:
        for side in ("output", "capture"):
            device.set_format("RGB24", (64, 32), type=side)
        picture = np.arange(32, dtype=np.uint8).repeat(64 * 3)
        with pytest.raises(DeviceError, match="no buffer"):
            request.queue()
        with device.stream("output") as source, device.stream("capture") as result:
            for flip in (True, False):
                request.set_controls(device.controls, {"vertical_flip": flip})
                assert device.controls["vertical_flip"].value != flip
                source.write(picture, request=request)
                request.queue()
                assert result.read(timeout=30).data[0] == (31 if flip else 0)
                request.wait(30)
                used = request.get_controls(device.controls, ["vertical_flip"])
                assert used == {"vertical_flip": flip}
                source.drain(30)
                request.reset()
    with pytest.raises(DeviceError, match="closed"):
        request.queue()


@pytest.mark.parametrize(
    ("code", "name"),
    [
        (BusCode.SRGGB10_1X10, "SRGGB10P"),
        (BusCode.SBGGR10_DPCM8_1X8, "SBGGR10DPCM8"),
        (BusCode.UYVY8_1X16, "UYVY"),
        (BusCode.Y8_1X8, "GREY"),
        (BusCode.Y10_1X10, "Y10"),
    ],
)
def test_bus_codes_map_to_pixel_formats(code, name):
    assert name in memory_formats(code)
