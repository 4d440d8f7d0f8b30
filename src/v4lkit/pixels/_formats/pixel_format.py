"""What a row of the format table says."""

import enum
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

BIG_ENDIAN_FLAG = 1 << 31
LOSSY_PACKINGS = ("alaw", "dpcm", "pisp1", "pisp2")


class Codec(enum.Enum):
    """How a compressed format is coded, which chooses its decoder."""

    JPEG = enum.auto()
    VIDEO = enum.auto()  # Each packet depends on those before it.
    VENDOR = enum.auto()


@dataclass(frozen=True)
class Plane:
    """A plane holds `nbytes` for every `pixels` across, and `lines` rows for every `vsub` down.

    `samples` names what a group holds, a letter each: R, G, B, Y, U, V, A, X (unused), H, S, I
    (index). They are whole bytes or words, in memory order, unless `bits` gives their widths as
    fields of one word, most significant first.
    """

    samples: str
    pixels: int
    nbytes: int
    vsub: int = 1
    lines: int = 1
    bits: tuple[int, ...] = ()

    def row_bytes(self, width: int) -> int:
        return -(-width // self.pixels) * self.nbytes

    def rows(self, height: int) -> int:
        return -(-height // self.vsub) * self.lines


@dataclass(frozen=True)
class Storage:
    """Where the bits of a pixel format lie."""

    planes: tuple[Plane, ...] = ()
    big_endian: bool = False
    shift: int = 0
    # Samples that do not fill bytes: "mipi", "gige", a stream of bits ("msb" or "lsb" first), as
    # many as fit in a word ("words32", "words64"), "ipu3", "mediatek", or one of LOSSY_PACKINGS.
    packing: str = ""
    # A re-ordering of the bytes, the plain planes that undoing it gives, and each plane's tile.
    arrangement: str = ""
    plain: tuple[Plane, ...] = ()
    tiles: tuple[tuple[int, int], ...] = ()
    # The colours of a mosaic's first two rows, such as "RGGB".
    mosaic: str = ""
    # For a compressed format that can be decoded.
    codec: Codec | None = None

    @property
    def linear(self) -> tuple[Plane, ...]:
        """The planes with their rows in reading order."""
        return self.plain or self.planes

    def shapes(self, width: int, height: int) -> list[tuple[int, int]]:
        """For each stored plane, how many strides it has, and the least that a stride can be."""
        shapes = [(plane.rows(height), plane.row_bytes(width)) for plane in self.planes]
        if self.arrangement == "shared_columns":
            # Here a stride counts the rows of a column.
            return [(shapes[0][1], sum(plane.rows(height) for plane in self.plain))]
        return shapes


@dataclass(frozen=True, eq=False, repr=False)
class PixelFormat:
    """One pixel format. Get one from `PixelFormat.find` or `pixel_formats`."""

    name: str
    """V4L2's name, such as "NV12", or else the usual one, such as GenICam's "Mono12p"."""
    code: int
    """The fourcc as an integer."""
    family: str
    """"rgb", "yuv", "gray", "bayer", "hsv", "palette", "compressed" or "other"."""
    depth: int = 8
    """The bits of the deepest sample."""
    memory_planes: int = 1
    """The number of separate buffers that a driver uses for one frame."""
    decoder: str | None = None
    """What reads it: "v4lkit", "PyAV", "libv4lconvert" or nothing."""
    note: str = ""
    """What no public source fixes about this format, or what else to know."""
    in_v4l2: bool = True
    """False for a format that V4L2 does not name. Its fourcc may then be v4lkit's own."""
    _storage: Storage = field(default_factory=Storage)
    # The table is made of PixelFormats, so the module that searches it fills these in.
    _find: ClassVar[Callable[["str | int | PixelFormat"], "PixelFormat"]]
    _from_code: ClassVar[Callable[[int], "PixelFormat"]]

    @staticmethod
    def find(key: "str | int | PixelFormat") -> "PixelFormat":
        """Looks up a V4L2 name, a fourcc (text or integer) or a common alias."""
        return PixelFormat._find(key)

    @property
    def fourcc(self) -> str:
        """The fourcc as `v4l2-ctl` prints it."""
        letters = (self.code & ~BIG_ENDIAN_FLAG).to_bytes(4, "little").decode("latin-1")
        return letters + ("-BE" if self.code & BIG_ENDIAN_FLAG else "")

    @property
    def compressed(self) -> bool:
        """Whether the size of a frame does not follow from its width and height."""
        return not self._storage.planes

    @property
    def readable(self) -> bool:
        return self.decoder is not None

    @property
    def writable(self) -> bool:
        lossy = self._storage.packing in LOSSY_PACKINGS
        return not (self.compressed or lossy or self.family == "palette")

    @property
    def planes(self) -> int:
        return len(self._storage.planes) or 1

    @property
    def subsampling(self) -> tuple[int, int]:
        """The pixels across and down that share one chroma sample."""
        for plane in self._storage.linear:
            if "U" in plane.samples:
                return plane.pixels // plane.samples.count("U"), plane.vsub
        return 1, 1

    @property
    def bits_per_pixel(self) -> float:
        """The memory that a pixel takes on average, or 0 if it varies."""
        planes = self._storage.planes
        return float(sum(Fraction(8 * p.nbytes * p.lines, p.pixels * p.vsub) for p in planes))

    @property
    def has_alpha(self) -> bool:
        return any("A" in plane.samples for plane in self._storage.planes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PixelFormat) and other.code == self.code

    def __hash__(self) -> int:
        return self.code

    def __reduce__(self) -> tuple[Any, ...]:
        return PixelFormat._from_code, (self.code,)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<PixelFormat {self.name} {self.fourcc!r}>"


def fourcc_code(fourcc: str) -> int:
    """The integer for text such as "NV12" or "Y16 -BE"."""
    letters = fourcc.removesuffix("-BE")
    code = int.from_bytes(letters.ljust(4).encode("latin-1"), "little")
    return code | (BIG_ENDIAN_FLAG if letters != fourcc else 0)


def storage_of(pixel: PixelFormat) -> Storage:
    return pixel._storage


def is_jpeg(pixel: PixelFormat) -> bool:
    return pixel._storage.codec is Codec.JPEG


def is_video(pixel: PixelFormat) -> bool:
    """Whether decoding a frame takes the frames before it, as in H.264."""
    return pixel._storage.codec is Codec.VIDEO
