"""A picture of several candidates side by side, so that the eye can settle what bytes cannot."""

import math
import textwrap
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

from ...pixels import Frame
from .._guess import Guess
from .._reading.opening import open_reader
from .._reading.request import Request
from .._reading.sources import Source

_TILE = 480
_GAP = 12
_LINE = 20
_LINES = 4
_LETTERS = 58


def first_frame(source: Source, candidate: Guess) -> Frame:
    if not candidate.described:
        return Frame(source.read(candidate.header, candidate.format.nbytes), candidate.format)
    stored = open_reader(source, Request({}))[0].read(0)
    assert stored is not None
    return Frame(stored.data, candidate.format)


def thumbnail(frame: Frame, side: int) -> Image.Image:
    """The frame within a square. A mosaic is balanced and brightened, or it could not be judged."""
    scale = side / max(frame.width, frame.height)
    size = max(round(frame.width * scale), 1), max(round(frame.height * scale), 1)
    if frame.format.pixel_format.family == "bayer":
        return Image.fromarray(frame.to("RGB", size=size, white_balance="auto", gamma="srgb"))
    return Image.fromarray(frame.to("RGB", size=size))


def contact_sheet(source: Source, candidates: Sequence[Guess]) -> Image.Image:
    tiles = [thumbnail(first_frame(source, each), _TILE) for each in candidates]
    across = 2 if len(tiles) == 4 else min(len(tiles), 3 if len(tiles) in (5, 6) else 4)
    step_x = _TILE + _GAP
    step_y = max(tile.height for tile in tiles) + _LINES * _LINE + _GAP
    size = across * step_x + _GAP, math.ceil(len(tiles) / across) * step_y + _GAP
    sheet = Image.new("RGB", size, "#202124")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(15)
    for index, (candidate, tile) in enumerate(zip(candidates, tiles, strict=True)):
        x, y = _GAP + index % across * step_x, _GAP + index // across * step_y
        sheet.paste(tile, (x, y))
        title = f"{index + 1}.  {candidate.format}   {candidate.score:.2f}   {candidate.note}"
        options = textwrap.wrap(candidate.options, _LETTERS, break_on_hyphens=False)
        for row, line in enumerate([title, *options][:_LINES]):
            at = x, y + tile.height + 4 + row * _LINE
            draw.text(at, line, "#b0b4ba" if row else "white", font)
    return sheet
