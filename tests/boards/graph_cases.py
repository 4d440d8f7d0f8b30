"""Cameras behind media graphs. A model delivers a frame only if its whole graph agrees."""

import errno

import pytest

import v4lkit
from tests.support.boards.machine import nth, refuse_if, takes
from tests.support.boards.media import COMPOSE, CROP, ON
from tests.support.boards.receivers import (
    Am437x,
    Cfe,
    Ipu6,
    Isi,
    Multiplexed,
    RaspberryPiOsCfe,
    Rkisp1,
    Sun6i,
    Unicam,
)
from tests.support.boards.sources import EXPOSURE, GAIN, VBLANK, Imx219, YuvSensor
from v4lkit import Camera, DeviceError, FormatError
from v4lkit.cli import main
from v4lkit.v4l2 import BusCode, MediaDevice, SubDevice

pytestmark = pytest.mark.filterwarnings("error")


def captured(node=None, **options):
    with Camera(node and node.path, **options) as cam:
        return str(cam.latest().format)


def writes(board):
    """The entities that were told to change something, since this was last asked."""
    told = ("subdev_s_fmt", "subdev_s_selection", "s_ext_ctrls", "setup_link", "subdev_s_routing")
    found = [each for each in (board, *board.entities) if set(each.calls) & set(told)]
    for each in (board, *board.entities):
        each.calls.clear()
    return [getattr(each, "name", "links") for each in found]


@pytest.mark.parametrize("streams_api", [False, True])
@pytest.mark.parametrize(
    ("kind", "stored"),
    [
        (Unicam, "SRGGB10P"),
        (Cfe, "SRGGB10P"),
        (RaspberryPiOsCfe, "SRGGB10P"),
        (Rkisp1, "YUYV"),
        (Sun6i, "SRGGB10"),
        (Ipu6, "SRGGB10P"),
    ],
)
def test_size_and_rate_just_work_after_boot(machine, kind, stored, streams_api):
    board = kind(machine, Imx219())
    board.streams_api = streams_api
    with Camera(size=(1920, 1080), fps=25, exact=True) as cam:
        assert cam.path == board.node.path
        assert str(cam.latest().format) == f"{stored} 1920x1080"
        assert board.source.fps == pytest.approx(25, rel=1e-3)
        assert float(cam.fps) == pytest.approx(board.source.fps)
    writes(board)
    assert captured() == f"{stored} 1920x1080"
    assert writes(board) == []


def test_with_nothing_asked_the_sensor_keeps_its_mode(machine):
    board = Unicam(machine, Imx219())
    assert captured() == "SRGGB10P 3280x2464"
    assert writes(board) == ["unicam"]


def test_the_command_captures(machine, tmp_path, capsys):
    Unicam(machine, Imx219())
    assert main(["capture", "--size", "640x480", "--fps", "60", "-o", f"{tmp_path}/a.png"]) == 0
    assert v4lkit.Dump(tmp_path / "a.png")[0].format.size == (640, 480)


def test_info_explains_the_mode_and_changes_nothing(machine, capsys):
    board = Rkisp1(machine, Imx219())
    before = board.snapshot()
    assert main(["info", str(board.node.path), "--size", "1280x720", "--format", "NV12"]) == 0
    said = capsys.readouterr().out
    assert "NV12 1280x720" in said
    assert "imx219 sends SRGGB10_1X10 1640x1232" in said
    assert board.snapshot() == before


def test_a_rate_alone_chooses_a_mode_that_reaches_it(machine):
    board = Unicam(machine, Imx219())
    assert captured(fps=10) == "SRGGB10P 3280x2464"
    assert captured(fps=40) == "SRGGB10P 1920x1080"
    assert captured(fps=90) == "SRGGB10P 640x480"
    assert board.source.fps == pytest.approx(90, rel=2e-3)


def test_what_the_sensor_lacks_gives_the_nearest_with_a_warning(machine):
    board = Unicam(machine, Imx219())
    with pytest.warns(UserWarning, match="not 1280x720"):
        assert captured(size=(1280, 720)) in ("SRGGB10P 1920x1080", "SRGGB10P 1640x1232")
    with pytest.warns(UserWarning, match="21.19 fps, not 60 fps"):
        assert captured(size=(3280, 2464), fps=60) == "SRGGB10P 3280x2464"
    assert board.source.controls[VBLANK].value == 32
    with pytest.warns(UserWarning, match="not UYVY"):
        assert captured(pixel_format="UYVY") == "SRGGB10P 3280x2464"


