"""Which pixel format each kind of file gets: the nearest to the source's that it can hold."""

from ..._errors import FormatError
from ...pixels import Format, PixelFormat
from ...pixels._internal import is_video, padding_implied_by
from .._reading import y4m
from .._shared.file_names import pixel_format_of_suffix
from . import video_codecs
from .settings import VIDEO_KINDS, Settings

ARRAYS = ("GREY", "Y16", "RGB24", "RGB48", "RGBA32")
_HELD = {
    "png": ARRAYS,
    "tiff": ARRAYS,
    "pgm": ("GREY", "Y16"),
    "ppm": ("RGB24", "RGB48"),
    "pnm": ARRAYS[:4],
    "bmp": ("GREY", "RGB24"),
    "webp": ("RGB24", "RGBA32"),
    "jpeg": ("GREY", "RGB24"),
    "mjpeg": ("GREY", "RGB24"),
}
_GEOMETRY = {"crop", "flip", "rotate", "threads"}


def _array(source: PixelFormat, held: tuple[str, ...]) -> str:
    gray = "GREY" in held and (source.family == "gray" or "RGB24" not in held)
    shallow, deep = ("GREY", "Y16") if gray else ("RGB24", "RGB48")
    if source.depth > 8 and deep in held:
        return deep
    has_alpha = source.has_alpha and not gray
    return "RGBA32" if has_alpha and "RGBA32" in held else shallow


def _planar(source: PixelFormat) -> str:
    depth = next(each for each in (8, *y4m.DEPTHS) if each >= source.depth)
    if source.family == "gray":
        return f"Y{depth}"
    chroma = {(1, 1): "444", (2, 1): "422", (4, 1): "411"}.get(source.subsampling, "420")
    if source.compressed:
        chroma = "422" if "JPEG" in source.name else "420"
    return f"yuv{chroma}p" + (f"{depth}le" if depth > 8 else "")


def _video_target(source: PixelFormat, settings: Settings) -> str | None:
    if is_video(source) and not (settings.changes_picture or settings.codec):
        return None
    if video_codecs.codec_for(settings, source) != video_codecs.LOSSLESS:
        return "YUV420"
    if source.family in ("yuv", "gray") or source.compressed:
        return _planar(source)
    return "RGB48" if source.depth > 8 else "XBGR32"


def _raw(source: PixelFormat, settings: Settings) -> str | None:
    if named := pixel_format_of_suffix(settings.suffix):
        return named.name
    if settings.suffix == ".yuv" and source.family != "yuv":
        return "YUV420"
    if not (settings.changes_picture or settings.layout):
        return None
    developed = source.family == "bayer" and settings.options.keys() - _GEOMETRY
    return source.name if source.writable and not developed else _array(source, ARRAYS)


def _default(source: PixelFormat, settings: Settings) -> str | None:
    kind = settings.kind
    if source.family == "gray" and "palette" in settings.options:
        source = PixelFormat.find("PAL8")
    if kind == "raw":
        return _raw(source, settings)
    if kind == "y4m":
        return _planar(source)
    if kind in VIDEO_KINDS:
        return _video_target(source, settings)
    if kind in ("jpeg", "mjpeg") and not settings.changes_picture:
        return None
    return _array(source, _HELD.get(kind, ARRAYS))


def _check_held(kind: str, target: PixelFormat) -> None:
    if kind in _HELD and target.name not in _HELD[kind]:
        held = ", ".join(_HELD[kind])
    elif kind == "y4m" and not y4m.chroma_tag(target):
        held = "planar YUV (YUV420, YUV422P, yuv444p, yuv420p10le, ...) and gray"
    elif kind in VIDEO_KINDS and target not in video_codecs.pixel_formats():
        held = "planar YUV (YUV420, yuv420p10le, ...), gray, RGB24, RGB48 and XBGR32"
    else:
        return
    raise FormatError(f"A {kind} file cannot hold {target}. It holds {held}.")


def _is_ready(fmt: Format, settings: Settings) -> bool:
    """Whether frames that have the right pixel format can be stored without converting them."""
    if (
        settings.changes_picture
        or settings.layout
        or padding_implied_by(settings.to_name, *fmt.size)
    ):
        return False
    usual = Format(fmt.pixel_format, *fmt.size)
    if (fmt.byteorder, fmt.shift) != (usual.byteorder, usual.shift):
        return False
    if settings.kind == "raw":
        return True
    if settings.kind in ("y4m", *VIDEO_KINDS):
        return fmt.range in ("full", "limited") and not fmt.field.startswith("seq")
    return fmt.pixel_format.name in ARRAYS and (fmt.range, fmt.field) == ("full", "none")


def choose_target(fmt: Format, settings: Settings) -> Format | PixelFormat | None:
    """None leaves the frames as they are."""
    source, to = fmt.pixel_format, settings.to
    if to is None or (settings.kind in ("jpeg", "mjpeg") and "JPEG" in str(to)):
        name = _default(source, settings)
        to = None if name is None else PixelFormat.find(name)
    if to is not None:
        _check_held(settings.kind, to.pixel_format if isinstance(to, Format) else to)
    return None if to == source and _is_ready(fmt, settings) else to
