"""From a reading to pixel formats: the colour order and the depth, which bytes can only suggest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .common import Array, Hints, clip
from .packings import packed_format
from .search import Reading
from .texture import green_gaps, spare_low_bits

_RARE = {"YVYU": 2.5, "VYUY": 2.5, "NV21": 1, "NV61": 1, "NV42": 1, "YVU420": 1, "YVU410": 1}
_RARE |= {"YVU422M": 2, "YVU444M": 2, "P012": 1, "P016": 4}


@dataclass(frozen=True)
class Naming:
    """`note` says how this differs from a likelier naming of the same reading."""

    points: float
    name: str
    shift: int | None = None
    note: str = ""


def _orders(names: tuple[str, ...], warmth: float, note: str) -> Iterator[Naming]:
    """More scenes are warm than cold. `warmth` is red less blue, as the first name reads it."""
    lean = clip(warmth / 15, -0.6, 0.6)
    scored = [(sign * lean - _RARE.get(name, 0), name) for sign, name in zip((1, -1), names)]  # noqa: B905
    scored.sort(reverse=True)
    for rank, (points, name) in enumerate(scored):
        yield Naming(points - scored[0][0], name, note=note if rank else "")


def _depths(
    samples: Array, depths: Sequence[int], known_shift: int | None
) -> list[tuple[float, int, int]]:
    """The (points, depth, shift) that could have put these values into 16-bit words."""
    # Embedded data and hot pixels must not count.
    top = int(np.quantile(samples, 0.999)).bit_length()
    low = spare_low_bits(samples, 16)
    found = []
    for depth in depths:
        shifts = {0, 16 - depth, min(low, 16 - depth)} if known_shift is None else {known_shift}
        for shift in shifts:
            if depth + shift > 16:
                continue
            points = -0.8 * max(depth + shift - top, 0) - 8 * max(top - depth - shift, 0)
            points -= 0.5 * max(low - shift, 0) + 4 * max(shift - low, 0)
            points -= 0 if shift == 0 else 0.5 if shift == 16 - depth else 3
            # 8 bits of data in 16 were more likely widened to 16 than to 10 and shifted.
            points += 3.5 * (low >= 8 and depth == 16) - (depth == 14)
            found.append((points, depth, shift))
    found.sort(reverse=True)
    return [(points - found[0][0], depth, shift) for points, depth, shift in found[:3]]


def _mosaic_orders(reading: Reading) -> Iterator[Naming]:
    plane = reading.samples.reshape(*reading.samples.shape[:2], -1)
    even = np.stack(
        [band[row % 2 :][:4] for band, row in zip(plane, reading.band_rows, strict=True)]
    )
    cells = [[float(even[:, y::2, x::2].mean()) for x in (0, 1)] for y in (0, 1)]
    scale = 128 / max(float(even.mean()), 1)
    falling, rising = (gap + 0.01 for gap in green_gaps(even))
    # Sensors are most sensitive to green.
    brighter = clip((cells[0][1] + cells[1][0] - cells[0][0] - cells[1][1]) * scale / 40, -1, 1)
    for names, warmth, own, lean in (
        (("SRGGB", "SBGGR"), cells[0][0] - cells[1][1], rising, min(brighter, 0)),
        (("SGRBG", "SGBRG"), cells[0][1] - cells[1][0], falling, min(-brighter, 0)),
    ):
        points = 2 * lean - 8 * float(np.log(own / min(falling, rising)))
        for order in _orders(names, warmth * scale, "red and blue exchanged"):
            yield Naming(points + order.points, order.name, note=order.note)


def _single(reading: Reading, hints: Hints) -> Iterator[Naming]:
    packing, chroma = reading.packing, reading.cut.chroma
    bits = packing.bits[0]
    if bits == 8 and chroma:
        yield from _orders(chroma.names, reading.warmth, "U and V exchanged")
        return
    mosaic = packing.kind == "mosaic"
    stems = list(_mosaic_orders(reading)) if mosaic else [Naming(0, "Y")]
    if packing.packed:
        for stem in stems:
            if pixel := packed_format(packing.method, stem.name[1:]):
                yield replace(stem, name=(chroma and chroma.packed) or pixel.name)
        return
    depths = [(0.0, bits, 0)]
    if bits == 16:
        wanted = (hints.depth,) if hints.depth else (10, 12, 14, 16)
        depths = _depths(reading.samples, wanted, hints.shift)
    for rank, (points, depth, shift) in enumerate(depths):
        for stem in stems:
            note = ", ".join(filter(None, ("another depth" * (rank > 0), stem.note)))
            name = chroma.deep.format(depth) if chroma and chroma.deep else f"{stem.name}{depth}"
            total = points + stem.points - _RARE.get(name, 0)
            yield Naming(total, "GREY" if name == "Y8" else name, shift, note)


def namings(reading: Reading, hints: Hints) -> Iterator[Naming]:
    packing, samples = reading.packing, reading.samples
    if pixel := hints.pixel_format:
        if not packing.in_words:
            yield Naming(0, pixel.name)
            return
        for rank, (points, _, shift) in enumerate(_depths(samples, [pixel.depth], hints.shift)):
            yield Naming(points, pixel.name, shift, "another shift" if rank else "")
    elif packing.kind == "other":
        yield Naming(0, packing.names[0])
    elif packing.kind in ("rgb", "yuv"):
        is_rgb = packing.kind == "rgb"
        pair = (0, 2) if is_rgb else (packing.lumas + 1, packing.lumas)
        red, blue = (
            float(samples[..., k].mean()) * 256 / (1 << (packing.bits * 4)[k]) for k in pair
        )
        note = "red and blue exchanged" if is_rgb else "U and V exchanged"
        for order in _orders(packing.names, red - blue, note):
            name, *without_alpha = order.name.split()
            if not without_alpha:
                yield order
                continue
            clear = not samples[..., -1].any()
            likely, other = (*without_alpha, name) if clear else (name, *without_alpha)
            yield Naming(order.points, likely, note=order.note)
            yield Naming(order.points - 1.5, other, note=order.note or "alpha or unused bits")
    else:
        yield from _single(reading, hints)
