"""Where the bits of a pixel format lie, in words."""

from ...pixels import PixelFormat
from ...pixels._internal import Plane, storage_of

_PACKINGS = {
    "mipi": "each sample's top 8 bits, then the low bits of them all, as in MIPI CSI-2",
    "lsb": "end to end, from bit 0 of the first byte",
    "msb": "end to end, from the top bit of the first byte",
    "gige": "A's top 8 bits, the low bits of A and B, then B's top 8 bits, as in GigE Vision",
    "words32": "as many as fit in each 32-bit word, from bit 0",
    "words64": "as many as fit in each 64-bit word, from bit 0",
}


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _samples(pixel: PixelFormat, plane: Plane, byteorder: str, shift: int) -> str:
    storage, letters = storage_of(pixel), " ".join(plane.samples)
    if storage.packing:
        how = _PACKINGS.get(storage.packing, f"in the packing '{storage.packing}'")
        named = "" if set(plane.samples) == {"Y"} else f" {letters}"
        return f"{pixel.depth}-bit samples{named}, {how}"
    if plane.bits:
        fields = " ".join(map("{}{}".format, plane.samples, plane.bits))
        word = f"a {byteorder}-endian word" if plane.nbytes > 1 else "a byte"
        return f"{word} with the fields {fields}, from the top bit down"
    letters = "" if pixel.family == "bayer" else f" {letters}"
    if plane.nbytes == len(plane.samples):
        return f"the bytes{letters}" if letters else "8-bit samples"
    bits = f"bits {min(pixel.depth + shift, 16) - 1}..{shift}"
    return f"{'the ' * bool(letters)}{byteorder}-endian 16-bit words{letters}, in {bits}"


def layout_lines(
    pixel: PixelFormat, byteorder: str | None = None, shift: int | None = None
) -> list[str]:
    storage = storage_of(pixel)
    if pixel.compressed:
        return ["Compressed: the length of a frame varies."]
    byteorder = byteorder or ("big" if storage.big_endian else "little")
    lines = []
    for number, plane in enumerate(storage.linear):
        rows = f", one row for every {plane.vsub}" if plane.vsub > 1 else ""
        samples = _samples(pixel, plane, byteorder, storage.shift if shift is None else shift)
        size = f"{_counted(plane.nbytes, 'byte')} for {_counted(plane.pixels, 'pixel')}"
        lines.append(f"Plane {number}: {samples}; {size}{rows}.")
    if mosaic := storage.mosaic:
        lines.append(
            f"The first row starts {' '.join(mosaic[:2])}, and the second {' '.join(mosaic[2:])}."
        )
    if storage.tiles:
        tiles = dict.fromkeys(f"{across} bytes by {down} rows" for across, down in storage.tiles)
        lines.append(f"Stored in tiles of {' and of '.join(tiles)}.")
    elif storage.arrangement:
        lines.append(f"Stored in another order: '{storage.arrangement}'.")
    return lines
