"""RDS on a device, whether its driver deals in blocks or in controls."""

import dataclasses
import time
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from typing import Any

from ..._errors import FormatError, Timeout, Unsupported
from ..._kernel import read_write
from ..._kernel.node import Node
from ..._kernel.read_write import Deadline
from .._controls.mapping import Controls
from . import _rds_codes as codes
from ._rds_decoder import RdsDecoder, RdsInfo, RdsStats
from ._rds_encoder import encode_rds
from ._tunable import Modulator, Subchannel, Tunable, TunerCapability

_READ_SIZE = 256 * codes.BLOCK_SIZE
# RDS brings 11.4 groups a second.
_GROUP_TIME = 0.09
_HINT = "Is it tuned to a strong FM station that sends RDS?"
_RECEIVED = {
    "ps": "rds_rx_ps_name",
    "radio_text": "rds_rx_radio_text",
    "pty": "rds_rx_pty",
    "traffic_program": "rds_rx_traffic_program",
    "traffic_announcement": "rds_rx_traffic_announcement",
    "music": "rds_rx_music_speech",
}
_SENT = {
    "pi": "rds_tx_pi",
    "ps": "rds_tx_ps_name",
    "radio_text": "rds_tx_radio_text",
    "pty": "rds_tx_pty",
    "traffic_program": "rds_tx_traffic_program",
    "traffic_announcement": "rds_tx_traffic_announcement",
    "music": "rds_tx_music_speech",
}


