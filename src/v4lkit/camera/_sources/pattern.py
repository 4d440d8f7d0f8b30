"""The built-in moving test picture."""

import time
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ...pixels import Converter, Format, Frame, PixelFormat
from ...v4l2 import Controls
from .._negotiation import USUAL_FPS, USUAL_SIZE
from .paced import PacedSource
from .soft_controls import SoftControls, slider
from .source import Setup

NAME = "pattern:"

_BARS = 191 * np.array(
    [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0)]
)
_COUNTER_BITS = 16
_SWEEP_FRAMES = 60
_SLIDERS = (slider(0x980900, "Brightness"), slider(0x980901, "Contrast"))


def backdrop(width: int, height: int, brightness: int, contrast: int) -> NDArray[np.uint8]:
    """75% colour bars over the top five eighths, and a grey ramp under them."""
    columns = np.arange(width)
    rows = np.empty((2, width, 3))
    rows[0] = _BARS[columns * len(_BARS) // width]
    rows[1] = (columns * 255 / max(1, width - 1))[:, None]
    rows = (rows - 128) * contrast / 128 + brightness
    bars, ramp = np.rint(rows).clip(0, 255).astype(np.uint8)
    picture = np.empty((height, width, 3), np.uint8)
    picture[:] = bars
    picture[height - height * 3 // 8 :] = ramp
    return picture


def animate(picture: NDArray[np.uint8], number: int) -> None:
    """Draws the bottom quarter: a block that sweeps across, and the frame's number in binary."""
    height, width, _ = picture.shape
    track, counter = height - height // 4, height - height // 8
    picture[track:] = 0
    side = max(1, width // 16)
    left = number % _SWEEP_FRAMES * (width - side) // (_SWEEP_FRAMES - 1)
    picture[track:counter, left : left + side] = 255
    bit = _COUNTER_BITS - 1 - np.arange(width) * _COUNTER_BITS // width
    row = ((number % (1 << _COUNTER_BITS) >> bit & 1) * 255).astype(np.uint8)
    picture[counter:] = row.repeat(3).reshape(width, 3)


class PatternSource(PacedSource):
    name = "Test pattern"
    id = NAME
    reason = "The test pattern has every mode that can be written."

    def __init__(self) -> None:
        super().__init__()
        self._controls = SoftControls(self._alarm, _SLIDERS)
        self._drawn_for: tuple[int, ...] = ()
        self._picture = np.empty(0, np.uint8)

    @property
    def controls(self) -> Controls:
        return self._controls

    def configure(self, setup: Setup) -> None:
        self._check_usable()
        request = setup.request
        pixel_format = request.pixel_format or PixelFormat.find("YUYV")
        if not pixel_format.writable and pixel_format.name not in ("MJPEG", "JPEG"):
            raise FormatError(
                f"The test pattern cannot be made in {pixel_format}, which v4lkit does not write. "
                "`v4lkit formats` lists those that it does; MJPEG works too."
            )
        fmt = setup.corrected(Format(pixel_format, *(request.size or USUAL_SIZE)))
        rgb = Format("RGB24", *fmt.size)
        write = None if pixel_format.compressed else Converter(rgb, fmt)
        with self._lock:
            self.format, self.fps = fmt, Fraction(request.fps or USUAL_FPS)
            self._rgb, self._write = rgb, write
            self._schedule(time.monotonic())

    def _catch_up(self, intervals: int) -> None:
        self._number += intervals
        self._skipped += intervals

    def _frame(self, number: int, timestamp: float) -> Frame:
        look = (*self.format.size, *self._controls.levels)
        if look != self._drawn_for:
            self._picture, self._drawn_for = backdrop(*look), look
        animate(self._picture, number)
        picture = self._picture
        data = self._write(picture) if self._write else Frame(picture, self._rgb).to_jpeg()
        return Frame(
            data, self.format, timestamp=timestamp, sequence=number, timestamp_source="end_of_frame"
        )
