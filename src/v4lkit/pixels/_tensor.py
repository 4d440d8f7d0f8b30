"""From camera bytes to a model's input in one pass."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._assignments import Guarded
from .._errors import FormatError
from .._options import Unpack, shows_options
from ._conversions import plan_conversion, prepared
from ._engine.options import Numbers, PictureOptions, frozen, parse_options
from ._engine.task import Task, Tensor, make_task
from ._formats.checks import MAX_FRAME_BYTES, choice
from ._formats.format import Format
from ._formats.types import Buffers, TensorArray
from ._frame import run_on

_CHANNELS = {"rgb": 3, "bgr": 3, "gray": 1}

Fit = Literal["stretch", "letterbox", "crop"]


class TensorOptions(PictureOptions, total=False):
    """The options of `to_tensor` and `TensorConverter`, which describes them."""

    fit: Fit | None
    dtype: Literal["float32", "float16", "uint8"] | type[np.generic] | np.dtype[Any] | None
    layout: Literal["CHW", "HWC"] | None
    channels: Literal["RGB", "BGR", "GRAY"] | None
    mean: float | Numbers | None
    std: float | Numbers | None
    pad: int | Numbers | None


TENSOR_DEFAULTS = {
    "fit": "stretch",
    "dtype": "float32",
    "layout": "CHW",
    "channels": "RGB",
    "mean": None,
    "std": None,
    "pad": 114,
}


def _per_channel(name: str, value: Any, count: int) -> tuple[float, ...]:
    try:
        values = np.broadcast_to(np.asarray(value, float).ravel(), count)
    except (TypeError, ValueError, OverflowError):
        values = np.array([np.nan])
    if not (abs(values) < 1e30).all() or (name == "std" and (abs(values) < 1e-30).any()):
        kind = "non-zero numbers" if name == "std" else "numbers"
        raise FormatError(f"{name} must be 1 or {count} finite {kind}, not {value!r:.60}.")
    return tuple(values.tolist())


def _tensor(dtype: Any, layout: Any, mean: Any, std: Any, pad: Any, count: int) -> Tensor:
    try:
        kind = np.dtype(dtype)
    except (TypeError, ValueError):
        kind = None
    if kind is None or kind not in (np.float32, np.float16, np.uint8):
        raise FormatError(f"dtype must be float32, float16 or uint8, not {dtype!r:.60}.")
    if kind == np.uint8 and not (mean is None and std is None):
        raise FormatError("mean and std need a float dtype; uint8 holds the samples as they are.")
    border = _per_channel("pad", pad, count)
    if not all(0 <= value <= 255 and value.is_integer() for value in border):
        raise FormatError(f"pad is an 8-bit colour: whole numbers from 0 to 255, not {pad!r:.60}.")
    return Tensor(
        np.dtype(kind.name),
        choice("layout", layout, ("chw", "hwc")) == "chw",
        _per_channel("mean", 0 if mean is None else mean, count),
        _per_channel("std", 1 if std is None else std, count),
        tuple(map(int, border)),
    )


def _shrunk(box: tuple[int, int, int, int], shape: tuple[int, int]) -> tuple[int, int, int, int]:
    """The largest box of that shape, in the middle of `box`."""
    x, y, width, height = box
    scale = min(width / shape[0], height / shape[1])
    w, h = (max(1, round(side * scale)) for side in shape)
    return x + (width - w) // 2, y + (height - h) // 2, w, h


def _fitted(task: Task, fit: str) -> Task:
    if fit == "letterbox":
        _, _, width, height = task.crop
        shape = (height, width) if task.turned else (width, height)
        return replace(task, place=_shrunk(task.place, shape))
    return replace(task, crop=_shrunk(task.crop, task.scaled_size)) if fit == "crop" else task


class TensorConverter(Guarded):
    """`to_tensor`, planned once. It can also map a model's answers back to the frame.

    - `size`: the tensor's (width, height).
    - `fit`: "stretch" (the default), "letterbox" (keep the shape, and fill the rest with the 8-bit
      colour `pad`, by default 114) or "crop" (keep the shape, and cut the middle out).
    - `dtype`: float32 (the default) or float16, from 0 to 1 before `(value - mean) / std`;
      or uint8.
    - `layout`: "CHW" (the default) or "HWC".
    - `channels`: "RGB" (the default), "BGR" or "GRAY". `mean`, `std` and `pad` are in that order.

    It takes `Converter`'s options too. `resample` defaults to "linear", as models are trained.
    """

    @shows_options
    def __init__(
        self, fmt: Format, size: Sequence[int] | None = None, **options: Unpack[TensorOptions]
    ) -> None:
        given: dict[str, Any] = dict(options)
        self._arguments = fmt, frozen(size), {name: frozen(value) for name, value in given.items()}
        own = {
            name: default if (value := given.pop(name, None)) is None else value
            for name, default in TENSOR_DEFAULTS.items()
        }
        channels = choice("channels", own.pop("channels"), _CHANNELS)
        parsed = parse_options(
            {**given, "size": size, "resample": given.get("resample") or "linear"}
        )
        task = _fitted(
            make_task(fmt, channels, parsed), choice("fit", own.pop("fit"), get_args(Fit))
        )
        self._task = replace(task, tensor=_tensor(**own, count=_CHANNELS[channels]))
        if (nbytes := math.prod(self.shape) * self.dtype.itemsize) > MAX_FRAME_BYTES:
            raise FormatError(
                f"Such a tensor takes {nbytes:,} bytes; the limit is {MAX_FRAME_BYTES:,}."
            )
        self._conversion = plan_conversion(fmt, self._task)

    @property
    def source(self) -> Format:
        return self._arguments[0]

    @property
    def shape(self) -> tuple[int, ...]:
        return self._task.result[0]

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._task.result[1]

    def __call__(self, data: Buffers, out: Buffers | None = None) -> TensorArray:
        """Converts one frame. `out` may be a slice of a batch."""
        return run_on(self._conversion, data, out)

    def points_to_source(self, points: ArrayLike) -> NDArray[np.float64]:
        """Maps (x, y) in the tensor to the frame. Pixel i reaches from i to i + 1 in both."""
        task = self._task
        shares = (_coordinates("points", points, 2) - task.place[:2]) / task.place[2:]
        x, y = shares[..., 0], shares[..., 1]
        for _ in range(task.options.rotate // 90):
            x, y = y, 1 - x
        flips = task.options.flip
        shares = np.stack([1 - x if "h" in flips else x, 1 - y if "v" in flips else y], axis=-1)
        return np.asarray(shares * task.crop[2:] + task.crop[:2])

    def boxes_to_source(self, boxes: ArrayLike) -> NDArray[np.float64]:
        """Maps (left, top, right, bottom) in the tensor to the frame, cut to the part seen."""
        given = _coordinates("boxes", boxes, 4)
        corners = np.sort(self.points_to_source(given.reshape(-1, 2, 2)), axis=1)
        x, y, width, height = self._task.crop
        return np.asarray(np.clip(corners, (x, y), (x + width, y + height)).reshape(given.shape))

    def __reduce__(self) -> tuple[Any, ...]:
        fmt, size, options = self._arguments
        return functools.partial(TensorConverter, **options), (fmt, size)

    def __repr__(self) -> str:
        return f"<TensorConverter {self.source} to {self.dtype} {self.shape}>"


def _coordinates(name: str, values: ArrayLike, count: int) -> NDArray[np.float64]:
    array = np.asarray(values, np.float64)
    if array.shape == (0,):
        return array.reshape(0, count)
    if array.shape[-1:] != (count,):
        raise FormatError(
            f"{name} must have {count} numbers each, but their shape is {array.shape}."
        )
    return array


@shows_options
def to_tensor(
    data: Buffers,
    fmt: Format,
    size: Sequence[int] | None = None,
    *,
    out: Buffers | None = None,
    **options: Unpack[TensorOptions],
) -> TensorArray:
    """One frame as a model's input: (3, H, W) float32 from 0 to 1 unless the options say otherwise.

    `TensorConverter` describes the options.
    """
    return prepared(TensorConverter, (fmt,), {**options, "size": size})(data, out)