class Rds:
    """The Radio Data System of a receiver or a transmitter: `Device.rds`.

    Set `rbds` for North America's names of program types.
    """

    def __init__(self, node: Node, radio: Tunable, controls: Controls) -> None:
        self.rbds = False
        self._node, self._radio, self._controls = node, radio, controls
        self._decoder, self._since_tuning = RdsDecoder(), RdsDecoder()
        self._decoding: tuple[float, bool] | None = None
        self._last_text: str | None = None
        self._text_flag = False

    @property
    def stats(self) -> RdsStats:
        """Of the blocks that were decoded since the frequency last changed."""
        return self._decoder.stats

    def read_blocks(self, timeout: float | None = 5.0) -> bytes:
        """Waits for undecoded blocks, three bytes each."""
        self._need(sending=False, blocks=True)
        return read_write.read(self._node, _READ_SIZE, Deadline(timeout), _HINT)

    def write_blocks(self, blocks: bytes, timeout: float | None = 5.0) -> None:
        """Switches the RDS carrier on, and waits until the driver has taken every block."""
        self._need(sending=True, blocks=True)
        if len(blocks) % codes.BLOCK_SIZE:
            raise FormatError(f"RDS blocks have 3 bytes each, so not {len(blocks)} in all.")
        self._switch_on()
        read_write.write(self._node, blocks, timeout)

    def updates(self, seconds: float | None = None) -> Iterator[RdsInfo]:
        """What the station says, each time that it changes, for `seconds` or for ever."""
        look = self._start_receiving()
        deadline, known = Deadline(seconds), RdsInfo()
        while True:
            if (info := look()) != known:
                yield (known := info)
            if deadline.passed:
                return
            time.sleep(deadline.at_most(_GROUP_TIME))

    async def aupdates(self, seconds: float | None = None) -> AsyncIterator[RdsInfo]:
        """`updates` for asyncio."""
        import asyncio

        look = self._start_receiving()
        deadline, known = Deadline(seconds), RdsInfo()
        while True:
            if (info := await asyncio.to_thread(look)) != known:
                yield (known := info)
            if deadline.passed:
                return
            await asyncio.sleep(deadline.at_most(_GROUP_TIME))

    def read(self, *wanted: str, timeout: float | None = 10.0) -> RdsInfo:
        """Waits until the named fields of `RdsInfo` have come; by default, the name `ps`."""
        names = [field.name for field in dataclasses.fields(RdsInfo)]
        if unknown := [name for name in wanted if name not in names]:
            raise FormatError(f"RDS has no {unknown[0]!r}. It has {', '.join(names)}.")
        missing: Sequence[str] = wanted or ("ps",)
        needed = missing
        for info in self.updates(timeout):
            if not (missing := [name for name in needed if getattr(info, name) in (None, ())]):
                return info
        raise Timeout(
            f"No RDS {' or '.join(missing)} came from {self._node.path} in {timeout:g} s. {_HINT}"
        )

    def send(self, info: RdsInfo, timeout: float | None = 5.0) -> None:
        """Transmits `info`.

        Hardware with `RDS_CONTROLS` repeats it by itself, without the clock and the alternative
        frequencies. Other hardware sends it once, so call this in a loop: it keeps pace.
        """
        self._need(sending=True)
        self._text_flag ^= self._last_text not in (None, info.radio_text)
        self._last_text = info.radio_text
        blocks = encode_rds(info, text_flag=self._text_flag)
        if TunerCapability.RDS_CONTROLS not in self._radio.capabilities:
            self.write_blocks(blocks, timeout)
            return
        values: dict[Any, Any] = {}
        for name, control in _SENT.items():
            value = getattr(info, name)
            if isinstance(value, str):
                # The driver wants RDS's own characters, in whole segments.
                size = 8 if name == "ps" else 64
                value = codes.encode_text(value, size, name).ljust(size)
            if value is not None and self._controls.get(control) is not None:
                values[control] = value
        self._controls.set(values)
        self._switch_on()

    def _need(self, *, sending: bool, blocks: bool = False) -> None:
        call = "write" if sending else "read"
        if isinstance(self._radio, Modulator) != sending:
            kind = "receiver" if sending else "transmitter"
            raise Unsupported(f"Cannot {call} RDS on {self._node.path}: it is a {kind}.")
        if blocks and self._uses_controls:
            raise Unsupported(
                f"Cannot {call} RDS blocks on {self._node.path}: its hardware handles them itself."
            )

    @property
    def _uses_controls(self) -> bool:
        ways = TunerCapability.RDS_CONTROLS | TunerCapability.RDS_BLOCK_IO
        return self._radio.capabilities & ways == TunerCapability.RDS_CONTROLS

    def _switch_on(self) -> None:
        if isinstance(self._radio, Modulator) and Subchannel.RDS not in self._radio.subchannels:
            self._radio.subchannels |= Subchannel.RDS

    def _start_receiving(self) -> Callable[[], RdsInfo]:
        """Returns the call that takes in what has come, without waiting."""
        self._need(sending=False)
        switch = self._controls.get("rds_reception")
        if switch is not None and not switch.value:
            switch.value = True
        return self._from_controls if self._uses_controls else self._from_blocks

    def _from_blocks(self) -> RdsInfo:
        waiting = b""
        for _ in range(16):
            if not (more := read_write.read_waiting(self._node, _READ_SIZE)):
                break
            waiting += more
        if self._decoding != (now := (self._radio.frequency, self.rbds)):
            self._decoder, self._decoding = RdsDecoder(rbds=self.rbds), now
            self._since_tuning = RdsDecoder()
        elif self._since_tuning.info.pi is None:
            self._since_tuning.feed(waiting)
        self._decoder.feed(waiting)
        # What was waiting at first may be another station's. A new PI keeps it, or clears it.
        return RdsInfo() if self._since_tuning.info.pi is None else self._decoder.info

    def _from_controls(self) -> RdsInfo:
        values: dict[str, Any] = {}
        for name, control in _RECEIVED.items():
            if (found := self._controls.get(control)) is not None:
                value = found.value
                values[name] = value.rstrip() or None if isinstance(value, str) else value
        if not (values.get("ps") or values.get("radio_text")):
            return RdsInfo()
        if "pty" in values:
            values["pty_name"] = codes.program_type_name(values["pty"], self.rbds)
        return RdsInfo(**values)
