"""Which format options apply to which file, for the commands that take two."""

import argparse
import os
import warnings
from typing import Any

from ..._errors import FormatError
from ..._text import printable
from ..._warn import warn
from ...dumps import Dump
from ...dumps._internal import Request
from ...pixels import Format
from .arguments import format_fields, integer

_OWN = {"format_b": "pixel_format", "stride_b": "strides", "header_b": "header"}


def add_second_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where the second of two dumps is laid out differently")
    group.add_argument("--format-b", metavar="NAME", help="as --format")
    group.add_argument("--stride-b", type=integer, metavar="BYTES", help="as --stride")
    group.add_argument("--header-b", type=integer, metavar="BYTES", help="as --header")


def second_fields(args: argparse.Namespace) -> dict[str, Any]:
    return {key: value for name, key in _OWN.items() if (value := getattr(args, name)) is not None}


def request_of(keywords: dict[str, Any]) -> Request:
    """What the keywords of Dump ask for."""
    fields = dict(keywords)
    fmt, header, step = (fields.pop(name, None) for name in ("fmt", "header", "frame_size"))
    return Request.of(fmt, header or 0, step, fields)


def _peek(name: str, keywords: dict[str, Any]) -> tuple[str, Format] | None:
    """The kind and the format, or None if it does not open. A pipe can be opened only once."""
    if name == "-" or not os.path.isfile(name):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Dump(name, **keywords) as dump:
                return dump.kind, dump.format
    except FormatError:
        return None


def keywords_for_two(a: str, b: str, args: argparse.Namespace) -> list[dict[str, Any]]:
    """The keywords of Dump for each file.

    The options are for the raw files, or for both if neither is raw. A raw file whose format
    nothing gives takes the other's.
    """
    if a == b == "-":
        raise FormatError("Only one of the two can be standard input.")
    names, given = (a, b), format_fields(args)
    raw = [(_peek(name, {}) or ("raw",))[0] == "raw" for name in names]
    keywords = [dict(given) if is_raw or not any(raw) else {} for is_raw in raw]
    if own := second_fields(args):
        stated = request_of(keywords[1]).fields
        kept = ("pixel_format", "width", "height", "matrix", "range")
        keywords[1] = {key: stated[key] for key in kept if key in stated} | own
    for this, other in ((0, 1), (1, 0)):
        name = names[this]
        known = request_of(keywords[this]).over_name(os.path.basename(name), quiet=True)
        if not raw[this] or known.complete or _peek(name, keywords[this]):
            continue
        if model := _peek(names[other], keywords[other]):
            fmt = model[1]
            borrowed = {"pixel_format": fmt.pixel_format, "width": fmt.width, "height": fmt.height}
            lacking = {key: value for key, value in borrowed.items() if key not in known.fields}
            if (found := _peek(name, keywords[this] | lacking)) and found[0] == "raw":
                keywords[this] |= lacking
                warn(f"{printable(name)} does not give its format, so it is read as {found[1]}.")
    return keywords
