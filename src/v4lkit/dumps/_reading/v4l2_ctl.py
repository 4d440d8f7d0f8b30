"""Reads a format from what `v4l2-ctl -V` prints, even if pasting has joined its lines."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from ..._errors import FormatError
from ..._text import printable
from ...pixels import Format, PixelFormat
from ...pixels._internal import format_from_driver

# The words that v4l2-ctl prints, with the kernel's numbers for them.
_FIELDS = {
    "Any": 0,
    "None": 1,
    "Top": 2,
    "Bottom": 3,
    "Interlaced": 4,
    "Sequential Top-Bottom": 5,
    "Sequential Bottom-Top": 6,
    "Alternating": 7,
    "Interlaced Top-Bottom": 8,
    "Interlaced Bottom-Top": 9,
}
_COLORSPACES = {
    "SMPTE 170M": 1,
    "SMPTE 240M": 2,
    "Rec. 709": 3,
    "Broken Bt878": 4,
    "470 System M": 5,
    "470 System BG": 6,
    "JPEG": 7,
    "sRGB": 8,
    "opRGB": 9,
    "AdobeRGB": 9,
    "BT.2020": 10,
    "Raw": 11,
    "DCI-P3": 12,
}
_TRANSFERS = {
    "Rec. 709": 1,
    "sRGB": 2,
    "opRGB": 3,
    "AdobeRGB": 3,
    "SMPTE 240M": 4,
    "None": 5,
    "DCI-P3": 6,
    "SMPTE 2084": 7,
}
_ENCODINGS = {
    "ITU-R 601": 1,
    "Rec. 709": 2,
    "xvYCC 601": 3,
    "xvYCC 709": 4,
    "sYCC": 5,
    "BT.2020": 6,
    "BT.2020 Constant Luminance": 7,
    "SMPTE 240M": 8,
    "HSV with Hue 0-179": 128,
    "HSV with Hue 0-255": 129,
}
_QUANTIZATIONS = {"Full Range": 1, "Limited Range": 2}
_QUOTES = "'\u2018\u2019"


@dataclass(frozen=True)
class Report:
    """`frame_size` is the driver's buffer size, where that is more than the picture needs."""

    format: Format
    frame_size: int | None
    fps: Fraction | None


def looks_like_report(text: str) -> bool:
    return bool(re.search(r"width/height|pixel\s+format", text, re.IGNORECASE))


def _values(text: str, label: str, pattern: str) -> list[str]:
    return re.findall(rf"{label} ?: ?({pattern})", text, re.IGNORECASE)


def _code(text: str, label: str, codes: dict[str, int]) -> int:
    """0, which is V4L2's "default", if the line is missing."""
    for value in _values(text, label, ".{1,40}")[:1]:
        for words in sorted(codes, key=len, reverse=True):
            if value.lower().startswith(words.lower()):
                return codes[words]
        if not value.lower().startswith(("default", "unknown")):
            raise FormatError(f"The v4l2-ctl output has an unknown value at '{printable(value)}'.")
    return 0


def _counts(text: str, label: str) -> list[int]:
    values = _values(text, label, r"\S*")
    for value in values:
        if not re.fullmatch("[0-9]{1,12}", value):
            raise FormatError(
                f"The v4l2-ctl output has '{printable(value[:40])}' for {label}; "
                "expected a whole number."
            )
    return [int(value) for value in values]


def parse(text: str) -> Report:
    whole = " ".join(text.split())
    # With --all, other formats follow the first: overlay, VBI, output.
    sections = re.split(r"(?i)Format (?:Video|VBI|Sliced|SDR|Meta)\b", whole)
    text = next((each for each in sections if "width/height" in each.lower()), whole)
    sizes = _values(text, "Width/Height", r"[0-9]{1,9} ?/ ?[0-9]{1,9}(?!\S)")
    names = _values(text, "Pixel Format", f"[{_QUOTES}][^{_QUOTES}]{{1,8}}")
    if not sizes or not names:
        line = "Pixel Format" if sizes else "Width/Height"
        raise FormatError(f"The text has no '{line}' line. Paste all that `v4l2-ctl -V` prints.")
    width, height = map(int, sizes[0].split("/"))
    fourcc, big, _ = names[0][1:].partition("-BE")
    fmt = format_from_driver(
        PixelFormat.find(f"v4l2:{fourcc.ljust(4)}{big}").code,
        width,
        height,
        bytesperline=_counts(text, "Bytes per Line") or [0],
        field=_code(text, r"\bField", _FIELDS),
        colorspace=_code(text, "Colorspace", _COLORSPACES),
        ycbcr_enc=_code(text, "Encoding", _ENCODINGS),
        quantization=_code(text, "Quantization", _QUANTIZATIONS),
        xfer_func=_code(text, "Transfer Function", _TRANSFERS),
    )
    buffers = _counts(text, "Size Image")
    if len(buffers) == len(fmt.plane_sizes) > 1:
        # v4l2-ctl writes one buffer after another, each with its padding.
        fmt = fmt.replace(offsets=(0, *accumulate(map(max, buffers[:-1], fmt.plane_sizes))))
    padded = sum(buffers) > fmt.nbytes and not fmt.pixel_format.compressed
    rate = re.search(r"per second ?: ?[0-9.]+ \(([1-9][0-9]{0,9}/[1-9][0-9]{0,9})\)", whole)
    return Report(fmt, sum(buffers) if padded else None, Fraction(rate[1]) if rate else None)
