"""USB cameras coming and going: their ids, reconnecting, and the events."""

import asyncio
import functools
import json
import threading

import pytest

import v4lkit
from tests.support.camera import held
from tests.support.webcam import SMALL
from tests.support.webcam.model import Stream
from v4lkit import Camera
from v4lkit.cli import main

MODE = {"size": SMALL, "reconnect": True, "timeout": 20}


@pytest.fixture
def plug(plug):
    """These tests need few frames, and each takes long to emulate."""
    return functools.partial(plug, streams=(Stream("YUY2", {SMALL: (5,)}),), bulk=True)


def webcams():
    return {str(each.path): each for each in v4lkit.cameras() if each.driver == "uvcvideo"}


def assert_stays_away(camera):
    with pytest.raises(v4lkit.Disconnected, match="not come back"):
        list(camera.frames(20, timeout=0.3))


def test_ids_name_the_serial_number_or_else_the_port(plug):
    first, bare = plug(serial="A1 B/2"), plug(serial="", port=2)
    by_port = "usb-1209:0001-at-vhci_hcd.0-{}".format
    ids = {path: info.id for path, info in webcams().items()}
    assert ids == {first.path: "usb-1209:0001-A1_B_2", bare.path: by_port(3)}
    with pytest.raises(v4lkit.Unsupported, match="not a camera"):
        Camera(first.metadata_path)
    with Camera(by_port(1), size=SMALL) as camera:
        assert str(camera.path) == first.path
    twin = plug(serial="A1 B/2", port=1)
    assert [webcams()[each.path].id for each in (first, twin)] == [by_port(1), by_port(2)]
    with pytest.raises(v4lkit.DeviceError, match=f"serial number.*{by_port(1)}.*{by_port(2)}"):
        Camera(ids[first.path])


def test_unplugging_raises_at_once(plug):
    webcam = plug()
    with Camera(webcam.path, size=SMALL, timeout=60) as camera:
        camera.read()
        unplug = threading.Timer(0.1, webcam.unplug)
        unplug.start()
        with pytest.raises(v4lkit.Disconnected):
            list(camera.frames())
        unplug.join()
        assert camera.stats.corrupt <= 1
        with pytest.raises(v4lkit.Disconnected):
            camera.controls.set(gain=1)


def test_a_camera_is_followed_to_another_port_and_not_replaced_in_its_own(plug):
    webcam = plug()
    with Camera(webcam.path, **MODE) as camera:
        webcam.unplug()
        plug(serial="OTHER")
        assert_stays_away(camera)
        webcam.plug(port=1)
        camera.read()
        assert (str(camera.path), camera.stats.reconnects) == (webcam.path, 1)


@pytest.mark.parametrize("twin_first", [False, True])
def test_a_twin_is_never_taken_and_the_camera_is_found_in_its_own_port(plug, twin_first):
    twin = plug(port=1) if twin_first else None
    webcam = plug()
    with Camera(webcam.path, **MODE) as camera:
        twin = twin or plug(port=1)
        webcam.unplug()  # With no read in between, the program has not seen both at once.
        assert_stays_away(camera)
        twin.unplug()
        twin.plug(port=2)
        assert_stays_away(camera)
        webcam.plug()
        camera.read()
        assert str(camera.path) == webcam.path


def test_twins_that_leave_together_are_not_swapped_when_the_other_returns_first(plug):
    webcam = plug()
    with Camera(webcam.path, **MODE) as camera:
        twin = plug(port=1)
        camera.read()
        twin.unplug()
        webcam.unplug()
        twin.plug()
        assert_stays_away(camera)


def test_a_camera_that_was_named_by_its_port_is_looked_for_there_only(plug):
    webcam = plug()
    with Camera("usb-1209:0001-at-vhci_hcd.0-1", **MODE) as camera:
        webcam.unplug()
        webcam.plug(port=1)
        assert_stays_away(camera)


def test_plugging_and_unplugging_are_events(plug):
    before = held()
    v4lkit.watch_cameras().close()
    assert held() == before
    with v4lkit.watch_cameras(timeout=20) as watch:
        events = iter(watch)
        webcam = plug()
        plugged = next(events)
        assert (plugged.kind, plugged.camera) == ("plugged", webcams()[webcam.path])
        webcam.unplug()
        webcam.plug()  # Back under the same name before the program looks.
        assert [next(events).kind for _ in range(2)] == ["unplugged", "plugged"]

        async def wait_for_unplugging():
            asyncio.get_running_loop().call_later(0.1, webcam.unplug)
            async for event in watch:
                return event

        unplugged = asyncio.run(wait_for_unplugging())
        assert (unplugged.kind, unplugged.camera) == ("unplugged", plugged.camera)
        watch.timeout = 0.1
        with pytest.raises(v4lkit.Timeout):
            watch.get()


def test_a_watch_can_start_with_the_present_cameras_and_closing_ends_it():
    with v4lkit.watch_cameras(initial=True) as watch:
        present = v4lkit.cameras()
        assert [watch.get().camera for _ in present] == present
        closer = threading.Timer(0.1, watch.close)
        closer.start()
        assert list(watch) == []
        closer.join()


def test_list_shows_the_bus_and_a_usb_3_camera_on_a_slow_link(plug, capsys):
    plain, fast = plug(usb=0x210), plug(serial="B", port=1, usb=0x210, super_speed=True)
    assert main(["list"]) == 0
    out, err = capsys.readouterr()
    for webcam in (plain, fast):
        (row,) = (line for line in out.splitlines() if line.startswith(f"{webcam.path} "))
        assert row.split()[-5:] == ["1", "USB", "2", "(480", "Mbit/s)"]
    assert f"{fast.path} is a USB 3 camera on a USB 2" in err
    assert plain.path not in err
    assert main(["list", "--json"]) == 0
    found = {each["path"]: each["usb"] for each in json.loads(capsys.readouterr().out)}
    assert found["/dev/video0"] is None
    assert found[fast.path] == {
        "vendor_id": 0x1209,
        "product_id": 1,
        "serial": "B",
        "bus": 1,
        "port": "1-2",
        "speed": 480,
        "supports_usb3": True,
    }
