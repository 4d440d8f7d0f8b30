"""Checks the values of the options of raw development, as far as they do not depend on a frame."""

import numbers
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from .._formats.checks import MAX_SIDE

AUTO = "auto"
MAX_GAIN = 1024
MIN_GAMMA, MAX_GAMMA = 0.1, 10
MAX_SHADING_GAIN, MAX_SHADING_SIDE = 16, 129
MAX_DEAD_PIXELS = 100_000


def frozen(value: Any) -> Any:
    """Lists and arrays as tuples."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value


def refusal(name: str, wanted: str, value: Any) -> FormatError:
    return FormatError(f"{name} must be {wanted}, not {value!r:.80}.")


def _within(value: Any, low: float, high: float) -> NDArray[np.float64] | None:
    """The value as an array, if it is all numbers in that range."""
    try:
        given = np.array(value, object)
        if not all(isinstance(x, numbers.Real) and not isinstance(x, bool) for x in given.flat):
            return None
        found = given.astype(np.float64)
    except (ValueError, OverflowError, RuntimeError):
        return None
    return found if ((found >= low) & (found <= high)).all() else None


def share_of(value: Any) -> float | None:
    """0.01 for "1%". None for all but a share below a half."""
    is_share = isinstance(value, str) and re.fullmatch(r"(\d+\.?\d*|\.\d+)(e-\d+)?%", value)
    return float(value[:-1]) / 100 if is_share and float(value[:-1]) < 50 else None


def _black_level(value: Any) -> Any:
    if share_of(value) is not None:
        return value
    levels = _within(value, 0, 1 << 20)
    if levels is None or levels.shape not in ((), (1,), (4,)):
        wanted = (
            "one number in the sensor's units, four for R, Gr, Gb and B, 'auto', or such as '1%'"
        )
        raise refusal("black_level", wanted, value)
    return levels if levels.size == 4 else levels.reshape(())


def _white_balance(value: Any) -> Any:
    gains = _within(value, 0, MAX_GAIN)
    if gains is None or gains.shape != (3,):
        wanted = f"'auto' or three gains for R, G and B, each from 0 to {MAX_GAIN}"
        raise refusal("white_balance", wanted, value)
    return gains


def _exposure(value: Any) -> Any:
    if share_of(value) is not None:
        return value
    gain = _within(value, 1 / MAX_GAIN, MAX_GAIN)
    if gain is None or gain.shape:
        wanted = f"a gain from 1/{MAX_GAIN} to {MAX_GAIN}, 'auto', or a share to clip such as '1%'"
        raise refusal("exposure", wanted, value)
    return gain


def _color_matrix(value: Any) -> Any:
    matrix = _within(value, -MAX_GAIN, MAX_GAIN)
    if matrix is None or matrix.shape not in ((3, 3), (9,)):
        wanted = f"three rows of three numbers, each from -{MAX_GAIN} to {MAX_GAIN}"
        raise refusal("color_matrix", wanted, value)
    return matrix.reshape(3, 3)


def _gamma(value: Any) -> Any:
    gamma = _within(value, MIN_GAMMA, MAX_GAMMA)
    if gamma is None or gamma.shape:
        raise refusal("gamma", f"'srgb' or a number from {MIN_GAMMA} to {MAX_GAMMA}", value)
    return gamma


def _dead_pixels(value: Any) -> Any:
    places = _within(value, 0, MAX_SIDE - 1)
    if places is not None and places.shape == (0,):
        return ()
    if places is None or places.shape[1:] != (2,) or (places % 1).any():
        raise refusal("dead_pixels", "'auto' or a list of (x, y) in whole numbers", value)
    if len(places) > MAX_DEAD_PIXELS:
        raise FormatError(f"dead_pixels lists {len(places):,}; the limit is {MAX_DEAD_PIXELS:,}.")
    return places.astype(int)


def _shading(value: Any) -> Any:
    gains = _within(value, 1, MAX_SHADING_GAIN)
    is_grid = gains is not None and gains.ndim >= 2 and gains.shape[2:] in ((), (4,))
    if gains is None or not is_grid or not all(2 <= n <= MAX_SHADING_SIDE for n in gains.shape[:2]):
        wanted = (
            f"a grid of gains from 1 to {MAX_SHADING_GAIN}, with 2 to {MAX_SHADING_SIDE} rows and "
            "columns, and at each point one gain or four for R, Gr, Gb and B"
        )
        raise refusal("shading", wanted, value)
    return gains


# Each setting's check, and the word that it takes in place of numbers.
SETTINGS: dict[str, tuple[Callable[[Any], Any], str | None]] = {
    "dead_pixels": (_dead_pixels, AUTO),
    "black_level": (_black_level, AUTO),
    "shading": (_shading, None),
    "white_balance": (_white_balance, AUTO),
    "exposure": (_exposure, AUTO),
    "color_matrix": (_color_matrix, None),
    "gamma": (_gamma, "srgb"),
}


def checked_setting(name: str, value: Any) -> Any:
    """The value as a word, a number or tuples of numbers."""
    check, word = SETTINGS[name]
    return word if isinstance(value, str) and value.lower() == word else frozen(check(value))
