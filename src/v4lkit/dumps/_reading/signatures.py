"""Tells the kind of a file by its first bytes, and by its suffix where those leave a doubt."""

import re
from pathlib import PurePath

from ..._errors import FormatError
from ..._keywords import either
from ..._textfile import decode
from ...pixels._internal import dimensions, is_jpeg, is_video
from .._shared.file_names import without_compression
from . import annex_b, mjpeg, npy, raspistill, stream_to_hdr, y4m
from .pictures import PNG_MAGIC
from .request import Request
from .sources import Source

DEMUXERS = ("mov", "matroska", "avi")
SINGLE_JPEG = (".jpg", ".jpeg")
FROM_FFMPEG = "ffmpeg -i FILE -c:v ffv1 FILE.mkv"
_TO_PNG = "ffmpeg -i FILE FILE.png"
_DEVELOPER = "rawpy, or another raw developer"
_SNIFFED_BYTES = 16
_TEXT_BYTES = 1 << 12

# What it is, and the way out.
_FOREIGN = {
    rb"....ftyp(hei[cx]|[am]if1|avi[fs]|crx )": ("a HEIF, AVIF or CR3 picture", _TO_PNG),
    rb"PK\x03\x04": ("a zip or .npz archive", "unzip -p FILE | v4lkit convert - ..."),
    rb"\x28\xb5\x2f\xfd": ("Zstandard data", "zstdcat FILE | v4lkit convert - ..."),
    rb"\x04\x22\x4d\x18": ("LZ4 data", "lz4cat FILE | v4lkit convert - ..."),
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07|.{257}ustar[\0 ]": ("an archive", "unpacking it"),
    rb"OggS\0|FLV\x01|DKIF\0\0|\x30\x26\xb2\x75\x8e\x66|\0\0\x01\xba[\x21-\x7f]|\x06\x0e\x2b\x34"
    rb"|(?!.{4}G)(G.{187}){12}|LUCAM-RECORDER": ("a video file", FROM_FFMPEG),
    rb"v/1\x01|SDPX|XPDS|SIMPLE  =|\0\0\0\x0c(jP  |JXL )|\xff\x4f\xff\x51|qoif\0|DDS \x7c"
    rb"|P7\nWIDTH|P[Ff]\n[0-9]+ [0-9]+\n|.{128}DICM": ("a picture of a rare kind", _TO_PNG),
    rb"#ROSBAG|\x89MCAP|SQLite format 3": ("a ROS bag or a database", "exporting its images"),
    rb"%PDF-|\x7fELF[\x01\x02]|\x89HDF\r\n|MATLAB 5|RIFF....WAVE": ("another program's file", ""),
}
_SURE_MAGIC = {
    "y4m": re.escape(y4m.MAGIC),
    "npy": re.escape(npy.MAGIC),
    "picture": re.escape(PNG_MAGIC),
    "mov": rb"\0\0..ftyp",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "avi": rb"RIFF....AVI ",
    "v4l2-ctl": stream_to_hdr.MAGIC,
    "raspistill": raspistill.MAGIC,
}
# So short that pixels may happen to look like them.
_WEAK_MAGIC = {
    "jpeg": re.escape(mjpeg.MAGIC),
    "pnm": rb"P[2356][\s#]",
    "picture": rb"II[*+]\0|MM\0[*+]|BM....\0\0\0\0|GIF8[79]a|RIFF....WEBP|P[14][\s#]",
    **annex_b.MAGIC,
}
_KINDS_BY_SUFFIX = {
    ".y4m": "y4m",
    ".npy": "npy",
    **dict.fromkeys((*SINGLE_JPEG, ".mjpg", ".mjpeg"), "jpeg"),
    **dict.fromkeys((".png", ".tif", ".tiff", ".bmp", ".gif", ".webp"), "picture"),
    **dict.fromkeys((".pgm", ".ppm", ".pbm", ".pnm"), "picture"),
    **dict.fromkeys((".h264", ".264"), "H264"),
    **dict.fromkeys((".h265", ".265", ".hevc"), "HEVC"),
}
# Whatever their bytes, these are not read as raw frames unless the user gives a header.
_NEVER_RAW = {
    **dict.fromkeys((".mp4", ".m4v", ".mov"), "mov"),
    **dict.fromkeys((".mkv", ".webm"), "matroska"),
    ".avi": "avi",
}
_CAMERA_RAW = (".dng", ".cr2", ".nef", ".arw", ".orf", ".rw2", ".raf", ".pef")


