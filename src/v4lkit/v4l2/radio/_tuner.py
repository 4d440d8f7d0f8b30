"""Receivers: audio mode, signal, seeking and scanning."""

import errno
import itertools
import os
import time
from contextlib import closing, suppress
from dataclasses import dataclass

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import new
from ..._kernel.node import Node
from ._tunable import Band, Subchannel, Tunable, TunerCapability, TunerType

_SEEKS = TunerCapability.HWSEEK_BOUNDED | TunerCapability.HWSEEK_WRAP
_MOST_STEPS = 100_000


class AudioMode(OpenEnum):
    """What a tuner plays of what it receives (`V4L2_TUNER_MODE_*`)."""

    MONO = 0
    STEREO = 1
    LANG2 = 2
    SAP = 2
    LANG1 = 3
    LANG1_LANG2 = 4


@dataclass(frozen=True)
class Station:
    """What a scan found: a frequency in hertz, and a signal from 0 to 1."""

    frequency: float
    signal: float
    subchannels: Subchannel


class Tuner(Tunable):
    """A radio, analog TV or software-defined receiver."""

    _QUERY = "VIDIOC_G_TUNER", "v4l2_tuner"

    @property
    def signal(self) -> float:
        """From 0 to 1."""
        return _fraction(self._query().signal)

    @property
    def afc(self) -> int:
        """Below 0 if the frequency is too low for the station, above 0 if it is too high."""
        return int(self._query().afc)

    @property
    def subchannels(self) -> Subchannel:
        """What it receives. Both MONO and STEREO means that the hardware cannot tell."""
        return Subchannel(self._query().rxsubchans)

    @property
    def audio_mode(self) -> AudioMode:
        """When it is set, a driver that lacks the mode takes another."""
        return AudioMode(self._query().audmode)

    @audio_mode.setter
    def audio_mode(self, mode: AudioMode | str) -> None:
        if self.type in (TunerType.SDR, TunerType.RF):
            raise Unsupported(f"VIDIOC_S_TUNER failed on {self._node.path}: SDR has no audio mode.")
        wanted = new("v4l2_tuner", index=self.index, audmode=member(AudioMode, mode))
        self._node.ioctl("VIDIOC_S_TUNER", wanted)

    def seek(
        self,
        *,
        up: bool = True,
        wrap: bool | None = None,
        spacing: float = 0,
        low: float = 0,
        high: float = 0,
    ) -> float | None:
        """Lets the hardware find the next station. Returns its frequency, or None for none.

        By default it wraps around at the end of the band if the hardware can. `low` and `high`
        must be a band's own, unless the tuner has `HWSEEK_PROG_LIM`.
        """
        capabilities = self.capabilities
        if wrap is None:
            wrap = TunerCapability.HWSEEK_WRAP in capabilities
        needed = TunerCapability.HWSEEK_WRAP if wrap else TunerCapability.HWSEEK_BOUNDED
        if needed not in capabilities:
            lack = f"cannot seek with wrap={wrap}" if capabilities & _SEEKS else "cannot seek"
            raise Unsupported(f"VIDIOC_S_HW_FREQ_SEEK failed on {self._node.path}: it {lack}.")
        request = new(
            "v4l2_hw_freq_seek",
            tuner=self.index,
            type=self.type,
            seek_upward=bool(up),
            wrap_around=bool(wrap),
            spacing=round(spacing),
            rangelow=round(low / self._unit),
            rangehigh=round(high / self._unit),
        )
        # A seek needs a blocking descriptor. The shared one must not block another thread's read.
        with closing(Node(self._node.path)) as own:
            os.set_blocking(own.fileno(), True)
            result = own.ioctl("VIDIOC_S_HW_FREQ_SEEK", request, allow=(errno.ENODATA,))
        return None if result < 0 else self.frequency

    def scan(
        self,
        low: float | None = None,
        high: float | None = None,
        *,
        step: float | None = None,
        threshold: float = 0.5,
        settle: float = 0.04,
    ) -> list[Station]:
        """The stations from `low` to `high`; by default, in the band that it is tuned to.

        It seeks in hardware if it can. Otherwise, or if `step` is given, it tunes to each step,
        waits `settle` seconds, and keeps the peaks of signal that reach `threshold`. Afterwards it
        tunes back.
        """
        before = self.frequency
        inside = next(each for each in (low, high, before) if each is not None)
        band = next((each for each in self.bands if inside in each), None)
        if band is None and (low, high) == (None, None):
            band = self.bands[0]
        if band is not None:
            low, high = band.low if low is None else low, band.high if high is None else high
        if band is None or low is None or high is None or not low <= high <= band.high:
            bands = ", ".join(map(str, self.bands))
            raise FormatError(f"A scan goes upward, within one band: {bands}.")
        if step is not None and not (step > 0 and (high - low) / step <= _MOST_STEPS):
            raise FormatError(f"step is in hertz, and must give at most {_MOST_STEPS:,} steps.")
        try:
            if step is None and self.capabilities & _SEEKS:
                stations = self._seek_through(low, high, threshold, settle)
                if stations is not None:
                    return stations
            usual_step, spacing = _raster(self.type, band)
            step = step or usual_step
            places = (low + n * step for n in range(int((high - low) / step) + 1))
            readings = [self._listen(place, settle) for place in places]
            peaks = _peaks(readings) if step < spacing else readings
            return [each for each in peaks if each.signal >= threshold]
        finally:
            with suppress(DeviceError):
                self._tune(before)

    def _listen(self, frequency: float | None, settle: float) -> Station:
        if frequency is not None:
            self._tune(frequency)
        time.sleep(settle)
        found = self._query()
        return Station(self.frequency, _fraction(found.signal), Subchannel(found.rxsubchans))

    def _seek_through(
        self, low: float, high: float, threshold: float, settle: float
    ) -> list[Station] | None:
        """None if the driver reports a station but stays where it was."""
        # A seek never finds the station that it starts from.
        last = self._listen(low, settle)
        stations = [last] if last.signal >= threshold else []
        wrap = TunerCapability.HWSEEK_BOUNDED not in self.capabilities
        while (found := self.seek(wrap=wrap)) is not None and last.frequency <= found <= high:
            if found == last.frequency:
                return None
            stations.append(last := self._listen(None, settle))
        return stations


def _fraction(signal: int) -> float:
    return min(max(signal, 0), 65535) / 65535


def _raster(kind: TunerType, band: Band) -> tuple[float, float]:
    """A step that misses no station, and how far apart stations are."""
    if kind == TunerType.ANALOG_TV:
        return 250e3, 6e6
    return (100e3, 200e3) if band.high > 30e6 else (5e3, 10e3) if band.high > 2e6 else (1e3, 9e3)


def _peaks(readings: list[Station]) -> list[Station]:
    """One station for each hill in the signal: the middle of its top."""
    levels = [list(run) for _, run in itertools.groupby(readings, lambda each: each.signal)]
    heights = [-1.0, *(run[0].signal for run in levels), -1.0]
    return [
        run[len(run) // 2]
        for index, run in enumerate(levels)
        if heights[index] < run[0].signal > heights[index + 2]
    ]
