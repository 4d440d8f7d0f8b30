"""H.264 and HEVC, through PyAV."""

import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import CorruptFrame, FormatError
from .._engine.passes import Conversion, plan_passes
from .._engine.task import Task
from .._formats.format import Format
from .._formats.names import lookup
from .._formats.types import Bytes
from .nal_units import NalUnits
from .packets import coded_bytes, decoded_format

# By their numbers in ITU-T H.273.
_MATRICES = {1: "bt709", 5: "bt601", 6: "bt601", 7: "smpte240m", 9: "bt2020", 10: "bt2020c"}
# FFmpeg's AVColorRange. A stream that does not say is limited, as both standards prescribe.
_FULL_RANGE = 2
# A decoder works on whole blocks, and on rows that are padded for its vector code.
_LARGEST_PADDING = 128


def _import_av(fmt: Format) -> Any:
    try:
        import av
    except ImportError:
        raise FormatError(
            f"Decoding {fmt.pixel_format} needs PyAV: pip install 'v4lkit[video]'. Without it, "
            "frames can be captured and saved unchanged."
        ) from None
    return av


class Decoded(NamedTuple):
    planes: list[Bytes]
    format: Format
    number: int | None = None
    """What was passed with the picture's packet."""


class RecordedBytes(np.ndarray[Any, np.dtype[np.uint8]]):
    """A packet from a file, which can fetch the packets that its picture needs."""

    picture: Callable[[], Decoded | None] | None = None


class VideoDecoder:
    """Decodes the packets of one stream, in order. Each is one access unit with start codes."""

    def __init__(self, fmt: Format) -> None:
        self._av, self._format = _import_av(fmt), fmt
        self._context = self._av.CodecContext.create(fmt.pixel_format.name.lower(), "r")
        # Frame threads would delay every picture, and any threads would be missing after a fork.
        self._context.thread_count = 1
        most = (fmt.width + _LARGEST_PADDING) * (fmt.height + _LARGEST_PADDING)
        self._context.options = {"max_pixels": str(most), "err_detect": "explode"}
        self._has_pictures = self._awaits_key = False
        self._units, self._parameters = NalUnits(fmt.pixel_format), b""

    @property
    def reorders(self) -> bool:
        """Whether pictures come out in another order than their packets went in."""
        return bool(self._context.has_b_frames)

    def reorder_as(self, other: "VideoDecoder") -> None:
        """Takes over how many pictures another decoder has found that the stream holds back."""
        if depth := getattr(other._context, "reorder_depth", 0):
            self._context.reorder_depth = depth

    def prime(self, parameter_sets: bytes) -> None:
        """Puts these before the next packet."""
        self._parameters = parameter_sets

    def reset(self) -> None:
        """Says that packets were lost. The pictures that would be smeared are then left out."""
        # Once reset, the H.264 decoder holds such pictures back by itself, also in a stream that
        # is refreshed without key frames.
        self._context.flush_buffers()
        self._awaits_key = self._format.pixel_format.name == "HEVC"

    def decode(self, packet: Any, number: int | None = None) -> list[Decoded]:
        """The pictures that are now complete: none before the first key frame."""
        data = coded_bytes(packet)
        try:
            if not len(data):
                raise CorruptFrame(f"The {self._format.pixel_format} frame is empty.")
            if self._parameters:
                data, self._parameters = coded_bytes([self._parameters, data]), b""
            # FFmpeg reads past the end of its input, so that goes into memory of FFmpeg's own.
            copy = self._av.Packet(len(data))
            copy.update(data)
            copy.pts = number
            return self._pictures(copy)
        except CorruptFrame:
            self.reset()
            raise

    def flush(self) -> list[Decoded]:
        """Ends the stream, and gives the pictures that were held back to be reordered."""
        return self._pictures(None)

    def _pictures(self, packet: Any) -> list[Decoded]:
        try:
            pictures = self._context.decode(packet)
        except self._av.FFmpegError as error:
            data = b"" if packet is None else bytes(packet)
            # Until the parameter sets have come, FFmpeg calls every packet invalid.
            if not self._has_pictures and not self._units.starts_a_stream(data):
                return []
            raise CorruptFrame(
                f"Cannot decode this frame of {self._format}: {error.strerror}. It is damaged, "
                "or the format is wrong."
            ) from None
        self._has_pictures |= bool(pictures)
        self._awaits_key &= not any(picture.key_frame for picture in pictures)
        return [] if self._awaits_key else [self._checked(picture) for picture in pictures]

    def _checked(self, picture: Any) -> Decoded:
        source = self._format
        if (picture.width, picture.height) != source.size:
            raise CorruptFrame(
                f"The stream's pictures are {picture.width}x{picture.height}, but the format is "
                f"{source}."
            )
        if picture.is_corrupt:
            raise CorruptFrame(f"This frame of {source} is damaged, or one before it was lost.")
        pixel = lookup(picture.format.name.replace("yuvj", "yuv"))
        if pixel is None or pixel.family == "rgb":
            picture = picture.reformat(format="rgb48le")
            fmt = decoded_format(source, "RGB48", *source.size)
        else:
            fmt = decoded_format(
                source,
                pixel.name,
                *source.size,
                matrix=_MATRICES.get(picture.colorspace, source.matrix),
                range="full" if picture.color_range == _FULL_RANGE else "limited",
                siting="left",
            )
        planes = [np.frombuffer(memoryview(each).toreadonly(), np.uint8) for each in picture.planes]
        strides = [each.line_size for each in picture.planes]
        return Decoded(planes, fmt.replace(strides=strides), picture.pts)


class VideoConversion:
    """Remembers earlier packets, so it must be given all of them, in order, unless from a file."""

    def __init__(self, source: Format, task: Task) -> None:
        self._source, self._task = source, task
        self._decoder = VideoDecoder(source)
        self._lock = threading.Lock()
        # The layout is known only with the first picture. Planning for the usual one now refuses
        # impossible options at once.
        usual = decoded_format(source, "YUV420", *source.size)
        self._rest: tuple[Format, Conversion] = usual, plan_passes(usual, task)

    def run(self, data: Any, out: Any) -> NDArray[Any]:
        with self._lock:
            if isinstance(data, RecordedBytes) and data.picture and (recorded := data.picture()):
                pictures = [recorded]
            else:
                pictures = self._decoder.decode(coded_bytes(data, out))
            if not pictures:
                raise CorruptFrame(
                    f"This frame of {self._source} gives no picture yet. Decoding starts at a key "
                    "frame and needs every frame after it: pass them in order to one Converter, "
                    "or use Camera.read()."
                )
            picture = pictures[-1]
            if picture.format != self._rest[0]:
                self._rest = picture.format, plan_passes(picture.format, self._task)
            return self._rest[1].run(picture.planes, out)
