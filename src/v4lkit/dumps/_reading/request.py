"""What the caller said about a dump, and how it combines with what the file says."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..._errors import FormatError
from ..._text import suggestion
from ...pixels import Format, PixelFormat
from ...pixels._internal import FORMAT_KEYWORDS, whole, wholes
from .._shared.file_names import fields_from_name
from . import v4l2_ctl

ESSENTIAL = ("pixel_format", "width", "height")
_LARGEST_OFFSET = 1 << 60


def as_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments of Format, from keywords that may hold None and `size`."""
    fields = {name: value for name, value in fields.items() if value is not None}
    if "size" in fields:
        fields["width"], fields["height"] = wholes("size", fields.pop("size"), 2, 0, 1 << 31)
    if "pixel_format" in fields:
        fields["pixel_format"] = PixelFormat.find(fields["pixel_format"])
    known = ("size", *ESSENTIAL, *FORMAT_KEYWORDS)
    for name in fields:
        if name not in known:
            raise FormatError(f"A dump has no keyword {name!r}.{suggestion(name, known)}")
    return fields


@dataclass(frozen=True)
class Request:
    """`fields` are arguments of Format, all of them or only some."""

    fields: dict[str, Any]
    header: int = 0
    frame_size: int | None = None
    fps: Fraction | None = None

    @staticmethod
    def of(fmt: Any, header: Any, frame_size: Any, fields: Mapping[str, Any]) -> "Request":
        fields, fps = as_fields(fields), None
        if isinstance(fmt, str) and v4l2_ctl.looks_like_report(fmt):
            report = v4l2_ctl.parse(fmt)
            fmt, fps = report.format, report.fps
            if frame_size is None and fmt.replace(**fields).nbytes == fmt.nbytes:
                frame_size = report.frame_size
        if isinstance(fmt, Format):
            fmt = fmt.replace(**fields)
            fields = {**fmt.to_dict(), "pixel_format": fmt.pixel_format}
        elif fmt is not None:
            fields = {"pixel_format": PixelFormat.find(fmt), **fields}
        if frame_size is not None:
            frame_size = whole("frame_size", frame_size, 1, _LARGEST_OFFSET)
        return Request(fields, whole("header", header, 0, _LARGEST_OFFSET), frame_size, fps)

    @property
    def complete(self) -> bool:
        return all(name in self.fields for name in ESSENTIAL)

    def over_name(self, name: str) -> "Request":
        """Filled in from a file's name. Its stride counts only with its own format and size."""
        named = fields_from_name(name)
        fps = named.pop("fps", None)
        named = as_fields(named)
        fields = named | self.fields
        disagrees = any(fields[key] != named[key] for key in ESSENTIAL if key in named)
        if "strides" not in self.fields and (disagrees or "align" in fields):
            fields.pop("strides", None)
        return Request(fields, self.header, self.frame_size, self.fps or fps)
