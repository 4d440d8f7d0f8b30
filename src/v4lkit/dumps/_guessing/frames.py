"""The ways to cut a file into a header, frames and planes, given what a row looks like."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...pixels._internal import MAX_SIDE
from .common import ALIGNMENTS, MAX_HEADER, align
from .planes import Chroma
from .row_breaks import Rows
from .scope import Scope

_MIN_HEIGHT = 8
_FIT_MARGIN = 18


class Cut(NamedTuple):
    """`offsets` count from the start of a frame. `padded` is true if rows lie between planes."""

    header: int
    width: int
    height: int
    chroma: Chroma | None
    strides: tuple[int, ...]
    offsets: tuple[int, ...]
    nbytes: int
    frame_size: int
    padded: bool = False


def whole_frames(size: int, cut: Cut) -> tuple[int, int]:
    """The number of frames and of bytes left over. The last frame may lack its padding."""
    frames = (size - cut.header - cut.nbytes) // cut.frame_size + 1
    return frames, max(size - cut.header - frames * cut.frame_size, 0)


class Cutter:
    """Proposes cuts for rows of one pitch and width, and scores their seams and their fit."""

    def __init__(self, size: int, rows: Rows, width: int, used: int, scope: Scope) -> None:
        self._size, self._rows, self._width, self._hints = size, rows, width, scope.hints
        self._scope = scope
        self._pitch, self._used = rows.pitch, used
        self._best_fit = -math.inf
        self._standard_heights = [tall for wide, tall in scope.sizes if wide == width]

    def cuts(self, chroma: Chroma | None) -> Iterator[tuple[float, float, Cut]]:
        """Yields the points, the part of them that came from seams, and the cut."""
        for header in self._headers():
            for strides in self._strides(chroma):
                for height in self._heights(header, chroma, strides):
                    for cut in self._variants(header, height, chroma, strides):
                        frames, left = whole_frames(self._size, cut)
                        if frames > 0 and self._hints.frames in (None, frames):
                            yield from self._scored(cut, frames, left)

    def _scored(self, cut: Cut, frames: int, left: int) -> Iterator[tuple[float, float, Cut]]:
        fit = self._fit_points(cut, left)
        self._best_fit = max(self._best_fit, fit)
        if fit > self._best_fit - _FIT_MARGIN:
            seams = self._seam_points(cut, frames, left)
            yield fit + seams, seams, cut

    def _headers(self) -> list[int]:
        rows = self._rows
        if self._hints.header is not None:
            return [self._hints.header]
        filler = int(rows.filler.argmin())
        skipped = {0, filler, *(row for row in rows.seams if row <= 8)}
        skipped |= {1, 2, 3} if rows.start else set()
        found = {rows.start + count * self._pitch for count in skipped}
        found |= {each for each in ALIGNMENTS if each % self._pitch == rows.start}
        return sorted(each for each in found if each <= max(MAX_HEADER, rows.start))

    def _strides(self, chroma: Chroma | None) -> list[tuple[int, ...]]:
        if chroma is None:
            return [(self._pitch,)]
        found = {chroma.stride(self._pitch)}
        if chroma.planes == 1 and chroma.across == 2 and self._width % 2 == 0:
            found = {self._pitch}
        # FFmpeg and Android align each plane by itself, and GStreamer each to four bytes.
        aligned = [each for each in ALIGNMENTS if align(self._used, each) == self._pitch]
        if self._used == self._pitch:
            aligned = aligned[:3]
        found |= {align(chroma.stride(self._used), each) for each in aligned}
        return [(self._pitch, *[stride] * chroma.planes) for stride in sorted(found)]

    def _heights(self, header: int, chroma: Chroma | None, strides: tuple[int, ...]) -> set[int]:
        if self._hints.height is not None:
            return {self._hints.height}
        size = self._size - header
        heights = np.arange(_MIN_HEIGHT, min(size // self._pitch, MAX_SIDE) + 1)
        nbytes = heights * self._pitch
        if chroma:
            nbytes += -(-heights // chroma.down) * sum(strides[1:])
        count = self._hints.frames or 1
        usual = (heights > self._width / 8) & (heights < self._width * 4)
        found = {*heights[(size % nbytes == 0) & usual].tolist()}
        found.update(heights[nbytes * count <= size][-1:].tolist())
        skipped = (header - self._rows.start) // self._pitch
        seams = [row - skipped for row in self._rows.seams]
        # A dark border, or padding that ends inside a row, moves a seam a little.
        found.update(each for row in seams for each in (row, align(row, 2), align(row, 8)))
        found.update(self._standard_heights)
        least = max(_MIN_HEIGHT, min(self._width // 16, size // self._pitch // 3))
        found = {height for height in found if least <= height <= MAX_SIDE}
        if chroma:
            return {each for each in found if self._may_end(header, each)}
        return found

    def _may_end(self, header: int, height: int) -> bool:
        """Whether a luma plane could end here: at a seam, or else where the file's size says."""
        end = header + height * self._pitch
        return (
            self._rows.seam(end) >= 0
            or self._rows.seam(header + align(height, 16) * self._pitch) > 0
            or (self._width, height) in self._scope.sizes
            or 3 * (end - header) >= self._size - header
        )

    def _variants(
        self, header: int, height: int, chroma: Chroma | None, strides: tuple[int, ...]
    ) -> Iterator[Cut]:
        tall = {align(height, each) for each in (16, 32, 64)} if chroma else set()
        tall = {rows for rows in tall if self._rows.seam(header + rows * self._pitch) > 0}
        # GStreamer leaves a row free after an odd number.
        tall |= {align(height, chroma.down)} if chroma else set()
        for rows in sorted({height} | tall):
            offsets, nbytes, whole = [0], height * self._pitch, rows * self._pitch
            for stride in strides[1:] if chroma else ():
                assert chroma
                offsets.append(whole)
                nbytes = whole + chroma.rows(height) * stride
                whole += chroma.rows(rows) * stride
            for frame_size in self._frame_sizes(header, nbytes, whole):
                yield Cut(
                    *(header, self._width, height, chroma, strides, tuple(offsets)),
                    *(nbytes, frame_size, rows > height),
                )

    def _frame_sizes(self, header: int, nbytes: int, whole: int) -> set[int]:
        found = {nbytes, whole}
        # Padding after each frame, or a header before each. Either way the frames share the file.
        for size in {self._size - header, self._size}:
            count = size // whole
            if count > 1 and size % count == 0 and size // count - whole < max(whole // 16, 4096):
                found.add(size // count)
        paged = align(whole, 4096)
        return found | ({paged} if (self._size - header) % paged == 0 else set())

    def _seam_points(self, cut: Cut, frames: int, left: int) -> float:
        rows, points = self._rows, 0.0
        for start in range(cut.header, rows.end, cut.frame_size)[:64]:
            points += sum(rows.seam(start + offset) for offset in cut.offsets[1:2])
            # U and V can be much alike, so a seam between them may well be missing.
            points += sum(max(rows.seam(start + offset), -1) / 2 for offset in cut.offsets[2:])
            if start + cut.frame_size + cut.nbytes <= self._size or left > cut.nbytes // 8:
                points += rows.seam(start + cut.frame_size)
        return points + (rows.repeats(cut.frame_size) if frames > 1 else 0) - math.log(frames)

    def _fit_points(self, cut: Cut, left: int) -> float:
        rows = self._rows
        points = self._scope.size_points(cut.width, cut.height)
        points += self._scope.named.chroma_points(cut.chroma)
        points -= cut.chroma.rarity if cut.chroma else 0
        if left:
            end = self._size - left
            points -= 3 if left < cut.nbytes // 16 and rows.is_filler(end, self._size) else 10
            points -= 6 * (cut.header > 0 and self._hints.header is None)
        if cut.padded and cut.offsets[1] > align(cut.height, 2) * self._pitch:
            end = cut.header + cut.height * self._pitch
            points += -1 if rows.is_filler(end, cut.header + cut.offsets[1]) else -4
        elif cut.frame_size > cut.nbytes and not cut.padded:
            blank = rows.is_blank(cut.header + cut.nbytes, cut.header + cut.frame_size)
            paged = cut.frame_size == align(cut.nbytes, 4096)
            # A header before every frame is paid for once, below.
            points -= 5 - 2 * blank - 2 * (paged or cut.frame_size - cut.nbytes == cut.header)
        if cut.chroma and cut.strides[1] != cut.chroma.stride(self._pitch):
            points -= 1
        if self._hints.header is None:
            if cut.header:
                points -= 3 + (cut.header % 4 > 0) + (cut.header not in ALIGNMENTS)
                points += 3 if rows.is_foreign(cut.header) else -2
                points += cut.header >= 16 and rows.is_blank(cut.header // 2, cut.header)
                points -= 3 * (cut.header >= self._pitch and not rows.is_filler(0, cut.header))
                points -= 1.5 * (cut.header >= self._pitch)
            points -= 2 * rows.is_filler(cut.header, cut.header + self._pitch)
        return points