def suffix_of(source: Source) -> str:
    return PurePath(without_compression(source.name.lower())).suffix


def _refusal(name: str, what: str, way_out: str) -> FormatError:
    advice = f" Try: {way_out}" if way_out else ""
    return FormatError(f"{name} is {what}, a kind of file that v4lkit does not read.{advice}")


def refuse_text(name: str, start: bytes) -> None:
    """Pixels can be printable too, but then they have no line ends and few values, or all."""
    text = decode(
        start[: _TEXT_BYTES & ~3]
        if start[:2] in (b"\xff\xfe", b"\xfe\xff")
        else start[:_TEXT_BYTES].replace(b"\0", b"\1")
    )
    if len(text) < 24 or not re.fullmatch("[\t\n\r -~]*.?", text):
        return
    variety, named = len(set(text)), re.search(r"(?i)\.(hex|txt|csv|mem|coe|log|c|h)$", name)
    if re.fullmatch(r"[0-9a-fA-FxX\s,;:{}\[\]]*", text):
        in_words = re.search(r"[\s,]", text) and variety > 4
        unbroken = re.search("[0-9]", text) and re.search("[a-fA-F]", text) and variety > 8
        if not (in_words or unbroken or named):
            return
    elif not (named or ("\n" in text and variety > 12)):
        return
    advice = "If it is a hexadecimal dump, decode it with `xxd -r` or `xxd -r -p`."
    if text.startswith("version https://git-lfs"):
        advice = "It is a pointer of Git LFS: fetch the real file with `git lfs pull`."
    raise FormatError(
        f"{name} is text, not pixels. {advice} To read it as it is, pass "
        + either("frame_size=", "--frame-size")
    )


def _is_whole_frames(source: Source, request: Request) -> bool:
    size, nbytes = source.known_size(), request.format().nbytes
    return size is None or (nbytes > 0 and size % nbytes == 0)


def _has_jpeg_header(source: Source) -> bool:
    try:
        dimensions(source.read(0, 1 << 17))
    except FormatError:
        return False
    return True


def _weak_kind(source: Source, request: Request, start: bytes) -> str | None:
    kind = next((k for k, magic in _WEAK_MAGIC.items() if re.match(magic, start, re.DOTALL)), None)
    named = request.over_name(source.name, quiet=True)
    if kind is None or not named.complete:
        return kind
    by_suffix = suffix_of(source) in _KINDS_BY_SUFFIX
    if kind == "jpeg" and source.known_size() is not None:
        # A camera's MJPEG is often saved under a raw name, and raw frames under a JPEG's.
        fits = _is_whole_frames(source, named) and (request.complete or not by_suffix)
        return kind if not fits and (by_suffix or _has_jpeg_header(source)) else None
    if kind in annex_b.MAGIC and not _is_whole_frames(source, named):
        return kind
    return kind if by_suffix else None


def kind_of_file(source: Source, request: Request) -> str:
    """ "raw", a kind that has a reader, or a demuxer. Any other file is refused."""
    pixel, suffix = request.fields.get("pixel_format"), suffix_of(source)
    is_raw = pixel is not None and not pixel.compressed
    if request.header or (request.frame_size and not request.reported):
        jpeg = is_jpeg(pixel) if pixel else _KINDS_BY_SUFFIX.get(suffix) == "jpeg"
        return "jpeg" if jpeg else "raw"
    # From a pipe, no more is waited for than the first frame is sure to have.
    whole = source.known_size() is not None
    start = source.read(0, _TEXT_BYTES if whole or not request.complete else _SNIFFED_BYTES)
    if not start:
        raise FormatError(f"{source.name} is empty.")
    for magic, (what, way_out) in _FOREIGN.items():
        if re.match(magic, start, re.DOTALL):
            raise _refusal(source.name, what, way_out)
    if suffix in _CAMERA_RAW:
        raise _refusal(source.name, "a camera's raw file", _DEVELOPER)
    for kind, magic in _SURE_MAGIC.items():
        if re.match(magic, start, re.DOTALL):
            return kind
    if pixel and not is_raw:
        return "jpeg" if is_jpeg(pixel) else pixel.name if is_video(pixel) else "raw"
    if found := _NEVER_RAW.get(suffix) or _weak_kind(source, request, start):
        return found
    refuse_text(source.name, start)
    return "raw" if request.complete else _KINDS_BY_SUFFIX.get(suffix, "raw")
