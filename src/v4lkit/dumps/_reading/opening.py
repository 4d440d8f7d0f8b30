"""Chooses the reader for a dump, and settles which format its frames have."""

import os

from ..._errors import FormatError
from ..._keywords import either, spell
from ..._warn import warn
from ...pixels import Format, PixelFormat
from ...pixels._internal import is_jpeg, is_video
from .._shared import sidecar
from .._shared.sidecar import Description
from . import mjpeg, npy, raspistill, y4m
from .annex_b import AnnexBReader
from .containers import ContainerReader
from .pictures import PictureReader, is_turned
from .pnm import PnmReader
from .raw import RawReader, SizedReader
from .reader import Reader
from .request import ESSENTIAL, Request
from .signatures import DEMUXERS, FROM_FFMPEG, SINGLE_JPEG, kind_of_file, suffix_of
from .sources import Source
from .stream_to_hdr import StreamToHdrReader

__all__ = ["kind_of_file", "open_reader"]


def _open_raw(source: Source, request: Request) -> Reader:
    request = request.over_name(source.name)
    pixel_format = request.fields.get("pixel_format")
    if pixel_format is not None and pixel_format.compressed:
        raise FormatError(
            f"{source.name} has no description, so its {pixel_format} frames cannot be told "
            f"apart. Try: {FROM_FFMPEG}"
        )
    if not request.complete:
        foreign = source.path and os.path.isfile(sidecar.path_beside(source.path))
        beside = ' The .json beside it is no "v4lkit recording".' if foreign else ""
        raise request.incomplete(source.name, beside)
    reader = RawReader(source, request.format(), request.header, request.frame_size)
    reader.fps = request.fps
    if request.from_name:
        details = {k: v for k, v in reader.format.to_dict().items() if k not in ESSENTIAL}
        more = f" with {spell(**details)}" if details else ""
        reader.note = f"read as {reader.format}{more}, going by its name"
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
    elif is_video(fmt.pixel_format):
        reader = AnnexBReader(source, fmt)
    else:
        reader = _open_by_kind(source, Request({"pixel_format": fmt.pixel_format}))
    reader.fps, reader.pixel_aspect = description.fps, description.pixel_aspect
    reader.mixed_fields = fmt.field == "none" and bool(description.fields)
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


def _open_jpeg(source: Source, request: Request) -> Reader:
    pixel = request.fields.get("pixel_format")
    as_jpeg = pixel is not None and is_jpeg(pixel)
    single = suffix_of(source) in SINGLE_JPEG and not as_jpeg
    if single:
        source.keep()
    reader = mjpeg.MjpegReader(source, request.header, single=single)
    if as_jpeg or request.header:
        return reader
    if (start := raspistill.find_after(source, reader.first_end)) is not None:
        jpeg = spell(pixel_format="JPEG")
        try:
            raw = raspistill.RaspistillReader(source, start, request)
        except FormatError as error:
            warn(f"{error} The JPEG picture is read in its place.")
        else:
            raw.note = f"read as the {raw.format} after its JPEG picture, which {jpeg} gives"
            return raw
    return PictureReader(source) if single and is_turned(source) else reader


def _open_by_kind(source: Source, request: Request) -> Reader:
    match kind := kind_of_file(source, request):
        case "y4m":
            return y4m.Y4mReader(source)
        case "npy":
            return npy.NpyReader(source, request.format() if request.complete else None)
        case "jpeg":
            return _open_jpeg(source, request)
        case "pnm":
            return PnmReader(source, as_stored="pixel_format" in request.fields)
        case "picture":
            return PictureReader(source)
        case "v4l2-ctl":
            return StreamToHdrReader(source, request)
        case "raspistill":
            return raspistill.RaspistillReader(source, 0, request)
        case "H264" | "HEVC":
            stated = request.complete and is_video(request.fields["pixel_format"])
            return AnnexBReader(source, request.format() if stated else PixelFormat.find(kind))
    return ContainerReader(source, kind) if kind in DEMUXERS else _open_raw(source, request)


def _overridden(reader: Reader, request: Request) -> Format:
    """A file that describes itself may still be read otherwise: a gray PNG as a mosaic, say."""
    stored = reader.format
    fmt = stored.replace(**request.fields)
    if fmt.nbytes != stored.nbytes or (fmt.size != stored.size and not fmt.nbytes):
        advice = "Leave out the format; to change the picture, convert it."
        if fmt.pixel_format == stored.pixel_format and fmt.size != stored.size:
            scaling = either("size= to Frame.to() or save()", f"--resize {fmt.width}x{fmt.height}")
            advice = f"Leave out the size; to scale the picture, pass {scaling}."
        raise FormatError(
            f"{reader.source.name} says that it holds {stored}, which cannot be read as {fmt}. "
            + advice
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
    if reader.follows_request:
        return reader, reader.format, None
    fmt = _overridden(reader, request)
    # What a file says about itself needs no check, unless the caller says otherwise.
    reader.checked = fmt == reader.format and not (request.complete and reader.kind == "npy")
    return reader, fmt, None
