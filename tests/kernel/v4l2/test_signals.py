"""Connectors, standards, timings, EDID, selections and their events."""

import errno
import re
import threading
import time
from dataclasses import replace
from fractions import Fraction

import pytest

from tests.support import linux
from tests.support.drivers import v4l2_ctl
from tests.support.interception import intercept, without
from v4lkit import Device, DeviceError, FormatError, Timeout, Unsupported
from v4lkit.v4l2 import (
    DvCapability,
    EventType,
    InputStatus,
    InputType,
    SelectionFlag,
    SourceChangeEvent,
    Standard,
)

HDMI = "HDMI 0" if linux.VERSION < (6, 12) else "HDMI 000-0"


@pytest.fixture
def device(vivid):
    with Device(vivid) as device:
        yield device


@pytest.fixture
def output(vivid_output):
    with Device(vivid_output) as device:
        yield device


def names(node, option):
    return re.findall(r"Name *: (.*)", v4l2_ctl(node, option))


def test_inputs(device, vivid):
    assert [each.name for each in device.inputs] == names(vivid, "--list-inputs")
    assert [each.name for each in device.audio_inputs] == names(vivid, "--list-audio-inputs")
    assert device.audio_input is None
    device.input = "tv"
    assert "1 (TV 0" in v4l2_ctl(vivid, "--get-input")
    assert (device.input.type, device.input.tuner, device.input.audio) == (
        InputType.TUNER,
        0,
        (0, 1),
    )
    device.audio_input = "Line-In"
    assert "1 (Line-In)" in v4l2_ctl(vivid, "--get-audio-input")
    assert (device.audio_input.index, device.audio_input.stereo) == (1, True)
    device.input = device.inputs[0]
    with pytest.raises(DeviceError, match="does not go with"):
        device.audio_input = 0
    for wanted in (9, "SCART", "", None):
        with pytest.raises(FormatError, match=rf"3 \({HDMI}\)"):
            device.input = wanted
    assert device.outputs == []
    with pytest.raises(Unsupported, match="VIDIOC_S_OUTPUT"):
        device.output = 0


def test_outputs(output, vivid_output):
    assert [each.name for each in output.outputs] == names(vivid_output, "--list-outputs")
    output.audio_output = output.audio_outputs[1]
    assert "1 (Line-Out 2)" in v4l2_ctl(vivid_output, "--get-audio-output")
    assert output.audio_output.name == "Line-Out 2"
    output.output = "HDMI"
    assert f"1 ({HDMI})" in v4l2_ctl(vivid_output, "--get-output")
    assert (output.output.index, output.audio_output) == (1, None)
    output.dv_timings = "1280x720p59.94"
    assert output.dv_timings.fps == Fraction(60000, 1001)
    assert float(output.get_fps()) == pytest.approx(59.94, abs=0.001)


def test_standards(device, vivid):
    device.input = "Webcam"
    assert device.standards == []
    with pytest.raises(Unsupported, match="VIDIOC_G_STD"):
        _ = device.standard
    device.input = "S-Video"
    said = re.findall(r"ID *: (\w+)\s+Name *: (.*)", v4l2_ctl(vivid, "--list-standards"))
    assert [(each.id, each.name) for each in device.standards] == [(int(i, 16), n) for i, n in said]
    assert (device.standards[0].fps, device.standards[0].lines) == (Fraction(30000, 1001), 525)
    for each in device.standards:
        device.standard = each.name
        assert device.standard == each.id
    device.standard = "NTSC-M"
    assert "0x00001000" in v4l2_ctl(vivid, "--get-standard")
    assert (device.get_format().height, device.pixel_aspect()) == (480, Fraction(11, 10))
    with pytest.raises(FormatError, match="PAL-BG"):
        device.standard = Standard.ATSC


def test_detecting_a_standard(device):
    device.input = "S-Video"
    device.controls.set(standard_signal_mode="Selected Standard", standard="SECAM-L")
    assert device.detect_standard() == Standard.SECAM_L
    assert not device.input.status
    device.controls.set(standard_signal_mode="No Signal")
    assert not device.detect_standard()
    assert device.input.status == InputStatus.NO_SIGNAL


def test_dv_timings(device, vivid):
    device.input = "HDMI"
    said = v4l2_ctl(vivid, "--list-dv-timings")
    listed = device.list_dv_timings()
    totals = re.findall(r"Total width: (\d+)\s+Total height: (\d+)", said)
    assert [each.total_size for each in listed] == [(int(w), int(h)) for w, h in totals]
    assert [each.pixelclock for each in listed] == list(map(int, re.findall(r"clock: (\d+)", said)))
    device.dv_timings = "1920x1080i50"
    timings = device.dv_timings
    assert (timings.fps, timings.total_size, timings.cea861_vic) == (25, (2640, 1125), 20)
    assert (timings.hsync_positive, timings.name) == (True, "1920x1080i50")
    device.dv_timings = listed[0]
    assert device.dv_timings == listed[0]
    assert "Active width: 640" in v4l2_ctl(vivid, "--get-dv-timings")
    limits = device.dv_limits()
    assert DvCapability.INTERLACED in limits.capabilities
    assert f"Maximum PClock: {limits.max_pixelclock}" in v4l2_ctl(vivid, "--get-dv-timings-cap")
    with pytest.raises(FormatError, match="1280x720p60"):
        device.dv_timings = "1280x720p77"
    with pytest.raises(DeviceError, match="cannot take"):
        device.dv_timings = replace(timings, width=99999)


