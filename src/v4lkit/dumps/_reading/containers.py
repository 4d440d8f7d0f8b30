"""MP4, Matroska and AVI files, through PyAV. MJPEG frames pass through; the rest are decoded."""

import bisect
import threading
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..._errors import CorruptFrame, FormatError
from ..._keywords import spell
from ..._text import printable
from ..._warn import warn
from ...pixels import Format
from ...pixels._internal import dimensions, implied_by, lookup, storage_of
from .._shared import libav
from .._shared.limits import MAX_CLAIMED_PIXELS, MAX_DAMAGED_IN_A_ROW, check_claimed_size
from .._shared.rates import RateMeter, usual_rate
from .reader import Reader, Stored
from .sources import Source, SourceFile

_TIMED_PACKETS = 32
_KEPT_GOING_BACK = 1 << 27
# FFmpeg's AVFieldOrder.
_FIELDS = {2: "interlaced_tb", 3: "interlaced_bt", 4: "interlaced_tb", 5: "interlaced_bt"}


class _Index(NamedTuple):
    times: "array[int]"
    """Of every picture, in the order in which they are shown."""
    keys: "array[int]"
    """The numbers of the pictures that decoding can start at."""


def _time_of(packet: Any) -> int:
    return int(packet.dts or 0) if packet.pts is None else int(packet.pts)


def _stored_name(layout: Any) -> str:
    """FFmpeg's name for the same pixel format if v4lkit reads it, or else for a fuller one."""
    if lookup(f"ffmpeg:{layout.name}"):
        return str(layout.name)
    deep = max((each.bits for each in layout.components), default=8) > 8
    if layout.name.startswith(("yuv", "nv", "p0", "p2", "p4")):
        return "yuv444p16le" if deep else "yuv444p"
    return "rgb48le" if deep else "rgb24"


