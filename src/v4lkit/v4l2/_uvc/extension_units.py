"""Extension units: the controls that a USB camera's maker adds to the standard ones."""

import contextlib
import errno
import numbers
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from ..._errors import DeviceError, Disconnected, FormatError, Unsupported
from ..._kernel.errno_messages import explain
from ..._kernel.handle import Handle, new
from ..._native._device import ffi
from .._controls.bank import Bank, reconnecting
from .._controls.mapping import bank_of
from . import descriptors
from .stalls import ANY_ERRNO, STALLS
from .usb import UsbInfo, UsbInterface

# The request codes, and the bits of the answer to GET_INFO, of the USB Video Class.
_SET_CUR, _GET_CUR, _GET_MIN, _GET_MAX, _GET_RES, _GET_LEN, _GET_INFO, _GET_DEF = (
    0x01,
    *range(0x81, 0x88),
)
_READABLE, _WRITABLE = 1, 2
_REASONS = {
    **STALLS,
    errno.ENOENT: "the camera lists it, but does not say how long it is",
    errno.EBADRQC: "the camera says that this control does not allow it",
    errno.ENOBUFS: "its length has changed since it was first used, and uvcvideo cannot follow",
}


@dataclass(frozen=True)
class ExtensionControlInfo:
    """What a camera says about one control of an extension unit.

    The four values are laid out as the control's own. Each is None if the camera does not give it.
    """

    selector: int
    length: int
    """The number of bytes that `get` returns and `set` takes."""
    readable: bool
    writable: bool
    minimum: bytes | None
    maximum: bytes | None
    step: bytes | None
    default: bytes | None


class ExtensionUnit:
    """A group of a camera maker's own controls, from `Device.extension_units`.

    A control is named by its selector, and its value is bytes whose meaning the maker defines.
    `guid` is the same on all cameras that have these controls, whereas `id` varies by model.
    `selectors` are those that the camera lists.
    """

    def __init__(self, bank: Bank, id: int, guid: UUID, selectors: tuple[int, ...]) -> None:
        self._bank, self._node = bank, bank.node
        self.id, self.guid, self.selectors = id, guid, selectors

    def get(self, selector: int) -> bytes:
        """Reads a control's value from the camera. Nothing is cached."""
        return self._send(selector, _GET_CUR, bytes(self._length(selector, "read")), "read")

    def set(self, selector: int, value: Any) -> None:
        """Writes a control. `value` is bytes, or any other buffer.

        Raises FormatError, and writes nothing, unless it has exactly the control's length.
        """
        try:
            data = memoryview(value).tobytes()
        except TypeError:
            raise FormatError(
                f"An extension unit's control takes bytes, not {value!r:.60}. For a number, use "
                'value.to_bytes(length, "little").'
            ) from None
        if len(data) != (length := self._length(selector, "set")):
            raise FormatError(
                f"Cannot set {self._name(selector)}: its length in bytes is {length}, "
                f"not {len(data)}."
            )
        self._send(selector, _SET_CUR, data, "set")

    def query(self, selector: int) -> ExtensionControlInfo:
        """Asks for a control's length, range and default, and whether it can be read and set."""
        length = self._length(selector, "query")
        flags = self._send(selector, _GET_INFO, bytes(1), "query")[0]
        requests = (_GET_MIN, _GET_MAX, _GET_RES, _GET_DEF)
        values = (self._if_given(selector, request, length) for request in requests)
        readable, writable = bool(flags & _READABLE), bool(flags & _WRITABLE)
        return ExtensionControlInfo(selector, length, readable, writable, *values)

    def __repr__(self) -> str:
        return f"<ExtensionUnit {self.id} {self.guid} of {self._node.path}>"

    def _length(self, selector: int, action: str) -> int:
        if not isinstance(selector, numbers.Integral) or selector not in self.selectors:
            raise Unsupported(
                f"Extension unit {self.id} of {self._node.path} has no selector {selector!r:.60}. "
                f"It has: {', '.join(map(str, self.selectors)) or 'none'}.",
                errno.ENOENT,
            )
        # Every use starts here, so this is where a camera that was replugged is found again.
        ask = reconnecting(wait=action == "set")(
            lambda _: self._send(selector, _GET_LEN, bytes(2), action)
        )
        return int.from_bytes(ask(self._bank), "little")

    def _if_given(self, selector: int, request: int, length: int) -> bytes | None:
        try:
            return self._send(selector, request, bytes(length), "query")
        except Disconnected:
            raise
        except DeviceError:
            return None

    def _send(self, selector: int, request: int, data: bytes, action: str) -> bytes:
        memory = ffi.from_buffer("uint8_t[]", bytearray(data))
        query = new("uvc_xu_control_query", unit=self.id, selector=selector, query=request)
        query.size, query.data = len(data), memory
        if (code := -self._node.ioctl("UVCIOC_CTRL_QUERY", query, allow=ANY_ERRNO)) <= 0:
            return bytes(ffi.buffer(memory))
        if code in _REASONS:
            raise DeviceError(f"Cannot {action} {self._name(selector)}: {_REASONS[code]}.", code)
        cause = explain("UVCIOC_CTRL_QUERY", self._node.path, code)
        raise type(cause)(f"Cannot {action} {self._name(selector)}: {cause}", code)

    def _name(self, selector: int) -> str:
        return f"selector {selector} of extension unit {self.id} on {self._node.path}"


class UsbCalls(Handle):
    controls: Any

    @property
    def usb(self) -> UsbInfo | None:
        """The USB identity, bus and link speed of this device. None if it is not on USB."""
        interface = self._usb_interface()
        return interface.info if interface else None

    @property
    def extension_units(self) -> list[ExtensionUnit]:
        """A USB camera's extension units, from its descriptors. Other devices have none."""
        if not (interface := self._usb_interface()):
            return []
        found = descriptors.extension_units(*interface.descriptors)
        return [ExtensionUnit(bank_of(self.controls), *each) for each in found]

    def extension_unit(self, key: int | str | UUID) -> ExtensionUnit:
        """The extension unit with this id or GUID. Raises Unsupported if there is none.

        A GUID may have braces, and its bytes may be in either of the two orders that tools print.
        """
        units = self.extension_units
        wanted: object = key
        if isinstance(key, str):
            with contextlib.suppress(ValueError):
                wanted = UUID(key)
        if not isinstance(wanted, numbers.Integral | UUID):
            raise FormatError(f"An extension unit is named by its id or GUID, not by {key!r:.60}.")
        for unit in units:
            if wanted in (unit.id, unit.guid, UUID(bytes=unit.guid.bytes_le)):
                return unit
        has = ", ".join(f"{unit.id} ({unit.guid})" for unit in units) or "none"
        raise Unsupported(
            f"{self.path} has no extension unit {wanted}. It has: {has}.", errno.ENOENT
        )

    def _usb_interface(self) -> UsbInterface | None:
        return _interface_of(bank_of(self.controls))


@reconnecting(wait=False)
def _interface_of(bank: Bank) -> UsbInterface | None:
    with bank.node as fd:
        if not (interface := UsbInterface.of(fd)):
            # A camera that was unplugged has left sysfs too.
            bank.node.ioctl("VIDIOC_QUERYCAP", new("v4l2_capability"))
        return interface
