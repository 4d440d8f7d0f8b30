"""What a Camera does to a frame before it hands it over."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import CorruptFrame, FormatError
from ..pixels import Converter, Format, Frame, TensorConverter, TensorOptions
from ..pixels._internal import TENSOR_DEFAULTS, check_jpeg, is_jpeg, is_video, prepared

Finish = Callable[[Frame], NDArray[Any]]


class ReadOptions(TensorOptions, total=False):
    """The options of `Camera.read`: those of `convert` and those of `to_tensor`."""

    size: Sequence[int] | None


def check_whole(frame: Frame) -> Frame:
    """Raises CorruptFrame if the frame can be seen to be damaged without decoding it."""
    if not frame.format.nbytes:
        if not (coded := np.asarray(frame)).size:
            raise CorruptFrame("The frame is empty.")
        if is_jpeg(frame.format.pixel_format):
            check_jpeg(coded)
    return frame


def to_picture(fmt: Format, to: str | Format, out: Any, options: Mapping[str, object]) -> Finish:
    """With an option that only `to_tensor` has, the picture is a tensor."""
    if TENSOR_DEFAULTS.keys().isdisjoint(options):
        return _finish(Converter, fmt, (to,), out, options)
    if to != "RGB" and options.get("channels", to) != to:
        raise FormatError(f"to={to!r} and channels={options['channels']!r} disagree: give one.")
    return to_tensor(fmt, out, {"channels": to, **options})


def to_tensor(fmt: Format, out: Any, options: Mapping[str, object]) -> Finish:
    return _finish(TensorConverter, fmt, (), out, options)


def _finish(
    kind: Any, fmt: Format, target: tuple[Any, ...], out: Any, options: Mapping[str, object]
) -> Finish:
    """Prepares for `fmt` now, so that bad options are refused before any wait."""
    expected = None if is_video(fmt.pixel_format) else prepared(kind, (fmt, *target), options)

    def finish(frame: Frame) -> NDArray[Any]:
        converter: Any = expected
        if frame.format is not fmt or converter is None:
            converter = prepared(kind, (frame.format, *target), options)
        result: NDArray[Any] = converter(frame, out)
        return result

    return finish
