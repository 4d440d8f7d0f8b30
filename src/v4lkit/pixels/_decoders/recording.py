"""Any picture of an H.264 or HEVC recording, decoded from the key frame before it."""

import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from ..._errors import CorruptFrame
from .._formats.format import Format
from .nal_units import NalUnits
from .video import Decoded, VideoDecoder

_KEPT_GOING_BACK = 1 << 27
_TRIED_FOR_REORDERING = 8
_SEARCHED_FOR_PARAMETERS = 1000


class Packet(NamedTuple):
    data: bytes
    after_gap: bool = False
    """Whether packets were lost just before it."""


class RecordingDecoder:
    """Pictures are numbered in the order in which they are shown, packets as they are stored.

    Taking pictures in order decodes each packet once. Several threads may ask at once.
    """

    def __init__(
        self, fmt: Format, packet_at: Callable[[int], Packet | None], is_open: Callable[[], bool]
    ) -> None:
        self._format, self._packet_at, self.is_open = fmt, packet_at, is_open
        self._units = NalUnits(fmt.pixel_format)
        self._lock = threading.Lock()
        self._decoder: VideoDecoder | None = None
        self._ready: dict[int, Decoded] = {}
        self._fed = 0  # the next packet
        self._shown = 0  # the next picture
        self._first = 0  # pictures from here to `_shown` that are not ready were damaged
        self._counting = self._ended = False
        self._parameters: bytes | None = None
        self._damage = ""

    @property
    def reorders(self) -> bool:
        """Whether pictures are stored out of order. It is known once one has been decoded."""
        return self._decoder is not None and self._decoder.reorders

    def _data(self, index: int) -> bytes:
        packet = self._packet_at(index)
        return packet.data if packet else b""

    def _leading(self, key: int) -> int:
        """How many pictures are lost by starting at this key frame."""
        return next(n for n in count() if not self._units.is_leading(self._data(key + 1 + n)))

    def _key_before(self, index: int, least: int) -> int | None:
        for key in range(index, least - 1, -1):
            if self._units.is_key_frame(self._data(key)) and key + self._leading(key) <= index:
                return key
        return None

    def _trial(self) -> VideoDecoder:
        """H.264 need not say how far it reorders. A decoder learns that by losing pictures."""
        decoder = VideoDecoder(self._format)
        for index in range(_TRIED_FOR_REORDERING * (self._format.pixel_format.name == "H264")):
            with suppress(CorruptFrame):
                decoder.decode(self._data(index))
        return decoder

    def _start_at(self, key: int) -> None:
        known, self._decoder = self._decoder or self._trial(), VideoDecoder(self._format)
        self._decoder.reorder_as(known)
        self._fed, self._first = key, key + self._leading(key)
        self._shown = self._first
        self._counting = self._ended = False
        self._damage = ""
        self._ready.clear()
        # Many encoders send the parameter sets only once.
        if key and not self._units.starts_a_stream(self._data(key)):
            if self._parameters is None:
                packets = map(self._data, range(min(key, _SEARCHED_FOR_PARAMETERS)))
                self._parameters = next(filter(None, map(self._units.parameter_sets, packets)), b"")
            self._decoder.prime(self._parameters)

    def _feed(self, decoder: VideoDecoder, wanted: int) -> None:
        index, packet = self._fed, self._packet_at(self._fed)
        self._fed, self._ended = index + 1, packet is None
        try:
            if packet and packet.after_gap:
                decoder.reset()
                self._counting, self._damage = False, f"Frames were lost before frame {index}."
            pictures = decoder.decode(packet.data, index) if packet else decoder.flush()
        except CorruptFrame as error:
            self._counting, self._damage = False, self._damage or str(error)
            pictures = []
        for picture in pictures:
            stored = picture.number or 0
            if not decoder.reorders:
                self._shown = stored
            elif not self._counting:
                key = self._key_before(stored, max(stored - 16, self._shown))
                is_key = self._units.is_key_frame(self._data(stored))
                key = stored if is_key or key is None else key
                self._shown = max(key + self._leading(key), self._shown)
            self._ready[self._shown] = picture
            self._shown, self._counting = self._shown + 1, True
            self._damage = "" if self._shown <= wanted else self._damage

    def picture(self, index: int) -> Decoded:
        with self._lock:
            kept = 1
            if index not in self._ready:
                if self._decoder is None or index < self._first:
                    if self._decoder is not None:
                        kept = _KEPT_GOING_BACK // (3 * self._format.width * self._format.height)
                    self._start_at(self._key_before(index, 0) or 0)
                elif (key := self._key_before(index, self._fed + 1)) is not None:
                    self._start_at(key)
                while self._decoder and self._shown <= index and not self._ended:
                    self._feed(self._decoder, index)
                    for old in [
                        n for n in self._ready if n <= min(index, self._shown) - max(kept, 1)
                    ]:
                        del self._ready[old]
                        self._first = max(self._first, old + 1)
            if index in self._ready:
                return self._ready[index]
            raise CorruptFrame(
                f"Frame {index} of this {self._format} recording gives no picture. "
                + (self._damage or "It comes before the first key frame, or is cut short.")
            )
