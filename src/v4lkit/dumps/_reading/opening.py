"""Decides what kind of file a dump is, and which format its frames have."""

import os
import re
from pathlib import PurePath

from ..._errors import FormatError
from ..._keywords import spell
from ..._warn import warn
from ...pixels import Format
from .._shared import sidecar
from .._shared.sidecar import Description
from . import mjpeg, npy, y4m
from .pictures import PNG_MAGIC, PictureReader
from .pnm import PnmReader
from .raw import RawReader, SizedReader
from .reader import Reader
from .request import ESSENTIAL, Request
from .sources import Source

_SNIFFED_BYTES = 16
# So short that pixels may happen to look like them.
_WEAK_MAGIC = {
    "jpeg": re.escape(mjpeg.MAGIC),
    "pnm": rb"P[56][\s#]",
    "picture": rb"II[*+]\0|MM\0[*+]|BM....\0\0\0\0|GIF8[79]a|RIFF....WEBP|P[1-4][\s#]",
}
_SINGLE_JPEG = (".jpg", ".jpeg")
_KINDS_BY_SUFFIX = {
    ".y4m": "y4m",
    ".npy": "npy",
    **dict.fromkeys((*_SINGLE_JPEG, ".mjpg", ".mjpeg"), "jpeg"),
    **dict.fromkeys((".png", ".tif", ".tiff", ".bmp", ".gif", ".webp"), "picture"),
    **dict.fromkeys((".pgm", ".ppm", ".pbm", ".pnm"), "picture"),
}
_FROM_FFMPEG = "ffmpeg -i FILE -f yuv4mpegpipe - | v4lkit convert - ..."
_NOT_READ = {
    **dict.fromkeys((".mp4", ".mkv", ".mov", ".avi", ".webm"), _FROM_FFMPEG),
    ".xz": "xzcat FILE | v4lkit convert - ...",
    ".bz2": "bzcat FILE | v4lkit convert - ...",
    ".zst": "zstdcat FILE | v4lkit convert - ...",
    ".zip": "unzip -p FILE | v4lkit convert - ...",
    ".dng": "rawpy, or another raw developer",
}


def _suffix(source: Source) -> str:
    return PurePath(source.name.lower().removesuffix(".gz")).suffix


def _is_jpeg(request: Request) -> bool:
    return str(request.fields.get("pixel_format")) in ("MJPEG", "JPEG")


def kind_of_file(source: Source, request: Request) -> str:
    if _is_jpeg(request):
        return "jpeg"
    if request.header or request.frame_size:
        return "jpeg" if _KINDS_BY_SUFFIX.get(_suffix(source)) == "jpeg" else "raw"
    start = source.read(0, _SNIFFED_BYTES)
    if not start:
        raise FormatError(f"{source.name} is empty.")
    for kind, magic in (("y4m", y4m.MAGIC), ("npy", npy.MAGIC), ("picture", PNG_MAGIC)):
        if start.startswith(magic):
            return kind
    by_suffix = _KINDS_BY_SUFFIX.get(_suffix(source))
    if by_suffix or not request.over_name(source.name).complete:
        for kind, pattern in _WEAK_MAGIC.items():
            if re.match(pattern, start, re.DOTALL):
                return kind
    return "raw" if request.complete else by_suffix or "raw"


def _open_raw(source: Source, request: Request) -> Reader:
    request = request.over_name(source.name)
    pixel_format = request.fields.get("pixel_format")
    if pixel_format is not None and pixel_format.compressed:
        raise FormatError(
            f"{source.name} has no description, so its {pixel_format} frames cannot be told "
            f"apart. Try: {_FROM_FFMPEG}"
        )
    if not request.complete:
        example = {"pixel_format": "NV12"} if pixel_format is None else {}
        size = {} if {"width", "height"} <= request.fields.keys() else {"size": (1920, 1080)}
        lacking = " and ".join(name.replace("_", " ") for name in example | size)
        foreign = source.path and os.path.isfile(sidecar.path_beside(source.path))
        beside = ', and the .json beside it is no "v4lkit recording"' if foreign else ""
        raise FormatError(
            f"Neither {source.name} nor its name gives its {lacking}{beside}. Pass something like "
            f"{spell(**example, **size)}, or let `v4lkit guess` work it out."
        )
    reader = RawReader(source, Format(**request.fields), request.header, request.frame_size)
    reader.fps = request.fps
    return reader


def _open_described(source: Source, request: Request, description: Description) -> Reader:
    fmt = description.format.replace(**request.fields)
    size, recorded = source.known_size(), description.nbytes
    if size is not None and recorded is not None and size != recorded:
        problem = f"{source.name} holds {size:,} bytes, but its description is of {recorded:,}."
        if size > recorded:
            raise FormatError(f"{problem} Delete the .json file, or state the whole format.")
        if fmt.nbytes and size % fmt.nbytes == 0:
            warn(f"{problem} It is cut short, or has been replaced.")
    reader: Reader
    if not fmt.pixel_format.compressed:
        reader = RawReader(source, fmt, 0, fmt.nbytes)
    elif description.sizes:
        reader = SizedReader(source, fmt, description.sizes)
    else:
        reader = _open_by_kind(source, Request({"pixel_format": fmt.pixel_format}))
    reader.fps = description.fps
    return reader


def _find_description(source: Source, request: Request) -> Description | None:
    """The description, unless the caller's own format says that the file is something else."""
    if source.path is None or request.header or request.frame_size:
        return None
    if not request.complete:
        return sidecar.find(source.path)
    try:
        description = sidecar.find(source.path)
    except FormatError:
        return None
    if description is None or description.nbytes not in (None, source.known_size()):
        return None
    same = all(getattr(description.format, name) == request.fields[name] for name in ESSENTIAL)
    return description if same else None


def _open_by_kind(source: Source, request: Request) -> Reader:
    if _suffix(source) in _NOT_READ and not request.header:
        raise FormatError(
            f"{source.name} is a kind of file that v4lkit does not read. "
            f"Try: {_NOT_READ[_suffix(source)]}"
        )
    match kind_of_file(source, request):
        case "y4m":
            return y4m.Y4mReader(source)
        case "npy":
            return npy.NpyReader(source, Format(**request.fields) if request.complete else None)
        case "jpeg":
            single = _suffix(source) in _SINGLE_JPEG and not _is_jpeg(request)
            return mjpeg.MjpegReader(source, request.header, single=single)
        case "pnm":
            return PnmReader(source)
        case "picture":
            return PictureReader(source)
    return _open_raw(source, request)


def _overridden(reader: Reader, request: Request) -> Format:
    """A file that describes itself may still be read otherwise: a gray PNG as a mosaic, say."""
    stored = reader.format
    fmt = stored.replace(**request.fields)
    if fmt.nbytes != stored.nbytes or (fmt.size != stored.size and not fmt.nbytes):
        raise FormatError(
            f"{reader.source.name} says that it holds {stored}, which cannot be read as {fmt}. "
            "Leave out the format; to change the picture, convert it."
        )
    if "byteorder" not in request.fields and stored.byteorder == "big":
        return fmt.replace(byteorder="big")
    return fmt


def open_reader(source: Source, request: Request) -> tuple[Reader, Format, Description | None]:
    description = _find_description(source, request)
    if description is not None:
        reader = _open_described(source, request, description)
        return reader, reader.format, description
    reader = _open_by_kind(source, request)
    return reader, reader.format if reader.kind == "raw" else _overridden(reader, request), None
