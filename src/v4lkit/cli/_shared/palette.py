"""Palettes: a colour map's name, or a file that is .npy, numbers as text, or raw bytes."""

import io
import os
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ..._text import printable
from ..._textfile import decode, read_bytes
from ...pixels._internal import COLOR_MAPS

_MAX_BYTES = 1 << 20
_COUNTS = (256 * 3, 256 * 4)
_CHANNELS = {
    word: name[0] for name in ("red", "green", "blue", "alpha") for word in (name, name[0])
}


def _named_columns(heading: list[str]) -> list[int] | None:
    """Where red, green, blue and perhaps alpha are, if this line names them."""
    names = [_CHANNELS.get(word.lower()) for word in heading]
    if not set("rgb") <= set(names):
        return None
    return [names.index(name) for name in "rgba" if name in names]


def _from_text(text: str) -> NDArray[Any]:
    """Comments and titles are skipped. A heading such as "index, B, G, R" picks the columns."""
    values: list[float] = []
    columns: list[int] | None = None
    count = 0
    for number, line in enumerate(text.splitlines(), 1):
        words = re.findall(r'[^\s,;()\[\]"]+', line.partition("#")[0])
        cells = [words[at] for at in columns] if columns and len(words) == count else words
        try:
            values += [float(cell) for cell in cells]
        except ValueError:
            if values:
                raise ValueError(f"line {number} has more than numbers: {line[:40]!r}") from None
            if named := _named_columns(words):
                columns, count = named, len(words)
    return np.array(values)


def _values(data: bytes) -> NDArray[Any]:
    if data.startswith(b"\x93NUMPY"):
        values = np.load(io.BytesIO(data)).astype(float, casting="same_kind")
    elif len(data) in _COUNTS:  # as text, 768 numbers take at least 1,535 bytes
        values = np.frombuffer(data, np.uint8)
    else:
        values = _from_text(decode(data))
    if values.size not in _COUNTS:
        raise ValueError(f"it has {values.size:,} numbers")
    if (wrong := values[~np.isin(values, np.arange(256))]).size:
        raise ValueError(f"it has the value {wrong[0]}")
    result: NDArray[Any] = values.astype(np.uint8).reshape(256, -1)
    return result


def read_palette(path: str) -> NDArray[Any] | str:
    """A file that is there wins over a colour map of the same name."""
    if not os.path.isfile(path) and path.lower() in COLOR_MAPS:
        return path
    if path.isalpha() and not os.path.exists(path):
        raise FormatError(
            f"There is no colour map or file {printable(path)}. The maps: {', '.join(COLOR_MAPS)}."
        )
    data = read_bytes(path, _MAX_BYTES)
    try:
        return _values(data)
    except (ValueError, TypeError, EOFError, MemoryError) as error:
        raise FormatError(
            f"{printable(path)} is not a palette of 256 colours, each 3 or 4 whole numbers from 0 "
            f"to 255: {printable(error)}."
        ) from None
