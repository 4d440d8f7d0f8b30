"""H.264 and HEVC frames on their way into a file: copied as they are, or decoded."""

from collections import deque
from typing import Any

from ..._errors import FormatError
from ..._keywords import spell
from ...pixels import Frame
from ...pixels._internal import NalUnits, RecordedFrame, VideoDecoder, decoded_frame, details_of
from .settings import VIDEO_KINDS, Settings

_BARE_STREAMS = (".h264", ".h265", ".hevc")


class Copying:
    """Decides whether frames from a file can be copied, and sees that none of them is missing."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.one_run = True
        """False if it is known that frames will be left out."""
        self._copies: bool | None = None
        self._last: RecordedFrame | None = None

    def _can_start(self, frame: RecordedFrame, is_key: bool) -> bool:
        if not (self.one_run and (is_key or not frame.index)):
            return False
        in_container = self._settings.kind in VIDEO_KINDS
        # A part of a reordered stream has other pictures than those that were asked for.
        return not ((in_container or frame.index) and is_key and frame.is_reordered())

    def copies(self, frame: RecordedFrame) -> bool:
        is_key = NalUnits(frame.format.pixel_format).is_key_frame(frame.data)
        last, self._last = self._last, frame
        if self._copies is None:
            self._copies = self._can_start(frame, is_key)
        follows = last is None or (
            last.recording is frame.recording and frame.index == last.index + 1
        )
        bare = self._settings.suffix in _BARE_STREAMS
        if (self._copies and not (follows or is_key)) or (bare and not self._copies):
            in_container = self._settings.kind in VIDEO_KINDS
            way = f"Pass {spell(codec='h264')}" if in_container else "Write .y4m or .mp4"
            raise FormatError(
                f"Frame {frame.index} of this {frame.format} recording cannot be copied without "
                f"the frames before it. {way} to have it decoded."
            )
        return self._copies


class Decoding:
    """Turns a stream's packets into its pictures, each with the number and time of its turn."""

    def __init__(self, first: Frame) -> None:
        self.format, self._decoder = first.format, VideoDecoder(first.format)
        self._waiting: deque[tuple[int, int, dict[str, Any]]] = deque()
        self._fed = 0

    def lost(self) -> list[int]:
        """After an error or at the end, the numbers of the frames that gave no picture."""
        numbers = [number for _, number, _ in self._waiting]
        self._waiting.clear()
        return numbers

    def take(self, frame: Frame | None, number: int = 0) -> list[tuple[int, Frame | None]]:
        """None ends the stream. A picture is None for a frame that will never give one."""
        if frame is not None:
            self._fed += 1
            self._waiting.append((self._fed, number, details_of(frame)))
        found: list[tuple[int, Frame | None]] = []
        for picture in (
            self._decoder.flush() if frame is None else self._decoder.decode(frame, self._fed)
        ):
            while (
                not self._decoder.reorders
                and self._waiting
                and self._waiting[0][0] < (picture.number or 0)
            ):
                found.append((self._waiting.popleft()[1], None))
            if self._waiting:
                _, number, details = self._waiting.popleft()
                found.append((number, decoded_frame(picture, details)))
        return found
