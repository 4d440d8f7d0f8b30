"""Which pixel formats a video node can store a bus format as."""

import re

from ...pixels import PixelFormat
from .._core.bus_codes import BusCode
from .._core.capabilities import BufferType, Capability
from .._device import Device

_PLAIN = {"Y8": ("GREY",), "RGB888": ("RGB24", "BGR24"), "BGR888": ("BGR24", "RGB24")}
_FAMILIES = {"yuv": "[YUV]{3}", "gray": r"Y\d", "rgb": "A?[RGB]{3}"}
# The codes of metadata, to which the Raspberry Pi's kernel adds its own.
_METADATA = range(0x7000, 0x9000)


def carries_pictures(code: BusCode) -> bool:
    return code != BusCode.FIXED and int(code) not in _METADATA


def mosaic_of(code: BusCode) -> str | None:
    """The order of a Bayer code's colours, such as "RGGB"."""
    found = re.match(r"S([RGB]{4})\d", code.name)
    return found[1] if found else None


def memory_formats(code: BusCode) -> tuple[str, ...]:
    """The names of the pixel formats that store a bus format's samples unchanged."""
    samples = re.sub(r"_\d+(_5)?X\d+.*", "", code.name)
    if re.fullmatch("[YUV]{4}8", samples):
        return (samples[:4],)
    if re.fullmatch(r"(S[RGB]{4}|Y)1\d", samples):
        return (samples, samples + "P")
    return _PLAIN.get(samples, (samples.replace("_", ""),))


def offers_for(node: Device, code: BusCode) -> list[PixelFormat]:
    """What the node can make of a bus format, best first.

    Only a node with IO_MC says. Any other is taken to rearrange samples, but not to convert them.
    """
    listed = [each.pixel_format for each in node.formats(BufferType.VIDEO_CAPTURE, bus_code=code)]
    unchanged = memory_formats(code)
    if Capability.IO_MC not in node.capabilities:
        listed = [
            each
            for each in listed
            if each.name in unchanged or re.match(_FAMILIES.get(each.family, "$"), code.name)
        ]
    return sorted(listed, key=lambda each: (not each.readable, each.name not in unchanged))


def codes_for(node: Device, pixel_format: PixelFormat) -> list[BusCode]:
    """The bus formats that the node stores as this pixel format, best first."""
    codes = [code for code in BusCode if pixel_format in offers_for(node, code)]
    return sorted(codes, key=lambda code: pixel_format.name not in memory_formats(code))
