"""Decodes a picture into an array, on one thread or in bands on several."""

import itertools
import os
from functools import partial

import numpy as np
import simplejpeg

from ...._errors import CorruptFrame
from ..._formats.types import Bytes
from .bands import Cutter
from .markers import BASELINE, EXTENDED, PROGRESSIVE, Picture, damaged
from .workers import run_all

# Below this, waking a thread costs about what it saves.
_PIXELS_PER_THREAD = 100_000
_MOST_THREADS_UNASKED = 8
_STRAY_BYTES = "extraneous bytes before marker"


def check_decodable(picture: Picture) -> None:
    """Cheap checks that come before memory is spent on the picture."""
    header = picture.header
    if (
        header.marker not in (BASELINE, EXTENDED, PROGRESSIVE)
        or header.precision != 8
        or len(header.sampling) not in (1, 3)
    ):
        raise CorruptFrame(
            f"The JPEG frame is of type SOF{header.marker - BASELINE}, with "
            f"{len(header.sampling)} components of {header.precision} bits. v4lkit decodes 8-bit "
            "grey and colour, baseline or progressive."
        )
    # Each block of 64 pixels takes at least one bit.
    if picture.end * 8 * 64 < header.width * header.height:
        raise CorruptFrame(
            f"The JPEG frame is cut short: {picture.end:,} bytes cannot hold "
            f"{header.width}x{header.height} pixels."
        )


def _refusal(error: ValueError) -> CorruptFrame:
    reason = str(error).removeprefix("Corrupt JPEG data: ")
    if "premature end" in reason.lower():
        return CorruptFrame("The JPEG frame is cut short: its coded data ends before its pixels.")
    return damaged(reason)


def _decode_piece(piece: Bytes, order: str, out: Bytes, *, strict: bool = True) -> bool:
    """Whether libjpeg met stray bytes. It tells only of its first complaint."""
    height, width = out.shape[:2]
    try:
        # simplejpeg picks the smallest scale that gives at least this size.
        simplejpeg.decode_jpeg(
            piece, order, min_height=height, min_width=width, buffer=out, strict=strict
        )
    except ValueError as error:
        if not (strict and _STRAY_BYTES in str(error)):
            raise _refusal(error) from None
        return True
    return False


def complaint_about(data: Bytes | bytes) -> ValueError | None:
    """What a strict decoder says, at the least cost."""
    try:
        simplejpeg.decode_jpeg(data, "GRAY", min_height=1, min_width=1)
    except ValueError as error:
        return error
    return None


def _check_last_interval(cutter: Cutter) -> None:
    """libjpeg paints missing data grey. Only here do the markers not show its loss."""
    piece = cutter.last_interval()
    error = None if piece is None else complaint_about(piece)
    if error and _STRAY_BYTES not in str(error):
        raise _refusal(error)


def _thread_count(picture: Picture, asked: int) -> int:
    if asked:
        return asked
    worthwhile = picture.header.width * picture.header.height // _PIXELS_PER_THREAD
    return max(1, min(worthwhile, len(os.sched_getaffinity(0)), _MOST_THREADS_UNASKED))


def decode(picture: Picture, order: str, out: Bytes, shrink: int, threads: int) -> None:
    """Fills `out`, which is contiguous and has 1/`shrink` of the picture's size, rounded up."""
    cutter, header = Cutter(picture), picture.header
    step, height = cutter.step, header.height

    def rows(top: int, bottom: int) -> Bytes:
        return out[top // shrink : -(-bottom // shrink)]

    def decode_band(top: int, bottom: int, target: Bytes) -> None:
        piece = cutter.band(top, bottom)
        target[-1] = 0
        if _decode_piece(piece, order, target):
            # simplejpeg finishes the picture before it complains, but does not promise to.
            if not target[-1].any():
                _decode_piece(piece, order, target, strict=False)
            if bottom == height:
                _check_last_interval(cutter)

    # Chroma that is subsampled vertically is interpolated across a cut. The two rows that touch
    # it come from a strip of their own, which pays only if the bands are much taller.
    has_seams = order != "GRAY" and len({v for _, v in header.sampling}) > 1
    steps = -(-height // step)
    count = min(_thread_count(picture, threads), steps // 4 if has_seams else steps)
    if count <= 1:
        decode_band(0, height, out)
        return
    cuts = [steps * index // count * step for index in range(1, count)]
    bands = [(a, b, rows(a, b)) for a, b in itertools.pairwise([0, *cuts, height])]
    seams = [
        (cut - step, cut + step, np.empty_like(rows(cut - step, cut + step)))
        for cut in (cuts if has_seams else ())
    ]
    run_all([partial(decode_band, *each) for each in bands + seams], count)
    for top, _, strip in seams:
        middle = step // shrink
        rows(top, height)[middle - 1 : middle + 1] = strip[middle - 1 : middle + 1]
