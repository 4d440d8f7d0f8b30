"""Conditional access: CI slots, their modules, and descramblers."""

import enum
import errno
from dataclasses import dataclass
from typing import Any

from .._errors import DeviceError, FormatError
from .._kernel import read_write
from .._kernel.handle import new
from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from ._adapters import AdapterNode


class SlotType(enum.IntFlag):
    """How a slot is spoken to: high level, link layer, physical layer, built in, smart card."""

    CI = 1
    CI_LINK = 2
    CI_PHYS = 4
    DESCR = 8
    SC = 128


class DescramblerType(enum.IntFlag):
    ECD = 1
    NDS = 2
    DSS = 4


@dataclass(frozen=True)
class CaCapabilities:
    slots: int
    slot_types: SlotType
    descramblers: int
    descrambler_types: DescramblerType


@dataclass(frozen=True)
class CaSlot:
    number: int
    type: SlotType
    module_present: bool
    module_ready: bool


class Ca(AdapterNode):
    """A CA device. It carries messages; EN 50221's protocol is left to the program."""

    _KIND = "ca"

    @property
    def capabilities(self) -> CaCapabilities:
        found = new("ca_caps")
        self._node.ioctl("CA_GET_CAP", found)
        kinds = SlotType(found.slot_type), DescramblerType(found.descr_type)
        return CaCapabilities(found.slot_num, kinds[0], found.descr_num, kinds[1])

    def slot(self, number: int = 0) -> CaSlot:
        found = new("ca_slot_info", num=number)
        # Here ENODEV is about the slot, not the device.
        if self._node.ioctl("CA_GET_SLOT_INFO", found, allow=(errno.ENODEV,)) < 0:
            raise DeviceError(
                f"CA_GET_SLOT_INFO failed on {self.path}: slot {number} is not available.",
                errno.ENODEV,
            )
        present, ready = (
            found.flags & lib.CA_CI_MODULE_PRESENT,
            found.flags & lib.CA_CI_MODULE_READY,
        )
        return CaSlot(number, SlotType(found.type & 0xFF), bool(present), bool(ready))

    def descramblers(self) -> tuple[int, DescramblerType]:
        """How many keys can be loaded at once, and of which types."""
        found = new("ca_descr_info")
        self._node.ioctl("CA_GET_DESCR_INFO", found)
        return found.num, DescramblerType(found.type)

    def reset(self, slot: int | None = None) -> None:
        """Resets one slot, or all. Some drivers always reset all."""
        if slot is not None and slot not in range(32):
            raise FormatError(f"A slot's number is from 0 to 31, not {slot!r}.")
        self._node.ioctl("CA_RESET", 0xFFFFFFFF if slot is None else 1 << slot)

    def set_key(self, descrambler: int, key: bytes, *, odd: bool) -> None:
        """Loads the even or the odd control word."""
        if len(key) != 8:
            raise FormatError(f"A control word has 8 bytes, not {len(key)}.")
        entry = new("ca_descr", index=descrambler, parity=int(bool(odd)), cw=list(key))
        self._node.ioctl("CA_SET_DESCR", entry)

    def send_message(self, message: bytes, slot: int = 0) -> None:
        """Sends to a slot of type `CI`."""
        self._node.ioctl("CA_SEND_MSG", _message(message, slot))

    def get_message(self, query: bytes = b"", slot: int = 0) -> bytes:
        """Receives from a slot of type `CI`. Some drivers answer the tag that is in `query`."""
        found = _message(query, slot)
        self._node.ioctl("CA_GET_MSG", found)
        return bytes(ffi.buffer(found.msg))[: found.length]

    def write(self, data: bytes, timeout: float | None = 5.0) -> None:
        """Sends to a slot of type `CI_LINK`: slot number, connection id, then the TPDU."""
        read_write.write(self._node, data, timeout)

    def read(self, timeout: float | None = 5.0) -> bytes:
        """Receives from a slot of type `CI_LINK`, in the layout of `write`."""
        return read_write.read(self._node, 65536, Deadline(timeout), "Is a module ready?")


def _message(data: bytes, slot: int) -> Any:
    if len(data) > 256:
        raise FormatError(f"A CA message has at most 256 bytes, not {len(data)}.")
    return new("ca_msg", index=slot, length=len(data), msg=list(data))
