"""The headers from uvcvideo's metadata node, matched with their frames."""

import time

import pytest

import v4lkit
from tests.support.camera import held
from tests.support.webcam import SMALL
from tests.support.webcam.model import CLOCK, EXPOSURE_LEAD
from tests.support.webcam.pictures import number_in
from v4lkit import Camera

MODE = {"size": SMALL, "pixel_format": "YUYV", "timeout": 20, "metadata": True}


def assert_belongs(webcam, frame, metadata):
    """The camera's clock is the host's, so a header says which frame it was sent with."""
    header, number = metadata.headers[0], number_in(frame.to("GRAY"))
    before = (int(webcam.sent_at(number) * CLOCK) - header.stc) % 2**32 / CLOCK
    assert before < webcam.sent_at(number) - webcam.sent_at(number - 1)
    assert (header.stc - header.pts) % 2**32 == EXPOSURE_LEAD * CLOCK
    assert metadata.capture_time == pytest.approx(frame.timestamp - EXPOSURE_LEAD, abs=0.005)


def test_each_frame_has_its_own_headers_through_losses_and_reconnecting(plug):
    webcam = plug(damage="short", damage_every=4, header_tail=b"dropped by the driver")
    before = held()
    with Camera(webcam.path, reconnect=True, **MODE) as camera:
        frames = [frame.copy() for frame in camera.frames(8)]
        time.sleep(0.5)
        frames.append(camera.latest().copy())
        camera.configure(fps=15)
        frames.append(camera.latest().copy())
        webcam.unplug()
        webcam.plug()
        frames += [frame.copy() for frame in camera.frames(3)]
        for frame in frames:
            assert_belongs(webcam, frame, camera.metadata(frame))
        assert {each.extra for each in camera.metadata(frames[0]).headers} == {b""}
        assert camera.metadata(Camera("pattern:").latest()) is None
    assert held() == before


def test_the_makers_bytes_come_from_a_camera_that_uvcvideo_knows(plug):
    webcam = plug(vendor=0x8086, product=0x0B03, header_tail=b"RealSense")
    with Camera(webcam.path, **MODE) as camera:
        headers = camera.metadata(camera.latest()).headers
    assert {each.extra for each in headers} == {b"RealSense"}
    assert [each.end_of_frame for each in headers] == [False] * (len(headers) - 1) + [True]


def test_a_camera_without_metadata_says_so(vivid):
    for source in (vivid, "pattern:"):
        with pytest.raises(v4lkit.Unsupported, match="metadata"):
            Camera(source, metadata=True)
    with Camera("pattern:") as camera, pytest.raises(v4lkit.Unsupported, match="metadata=True"):
        camera.metadata(camera.latest())