class ContainerReader(Reader):
    """Reading in order streams through the file. Only a count or a jump lists its packets first."""

    kind = "video"
    counts_cheaply = False

    def __init__(self, source: Source, demuxer: str) -> None:
        super().__init__(source)
        self._av, self._demuxer = libav.import_av(), demuxer
        self._lock = threading.Lock()
        self._index: _Index | None = None
        self._container: Any = None
        self._held: dict[int, Stored] = {}
        source.keep()
        with self._reporting():
            self._describe()

    def __reduce__(self) -> tuple[Any, ...]:
        return ContainerReader, (self.source, self._demuxer), {"_index": self._index}

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except self._av.FFmpegError as error:
            cause = (
                ", as an MP4 file is if its writer was stopped" if self._demuxer == "mov" else ""
            )
            raise FormatError(
                f"{self.source.name} is damaged or unfinished{cause}: {printable(error.strerror)}. "
                "`ffmpeg -i FILE` may tell more."
            ) from None

    def _open(self) -> tuple[Any, Any]:
        # With the demuxer named, no file can turn out to be a playlist that opens others.
        limit = {"max_pixels": str(MAX_CLAIMED_PIXELS)}
        # Before version 19, PyAV fails on a tag that is not UTF-8 unless it is told otherwise.
        is_old = int(self._av.__version__.partition(".")[0]) < 19
        lenient = {"metadata_errors": "replace"} if is_old else {}
        container = self._av.open(SourceFile(self.source), "r", self._demuxer, limit, **lenient)
        stream = container.streams.best("video")
        if stream is None or stream.codec_context is None or not stream.time_base:
            raise FormatError(f"{self.source.name} holds no video that FFmpeg can decode.")
        # Threads would be missing after a fork.
        stream.codec_context.thread_count = 1
        stream.codec_context.options = limit
        check_claimed_size(
            self.source.name, stream.codec_context.width, stream.codec_context.height
        )
        return container, stream

    def _packets(self, container: Any, stream: Any) -> Iterator[Any]:
        try:
            for packet in container.demux(stream):
                if packet.is_corrupt:
                    self.warn_once("a frame is cut short, and is left out.")
                elif packet.size:
                    yield packet
        except (self._av.FFmpegError, IndexError):
            self.warn_once("it is cut short or damaged; the frames before that are read.")

    def _describe(self) -> None:
        container, stream = self._open()
        context, meter = stream.codec_context, RateMeter()
        with container:
            head = islice(self._packets(container, stream), _TIMED_PACKETS)
            first = next(head, None)
            if first is None:
                raise CorruptFrame(f"{self.source.name} holds no whole frame.")
            # The last few may be shown after frames that have not been seen.
            times = sorted([_time_of(first), *map(_time_of, head)])[: _TIMED_PACKETS * 3 // 4]
            self._tick, size = stream.time_base, (context.width, context.height)
            # An interlaced MJPEG packet is two pictures of half the height.
            self._is_jpeg = context.name == "mjpeg" and dimensions(bytes(first)) == size
            aspect, stated = stream.sample_aspect_ratio, stream.average_rate or stream.guessed_rate
        # Frames are counted by the usual interval, so that a lost one does not lower the rate.
        usual, count = max(float(np.median(np.diff(times))), 1) if times[1:] else 1, 0
        for before, each in zip(times[:1] + times, times, strict=False):
            count += round((each - before) / usual)
            meter.add(float(each * self._tick), count)
        stated = stated and (
            stated if stated.denominator in (1, 1001) else usual_rate(float(stated))
        )
        self.fps = meter.rate(stated or None)
        self.pixel_aspect = Fraction(aspect) if aspect and aspect > 0 else None
        self._start(None)
        picture = next(self._pictures, None)
        if picture is None:
            raise CorruptFrame(f"{self.source.name} holds no frame that can be decoded.")
        self._first_time = picture.pts
        if self._is_jpeg:
            self.format = Format("MJPEG", *size, colorspace="jpeg")
        else:
            self._describe_picture(picture)
        self._held, self._next = {0: self._stored(picture, 0)}, 1

    def _describe_picture(self, picture: Any) -> None:
        context = self._stream.codec_context
        self._name = _stored_name(picture.format)
        name, pixel = f"ffmpeg:{self._name}", lookup(f"ffmpeg:{self._name}")
        transfer = libav.name_of(context.color_trc, libav.TRANSFERS)
        colorspace = libav.name_of(context.color_primaries, libav.PRIMARIES)
        tags: dict[str, Any] = {"transfer": transfer, "colorspace": colorspace}
        if (colorspace, transfer) == ("rec709", "srgb"):
            tags = {}
        ranges = {libav.LIMITED_RANGE: "limited", libav.FULL_RANGE: "full"}
        tags["range"] = implied_by(name).get("range") or ranges.get(picture.color_range)
        if pixel and pixel.family == "yuv":
            tags["matrix"] = libav.name_of(picture.colorspace, libav.MATRICES) or "bt601"
            tags["siting"] = "left" if context.name in ("h264", "hevc", "mpeg2video") else None
        if picture.interlaced_frame:
            tags["field"] = _FIELDS.get(getattr(context, "field_order", 0), "interlaced")
        self.format = Format(name, picture.width, picture.height, **tags)
        if turn := -getattr(picture, "rotation", 0) % 360:
            warn(f"{self.source.name} is meant to be shown rotated. Pass {spell(rotate=turn)}.")

    def _decoded(self, packets: Iterator[Any]) -> Iterator[Any]:
        context, last, failures = self._stream.codec_context, None, 0
        for packet in packets:
            try:
                pictures, failures = context.decode(packet), 0
            except self._av.FFmpegError:
                if (failures := failures + 1) > MAX_DAMAGED_IN_A_ROW:
                    raise
                pictures = [] if last is None else [last]
            if (pictures and failures) or any(each.is_corrupt for each in pictures):
                self.warn_once("some frames are damaged, and are filled in from earlier ones.")
            for last in pictures:
                yield last
        yield from context.decode(None)

    def _start(self, key_time: int | None) -> None:
        if key_time is None or self._container is None:
            self._container, self._stream = self._open()
        if key_time is not None:
            self._container.seek(key_time, stream=self._stream)
        packets = self._packets(self._container, self._stream)
        self._pictures = packets if self._is_jpeg else self._decoded(packets)
        self._next = 0

    def _stored(self, picture: Any, index: int) -> Stored:
        time = None if picture.pts is None else float(picture.pts * self._tick)
        if self._is_jpeg:
            return Stored(bytes(picture), timestamp=time)
        fmt = self.format
        if (picture.width, picture.height) != fmt.size:
            raise FormatError(f"{self.source.name} changes its size at frame {index}.")
        if picture.format.name != self._name:
            picture = picture.reformat(format=self._name)
        parts = []
        for plane, ours in zip(picture.planes, storage_of(fmt.pixel_format).planes, strict=True):
            rows = np.frombuffer(plane, np.uint8).reshape(-1, abs(plane.line_size))
            rows = rows[::-1] if plane.line_size < 0 else rows
            parts.append(rows[: ours.rows(fmt.height), : ours.row_bytes(fmt.width)].tobytes())
        if time is None or self._demuxer == "avi":  # which has no times of its own
            time = float(index / self.fps) if self.fps else None
        return Stored(b"".join(parts), timestamp=time)

    def _listed(self) -> _Index:
        if self._index is None:
            times, keys = array("q"), array("q")
            container, stream = self._open()
            with container:
                reorders = stream.codec_context.has_b_frames
                for packet in self._packets(container, stream):
                    if not getattr(packet, "is_discard", False):
                        times.append(_time_of(packet))
                        if packet.is_keyframe or self._is_jpeg:
                            keys.append(times[-1])
            shown = np.sort(np.array(times, np.int64))
            if self._demuxer != "avi" and self._first_time is not None:
                shown = shown[shown >= self._first_time]
            # AVI does not say when a frame that is stored out of order is shown.
            starts: Any = (
                [] if reorders and self._demuxer == "avi" else shown.searchsorted(sorted(keys))
            )
            self._index = _Index(array("q", shown.tobytes()), array("q", starts))
        return self._index

    def _jump_before(self, index: int) -> Any:
        """Goes to the key frame before `index`, if that is nearer, and gives its picture."""
        times, keys = self._listed()
        if index >= len(times) > 0 and index >= self._next:
            index = len(times) - 1
        place = bisect.bisect_right(keys, index)
        key = keys[place - 1] if place else 0
        if key <= self._next <= index:
            return None
        if key:
            # MP4 seeks by the time of decoding, and so may land past a frame that is shown later.
            for time in (times[key], times[keys[max(place - 2, 0)]]):
                self._start(time)
                for picture in self._pictures:
                    if picture.pts == times[key]:
                        self._next = key
                        return picture
                    if picture.pts is None or picture.pts > times[key]:
                        break
        self._start(None)
        return None

    def read(self, index: int) -> Stored | None:
        with self._lock, self._reporting():
            if index in self._held:
                return self._held[index]
            back = index < self._next
            kept = max(_KEPT_GOING_BACK // (self.format.nbytes or 1 << 30), 1) if back else 1
            picture = None if 0 <= index - self._next < 8 else self._jump_before(index)
            self._held = {}
            while self._next <= index:
                if picture is None and (picture := next(self._pictures, None)) is None:
                    return None
                self._next += 1
                if self._next > index + 1 - kept:
                    self._held[self._next - 1] = self._stored(picture, self._next - 1)
                picture = None
            return self._held[index]

    def count(self) -> int:
        with self._lock, self._reporting():
            return len(self._listed().times)

    def close(self) -> None:
        with self._lock:
            self._pictures, self._container, self._stream, self._held = iter(()), None, None, {}
        super().close()
