"""Converting frames."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import NDArray

from ._engine.options import frozen, parse_options
from ._engine.passes import make_job
from ._engine.task import make_task
from ._formats.format import Format
from ._formats.pixel_format import PixelFormat

T = TypeVar("T")


class Converter:
    """A conversion that is planned once and run for many frames, from any number of threads.

    `to` is a pixel format's name or a `Format`. The options, in the order in which they apply:

    - `palette`: the colours of PAL8, as rows of RGB or RGBA.
    - `demosaic`: "fast", "good" (the default) or "best".
    - `black_level`, `white_balance`, `color_matrix`, `gamma`: raw development, off by default.
    - `chroma`: "nearest" (the default) or "linear".
    - `deinterlace`: "weave" (the default), "bob" or "blend".
    - `crop`: (x, y, width, height).
    - `light`: "srgb" or "linear" converts the transfer function and the primaries.
    - `size`: the result's (width, height); `resample`: "area", "linear" or "nearest".
    - `flip`: "h", "v" or "hv"; `rotate`: 0, 90, 180 or 270 degrees clockwise.
    - `threads`: by default, as many as help.
    """

    def __init__(
        self, fmt: Format, to: str | int | PixelFormat | Format = "RGB", **options: Any
    ) -> None:
        self._task = make_task(fmt, to, parse_options(options))
        self._arguments = fmt, to, {name: frozen(value) for name, value in options.items()}
        self._job = make_job(fmt, self._task)

    @property
    def source(self) -> Format:
        return self._arguments[0]

    @property
    def target(self) -> Format:
        """The format of the results."""
        return self._task.target

    def __call__(self, data: Any, out: Any = None) -> NDArray[Any]:
        """Converts one frame: a buffer, one buffer for each plane, or a `Frame`."""
        return self._job.run(data, out)

    def __reduce__(self) -> tuple[Any, ...]:
        fmt, to, options = self._arguments
        return functools.partial(Converter, **options), (fmt, to)

    def __repr__(self) -> str:
        return f"<Converter {self.source} to {self.target}>"


@functools.lru_cache(maxsize=32)
def _remembered(make: Callable[..., T], arguments: tuple[Any, ...], options: Any, _: Any) -> T:
    return make(*arguments, **dict(options))


def prepared(make: Callable[..., T], arguments: tuple[Any, ...], options: dict[str, Any]) -> T:
    """`make(*arguments, **options)`, kept for the next call that asks for the same."""
    fmt = arguments[0]
    # A video decoder remembers earlier frames, so callers cannot share one.
    if not isinstance(fmt, Format) or fmt.pixel_format.decoder == "PyAV":
        return make(*arguments, **options)
    # Equal formats may still differ in whether they accept a surplus.
    variant = fmt._allows_surplus, getattr(arguments[-1], "_allows_surplus", None)
    key = tuple((name, frozen(value)) for name, value in options.items()) if options else ()
    try:
        hash((arguments, key))
    except TypeError:
        return make(*arguments, **options)
    made: T = _remembered(make, arguments, key, variant)
    return made


def convert(
    data: Any,
    fmt: Format,
    to: str | int | PixelFormat | Format = "RGB",
    *,
    out: Any = None,
    **options: Any,
) -> NDArray[Any]:
    """Converts one frame. `Converter` describes the options.

    RGB kinds come as (H, W, C), "GRAY" and "Y16" as (H, W), and all else as flat bytes.
    """
    return prepared(Converter, (fmt, to), options)._job.run(data, out)
