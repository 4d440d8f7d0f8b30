"""Sends frames to one file, to numbered files or to a stream."""

import os
from collections.abc import Callable, Collection
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..._errors import CorruptFrame, FormatError
from ..._keywords import either
from ..._text import printable
from ..._warn import warn
from ...pixels import Format, Frame
from ...pixels._internal import History, RecordedFrame, in_stream, is_video
from .._plausibility.check import doubt_about
from .._shared.libav import import_av
from .._shared.origins import Identity, Origin, origin_of
from .._shared.rates import RateMeter
from .encoding import Encoded, Encoder
from .name_patterns import Pattern
from .output_files import (
    Output,
    Stream,
    check_writable,
    is_plain_file,
    open_output,
    refuse_existing,
    refuse_input,
    standard_output,
)
from .packets import Copying, Decoding
from .settings import PICTURE_KINDS, VIDEO_KINDS, Settings
from .sinks import NpySink, Sink, Y4mSink, raw_sink
from .video_codecs import can_begin
from .video_sink import CodedSink, VideoSink
from .workers import Deliver, Job, OrderedWorkers, core_count

_MOST_BYTES_IN_WORK = 1 << 29
_MOST_PLANS = 8
_PATIENCE_WITH_A_PIPE = 0.5


def destination_of(target: Any) -> Pattern | Stream:
    if isinstance(target, str) and target == "-":
        return standard_output()
    if isinstance(target, str | os.PathLike):
        return Pattern(os.fsdecode(target))
    if not hasattr(target, "write"):
        raise FormatError(f"Frames go to a path or a binary file, not {type(target).__name__}.")
    return Stream(target)


def name_of(destination: Pattern | Stream) -> str | None:
    return destination.text if isinstance(destination, Pattern) else None


