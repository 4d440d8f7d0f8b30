"""Changes the resolution of chroma."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .graph import Line, apply, ceil_div, struct
from .interlace import field_rows, mix
from .interleave import join, split, unsplit
from .picture import Channel, Picture


def _phase_weights(phases: NDArray[np.int_], factor: int, site: ArrayLike) -> NDArray[np.int_]:
    """For those pixels of a group, the sixteenths of the samples before, in and after it."""
    distance = (phases - np.asarray(site)) / factor
    weights = np.stack([np.maximum(-distance, 0), 1 - abs(distance), np.maximum(distance, 0)], 1)
    return np.asarray(16 * weights, int)


def _taller(line: Line, factor: int, height: int, fields: int, siting: str | None) -> Line:
    """In a frame of two fields, chroma rows alternate between them as luma rows do."""
    in_field, parity = np.divmod(np.arange(height), fields)
    index, phase = np.divmod(in_field, factor)
    if siting is None:
        return line.take(field_rows(index, parity, fields, line.height))
    rows = [field_rows(index + step, parity, fields, line.height) for step in (-1, 0, 1)]
    # A sample is sited in the frame, so it lies higher in the top field than in the bottom one.
    site = 0 if siting == "topleft" else (factor - 1) / 2
    return mix(line, rows, _phase_weights(phase, factor, (site + parity * (factor - 1)) / fields))


def _wider(line: Line, factor: int, siting: str | None) -> Line:
    if siting is not None:
        site = (factor - 1) / 2 if siting == "center" else 0
        weights = _phase_weights(np.arange(factor), factor, site)
        params = struct("vk_stretch", weights=weights.tolist())
        return apply(f"stretch{factor}", [line], 2, params, width=factor * line.width)
    for _ in range(factor // 2):
        line = apply(f"join2_{line.type}", [line, line], 2 * line.size).cast(line.size)
    return line


def upsample(picture: Picture, to: tuple[int, int], fields: int, siting: str | None) -> Picture:
    """Makes chroma at least as fine as `to`: linearly if its siting is given, else by repeating."""
    old = picture.subsampling
    new = min(old[0], to[0]), min(old[1], to[1])
    if new == old:
        return picture

    def finer(letter: str, channel: Channel) -> Channel:
        if letter not in "UV":
            return channel
        channel = channel if siting is None else channel.widened()
        line = channel.line
        if new[0] < old[0]:
            line = _wider(line, old[0] // new[0], siting).window(0, ceil_div(picture.width, new[0]))
        if new[1] < old[1]:
            line = _taller(line, old[1] // new[1], ceil_div(picture.height, new[1]), fields, siting)
        return channel.on(line)

    return replace(picture.mapped(finer), subsampling=new)


def rows_to_merge(line: Line, down: int, fields: int) -> list[Line]:
    """The `down` rows behind each row of coarser chroma."""
    index, parity = np.divmod(np.arange(ceil_div(line.height, down)), fields)
    return [
        line.take(field_rows(index * down + i, parity, fields, line.height)) for i in range(down)
    ]


def _boxed(line: Line, across: int, down: int, fields: int) -> Line:
    kernel = f"box{across}x{down}_{line.type}"
    return apply(
        kernel, rows_to_merge(line, down, fields), line.size, width=ceil_div(line.width, across)
    )


def downsample(picture: Picture, to: tuple[int, int], fields: int) -> Picture:
    """Makes chroma as coarse as `to`. Each sample is the mean of those that it replaces."""
    across, down = (new // old for new, old in zip(to, picture.subsampling, strict=True))
    if across == down == 1:
        return picture
    lines = [picture["U"].line, picture["V"].line]
    origin = unsplit(lines)
    if across == 1 and origin and origin[0].size == 2 * lines[0].size:
        # Rows of pairs can be merged as they are.
        lines = split(_boxed(join(lines).cast(lines[0].size), 1, down, fields), 2)
    else:
        lines = [_boxed(line, across, down, fields) for line in lines]
    coarse = {x: picture[x].on(line) for x, line in zip("UV", lines, strict=True)}
    return replace(picture, channels={**picture.channels, **coarse}, subsampling=to)
