"""How much a file may claim. docs/limits.md lists these."""

from ..._errors import FormatError

MAX_CLAIMED_PIXELS = 1 << 28
MAX_HEADER_BYTES = 1 << 16
MAX_JPEG_BYTES = 1 << 27
MAX_PACKET_BYTES = 1 << 27
MAX_DAMAGED_IN_A_ROW = 1000
MAX_PICTURE_FILE_BYTES = 1 << 31
MAX_DESCRIPTION_BYTES = 1 << 28
MAX_SPOOLED_BYTES = 1 << 36

# Deflate reaches 1,032 to 1, and only on constant data. Real frames stay far below 500.
GZIP_FREE_BYTES = 1 << 30
MAX_GZIP_RATIO = 500


def check_claimed_size(name: str, width: int, height: int) -> None:
    """Refuses a size read from a header before anything is allocated for it."""
    if width * height > MAX_CLAIMED_PIXELS:
        raise FormatError(
            f"{name} claims frames of {width}x{height}; the limit for a size in a header is "
            f"{MAX_CLAIMED_PIXELS:,} pixels."
        )
