"""The settings of raw development for one sensor, and the file that keeps them."""

import dataclasses
import functools
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ..._options import Unpack, shows_options
from ..._text import printable, suggestion
from ..._textfile import read_text, write_text
from .._formats.checks import MAX_SIDE, whole, wholes
from .raw_options import SETTINGS, checked_setting

KIND = "v4lkit sensor profile"
VERSION = 1
MAX_BYTES = 16 << 20

Numbers = Sequence[float] | NDArray[np.number[Any]]
BlackLevel = float | Numbers | Literal["auto"] | str
WhiteBalance = Literal["auto"] | Numbers
Exposure = float | Literal["auto"] | str
ColorMatrix = Sequence[Numbers] | Numbers
Gamma = float | Literal["srgb"]
DeadPixels = Literal["auto"] | Sequence[Sequence[int]] | NDArray[np.integer[Any]]
Shading = Sequence[Numbers] | Sequence[Sequence[Numbers]] | NDArray[np.number[Any]]


class SensorChanges(TypedDict, total=False):
    """All the arguments of `SensorProfile`."""

    size: Sequence[int] | None
    depth: int | None
    black_level: BlackLevel | None
    white_balance: WhiteBalance | None
    exposure: Exposure | None
    color_matrix: ColorMatrix | None
    gamma: Gamma | None
    dead_pixels: DeadPixels | None
    shading: Shading | None


@dataclass(frozen=True, kw_only=True, repr=False)
class SensorProfile:
    """The settings of raw development for one sensor and lens. Immutable.

    Pass it, or the path of its file, as the conversion option `sensor`. Each setting is the option
    of the same name, and applies unless the conversion is given that option itself. `calibrate`
    measures a profile from dark and flat frames.
    """

    size: Sequence[int] | None = None
    """The (width, height) of the frames that `dead_pixels` and `shading` fit. None fits any."""
    depth: int | None = None
    """The bits of the samples that `black_level` is in. It is scaled for frames of other depths."""
    black_level: BlackLevel | None = None
    white_balance: WhiteBalance | None = None
    exposure: Exposure | None = None
    color_matrix: ColorMatrix | None = None
    gamma: Gamma | None = None
    dead_pixels: DeadPixels | None = None
    shading: Shading | None = None

    def __post_init__(self) -> None:
        for name, value in self._given().items():
            if name == "size":
                value = wholes("size (width, height)", value, 2, 1, MAX_SIDE)
            elif name == "depth":
                value = whole("depth", value, 8, 20)
            else:
                value = checked_setting(name, value)
            object.__setattr__(self, name, value)

    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @shows_options
    def replace(self, **changes: Unpack[SensorChanges]) -> "SensorProfile":
        """A copy with some settings changed. None removes a setting."""
        return dataclasses.replace(self, **changes)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the profile as JSON. If that fails, a file that was there is left as it was."""
        lines = []
        for name, value in {"kind": KIND, "version": VERSION, **self._given()}.items():
            text = json.dumps(value)
            if name in ("dead_pixels", "shading") and isinstance(value, tuple) and value:
                text = "[\n" + ",\n".join(f"    {json.dumps(row)}" for row in value) + "\n  ]"
            lines.append(f'  "{name}": {text}')
        write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")

    @staticmethod
    def load(path: str | os.PathLike[str]) -> "SensorProfile":
        """Reads a file that `save` wrote, or one written by hand in the same way."""
        text = read_text(path, MAX_BYTES)
        try:
            return _parsed(text)
        except FormatError as error:
            raise FormatError(
                f"Cannot use {printable(path)} as a sensor profile: {error}"
            ) from None

    def __repr__(self) -> str:
        shown = {name: repr(value) for name, value in self._given().items()}
        if isinstance(self.dead_pixels, tuple):
            shown["dead_pixels"] = f"<{len(self.dead_pixels):,} listed>"
        if self.shading is not None:
            shown["shading"] = f"<{len(self.shading[0])}x{len(self.shading)} grid>"
        return f"SensorProfile({', '.join(f'{name}={text}' for name, text in shown.items())})"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"{key!r:.60} appears twice")
        found[key] = value
    return found


def _number(text: str) -> float:
    """Other programs write a size as 1640.0."""
    value = float(text)
    return int(value) if value.is_integer() else value


# Programs may name the file with each frame, and it is checked only when its text is new.
@functools.lru_cache(maxsize=4)
def _parsed(text: str) -> SensorProfile:
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats, parse_float=_number)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"it is not valid JSON: {error}.") from None
    if not isinstance(fields, dict) or fields.pop("kind", KIND) != KIND:
        raise FormatError(f'it must be a JSON object whose "kind" is "{KIND}".')
    version = fields.pop("version", None)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise FormatError(f'it needs "version": {VERSION}.')
    if version > VERSION:
        raise FormatError(
            f"it has version {version!r:.20}, and this v4lkit reads up to version {VERSION}. "
            "Upgrade v4lkit."
        )
    names = ["size", "depth", *SETTINGS]
    for name in fields:
        if name not in names:
            raise FormatError(f"there is no setting {name!r:.60}.{suggestion(name[:60], names)}")
    return SensorProfile(**fields)


def as_profile(value: Any) -> SensorProfile:
    if isinstance(value, str | os.PathLike):
        return SensorProfile.load(value)
    if not isinstance(value, SensorProfile):
        raise FormatError(f"sensor must be a SensorProfile or its file's path, not {value!r:.60}.")
    return value
