"""Runs the stages, and keeps at each one only what is near the best."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...pixels._internal import MAX_SIDE, MAX_STRIDE
from .._reading.sources import Source
from .columns import Columns
from .common import ALIGNMENTS, Array, Hints, align, clip
from .frames import Cut, Cutter
from .packings import Packing
from .pitch import find_pitches
from .plain import plain_fits
from .planes import judge_chroma
from .row_breaks import Rows
from .scope import Scope
from .shading import FAINT, Shading
from .texture import RULED_OUT, Verdict, byte_periods, judge, patches, unexplained

_MOST_FROM_CUT = 26
_MOST_FROM_SEAMS = 8
_MAX_ROW_READINGS = 8
_MAX_CUTS = 24
_MAX_PLAIN = 8
_POINTS_FOR_ROWS = 15


@dataclass(frozen=True)
class RowReading:
    """A way to read a row. `start` is the offset of the first one."""

    points: float
    faults: float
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
    faults: float
    packing: Packing
    cut: Cut
    samples: Array
    band_rows: Array
    warmth: float = 0.0


def _pitches(
    source: Source, scope: Scope, shading: Shading
) -> Iterator[tuple[int, float, Sequence[Packing]]]:
    """Yields a pitch, its points, and the packings to try with it."""
    hints = scope.hints
    if hints.stride:
        yield hints.stride, 0.0, scope.packings
        return
    size = source.size() - (hints.header or 0)
    plain = plain_fits(size, scope)
    found = find_pitches(source, hints.header or 0, shading, plain)
    if hints.width:
        tight = {packing.row_bytes(hints.width) for packing in scope.packings}
        found = {pitch: points for pitch, points in found.items() if pitch >= min(tight)}
        if not any(0 <= pitch - each < 4096 for pitch in found for each in tight):
            # No rows of this width show. Try them unpadded, or as the file's size has them.
            rows = (hints.height or 1) * (hints.frames or 1)
            fitting = {pitch for pitch in tight if pitch * rows <= size}
            if hints.height and size % rows == 0 and 0 < size // rows - min(tight) < 4096:
                fitting.add(size // rows)
            found = dict.fromkeys(sorted(fitting), -5.0) | found
    mosaics = [each for each in scope.packings if each.kind == "mosaic"]
    for pitch, points in found.items():
        yield pitch, points, scope.packings
        # In a mosaic the next row is much less alike than the one after it, and may not show.
        hidden = shading.evidence(pitch // 2) > (shading.evidence(pitch) - 0.8) / 10
        fits = not plain.get(pitch // 2, {}).keys().isdisjoint(mosaics)
        if pitch % 2 == 0 and found.get(pitch // 2, -math.inf) < points - 5 and (hidden or fits):
            yield pitch // 2, points, mosaics
    # The plain fits are weighed in any case, and lose by as much as other rows are clearer.
    clearest = max(map(shading.of_rows, found), default=0.0)
    lost = {each: _POINTS_FOR_ROWS * max(clearest - shading.of_rows(each), 0) for each in plain}
    for pitch in found:
        if shading.evidence(pitch) > max(clearest / 2, 2 * FAINT):
            # Several rows side by side match as well as one.
            lost |= {each: math.inf for each in plain if each % pitch == 0}
    hopes = {each: max(plain[each].values()) - lost[each] for each in plain if each not in found}
    for pitch in sorted(hopes, key=lambda each: -hopes[each])[: 2 if found else _MAX_PLAIN]:
        if hopes[pitch] > 0 or not found:
            yield pitch, -lost[pitch] - 2 * bool(found), list(plain[pitch])


def _starts(size: int, columns: Columns, hints: Hints) -> list[tuple[float, int]]:
    """The columns at which rows may start. With a known header, columns count from its end."""
    pitch = columns.pitch
    # Whole rows are seldom chance, while any edge in the picture can look like a seam.
    if hints.header is not None or size % pitch == 0:
        return [(0.0, 0)]
    plain = {0, size % pitch, size % (pitch // 2)}
    seen = columns.likely_starts()
    near = {each % pitch for each in ALIGNMENTS if columns.seam(each) > 0.8}
    near |= {align(each - 1, 4) % pitch for each in seen}
    scored = {column: columns.start_points(column) for column in {*plain, *seen, *near}}
    level = max(scored[each] for each in plain)
    lean = {c: min(points - level, 0) + 3 * (c in plain) for c, points in scored.items()}
    ranked = sorted(scored, key=lambda column: (-lean[column], -scored[column]))
    kept = {0, size % pitch, *(each for each in ranked[:3] if lean[each] > -2)}
    return [(clip(scored[each] - level, -6, 1), each) for each in ranked if each in kept]


def _row_readings(source: Source, scope: Scope, shading: Shading) -> Iterator[RowReading]:
    hints = scope.hints
    origin = hints.header or 0
    for pitch, pitch_points, packings in _pitches(source, scope, shading):
        if source.size() - origin < 8 * pitch or pitch > MAX_STRIDE:
            continue
        columns = Columns(source, origin, pitch)
        verdicts: dict[tuple[Packing, int], Verdict] = {}
        for start_points, column in _starts(source.size(), columns, hints):
            bands, seen = columns.rows(column), pitch - columns.padding_after(column)
            periods = byte_periods(bands[..., :seen])
            for packing in packings:
                used = packing.row_bytes(hints.width) if hints.width else seen
                if not packing.row_bytes(packing.least_width) <= used <= pitch:
                    continue
                if len(packings) > 2 and unexplained(packing, periods) >= RULED_OUT:
                    continue
                phase = packing, column % packing.size
                if phase not in verdicts:
                    patch = patches(bands[..., :used], packing.size)
                    verdicts[phase] = judge(packing, patch, columns.drawn, periods)
                points, faults = verdicts[phase]
                points += pitch_points + start_points + scope.named.packing_points(packing)
                if hints.width:
                    points -= min(abs(seen - used) / 8, 6)
                yield RowReading(points, faults, columns, column, origin + column, packing)


def _widths(row: RowReading, scope: Scope) -> list[tuple[float, int]]:
    """Widths with their points: all of the row, up to the padding, or a standard width."""
    packing, columns = row.packing, row.columns
    pitch, padding = columns.pitch, columns.padding_after(row.column)
    if scope.hints.width:
        return [(0.0, scope.hints.width)]
    full = pitch // packing.size * packing.pixels
    seen = (pitch - padding) * packing.pixels // packing.size
    usual = {each for each, _ in scope.sizes if full - 256 < each < full}
    near = set(usual)
    if padding:
        near |= {seen, seen + 1, seen // 2 * 2, align(seen, 2), align(seen, 8)}
    found, unit = [], packing.pixels if packing.pixels <= 4 else 2
    for width in {full} | near:
        used = packing.row_bytes(width)
        if used > pitch or not packing.least_width <= width <= MAX_SIDE or width % unit:
            continue
        aligned = any(align(used, each) == pitch for each in ALIGNMENTS[2 : 7 + 4 * (padding > 0)])
        points = 0.0 if used == pitch else -1.0 if aligned else -9.5
        spare = pitch - used
        if spare > padding + packing.size:
            # Stale bytes or a repeated edge can pad a row too, and at most a seam shows them.
            points -= 7 - 7 * aligned * columns.seam(row.column + used)
        elif spare < padding - 1:
            points -= columns.padding_weight(row.column) * (1 if spare == 0 else 0.5)
        found.append((points, width))
    found.sort(reverse=True)
    likely = [each for each in found[:4] if each[0] > found[0][0] - 9]
    # A usual width earns its points later, with its height.
    kept = {(scope.named.size or (0,))[0], *(each for each in usual if 0 <= each - seen <= 8)}
    return likely + [each for each in found if each[1] in kept and each not in likely]


def _readings(source: Source, row: RowReading, scope: Scope) -> list[Reading]:
    packing, pitch = row.packing, row.columns.pitch
    widths = _widths(row, scope)
    if not widths:
        return []
    narrowest = min(width for _, width in widths)
    rows = Rows(source, row.start, pitch, packing, narrowest)
    cuts: list[tuple[float, float, Cut]] = []
    for width_points, width in widths:
        cutter = Cutter(source.size(), rows, width, packing.row_bytes(width), scope)
        for chroma in scope.chromas if packing.is_luma else [None]:
            if chroma is None or chroma.follows(packing) or scope.hints.pixel_format:
                scored = [
                    (points + width_points, seams, cut)
                    for points, seams, cut in cutter.cuts(chroma)
                ]
                cuts += sorted(scored, key=lambda item: -item[0])[:3]
    cuts.sort(key=lambda item: -item[0])
    bands = row.columns.rows(row.column)[..., : packing.row_bytes(narrowest)]
    samples = packing.samples(patches(bands, packing.size))
    found: list[Reading] = []
    for points, _, cut in cuts[:_MAX_CUTS]:
        # Chroma can add about ten points at most, so the rest cannot catch up.
        if found and row.points + points + 10 < max(each.points for each in found):
            break
        band_rows = (row.columns.offsets + row.column - cut.header) // pitch
        reading = Reading(row.points + points, row.faults, packing, cut, samples, band_rows)
        if cut.chroma:
            offsets = tuple(cut.header + offset for offset in cut.offsets)
            size = narrowest, cut.height
            look = judge_chroma(source, packing, cut.chroma, size, offsets, cut.strides)
            reading = replace(reading, points=reading.points + look.points, warmth=look.warmth)
        found.append(reading)
    if not found:
        return []
    # Wrong readings of a row see much the same seams, so seams must not decide between readings.
    seams = cuts[max(range(len(found)), key=lambda index: found[index].points)][1]
    excess = max(seams - _MOST_FROM_SEAMS, 0)
    return [replace(each, points=each.points - excess) for each in found]


def _fits_plainly(size: int, cut: Cut) -> bool:
    return cut.header < cut.strides[0] and (size - cut.header) % cut.nbytes == 0


def search(source: Source, scope: Scope, shading: Shading) -> list[Reading]:
    rows = list(_row_readings(source, scope, shading))
    rows.sort(key=lambda row: -row.points - 3 * (row.column == 0))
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