def test_a_sensor_with_frame_intervals_and_a_colour_of_its_own(machine):
    board = Unicam(machine, YuvSensor())
    with Camera(size=(1280, 720), fps=15) as cam:
        assert (str(cam.latest().format), cam.fps, board.source.fps) == ("UYVY 1280x720", 15, 15)
        assert cam.format.range == "full"


def test_the_sensors_controls_are_the_cameras(machine):
    sensor = Unicam(machine, Imx219()).source
    with Camera(size=(640, 480), controls={"analogue_gain": 9}) as cam:
        assert sensor.controls[GAIN].value == 9
        assert {"exposure", "analogue_gain", "vertical_blanking"} <= set(cam.controls)
        cam.controls["exposure"].value = 500
        profile = cam.controls.profile()
        assert cam.controls.set(exposure=600, analogue_gain=5) == {
            "exposure": 600,
            "analogue_gain": 5,
        }
        assert sensor.controls[EXPOSURE].value == 600
        cam.controls.restore(profile)
        assert cam.controls.get(["exposure", GAIN]) == {"exposure": 500, "analogue_gain": 9}
        with pytest.raises(KeyError, match="Did you mean exposure"):
            cam.controls["exposur"]


def test_blanking_that_is_given_at_opening_shows_in_the_rate(machine):
    sensor = Unicam(machine, Imx219()).source
    with Camera(size=(640, 480), controls={"vertical_blanking": 4810}) as cam:
        assert float(cam.fps) == pytest.approx(sensor.fps) == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("kind", [Unicam, Cfe, Rkisp1, Sun6i])
@pytest.mark.parametrize("failure", ["inexact", "no start"])
def test_after_a_failure_all_is_as_it_was(machine, kind, failure):
    board = Cfe(machine, Imx219(), True) if kind is Cfe else kind(machine, Imx219())
    with SubDevice(board.source.path) as sensor:
        sensor.controls["vertical_blanking"].value = 9000
        sensor.controls["exposure"].value = 8000
    before = board.snapshot()
    if failure == "no start":
        board.starts = lambda node: refuse_if(True, errno.EIO)
    with pytest.raises(DeviceError):
        captured(board.node, size=(640, 480), fps=500 if failure == "inexact" else 30, exact=True)
    assert "imx219" in writes(board)
    assert board.snapshot() == before


def test_a_failed_change_of_mode_goes_on_in_the_old_one(machine):
    board = Unicam(machine, Imx219())
    with Camera(size=(640, 480), fps=50) as cam:
        before = board.snapshot()
        with pytest.raises(DeviceError, match="not 500 fps"):
            cam.configure(size=(1920, 1080), fps=500, exact=True)
        assert (cam.latest().format.size, board.snapshot()) == ((640, 480), before)
        cam.configure(size=(1920, 1080), fps=30)
        assert cam.latest().format.size == (1920, 1080)


def test_the_pipeline_follows_what_is_set_during_a_pause(machine):
    board = Unicam(machine, Imx219())
    with Camera(size=(640, 480)) as cam:
        with cam.paused():
            cam.device.set_format("SRGGB8", (1920, 1080))
        assert str(cam.latest().format) == "SRGGB8 1920x1080"
        with cam.paused(), SubDevice(board.source.path) as sensor:
            sensor.set_format("SRGGB10_1X10", (640, 480))
        assert str(cam.latest().format) == "SRGGB10P 640x480"


def test_a_pipeline_that_was_set_up_by_hand_is_left_alone(machine):
    board = Rkisp1(machine, Imx219())
    with MediaDevice(board.path) as media:
        media.configure("mainpath", "YUYV", (1640, 1232), fps=20)
        with media.subdevice("resizer_mainpath") as resizer:
            resizer.set_selection("crop", (100, 100, 400, 400))
            resizer.set_format(size=(200, 200), pad=1)
    writes(board)
    assert captured(board.node) == captured(board.node, size=(200, 200), fps=20) == "YUYV 200x200"
    assert writes(board) == []
    assert captured(board.node, pixel_format="NV12") == "NV12 200x200"
    assert board["resizer_mainpath"].active[0, CROP] == (100, 100, 400, 400)
    assert board.source.fps == pytest.approx(20, rel=1e-3)


