"""Finds a pixel format by any of its names."""

import operator

from ..._errors import FormatError
from ..._text import printable, suggestion
from .pixel_format import PixelFormat, fourcc_code
from .table import TABLE

_BY_CODE = {each.code: each for each in TABLE}
_BY_NAME = {each.name: each for each in TABLE}

# An array's channel order, then the names that Windows, FFmpeg and GStreamer use.
_ALIASES = {
    "RGB24": "RGB RGB888 RGB8",
    "BGR24": "BGR BGR888 BGR8",
    "RGBA32": "RGBA",
    "ABGR32": "BGRA",
    "ARGB32": "ARGB",
    "BGRA32": "ABGR",
    "RGBX32": "RGBX RGB0",
    "XBGR32": "BGRX BGR0",
    "XRGB32": "XRGB 0RGB",
    "BGRX32": "XBGR 0BGR",
    "RGB48": "RGB48LE",
    "BGR48": "BGR48LE",
    "RGB565": "RGB565LE RGB16",
    "RGB565X": "RGB565BE",
    "XRGB555": "RGB555LE",
    "XRGB555X": "RGB555BE",
    "XBGR555": "BGR555LE",
    "XRGB444": "RGB444LE",
    "XBGR444": "BGR444LE",
    "GREY": "GRAY GRAY8 Y8 Y800 MONO8",
    "Y16": "GRAY16 GRAY16LE GRAY16_LE MONO16",
    "Y16_BE": "GRAY16BE GRAY16_BE",
    "YUYV": "YUY2 YUYV422 YUNV",
    "UYVY": "UYVY422 2VUY Y422",
    "YVYU": "YVYU422",
    "YUV420": "I420 IYUV YUV420P",
    "YUV422P": "I422 Y42B",
    "YUV444M": "I444 YUV444P",
    "YUV411P": "Y41B",
    "YUV410": "YUV410P",
    "P010": "P010LE P010_10LE",
    "P012": "P012LE",
    "Y210": "Y210LE",
    "NV12_32L32": "SUNXI_TILED_NV12",
    "HEVC": "H265",
}
_BY_ALIAS = {alias: _BY_NAME[name] for name, text in _ALIASES.items() for alias in text.split()}
for _depth in (9, 10, 12, 14):
    _BY_ALIAS[f"GRAY{_depth}"] = _BY_ALIAS[f"GRAY{_depth}LE"] = _BY_NAME[f"Y{_depth}"]
for _each in TABLE:
    if not _each.in_v4l2 and _each.family == "yuv" and _each.depth > 8:
        _BY_ALIAS[_each.name + "LE"] = _each
    elif _each.family == "bayer" and _each.name[1:5] == _each._storage.mosaic:
        _BY_ALIAS["BAYER_" + _each.name[1:]] = _BY_ALIAS[_each.name[1:]] = _each
        if _each.depth == 16:
            _BY_ALIAS[f"BAYER_{_each.name[1:]}LE"] = _each


def from_code(code: int) -> PixelFormat:
    """The row for a driver's fourcc. An unknown one can still be captured and saved."""
    if code in _BY_CODE:
        return _BY_CODE[code]
    return PixelFormat(printable(PixelFormat("", code, "other").fourcc.strip()), code, "other")


def _by_fourcc(text: str) -> PixelFormat | None:
    fits = text.isascii() and len(text.removesuffix("-BE")) <= 4
    return _BY_CODE.get(fourcc_code(text)) if fits else None


def lookup(key: str) -> PixelFormat | None:
    text = key.strip().strip("'")
    name = text.upper().removeprefix("V4L2_PIX_FMT_")
    # Fourccs that differ only in case are different formats, so the exact one goes first.
    return _BY_NAME.get(name) or _by_fourcc(text) or _by_fourcc(name) or _BY_ALIAS.get(name)


def find(key: str | int | PixelFormat) -> PixelFormat:
    if isinstance(key, PixelFormat):
        return key
    if isinstance(key, str):
        found = lookup(key)
        hint = "" if found else suggestion(key[:40], [*_BY_NAME, *_BY_ALIAS])
    elif hasattr(key, "__index__"):
        found, hint = _BY_CODE.get(operator.index(key)), ""
    else:
        raise FormatError(f"A pixel format is a name or a fourcc, not {type(key).__name__}.")
    if found is None:
        raise FormatError(f"Unknown pixel format {key!r:.60}.{hint} `v4lkit formats` lists all.")
    return found


PixelFormat._find, PixelFormat._from_code = find, from_code
