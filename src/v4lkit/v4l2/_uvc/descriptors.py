"""What a USB camera's descriptors say. Damaged ones end the list, as they do for the kernel."""

from collections.abc import Iterator
from uuid import UUID

_CONFIGURATION, _INTERFACE, _CAPABILITY = 2, 4, 16
_HEADER, _EXTENSION_UNIT = (0x24, 1), (0x24, 6)
# Early Logitech cameras describe their units in a descriptor of the vendor's, with the same fields.
_LOGITECH, _LOGITECH_UNIT = b"\x6d\x04", (0x41, 1)
_SUPER_SPEED = 3


def extension_units(
    data: bytes, configuration: int, interface: int
) -> Iterator[tuple[int, UUID, tuple[int, ...]]]:
    """The id, the GUID and the selectors of each extension unit of a video control interface."""
    kinds = (_EXTENSION_UNIT, _LOGITECH_UNIT) if data[8:10] == _LOGITECH else (_EXTENSION_UNIT,)
    for each in _of_interface(data, configuration, interface):
        if (each[1], each[2]) in kinds and len(each) > 22 and len(each) > (at := 22 + each[21]):
            bits = int.from_bytes(each[at + 1 : at + 1 + each[at]], "little")
            selectors = tuple(bit + 1 for bit in range(255) if bits >> bit & 1)
            yield each[3], UUID(bytes_le=each[4:20]), selectors


def clock_frequency(data: bytes, configuration: int, interface: int) -> int | None:
    """The ticks in a second of the clock that stamps the payload headers."""
    for each in _of_interface(data, configuration, interface):
        if (each[1], each[2]) == _HEADER:
            return int.from_bytes(each[7:11], "little") or None
    return None


def offers_super_speed(capabilities: bytes) -> bool:
    """Whether a binary object store (BOS) lists USB 3."""
    return any((each[1], each[2]) == (_CAPABILITY, _SUPER_SPEED) for each in _split(capabilities))


def _of_interface(data: bytes, configuration: int, interface: int) -> Iterator[bytes]:
    in_configuration = in_interface = False
    for each in _split(data):
        if each[1] == _CONFIGURATION:
            in_configuration, in_interface = each[5:6] == bytes([configuration]), False
        elif each[1] == _INTERFACE:
            in_interface = each[2] == interface
        elif in_configuration and in_interface:
            yield each


def _split(data: bytes) -> Iterator[bytes]:
    at = 0
    while at < len(data) and 2 <= (length := data[at]) <= len(data) - at:
        if length > 2:
            yield data[at : at + length]
        at += length
