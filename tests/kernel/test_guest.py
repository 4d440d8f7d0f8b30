"""The guest gives what the other tests rely on."""

import os
import socket

import pytest

from tests.support import drivers


@pytest.mark.parametrize(
    ("fixture", "driver"),
    [
        ("vivid_mplane", "vivid"),
        ("vim2m", "vim2m"),
        ("vicodec_decoder", "vicodec"),
        ("loopback", "v4l2 loopback"),
    ],
)
def test_fixtures_find_their_drivers(request, fixture, driver):
    assert f": {driver}\n" in drivers.v4l2_ctl(request.getfixturevalue(fixture), "--info")


def test_other_nodes_exist(vimc, vidtv, rc_loopback):
    assert all(map(os.path.exists, [vimc, vidtv / "frontend0", f"/sys/class/rc/{rc_loopback}"]))


def test_vivid_comes_back_after_a_disconnect(vivid, fresh_vivid):
    assert vivid == "/dev/video0"
    with open(vivid, "rb", buffering=0):
        drivers.v4l2_ctl(vivid, "--set-ctrl", "brightness=7")
        drivers.v4l2_ctl(vivid, "--set-ctrl", "disconnect=1")
        with pytest.raises(OSError, match="No such device"):
            os.open(vivid, os.O_RDWR)
    fresh_vivid()
    assert drivers.v4l2_ctl(vivid, "--get-ctrl", "brightness") == "brightness: 128\n"


def test_loopback_networking():
    with socket.socket(type=socket.SOCK_DGRAM) as end:
        end.bind(("127.0.0.1", 0))
        end.sendto(b"x", end.getsockname())
        assert end.recv(1) == b"x"
