"""Kernel parameters for the ways that bits are stored, shared by reading and writing."""

from typing import Any, NamedTuple

from ...._native._convert import lib
from ..._formats.format import Format
from ..._formats.pixel_format import Plane
from .graph import struct

_NOWHERE = 128
_WORD_BITS = {"words32": 32, "words64": 64}


def _runs(packing: str, depth: int, plane: Plane, index: int) -> list[tuple[int, int]]:
    """The (first bit, bits) of a sample: of all of it, or of its top byte and then of the rest."""
    rest = depth - 8
    if packing == "mipi":
        # Each group has the top bytes of its samples, then all their low bits.
        group, place = divmod(index, plane.pixels)
        start = 8 * group * plane.nbytes
        return [(start + 8 * place, 8), (start + 8 * plane.pixels + place * rest, rest)]
    if packing == "gige":
        start, place = index // 2 * 24, index % 2
        return [(start + 16 * place, 8), (start + 8 + 4 * place, rest)]
    word = _WORD_BITS.get(packing, depth)
    number, place = divmod(index, word // depth)
    bit = number * word + place * depth
    if depth <= 12:
        return [(bit, depth)]
    # Such a sample can span three bytes. Of more than 16 bits, the top 16 are taken.
    kept = min(rest, 8)
    return [(bit + rest, 8), (bit + rest - kept, kept)]


def _run_fields(runs: list[tuple[int, int]], is_msb_first: bool) -> dict[str, Any]:
    """The vk_bit_run of one run of each sample in a group."""
    picks, factors = [_NOWHERE] * 16, [1] * 8
    for index, (bit, bits) in enumerate(runs):
        byte, skipped = divmod(bit, 8)
        pair = [byte, byte + 1 if skipped + bits > 8 else _NOWHERE]
        picks[2 * index : 2 * index + 2] = pair[::-1] if is_msb_first else pair
        factors[index] = 1 << (skipped if is_msb_first else 16 - skipped - bits)
    return {"picks": picks, "raise": factors, "mask": 65536 - (65536 >> runs[0][1]) if runs else 0}


def bit_packing(packing: str, depth: int, plane: Plane, at_top: bool = False) -> Any:
    """The vk_packing of up to eight samples. `at_top` has them at the top of their words."""
    if word := _WORD_BITS.get(packing):
        words = min(8 // (word // depth), 128 // word)
        count, step = words * (word // depth), words * word // 8
    else:
        count, step = 8, 8 * plane.nbytes // len(plane.samples)
    samples = [_runs(packing, depth, plane, index) for index in range(count)]
    runs = [_run_fields([x[r] for x in samples if r < len(x)], packing == "msb") for r in (0, 1)]
    shift = 0 if at_top else max(16 - depth, 0)
    return struct("vk_packing", runs=runs, count=count, step=step, shift=shift)


def ten_bit_fields(lowest: list[int]) -> Any:
    """The vk_packing of two 32-bit pixels, whose three samples start at those bits."""
    run = _run_fields([(32 * pixel + bit, 10) for pixel in (0, 1) for bit in lowest], False)
    return struct("vk_packing", runs=[run, _run_fields([], False)], count=6, step=8, shift=6)


class Arrangement(NamedTuple):
    """Where a plain plane lies in a re-ordered frame."""

    stored: int
    params: Any
    first_row: int = 0
    """The number that its kernel knows the plane's first row by."""


def arrangement(fmt: Format, index: int) -> Arrangement:
    storage = fmt.pixel_format._storage
    kind, stored = storage.arrangement, index if storage.tiles else 0
    stride, rows = fmt.strides[stored], storage.planes[stored].rows(fmt.height)
    across, down = storage.tiles[index] if storage.tiles else (1, 1)
    if storage.packing == "mediatek":
        fields = {"stride": stride, "tile_height": down, "is_raster": kind == "mediatek_raster"}
        return Arrangement(stored, struct("vk_mediatek", **fields))
    # A column is a tile as high as the frame.
    first_row = index * fmt.height if kind == "shared_columns" else 0
    if kind.endswith("columns"):
        kind, across, down = "tiles", 128, rows if kind == "columns" else stride
    params = struct(
        "vk_arrangement",
        kind=getattr(lib, "VK_" + kind.upper()),
        plane=index,
        stride=stride,
        tile_width=across,
        tile_height=down,
        tile_rows=rows // down,
    )
    return Arrangement(stored, params, first_row)


def plain_row_bytes(fmt: Format, plane: Plane) -> int:
    """STV0680 splits each row at the middle of its even length."""
    is_split = fmt.pixel_format._storage.arrangement == "stv0680"
    return plane.row_bytes(fmt.width + fmt.width % 2 * is_split)


def repeating_unit(samples: str) -> str:
    """Such as "UYVY" for "UYVYUYVY"."""
    return samples[: (samples * 2).index(samples, 1)]


def bit_fields(plane: Plane) -> list[tuple[str, int, int]]:
    """Each field's (letter, lowest bit, bits)."""
    lowest = [sum(plane.bits[index + 1 :]) for index in range(len(plane.bits))]
    return list(zip(plane.samples, lowest, plane.bits, strict=True))


def word_shift(fmt: Format, plane: Plane) -> tuple[int, int]:
    """The (shift, bits) of a plane of 16-bit samples. INZI's depth plane always has all 16."""
    if plane.samples == "D":
        return 0, 16
    return fmt.shift, min(fmt.pixel_format.depth, 16 - fmt.shift)
