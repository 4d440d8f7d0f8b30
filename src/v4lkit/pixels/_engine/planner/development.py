"""The settings of raw development for frames of one format."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...._errors import FormatError
from ..._formats.format import Format, sample_depth
from ..options import Options
from ..raw_options import AUTO, SETTINGS, refusal, share_of
from ..sensor import SensorProfile
from .light import Values
from .picture import Coding, coding_of

_AUTOMATIC = {"black_level": AUTO, "white_balance": AUTO, "exposure": AUTO, "gamma": "srgb"}
_FOR_COLOR = ("white_balance", "color_matrix")


def true_depth(source: Format) -> int:
    """That of the sensor's units, which may have more bits than conversions keep."""
    return source.pixel_format.depth if source.pixel_format.depth > 16 else sample_depth(source)


def _from_profile(profile: SensorProfile, source: Format, given: dict[str, Any]) -> dict[str, Any]:
    found = {x: getattr(profile, x) for x in SETTINGS if getattr(profile, x) is not None}
    placed = [
        name
        for name in ("dead_pixels", "shading")
        if name not in given and found.get(name, ()) not in ((), AUTO)
    ]
    if placed and profile.size is not None and tuple(profile.size) != source.size:
        raise FormatError(
            f"The sensor profile has {' and '.join(placed)} for frames of {profile.size[0]}x"
            f"{profile.size[1]}, and these are {source.width}x{source.height}. Calibrate each "
            "mode of the sensor apart."
        )
    if profile.depth and not isinstance(found.get("black_level", AUTO), str):
        scale = 2.0 ** (true_depth(source) - profile.depth)
        found["black_level"] = np.multiply(found["black_level"], scale).tolist()
    return found


def _settings(source: Format, options: Options) -> dict[str, Any]:
    """Options win over the sensor's profile, and that wins over the automatic defaults."""
    given = {x: getattr(options, x) for x in SETTINGS if getattr(options, x) is not None}
    if options.sensor:
        given = _from_profile(options.sensor, source, given) | given
    if source.pixel_format.family == "gray":
        is_by_color = {
            x: np.ndim(given.get(x, 0)) == n for x, n in (("black_level", 1), ("shading", 3))
        }
        if names := [x for x in given if x in _FOR_COLOR or is_by_color.get(x)]:
            raise FormatError(
                f"{source.pixel_format} is grey, so it takes no {' or '.join(names)} by colour."
            )
    return _AUTOMATIC | given if options.develop else given


def _black(value: Any, coding: Coding, source: Format) -> Values | None:
    if isinstance(value, str):
        return None
    unit = 1 << true_depth(source) - sample_depth(source)
    levels = np.broadcast_to(coding.zero if value is None else np.divide(value, unit), 4)
    white = coding.zero + coding.span
    if levels.max() > white - 1:
        most, top = (white - 1) * unit, (white + 1) * unit - 1
        wanted = f"in the sensor's units, from 0 to {most:.0f} since its white is {top:.0f}"
        raise refusal("black_level", wanted, value)
    return levels


@dataclass(frozen=True, eq=False)
class Development:
    """`black`, `gains` and `exposure` are None if they are measured in each frame."""

    order: str  # of the mosaic; empty for a monochrome sensor
    coding: Coding
    black: Values | None  # R, Gr, Gb, B
    gains: Values | None  # R, G, B
    exposure: float | None
    matrix: Values | None
    gamma: float | str | None
    dead_pixels: Any  # AUTO, or a tuple of (x, y)
    shading: Values | None  # rows, columns, and R, Gr, Gb, B
    # The shares of the samples that a measured black level and exposure are to clip, if given.
    black_share: float | None
    white_share: float | None

    @classmethod
    def of(cls, source: Format, options: Options) -> "Development":
        given, order = _settings(source, options), source.pixel_format._storage.mosaic
        coding = coding_of("Y", source.range, sample_depth(source), False)
        gains = given.get("white_balance", (1, 1, 1)) if order else (1, 1, 1)
        exposure, gamma = given.get("exposure", 1.0), given.get("gamma", 1)
        dead, shading = given.get("dead_pixels", ()), given.get("shading")
        for x, y in () if dead == AUTO else dead:
            if x >= source.width or y >= source.height:
                raise FormatError(f"dead_pixels has (x={x}, y={y}), which is not in {source}.")
        return cls(
            order,
            coding,
            _black(given.get("black_level"), coding, source),
            None if gains == AUTO else np.array(gains, float),
            None if isinstance(exposure, str) else exposure,
            np.array(given["color_matrix"]) if "color_matrix" in given else None,
            None if gamma == 1 else gamma,
            dead,
            None if shading is None else np.atleast_3d(shading) * np.ones(4),
            share_of(given.get("black_level")),
            share_of(exposure),
        )

    @property
    def sites(self) -> list[int]:
        """Which of R, Gr, Gb and B each place of the 2x2 cell is. The same list leads back."""
        return [place ^ max(self.order.find("R"), 0) for place in range(4)]

    @property
    def white(self) -> float:
        return self.coding.zero + self.coding.span

    @property
    def is_more_than_gamma(self) -> bool:
        if self.black is None or self.gains is None or self.exposure != 1:
            return True
        corrects = self.matrix is not None or self.shading is not None
        return bool(corrects or self.black.any() or (self.gains != 1).any())
