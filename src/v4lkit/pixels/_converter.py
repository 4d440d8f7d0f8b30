"""Converting frames."""

import functools
from typing import Any, overload

from .._assignments import Guarded
from .._options import Unpack, shows_options
from ._conversions import conversion_to, plan_conversion, prepared
from ._engine.options import ConvertOptions, frozen, parse_options
from ._engine.task import make_task
from ._formats.format import Format
from ._formats.pixel_format import PixelFormat
from ._formats.types import ArrayOrder, Buffers, Bytes, Samples
from ._frame import run_on


class Converter(Guarded):
    """A conversion that is planned once and run for many frames, from any number of threads.

    `to` is a pixel format's name or a `Format`. The options, in the order in which they apply:

    - `develop`: True makes a raw Bayer or grey frame fit to look at. Unless they are given, it
      sets `black_level`, `white_balance` and `exposure` to "auto", and `gamma` to "srgb".
    - `sensor`: a `SensorProfile` or its file, which supplies the seven raw options below.
    - `dead_pixels`: "auto", or a list of (x, y) to repair.
    - `black_level`: in the sensor's units, one number or four; "auto"; or a share such as "1%".
    - `shading`: a grid of gains that undoes the lens's shading, as `calibrate` measures it.
    - `white_balance`: the gains of R, G and B, or "auto".
    - `exposure`: a gain for all colours; "auto"; or the share that turns white, such as "1%".
    - `demosaic`: "fast", "good" (the default) or "best".
    - `color_matrix`: three rows of three numbers; `gamma`: "srgb" or a number.
    - `smooth`: whether automatic levels follow those of earlier frames. By default they do for the
      frames of a `Camera` or of a loop over a `Dump`. True makes it so for all that is converted.
    - `palette`: the colours of PAL8 or of grey levels, as rows of RGB or RGBA or as a name:
      "inferno", "magma", "plasma", "viridis", "turbo", "jet", "hot" or "gray".
    - `chroma`: "nearest" (the default) or "linear".
    - `deinterlace`: "weave" (the default), "bob" or "blend".
    - `crop`: (x, y, width, height).
    - `light`: "srgb" or "linear" converts the transfer function and the primaries.
    - `size`: the result's (width, height); `resample`: "area", "linear" or "nearest".
    - `flip`: "h", "v" or "hv"; `rotate`: 0, 90, 180 or 270 degrees clockwise.
    - `threads`: by default, as many as help.
    """

    @shows_options
    def __init__(
        self,
        fmt: Format,
        to: str | int | PixelFormat | Format = "RGB",
        **options: Unpack[ConvertOptions],
    ) -> None:
        self._task = make_task(fmt, to, parse_options(options))
        self._arguments = fmt, to, {name: frozen(value) for name, value in options.items()}
        self._conversion = plan_conversion(fmt, self._task)

    @property
    def source(self) -> Format:
        return self._arguments[0]

    @property
    def target(self) -> Format:
        """The format of the results."""
        return self._task.target

    def __call__(self, data: Buffers, out: Buffers | None = None) -> Samples:
        """Converts one frame: a buffer, one buffer for each plane, or a `Frame`."""
        return run_on(self._conversion, data, out)

    def __reduce__(self) -> tuple[Any, ...]:
        fmt, to, options = self._arguments
        return functools.partial(Converter, **options), (fmt, to)

    def __repr__(self) -> str:
        return f"<Converter {self.source} to {self.target}>"


@overload
def convert(
    data: Buffers,
    fmt: Format,
    to: ArrayOrder = "RGB",
    *,
    out: Buffers | None = None,
    **options: Unpack[ConvertOptions],
) -> Bytes: ...
@overload
def convert(
    data: Buffers,
    fmt: Format,
    to: str | int | PixelFormat | Format,
    *,
    out: Buffers | None = None,
    **options: Unpack[ConvertOptions],
) -> Samples: ...
@shows_options
def convert(
    data: Buffers,
    fmt: Format,
    to: str | int | PixelFormat | Format = "RGB",
    *,
    out: Buffers | None = None,
    **options: Unpack[ConvertOptions],
) -> Samples:
    """Converts one frame. `Converter` describes the options.

    RGB kinds come as (H, W, C), "GRAY" and "Y16" as (H, W), and all else as flat bytes.
    """
    return run_on(prepared(conversion_to, (fmt, to), options), data, out)
