"""Fresh pictures from a camera whose packets depend on each other, as in H.264 and HEVC."""

import threading
import time
from typing import Any

from ...pixels import Format, Frame
from ...pixels._internal import Decoded, VideoDecoder, details_of, is_video
from .._negotiation import USUAL_FPS
from .source import Feed

_SEQUENCES = 2**32
# How long to wait, after a loss, for a key frame that comes unasked. Asking may restart the stream.
_GRACE = 0.2


class Decoding:
    """Feeds the decoder every packet in order, and passes over pictures only once decoded."""

    def __init__(self, source: Feed) -> None:
        self._source = source
        self._lock = threading.Lock()
        self._decoder: Any = None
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
            pictures = self._decode(packet)
            if pictures and (packet.timestamp or 0) >= oldest:
                details: dict[str, Any] = {**details_of(packet), "field": None}
                return Frame(pictures[-1].planes, pictures[-1].format, **details)
            self.skipped += 1
            del packet
            if self._ask_at and time.monotonic() >= self._ask_at:
                self._ask_at = None
                self._source.request_key_frame()
        return None

    def _decode(self, packet: Frame) -> list[Decoded]:
        sequence = packet.sequence or 0
        with self._lock:
            # After a loss the pictures would be smeared. A new decoder waits for a key frame.
            if self._expected != (packet.format, sequence):
                self._decoder = VideoDecoder(packet.format)
                # Asking once is enough: a camera that started without a key frame would again.
                if sequence and not self.awaits_key_frame:
                    self._ask_at = time.monotonic() + _GRACE
            self._expected = None
            pictures: list[Decoded] = self._decoder.decode(packet)
            self._expected = packet.format, (sequence + 1) % _SEQUENCES
            self.awaits_key_frame = not pictures
            if pictures:
                self._ask_at = None
        return pictures
