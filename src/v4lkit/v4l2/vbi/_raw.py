"""Raw VBI: the layout of its samples, and a slicer for cards that have none."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ._lines import Service, SlicedFrame, SlicedLine

_FIRST_LINE_OF_SECOND_FIELD = {525: 264, 625: 314}


@dataclass(frozen=True)
class RawFormat:
    """How VBI lines are sampled.

    `start` is each field's first line as the ITU counts them, or 0 if the hardware cannot tell.
    `offset` is the number of samples from the line's sync pulse to its first sample.
    `unsynchronized` means that either field may come first.
    """

    sampling_rate: int
    offset: int
    samples_per_line: int
    start: tuple[int, int]
    count: tuple[int, int]
    sample_format: str = "GREY"
    interlaced: bool = False
    unsynchronized: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        """That of a frame's samples: lines, and samples in each."""
        return sum(self.count), self.samples_per_line

    @property
    def rows(self) -> list[tuple[int, int]]:
        """The field, and the line within that field, of each row of samples."""
        system = 625 if self.start[1] >= _FIRST_LINE_OF_SECOND_FIELD[625] else 525
        firsts = self.start[0], self.start[1] - _FIRST_LINE_OF_SECOND_FIELD[system] + 1
        places = [(field, row) for field in (0, 1) for row in range(self.count[field])]
        if self.interlaced:
            places.sort(key=lambda place: place[1])
        return [(field, firsts[field] + row if firsts[field] > 0 else 0) for field, row in places]


@dataclass(frozen=True, eq=False)
class RawFrame:
    """The VBI of one video frame, as a `(lines, samples)` array. `timestamp` is in seconds."""

    samples: NDArray[np.uint8]
    format: RawFormat
    timestamp: float | None = None
    sequence: int | None = None

    def slice(self, services: Service | None = None) -> SlicedFrame:
        """Finds and demodulates the lines of these services, or of all."""
        if self.samples.shape != self.format.shape or self.format.sampling_rate <= 0:
            raise FormatError(
                f"Samples of shape {self.samples.shape} do not fit a format of "
                f"{self.format.shape} at {self.format.sampling_rate:,} Hz."
            )
        found = []
        for samples, (field, line) in zip(self.samples, self.format.rows, strict=True):
            if samples.size == 0 or int(samples.max()) - int(samples.min()) < _LEAST_SWING:
                continue
            for signal in _SIGNALS:
                wanted = services is None or signal.service & services
                if wanted and (not line or line in signal.lines):
                    data = signal.demodulate(samples, self.format.sampling_rate)
                    if data:
                        found.append(SlicedLine(signal.service, field, line, data))
                        break
        found.sort(key=lambda each: (each.field, each.line))
        return SlicedFrame(tuple(found), self.timestamp, self.sequence)


# Between the levels of 0 and 1, in steps of an 8-bit sample.
_LEAST_SWING = 16


@dataclass(frozen=True)
class _Signal:
    """A waveform of `rate` elements a second: the end of its run-in and its start code (`sync`),
    then `bits` bits. A 1 is sent as the elements in `one`, and a 0 as their opposite."""

    service: Service
    lines: range
    rate: float
    sync: str
    bits: int
    one: str
    msb_first: bool = False

    def demodulate(self, samples: NDArray[np.uint8], sampling_rate: int) -> bytes | None:
        step = sampling_rate / self.rate
        centers = np.arange(len(self.sync) + self.bits * len(self.one)) * step
        room = len(samples) - 1 - centers[-1]
        if step < 1.5 or room <= 0:
            return None
        grid = np.arange(len(samples))
        high = np.array([each == "1" for each in self.sync])
        starts = np.arange(0, room, step / 8)
        sync = np.interp(starts[:, None] + centers[: len(high)], grid, samples)
        eyes = sync[:, high].min(axis=1) - sync[:, ~high].max(axis=1)
        if eyes.max() < _LEAST_SWING / 2:
            return None
        # Teletext's data can repeat its sync, so the first clear match counts, at its middle.
        clear = np.flatnonzero(eyes > eyes.max() / 2)
        best = round(float(clear[clear < clear[0] + 8].mean()))
        one, zero = sync[best, high].mean(), sync[best, ~high].mean()
        if eyes[best] < (one - zero) / 3:
            return None
        levels = np.interp(starts[best] + centers[len(high) :], grid, samples) - (one + zero) / 2
        signs = np.array([1 if each == "1" else -1 for each in self.one])
        votes = levels.reshape(self.bits, -1) @ signs / len(signs)
        # Where a bit has several elements, their disagreeing shows damage.
        if len(signs) > 1 and np.abs(votes).min() < (one - zero) / 8:
            return None
        return np.packbits(votes > 0, bitorder="big" if self.msb_first else "little").tobytes()


_WSS_SYNC = "111000111000111000111" + "000111100011110000011111"
_SIGNALS = (
    _Signal(Service.VPS, range(16, 17), 5e6, "10" * 6 + "1000101010011001", 104, "10", True),
    _Signal(Service.WSS_625, range(23, 24), 5e6, _WSS_SYNC, 14, "111000"),
    _Signal(Service.TELETEXT_B, range(5, 23), 6_937_500, "10" * 6 + "11100100", 336, "1"),
    _Signal(Service.CAPTION_525, range(21, 22), 1_006_993, "10101010101" + "000011", 16, "11"),
)
