"""Picture files through Pillow: PNG, TIFF, BMP, WebP, GIF and text PNM. Pages are frames."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import CorruptFrame, Error, FormatError
from ..._text import printable
from .._shared.arrays import format_of_picture
from .._shared.limits import MAX_PICTURE_FILE_BYTES, check_claimed_size
from .reader import Reader, Stored
from .sources import Source

PNG_MAGIC = b"\x89PNG\r\n\x1a\n"
# Pillow has dozens of other decoders, and some of them start other programs.
_DECODERS = ("PNG", "TIFF", "BMP", "WEBP", "GIF", "PPM")
_OTHER_BYTE_ORDER = {"B": "L", "L": "B", "N": "B" if np.little_endian else "L"}


class _SourceFile(io.RawIOBase):
    def __init__(self, source: Source) -> None:
        self._source, self._position = source, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        base = self._source.size() if whence == io.SEEK_END else self._position if whence else 0
        self._position = max(base + offset, 0)
        return self._position

    def read(self, count: int = -1) -> bytes:
        data = self._source.read(self._position, MAX_PICTURE_FILE_BYTES if count < 0 else count)
        self._position += len(data)
        return data


def _raw_mode(tile: Any) -> str:
    mode = tile[3][0] if isinstance(tile[3], tuple) and tile[3] else tile[3]
    return mode if isinstance(mode, str) else ""


def _swapped(tile: Any) -> Any:
    mode = _raw_mode(tile)[:-1] + _OTHER_BYTE_ORDER[_raw_mode(tile)[-1]]
    parts = (*tile[:3], (mode, *tile[3][1:]) if isinstance(tile[3], tuple) else mode)
    return tile._make(parts) if hasattr(tile, "_make") else parts


class PictureReader(Reader):
    kind = "picture"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        source.keep()
        self._lock = threading.Lock()
        with self._decoding():
            self._image = self._open()
            self._count = getattr(self._image, "n_frames", 1)
            self._mode = self._image.mode
            if self._mode not in ("L", "RGB", "RGBA") and self._mode[0] not in "IF":
                alpha = self._mode in ("LA", "PA") or "transparency" in self._image.info
                self._mode = "L" if self._mode == "1" else "RGBA" if alpha else "RGB"
            first = self._decode(0)
        self.format = format_of_picture(first.shape, first.dtype, source.name)
        self._last = (0, first.tobytes())

    def __reduce__(self) -> tuple[type["PictureReader"], tuple[Source]]:
        return PictureReader, (self.source,)

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        from PIL import Image, UnidentifiedImageError

        name = self.source.name
        try:
            yield
        except (Error, MemoryError):
            raise
        except Image.DecompressionBombError as error:
            raise FormatError(f"{name} claims too many pixels: {error}") from None
        except UnidentifiedImageError:
            raise FormatError(f"{name} is damaged, or a kind of picture v4lkit lacks.") from None
        except Exception as error:  # Pillow's decoders raise many kinds on damaged input.
            raise CorruptFrame(f"{name} is a damaged picture: {printable(error)}") from None

    def _open(self) -> Any:
        from PIL import Image

        file: Any = _SourceFile(self.source)
        return Image.open(file, formats=_DECODERS)

    def _decode(self, index: int) -> NDArray[Any]:
        image = self._image
        image.seek(index)
        check_claimed_size(self.source.name, *image.size)
        if image.mode in ("RGB", "RGBA") and image.tile:
            mode = _raw_mode(image.tile[0])
            if mode.startswith("RGB") and mode.endswith((";16B", ";16L", ";16N")):
                return self._decode_deep_color(index)
        if image.mode[0] not in "IF":
            return np.asarray(image if image.mode == self._mode else image.convert(self._mode))
        samples = np.asarray(image)
        whole = samples.astype(np.uint16) if image.mode != "F" else None
        if whole is None or not np.array_equal(whole, samples):
            raise FormatError(f"{self.source.name} holds samples that are not 16-bit integers.")
        return whole

    def _decode_deep_color(self, index: int) -> NDArray[np.uint16]:
        """Pillow keeps each sample's high byte. Told the wrong byte order, it keeps the low."""
        high, low = self._open(), self._open()
        high.seek(index)
        low.seek(index)
        low.tile = [_swapped(tile) for tile in low.tile]
        whole: NDArray[np.uint16] = np.asarray(high).astype(np.uint16) << 8 | np.asarray(low)
        return whole[..., :3]

    def read(self, index: int) -> Stored | None:
        if index >= self._count:
            return None
        with self._lock:
            if self._last[0] != index:
                with self._decoding():
                    page = self._decode(index)
                if format_of_picture(page.shape, page.dtype, self.source.name) != self.format:
                    raise FormatError(f"{self.source.name} changes size or kind at page {index}.")
                self._last = (index, page.tobytes())
            return Stored(self._last[1])

    def count(self) -> int:
        return self._count
