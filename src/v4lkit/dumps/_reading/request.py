"""What the caller said about a dump, and how it combines with what the file says."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..._errors import FormatError
from ..._keywords import spell
from ..._text import suggestion
from ..._warn import warn
from ...pixels import Format, PixelFormat
from ...pixels._internal import (
    FORMAT_KEYWORDS,
    ambiguity,
    implied_by,
    padding_implied_by,
    whole,
    wholes,
)
from .._shared.file_names import hints_from_name
from . import v4l2_ctl

ESSENTIAL = ("pixel_format", "width", "height")
_LARGEST_OFFSET = 1 << 60


def as_fields(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments of Format, from keywords that may hold None, `size` and any name of a format."""
    fields = {name: value for name, value in fields.items() if value is not None}
    if "size" in fields:
        fields["width"], fields["height"] = wholes("size", fields.pop("size"), 2, 0, 1 << 31)
    if "pixel_format" in fields:
        name = fields["pixel_format"]
        fields = implied_by(name) | fields | {"pixel_format": PixelFormat.find(name)}
        # Programs pass V4L2's own names on, but a file's format is typed by a person.
        if name == fields["pixel_format"].name and (doubt := ambiguity(name)):
            warn(doubt)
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
    name: object = None
    """What the caller called the pixel format, which may imply padding."""
    reported: bool = False
    """Whether `frame_size` is the driver's, from the output of v4l2-ctl."""
    from_name: tuple[str, ...] = ()
    """The fields that the file's name gave."""
    doubt: str | None = None
    """Why the file's name gave no pixel format."""

    @staticmethod
    def of(fmt: Any, header: Any, frame_size: Any, fields: Mapping[str, Any]) -> "Request":
        fps, reported = None, False
        report = (
            v4l2_ctl.parse(fmt)
            if isinstance(fmt, str) and v4l2_ctl.looks_like_report(fmt)
            else None
        )
        if fields.get("pixel_format") is None and not (report or isinstance(fmt, Format)):
            fields = {**fields, "pixel_format": fmt}
        name, fields = fields.get("pixel_format"), as_fields(fields)
        if report:
            fmt, fps = report.format, report.fps
            if frame_size is None and fmt.replace(**fields).nbytes == fmt.nbytes:
                frame_size, reported = report.frame_size, True
        if isinstance(fmt, Format):
            fmt = fmt.replace(**fields)
            fields = {**fmt.to_dict(), "pixel_format": fmt.pixel_format}
        if frame_size is not None:
            frame_size = whole("frame_size", frame_size, 1, _LARGEST_OFFSET)
        header = whole("header", header, 0, _LARGEST_OFFSET)
        return Request(fields, header, frame_size, fps, name, reported)

    @property
    def complete(self) -> bool:
        return all(name in self.fields for name in ESSENTIAL)

    def format(self) -> Format:
        """Only if it is complete."""
        fields = self.fields
        if fields.keys().isdisjoint({"strides", "align", "offsets"}):
            fields = fields | padding_implied_by(self.name, fields["width"], fields["height"])
        return Format(**fields)

    def incomplete(self, name: str, more: str = "") -> FormatError:
        example = {} if "pixel_format" in self.fields else {"pixel_format": "NV12"}
        size = {} if {"width", "height"} <= self.fields.keys() else {"size": (1920, 1080)}
        lacking = " and ".join(each.replace("_", " ") for each in example | size)
        reason = f": {self.doubt}" if example and self.doubt else ""
        return FormatError(
            f"Neither {name} nor its name gives its {lacking}{reason}.{more} Pass something like "
            f"{spell(**example, **size)}, or let `v4lkit guess` work it out."
        )

    def over_name(self, name: str, *, quiet: bool = False) -> "Request":
        """Filled in from a file's name. Its details count only with its own format and size."""
        hints = hints_from_name(name)
        named = dict(hints.fields)
        fps = named.pop("fps", None)
        named = as_fields(named)
        fields = named | self.fields
        other = {key for key in ESSENTIAL if key in named and fields[key] != named[key]}
        stale = {"strides"} if other or "align" in fields else set()
        if "pixel_format" in other:
            stale |= named.keys() - ESSENTIAL
        fields = {
            key: each for key, each in fields.items() if key not in stale - self.fields.keys()
        }
        from_name = tuple(key for key in fields if key not in self.fields)
        if hints.doubt and "pixel_format" in from_name and not quiet:
            warn(f"{name}: {hints.doubt}")
        return replace(
            self, fields=fields, fps=self.fps or fps, from_name=from_name, doubt=hints.doubt
        )
