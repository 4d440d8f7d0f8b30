"""The sensor's data that `raspistill --raw` appends to a JPEG file, and `raspiraw` writes alone."""

import struct
from typing import Any

from ..._errors import CorruptFrame, FormatError
from ...pixels import Format
from .._shared.limits import check_claimed_size
from .reader import Reader, Stored
from .request import Request
from .sources import Source

MAGIC = b"BRCM"
_HEADER_BYTES = 1 << 15
# Width, height and right padding, then the Bayer order and the packing as VideoCore numbers them.
_MODE = struct.Struct("<208xHHH30xBB")
_ORDERS = ("RGGB", "GBRG", "BGGR", "GRBG")
_PACKINGS = {2: "8", 3: "10P", 4: "12P", 5: "14P"}
# The full modes of the OV5647, IMX219 and IMX477, by their bytes, for a header that is blank.
_BY_LENGTH = {
    1952 * 3264: ("SGBRG10P", 2592, 1944),
    2480 * 4128: ("SBGGR10P", 3280, 2464),
    3056 * 6112: ("SBGGR12P", 4056, 3040),
}
_ROW_ALIGNMENT = 32


def find_after(source: Source, offset: int) -> int | None:
    """Where the block starts, if one follows the JPEG picture that ends at `offset`."""
    found = source.read(offset, 64).find(MAGIC)
    return None if found < 0 else offset + found


class RaspistillReader(Reader):
    kind = "raspistill"
    follows_request = True

    def __init__(self, source: Source, start: int, request: Request) -> None:
        super().__init__(source)
        source.keep()
        self._start = start + _HEADER_BYTES
        nbytes = source.size() - self._start
        if nbytes <= 0:
            raise CorruptFrame(f"{source.name} is cut short in the header of its raw data.")
        width, height, padding, order, packing = _MODE.unpack(source.read(start, _MODE.size))
        fields: dict[str, Any] = {}
        if width and height and order < len(_ORDERS) and packing in _PACKINGS:
            name = f"S{_ORDERS[order]}{_PACKINGS[packing]}"
            fields = {"pixel_format": name, "width": width, "height": height}
        elif nbytes in _BY_LENGTH:
            fields = dict(zip(("pixel_format", "width", "height"), _BY_LENGTH[nbytes], strict=True))
            padding = 0
        elif not request.complete:
            raise FormatError(f"The header of the raw data in {source.name} gives no known layout.")
        fields |= request.fields
        check_claimed_size(source.name, fields["width"], fields["height"])
        if fields.keys().isdisjoint({"strides", "align"}):
            padded = Format(
                fields["pixel_format"], fields["width"] + padding, 1, align=_ROW_ALIGNMENT
            )
            fields["strides"] = padded.strides[:1]
        self.format = Format(**fields)
        if not 0 < self.format.nbytes <= nbytes:
            raise CorruptFrame(
                f"{source.name} holds {nbytes:,} bytes of raw data; {self.format} needs "
                f"{self.format.nbytes:,}. It is cut short."
            )

    def read(self, index: int) -> Stored | None:
        return None if index else Stored(self.source.read(self._start, self.format.nbytes))

    def count(self) -> int:
        return 1
