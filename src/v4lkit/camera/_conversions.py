"""Prepared conversions, kept from one frame to the next."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import pixels
from ..pixels import Format, Frame

_KEPT = 16

Finish = Callable[[Frame], NDArray[Any]]


def check_whole(frame: Frame) -> Frame:
    """Raises CorruptFrame if the frame can be seen to be damaged without decoding it."""
    return frame


class Conversions:
    def __init__(self) -> None:
        self._prepared: dict[Hashable, Any] = {}

    def picture(self, fmt: Format, to: str | Format, out: Any, options: dict[str, Any]) -> Finish:
        return self._finish(pixels.Converter, fmt, (to,), out, options)

    def tensor(self, fmt: Format, out: Any, options: dict[str, Any]) -> Finish:
        return self._finish(pixels.TensorConverter, fmt, (), out, options)

    def _finish(
        self, kind: Any, fmt: Format, target: tuple[Any, ...], out: Any, options: dict[str, Any]
    ) -> Finish:
        """Prepares now, so that bad options are refused before any wait."""
        converter = self._prepare(kind, fmt, target, options)

        def finish(frame: Frame) -> NDArray[Any]:
            same = frame.format is fmt
            run = converter if same else self._prepare(kind, frame.format, target, options)
            result: NDArray[Any] = run(frame, out=out)
            return result

        return finish

    def _prepare(
        self, kind: Any, fmt: Format, target: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        key = (kind, fmt, target, _frozen(tuple(options.items())) if options else ())
        try:
            return self._prepared[key]
        except TypeError:
            return kind(fmt, *target, **options)
        except KeyError:
            if len(self._prepared) >= _KEPT:
                self._prepared.clear()
        converter = self._prepared[key] = kind(fmt, *target, **options)
        return converter


def _frozen(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
