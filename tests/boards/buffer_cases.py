"""The buffers of drivers that write by DMA: where they come from, and how they are stamped."""

import time

import pytest

from tests.support.boards.core import Heap, VideoNode
from v4lkit import Camera, Device


class Plain(VideoNode):
    listed = ("GREY",)


@pytest.mark.parametrize(
    ("heaps", "iommu", "used"),
    [
        (["system", "linux,cma"], False, "linux,cma"),
        (["system"], True, "system"),
        (["system"], False, None),
        (["system-uncached"], True, None),
        ([], False, None),
    ],
)
def test_buffers_come_from_a_cached_heap_that_the_hardware_can_use(machine, heaps, iommu, used):
    node = machine.add(Plain())
    node.needs_contiguous = not iommu
    for name in heaps:
        machine.add(Heap(), name)
    with Camera(node.path) as cam, open("/proc/self/maps") as maps:
        cam.latest()
        assert cam.io == ("dmabuf" if used else "mmap")
        mapped = {line.split("memfd:")[1].split()[0] for line in maps if "memfd:" in line}
    assert mapped & set(heaps) == {used} - {None}
    with Device(node.path) as device, device.stream(io="mmap") as stream:
        assert stream.io == "mmap"


@pytest.mark.parametrize("at_start", [True, False])
def test_the_newest_whole_frame_is_fresh(machine, at_start):
    """Early in a frame, the one before it began more than an interval ago."""
    node = machine.add(Plain())
    node.stamps_at_start, node.interval = at_start, 0.9
    with Camera(node.path) as cam:
        *_, last = cam.frames(2)
        began = last.timestamp - (0 if at_start else 0.95 * node.interval)
        time.sleep(max(0, began + 3.05 * node.interval - time.monotonic()))
        assert cam.latest().sequence == last.sequence + 2
