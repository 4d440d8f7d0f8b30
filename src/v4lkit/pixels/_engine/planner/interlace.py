"""Field orders and deinterlacing."""

import numpy as np
from numpy.typing import ArrayLike

from ..._formats.format import Format
from .graph import Line, Rows, apply
from .picture import Channel, Picture


def has_two_fields(field: str) -> bool:
    return field.startswith(("interlaced", "seq"))


def _stored_rows(count: int, field: str) -> Rows:
    """Where each row of the picture is stored when one field follows the other."""
    y = np.arange(count, dtype=np.int32)
    first = int(field == "seq_bt")
    return np.where(y % 2 == first, y // 2, (count + 1 - first) // 2 + y // 2)


def from_stored_order(line: Line, field: str) -> Line:
    return line.take(_stored_rows(line.height, field)) if field.startswith("seq") else line


def to_stored_order(line: Line, field: str) -> Line:
    is_sequential = field.startswith("seq")
    return line.take(np.argsort(_stored_rows(line.height, field))) if is_sequential else line


def field_rows(index: ArrayLike, parity: ArrayLike, fields: int, height: int) -> Rows:
    """Row `index` of the field with that parity, kept inside that field."""
    last = (height - 1 - np.asarray(parity)) // fields
    rows = np.clip(index, 0, np.maximum(last, 0)) * fields + parity
    return np.asarray(np.minimum(rows, height - 1), np.int32)


def mix(line: Line, rows: list[Rows], sixteenths: ArrayLike) -> Line:
    """Each new row is a weighted sum of three."""
    weights = np.ascontiguousarray(np.broadcast_to(sixteenths, (len(rows[0]), 3)), np.uint8)
    return apply(f"mix_{line.type}", [line.take(each) for each in rows], line.size, weights)


def _older_field(fmt: Format) -> int:
    """V4L2's plain "interlaced" starts at the bottom for the 525-line standards."""
    is_525 = fmt.field == "interlaced" and fmt.height in (480, 486)
    return int(is_525 or fmt.field.endswith(("_bt", "bottom")))


def _bobbed(line: Line, parity: int, height: int) -> Line:
    """`line` is one field. The rows between its rows are the mean of their neighbours."""
    place = np.arange(height) - parity
    above, below = (field_rows((place + i) // 2, 0, 1, line.height) for i in (0, 1))
    return mix(line, [above, below, below], (8, 8, 0))


def mixes_rows(fmt: Format, method: str) -> bool:
    """Whether there is anything for `deinterlace` to do."""
    if fmt.field in ("top", "bottom"):
        return method == "bob"
    return method != "weave" and has_two_fields(fmt.field)


def deinterlace(picture: Picture, fmt: Format, method: str) -> Picture:
    """Single fields that are bobbed must have chroma in every row."""
    is_single = fmt.field in ("top", "bottom")
    parity = _older_field(fmt)

    def progressive(_: str, channel: Channel) -> Channel:
        line, y = channel.line, np.arange(channel.line.height)
        if is_single:
            return channel.on(_bobbed(line, parity, 2 * line.height))
        if line.height == 1:
            return channel
        if method == "bob":
            return channel.on(_bobbed(line.take(y[parity::2]), parity, line.height))
        # At the edges the other field's only neighbour counts twice.
        rows = np.pad(y.astype(np.int32), 1, mode="reflect")
        return channel.on(mix(line, [rows[:-2], rows[1:-1], rows[2:]], (4, 8, 4)))

    return picture.mapped(progressive, height=picture.height * (2 if is_single else 1))
