"""The pipeline behind a video node, for the nodes that leave setting it up to programs."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..._errors import DeviceError, Disconnected, FormatError, Unsupported
from ..._kernel.handle import entries
from ..._native._device import lib
from .._core.capabilities import Capability
from .._device import Device
from .._streaming.queue import is_m2m
from .controller import MediaDevice
from .graph import Graph
from .paths import chains_to, find_path
from .pipeline import Pipeline
from .stages import CAPTURE


def graph_of(device: Device) -> Path | None:
    """The media controller through which this node's mode is set, if it is set that way."""
    says_so = Capability.IO_MC in device.capabilities
    if CAPTURE not in (kind.single_planar for kind in device.buffer_types) or is_m2m(device):
        return None
    try:
        if not says_so and _sets_its_own_mode(device):
            return None
        with MediaDevice.of(device.path) as media:
            graph = Graph(media.entities, media.links)
        return media.path if says_so or chains_to(graph, graph.entity(device.path)) else None
    except Disconnected:
        raise
    except DeviceError:
        return None


@contextmanager
def pipeline_of(device: Device, graph: Path, *, trial: bool = False) -> Iterator[Pipeline]:
    """If the block fails, the pipeline is put back as it was."""
    with MediaDevice(graph) as media, media._stages(trial=trial) as stages:
        target = stages.graph.entity(device.path)
        stages.adopt(target.name, device)
        try:
            path = find_path(stages, target)
        except FormatError as error:
            raise DeviceError(f"{device.path} has no source. {error}", errno.ENOLINK) from None
        yield Pipeline(stages, path)


def _sets_its_own_mode(device: Device) -> bool:
    """Drivers from before IO_MC do not say. One that lists its sensor's sizes, or crops, does."""
    code = device._get_format(device._buffer_type(CAPTURE, "VIDIOC_G_FMT")).fourcc
    sizes = entries(device._node, "VIDIOC_ENUM_FRAMESIZES", "v4l2_frmsizeenum", pixel_format=code)
    if (first := next(sizes, None)) and first.type == lib.V4L2_FRMSIZE_TYPE_DISCRETE:
        return True
    with suppress(Unsupported):
        return bool(device.get_selection("crop", CAPTURE))
    return False
