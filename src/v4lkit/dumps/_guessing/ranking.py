"""From the readings that the search finds to formats in order, with how sure each one is."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._errors import FormatError
from ...pixels import Format
from .._reading.sources import Source
from .common import clip, read_bands, spread
from .frames import Cut, whole_frames
from .naming import Naming, namings
from .scope import Scope
from .search import Reading, search
from .shading import FAINT, Shading
from .texture import entropy, upright

_UNSURE = 0.3
_POINTS_PER_LOG_SCORE = 5
_LEAST_SHARE = 0.08
_FAR_BEHIND = 20


class Candidate(NamedTuple):
    format: Format
    score: float
    cut: Cut
    note: str


class _Named(NamedTuple):
    points: float
    format: Format
    reading: Reading
    note: str

    @property
    def outline(self) -> tuple[object, ...]:
        """What is left if the order of the colours and the depth are set aside."""
        return self.format.size, self.format.pixel_format.family


def _format(reading: Reading, naming: Naming) -> Format:
    cut, order = reading.cut, reading.packing.byteorder
    name = "Y16_BE" if (naming.name, order) == ("Y16", "big") else naming.name
    plain = Format(name, cut.width, cut.height)
    words: dict[str, Any] = {"byteorder": order, "shift": naming.shift, "strides": cut.strides}
    stated = {key: each for key, each in words.items() if each not in (None, getattr(plain, key))}
    fmt = plain.replace(**stated) if stated else plain
    return fmt if cut.offsets == fmt.offsets else fmt.replace(offsets=cut.offsets)


def _named(reading: Reading, scope: Scope) -> list[_Named]:
    """The name of the file has counted for the reading, so here it only orders the formats."""
    found = []
    for naming in namings(reading, scope.hints):
        try:
            fmt = _format(reading, naming)
        except FormatError:
            continue  # This pixel format cannot have that size, shift or byte order.
        found.append((naming.points, scope.named.format_points(fmt), fmt, naming.note))
    if not found:
        return []
    by_bytes = max(found, key=lambda each: each[0])
    first = max(found, key=lambda each: each[0] + each[1])
    level = reading.points + by_bytes[0] - first[0] - first[1]
    return [
        _Named(
            level + own + named, fmt, reading, note if first is by_bytes else _how(fmt, first[2])
        )
        for own, named, fmt, note in found
    ]


def _how(fmt: Format, named: Format) -> str:
    return "as the name says" if fmt == named else "against the name"


def says_nothing(source: Source) -> bool:
    """Whether the bytes are blank, or as random as compressed data."""
    count = min(source.size(), 2048)
    data = read_bands(source, spread(0, source.size() - count, 64), 1, count).ravel()
    if count < 64 or data.min() == data.max():
        return True
    return all(entropy(data[lag:] - data[:-lag], 8) > 7.98 for lag in (3, 4, 5, 7, 16))


def _row_evidence(reading: Reading, shading: Shading) -> float:
    """Packed bytes show rows less clearly than the samples in them do."""
    return max(shading.of_rows(reading.cut.strides[0]), upright(reading.samples))


def _sureness(best: _Named, rivals: list[_Named], size: int, scope: Scope, rows: float) -> float:
    """Rows must show, read as a picture does, in a likely shape, and better than in any other."""
    cut = best.reading.cut
    sureness = clip(2.5 * (rows - FAINT / 2), 0.1, 1)
    sureness *= math.exp(-max(best.reading.faults - 9, 0) / 4)
    sureness *= math.exp(min(scope.size_points(cut.width, cut.height) + 2.5, 0) / 3)
    # A tiled frame reads well as a clip of tiny pictures.
    sureness *= min(cut.width * cut.height / (80 * 60), 1)
    stride = cut.strides[0]
    sureness *= 0.5 if stride % 4 and stride > best.reading.packing.row_bytes(cut.width) else 1
    sureness *= 0.7 if whole_frames(size, cut)[1] else 1
    # Whether the last few columns are padding changes little.
    others = {
        (each.format.strides[0], each.format.height, each.format.pixel_format.family): each.points
        for each in reversed(rivals)
    }
    return max(sureness / sum(math.exp(each - best.points) for each in others.values()), 0.02)


def _varied(ranked: list[_Named]) -> Iterator[_Named]:
    """Two of each size and family, so that a short list has room for all that fit."""
    counts: Counter[object] = Counter()
    for each in ranked:
        counts[each.outline] += 1
        if counts[each.outline] <= 2:
            yield each


def rank(source: Source, scope: Scope, limit: int) -> list[Candidate]:
    """Up to `limit` candidates, best first."""
    hints, size = scope.hints, source.size()
    stated = bool(hints.width and hints.height)
    if not stated and not scope.named.size and says_nothing(source):
        return []
    shading = Shading(source, hints.header or 0)

    def credible(reading: Reading) -> bool:
        cut = reading.cut
        plain = (cut.width, cut.height) in scope.sizes and cut.header == (hints.header or 0)
        plain = plain and not whole_frames(size, cut)[1]
        return stated or plain or _row_evidence(reading, shading) > FAINT

    readings = [each for each in search(source, scope, shading) if credible(each)]
    readings.sort(key=lambda each: -each.points)
    ranked: list[_Named] = []
    for reading in readings[: max(limit, 24)]:
        if not ranked or reading.points > ranked[0].reading.points - _FAR_BEHIND:
            ranked += _named(reading, scope)
    ranked.sort(key=lambda each: -each.points)
    if not ranked:
        return []
    best = ranked[0]
    sureness = _sureness(best, ranked, size, scope, _row_evidence(best.reading, shading))
    found: dict[tuple[Format, int], Candidate] = {}
    for each in _varied(ranked) if sureness < _UNSURE else ranked:
        share = math.exp((each.points - best.points) / _POINTS_PER_LOG_SCORE)
        if share < _LEAST_SHARE * sureness or len(found) == limit:
            break
        cut, score = each.reading.cut, max(round(sureness * share, 3), 0.001)
        found.setdefault((each.format, cut.header), Candidate(each.format, score, cut, each.note))
    return list(found.values())
