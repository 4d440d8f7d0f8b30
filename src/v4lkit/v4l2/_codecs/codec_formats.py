"""Setting the formats on the two sides of a memory-to-memory device."""

from contextlib import suppress
from dataclasses import replace

from ..._errors import Unsupported
from ...pixels import Format, PixelFormat
from ...pixels._internal import is_jpeg
from .._core.capabilities import BufferType
from .._core.formats import DriverFormat
from .._device import Device
from .._streaming.output_buffers import visible_part

IN, OUT = BufferType.VIDEO_OUTPUT, BufferType.VIDEO_CAPTURE
Wanted = Format | PixelFormat | str

_MIB = 1 << 20


def pixel_format_of(fmt: Wanted) -> PixelFormat:
    return fmt.pixel_format if isinstance(fmt, Format) else PixelFormat.find(fmt)


def packet_room(coded: PixelFormat, size: tuple[int, int]) -> int:
    """Room for any likely packet. Left to themselves, some drivers give next to none."""
    pixels = size[0] * size[1]
    return max(2 * _MIB, pixels * (2 if is_jpeg(coded) else 1)) if pixels else 4 * _MIB


def set_source(device: Device, source: Format, room: int | None, *, crop: bool) -> Format:
    """The nearest that the driver takes. `room` is for a coded packet."""
    offered = [each.pixel_format for each in device.formats(IN)]
    pixel = source.pixel_format
    if pixel in offered and pixel.compressed:
        if source == Format(pixel, *source.size):
            # Nothing was said of the colour, and our defaults would be taken for the stream's.
            return _change(device, IN, pixel, source.size, room)
        return device.set_format(
            source, type=IN, buffer_size=room or packet_room(pixel, source.size)
        )
    if pixel not in offered:
        if pixel.compressed or not any(each.writable for each in offered):
            raise _lacks(device, pixel, IN)
        source = source.replace(pixel_format=next(each for each in offered if each.writable))
    granted = device.set_format(source, type=IN)
    if crop and granted.size != source.size:
        # Padding up to whole macroblocks is no part of the picture.
        with suppress(Unsupported):
            kept = device.set_selection("crop", (0, 0, *source.size), type=IN)
            granted = visible_part(granted, kept[2:])
    return granted


def set_target(
    device: Device, wanted: Wanted | None, size: tuple[int, int], room: int | None, *, decodes: bool
) -> Format:
    """`size` is for a target that has none of its own."""
    pixel = device.get_format(OUT).pixel_format if wanted is None else pixel_format_of(wanted)
    if not isinstance(wanted, Format):
        granted = _change(device, OUT, pixel, size, room)
    elif decodes or pixel.compressed:
        granted = _change(
            device, OUT, pixel, wanted.size, room, wanted.strides[: pixel.memory_planes]
        )
    else:
        granted = device.set_format(wanted, type=OUT)
    if wanted is not None and granted.pixel_format != pixel:
        raise _lacks(device, pixel, OUT)
    return granted


def _change(
    device: Device,
    side: BufferType,
    pixel: PixelFormat,
    size: tuple[int, int],
    room: int | None,
    strides: tuple[int, ...] = (),
) -> Format:
    """Starts from what is set: some drivers take the colour they are sent for the stream's."""
    kind = device._buffer_type(side, "VIDIOC_S_FMT")
    now = device._get_format(kind)
    sizes = (room or packet_room(pixel, size),) if pixel.compressed else ()
    wanted = DriverFormat(
        pixel.code, *size, strides, sizes, now.field, now.colorspace, xfer_func=now.xfer_func
    )
    if pixel.family != "rgb" or pixel.code == now.fourcc:
        wanted = replace(wanted, ycbcr_enc=now.ycbcr_enc, quantization=now.quantization)
    return device._exchange_format("VIDIOC_S_FMT", kind, wanted).format


def _lacks(device: Device, pixel_format: PixelFormat, side: BufferType) -> Unsupported:
    names = ", ".join(each.pixel_format.name for each in device.formats(side))
    verb = "take" if side == IN else "give"
    return Unsupported(f"{device.path} cannot {verb} {pixel_format}; it can {verb} {names}.")
