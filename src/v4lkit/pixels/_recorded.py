"""A frame of an H.264 or HEVC file, which can be converted without the frames before it."""

from contextlib import suppress
from typing import Any

import numpy as np

from .._errors import FormatError
from ._decoders.recording import RecordingDecoder
from ._decoders.video import Decoded, RecordedBytes
from ._formats.format import Format
from ._frame import Frame, details_of


class RecordedFrame(Frame):
    """Its bytes are the packet with this number in the file, and it converts as the picture with
    this number. The two differ only where pictures are stored out of order.

    Once the file is closed, it is a packet like any other.
    """

    def __init__(
        self, data: bytes, fmt: Format, recording: RecordingDecoder, index: int, **details: Any
    ) -> None:
        super().__init__(data, fmt, **details)
        self.recording, self.index = recording, index
        packet = np.frombuffer(data, np.uint8).view(RecordedBytes)
        packet.picture = lambda: recording.picture(index) if recording.is_open() else None
        self._arrays = [packet]

    def decoded(self) -> Frame:
        return decoded_frame(self.recording.picture(self.index), details_of(self))

    def to(self, *arguments: Any, **options: Any) -> Any:
        # A conversion of packets has a decoder of its own, and so is planned anew for each call.
        if self.recording.is_open():
            return self.decoded().to(*arguments, **options)
        return super().to(*arguments, **options)

    def is_reordered(self) -> bool:
        """Whether its stream stores pictures out of order."""
        with suppress(FormatError):
            self.recording.picture(self.index)
        return self.recording.reorders

    def copy(self) -> "RecordedFrame":
        details = details_of(self)
        return RecordedFrame(self.tobytes(), self.format, self.recording, self.index, **details)


def decoded_frame(picture: Decoded, details: dict[str, Any]) -> Frame:
    """`details` are those of its packet."""
    details = {**details, "field": None}
    return Frame(picture.planes, picture.format, **details)
