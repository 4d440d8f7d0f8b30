"""Pieces of HTML for notebooks. Whatever text goes in stays text."""

import binascii
from collections.abc import Iterable, Sequence

from ._text import printable

_LEFT = 'style="text-align:left"'


def _text(value: object) -> str:
    import html  # its table of entities takes 2 ms to load

    # A notebook would typeset whatever lies between two dollar signs, unless they are in two tags.
    return html.escape(printable(value)).replace("$", "<span>$</span>")


def paragraph(text: object) -> str:
    return f"<p>{_text(text)}</p>"


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag} {_LEFT}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f"<table><thead>{row('th', headers)}</thead><tbody>{body}</tbody></table>"


def figure(png: bytes | None, lines: Iterable[object], width: int) -> str:
    """A picture above a caption. Several of them flow side by side."""
    source = f"data:image/png;base64,{binascii.b2a_base64(png or b'', newline=False).decode()}"
    picture = f'<img src="{source}" alt=""><br>' if png else ""
    style = f"display:inline-block;vertical-align:top;margin:0 8px 8px 0;width:{width}px"
    return f'<div style="{style}">{picture}{"<br>".join(map(_text, lines))}</div>'
