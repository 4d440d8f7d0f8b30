"""YUV4MPEG2: one line of tags, then a FRAME line before each frame's planes."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from ..._errors import FormatError
from ..._text import printable
from ...pixels import Format, PixelFormat
from .._shared.limits import MAX_HEADER_BYTES, check_claimed_size
from .._shared.rates import DEFAULT_FPS
from .reader import ScanningReader, Stored
from .sources import Source

MAGIC = b"YUV4MPEG2"
FRAME_LINE = b"FRAME\n"

DEPTHS = (9, 10, 12, 14, 16)
_PIXEL_FORMATS = {
    "420jpeg": "YUV420",
    "420mpeg2": "YUV420",
    "420paldv": "YUV420",
    "420": "YUV420",
    "411": "YUV411P",
    "422": "YUV422P",
    "444": "yuv444p",
    "444alpha": "yuva444p",
    "mono": "GREY",
    "mono9": "gray9le",
    **{f"mono{depth}": f"Y{depth}" for depth in DEPTHS[1:]},
    **{f"{kind}p{depth}": f"yuv{kind}p{depth}le" for kind in (420, 422, 444) for depth in DEPTHS},
}
_SITINGS = {"420jpeg": "center", "420": "center", "420mpeg2": "left", "420paldv": "topleft"}
_FIELDS = {"p": "none", "?": "none", "m": "none", "t": "interlaced_tb", "b": "interlaced_bt"}
_FRAME_FIELDS = {b"t": "interlaced_tb", b"b": "interlaced_bt"}
_ORDERS = {"interlaced": "t", "interlaced_tb": "t", "interlaced_bt": "b"}
# The standard has no tag for the matrix. Readers skip the X tags that they do not know.
_MATRIX_TAG = "XCOLORMATRIX"


class Header(NamedTuple):
    format: Format
    fps: Fraction | None
    pixel_aspect: Fraction | None = None
    mixed_fields: bool = False


def _ratio(text: str) -> Fraction | None:
    terms = re.fullmatch("0*([1-9][0-9]{0,9}):0*([1-9][0-9]{0,9})", text)
    return Fraction(int(terms[1]), int(terms[2])) if terms else None


def parse_header(line: bytes, name: str = "the data") -> Header:
    words = line.decode("ascii", "replace").split()[1:]
    tags = {word[0]: word[1:] for word in words}
    extras = dict(word.upper().split("=", 1) for word in words if word[0] == "X" and "=" in word)

    def refuse(tag: str, expected: str) -> FormatError:
        found = f"'{tag}{printable(tags[tag][:40])}'" if tag in tags else f"no {tag} tag"
        return FormatError(f"{name} has {found} in its y4m header; expected {expected}.")

    for tag in "WH":
        if not re.fullmatch("[0-9]{1,18}", tags.get(tag, "")):
            raise refuse(tag, "a number of pixels")
    width, height = int(tags["W"]), int(tags["H"])
    check_claimed_size(name, width, height)
    rate = re.fullmatch("([0-9]{1,10}):([0-9]{1,10})", tags.get("F", "0:0"))
    if not rate:
        raise refuse("F", "a rate such as F30000:1001")
    chroma = tags.setdefault("C", extras.get("XYSCSS", "420jpeg")).lower()
    if chroma not in _PIXEL_FORMATS:
        raise refuse("C", "one of " + ", ".join(_PIXEL_FORMATS))
    if tags.get("I", "p") not in _FIELDS:
        raise refuse("I", "Ip, It, Ib, Im or I?")

    keywords: dict[str, Any] = {"field": _FIELDS[tags.get("I", "p")]}
    if chroma in _SITINGS:
        keywords["siting"] = _SITINGS[chroma]
    if extras.get("XCOLORRANGE") in ("FULL", "LIMITED"):
        keywords["range"] = extras["XCOLORRANGE"].lower()
    if _MATRIX_TAG in extras:
        keywords["matrix"] = extras[_MATRIX_TAG].lower()
    try:
        fmt = Format(_PIXEL_FORMATS[chroma], width, height, **keywords)
    except FormatError as error:
        raise FormatError(f"{name} has an unusable y4m header: {error}") from None
    return Header(fmt, _ratio(rate[0]), _ratio(tags.get("A", "")), tags.get("I") == "m")


def chroma_tag(pixel_format: PixelFormat) -> str | None:
    """The C tag, or None if y4m cannot hold this pixel format."""
    tags = (tag for tag, name in _PIXEL_FORMATS.items() if PixelFormat.find(name) == pixel_format)
    return next(tags, None)


def _rate_tag(fps: Fraction, length: int | None) -> str:
    """With `length`, in larger terms, so that the tag can be rewritten in place."""
    fps = fps.limit_denominator(max(int(99_999 / fps), 1) if fps > 1 else 9999) if length else fps
    tags = (f"{fps.numerator * 10**n}:{fps.denominator * 10**n}" for n in range(5))
    fitting = [tag for tag in tags if len(tag) <= (length or 0)]
    return (fitting[-1] if fitting else f"{fps.numerator}:{fps.denominator}").zfill(length or 0)


def frame_line(field: str, mixed: bool) -> bytes:
    order = _ORDERS.get(field, "p")
    return (
        FRAME_LINE
        if not mixed
        else b"FRAME I%s\n" % ("1pp" if order == "p" else f"{order}ii").encode()
    )


def build_header(header: Header, rate_length: int | None = None) -> bytes:
    fmt, aspect = header.format, header.pixel_aspect or Fraction(1)
    chroma = chroma_tag(fmt.pixel_format)
    if chroma in _SITINGS:
        chroma = next((tag for tag in _SITINGS if _SITINGS[tag] == fmt.siting), chroma)
    order = "m" if header.mixed_fields else _ORDERS.get(fmt.field, "p")
    rate = _rate_tag(header.fps or DEFAULT_FPS, rate_length)
    line = (
        f"YUV4MPEG2 W{fmt.width} H{fmt.height} F{rate} I{order} "
        f"A{aspect.numerator}:{aspect.denominator} C{chroma} XCOLORRANGE={fmt.range.upper()}"
    )
    if fmt.pixel_format.family == "yuv" and fmt.matrix != "bt601":
        line += f" {_MATRIX_TAG}={fmt.matrix.upper()}"
    return line.encode() + b"\n"


def _read_line(source: Source, offset: int, first_try: int) -> bytes:
    """Up to and with the newline. Without one if the data ends or the line is too long."""
    count = first_try
    while True:
        data = source.read(offset, count)
        if b"\n" in data or len(data) < count or count >= MAX_HEADER_BYTES:
            return b"".join(data.partition(b"\n")[:2])
        count *= 4


class Y4mReader(ScanningReader):
    """Seeks by arithmetic while all FRAME lines are the same length, as they nearly always are."""

    kind = "y4m"
    counts_cheaply = True

    def __init__(self, source: Source) -> None:
        line = _read_line(source, 0, 128)
        if not (line.startswith(MAGIC) and line.endswith(b"\n")):
            raise FormatError(f"{source.name} does not start with a whole YUV4MPEG2 header line.")
        super().__init__(source, len(line))
        self.format, self.fps, self.pixel_aspect, self.mixed_fields = parse_header(
            line, source.name
        )
        self._first = len(line)
        self._step = self._even_count = 0
        if (size := source.known_size()) is not None:
            source.keep()
            self._try_even_spacing(size)

    def _try_even_spacing(self, size: int) -> None:
        length = len(_read_line(self.source, self._first, len(FRAME_LINE)))
        step = length + self.format.nbytes
        whole, rest = divmod(size - self._first, step)
        if not whole:
            self.warn_cut_short(0)
        if not self._has_line(self._first + (whole - 1) * step, length):
            return
        if rest and self.parse(whole, size - rest):
            return
        self._step, self._even_count = step, whole

    def _has_line(self, offset: int, length: int) -> bool:
        line = self.source.read(offset, length)
        return line.startswith(b"FRAME") and line.find(b"\n") == length - 1

    def parse(self, index: int, offset: int) -> tuple[Stored, int] | None:
        line = _read_line(self.source, offset, len(FRAME_LINE))
        # Editors and shells add a last newline.
        if index and not line.strip() and not self.source.read(offset, 256).strip():
            return None
        if not b"FRAME".startswith(line[:5]) or len(line) >= MAX_HEADER_BYTES:
            raise FormatError(
                f"{self.source.name} has no FRAME line at byte {offset:,}, where frame {index} "
                "should begin: the file is damaged, or its header does not describe its frames."
            )
        start, nbytes = offset + len(line), self.format.nbytes
        data = self.source.read(start, nbytes)
        if len(data) < nbytes:
            self.warn_cut_short(index)
            return None
        order = re.search(rb" I(.)", line)
        field = _FRAME_FIELDS.get(order[1].lower(), "none") if order else None
        return Stored(data, field), start + nbytes

    def read(self, index: int) -> Stored | None:
        if step := self._step:
            if index >= self._even_count:
                return None
            offset = self._first + index * step
            if self._has_line(offset, step - self.format.nbytes):
                found = self.parse(index, offset)
                return found[0] if found else None
            self._step = 0
        return super().read(index)

    def count(self) -> int:
        return self._even_count if self._step else super().count()
