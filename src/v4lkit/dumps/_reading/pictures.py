"""Picture files through Pillow: PNG, TIFF, BMP, WebP, GIF and PBM. Pages are frames.

Pillow reads some rare forms only roughly. Those are refused.
"""

import io
import re
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import CorruptFrame, Error, FormatError
from ..._text import printable
from .._shared.arrays import format_of_picture
from .._shared.limits import check_claimed_size
from .reader import Reader, Stored
from .sources import Source, SourceFile

PNG_MAGIC = b"\x89PNG\r\n\x1a\n"
# Pillow has dozens of other decoders, and some of them start other programs.
_DECODERS = ("PNG", "TIFF", "BMP", "WEBP", "GIF", "PPM", "JPEG")
_OTHER_BYTE_ORDER = {"B": "L", "L": "B", "N": "B" if np.little_endian else "L"}
_ORIENTATION = 274
_UPRIGHT: dict[object, Callable[[NDArray[Any]], NDArray[Any]]] = {
    2: lambda picture: picture[:, ::-1],
    3: lambda picture: picture[::-1, ::-1],
    4: lambda picture: picture[::-1],
    5: lambda picture: picture.swapaxes(0, 1),
    6: lambda picture: picture[::-1].swapaxes(0, 1),
    7: lambda picture: picture[::-1, ::-1].swapaxes(0, 1),
    8: lambda picture: picture[:, ::-1].swapaxes(0, 1),
}
# Tags of TIFF.
_BITS, _PHOTOMETRIC, _DESCRIPTION, _PLANAR, _EXTRA, _SAMPLE_FORMAT = 258, 262, 270, 284, 338, 339
_DNG_VERSION, _DEPTH = 50706, 32997
_STRIPS, _TILES, _LONG = (273, 279), (324, 325), 4
_DECODING_TAGS = {256, 257, 258, 259, 262, 266, 274, 277, 278, 284, 292, 293, 317, 320, 322, 323}
_DECODING_TAGS |= {338, 339, 347, 529, 530, 532, _DNG_VERSION, _DEPTH}


def _orientation(image: Any) -> object:
    try:
        return image.getexif().get(_ORIENTATION)
    except Exception:  # Damaged EXIF data raises many kinds, and does not spoil the picture.
        return None


def is_turned(source: Source) -> bool:
    """Whether the EXIF data of a JPEG file says that its picture is not stored upright."""
    if b"Exif\0\0" not in source.read(0, 1 << 17):
        return False
    from PIL import Image

    file: Any = SourceFile(source)
    try:
        return _orientation(Image.open(file, formats=["JPEG"])) in _UPRIGHT
    except (OSError, Image.DecompressionBombError):
        return False


def _rare_tiff(tags: Any) -> str | None:
    bits = tags.get(_BITS, (1,))
    deep = max(bits) > 8
    forms = {
        "a camera's raw file; open it with rawpy": _DNG_VERSION in tags,
        "a TIFF file with 16-bit planes": deep and len(bits) > 1 and tags.get(_PLANAR) == 2,
        "a TIFF file with premultiplied 16-bit colour": deep and 1 in tags.get(_EXTRA, ()),
        "a 16-bit TIFF file that is neither grey nor RGB": deep and tags.get(_PHOTOMETRIC, 1) > 2,
        "a TIFF file of signed bytes": not deep and 2 in tags.get(_SAMPLE_FORMAT, ()),
        "a TIFF volume": tags.get(_DEPTH, 1) != 1,
    }
    return next((name for name, applies in forms.items() if applies), None)


def _raw_mode(tile: Any) -> str:
    mode = tile[3][0] if isinstance(tile[3], tuple) and tile[3] else tile[3]
    return mode if isinstance(mode, str) else ""


def _with_mode(tile: Any, mode: str) -> Any:
    parts = (*tile[:3], (mode, *tile[3][1:]) if isinstance(tile[3], tuple) else mode)
    return tile._make(parts) if hasattr(tile, "_make") else parts


def _page_alone(tags: Any, source: Source) -> Any:
    """A compressed page as a file of its own. libtiff would walk the whole stack for each page."""
    from PIL import Image, TiffImagePlugin

    starts, lengths = _TILES if _TILES[0] in tags else _STRIPS
    if starts not in tags or sum(tags[lengths]) > source.size():
        raise ValueError("its strips are longer than the file")
    parts = [source.read(*each) for each in zip(tags[starts], tags[lengths], strict=True)]
    header = tags.prefix + struct.pack("<HI" if tags.prefix == b"II" else ">HI", 42, 8)
    alone = TiffImagePlugin.ImageFileDirectory_v2(header)
    for tag in tags.keys() & _DECODING_TAGS:
        alone[tag] = tags[tag]
    alone.tagtype[starts] = alone.tagtype[lengths] = _LONG
    alone[lengths] = tuple(map(len, parts))
    alone[starts] = offsets = tuple(accumulate(map(len, parts[:-1]), initial=0))
    if starts == _TILES[0]:  # Pillow moves only strips past the tags.
        first = len(header) + len(alone.tobytes(len(header)))
        alone[starts] = tuple(first + each for each in offsets)
    data = b"".join([header, alone.tobytes(len(header)), *parts])
    return Image.open(io.BytesIO(data), formats=["TIFF"])


