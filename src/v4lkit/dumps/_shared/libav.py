"""PyAV, and FFmpeg's numbers for colour, for reading and writing video files."""

from typing import Any

from ..._errors import Error

# The code points of ITU-T H.273. Of several names for one, the first is used in reading.
MATRICES = {"bt601": 6, "bt709": 1, "smpte240m": 7, "bt2020": 9, "bt2020c": 10}
TRANSFERS = {"bt709": 1, "smpte240m": 7, "linear": 8, "srgb": 13, "smpte2084": 16}
PRIMARIES = {"rec709": 1, "srgb": 1, "jpeg": 1, "470_system_m": 4, "470_system_bg": 5}
PRIMARIES |= {"smpte170m": 6, "smpte240m": 7, "bt2020": 9, "dci_p3": 11}
UNSPECIFIED = 2
LIMITED_RANGE, FULL_RANGE = 1, 2


def import_av() -> Any:
    try:
        import av
    except ImportError:
        raise Error("MP4, MKV and AVI files need PyAV: pip install 'v4lkit[video]'.") from None
    return av


def name_of(number: int, names: dict[str, int]) -> str | None:
    return next((name for name, each in names.items() if each == number), None)
