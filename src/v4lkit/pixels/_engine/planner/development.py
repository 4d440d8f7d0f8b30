"""The options of raw development, checked."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...._errors import FormatError
from ..options import Options
from .light import Values
from .picture import Coding

MAX_GAIN = 1024
MIN_GAMMA, MAX_GAMMA = 0.1, 10


def _numbers(value: Any, *shapes: tuple[int, ...]) -> Values | None:
    """The value as an array, if it is all finite numbers and has one of the shapes."""
    try:
        given = np.array(value, object)
        real = all(isinstance(x, numbers.Real) and not isinstance(x, bool) for x in given.flat)
        found = given.astype(np.float64) if real and given.shape in shapes else None
    except (ValueError, OverflowError):
        return None
    return found if found is not None and np.isfinite(found).all() else None


def _refusal(name: str, wanted: str, value: Any) -> FormatError:
    return FormatError(f"{name} must be {wanted}, not {value!r:.80}.")


def _is_word(value: Any, word: str) -> bool:
    return isinstance(value, str) and value.lower() == word


def _black(value: Any, coding: Coding) -> Values:
    levels = _numbers(coding.zero if value is None else value, (), (1,), (4,))
    if levels is None:
        raise _refusal("black_level", "one number, or four for R, Gr, Gb and B", value)
    white = coding.zero + coding.span
    if levels.min() < 0 or levels.max() > white - 1:
        wanted = f"in the sensor's units, from 0 to {white - 1:.0f} since its white is {white:.0f}"
        raise _refusal("black_level", wanted, value)
    return np.broadcast_to(levels, 4)


def _gains(value: Any) -> Values | None:
    if _is_word(value, "auto"):
        return None
    gains = _numbers((1, 1, 1) if value is None else value, (3,))
    if gains is None or gains.min() < 0 or gains.max() > MAX_GAIN:
        wanted = f"'auto' or three gains for R, G and B, each from 0 to {MAX_GAIN}"
        raise _refusal("white_balance", wanted, value)
    return gains


def _matrix(value: Any) -> Values | None:
    if value is None:
        return None
    matrix = _numbers(value, (3, 3), (9,))
    if matrix is None or np.abs(matrix).max() > MAX_GAIN:
        wanted = f"three rows of three numbers, each from -{MAX_GAIN} to {MAX_GAIN}"
        raise _refusal("color_matrix", wanted, value)
    return matrix.reshape(3, 3)


def _gamma(value: Any) -> float | str | None:
    if _is_word(value, "srgb"):
        return "srgb"
    gamma = _numbers(1 if value is None else value, ())
    if gamma is None or not MIN_GAMMA <= gamma <= MAX_GAMMA:
        raise _refusal("gamma", f"'srgb' or a number from {MIN_GAMMA} to {MAX_GAMMA}", value)
    return None if gamma == 1 else float(gamma)


@dataclass(frozen=True, eq=False)
class Development:
    black: Values  # R, Gr, Gb, B
    gains: Values | None  # R, G, B; None if they are measured in each frame
    matrix: Values | None
    gamma: float | str | None

    @classmethod
    def of(cls, options: Options, coding: Coding) -> "Development":
        return cls(
            _black(options.black_level, coding),
            _gains(options.white_balance),
            _matrix(options.color_matrix),
            _gamma(options.gamma),
        )

    @property
    def is_more_than_gamma(self) -> bool:
        if self.gains is None or self.matrix is not None:
            return True
        return bool(self.black.any() or (self.gains != 1).any())
