"""The pytest plugin of the process that runs the cases."""

import gc

import pytest

from v4lkit.camera import _discovery
from v4lkit.v4l2._media import controller, graph
from v4lkit.v4l2._streaming import memory

from .machine import Machine


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """An empty machine, whose /dev v4lkit takes for the real one."""
    (tmp_path / "dev").mkdir()
    machine = Machine(tmp_path / "dev")
    monkeypatch.setattr(_discovery, "DEV", machine.dev)
    monkeypatch.setattr(memory, "HEAPS", machine.dev)
    monkeypatch.setattr(controller, "media_devices", lambda: sorted(machine.dev.glob("media*")))
    monkeypatch.setattr(graph, "_node_path", lambda devnode: machine.nodes[devnode.minor].path)
    yield machine
    gc.collect()
    machine.close()
    assert not machine.faults, machine.faults[0]
