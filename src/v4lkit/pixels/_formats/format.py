"""One frame's layout and colour."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from ..._errors import FormatError
from ..._options import Unpack, option_names, shows_options
from ..._text import suggestion
from . import colorspaces
from . import strides as _layout
from .checks import MAX_SIDE, MAX_STRIDE, choice, whole
from .colorspaces import ColorspaceName, FieldName, Matrix, Range, Siting, Transfer
from .names import find, from_code, implied_by, padding_implied_by
from .pixel_format import PixelFormat

ByteOrder = Literal["little", "big"]


class FormatOptions(TypedDict, total=False):
    """The keywords of `Format`, which describes them."""

    strides: int | Sequence[int] | None
    offsets: int | Sequence[int] | None
    align: int | None
    byteorder: ByteOrder | None
    shift: int | None
    matrix: Matrix | None
    range: Range | None
    field: FieldName | None
    colorspace: ColorspaceName | None
    transfer: Transfer | None
    hsv_encoding: Literal[180, 256] | None
    siting: Siting | None


class FormatChanges(FormatOptions, total=False):
    """All the arguments of `Format`."""

    pixel_format: str | int | PixelFormat
    width: int
    height: int


FORMAT_KEYWORDS = option_names(FormatOptions)
_LAYOUT = ("strides", "offsets", "align")


class Format:
    """The layout and colour of one frame. Immutable.

    `pixel_format` is a V4L2 name such as "NV12", a fourcc, or a common alias such as "I420".

    - `strides`: the bytes from one row to the next, as one number or one for each plane. `align`
      rounds each row up to a multiple instead. By default rows have no padding.
    - `offsets`: the byte at which each plane starts. By default each follows the one before.
    - `byteorder` and `shift`: the order of the bytes in a 16-bit word, and how many bits the
      samples sit above bit 0. The defaults are V4L2's.
    - `matrix` and `range`: how colours are coded. The default is BT.601 in limited range for YUV,
      and full range for the rest.
    - `colorspace` and `transfer`: the primaries and the transfer function. A `colorspace` changes
      the defaults of `matrix`, `range` and `transfer` as V4L2 prescribes.
    - `field`: which fields of interlaced video the frame holds.
    - `siting`: where subsampled chroma lies. `hsv_encoding`: the steps of hue in a full circle.
    """

    pixel_format: PixelFormat
    width: int
    height: int
    strides: tuple[int, ...]
    """The bytes from one row to the next, for each plane. Empty for a compressed format.

    A format that v4lkit does not know has those that its driver reported.
    """
    offsets: tuple[int, ...]
    plane_sizes: tuple[int, ...]
    nbytes: int
    """The bytes of a whole frame, or 0 for a compressed format."""
    matrix: Matrix
    range: Range
    byteorder: ByteOrder
    shift: int
    field: FieldName
    colorspace: ColorspaceName
    transfer: Transfer
    hsv_encoding: Literal[180, 256]
    siting: Siting
    # The keywords that were passed, and what makes two formats equal.
    _stated: dict[str, Any]
    _key: tuple[Any, ...]
    _hash: int
    _allows_surplus: bool

    @shows_options
    def __init__(
        self,
        pixel_format: str | int | PixelFormat,
        width: int,
        height: int,
        **options: Unpack[FormatOptions],
    ) -> None:
        for name in options:
            if name not in FORMAT_KEYWORDS:
                raise TypeError(
                    f"Format has no keyword {name!r}.{suggestion(name, FORMAT_KEYWORDS)}"
                )
        given: dict[str, Any] = {
            name: value for name, value in options.items() if value is not None
        }
        pixel = find(pixel_format)
        # Metadata and coded streams may have no size.
        least = 0 if pixel.compressed else 1
        values: dict[str, Any] = {
            "pixel_format": pixel,
            "width": whole("width", width, least, MAX_SIDE),
            "height": whole("height", height, least, MAX_SIDE),
        }
        given = implied_by(pixel_format) | given
        if given.keys().isdisjoint(_LAYOUT):
            given |= padding_implied_by(pixel_format, values["width"], values["height"])
        values |= _resolve_layout(pixel, values["width"], values["height"], given)
        values |= _resolve_words(pixel, given.get("byteorder"), given.get("shift"))
        values |= _resolve_meaning(pixel, given)
        key = tuple(values.values())
        stated = {name: values.get(name) for name in FORMAT_KEYWORDS if name in given}
        if "align" in stated:
            stated["align"] = int(given["align"])
        surplus = any(name in stated for name in _LAYOUT)
        self.__dict__.update(
            values, _stated=stated, _key=key, _hash=hash(key), _allows_surplus=surplus
        )

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @shows_options
    def replace(self, **changes: Unpack[FormatChanges]) -> "Format":
        """A copy with some arguments changed. None returns a keyword to its default.

        Strides and offsets belong to one size and pixel format, byte order and shift to one pixel
        format: they are dropped when that changes, unless they are passed again.
        """
        first = {"pixel_format": self.pixel_format, "width": self.width, "height": self.height}
        stated = dict(self._stated)
        stale: tuple[str, ...] = ()
        pixel = find(changes.get("pixel_format", self.pixel_format))
        if pixel != self.pixel_format:
            stale = ("strides", "offsets", "byteorder", "shift")
            stale += ("range",) if pixel.family != self.pixel_format.family else ()
        elif any(changes.get(name, first[name]) != first[name] for name in ("width", "height")):
            stale = ("strides", "offsets")
        if "strides" in changes or "align" in changes:
            stale += ("strides", "align")
        kept = {name: value for name, value in stated.items() if name not in stale}
        kept |= implied_by(changes.get("pixel_format"))
        arguments: dict[str, Any] = {**first, **kept, **changes}
        return Format(**arguments)

    def to_dict(self) -> dict[str, Any]:
        """The arguments that make this format again, ready for JSON."""
        pixel = self.pixel_format
        stated = {k: list(v) if isinstance(v, tuple) else v for k, v in self._stated.items()}
        name = pixel.code if pixel.family == "other" else pixel.name
        return {"pixel_format": name, "width": self.width, "height": self.height, **stated}

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "Format":
        """The inverse of `to_dict`."""
        needed = ("pixel_format", "width", "height")
        if not isinstance(values, Mapping) or any(name not in values for name in needed):
            raise FormatError("A format needs pixel_format, width and height.")
        for name in values:
            if name not in (*needed, *FORMAT_KEYWORDS):
                raise FormatError(f"A format has no field {name!r:.60}.")
        pixel = values["pixel_format"]
        if isinstance(pixel, int):
            pixel = from_code(whole("pixel_format", pixel, 0, (1 << 32) - 1))
        return cls(**{**values, "pixel_format": pixel})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A Format cannot be changed; use replace({name}=...).")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("A Format cannot be changed.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Format) and other._key == self._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Format.from_dict, (self.to_dict(),)

    def __str__(self) -> str:
        return f"{self.pixel_format} {self.width}x{self.height}"

    def __repr__(self) -> str:
        keywords = "".join(f", {name}={value!r}" for name, value in self._stated.items())
        return f"Format({self.pixel_format.name!r}, {self.width}, {self.height}{keywords})"


def _resolve_layout(
    pixel: PixelFormat, width: int, height: int, given: dict[str, Any]
) -> dict[str, Any]:
    if pixel.compressed:
        # Of a format that the table lacks, the stride is all that a program has to go by.
        stated = given.get("strides", ()) if pixel.family == "other" else ()
        listed = stated if isinstance(stated, Iterable) else (stated,)
        strides = tuple(whole("strides", each, 1, MAX_STRIDE) for each in listed)
        return {"strides": strides, "offsets": (), "plane_sizes": (), "nbytes": 0}
    _layout.check_size(pixel, width, height)
    shapes = pixel._storage.shapes(width, height)
    strides = _layout.resolve_strides(
        pixel, width, height, given.get("strides"), given.get("align")
    )
    sizes = tuple(stride * rows for stride, (rows, _) in zip(strides, shapes, strict=True))
    offsets = _layout.resolve_offsets(pixel, sizes, given.get("offsets"))
    _layout.check_apart(offsets, strides, shapes)
    nbytes = max(map(sum, zip(offsets, sizes, strict=True)))
    return {"strides": strides, "offsets": offsets, "plane_sizes": sizes, "nbytes": nbytes}


def _resolve_words(pixel: PixelFormat, byteorder: Any, shift: Any) -> dict[str, Any]:
    storage = pixel._storage
    natural = "big" if storage.big_endian else "little"
    order = choice("byteorder", natural if byteorder is None else byteorder, ("little", "big"))
    in_fields = any(plane.bits for plane in storage.planes)
    in_words = pixel.depth > 8 and not (storage.packing or in_fields)
    if order != natural and not (in_words or (in_fields and storage.planes[0].nbytes == 2)):
        raise FormatError(f"{pixel} has no 16-bit words, so byteorder does not apply to it.")
    if shift is None:
        return {"byteorder": order, "shift": storage.shift}
    if not in_words and whole("shift", shift, 0, 15):
        raise FormatError(f"{pixel} has no 16-bit samples, so shift does not apply to it.")
    # A 16-bit format that is shifted holds as many bits as are left.
    most = 8 if pixel.depth == 16 else 16 - pixel.depth
    return {"byteorder": order, "shift": whole(f"shift of {pixel}", shift, 0, most)}


def _resolve_meaning(pixel: PixelFormat, given: dict[str, Any]) -> dict[str, Any]:
    colorspace = choice("colorspace", given.get("colorspace", "srgb"), colorspaces.COLORSPACES)
    standard = colorspaces.COLORSPACES[colorspace]
    choices: dict[str, tuple[Any, Any]] = {
        "matrix": (standard.matrix, colorspaces.MATRICES),
        "range": (colorspaces.default_range(pixel.family, colorspace), colorspaces.RANGES),
        "transfer": (standard.transfer, colorspaces.TRANSFERS),
        "field": ("none", colorspaces.FIELDS),
        "hsv_encoding": (180, (180, 256)),
        "siting": ("center", colorspaces.SITINGS),
    }
    return {"colorspace": colorspace} | {
        name: choice(name, given.get(name, default), allowed)
        for name, (default, allowed) in choices.items()
    }


def sample_depth(fmt: Format) -> int:
    """The bits that a sample really has, up to the 16 that conversions keep."""
    return min(fmt.pixel_format.depth, 16 - fmt.shift)
