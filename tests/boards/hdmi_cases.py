"""HDMI receivers. A source that is plugged in at boot has sent no event."""

import pytest

from tests.support.boards.receivers import Unicam
from tests.support.boards.sources import SnpsHdmirx, Tc358743
from v4lkit import Camera, Timeout

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["tc358743", "snps_hdmirx"])
def receiver(request, machine):
    if request.param == "tc358743":
        return Unicam(machine, Tc358743()).source
    return machine.add(SnpsHdmirx())


def size_after_change(cam, old):
    return next(size for frame in cam.frames(200) if (size := frame.format.size) != old)


def test_the_signal_that_is_there_is_captured(receiver):
    with Camera() as cam:
        assert (cam.latest().format.size, cam.fps) == ((1920, 1080), 50)
    assert receiver.calls.index("subscribe_event") < receiver.calls.index("query_dv_timings")
    receiver.calls.clear()
    Camera().close()
    assert "s_dv_timings" not in receiver.calls


def test_a_change_of_signal_is_followed(receiver):
    with Camera() as cam:
        cam.latest()
        receiver.plug((1280, 720, 60))
        assert (size_after_change(cam, (1920, 1080)), cam.fps) == ((1280, 720), 60)


def test_no_signal_is_said_and_waited_for(receiver):
    receiver.signal = None
    with pytest.warns(UserWarning, match=f"{receiver.path} has no signal.*EDID"):
        cam = Camera()
    with cam:
        receiver.plug(None)
        with pytest.raises(Timeout, match="no signal"):
            list(cam.frames(timeout=0.3))
        receiver.plug((1280, 720, 60))
        assert cam.latest().format.size == (1280, 720)


def test_tc358743_sends_yuv_when_asked(machine):
    Unicam(machine, Tc358743())
    with Camera(pixel_format="UYVY") as cam:
        assert (str(cam.latest().format), cam.format.colorspace) == ("UYVY 1920x1080", "smpte170m")


def test_hdmirx_is_sent_the_format_that_it_reports(machine):
    receiver = machine.add(SnpsHdmirx())
    receiver.signal = receiver.timings
    for receiver.listed in (["BGR24"], ["NV16"]):
        with Camera() as cam:
            assert (
                cam.latest().format.pixel_format.name == receiver.stored.name == receiver.listed[0]
            )
