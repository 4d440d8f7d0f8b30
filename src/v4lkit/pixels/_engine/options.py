"""The options of a conversion, checked and made hashable."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ..._options import option_names
from ..._text import suggestion
from .._formats.checks import MAX_SIDE, choice, whole, wholes
from .color_maps import COLOR_MAPS, ColorMap, color_map
from .raw_options import SETTINGS, checked_setting
from .raw_options import frozen as frozen
from .sensor import (
    BlackLevel,
    ColorMatrix,
    DeadPixels,
    Exposure,
    Gamma,
    SensorProfile,
    Shading,
    WhiteBalance,
    as_profile,
)
from .sensor import Numbers as Numbers

MAX_THREADS = 64
RAW_OPTIONS = ("develop", "sensor", *SETTINGS)

Resample = Literal["area", "linear", "nearest"]
Flip = Literal["h", "v", "hv", "vh", ""]
Rotation = Literal[0, 90, 180, 270]
Chroma = Literal["nearest", "linear"]
Demosaic = Literal["fast", "good", "best"]
Deinterlace = Literal["weave", "bob", "blend"]
Light = Literal["srgb", "linear"]


class PictureOptions(TypedDict, total=False):
    """The options of a conversion, apart from its size. `Converter` describes them."""

    crop: Sequence[int] | None
    resample: Resample | None
    flip: Flip | None
    rotate: Rotation | None
    chroma: Chroma | None
    demosaic: Demosaic | None
    deinterlace: Deinterlace | None
    light: Light | None
    threads: int | None
    palette: ColorMap | bytes | Sequence[Sequence[int]] | NDArray[np.integer[Any]] | None
    develop: bool | None
    sensor: SensorProfile | str | os.PathLike[str] | None
    dead_pixels: DeadPixels | None
    black_level: BlackLevel | None
    shading: Shading | None
    white_balance: WhiteBalance | None
    exposure: Exposure | None
    color_matrix: ColorMatrix | None
    gamma: Gamma | None
    smooth: bool | None


class ConvertOptions(PictureOptions, total=False):
    """The options of `convert`, `Converter` and `Frame.to`."""

    size: Sequence[int] | None


_CHOICES: dict[str, tuple[Any, ...]] = {
    name: get_args(get_args(kind)[0])
    for name, kind in PictureOptions.__annotations__.items()
    if len(get_args(kind)) == 2 and get_origin(get_args(kind)[0]) is Literal
}


@dataclass(frozen=True)
class Options:
    crop: tuple[int, int, int, int] | None = None
    size: tuple[int, int] | None = None
    resample: str | None = None
    flip: str = ""
    rotate: int = 0
    chroma: str = "nearest"
    demosaic: str = "good"
    deinterlace: str = "weave"
    light: str | None = None
    threads: int = 0
    palette: bytes | None = None  # 256 times RGBA
    develop: bool = False
    sensor: SensorProfile | None = None
    # Each of these is a word, a number or tuples of numbers.
    dead_pixels: Any = None
    black_level: Any = None
    shading: Any = None
    white_balance: Any = None
    exposure: Any = None
    color_matrix: Any = None
    gamma: Any = None
    smooth: bool | None = None

    @property
    def raw_options(self) -> list[str]:
        """The names of those that are given."""
        values = {name: getattr(self, name) for name in RAW_OPTIONS}
        return [name for name, value in values.items() if value is not None and value is not False]

    @property
    def develops(self) -> bool:
        return bool(self.raw_options)


_NAMES = option_names(ConvertOptions)


def _palette(value: Any) -> bytes:
    if isinstance(value, str):
        value = color_map(choice("palette", value, COLOR_MAPS))
    try:
        if isinstance(value, bytes | bytearray):
            value = np.frombuffer(value, np.uint8).reshape(256, -1)
        colors = np.asarray(value)
    except ValueError:
        colors = np.empty(0)
    shaped = colors.ndim == 2 and 1 <= len(colors) <= 256 and colors.shape[1] in (3, 4)
    if not (shaped and colors.dtype.kind in "ui" and colors.min() >= 0 and colors.max() <= 255):
        raise FormatError("palette must be up to 256 rows of RGB or RGBA, each from 0 to 255.")
    table = np.tile(np.array([0, 0, 0, 255], np.uint8), (256, 1))
    table[: len(colors), : colors.shape[1]] = colors
    return table.tobytes()


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        return choice(name, value, _CHOICES[name])
    if name == "crop":
        return wholes("crop (x, y, width, height)", value, 4, 0, 2 * MAX_SIDE)
    if name == "size":
        return wholes("size (width, height)", value, 2, 1, MAX_SIDE)
    if name == "threads":
        return min(whole("threads", value, 1, 1 << 16), MAX_THREADS)
    if name in ("develop", "smooth"):
        if not isinstance(value, bool | np.bool_):
            raise FormatError(f"{name} must be True or False, not {value!r:.60}.")
        return bool(value)
    if name in SETTINGS:
        return checked_setting(name, value)
    return _palette(value) if name == "palette" else as_profile(value)


def parse_options(given: Mapping[str, Any]) -> Options:
    """None leaves an option at its default."""
    for name in given:
        if name not in _NAMES:
            raise TypeError(f"There is no conversion option {name!r}.{suggestion(name, _NAMES)}")
    return Options(**{k: _checked(k, v) for k, v in given.items() if v is not None})
