"""The options of a conversion, checked and made hashable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

from ..._errors import FormatError
from ..._options import option_names
from ..._text import suggestion
from .._formats.checks import MAX_SIDE, choice, whole, wholes

MAX_THREADS = 64
RAW_OPTIONS = ("black_level", "white_balance", "color_matrix", "gamma")

Resample = Literal["area", "linear", "nearest"]
Flip = Literal["h", "v", "hv", "vh", ""]
Rotation = Literal[0, 90, 180, 270]
Chroma = Literal["nearest", "linear"]
Demosaic = Literal["fast", "good", "best"]
Deinterlace = Literal["weave", "bob", "blend"]
Light = Literal["srgb", "linear"]
Numbers = Sequence[float] | NDArray[np.number[Any]]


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
    palette: bytes | Sequence[Sequence[int]] | NDArray[np.integer[Any]] | None
    black_level: float | Numbers | None
    white_balance: Literal["auto"] | Numbers | None
    color_matrix: Sequence[Numbers] | Numbers | None
    gamma: float | Literal["srgb"] | None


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
    # Raw development checks these itself.
    black_level: Any = None
    white_balance: Any = None
    color_matrix: Any = None
    gamma: Any = None

    @property
    def develops(self) -> bool:
        return any(getattr(self, name) is not None for name in RAW_OPTIONS)


_NAMES = option_names(ConvertOptions)


def frozen(value: Any) -> Any:
    """Lists and arrays as tuples."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value


def _palette(value: Any) -> bytes:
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
    return _palette(value) if name == "palette" else frozen(value)


def parse_options(given: Mapping[str, Any]) -> Options:
    """None leaves an option at its default."""
    for name in given:
        if name not in _NAMES:
            raise TypeError(f"There is no conversion option {name!r}.{suggestion(name, _NAMES)}")
    return Options(**{k: _checked(k, v) for k, v in given.items() if v is not None})
