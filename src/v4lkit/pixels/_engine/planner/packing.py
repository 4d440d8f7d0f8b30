"""Kernel parameters for the ways that bits are stored, shared by reading and writing."""

from typing import Any

from ...._native._convert import lib
from ..._formats.format import Format
from ..._formats.pixel_format import Plane
from .graph import struct

_NOWHERE = 128


def bit_packing(packing: str, depth: int, plane: Plane) -> Any:
    """Describes where eight samples lie: "mipi", or a stream of bits, "msb" or "lsb" first."""
    high, low, factors = [], [], []
    low_bits = depth - 8 if packing == "mipi" else depth
    for index in range(8):
        bit = index * depth
        high += [_NOWHERE, _NOWHERE]
        if packing == "mipi":
            # Each group has the top bytes of its samples, then all their low bits.
            group, place = divmod(index, plane.pixels)
            high[-1] = group * plane.nbytes + place
            bit = 8 * (group * plane.nbytes + plane.pixels) + place * low_bits
        byte, skipped = divmod(bit, 8)
        following = byte + 1 if skipped + low_bits > 8 else _NOWHERE
        low += [following, byte] if packing == "msb" else [byte, following]
        factors.append(1 << (skipped if packing == "msb" else 16 - skipped - low_bits))
    shifts = {"high_shift": 16 - depth, "low_shift": 16 - low_bits, "raise": factors}
    return struct("vk_bits", high=high, low=low, step=depth, **shifts)


def arrangement(fmt: Format, index: int) -> tuple[int, Any]:
    """The stored plane that holds plain plane `index`, and how."""
    storage = fmt.pixel_format._storage
    stored = index if storage.tiles else 0
    across, down = storage.tiles[index] if storage.tiles else (1, 1)
    return stored, struct(
        "vk_arrangement",
        kind=getattr(lib, "VK_" + storage.arrangement.upper()),
        plane=index,
        stride=fmt.strides[stored],
        tile_width=across,
        tile_height=down,
        tile_rows=storage.planes[stored].rows(fmt.height) // down,
    )


def plain_row_bytes(fmt: Format, plane: Plane) -> int:
    """STV0680 splits each row at the middle of its even length."""
    is_split = fmt.pixel_format._storage.arrangement == "stv0680"
    return plane.row_bytes(fmt.width + fmt.width % 2 * is_split)


def bit_fields(plane: Plane) -> list[tuple[str, int, int]]:
    """Each field's (letter, lowest bit, bits)."""
    lowest = [sum(plane.bits[index + 1 :]) for index in range(len(plane.bits))]
    return list(zip(plane.samples, lowest, plane.bits, strict=True))


def word_shift(fmt: Format, plane: Plane) -> tuple[int, int]:
    """The (shift, bits) of a plane of 16-bit samples. INZI's depth plane always has all 16."""
    if plane.samples == "D":
        return 0, 16
    return fmt.shift, min(fmt.pixel_format.depth, 16 - fmt.shift)
