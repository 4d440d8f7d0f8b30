"""The first stages: from a frame's planes to one line of samples for each channel."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._errors import FormatError
from ...._keywords import either
from ...._native._convert import lib
from ..._formats.format import Format
from ..._formats.pixel_format import Plane
from . import packing as _storage
from .graph import Line, apply, ceil_div, outputs, source_line, stage, struct
from .interlace import from_stored_order
from .interleave import order422, regroup, split
from .picture import FULL8, Channel, Coding, Picture, coding_of

MODELS = {"rgb": "RGB", "yuv": "YUV", "hsv": "HSV", "gray": "Y", "bayer": "Y", "palette": "I"}

# Demosaicing and chroma interpolation look this far beyond a crop.
_MARGIN = 16


def columns_to_read(fmt: Format, left: int, width: int) -> tuple[int, int]:
    """The (left, width) to unpack for a crop. It starts at a whole group and a whole mosaic."""
    storage = fmt.pixel_format._storage
    unit = math.lcm(8, *(plane.pixels for plane in storage.linear))
    start = 0 if storage.packing == "dpcm" else max(0, left - _MARGIN) // unit * unit
    return start, min(fmt.width, left + width + _MARGIN) - start


def _eight_rows_at_once(whole: Line, tiles: Any) -> tuple[Line, Any]:
    """Tiles of 8x128 as strips of tiles of 8x8, and how those are arranged.

    One row's pieces all fall into a few sets of the cache, so its lines would be fetched again for
    each of the eight rows that they hold.
    """
    strip, rows = 8 * tiles.stride, np.arange(whole.height)
    lines = struct("vk_arrangement", kind=tiles.kind, stride=strip, tile_width=64, tile_height=16)
    strips = apply("gather", [whole.take(rows[::8])], 1, lines, width=strip)
    params = struct("vk_arrangement", kind=tiles.kind, stride=0, tile_width=8, tile_height=8)
    return strips.take(rows // 8), params


def _plain_plane(fmt: Format, index: int, plane: Plane) -> Line:
    nbytes, rows = _storage.plain_row_bytes(fmt, plane), plane.rows(fmt.height)
    if not fmt.pixel_format._storage.arrangement:
        return source_line(index, nbytes, rows)
    stored, params, first = _storage.arrangement(fmt, index)
    whole = source_line(stored, fmt.plane_sizes[stored], 1).take(np.zeros(first + rows))
    if fmt.pixel_format._storage.packing == "mediatek":
        return apply("unpack_mediatek", [whole], 2, params, width=ceil_div(fmt.width, 16) * 16)
    if params.tile_width == 5:
        stride = np.array([params.stride], np.int32)
        return apply("unpack_4l4", [whole], 2, stride, width=nbytes // 5 * 4)
    if params.tile_width == 8 and params.tile_height == 128:
        whole, params = _eight_rows_at_once(whole, params)
    return apply("gather", [whole], 1, params, width=nbytes).take(first + np.arange(rows))


def _stored_columns(fmt: Format, index: int, left: int, width: int) -> Line:
    """The bytes of those columns; or their samples, if undoing the tiles also unpacks them."""
    plane = fmt.pixel_format._storage.linear[index]
    data = _plain_plane(fmt, index, plane)
    if data.size == 2:
        data = data.window(left, width + width % 2)
    else:
        data = data.window(plane.row_bytes(left), plane.row_bytes(width))
    return from_stored_order(data, fmt.field)


def _alaw_table() -> NDArray[np.uint16]:
    code, gain = np.arange(256) / 255, 1 + math.log(87.6)
    value = np.where(code * gain < 1, code * gain, np.exp(code * gain - 1)) / 87.6
    return np.round(value * 1023).astype(np.uint16)


def _dpcm_decoded(data: Line) -> Line:
    rows, count = np.arange(data.height), lib.VK_DPCM_ROWS
    inputs = [data.take(np.minimum(rows[::count] + at, rows[-1])) for at in range(count)]
    return apply("dpcm_row", [apply("dpcm_strip", inputs, 2 * count).take(rows // count)], 2)


def _unpacked(fmt: Format, plane: Plane, data: Line) -> Line:
    packing = fmt.pixel_format._storage.packing
    count = data.width // plane.nbytes * len(plane.samples)
    if packing == "alaw":
        return apply("lookup_u8_u16", [data], 2, _alaw_table())
    if packing == "dpcm":
        return _dpcm_decoded(data)
    if packing == "ipu3":
        return apply("unpack_ipu3", [data], 2, width=count, in_width=count)
    if packing.startswith("pisp"):
        return apply("pisp_deltas" if packing == "pisp1" else "pisp_curve", [data], 2)
    # The YUV kernels take samples at the top of their words, and then skip moving them down.
    depth, at_top = fmt.pixel_format.depth, fmt.pixel_format.family == "yuv"
    if packing == "words32":
        data = apply("unpack_thirds", [data.cast(4)], 6).cast(2)
    elif data.size == 1:
        params = _storage.bit_packing(packing, depth, plane, at_top)
        data = apply("unpack_groups", [data], 2, params, width=count)
    return _words(data, False, 16 - depth, depth) if at_top else data


def twenty_bit_halves(fmt: Format) -> Line:
    """The low and the high ten bits of each sample of RAW_CRU20, in turn."""
    plane, data = fmt.pixel_format._storage.planes[0], _stored_columns(fmt, 0, 0, fmt.width)
    params = _storage.bit_packing("words64", 10, plane)
    return apply("unpack_groups", [data], 2, params, width=2 * fmt.width)


def _words(words: Line, swap: bool, shift: int, bits: int) -> Line:
    if not swap and bits == 16:
        return words
    params = struct("vk_words", swap=swap, shift=shift, top=(1 << bits) - 1)
    return apply("read_words", [words], 2, params)


def _field(
    fmt: Format,
    data: Line,
    lowest: int,
    bits: int,
    coding: Coding,
    expand: bool,
    words: dict[int, Line],
) -> Channel:
    """One bit field of each element of `data`, taken from the two bytes that hold it."""
    byte = min(lowest // 8, max(data.size - 2, 0))
    if byte not in words:
        order = [byte, byte + 1 if data.size > 1 else 0]
        is_big = fmt.byteorder == "big"
        words[byte] = regroup(data, [data.size - 1 - at if is_big else at for at in order], 2)
    shift = 16 - (lowest - 8 * byte) - bits
    if bits > 8:
        raised = apply("write_words", [words[byte]], 2, struct("vk_words", shift=shift))
        return Channel(_words(raised, False, 16 - bits, bits), coding)
    factor = coding.expansion(255) if expand else 1
    params = struct(
        "vk_field", shift=shift, mask=coding.top << 16 - bits, scale=round(factor * (128 << bits))
    )
    expanded = FULL8 if coding.zero == 0 else coding.times(factor, 255)
    return Channel(apply("read_field", [words[byte]], 1, params), expanded if expand else coding)


def _ten_bit_fields(plane: Plane, data: Line) -> dict[str, Line]:
    """The three colours of 32-bit pixels. They are unpacked as RGB, which is most often wanted."""
    lowest = {letter: at for letter, at, _ in _storage.bit_fields(plane)}
    letters = [letter for letter in "RGBYUV" if letter in lowest]
    params = _storage.ten_bit_fields([lowest[letter] for letter in letters])
    samples = apply("unpack_groups", [data], 2, params, width=data.width // 4 * 3)
    return dict(zip(letters, split(samples, 3), strict=True))


def _deinterleaved(samples: str, line: Line) -> dict[str, Line]:
    """The line holds groups such as "RGB", "UYVY" or "UVUV"."""
    samples = _storage.repeating_unit(samples)
    if len(set(samples)) == len(samples):
        return dict(zip(samples, split(line, len(samples)), strict=True))
    if len(samples) == 4 and line.size == 1:
        params = struct("vk_order422", **order422(samples))
        luma, pairs = outputs(
            stage("split422", [line], params, width=line.width // 2, in_width=line.width // 2), 1, 2
        )
    elif samples in ("YUYV", "UYVY"):
        luma, pairs = split(line, 2)[:: 1 if samples[0] == "Y" else -1]
    else:
        groups, each_byte = line.cast(len(samples) * line.size), range(line.size)
        luma, pairs = (
            regroup(
                groups,
                [
                    i * line.size + b
                    for i, x in enumerate(samples)
                    if x in wanted
                    for b in each_byte
                ],
                line.size,
            )
            for wanted in ("Y", "UV")
        )
    return {"Y": luma} | dict(zip("UV", split(pairs, 2), strict=True))


def _channels_in(fmt: Format, plane: Plane, data: Line, expand: bool) -> dict[str, Channel]:
    pixel = fmt.pixel_format

    def coding(letter: str, bits: int) -> Coding:
        return coding_of(
            letter, "full" if pixel.family == "hsv" else fmt.range, bits, pixel.family == "yuv"
        )

    if plane.bits:
        words: dict[int, Line] = {}
        deep = _ten_bit_fields(plane, data) if pixel.depth == 10 else {}
        return {x: Channel(line, coding(x, 10)) for x, line in deep.items()} | {
            letter: _field(
                fmt, data.cast(plane.nbytes), at, bits, coding(letter, bits), expand, words
            )
            for letter, at, bits in _storage.bit_fields(plane)
            if letter != "X" and letter not in deep
        }
    bits = min(pixel.depth, 16)
    if pixel._storage.packing:
        data = _unpacked(fmt, plane, data)
    elif bits > 8:
        shift, bits = _storage.word_shift(fmt, plane)
        data = _words(data.cast(2), fmt.byteorder == "big", shift, bits)
    lines = _deinterleaved(plane.samples, data)
    channels = {x: Channel(line, coding(x, bits)) for x, line in lines.items() if x != "X"}
    if bits > 8:
        return channels
    # Later stages take the size of a sample from its coding.
    return {
        x: each.recoded(FULL8 if expand and bits < 8 else each.coding)
        for x, each in channels.items()
    }


def read(fmt: Format, left: int, width: int, expand: bool) -> Picture:
    """Those columns of every row. With `expand`, fields of under 8 bits are scaled to 8."""
    pixel = fmt.pixel_format
    channels: dict[str, Channel] = {}
    for index, plane in enumerate(pixel._storage.linear):
        channels |= _channels_in(fmt, plane, _stored_columns(fmt, index, left, width), expand)
    picture = Picture(MODELS[pixel.family], channels, width, fmt.height, pixel.subsampling)
    # Whole groups may reach past the last pixel.
    return picture.mapped(
        lambda x, channel: channel.on(channel.line.window(0, ceil_div(width, picture.steps(x)[0])))
    )


def _hi240_palette() -> bytes:
    table = np.tile(np.array([0, 0, 0, 255], np.uint8), (256, 1))
    green, red, blue = np.indices((9, 5, 5)).reshape(3, -1)
    table[16:241, :3] = np.round(np.stack([red / 4, green / 8, blue / 4], axis=1) * 255)
    return table.tobytes()


def apply_palette(picture: Picture, fmt: Format, palette: bytes | None) -> Picture:
    if palette is None and fmt.pixel_format.name != "HI240":
        option = either("palette=", "--palette FILE")
        raise FormatError(f"{fmt.pixel_format} holds no colours: pass {option}, 256 rows of RGB.")
    table = np.frombuffer(palette or _hi240_palette(), np.uint32)
    indices = picture["I"] if picture.model == "I" else picture["Y"].recoded(FULL8)
    lines = split(apply("lookup_u8_u32", [indices.line], 4, table).cast(1), 4)
    channels = {x: Channel(line, FULL8) for x, line in zip("RGBA", lines, strict=True)}
    return replace(picture, model="RGB", channels=channels)
