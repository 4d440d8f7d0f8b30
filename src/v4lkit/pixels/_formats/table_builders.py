"""Short ways to write a row of the format table."""

from dataclasses import replace
from typing import Any

from .pixel_format import Codec, PixelFormat, Plane, Storage, fourcc_code

# What `PixelFormat.decoder` tells the user.
_DECODERS = {Codec.JPEG: "v4lkit", Codec.VIDEO: "PyAV", Codec.VENDOR: "libv4lconvert"}


def row(name: str, fourcc: str, family: str, depth: int, storage: Storage) -> PixelFormat:
    return PixelFormat(name, fourcc_code(fourcc), family, depth, decoder="v4lkit", _storage=storage)


def _family(samples: str) -> str:
    letters = {"R": "rgb", "U": "yuv", "H": "hsv", "I": "palette"}
    return next((family for letter, family in letters.items() if letter in samples), "gray")


def _sample_bytes(depth: int) -> int:
    return 1 if depth <= 8 else 2


def packed(
    name: str, fourcc: str, samples: str, pixels: int = 1, depth: int = 8, **storage: Any
) -> PixelFormat:
    """One plane whose samples are whole bytes or words."""
    plane = Plane(samples, pixels, len(samples) * _sample_bytes(depth))
    return row(name, fourcc, _family(samples), depth, Storage((plane,), **storage))


def fields(
    name: str, fourcc: str, samples: str, *bits: int, big_endian: bool = False
) -> PixelFormat:
    """One word for each pixel, its fields given from the most significant down."""
    plane = Plane(samples, 1, sum(bits) // 8, bits=bits)
    depth = max(n for letter, n in zip(samples, bits, strict=True) if letter != "X")
    return row(name, fourcc, _family(samples), depth, Storage((plane,), big_endian))


def planar(
    name: str, fourcc: str, planes: str, hsub: int, vsub: int, depth: int = 8, shift: int = 0
) -> PixelFormat:
    """Several planes, such as "Y UV". Only those with chroma are subsampled."""
    size = _sample_bytes(depth)
    layout = tuple(
        Plane(each, 1, size) if each in "YA" else Plane(each, hsub, size * len(each), vsub)
        for each in planes.split()
    )
    return row(name, fourcc, _family(planes), depth, Storage(layout, shift=shift))


def bit_packed(
    name: str, fourcc: str, depth: int, packing: str, pixels: int, nbytes: int, unit: str = "Y"
) -> PixelFormat:
    """One plane with `pixels` in `nbytes`, whose samples repeat as `unit` does."""
    plane = Plane(unit * (pixels // unit.count("Y")), pixels, nbytes)
    return row(name, fourcc, _family(unit), depth, Storage((plane,), packing=packing))


def semi_planar(
    name: str, fourcc: str, vsub: int, depth: int, packing: str, count: int, nbytes: int
) -> PixelFormat:
    """NV12 or NV16 with `count` samples in `nbytes`."""
    times = 1 + count % 2
    chroma = Plane("UV" * (times * count // 2), times * count, times * nbytes, vsub)
    planes = Plane("Y" * count, count, nbytes), chroma
    return row(name, fourcc, "yuv", depth, Storage(planes, packing=packing))


def twin(name: str, fourcc: str, base: PixelFormat) -> PixelFormat:
    """`base` with each plane in a buffer of its own."""
    return replace(base, name=name, code=fourcc_code(fourcc), memory_planes=base.planes)


def rearranged(
    name: str, fourcc: str, base: PixelFormat, arrangement: str, *planes: Plane, **storage: Any
) -> PixelFormat:
    """The bytes of `base` in another order, stored as `planes`."""
    moved = replace(
        base._storage, planes=planes, plain=base._storage.planes, arrangement=arrangement, **storage
    )
    return replace(base, name=name, code=fourcc_code(fourcc), _storage=moved)


def tiled(
    name: str, fourcc: str, base: PixelFormat, *tiles: tuple[int, int], order: str = "tiles"
) -> PixelFormat:
    """`base` in tiles of (bytes across, rows down): one size for all planes, or one for each."""
    tiles *= base.planes // len(tiles)
    planes = []
    for plane, (across, down) in zip(base._storage.planes, tiles, strict=True):
        nbytes = across * (2 if order == "z_tiles" else 1)
        while nbytes % plane.nbytes:
            nbytes += across
        pixels = nbytes // plane.nbytes * plane.pixels
        planes.append(Plane("", pixels, nbytes, plane.vsub * down, down))
    return rearranged(name, fourcc, base, order, *planes, tiles=tiles)


def columns(name: str, fourcc: str, base: PixelFormat) -> PixelFormat:
    """`base` in columns of 128 bytes. Planes that share a buffer follow each other in a column."""
    planes = [
        Plane("", 128 * each.pixels // each.nbytes, 128, each.vsub) for each in base._storage.planes
    ]
    if base.memory_planes > 1:
        return rearranged(name, fourcc, base, "columns", *planes, tiles=((128, 1),) * len(planes))
    return rearranged(name, fourcc, base, "shared_columns", replace(planes[0], vsub=2, lines=3))


def mosaics(name: str, fourccs: str, gray: PixelFormat) -> list[PixelFormat]:
    """The four Bayer orders, stored like `gray`. `name` has {} where the order goes."""
    return [
        replace(
            gray,
            name=name.format(order),
            code=fourcc_code(fourcc),
            family="bayer",
            _storage=replace(gray._storage, mosaic=order),
        )
        for order, fourcc in zip(("BGGR", "GBRG", "GRBG", "RGGB"), fourccs.split(), strict=True)
    ]


def own_fourccs(start: str) -> str:
    """For the four Bayer orders of a format that V4L2 does not name."""
    return " ".join(start + letter for letter in "BgGR")


def genicam(
    suffix: str, start: str, depth: int, packing: str, pixels: int, nbytes: int
) -> list[PixelFormat]:
    """Mono and the four Bayer orders. Their fourccs have the three letters `start` in common."""
    gray = file_only(bit_packed(f"Mono{suffix}", f"{start}M", depth, packing, pixels, nbytes))
    return [gray, *mosaics(f"Bayer{{:.2}}{suffix}", own_fourccs(start), gray)]


def coded(codec: Codec | None, **fourccs: str) -> list[PixelFormat]:
    """Compressed formats, by name."""
    decoder, storage = _DECODERS[codec] if codec else None, Storage(codec=codec)
    return [
        PixelFormat(name, fourcc_code(fourcc), "compressed", decoder=decoder, _storage=storage)
        for name, fourcc in fourccs.items()
    ]


def noted(note: str, base: PixelFormat) -> PixelFormat:
    return replace(base, note=note)


def file_only(base: PixelFormat) -> PixelFormat:
    return replace(base, in_v4l2=False)
