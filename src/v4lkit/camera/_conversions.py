"""What a Camera does to a frame before it hands it over."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from .._errors import CorruptFrame, FormatError
from ..pixels import Converter, Format, Frame, TensorConverter
from ..pixels._converter import prepared
from ._sources.video_decoding import is_stateful

Finish = Callable[[Frame], NDArray[Any]]

_TENSOR_OPTIONS = frozenset(("fit", "dtype", "layout", "channels", "mean", "std", "pad"))


def check_whole(frame: Frame) -> Frame:
    """Raises CorruptFrame if the frame can be seen to be damaged without decoding it."""
    if not frame.format.nbytes:
        if not (coded := frame._flat()).size:
            raise CorruptFrame("The frame is empty.")
        if frame.format.pixel_format.decoder == "simplejpeg":
            from ..pixels._decoders.jpeg.markers import parse

            parse(coded)
    return frame


def to_picture(fmt: Format, to: str | Format, out: Any, options: dict[str, Any]) -> Finish:
    """With an option that only `to_tensor` has, the picture is a tensor."""
    if _TENSOR_OPTIONS.isdisjoint(options):
        return _finish(Converter, fmt, (to,), out, options)
    if to != "RGB" and options.get("channels", to) != to:
        raise FormatError(f"to={to!r} and channels={options['channels']!r} disagree: give one.")
    return to_tensor(fmt, out, {"channels": to, **options})


def to_tensor(fmt: Format, out: Any, options: dict[str, Any]) -> Finish:
    return _finish(TensorConverter, fmt, (), out, options)


def _finish(
    kind: Any, fmt: Format, target: tuple[Any, ...], out: Any, options: dict[str, Any]
) -> Finish:
    """Prepares for `fmt` now, so that bad options are refused before any wait."""
    expected = None if is_stateful(fmt) else prepared(kind, (fmt, *target), options)

    def finish(frame: Frame) -> NDArray[Any]:
        converter: Any = expected
        if frame.format is not fmt or converter is None:
            converter = prepared(kind, (frame.format, *target), options)
        result: NDArray[Any] = converter(frame, out)
        return result

    return finish