def test_rkisp1_reaches_every_format_in_any_order(machine):
    board = Rkisp1(machine, Imx219())
    for name in ("YUYV", "NV16", "NV12", "YUV420", "SRGGB10", "NV12", "SRGGB8", "NV16"):
        assert captured(board.node, pixel_format=name, size=(1920, 1080)) == f"{name} 1920x1080"
        if name.startswith("S"):
            assert board.source.active[0].code.name.startswith(f"{name}_")
    with MediaDevice(board.path) as media, pytest.raises(FormatError, match="as SBGGR10"):
        media.configure("mainpath", "SBGGR10")


def test_a_scaler_gives_any_size_without_distortion(machine):
    board = Rkisp1(machine, Imx219())
    assert captured(board.node, size=(600, 600)) == "YUYV 600x600"
    width, height = board.source.active[0].size
    left, top, *used = board["resizer_mainpath"].active[0, CROP]
    assert (used, top) == ([height, height], 0)
    assert left == pytest.approx((width - height) / 2, abs=2)
    # A scaled size can have the rate of any mode that covers it.
    assert captured(board.node, size=(1600, 900), fps=45, exact=True) == "YUYV 1600x900"


def test_a_second_camera_leaves_the_sensor_of_a_running_one_alone(machine):
    board = Rkisp1(machine, Imx219())
    with Camera(board.node.path, size=(1920, 1080), fps=30) as first:
        writes(board)
        assert captured(board["selfpath"], size=(640, 360), pixel_format="NV12") == "NV12 640x360"
        assert writes(board) == ["resizer_selfpath"]
        first.latest()


def test_cfe_takes_a_code_that_it_does_not_list(machine):
    board = Cfe(machine, Imx219())
    assert captured(board.node, pixel_format="SRGGB16", size=(640, 480)) == "SRGGB16 640x480"
    assert board.source.active[0].code == BusCode.SRGGB10_1X10


def test_cfe_starts_after_libcamera(machine):
    board = Cfe(machine, Imx219(), as_libcamera_leaves_it=True)
    assert captured(size=(640, 480)) == "SRGGB10P 640x480"
    assert [link[2].name for link in board.enabled()] == ["csi2", "csi2_ch0"]


def test_a_node_that_was_linked_by_hand_is_named_when_no_frame_comes(machine):
    board = Cfe(machine, Imx219())
    captured(size=(640, 480))
    board.links[board["csi2"], 2, board["csi2_ch1"], 0] = ON
    with pytest.raises(v4lkit.Timeout, match=r"also linked to csi2_ch1.*--pipeline"):
        captured(timeout=0.05)
    assert main(["set", str(board.node.path), "--pipeline", "--fps", "50"]) == 0
    assert captured() == "SRGGB10P 640x480"
    assert board.source.fps == pytest.approx(50, rel=1e-3)


def test_a_route_is_set_where_the_kernel_allows_it(machine):
    board = Cfe(machine, Imx219())
    with pytest.raises(DeviceError, match="does not let programs set routes"):
        captured(board["csi2_ch1"])
    board.streams_api, before = True, board.snapshot()
    with pytest.raises(DeviceError):
        captured(board["csi2_ch1"], size=(1, 1), exact=True)
    assert str(board.snapshot()).replace("[(0, 1)]", "((0, 1),)") == str(before)
    assert captured(board["csi2_ch1"], size=(640, 480)) == "SRGGB10P 640x480"
    assert board["csi2"].routes == [(0, 2)]


def test_unicam_drops_a_route_to_its_metadata_node(machine):
    board = Unicam(machine, Imx219())
    board.streams_api, receiver = True, board["unicam"]
    receiver.routes = [(0, 1), (0, 2)]
    receiver.active = receiver.first_state()
    assert captured(size=(640, 480)) == "SRGGB10P 640x480"


@pytest.mark.parametrize("streams_api", [False, True])
def test_a_crossbar_keeps_two_cameras_apart(machine, streams_api):
    board = Isi(machine, Imx219(), YuvSensor())
    board.streams_api = streams_api
    with Camera(board["mxc_isi.1.capture"].path, size=(1280, 720), fps=60) as other:
        before = board.snapshot()[1]
        assert captured(board["mxc_isi.0.capture"], size=(1920, 1080)) == "SRGGB10 1920x1080"
        after = board.snapshot()[1]
        for name in ("yuv-sensor", "mxc_isi.1", "mxc_isi.1.capture"):
            assert after[name] == before[name]
        assert str(other.latest().format) == "YUYV 1280x720"
        assert "exposure" not in other.controls


