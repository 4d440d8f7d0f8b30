"""MP4 and Matroska files, through PyAV."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any

import numpy as np

from ..._errors import FormatError
from ..._keywords import spell
from ..._text import printable
from ...pixels import Format, Frame
from ...pixels._internal import NalUnits, rows_of
from .._shared import libav
from .._shared.rates import DEFAULT_FPS
from .encoding import Encoded
from .output_files import GrowingFile, Output
from .settings import Settings
from .sinks import Sink
from .video_codecs import codec_for, pixel_formats

_TICK = Fraction(1, 60_000)
_LONGEST_GAP = 3600


class _File:
    """What the muxer writes to. It keeps a failure, which would not pass through FFmpeg intact."""

    def __init__(self, output: Output) -> None:
        self._output, self._position = output, 0
        self.failure: OSError | None = None
        self.stopped = False

    def seekable(self) -> bool:
        return self._output.seekable

    def seek(self, offset: int, whence: int = 0) -> int:
        if whence:
            return -1
        self._output.seek(offset)
        self._position = offset
        return offset

    def tell(self) -> int:
        return self._position

    def write(self, data: bytes) -> int:
        try:
            if not self.stopped:
                self._output.write(data)
        except OSError as error:
            self.failure, self.stopped = error, True
        self._position += len(data)
        return len(data)


class VideoSink(Sink):
    """A recording or a pipe gets each frame at once, in a piece that needs no trailer."""

    def __init__(self, output: Output, fmt: Format, settings: Settings) -> None:
        super().__init__(output, fmt, settings)
        self._av, self._file = libav.import_av(), _File(output)
        self._live = isinstance(output, GrowingFile) or not output.seekable
        self._fps = settings.fps or DEFAULT_FPS
        self._codec = codec_for(settings, fmt.pixel_format)
        self._container: Any = None
        self._time, self._ticks = Fraction(0), -1
        self._last_timestamp: float | None = None

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except (self._av.FFmpegError, ValueError) as error:
            raise FormatError(
                f"Cannot write {self.format} as {printable(self._codec)} in {self.settings.kind} "
                f"({printable(error)}). Try another codec, size or pixel format."
            ) from None
        if self._file.failure:
            raise self._file.failure

    def _open_container(self) -> None:
        mp4 = self.settings.kind == "mp4"
        muxing = {"flush_packets": "1"}
        if self._live and mp4:
            muxing["movflags"] = "frag_every_frame+empty_moov+default_base_moof"
        elif self._live:
            muxing["cluster_size_limit"] = "1"
        self._container = self._av.open(self._file, "w", "mp4" if mp4 else "matroska", muxing)

    def _start(self) -> None:
        fmt = self.format
        if self._av.Codec(self._codec, "w").type != "video":
            raise ValueError("it is no video codec")
        self._open_container()
        self._stream = self._container.add_stream(self._codec, self._fps)
        self._stream.time_base = _TICK
        coder = self._stream.codec_context
        coder.width, coder.height = fmt.size
        coder.pix_fmt, coder.time_base = pixel_formats()[fmt.pixel_format], _TICK
        coder.color_range = libav.FULL_RANGE if fmt.range == "full" else libav.LIMITED_RANGE
        if self.settings.pixel_aspect:
            coder.sample_aspect_ratio = self.settings.pixel_aspect
        coder.color_trc = libav.TRANSFERS.get(fmt.transfer, libav.UNSPECIFIED)
        coder.color_primaries = libav.PRIMARIES.get(fmt.colorspace, libav.UNSPECIFIED)
        if fmt.pixel_format.family == "yuv":
            coder.colorspace = libav.MATRICES[fmt.matrix]
        if coder.name.startswith(("libx264", "libx265")):
            coder.options = {"crf": f"{51 - 0.36 * self.settings.quality:.1f}", "preset": "faster"}
            if coder.name == "libx265":
                coder.options["x265-params"] = "log-level=none"
            if self._live:
                coder.options |= {"preset": "superfast", "tune": "zerolatency"}

    def _next_ticks(self, timestamp: float | None) -> int:
        """Follows the timestamps, so that a dropped frame leaves a gap and not a jump."""
        last, self._last_timestamp = self._last_timestamp, timestamp
        if self.count:
            gap = 0.0
            if self.settings.timed and timestamp is not None and last is not None:
                gap = timestamp - last
            self._time += Fraction(gap) if 0 < gap < _LONGEST_GAP else 1 / self._fps
        self._ticks = max(round(self._time / _TICK), self._ticks + 1)
        return self._ticks

    def write(self, encoded: Encoded) -> None:
        fmt = self.format
        with self._reporting():
            if self._container is None:
                self._start()
            picture = self._av.VideoFrame(*fmt.size, pixel_formats()[fmt.pixel_format])
            planes = rows_of(Frame(encoded.parts, fmt))
            for plane, rows in zip(picture.planes, planes, strict=True):
                room = np.frombuffer(plane, np.uint8).reshape(-1, plane.line_size)
                room[: len(rows), : rows.shape[1]] = rows
            picture.pts, picture.time_base = self._next_ticks(encoded.source.timestamp), _TICK
            self._mux(picture)

    def _mux(self, picture: Any) -> None:
        for packet in self._stream.encode(picture):
            packet.duration = packet.duration or round(1 / self._fps / packet.time_base)
            self._container.mux(packet)

    def _drain(self) -> None:
        self._mux(None)

    def finish(self) -> None:
        with self._reporting():
            self._drain()
            self._container.close()
        super().finish()

    def abandon(self) -> None:
        self._file.stopped = True
        if self._container is not None:
            with suppress(self._av.FFmpegError, ValueError):
                self._container.close()
        super().abandon()


class CodedSink(VideoSink):
    """A camera's own H.264 or HEVC, not encoded again. It begins with a key frame."""

    def _start_with(self, key_frame: bytes) -> None:
        self._codec = self.format.pixel_format.name.lower()
        # The container's header needs the parameter sets, which a demuxer finds.
        with self._av.open(io.BytesIO(key_frame), format=self._codec) as first:
            template = first.streams.video[0]
            if template.codec_context.has_b_frames:
                raise FormatError(
                    f"These {self.format} frames are stored out of order, so they cannot be copied "
                    f"into {self.settings.kind}. Pass {spell(codec=self._codec)} to encode again."
                )
            self._open_container()
            self._stream = self._container.add_stream_from_template(template)
        self._stream.time_base = _TICK

    def write(self, encoded: Encoded) -> None:
        data = bytes(encoded.parts[0])
        with self._reporting():
            if self._container is None:
                self._start_with(data)
            packet = self._av.Packet(data)
            packet.stream, packet.time_base = self._stream, _TICK
            packet.pts = packet.dts = self._next_ticks(encoded.source.timestamp)
            packet.duration = round(1 / self._fps / _TICK)
            packet.is_keyframe = NalUnits(self.format.pixel_format).is_key_frame(data)
            self._container.mux(packet)

    def _drain(self) -> None:
        pass
