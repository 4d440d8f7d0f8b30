"""One frame: its bytes, its format and when it was taken."""

import io
import os
from typing import IO, TYPE_CHECKING, Any, Literal, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _upcalls
from .._errors import Error, FormatError
from .._native._exporter import Exporter
from .._options import Unpack, shows_options
from . import _decoders
from ._conversions import AlternatingFields, conversion_to, prepared
from ._engine.options import ConvertOptions
from ._engine.passes import Conversion
from ._engine.planes import as_arrays, find_planes, flat_bytes, joined_bytes
from ._engine.samples import read_samples
from ._engine.smoothing import History, Moment, converting
from ._formats.checks import choice, whole
from ._formats.colorspaces import FIELDS, FieldName
from ._formats.format import Format
from ._formats.pixel_format import PixelFormat, is_jpeg
from ._formats.types import ArrayOrder, Buffers, Bytes, Samples

if TYPE_CHECKING:
    from PIL import Image

_NOTEBOOK_SIDE = 1280
_DETAILS = ("timestamp", "sequence", "field", "flags", "timestamp_source", "timecode")


class Frame(Exporter):
    """A frame that has not been copied or converted.

    It keeps its memory alive, and so does every array made from it. As an array, a buffer or a
    DLPack tensor it is its only plane, or else its flat bytes.
    """

    _moment: Moment | None = None

    def __init__(
        self,
        data: Buffers,
        fmt: Format,
        *,
        timestamp: float | None = None,
        sequence: int | None = None,
        field: FieldName | None = None,
        flags: int = 0,
        timestamp_source: str | None = None,
        timecode: Any = None,
    ) -> None:
        if not isinstance(fmt, Format):
            raise FormatError(f"A frame needs a v4lkit.Format, not {type(fmt).__name__}.")
        self._format = fmt
        self._arrays = as_arrays(data)
        self._found: list[Bytes] | None = None
        self.timestamp = timestamp
        self.sequence = sequence
        self.field = fmt.field if field is None else choice("field", field, FIELDS)
        self.flags = flags
        self.timestamp_source = timestamp_source
        self.timecode = timecode
        first = self._arrays[0] if len(self._arrays) == 1 else None
        if first is None or first.ndim != 1 or first.nbytes != fmt.nbytes:
            self._rows()

    @property
    def format(self) -> Format:
        return self._format

    @property
    def width(self) -> int:
        return self._format.width

    @property
    def height(self) -> int:
        return self._format.height

    @property
    def data(self) -> memoryview:
        """The bytes, laid out as `format` says. Planes in separate buffers are joined in a copy."""
        return self._flat().data

    @property
    def planes(self) -> tuple[NDArray[Any], ...]:
        """A view of each plane, without its padding and with its samples as they are stored."""
        return tuple(_typed(rows, self._format, index) for index, rows in enumerate(self._rows()))

    def samples(self) -> Any:
        """A copy of the unscaled samples: unpacked, untiled, shifted down and in native order.

        One channel gives (H, W). Several give (H, W, C), in the order RGBA, YUVA, HSV or left and
        right; if they differ in size, they come as a tuple.
        """
        return read_samples(self._rows(), self._format)

    @overload
    def to(
        self,
        to: ArrayOrder = "RGB",
        *,
        out: Buffers | None = None,
        **options: Unpack[ConvertOptions],
    ) -> Bytes: ...
    @overload
    def to(
        self,
        to: str | int | PixelFormat | Format,
        *,
        out: Buffers | None = None,
        **options: Unpack[ConvertOptions],
    ) -> Samples: ...
    @shows_options
    def to(
        self,
        to: str | int | PixelFormat | Format = "RGB",
        *,
        out: Buffers | None = None,
        **options: Unpack[ConvertOptions],
    ) -> Samples:
        """Converts the frame. Takes the options of `convert`."""
        return run_on(prepared(conversion_to, (self._format, to), options), self, out)

    def to_jpeg(self, quality: int = 90) -> bytes:
        """A JPEG file. An MJPEG frame is not encoded again, and `quality` then has no effect."""
        quality, pixel = whole("quality", quality, 1, 100), self._format.pixel_format
        if is_jpeg(pixel):
            return _decoders.jpeg_file(self._flat())
        pixels = self.to("GRAY" if pixel.family == "gray" else "RGB")
        return _decoders.encode_jpeg(pixels, quality, pixel.subsampling)

    @shows_options
    def to_pil(
        self,
        to: Literal["RGB", "RGBA", "GRAY", "Y16"] | None = None,
        **options: Unpack[ConvertOptions],
    ) -> "Image.Image":
        """Converts the frame to a Pillow image, which has memory of its own.

        Args:
            to: "RGB", "RGBA", "GRAY" (Pillow's "L") or "Y16" (Pillow's "I;16"). By default a grey
                frame stays grey, with 16 bits if it has more than 8, and any other gives RGB.
            **options: Those of `convert`.
        """
        from PIL import Image

        pixel = self._format.pixel_format
        is_gray = pixel.family == "gray" and options.get("palette") is None
        usual = ("Y16" if pixel.depth > 8 else "GRAY") if is_gray else "RGB"
        name = choice("to", to or usual, ("rgb", "rgba", "gray", "y16"))
        return Image.fromarray(self.to(name.upper(), **options))

    @shows_options
    def save(
        self,
        target: "str | os.PathLike[str] | IO[bytes]",
        to: Format | str | None = None,
        *,
        kind: str | None = None,
        quality: int | None = None,
        stretch: bool | str | tuple[float, float] | None = None,
        **options: Unpack[ConvertOptions],
    ) -> None:
        """Writes the frame to a file, as `v4lkit.save(target, frame)` does.

        Args:
            target: A path, whose suffix gives the type of file (.png, .jpg, .tiff, .dng, .npy,
                .raw and so on), or a binary file.
            to: The pixel format to store. By default it is the nearest to the frame's own.
            kind: The type of file, such as "png", where there is no suffix to give it.
            quality: That of a JPEG, from 1 to 100. By default it is 90.
            stretch: Stretches the contrast of a depth or thermal frame.
            **options: Those of `convert`.
        """
        given = {"kind": kind, "quality": quality, "stretch": stretch}
        _upcalls.load_save()(target, self, to, **given, **options)

    def tobytes(self) -> bytes:
        return self._flat().tobytes()

    def copy(self) -> "Frame":
        """The same frame in memory of its own, so that the driver can have its buffer back."""
        copy = _rebuild(self._flat().copy(), self._format, details_of(self))
        copy._moment = self._moment
        return copy

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        array = self.planes[0] if len(self._format.strides) == 1 else self._flat()
        return np.array(array, dtype) if copy else np.asarray(array, dtype)

    def __dlpack__(self, **options: Any) -> Any:
        array = self.__array__()
        try:
            return array.__dlpack__(**options)
        except (BufferError, TypeError):
            # Before DLPack 1.0 nothing could be read-only, and it never has other byte orders.
            if options.get("copy") is False:
                raise
            return array.astype(array.dtype.newbyteorder("=")).__dlpack__(**options)

    def __dlpack_device__(self) -> tuple[int, int]:
        return 1, 0  # the CPU

    def __bytes__(self) -> bytes:
        return self.tobytes()

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.tobytes(), self._format, details_of(self))

    def __repr__(self) -> str:
        number = "" if self.sequence is None else f" #{self.sequence}"
        return f"<Frame{number} {self._format}>"

    def _repr_png_(self) -> bytes | None:
        return preview_png(self, _NOTEBOOK_SIDE)

    def _export(self, strided: bool) -> NDArray[Any]:
        return self.__array__() if strided else self._flat()

    def _rows(self) -> list[Bytes]:
        if self._found is None:
            compressed = self._format.pixel_format.compressed
            self._found = [self._flat()] if compressed else find_planes(self._arrays, self._format)
        return self._found

    def _flat(self) -> Bytes:
        fmt, arrays = self._format, self._arrays
        if fmt.pixel_format.compressed:
            return joined_bytes(arrays)
        if len(arrays) == 1 and arrays[0].nbytes >= fmt.nbytes:
            return flat_bytes(arrays[0])[: fmt.nbytes]
        joined = np.zeros(fmt.nbytes, np.uint8)
        for target, rows in zip(find_planes([joined], fmt), self._rows(), strict=True):
            target[:] = rows
        return joined