class PictureReader(Reader):
    kind = "picture"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._lock = threading.Lock()
        source.keep()
        with self._decoding():
            self._images = [self._open()]
            image = self._images[0]
            # A JPEG file's further pictures are previews.
            self._count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
            self._mode = image.mode
            if self._mode not in ("L", "RGB", "RGBA") and self._mode[0] not in "IF":
                alpha = self._mode in ("LA", "PA") or "transparency" in image.info
                self._mode = "L" if self._mode == "1" else "RGBA" if alpha else "RGB"
            first = self._decode(0)
            tags = getattr(image, "tag_v2", {})
        self.format = format_of_picture(first.shape, first.dtype, source.name)
        if tags.get(_BITS) == (12,):
            self.format = self.format.replace(pixel_format="Y12")
        self._kind, self._last = (first.shape, first.dtype), (0, first.tobytes())
        claimed = re.match(r"(?s)ImageJ=.*?images=([0-9]{1,9})", str(tags.get(_DESCRIPTION)))
        if claimed and int(claimed[1]) > self._count:
            self.warn_once(
                f"ImageJ lists only {self._count} of its {claimed[1]} pictures as pages."
            )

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

        file: Any = SourceFile(self.source)
        return Image.open(file, formats=_DECODERS)

    def _page(self, which: int, index: int) -> Any:
        """Not yet decoded."""
        if which == len(self._images):
            self._images.append(self._open())
        image = self._images[which]
        if image.tell() == index and not image.tile and image.format == "TIFF":
            image = self._images[which] = self._open()
        image.seek(index)
        if self._count > 1 and getattr(image, "use_load_libtiff", False):
            # Pillow before 11 cannot write the tags of several strips.
            with suppress(NotImplementedError):
                return _page_alone(image.tag_v2, self.source)
        return image

    def _decode(self, index: int) -> NDArray[Any]:
        image = self._page(0, index)
        check_claimed_size(self.source.name, *image.size)
        if image.format != "TIFF":
            samples = self._samples(image, index)
            upright = _UPRIGHT.get(_orientation(image))
            return upright(samples) if upright else samples
        if form := _rare_tiff(image.tag_v2):
            raise FormatError(f"{self.source.name} is {form}. v4lkit does not read that.")
        # Pillow rotates a TIFF picture itself, but inverts it only up to 8 bits.
        samples = self._samples(image, index)
        if samples.itemsize == 2 and image.tag_v2.get(_PHOTOMETRIC) == 0:
            samples = samples ^ np.uint16((1 << min(image.tag_v2[_BITS][0], 16)) - 1)
        return samples

    def _samples(self, image: Any, index: int) -> NDArray[Any]:
        mode = _raw_mode(image.tile[0]) if image.tile else ""
        if mode == "LA;16B":
            # Read as RGBA, the four bytes of a pixel stay as they are.
            image.tile = [_with_mode(tile, "RGBA") for tile in image.tile]
            return np.asarray(image).view(">u2")[..., 0].astype(np.uint16)
        if mode.startswith("RGB") and mode.endswith((";16B", ";16L", ";16N")):
            # Pillow keeps each sample's high byte. Told the wrong byte order, it keeps the low.
            low = self._page(1, index)
            low.tile = [_with_mode(t, mode[:-1] + _OTHER_BYTE_ORDER[mode[-1]]) for t in low.tile]
            both: NDArray[np.uint16] = np.asarray(image).astype(np.uint16) << 8 | np.asarray(low)
            return both[..., :3]
        if image.mode[0] not in "IF":
            return np.asarray(image if image.mode == self._mode else image.convert(self._mode))
        samples = np.asarray(image)
        whole = samples.astype(np.uint16) if image.mode != "F" else None
        if whole is None or not np.array_equal(whole, samples):
            raise FormatError(f"{self.source.name} holds samples that are not 16-bit integers.")
        return whole

    def read(self, index: int) -> Stored | None:
        if index >= self._count:
            return None
        with self._lock:
            if self._last[0] != index:
                with self._decoding():
                    page = self._decode(index)
                if (page.shape, page.dtype) != self._kind:
                    raise FormatError(f"{self.source.name} changes size or kind at page {index}.")
                self._last = (index, page.tobytes())
            return Stored(self._last[1])

    def count(self) -> int:
        return self._count
