"""Contrast stretch, for frames whose samples fill a sliver of their range, as thermal ones do."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError

_DEFAULT_PERCENT = 1.0
_MOST_BITS, _MOST_GAIN = 20, 1024

# Takes a name for a measurement and what makes it, and follows that of earlier frames.
Smoothing = Callable[[Any, Callable[[], NDArray[np.float64]]], NDArray[np.float64]]


@dataclass(frozen=True)
class Stretch:
    """Maps fixed `limits` to black and white, or else clips `percent` at each end of a frame."""

    limits: tuple[float, float] | None = None
    percent: float = _DEFAULT_PERCENT

    @staticmethod
    def parse(value: Any) -> "Stretch":
        if value is True or (isinstance(value, str) and value == "auto"):
            return Stretch()
        if isinstance(value, str) and value == "minmax":
            return Stretch(percent=0)
        try:
            if isinstance(value, str):
                if value.endswith("%") and 0 <= float(value[:-1]) < 50:
                    return Stretch(percent=float(value[:-1]))
            else:
                low, high = value
                real = all(isinstance(x, numbers.Real) and math.isfinite(x) for x in (low, high))
                if real and low != high:
                    return Stretch((float(low), float(high)))
        except (TypeError, ValueError):
            pass
        raise FormatError(
            f'stretch is "auto", "minmax", a share to clip such as "0.5%", or the two different '
            f"sample values that become black and white; not {value!r}."
        )

    def _measure(self, samples: NDArray[Any], skip_zero: bool) -> tuple[float, float]:
        counts = np.bincount(samples.ravel(), minlength=1)
        if skip_zero:
            counts[0] = 0
        below = np.cumsum(counts)
        clipped = int(below[-1] * self.percent / 100)
        for each in (clipped, 0):
            low, high = np.searchsorted(below, (each + 1, below[-1] - each))
            if low < high:
                return float(low), float(high)
        return float(high) - 1, float(high) + 1

    def as_options(self, white: int) -> dict[str, Any]:
        """The options of raw development that do this to samples which reach `white`."""
        if self.limits is None:
            return dict.fromkeys(("black_level", "exposure"), f"{self.percent:f}%")
        low, high = self.limits
        if not 0 <= low < min(high, white) or (white - low) / (high - low) > _MOST_GAIN:
            raise FormatError(
                f"To stretch a sensor's frames, black must be from 0 to {white - 1:,}, and white "
                f"above it by at least 1/{_MOST_GAIN} of what is left; not {low:g} and {high:g}."
            )
        return {"black_level": low, "exposure": (white - low) / (high - low)}

    def apply(
        self,
        samples: NDArray[Any],
        measured: NDArray[Any],
        dtype: Any,
        *,
        skip_zero: bool,
        smoothed: Smoothing | None = None,
    ) -> NDArray[Any]:
        """Stretches `samples` as its part `measured` needs. `skip_zero`: 0 means no reading."""

        def measure() -> NDArray[np.float64]:
            return np.array(self.limits or self._measure(measured, skip_zero))

        low, high = smoothed((self, measured.shape), measure) if smoothed else measure()
        values = np.arange(1 << min(8 * samples.itemsize, _MOST_BITS))
        levels = np.clip((values - low) / (high - low), 0, 1)
        table: NDArray[Any] = np.rint(levels * np.iinfo(dtype).max).astype(dtype)
        if skip_zero:
            table[0] = 0
        return table.take(samples)
