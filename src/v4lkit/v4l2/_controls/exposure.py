"""Automatic exposure in software, for sensors that have only manual exposure and gain."""

import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._errors import FormatError, Unsupported
from ...pixels import Frame
from .._core.control_types import ControlFlag
from .control import Control
from .mapping import Controls, Key

_EXPOSURES = ("exposure_time_absolute", "exposure")
_GAINS = ("analogue_gain", "gain")
_METERED_SIDE = 64


def brightness_of(picture: Any) -> float:
    """The mean level of a Frame or an array, from 0 to 1, by a sparse grid of its pixels."""
    array = np.asarray(picture.to("GRAY") if isinstance(picture, Frame) else picture)
    if array.ndim not in (2, 3) or not array.size or array.dtype.kind not in "uf":
        raise FormatError(
            "Automatic exposure takes a Frame, or a picture as an unsigned or float array, not "
            f"{array.dtype} of shape {array.shape}."
        )
    # An odd step meets every colour of a Bayer mosaic.
    rows, columns = (side // _METERED_SIDE | 1 for side in array.shape[:2])
    grid = array[::rows, ::columns] if array.ndim == 2 else array[::rows, ::columns, :3]
    level = float(grid.mean()) / (np.iinfo(array.dtype).max if array.dtype.kind == "u" else 1)
    if not math.isfinite(level):
        raise FormatError("Automatic exposure cannot meter a picture that holds NaN or infinity.")
    return level


class AutoExposure:
    """Steers exposure and gain until the pictures' mean level is `target`, on a scale of 0 to 1.

    Call `update` with each frame. It raises exposure before gain, and lowers gain first, to keep
    noise down. After a change it passes over a camera's frames from before it, and `delay`
    more, which a sensor takes to apply it. `exposure` and `gain` name other controls than the
    standard ones.
    """

    def __init__(
        self,
        controls: Controls,
        *,
        target: float = 0.45,
        tolerance: float = 0.04,
        delay: int = 3,
        max_exposure: int | None = None,
        exposure: Key | None = None,
        gain: Key | None = None,
    ) -> None:
        if not (0 < target < 1 and 0 <= tolerance < 1 and delay >= 0):
            raise FormatError("target and tolerance must lie between 0 and 1, and delay from 0 up.")
        self.target, self.tolerance, self.delay = target, tolerance, delay
        self.max_exposure = max_exposure
        self.brightness: float | None = None
        self._exposure = _first(controls, _EXPOSURES, exposure)
        self._gain = _first(controls, _GAINS, gain)
        if not self._exposure and not self._gain:
            raise Unsupported(
                f"{controls!r} hold no exposure or gain. On a media graph, the sensor's "
                "sub-device has them."
            )
        if self._exposure and self._gain and self._gain.info.flags & ControlFlag.INACTIVE:
            self._gain = None  # The hardware's automatic gain is on.
        self._skip = 0
        self._changed_at = -math.inf
        self._strength = 1.0
        self._last_error = 0.0

    def update(self, picture: Any) -> bool:
        """Meters a Frame or an array and corrects. Returns whether no correction is left to make.

        That is so on target, and also when the controls are at their limits.
        """
        if _taken_at(picture) < self._changed_at:
            return False
        if self._skip:
            self._skip -= 1
            return False
        self.brightness = level = brightness_of(picture)
        if abs(level - self.target) <= self.tolerance:
            self._strength, self._last_error = min(1.0, self._strength * 1.1), 0.0
            return True
        error = max(-1.0, min(math.log(self.target / max(level, 1e-3)), 1.0))
        # Few sensors are linear in their gain. Overshooting shows that the steps are too large.
        overshot = error * self._last_error < 0
        self._strength = self._strength / 2 if overshot else min(1.0, self._strength * 1.25)
        self._strength, self._last_error = max(self._strength, 1 / 64), error
        factor = math.exp(error * self._strength)
        order = (self._exposure, self._gain) if error > 0 else (self._gain, self._exposure)
        moved = any(self._scale(control, factor) for control in order if control)
        if moved:
            self._skip, self._changed_at = self.delay, time.monotonic()
        return not moved

    def _scale(self, control: Control, factor: float) -> bool:
        """Moves a control by at least one step. Returns False if it is at its limit."""
        info, value = control.info, control.value
        step, highest = max(1, info.step), info.maximum
        if control is self._exposure and self.max_exposure is not None:
            highest = max(info.minimum, min(highest, self.max_exposure))
        highest -= (highest - info.minimum) % step
        # A scale that reaches zero is an offset or decibels, on which zero is not darkness.
        zero = 0.0 if info.minimum > 0 else info.minimum - (info.maximum - info.minimum) / 16
        steps = max(1, round(abs((value - zero) * (factor - 1)) / step))
        wanted = max(info.minimum, min(value + step * (steps if factor > 1 else -steps), highest))
        if wanted != value:
            control.value = wanted
        return bool(control.value != value)


def _taken_at(picture: Any) -> float:
    """Only a camera's frames have times on our clock. All else counts as new."""
    live = isinstance(picture, Frame) and picture.timestamp_source and picture.timestamp
    return float(live or math.inf)


def _first(controls: Controls, standard: Sequence[str], chosen: Key | None) -> Control | None:
    if chosen is not None:
        return controls[chosen]
    return next((controls[name] for name in standard if name in controls), None)
