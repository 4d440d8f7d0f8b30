"""Fresh pictures from a camera whose packets depend on each other, as in H.264 and HEVC."""

import threading
from typing import Any

from ...pixels import Format, Frame
from ...pixels._internal import Decoded, VideoDecoder, details_of, is_video
from .._negotiation import USUAL_FPS
from .source import Source

_SEQUENCES = 2**32


class Decoding:
    """Feeds the decoder every packet in order, and passes over pictures only once decoded."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._lock = threading.Lock()
        self._decoder: Any = None
        self._expected: tuple[Format, int] | None = None
        self.skipped = 0

    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        """As `Source.take`."""
        oldest = fresh_at - float(2 / (self._source.fps or USUAL_FPS))
        while packet := self._source.take(deadline, 0.0):
            if not is_video(packet.format.pixel_format):
                return packet
            pictures = self._decode(packet)
            if pictures and (packet.timestamp or 0) >= oldest:
                details: dict[str, Any] = {**details_of(packet), "field": None}
                return Frame(pictures[-1].planes, pictures[-1].format, **details)
            self.skipped += 1
        return None

    def _decode(self, packet: Frame) -> list[Decoded]:
        sequence = packet.sequence or 0
        with self._lock:
            # After a loss the pictures would be smeared. A new decoder waits for a key frame.
            if self._expected != (packet.format, sequence):
                self._decoder = VideoDecoder(packet.format)
            self._expected = None
            pictures: list[Decoded] = self._decoder.decode(packet)
            self._expected = packet.format, (sequence + 1) % _SEQUENCES
        return pictures
