"""Frame rates as exact fractions."""

import math
import re
from array import array
from fractions import Fraction

import numpy as np

from ..._errors import FormatError

DEFAULT_FPS = Fraction(30)
_NEAR_NOMINAL = 0.05
_FEWEST_AGAINST_NOMINAL = 3
_PAUSE = 5
_MOST_INTERVALS = 1 << 16
_NTSC = {
    Fraction(text): Fraction(whole * 1000, 1001)
    for text, whole in (("23.976", 24), ("29.97", 30), ("59.94", 60))
}


def as_rate(value: object) -> Fraction:
    """From a number or from text such as "30000/1001". 29.97 means 30000/1001."""
    text = str(value).strip()
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]{1,20}|[/:]0*[1-9][0-9]{0,11})?", text):
        rate = Fraction(text.replace(":", "/"))
        if Fraction(1, 100_000) <= rate <= 1_000_000:
            # y4m and FFmpeg keep both terms in 32 bits.
            return _NTSC.get(rate) or rate.limit_denominator(min(10**6, int(2e9 / rate)))
    raise FormatError(f"fps must be a positive rate such as 30 or 30000/1001, not {value!r}.")


def usual_rate(measured: float, nominal: Fraction | None = None) -> Fraction | None:
    """`nominal` if the measurement bears it out, or else the roundest rate that is close to it."""
    if nominal and abs(measured / nominal - 1) < _NEAR_NOMINAL:
        return nominal
    if not 1e-4 < measured < 1e5:
        return nominal
    for exact in _NTSC.values():
        if abs(measured / exact - 1) < 2e-4:
            return exact
    half = Fraction(round(2 * measured), 2) if measured < 14 else Fraction(round(measured))
    return half if abs(half / measured - 1) < 0.01 else Fraction(f"{measured:.3g}")


class RateMeter:
    """The rate at which frames were taken, from their timestamps. Lost frames do not lower it."""

    def __init__(self) -> None:
        self._last: tuple[float, int | None] | None = None
        self._intervals, self._steps = array("d"), array("d")

    def add(self, timestamp: float | None, sequence: int | None = None) -> None:
        last, self._last = self._last, None if timestamp is None else (timestamp, sequence)
        if last and timestamp is not None and 0 < timestamp - last[0] < math.inf:
            step = 1 if sequence is None or last[1] is None else max(sequence - last[1], 1)
            self._intervals.append(timestamp - last[0])
            self._steps.append(step)
            if len(self._steps) == _MOST_INTERVALS:
                del self._intervals[::2], self._steps[::2]

    def rate(self, nominal: Fraction | None = None) -> Fraction | None:
        if not self._steps:
            return nominal
        intervals, steps = np.array(self._intervals), np.array(self._steps)
        each = intervals / steps
        # A pause, as in reconnecting, says nothing about the rate. Nor does one slow start.
        steady = each < _PAUSE * np.sort(each)[(len(each) - 1) // 2]
        if nominal and len(each) < _FEWEST_AGAINST_NOMINAL:
            return nominal
        # Where every second frame is kept, the rate is half the camera's.
        return usual_rate(steps[steady].sum() / intervals[steady].sum() / steps.min(), nominal)