@pytest.mark.parametrize(
    ("mode", "code", "words"),
    [
        ("No Signal", errno.ENOLINK, "no signal"),
        ("No Lock", errno.ENOLCK, "unstable"),
        ("Out of Range", errno.ERANGE, "beyond"),
    ],
)
def test_detecting_timings(device, mode, code, words):
    device.input = "HDMI"
    device.controls.set(dv_timings_signal_mode="Selected DV Timings", dv_timings="1280x720p50")
    assert device.detect_dv_timings().name == "1280x720p50"
    device.controls.set(dv_timings_signal_mode=mode)
    with pytest.raises(DeviceError, match=words) as caught:
        device.detect_dv_timings()
    assert caught.value.errno == code


def test_edid(device, output, vivid, tmp_path):
    def witness():
        v4l2_ctl(vivid, "--get-edid", f"pad=3,format=raw,file={tmp_path}/edid")
        return (tmp_path / "edid").read_bytes()

    device.input = "HDMI"
    edid = device.get_edid()
    assert edid == witness()
    output.output = "HDMI"
    cable = device.controls.get("hdmi_000_0_is_connected_to")  # Older vivids are always joined.
    if cable:
        cable.value = "Output HDMI 000-0"
    assert output.get_edid()[:128] == edid[:128]
    if cable:
        cable.reset()
    device.set_edid(edid[:128])
    assert witness() == edid[:128]
    with pytest.raises(DeviceError, match="holds 2 blocks"):
        device.set_edid(edid * 2)
    with pytest.raises(FormatError, match="blocks of 128"):
        device.set_edid(edid[:100])
    with pytest.raises(Unsupported, match="no EDID"):
        device.get_edid(0)
    device.set_edid(b"")
    assert device.get_edid() == b""
    device.set_edid(edid)


def test_selections(any_vivid):
    with Device(any_vivid) as device:
        device.input = "Webcam"
        with pytest.raises(Unsupported, match="VIDIOC_G_SELECTION"):
            _ = device.crop
        assert device.pixel_aspect() == 1
        device.input = "S-Video"
        device.standard = "PAL"
        assert device.get_selection("crop_bounds") == (0, 0, 720, 576)
        assert device.pixel_aspect() == Fraction(54, 59)
        device.crop = (16, 8, 320, 240)
        device.compose = (4, 2, 400, 300)
        assert "Left 16, Top 8, Width 320, Height 240" in v4l2_ctl(any_vivid, "--get-crop")
        assert "Left 4, Top 2, Width 400" in v4l2_ctl(any_vivid, "--get-selection=target=compose")
        assert device.set_selection("crop", (0, 0, 9000, 9000)) == (0, 0, 720, 576)
        with pytest.raises(DeviceError, match="flags") as caught:
            device.set_selection("crop", (0, 0, 9000, 9000), flags=SelectionFlag.GE)
        assert caught.value.errno == errno.ERANGE


def test_the_old_crop_calls_stand_in(device, output, vivid_output):
    device.input, output.output = "S-Video", "S-Video"
    for each in (device, output):
        seen = without(each, errno.ENOTTY, "VIDIOC_G_SELECTION", "VIDIOC_S_SELECTION")
        each.standard = "PAL"
    assert device.set_selection("crop", (8, 8, 320, 240)) == device.crop == (8, 8, 320, 240)
    assert device.get_selection("crop_default") == (0, 0, 720, 576)
    with pytest.raises(Unsupported, match="VIDIOC_G_SELECTION"):
        _ = device.compose
    output.compose = (2, 2, 360, 288)
    assert "Width 360" in v4l2_ctl(vivid_output, "--get-selection-output=target=compose")
    assert "VIDIOC_S_CROP" in seen


def test_source_change_events(device):
    device.input = "HDMI"
    device.controls.set(dv_timings_signal_mode=0)
    device.subscribe("source_change", 3)
    assert device.pending_events() == []
    before = time.monotonic()
    device.controls.set(dv_timings_signal_mode="No Signal")
    event = device.events(timeout=30).get()
    assert isinstance(event, SourceChangeEvent)
    assert (event.id, event.resolution_changed) == (3, True)
    assert before <= event.timestamp <= time.monotonic()
    device.unsubscribe()
    device.controls.set(dv_timings_signal_mode=0)
    with pytest.raises(Timeout):
        device.events(timeout=0.05).get()
    with pytest.raises(Unsupported, match="no motion_det event"):
        device.subscribe("motion_det")


def test_own_changes_come_back_only_on_request(device):
    hue, volume = device.controls["hue"], device.controls["volume"]
    device.subscribe("ctrl", hue.id)
    device.subscribe("ctrl", volume.id, feedback=True)
    device.controls.set(hue=1, volume=2)
    assert [(each.id, each.value) for each in device.pending_events()] == [(volume.id, 2)]


def test_closing_ends_a_wait_for_events(device):
    device.subscribe("source_change")
    threading.Timer(0.1, device.close).start()
    with pytest.raises(DeviceError, match="closed"):
        device.events(timeout=60).get()


@pytest.mark.parametrize(
    ("kind", "words", "expected"),
    [
        (EventType.VSYNC, [3], {"field": 3}),
        (EventType.FRAME_SYNC, [9], {"frame_sequence": 9}),
        (EventType.MOTION_DET, [1, 7, 5], {"frame_sequence": 7, "regions": 5}),
        (EventType.PRIVATE_START + 1, [1], {"data": b"\1" + bytes(63)}),
    ],
)
def test_events_that_no_test_driver_sends(device, kind, words, expected):
    def answer(_, event):
        event.type = kind
        event.u.data = b"".join(word.to_bytes(4, "little") for word in words)
        return 0

    intercept(device, answer)
    (event,) = device.pending_events()
    assert {name: getattr(event, name) for name in expected} == expected
