"""Short ways to write a row of the format table."""

from dataclasses import replace
from typing import Any

from .pixel_format import Codec, PixelFormat, Plane, Storage, fourcc_code

# What `PixelFormat.decoder` tells the user.
_DECODERS = {Codec.JPEG: "simplejpeg", Codec.VIDEO: "PyAV", Codec.VENDOR: "libv4lconvert"}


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
    name: str, fourcc: str, depth: int, packing: str, pixels: int, nbytes: int
) -> PixelFormat:
    """One sample for each pixel, `pixels` of them in `nbytes`."""
    plane = Plane("Y" * pixels, pixels, nbytes)
    return row(name, fourcc, "gray", depth, Storage((plane,), packing=packing))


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
