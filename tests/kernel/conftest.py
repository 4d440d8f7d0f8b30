"""The guest's device nodes, as paths. Each test module starts with a freshly loaded vivid."""

import gc
import signal
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.support import drivers, needs
from tests.support.webcam import Webcam


def pytest_collection_finish():
    gc.freeze()  # Under emulation, each collection would take a second to walk these.


@pytest.fixture(scope="session")
def _modules_run():
    return []


@pytest.fixture(scope="module", autouse=True)
def _vivid_for_each_module(request, _modules_run):
    if _modules_run:
        drivers.reload("vivid")
    _modules_run.append(request.module)


@pytest.fixture
def fresh_vivid():
    """Reloads vivid after a test that breaks it. Call it to reload at once, with module options."""
    yield lambda *options: drivers.reload("vivid", *options)
    drivers.reload("vivid")


def _node(find, *arguments):
    @pytest.fixture(scope="module")
    def node(_vivid_for_each_module):
        return find(*arguments)

    return node


vivid = _node(drivers.vivid_node, "capture")
vivid_mplane = _node(drivers.vivid_node, "capture", True)
vivid_output = _node(drivers.vivid_node, "output")
vivid_vbi = _node(drivers.vivid_node, "vbi_capture")
vivid_vbi_output = _node(drivers.vivid_node, "vbi_output")
vivid_radio = _node(drivers.vivid_node, "radio_rx")
vivid_radio_tx = _node(drivers.vivid_node, "radio_tx")
vivid_sdr = _node(drivers.vivid_node, "sdr")
vivid_touch = _node(drivers.vivid_node, "touch")
vivid_meta = _node(drivers.vivid_node, "meta_capture")
vivid_meta_output = _node(drivers.vivid_node, "meta_output")
vim2m = _node(drivers.video_node, "vim2m")
vicodec_encoder = _node(drivers.video_node, "stateful-encoder")
vicodec_decoder = _node(drivers.video_node, "stateful-decoder")
vicodec_stateless = _node(drivers.video_node, "stateless-decoder")
loopback = _node(drivers.video_node, "Dummy video device")


@pytest.fixture(scope="module")
def vimc(_vivid_for_each_module):
    """The media node of a freshly loaded vimc."""
    drivers.reload("vimc")
    return drivers.media_node("VIMC")


@pytest.fixture(params=["single-planar", "multi-planar"])
def any_vivid(request, vivid, vivid_mplane):
    """Runs the test on each of the two capture nodes."""
    return vivid if request.param == "single-planar" else vivid_mplane


@pytest.fixture(scope="module")
def vidtv():
    """The folder of the adapter's nodes."""
    adapter = Path("/dev/dvb/adapter0")
    return adapter if adapter.exists() else needs.missing("the guest has no vidtv")


@pytest.fixture
def rc_loopback():
    """The name of a freshly loaded receiver, such as "rc0"."""
    drivers.reload("rc-loopback")
    return drivers.rc_loopback().name


@pytest.fixture
def plug():
    """Plugs in a `Webcam` with the given keywords. They are all unplugged after the test."""

    def give_up(*_):
        pytest.fail("the test ran out of time")

    previous = signal.signal(signal.SIGALRM, give_up)
    signal.alarm(300)
    try:
        with ExitStack() as plugged:
            yield lambda **options: plugged.enter_context(Webcam(**options))
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)