def test_a_crossbar_is_rerouted_to_the_source_that_is_asked_for(machine):
    board = Isi(machine, Imx219(), YuvSensor())
    board.streams_api = True
    captured(board["mxc_isi.1.capture"], size=(1280, 720))
    with MediaDevice(board.path) as media:
        fmt = media.configure("mxc_isi.0.capture", "NV12", source="yuv-sensor")
    assert sorted(board["crossbar"].routes) == [(1, 2), (1, 3)]
    assert captured(board["mxc_isi.0.capture"]) == str(fmt) == "NV12 1280x720"
    assert captured(board["mxc_isi.1.capture"]) == "YUYV 1280x720"


def test_a_multiplexer_is_switched_over(machine):
    board = Multiplexed(machine, Imx219(), YuvSensor())
    assert captured(size=(640, 480)) == "SRGGB10P 640x480"
    with MediaDevice(board.path) as media:
        media.configure("capture", source="yuv-sensor")
    assert captured(size=(1280, 720)) == "UYVY 1280x720"


def test_isi_scales_and_then_crops(machine):
    board = Isi(machine, YuvSensor(), Imx219())
    assert captured(size=(300, 300), pixel_format="RGB24") == "RGB24 300x300"
    state = board["mxc_isi.0"].active
    assert (state[0, COMPOSE], state[1, CROP]) == ((0, 0, 400, 300), (50, 0, 300, 300))


def test_a_node_without_io_mc_rearranges_yuv(machine):
    Sun6i(machine, YuvSensor())
    assert captured(size=(1280, 720)) == "UYVY 1280x720"
    assert captured(pixel_format="NV12") == captured() == "NV12 1280x720"


def test_a_working_format_stays_where_the_graph_cannot_be_seen(machine):
    board = Sun6i(machine, Imx219())
    assert captured(size=(640, 480)) == "SRGGB10 640x480"
    board.path.unlink()
    assert captured() == "SRGGB10 640x480"
    with pytest.raises(DeviceError, match="media graph"):
        captured(size=(1920, 1080))
    assert captured() == "SRGGB10 640x480"


def test_a_working_pipeline_whose_sub_devices_cannot_be_opened_streams(machine):
    board = Unicam(machine, Imx219())
    assert captured(size=(640, 480)) == "SRGGB10P 640x480"
    board.source.path.unlink()
    assert captured() == "SRGGB10P 640x480"
    with pytest.raises(DeviceError, match=f"Cannot open {board.source.path}"):
        captured(size=(1920, 1080))
    assert captured() == "SRGGB10P 640x480"


def test_a_sensor_that_refuses_what_it_should_round(machine):
    class Strict(YuvSensor):
        def set_format(self, state, pad, bus):
            refuse_if(bus.code not in self.takes_codes or bus.size not in self.modes)
            super().set_format(state, pad, bus)

        def subdev_s_frame_interval(self, call):
            refuse_if(call.interval.denominator not in (15, 30))
            super().subdev_s_frame_interval(call)

        @takes("struct v4l2_subdev_frame_interval_enum")
        def subdev_enum_frame_interval(self, entry):
            entry.interval.numerator, entry.interval.denominator = 1, nth((15, 30), entry.index)

    board = Unicam(machine, Strict())
    with pytest.warns(UserWarning, match="at 15 fps, not 1200x700 and 18 fps"):
        assert captured(size=(1200, 700), fps=18) == "UYVY 1280x720"
    assert board.source.fps == 15


def test_info_lists_the_sensors_modes(machine, capsys):
    board = Cfe(machine, Imx219())
    assert main(["info", str(board.node.path)]) == 0
    said = capsys.readouterr().out
    assert f"{board.source.path}, imx219" in said
    assert "1640x1232" in said


def test_a_node_with_no_sensor_says_so(machine):
    board = Ipu6(machine, Imx219())
    with pytest.raises(DeviceError, match="has no source"):
        captured(board["Intel IPU6 ISYS Capture 0"])


def test_am437x_has_no_known_rate(machine):
    with Camera(machine.add(Am437x()).path) as cam:
        assert (cam.fps, str(cam.latest().format)) == (None, "SBGGR8 640x480")


def test_the_controls_command_reaches_the_sensor(machine):
    board = Cfe(machine, Imx219())
    assert main(["controls", str(board.node.path), "analogue_gain=7"]) == 0
    assert board.source.controls[GAIN].value == 7
