"""Chooses between the engine and the decoders, and remembers recent conversions."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from numpy.typing import NDArray

from .._errors import FormatError
from .._keywords import either
from . import _decoders
from ._engine.options import frozen, parse_options
from ._engine.passes import Conversion, plan_passes
from ._engine.sensor import as_profile
from ._engine.task import Task, make_task
from ._formats.colorspaces import FieldName
from ._formats.format import Format
from ._formats.pixel_format import Codec, PixelFormat, is_video

T = TypeVar("T")


class AlternatingFields:
    """Deinterlaces frames each of which says which fields it holds."""

    def __init__(self, source: Format, task: Task, fields: tuple[FieldName, ...]) -> None:
        self.by_field = {name: _plan(source.replace(field=name), task) for name in fields}

    def run(self, data: Any, out: Any) -> NDArray[Any]:
        if "none" in self.by_field:
            return self.by_field["none"].run(data, out)
        raise FormatError(
            "Bobbing alternating fields needs to know which field this is: pass "
            + either(
                "a Frame whose field is 'top' or 'bottom', or a Format with that field.",
                "--field top or --field bottom.",
            )
        )


def plan_conversion(source: Format, task: Task) -> Conversion:
    how = task.options.deinterlace
    if source.field == "alternate" and how == "bob":
        return AlternatingFields(source, task, ("top", "bottom"))
    if source.field == "none" and how != "weave" and not source.pixel_format.compressed:
        # In a y4m file of mixed video, only the frames say whether they are interlaced.
        return AlternatingFields(source, task, ("none", "interlaced_tb", "interlaced_bt"))
    return _plan(source, task)


def _plan(source: Format, task: Task) -> Conversion:
    match source.pixel_format._storage.codec:
        case Codec.JPEG:
            return _decoders.JpegConversion(source, task)
        case Codec.VIDEO:
            return _decoders.VideoConversion(source, task)
        case Codec.VENDOR:
            return _decoders.VendorConversion(source, task)
    return plan_passes(source, task)


def conversion_to(
    fmt: Format, to: str | int | PixelFormat | Format, /, **options: object
) -> Conversion:
    return plan_conversion(fmt, make_task(fmt, to, parse_options(options)))


@functools.lru_cache(maxsize=32)
def _remembered(make: Callable[..., T], arguments: tuple[Any, ...], options: Any, _: Any) -> T:
    return make(*arguments, **dict(options))


def prepared(
    make: Callable[..., T], arguments: tuple[Any, ...], options: Mapping[str, object]
) -> T:
    """`make(*arguments, **options)`, kept for the next call that asks for the same."""
    fmt = arguments[0]
    # A video decoder remembers earlier frames, so callers cannot share one.
    if not isinstance(fmt, Format) or is_video(fmt.pixel_format):
        return make(*arguments, **options)
    if options.get("sensor") is not None:
        # A file may have changed since it was last named.
        options = {**options, "sensor": as_profile(options["sensor"])}
    # Equal formats may still differ in whether they accept a surplus.
    variant = fmt._allows_surplus, getattr(arguments[-1], "_allows_surplus", None)
    key = tuple((name, frozen(value)) for name, value in options.items()) if options else ()
    try:
        hash((arguments, key))
    except TypeError:
        return make(*arguments, **options)
    made: T = _remembered(make, arguments, key, variant)
    return made
