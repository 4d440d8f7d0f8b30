"""What a satellite frontend sends up the cable: supply voltage, tone and DiSEqC."""

import time
from contextlib import suppress

from .._errors import FormatError, Unsupported
from .._kernel.handle import new
from .._kernel.node import Node
from .._native._device import lib
from ._lnb import LnbSetting

# The quiet time that DiSEqC wants between a change of voltage, a message, a burst and the tone.
_GAP = 0.015


class Dish:
    """The equipment on a frontend's cable."""

    def __init__(self, node: Node) -> None:
        self._node = node

    def set_voltage(self, volts: int) -> None:
        """13 or 18, which also choose the polarization, or 0 for off."""
        levels = {0: lib.SEC_VOLTAGE_OFF, 13: lib.SEC_VOLTAGE_13, 18: lib.SEC_VOLTAGE_18}
        if volts not in levels:
            raise FormatError(f"An LNB's voltage is 0, 13 or 18, not {volts!r}.")
        self._node.ioctl("FE_SET_VOLTAGE", levels[volts])

    def set_high_voltage(self, on: bool) -> None:
        """Adds about a volt, for a long cable."""
        self._node.ioctl("FE_ENABLE_HIGH_LNB_VOLTAGE", int(bool(on)))

    def set_tone(self, on: bool) -> None:
        """The steady 22 kHz tone."""
        self._node.ioctl("FE_SET_TONE", lib.SEC_TONE_ON if on else lib.SEC_TONE_OFF)

    def send(self, message: bytes) -> None:
        """Sends a DiSEqC message: framing, address, command and up to three bytes of data."""
        if not 3 <= len(message) <= 6:
            raise FormatError(f"A DiSEqC message has 3 to 6 bytes, not {len(message)}.")
        command = new("dvb_diseqc_master_cmd", msg=list(message), msg_len=len(message))
        self._node.ioctl("FE_DISEQC_SEND_MASTER_CMD", command)

    def receive(self, timeout: float = 0.2) -> bytes:
        """The reply to a DiSEqC 2.0 message. It is empty if there was none."""
        reply = new("dvb_diseqc_slave_reply", timeout=round(timeout * 1000))
        self._node.ioctl("FE_DISEQC_RECV_SLAVE_REPLY", reply)
        return bytes(reply.msg)[: reply.msg_len]

    def send_burst(self, port: int) -> None:
        """Turns a tone-burst switch to port 0 (A) or 1 (B)."""
        if port not in (0, 1):
            raise FormatError(f"A tone-burst switch has ports 0 and 1, not {port!r}.")
        self._node.ioctl("FE_DISEQC_SEND_BURST", lib.SEC_MINI_B if port else lib.SEC_MINI_A)

    def reset_overload(self) -> None:
        """Powers the cable again after a short circuit has switched it off."""
        self._node.ioctl("FE_DISEQC_RESET_OVERLOAD")

    def apply(self, setting: LnbSetting, port: int | None = None) -> None:
        """Sets voltage and tone, and between the two turns a switch to `port`."""
        command = None if port is None else setting.switch_command(port)
        # Receivers for single-band LNBs may have no tone, and old ones no burst.
        with suppress(Unsupported):
            self.set_tone(False)
        self.set_voltage(setting.voltage)
        if command:
            time.sleep(_GAP)
            self.send(command)
            time.sleep(_GAP)
            if port in (0, 1):
                with suppress(Unsupported):
                    self.send_burst(port)
                time.sleep(_GAP)
        if setting.tone:
            self.set_tone(True)
