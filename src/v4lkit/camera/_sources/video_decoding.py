"""Fresh pictures from a camera whose packets depend on each other, as in H.264 and HEVC."""

import threading
import time
from collections import deque
from typing import Any

from ..._errors import CorruptFrame
from ...pixels import Format, Frame
from ...pixels._internal import Decoded, VideoDecoder, details_of, is_video
from .._negotiation import USUAL_FPS
from .source import Feed

_SEQUENCES = 2**32
# How long to wait, after a loss, for a key frame that comes unasked. Asking may restart the stream.
_GRACE = 0.2
_MOST_DEFERRED = 64


class Decoding:
    """Feeds the decoder every packet in order, and passes over pictures only once decoded.

    Old packets are decoded only when a fresh one follows them without a gap. After a long pause
    there is one, and they would be decoded for nothing.
    """

    def __init__(self, source: Feed) -> None:
        self._source = source
        self._lock = threading.Lock()
        self._decoder: VideoDecoder | None = None
        self._deferred: deque[Frame] = deque()
        self._expected: tuple[Format, int] | None = None
        self.skipped = 0
        # Whether packets have come since the last picture, and when to ask for a key frame.
        self.awaits_key_frame = False
        self._ask_at: float | None = None

    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        """As `Source.take`."""
        rates = [float(rate) for rate in (self._source.fps, self._source.measured_fps) if rate]
        oldest = fresh_at - 2 / min(rates, default=USUAL_FPS)
        while packet := self._source.take(deadline, 0.0):
            if not is_video(packet.format.pixel_format):
                return packet
            is_fresh = (packet.timestamp or 0) >= oldest
            with self._lock:
                self._admit(packet if is_fresh else packet.copy())
                if not is_fresh and len(self._deferred) < _MOST_DEFERRED:
                    continue
                pictures = self._decode()
                ask = self._ask_at is not None and time.monotonic() >= self._ask_at
                self._ask_at = None if ask or pictures else self._ask_at
                if pictures and is_fresh:
                    details: dict[str, Any] = {**details_of(packet), "field": None}
                    return Frame(pictures[-1].planes, pictures[-1].format, **details)
                self.skipped += 1
            if ask:
                self._source.request_key_frame()
        return None

    def _admit(self, packet: Frame) -> None:
        sequence = packet.sequence or 0
        if self._expected != (packet.format, sequence):
            self.skipped += len(self._deferred)
            self._deferred.clear()
            self._start_over(may_ask=sequence > 0)
        self._expected = packet.format, (sequence + 1) % _SEQUENCES
        self._deferred.append(packet)

    def _start_over(self, may_ask: bool) -> None:
        """After a loss the pictures would be smeared. A new decoder waits for a key frame."""
        self._decoder = None
        # Asking once is enough: a camera that started without a key frame would do so again.
        if may_ask and not self.awaits_key_frame:
            self._ask_at = time.monotonic() + _GRACE

    def _decode(self) -> list[Decoded]:
        """Decodes all that waits, and gives the pictures of the last packet."""
        while True:
            packet = self._deferred.popleft()
            self._decoder = self._decoder or VideoDecoder(packet.format)
            try:
                pictures: list[Decoded] = self._decoder.decode(packet)
            except CorruptFrame:
                # One of those that wait may be a key frame. They must not keep a driver's buffer.
                self._deferred = deque(each.copy() for each in self._deferred)
                self._start_over(may_ask=True)
                raise
            self.awaits_key_frame = not pictures
            if not self._deferred:
                return pictures
            self.skipped += 1
