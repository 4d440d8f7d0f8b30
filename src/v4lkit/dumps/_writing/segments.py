"""A recording that is one file, or a series of them under dated or numbered names."""

import itertools
import math
import os
import threading
import time
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path, PurePath
from typing import ClassVar

from ..._errors import FormatError
from ..._keywords import either
from ...pixels._internal import is_video
from .history import Taken
from .name_patterns import Pattern
from .output_files import Stream
from .saver import Saver
from .settings import PICTURE_KINDS, Settings

_DATE = "_%Y%m%d_%H%M%S"
# The most that y4m and .npy put before the first frame, and before each.
_HEADER_BYTES = 128
_FRAME_HEADER_BYTES = {"y4m": len("FRAME Itii\n")}


class _Literal(Pattern):
    """A name in which everything has been filled in."""

    _tokens: ClassVar[tuple[()]] = ()  # type: ignore[assignment]


class Segments:
    """Sends frames to a `Saver`, and to a new one after `seconds`, `nbytes` or a call of `cut`.

    The old one is finished in the background, so that the camera does not wait for it.
    """

    def __init__(
        self,
        destination: Pattern | Stream,
        settings: Settings,
        *,
        seconds: float = math.inf,
        nbytes: float = math.inf,
        is_triggered: bool = False,
    ) -> None:
        self._settings, self._seconds, self._nbytes = settings, seconds, nbytes
        self._is_picture = settings.kind in PICTURE_KINDS
        splits = min(seconds, nbytes) < math.inf
        self._series = _series_of(destination, self._is_picture, splits, is_triggered)
        self._path = destination.path() if isinstance(destination, Pattern) else None
        self._fps: Fraction | None = None
        self._files: list[Path] = []
        self._start, self._size, self._ended = 0.0, 0, False
        self._lock = threading.Lock()
        self._closing: dict[Saver, threading.Thread] = {}
        self._failure: BaseException | None = None
        self._written = self._corrupt = 0
        if self._series:
            destination = _Literal(str(self._next_path(time.time())))
        # A saver touches no file before its first frame, so this one can refuse bad options now.
        self.saver = Saver(destination, settings, growing=True)
        self.name = self._series.text if self._series else self.saver.name

    @property
    def is_series(self) -> bool:
        return self._series is not None

    @property
    def files(self) -> tuple[Path, ...]:
        if self._series or not self._path or self.saver.numbered:
            return tuple(self._files)
        return (self._path,) if self.saver.taken else ()

    @property
    def written(self) -> int:
        with self._lock:
            return self._written + sum(each.written for each in (self.saver, *self._closing))

    @property
    def corrupt(self) -> int:
        with self._lock:
            return self._corrupt + sum(each.corrupt for each in (self.saver, *self._closing))

    @property
    def pending_bytes(self) -> int:
        with self._lock:
            return sum(each.pending_bytes for each in (self.saver, *self._closing))

    def suggest_fps(self, fps: Fraction | None) -> None:
        self._fps = fps
        self.saver.suggest_fps(fps)

    def wait_for_room(self, most_bytes: int) -> None:
        for thread in list(self._closing.values()):
            if self.pending_bytes > most_bytes:
                thread.join()
        self.saver.wait_for_room(most_bytes)

    def put(self, taken: Taken) -> None:
        self.check()
        frame = taken.frame
        if self._series:
            size = self._stored_size(taken)
            if self._ended or not self._files or (taken.opener and self._is_full(taken, size)):
                self._begin(taken)
                frame = taken.opener or frame
            self._size += size
        self.saver.put(frame, taken.nbytes)

    def cut(self) -> None:
        """Ends the file now, if there may be several."""
        if self._series and self.saver.taken:
            self._replace_saver(self._next_path(time.time()))
            self._ended = True

    def check(self) -> None:
        """Raises the error that has stopped the writing, if one has."""
        if self._failure is not None:
            raise self._failure
        self.saver.check()

    def finish(self) -> None:
        try:
            self.saver.finish()
        finally:
            for thread in list(self._closing.values()):
                thread.join()
        self.check()

    def _stored_size(self, taken: Taken) -> int:
        """What the frame will add to the file, or 0 if only encoding it can tell."""
        fmt = taken.frame.format
        if self._nbytes == math.inf or is_video(fmt.pixel_format):
            return 0
        stored = self.saver.prepare(fmt).format
        if self._settings.kind in ("raw", "y4m", "npy") and stored.nbytes:
            return stored.nbytes + _FRAME_HEADER_BYTES.get(self._settings.kind, 0)
        return 0

    def _is_full(self, taken: Taken, size: int) -> bool:
        if self._is_picture or taken.time - self._start >= self._seconds - 1e-6:
            return True
        if size or self._nbytes == math.inf:
            return self._size + size > self._nbytes
        with suppress(FileNotFoundError, ZeroDivisionError):
            each = self._files[-1].stat().st_size / self.saver.written
            return each * (self.saver.taken + 1) > self._nbytes
        return False

    def _begin(self, first: Taken) -> None:
        path = self._next_path(first.date)
        self._replace_saver(path)
        self._files.append(path)
        self._start, self._ended = first.time, False
        self._size = 0 if self._settings.kind == "raw" else _HEADER_BYTES

    def _replace_saver(self, path: Path) -> None:
        old, new = self.saver, Saver(_Literal(str(path)), self._settings, growing=True)
        new.suggest_fps(self._fps)
        with self._lock:
            self.saver = new
            if old.taken:
                # A daemon, like the writers. `finish` waits for it, at the latest on exit.
                thread = threading.Thread(target=self._close, args=[old], daemon=True)
                self._closing[old] = thread
                thread.start()

    def _close(self, saver: Saver) -> None:
        try:
            saver.finish()
        except BaseException as error:
            self._failure = self._failure or error
        with self._lock:
            self._written += saver.written
            self._corrupt += saver.corrupt
            del self._closing[saver]

    def _next_path(self, date: float) -> Path:
        """A date may come round again, within a second or when the clocks go back."""
        assert self._series
        path = replace(self._series, made=date).path(len(self._files))
        if self._series.numbered:
            return path
        others = (path.with_stem(f"{path.stem}_{number}") for number in itertools.count(2))
        unfinished = self._files[-1 - len(self._closing) :]
        return next(
            each
            for each in itertools.chain([path], others)
            if each not in unfinished and not os.path.lexists(each)
        )


def _series_of(
    destination: Pattern | Stream, is_picture: bool, splits: bool, is_triggered: bool
) -> Pattern | None:
    """The pattern of the files' names, or None if one `Saver` takes all frames."""
    if splits and (is_picture or not isinstance(destination, Pattern)):
        raise FormatError(
            f"{either('split_seconds and split_bytes divide', 'Splitting divides')} a video into "
            f"files, and {'these are single pictures' if is_picture else 'a stream has none'}. "
            "Name a video file, such as clip.y4m."
        )
    if not isinstance(destination, Pattern):
        return None
    if is_picture:
        return destination if destination.dated and not destination.numbered else None
    if destination.dated or destination.numbered:
        return destination if splits or is_triggered else None
    suffix = PurePath(destination.text).suffix
    dated = Pattern(f"{destination.text.removesuffix(suffix)}{_DATE}{suffix}")
    return dated if splits else None
