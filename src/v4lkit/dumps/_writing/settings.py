"""What to write: the kind of file and the options, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import PurePath
from typing import Any, Literal, get_args

from ..._errors import FormatError
from ..._keywords import spell
from ..._text import printable
from ...pixels import ConvertOptions, Format, FormatOptions, PixelFormat
from ...pixels._internal import RAW_OPTIONS, implied_by, whole
from .._shared.file_names import pixel_format_of_suffix
from .._shared.rates import as_rate
from .stretch import Stretch

PICTURE_KINDS = ("png", "jpeg", "tiff", "pgm", "ppm", "pnm", "bmp", "webp", "dng")
VIDEO_KINDS = ("mp4", "mkv")
Kind = Literal[
    "png",
    "jpeg",
    "tiff",
    "pgm",
    "ppm",
    "pnm",
    "bmp",
    "webp",
    "dng",
    "npy",
    "y4m",
    "mjpeg",
    "mp4",
    "mkv",
    "raw",
]
KINDS: tuple[str, ...] = get_args(Kind)
SAMPLES = "samples"

_OTHER_SUFFIXES = {
    "jpg": "jpeg",
    "tif": "tiff",
    "mjpg": "mjpeg",
    **dict.fromkeys(("", "yuv", "bin", "dat", "data", "dump", "bayer"), "raw"),
}


class SaveOptions(ConvertOptions, total=False):
    """The options of `save`, which describes them, and of `Recorder`."""

    layout: FormatOptions | None
    kind: Kind | None
    fps: float | Fraction | str | None
    quality: int | None
    codec: str | None
    stretch: bool | str | tuple[float, float] | None
    describe: bool | None
    overwrite: bool | None


def _kind_of(name: str | None, kind: str | None, to: Any) -> str:
    if kind is not None:
        found = _OTHER_SUFFIXES.get(str(kind).lower(), str(kind).lower())
        if found not in KINDS:
            raise FormatError(f"There is no file type {kind!r}. There are: {', '.join(KINDS)}.")
    elif name is None:
        found = "y4m" if to is None else "raw"
    else:
        suffix = PurePath(name).suffix.lower()
        found = _OTHER_SUFFIXES.get(suffix[1:], suffix[1:])
        if found not in KINDS and pixel_format_of_suffix(suffix):
            found = "raw"
        if found not in KINDS:
            raise FormatError(
                f"The suffix of {printable(name)} names no type of file that v4lkit writes: "
                f"{', '.join(KINDS)}. Use one of those, or pass {spell(kind='raw')}."
            )
    wants_jpeg = isinstance(to, PixelFormat) and to.name in ("MJPEG", "JPEG")
    return "mjpeg" if found == "raw" and wants_jpeg else found


@dataclass(frozen=True)
class Settings:
    """`to` is None for what suits the kind and the frames. `layout` changes the result's Format.

    A video that is `timed` follows the frames' timestamps, and has `fps` only as its nominal rate.
    """

    kind: str
    suffix: str
    to: Format | PixelFormat | None
    unscaled: bool
    layout: dict[str, Any]
    options: dict[str, Any]
    stretch: Stretch | None
    fps: Fraction | None
    quality: int
    codec: str | None
    describe: bool
    timed: bool
    overwrite: bool = True
    to_name: object = None
    """What the caller called `to`, which may imply padding."""
    measured: bool = True
    """Whether `fps` gives way to the rate that the timestamps show."""
    pixel_aspect: Fraction | None = None
    mixed_fields: bool = False

    @staticmethod
    def of(
        name: str | None,
        to: Any = None,
        *,
        kind: str | None = None,
        fps: Any = None,
        quality: int | None = None,
        codec: str | None = None,
        stretch: Any = None,
        describe: bool | None = None,
        overwrite: bool | None = None,
        layout: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> "Settings":
        """`name` is the file's, or None for a stream."""
        unscaled = isinstance(to, str) and to.lower() == SAMPLES
        to_name = to
        if not (to is None or unscaled or isinstance(to, Format)):
            to = PixelFormat.find(to)
        kind = _kind_of(name, kind, to)
        stretch = None if stretch is None or stretch is False else Stretch.parse(stretch)
        if unscaled and stretch:
            raise FormatError("Unscaled samples cannot be stretched. Ask for one or the other.")
        if codec is not None and kind not in VIDEO_KINDS:
            raise FormatError(f"{spell(codec=codec)} applies only to mp4 and mkv, not to {kind}.")
        return Settings(
            kind,
            PurePath(name or "").suffix.lower(),
            None if unscaled else to,
            unscaled,
            implied_by(to_name) | dict(layout or {}),
            {key: value for key, value in options.items() if value is not None},
            stretch,
            None if fps is None else as_rate(fps),
            whole("quality", 90 if quality is None else quality, 1, 100),
            codec,
            describe is None or describe,
            timed=fps is None,
            overwrite=overwrite is None or overwrite,
            to_name=to_name,
            measured=fps is None,
        )

    @property
    def is_video(self) -> bool:
        return self.kind in ("y4m", "mjpeg", *VIDEO_KINDS)

    @property
    def develops(self) -> bool:
        return any(self.options.get(name, False) is not False for name in RAW_OPTIONS)

    def shows_undeveloped(self, source: Format) -> bool:
        """Whether a Bayer frame would become a picture to look at with no raw development."""
        is_picture = self.is_video or (self.kind in PICTURE_KINDS and self.kind != "dng")
        is_plain = not (self.develops or self.stretch or self.unscaled)
        return source.pixel_format.family == "bayer" and is_picture and is_plain

    @property
    def changes_picture(self) -> bool:
        return bool(self.options.keys() - {"threads", "smooth"})