class Saver:
    """Encodes on `threads` threads and writes in order. It ends with `finish` or `abandon`.

    A `growing` file keeps its whole frames when abandoned; any other then never appears.
    """

    def __init__(
        self,
        destination: Pattern | Stream,
        settings: Settings,
        *,
        growing: bool = False,
        inputs: Collection[Identity] = (),
        threads: int | None = None,
    ) -> None:
        self._destination, self._settings, self._inputs = destination, settings, set(inputs)
        self._growing = growing and settings.kind not in PICTURE_KINDS
        self.numbered = isinstance(destination, Pattern) and destination.numbered
        self.name = (
            printable(destination.shown) if isinstance(destination, Pattern) else "the stream"
        )
        self._threads = threads or settings.options.get("threads") or core_count()
        self._workers = OrderedWorkers(self._threads)
        self._encoders: dict[Format, Encoder] = {}
        self._format: Format | None = None
        self._history = History()
        self._sink: Sink | None = None
        self._damage: CorruptFrame | None = None
        self._copying = Copying(settings)
        self._decoding: Decoding | None = None
        self._held: tuple[Encoded, Format, int] | None = None
        self._origin: Origin | None = None
        self.taken = self.written = self.corrupt = 0
        if settings.kind in VIDEO_KINDS:
            import_av()
        self._refuse_inputs()
        if isinstance(destination, Pattern):
            check_writable(destination.path())
            if not (settings.overwrite or self.numbered):
                refuse_existing(destination.path())

    def _refuse_inputs(self) -> None:
        if not isinstance(self._destination, Pattern):
            if self._destination.identity in self._inputs:
                raise FormatError("The stream to write to is the file of an input.")
        elif not self.numbered:
            refuse_input(self._destination.path(), self._inputs)

    @property
    def replaces(self) -> bool:
        """Whether finishing would replace a file that is there."""
        named = self._destination
        return isinstance(named, Pattern) and not self.numbered and is_plain_file(named.path())

    @property
    def holds_one(self) -> bool:
        """Whether a second frame would be refused."""
        in_file = isinstance(self._destination, Pattern) and not self.numbered
        return in_file and self._settings.kind in PICTURE_KINDS

    @property
    def pending_bytes(self) -> int:
        return self._workers.pending_bytes

    def too_many_frames(self) -> FormatError:
        assert isinstance(self._destination, Pattern)
        return FormatError(
            f"{self.name} can hold only one frame. Number the files, as in "
            f"{printable(self._destination.with_number().text)}, or write "
            + either("one frame.", "one frame, with convert's --frames 0 or capture's -n 1.")
        )

    def check(self) -> None:
        """Raises the error that has stopped the writing, if one has."""
        self._workers.check()

    def suggest_fps(self, fps: Fraction | None) -> None:
        """The nominal rate, unless the settings give one or the file has begun."""
        if self._settings.fps is None and not self.taken:
            self._settings = replace(self._settings, fps=fps)

    def expect_gaps(self) -> None:
        """Says that frames of a file will be left out, so that H.264 cannot be copied."""
        self._copying.one_run = False

    def _meet(self, frame: Frame) -> None:
        """Learns what the frame's file says. A first frame that has none is checked."""
        origin, settings = origin_of(frame.format), self._settings
        if origin is None:
            if not self.taken and (doubt := doubt_about(frame.data, frame.format)):
                warn(f"The frames for {self.name}: {doubt}")
            return
        if origin is not self._origin and origin.is_open():
            self._inputs |= origin.files
            self._refuse_inputs()
        self._origin = origin
        if not self.taken:
            self._encoder(frame.format)  # which checks the options
            self._settings = replace(
                settings,
                fps=settings.fps or origin.fps,
                measured=settings.measured
                and not (origin.fps and settings.fps in (None, origin.fps)),
                pixel_aspect=_aspect_after(origin.pixel_aspect, frame.format, settings),
                mixed_fields=origin.mixed_fields and not settings.changes_picture,
            )

    def _encoder(self, fmt: Format) -> Encoder:
        if (encoder := self._encoders.get(fmt)) is None:
            if len(self._encoders) >= _MOST_PLANS:
                self._encoders.clear()
            encoder = self._encoders[fmt] = Encoder(fmt, self._settings)
        return encoder

    def prepare(self, fmt: Format) -> Encoder:
        """Raises if frames of this format cannot be written here."""
        encoder = self._encoder(fmt)
        uniform = not self.numbered and self._settings.kind not in (*PICTURE_KINDS, "mjpeg")
        if uniform and self._format not in (None, encoder.format):
            raise FormatError(
                f"The frames in {self.name} are {self._format!r}, so {encoder.format!r} cannot "
                "follow. Convert them all to one size and format, or write them apart."
            )
        return encoder

    def put(self, frame: Frame, nbytes: int, number: int | None = None) -> None:
        """Queues a frame that will not change. `nbytes` counts as pending until it is written."""
        self.check()
        self._meet(frame)
        if self.holds_one and self.taken:
            raise self.too_many_frames()
        number = self.taken if number is None else number
        self._workers.submit(self._job(frame, number), nbytes)
        self.taken += 1

    def _job(self, frame: Frame, number: int) -> Job:
        if is_video(frame.format.pixel_format):
            copies = self._encoder(frame.format).copies_packets
            if isinstance(frame, RecordedFrame) and frame.recording.is_open():
                try:
                    frame = frame if copies and self._copying.copies(frame) else frame.decoded()
                except CorruptFrame as error:
                    return partial(partial, self._skip, error, number)
            elif not copies:
                # A decoder needs these in order, which only delivery keeps.
                return partial(partial, self._decode, frame, number)
        encoder = self._accept(frame.format)
        # What goes into one video is one stream, even if it comes from many files.
        is_one_stream = self._settings.is_video or self._settings.options.get("smooth")
        encoder.look_at(in_stream(frame, self._history) if is_one_stream else frame)
        return partial(self._encode, encoder, frame, number)

    def _accept(self, fmt: Format) -> Encoder:
        encoder = self.prepare(fmt)
        self._format = encoder.format
        return encoder

    def wait_for_room(self, most_bytes: int) -> None:
        self._workers.wait(lambda: self._workers.pending_bytes <= most_bytes)

    def write(self, frame: Frame, number: int | None = None) -> None:
        """As `put`, but first waits until no more frames are pending than keep the threads busy."""
        workers = self._workers
        workers.wait(
            lambda: workers.pending <= self._threads and workers.pending_bytes < _MOST_BYTES_IN_WORK
        )
        self.put(frame, 4 * frame.width * frame.height, number)

    def _decode(self, frame: Frame | None, number: int = 0) -> None:
        """Writes the pictures that this packet completes. None ends the stream."""
        if frame is not None and (self._decoding is None or self._decoding.format != frame.format):
            self._decode(None)
            self._decoding = Decoding(frame)
        if (decoding := self._decoding) is None:
            return
        problem = CorruptFrame("it comes before a key frame.")
        try:
            pictures, failed = decoding.take(frame, number), False
        except CorruptFrame as error:
            pictures, failed, problem = [], True, error
        if failed or frame is None:
            pictures += [(each, None) for each in decoding.lost()]
        for each, picture in pictures:
            if picture is None:
                self._skip(problem, each)
            else:
                self._encode(self._accept(picture.format), picture, each)()

    def _encode(self, encoder: Encoder, frame: Frame, number: int) -> Deliver:
        try:
            return partial(self._add, encoder(frame), encoder.format, number)
        except CorruptFrame as error:
            return partial(self._skip, error, number)

    def _skip(self, error: CorruptFrame, number: int) -> None:
        self.corrupt += 1
        self._damage = self._damage or CorruptFrame(f"Frame {number} is damaged: {error}")

    def _add(self, encoded: Encoded, fmt: Format, number: int) -> None:
        is_first = self._sink is None and self._held is None
        if is_first and not can_begin(self._settings, fmt, encoded.parts[0]):
            self._skip(CorruptFrame("it comes before the first key frame."), number)
            return
        if self._held is not None:
            meter = RateMeter()
            for each in (self._held[0], encoded):
                meter.add(each.source.timestamp)
            self._settings = replace(self._settings, fps=meter.rate())
            self._release()
        elif self._waits_for_rate(encoded.source):
            self._held = encoded, fmt, number
            return
        self._store(encoded, fmt, number)

    def _waits_for_rate(self, frame: Frame) -> bool:
        """These headers hold the rate, which only the second frame shows."""
        unknown = self._settings.fps is None and frame.timestamp is not None
        first = self._sink is None and not self.numbered
        return unknown and first and self._settings.kind in ("y4m", *VIDEO_KINDS)

    def _release(self) -> None:
        held, self._held = self._held, None
        if held is not None:
            self._store(*held)

    def _store(self, encoded: Encoded, fmt: Format, number: int) -> None:
        sink = self._sink or self._open(fmt, number)
        sink.add(encoded)
        if self.numbered:
            self._close()
        self.written += 1

    def _open(self, fmt: Format, number: int) -> Sink:
        output: Output
        if isinstance(self._destination, Pattern):
            path = self._destination.path(number)
            refuse_input(path, self._inputs)
            growing = self._growing and not self.numbered
            output = open_output(path, growing=growing, overwrite=self._settings.overwrite)
        else:
            output = self._destination
        # Should the real sink fail to start, this one takes the file away again.
        self._sink = Sink(output, fmt, self._settings)
        self._sink = _sink_type(self._settings.kind, fmt)(output, fmt, self._settings)
        return self._sink

    def _close(self) -> None:
        if self._sink is not None:
            self._sink.finish()
            self._sink = None

    def finish(self) -> None:
        try:
            self._workers.wait(lambda: not self._workers.pending)
            self.check()
            self._decode(None)
            self._release()
            if self._damage and not self.written:
                raise self._damage
            self._close()
        finally:
            self.abandon()
        if self._damage:
            warn(f"Damaged frames left out of {self.name}: {self.corrupt:,}. {self._damage}")

    def abandon(self) -> None:
        self._workers.cancel()
        stalls = self._sink is None or not self._sink.output.seekable
        idle = self._workers.wait(
            lambda: not self._workers.pending, _PATIENCE_WITH_A_PIPE if stalls else None
        )
        if self._sink is not None and (idle or self._sink.output.seekable):
            sink, self._sink = self._sink, None
            sink.abandon()

    def __enter__(self) -> "Saver":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None:
            self.finish()
        else:
            self.abandon()


def _sink_type(kind: str, fmt: Format) -> Callable[[Output, Format, Settings], Sink]:
    if kind in VIDEO_KINDS:
        return CodedSink if fmt.pixel_format.compressed else VideoSink
    types: dict[str, Callable[[Output, Format, Settings], Sink]]
    types = {"y4m": Y4mSink, "npy": NpySink, "raw": raw_sink}
    return types.get(kind, Sink)


def _aspect_after(aspect: Fraction | None, fmt: Format, settings: Settings) -> Fraction | None:
    """Pixels that are not square keep the picture's shape through scaling and rotating."""
    if aspect is None or aspect == 1:
        return None
    width, height = tuple(settings.options.get("crop", (0, 0, *fmt.size)))[2:]
    shape = aspect * int(width) / int(height)
    if settings.options.get("rotate") in (90, 270):
        shape, width, height = 1 / shape, height, width
    size = settings.to.size if isinstance(settings.to, Format) else settings.options.get("size")
    width, height = size or (width, height)
    return (shape * int(height) / int(width)).limit_denominator(1000)
