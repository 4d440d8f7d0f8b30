"""A bar chart as SVG: for each job, the time of v4lkit, of its fastest peer and of a copy."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

_LEFT, _SPAN, _BAR, _GROUP, _TOP = 250, 400, 13, 54, 40
_COLORS = "#0b7a53", "#b5651d", "#9aa0a6"


class Group(NamedTuple):
    title: str
    bars: Sequence[tuple[str, float]]  # names and seconds


def _text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def chart(caption: str, groups: Sequence[Group]) -> str:
    """Each group is scaled to its own longest bar."""
    width, height = _LEFT + _SPAN + 170, _TOP + _GROUP * len(groups)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" font-family="sans-serif" font-size="12" fill="#202124">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        _text(12, 22, caption, 'font-weight="bold"'),
    ]
    for index, (title, bars) in enumerate(groups):
        top, longest = _TOP + _GROUP * index, max(seconds for _, seconds in bars)
        parts.append(_text(_LEFT - 10, top + 25, title, 'text-anchor="end"'))
        for row, ((name, seconds), color) in enumerate(zip(bars, _COLORS, strict=True)):
            y, length = top + row * (_BAR + 1), _SPAN * seconds / longest
            parts += [
                f'<rect x="{_LEFT}" y="{y}" width="{length:.0f}" height="{_BAR}" fill="{color}"/>',
                _text(_LEFT + length + 6, y + 11, f"{name} {seconds * 1e3:.2f} ms"),
            ]
    return "\n".join([*parts, "</svg>\n"])
