"""NumPy's .npy files: one picture, or a stack of them."""

import io
import math
import struct
import tokenize
from typing import Any

import numpy as np

from ..._errors import FormatError
from ..._text import printable
from ...pixels import Format
from .._shared.arrays import format_of_picture
from .._shared.limits import MAX_HEADER_BYTES, MAX_PICTURE_FILE_BYTES, check_claimed_size
from .reader import Reader, Stored
from .sources import MemorySource, Source

MAGIC = b"\x93NUMPY"
_HEADER_BYTES = 128


def build_header(shape: tuple[int, ...], dtype: np.dtype[Any]) -> bytes:
    """Always the same length, so that it can be rewritten as frames are added."""
    text = repr({"descr": dtype.str, "fortran_order": False, "shape": shape})
    length = _HEADER_BYTES - len(MAGIC) - 4
    return MAGIC + struct.pack("<BBH", 1, 0, length) + text.encode().ljust(length - 1) + b"\n"


def _read_header(source: Source) -> tuple[tuple[int, ...], bool, np.dtype[Any], int]:
    stream = io.BytesIO(source.read(0, MAX_HEADER_BYTES))
    npy = np.lib.format
    try:
        major, _ = npy.read_magic(stream)
        read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        shape, fortran, dtype = read(stream)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError) as error:
        raise FormatError(
            f"{source.name} has a damaged .npy header: {printable(str(error)[:200])}"
        ) from None
    if dtype.kind != "u" or dtype.itemsize > 2:
        raise FormatError(
            f"{source.name} holds {printable(dtype)} values; frames must be uint8 or uint16. "
            "Scale the array and save it with .astype()."
        )
    if not all(0 < side < 1 << 48 for side in shape):
        raise FormatError(f"{source.name} holds an array of shape {shape}, which has no frames.")
    return shape, fortran, dtype, stream.tell()


class NpyReader(Reader):
    """With `layout`, the array is only the bytes of frames laid out that way."""

    kind = "npy"

    def __init__(self, source: Source, layout: Format | None = None) -> None:
        super().__init__(source)
        shape, fortran, dtype, self._first = _read_header(source)
        nbytes = math.prod(shape) * dtype.itemsize
        if layout is not None:
            self.format = layout
            if not layout.nbytes or nbytes % layout.nbytes:
                raise FormatError(
                    f"{source.name} holds {nbytes:,} bytes in shape {shape}, which is no whole "
                    f"number of {layout.pixel_format.name} {layout.width}x{layout.height} frames."
                )
        else:
            if len(shape) == 3 and shape[2] == 2:
                raise FormatError(
                    f"{source.name} has two channels, in shape {shape}. State its pixel format, "
                    "such as YUYV, UYVY or Y8I, and its size."
                )
            stacked = len(shape) == 4 or (len(shape) == 3 and shape[2] not in (1, 3, 4))
            picture = shape[1:] if stacked else shape
            if len(picture) >= 2:
                check_claimed_size(source.name, picture[1], picture[0])
            self.format = format_of_picture(picture, dtype, source.name)
        self._claimed = nbytes // self.format.nbytes
        self._data = source
        if fortran:
            self._data, self._first = self._reorder(shape, dtype, nbytes), 0
        if self._data.known_size() is not None:
            self.count()

    def _reorder(self, shape: tuple[int, ...], dtype: np.dtype[Any], nbytes: int) -> Source:
        """Fortran order spreads each frame over the whole file, so it has to be read at once."""
        data = self.source.read(self._first, nbytes) if nbytes <= MAX_PICTURE_FILE_BYTES else b""
        if len(data) < nbytes:
            raise FormatError(
                f"{self.source.name} is in Fortran order, and is cut short or larger than "
                f"{MAX_PICTURE_FILE_BYTES:,} bytes. Save np.ascontiguousarray() of it."
            )
        return MemorySource(np.frombuffer(data, dtype).reshape(shape, order="F").tobytes())

    def read(self, index: int) -> Stored | None:
        if index >= self._claimed:
            return None
        nbytes = self.format.nbytes
        data = self._data.read(self._first + index * nbytes, nbytes)
        if len(data) < nbytes:
            self.count()
            return None
        return Stored(data)

    def count(self) -> int:
        whole = (self._data.size() - self._first) // self.format.nbytes
        if whole < self._claimed:
            self.warn_cut_short(whole)
        return min(whole, self._claimed)
