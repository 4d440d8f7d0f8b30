"""A picture of several candidates side by side, so that the eye can settle what bytes cannot."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..._keywords import as_options
from ...pixels import Frame
from .._guess import Guess, first_frame
from .._reading.sources import Source

_TILE = 480
_GAP = 12
_LINE = 20
_LINES = 4
_LETTERS = 58
_MOST_GAIN = 256


def _to_see(frame: Frame) -> dict[str, Any]:
    """What it takes to judge a mosaic, or grey that uses little of its range."""
    pixel = frame.format.pixel_format
    if pixel.family == "bayer":
        return {"develop": True}
    if pixel.family == "gray" and pixel.depth > 8:
        black, white = (int(each) for each in np.percentile(frame.samples()[::4, ::4], (1, 99)))
        top = (1 << pixel.depth) - 1
        if 0 < white - black < top / 4:
            gain = min((top - black) / (white - black), _MOST_GAIN)
            return {"black_level": black, "exposure": round(gain, 1)}
    return {}


def thumbnail(frame: Frame, side: int) -> Image.Image:
    """The frame within a square, developed or stretched if it needs to be."""
    scale = side / max(frame.width, frame.height)
    options = _to_see(frame)
    options["size"] = max(round(frame.width * scale), 1), max(round(frame.height * scale), 1)
    return Image.fromarray(frame.to("RGB", **options))


def picture_options(source: Source, candidate: Guess) -> str:
    """The options with which `v4lkit convert` gives the picture that the sheet shows."""
    return as_options(candidate.keywords | _to_see(first_frame(source, candidate)))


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
        options = textwrap.wrap(
            picture_options(source, candidate), _LETTERS, break_on_hyphens=False
        )
        for row, line in enumerate([title, *options][:_LINES]):
            at = x, y + tile.height + 4 + row * _LINE
            draw.text(at, line, "#b0b4ba" if row else "white", font)
    return sheet
