"""Lists all of a device's modes, for people to read and choose from."""

from ..v4l2 import BufferType, Device, Size
from ..v4l2._internal import graph_of, pipeline_of
from ._negotiation import Mode

_KIND = BufferType.VIDEO_CAPTURE


def offered_modes(device: Device) -> tuple[Mode, ...]:
    if graph := graph_of(device):
        # The node lists all that it could store, but only what its sensor sends is on offer.
        pixel = device.get_format(_KIND).pixel_format
        with pipeline_of(device, graph, trial=True) as pipeline:
            sizes = pipeline.source_sizes() or [pipeline.source_format.size]
        return tuple(Mode(pixel, size) for size in sizes)
    modes = []
    for pixel in (each.pixel_format for each in device.formats(_KIND)):
        listed = device.frame_sizes(pixel)
        modes += [
            Mode(
                pixel,
                size,
                tuple(device.frame_intervals(pixel, size)) if isinstance(size, Size) else (),
            )
            for size in listed
        ] or [Mode(pixel)]
    return tuple(modes)
