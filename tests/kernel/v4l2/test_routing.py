"""Routes and streams, on the kernel's own code for them: see guest/crossbar.c."""

import subprocess
from pathlib import Path

import pytest

from tests.support import drivers, linux
from v4lkit import DeviceError, FormatError, Unsupported
from v4lkit.cli import main
from v4lkit.v4l2 import MediaDevice, Route, SubDevice
from v4lkit.v4l2._media.paths import outputs
from v4lkit.v4l2._media.stages import Port

pytestmark = linux.since(6, 10)

SWITCH = Path("/sys/module/videodev/parameters/streams")
CROSSED = [Route(0, 3), Route(1, 2)]


@pytest.fixture
def crossbar():
    subprocess.run(["modprobe", "crossbar"], check=True)
    SWITCH.write_text("1")
    with SubDevice(drivers.video_node("crossbar")) as crossbar:
        yield crossbar
        SWITCH.write_text("1")
        crossbar.set_routes(CROSSED)
    SWITCH.write_text("0")


def test_routes_are_read_tried_and_set(crossbar):
    assert crossbar.get_routes() == CROSSED
    wanted = [Route(0, 2), Route(1, 3, active=False)]
    assert crossbar.set_routes(wanted, trial=True) == crossbar.get_routes(trial=True) == wanted
    assert crossbar.get_routes() == CROSSED
    crossbar.set_routes(wanted[:1])
    with pytest.raises(DeviceError, match="no pad 3"):
        crossbar.get_format(3)
    for impossible in ([Route(0, 2), Route(1, 2)], [Route(2, 0)], [Route(0, 9)]):
        with pytest.raises(FormatError, match="cannot carry out these routes"):
            crossbar.set_routes(impossible)
    with pytest.raises(FormatError, match="Routes"):
        crossbar.set_routes([(0, 2)])
    assert crossbar.get_routes() == wanted[:1]


def test_each_stream_has_a_format(crossbar):
    crossbar.set_routes([Route(0, 2), Route(1, 2, sink_stream=5, source_stream=1)])
    crossbar.set_format("META_10", (1920, 2), pad=1, stream=5)
    assert str(crossbar.get_format(2, stream=1)) == "META_10 1920x2"
    assert str(crossbar.get_format(2)) == "UYVY8_1X16 640x480"
    with pytest.raises(DeviceError, match="stream 2"):
        crossbar.get_format(2, stream=2)


def test_a_stock_kernel_hides_routes_and_never_passes_for_another_stream(crossbar):
    SWITCH.write_text("0")
    assert crossbar.get_routes() is None
    with pytest.raises(Unsupported, match="streams interface off"):
        crossbar.set_routes(CROSSED)
    with pytest.raises(Unsupported, match="only stream 0"):
        crossbar.get_format(2, stream=1)


@pytest.mark.parametrize("switch", "01")
def test_the_way_through_is_found_with_or_without_the_table(crossbar, switch):
    SWITCH.write_text(switch)
    with MediaDevice.of(crossbar.path) as media, media._stages() as stages:
        pads = media.entity("crossbar").pads
        assert [outputs(stages, Port(pad)) for pad in pads[:2]] == [
            [Port(pads[3])],
            [Port(pads[2])],
        ]
    assert crossbar.get_format(0).size == (640, 480)


def test_the_commands(crossbar, capsys):
    path = str(crossbar.path)
    assert (
        main(["set", path, "--route", "1/4:3", "--pad", "1", "--stream", "4", "--size", "8x8"]) == 0
    )
    assert crossbar.get_format(3).size == (8, 8)
    capsys.readouterr()
    for node in (path, drivers.media_node("crossbar")):
        assert main(["info", node]) == 0
        assert "1/4 -> 3/0" in capsys.readouterr().out