def preview_png(frame: Frame, side: int) -> bytes | None:
    """A picture fit to look at, at most `side` pixels wide and high. None if it does not decode."""
    pixel, scale = frame.format.pixel_format, min(side / max(frame.format.size), 1)
    options: ConvertOptions = {"size": [max(round(x * scale), 1) for x in frame.format.size]}
    if pixel.family == "bayer":
        options |= {"develop": True}
    elif pixel.family == "gray" and pixel.depth > 8:
        options |= {"black_level": "1%", "exposure": "1%"}
    file = io.BytesIO()
    try:
        frame.to_pil("RGB", **options).save(file, "PNG", compress_level=3)
    except Error:
        return None
    return file.getvalue()


def run_on(conversion: Conversion, data: Any, out: Any) -> NDArray[Any]:
    """Converts a Frame, or whatever a Frame can be made of."""
    if isinstance(data, Frame):
        if type(conversion) is AlternatingFields:
            conversion = conversion.by_field.get(data.field, conversion)
        moment, data = data._moment, data._arrays[0] if len(data._arrays) == 1 else data._arrays
        if moment is not None:
            token = converting.set(moment)
            try:
                return conversion.run(data, out)
            finally:
                converting.reset(token)
    return conversion.run(data, out)


def in_stream(frame: Frame, history: History) -> Frame:
    """Makes the frame the next of a stream, so that its automatic gains follow those before it."""
    frame._moment = Moment(history, frame.sequence)
    return frame


def moment_of(frame: Frame) -> Moment | None:
    """The frame's place in its stream, if it came from one."""
    return frame._moment


def buffers_of(frame: Frame) -> list[NDArray[Any]]:
    """The buffers that the frame was made of."""
    return frame._arrays


def rows_of(frame: Frame) -> list[Bytes]:
    """Each plane as rows of bytes."""
    return frame._rows()


def details_of(frame: Frame) -> dict[str, Any]:
    """The keywords that the frame was made with."""
    return {name: getattr(frame, name) for name in _DETAILS}


# Stored pickles name this function, in this module.
def _rebuild(data: Any, fmt: Format, details: dict[str, Any]) -> Frame:
    return Frame(data, fmt, **details)


def _typed(rows: Bytes, fmt: Format, index: int) -> NDArray[Any]:
    storage = fmt.pixel_format._storage
    if not storage.planes or storage.packing or storage.arrangement:
        return rows
    plane = storage.planes[index]
    size = plane.nbytes if plane.bits else plane.nbytes // len(plane.samples)
    words: NDArray[Any] = rows
    if size in (2, 4):
        words = rows.view(f"{'>' if fmt.byteorder == 'big' else '<'}u{size}")
    per_group = plane.nbytes // words.itemsize
    per_pixel, rest = divmod(per_group, plane.samples.count("Y") or 1)
    return words if rest or per_pixel == 1 else words.reshape(len(words), -1, per_pixel)
