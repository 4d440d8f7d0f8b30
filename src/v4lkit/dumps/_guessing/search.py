"""Runs the stages, and keeps at each one only what is near the best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...pixels._internal import MAX_SIDE, MAX_STRIDE
from .._reading.sources import Source
from .columns import Columns
from .common import ALIGNMENTS, STANDARD_WIDTHS, Array, Hints, align
from .frames import Cut, Cutter
from .packings import Packing
from .pitch import find_pitches
from .planes import judge_chroma
from .row_breaks import Rows
from .scope import Scope
from .texture import judge, patches

_MIN_WIDTH = 16
_MOST_FROM_CUT = 18
_MAX_ROW_READINGS = 8
_MAX_CUTS = 24


@dataclass(frozen=True)
class RowReading:
    """A way to read a row. `start` is the offset of the first one."""

    points: float
    columns: Columns
    column: int
    start: int
    packing: Packing


@dataclass(frozen=True)
class Reading:
    """A way to read the file, short of the colour order and the depth.

    `samples` come from bands of the first plane, whose first rows are `band_rows` of the picture.
    """

    points: float
    packing: Packing
    cut: Cut
    samples: Array
    band_rows: Array
    warmth: float = 0.0


def _pitches(source: Source, scope: Scope) -> list[tuple[int, float]]:
    hints = scope.hints
    if hints.stride:
        return [(hints.stride, 0.0)]
    found = find_pitches(source, hints.header or 0)
    if hints.width is None:
        return found
    tight = {packing.row_bytes(hints.width) for packing in scope.packings}
    found = [(pitch, points) for pitch, points in found if pitch >= min(tight)]
    if found and any(0 <= found[0][0] - each < 4096 for each in tight):
        return found
    # No rows show, as in a dark frame. Try them unpadded, or as the file's size has them.
    size = source.size() - (hints.header or 0)
    rows = (hints.height or 1) * (hints.frames or 1)
    fitting = {pitch for pitch in tight if pitch * rows <= size}
    if hints.height and size % rows == 0 and any(0 < size // rows - each < 256 for each in tight):
        fitting.add(size // rows)
    return found + [(pitch, -5.0) for pitch in sorted(fitting - dict(found).keys())]


def _starts(size: int, columns: Columns, hints: Hints) -> list[tuple[float, int]]:
    """The columns at which rows may start. With a known header, columns count from its end."""
    if hints.header is not None:
        return [(0.0, 0)]
    pitch = columns.pitch
    fitting = {size % pitch, size % (pitch // 2)} if pitch > 1 else set()
    seen = columns.likely_starts()
    near = {each % pitch for each in ALIGNMENTS if columns.seam(each) > 0.8}
    near |= {align(each - 1, 4) % pitch for each in seen}
    scored = {column: columns.start_points(column) for column in {0, *fitting, *seen, *near}}
    lean = {c: points + (4 if c == 0 else 2 * (c in fitting)) for c, points in scored.items()}
    ranked = sorted(scored, key=lambda column: -lean[column])
    return [(scored[each], each) for each in ranked[:3] if lean[each] > lean[ranked[0]] - 5]


def _row_readings(source: Source, scope: Scope) -> Iterator[RowReading]:
    hints = scope.hints
    origin = hints.header or 0
    for pitch, pitch_points in _pitches(source, scope):
        if source.size() - origin < 8 * pitch or pitch > MAX_STRIDE:
            continue
        columns = Columns(source, origin, pitch)
        textures: dict[tuple[Packing, int], float] = {}
        for start_points, column in _starts(source.size(), columns, hints):
            bands, seen = columns.rows(column), pitch - columns.padding_after(column)
            for packing in scope.packings:
                used = packing.row_bytes(hints.width) if hints.width else seen
                if not packing.row_bytes(_MIN_WIDTH) <= used <= pitch:
                    continue
                phase = packing, column % packing.size
                if phase not in textures:
                    textures[phase] = judge(
                        packing, patches(bands[..., :used], packing.size), columns.drawn
                    )
                points = pitch_points + start_points + textures[phase]
                if hints.width:
                    points -= min(abs(seen - used) / 8, 6)
                yield RowReading(points, columns, column, origin + column, packing)


def _widths(row: RowReading, hints: Hints) -> list[tuple[float, int]]:
    """Widths with their points: all of the row, up to the padding, or a standard width."""
    packing, columns = row.packing, row.columns
    pitch, padding = columns.pitch, columns.padding_after(row.column)
    if hints.width:
        return [(0.0, hints.width)]
    full = pitch // packing.size * packing.pixels
    seen = (pitch - padding) * packing.pixels // packing.size
    near = {each for each in STANDARD_WIDTHS if full - 256 < each < full}
    if padding:
        near |= {seen, seen + 1, seen // 2 * 2, align(seen, 2), align(seen, 8)}
    found = []
    for width in {full} | near:
        used = packing.row_bytes(width)
        if used > pitch or not _MIN_WIDTH <= width <= MAX_SIDE or width % packing.pixels:
            continue
        aligned = any(align(used, each) == pitch for each in ALIGNMENTS[2 : 7 + 4 * (padding > 0)])
        points = 0.0 if used == pitch else -1.0 if aligned else -2.0 if pitch - used < 4 else -5.5
        spare = pitch - used
        if spare > padding + packing.size:
            # Stale bytes or a repeated edge can pad a row too, and at most a seam shows them.
            points -= 7 - 7 * aligned * columns.seam(row.column + used)
        elif spare < padding - 1:
            points -= columns.padding_weight() * (1 if spare == 0 else 0.5)
        found.append((points, width))
    found.sort(reverse=True)
    return [each for each in found[:4] if each[0] > found[0][0] - 7.5]


def _readings(source: Source, row: RowReading, scope: Scope) -> list[Reading]:
    packing, pitch = row.packing, row.columns.pitch
    widths = _widths(row, scope.hints)
    if not widths:
        return []
    narrowest = min(width for _, width in widths)
    rows = Rows(source, row.start, pitch, packing, narrowest)
    planar = packing.kind == "mono" and packing.pixels == 1
    cuts: list[tuple[float, float, Cut]] = []
    for width_points, width in widths:
        cutter = Cutter(source.size(), rows, width, packing.row_bytes(width), scope.hints)
        for chroma in scope.chromas if planar else [None]:
            if chroma is None or packing.size == 1 or chroma.deep or scope.hints.pixel_format:
                scored = [
                    (points + width_points, seams, cut)
                    for points, seams, cut in cutter.cuts(chroma)
                ]
                cuts += sorted(scored, key=lambda item: -item[0])[:3]
    cuts.sort(key=lambda item: -item[0])
    bands = row.columns.rows(row.column)[..., : packing.row_bytes(narrowest)]
    samples = packing.samples(patches(bands, packing.size))
    # Wrong readings of a row see much the same seams, so seams must not decide between readings.
    base = row.points - (0.8 * max(cuts[0][1] - 6, 0) if cuts else 0)
    found: list[Reading] = []
    for points, _, cut in cuts[:_MAX_CUTS]:
        # Chroma can add about ten points at most, so the rest cannot catch up.
        if found and base + points + 10 < max(each.points for each in found):
            break
        band_rows = (row.columns.offsets + row.column - cut.header) // pitch
        reading = Reading(base + points, packing, cut, samples, band_rows)
        if cut.chroma:
            offsets = tuple(cut.header + offset for offset in cut.offsets)
            size = cut.width, cut.height
            look = judge_chroma(source, packing, cut.chroma, size, offsets, cut.strides)
            reading = replace(reading, points=reading.points + look.points, warmth=look.warmth)
        found.append(reading)
    return found


def _fits_plainly(size: int, cut: Cut) -> bool:
    return cut.header < cut.strides[0] and (size - cut.header) % cut.nbytes == 0


def search(source: Source, scope: Scope) -> list[Reading]:
    rows = sorted(_row_readings(source, scope), key=lambda row: -row.points - 3 * (row.column == 0))
    found: list[Reading] = []
    settled = set()
    for row in rows[:_MAX_ROW_READINGS]:
        # No cut gains more than this, so later readings of the row cannot come near the best.
        if found and row.points + _MOST_FROM_CUT < max(each.points for each in found):
            break
        # Once the file fits exactly, a less likely start for the same rows can only fit worse.
        if (row.columns, row.packing) not in settled:
            readings = _readings(source, row, scope)
            found += readings
            best = max(readings, key=lambda each: each.points, default=None)
            if best and _fits_plainly(source.size(), best.cut):
                settled.add((row.columns, row.packing))
    return found
