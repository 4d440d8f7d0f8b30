"""Tables and JSON on standard output. Cells are always plain text, never markup."""

import json
import sys
from collections.abc import Iterable, Sequence

from ..._text import printable


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for header in headers:
        table.add_column(Text(header), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    # In a pipe each row stays on one line, for grep.
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, default=str))
