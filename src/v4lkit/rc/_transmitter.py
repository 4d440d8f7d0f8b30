"""Sends infrared through a LIRC node."""

import errno
import os
import threading
import time
from collections.abc import Iterable
from typing import Any

from .._errors import DeviceError, FormatError, Unsupported
from .._kernel.errno_messages import explain
from .._kernel.handle import Handle
from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from . import _lirc, _sysfs
from ._keymap import Keymap, message_for
from ._lirc import Feature
from ._protocols import check_scancode, variant_for_sending, variant_name
from ._receiver import Receiver, receivers
from ._signal import Signal, check_durations

_USUAL_CARRIER = 38_000
_MAX_EMITTERS = 32


class Transmitter(Handle):
    """An infrared sender, named like a `Receiver`. With no name, the first device that can send.

    `duty_cycle` is in percent, and `emitters` are numbered from 1. A call returns when the message
    has left. Messages are kept `gap` seconds apart, so that a receiver can tell where one ends.
    """

    def __init__(
        self,
        device: "_sysfs.Name | Receiver" = None,
        *,
        gap: float = 0.125,
        duty_cycle: int | None = None,
        emitters: Iterable[int] | None = None,
    ) -> None:
        if not isinstance(device, Receiver):
            device = _first_sender() if device is None else Receiver(device)
        self.name = device.name
        super().__init__(device._require("lirc"))
        if not 0 <= gap <= 3600:
            raise FormatError("The gap between messages must be from 0 to 3,600 seconds.")
        self._gap = gap
        self._quiet = Deadline(0)
        self._lock = threading.Lock()
        _lirc.require(self._node, Feature.SEND, "send: it is only a receiver")
        if duty_cycle is not None:
            hint = " It takes 1 to 99 percent."
            _lirc.put(self._node, "LIRC_SET_SEND_DUTY_CYCLE", duty_cycle, "duty cycle", hint)
        if emitters is not None:
            self._choose(set(emitters))

    def send(self, protocol: str, scancode: int) -> None:
        """The kernel encodes the scancode, on the protocol's own carrier."""
        scancode = check_scancode(scancode)
        number = variant_for_sending(protocol, scancode)
        message = ffi.new("struct lirc_scancode *", {"rc_proto": number, "scancode": scancode})
        why = "The kernel lacks its encoder, or the scancode belongs to another variant."
        with self._lock:
            what = f"{scancode:#x} as {variant_name(number)}"
            self._write(lib.LIRC_MODE_SCANCODE, message, what, why)

    def send_pulses(self, durations: Signal | Iterable[int], *, carrier: int | None = None) -> None:
        """Sends microseconds of pulse, space, ..., pulse.

        The carrier, in Hz, is by default the signal's, or 38,000 where the hardware can choose.
        """
        if isinstance(durations, Signal):
            usual, durations = durations.carrier or _USUAL_CARRIER, durations.durations
        else:
            usual = _USUAL_CARRIER
        values = check_durations(durations)
        with self._lock:
            # Sending a scancode leaves its protocol's carrier behind.
            if carrier is not None or Feature.SEND_CARRIER in _lirc.features(self._node):
                hertz = usual if carrier is None else carrier
                _lirc.put(self._node, "LIRC_SET_SEND_CARRIER", hertz, "carrier")
            message = ffi.new("uint32_t[]", values)
            why = "That is more than the hardware can take at once."
            self._write(lib.LIRC_MODE_PULSE, message, f"{len(values)} durations", why)

    def send_key(self, keymap: Keymap, key: str) -> None:
        """Sends what the keymap's remote sends for this key."""
        section, message = message_for(keymap, key)
        if not isinstance(message, int):
            self.send_pulses(message, carrier=section.parameters.get("carrier"))
        elif protocol := section.variant or section.protocol:
            self.send(protocol, message)
        else:
            raise FormatError(f"Cannot send {key!r}: the keymap names no protocol.")

    def _choose(self, emitters: set[int]) -> None:
        if not emitters or not emitters <= set(range(1, _MAX_EMITTERS + 1)):
            raise FormatError(f"Choose one or more emitters from 1 to {_MAX_EMITTERS}.")
        mask = sum(1 << each - 1 for each in emitters)
        # The driver refuses a mask by returning how many emitters it has.
        if count := _lirc.put(self._node, "LIRC_SET_TRANSMITTER_MASK", mask, "emitter mask"):
            raise DeviceError(f"{self._node.path} has only emitters 1 to {count}.", errno.EINVAL)

    def _write(self, mode: int, message: Any, what: str, why: str) -> None:
        _lirc.put(self._node, "LIRC_SET_SEND_MODE", mode, "send mode")
        data = ffi.buffer(message)
        failed = f"Cannot send {what} on {self._node.path}."
        time.sleep(self._quiet.at_most(self._gap))
        with self._node as fd:
            try:
                sent = os.write(fd, data)
            except OSError as error:
                if error.errno == errno.EINVAL:
                    raise DeviceError(f"{failed} {why}", errno.EINVAL) from None
                raise explain("write", self._node.path, error.errno or 0) from None
        self._quiet = Deadline(self._gap)
        # The rest would be a message of its own, so it is not sent.
        if sent < len(data):
            raise DeviceError(f"{failed} The driver sent only a part.", errno.EIO)


def _first_sender() -> Receiver:
    refusal: DeviceError = Unsupported("No remote-control device here can send.")
    for receiver in receivers():
        try:
            if Feature.SEND in receiver.features:
                return receiver
        except DeviceError as error:
            refusal = error
    raise refusal
