"""The frontend: the tuner and demodulator that turn a frequency into a transport stream."""

import errno
import os
import select
import time
from collections.abc import Mapping
from dataclasses import dataclass

from .._errors import DeviceError, FormatError, Timeout, Unsupported
from .._kernel.enums import flag_names
from .._kernel.handle import new
from .._kernel.node import name_of
from .._kernel.read_write import Deadline
from .._native._device import ffi
from .._text import printable
from . import _properties as properties
from ._adapters import AdapterNode, Where
from ._channels import Channel
from ._dish import Dish
from ._enums import Capability, DeliverySystem, Polarization, Status
from ._lnb import Lnb, usual_lnb
from ._properties import Statistics
from ._tuning import Tuning, megahertz

_LOOK_EVERY = 0.02
_NEED_SYMBOL_RATE = "DVBS DVBS2 TURBO DVBC_ANNEX_A DVBC_ANNEX_C"


@dataclass(frozen=True)
class FrontendInfo:
    """What a frontend can do. The ranges are those of the system that it is now set to.

    Frequencies are in hertz. For satellites they are those on the cable, after the LNB.
    """

    name: str
    api_version: str
    systems: tuple[DeliverySystem, ...]
    capabilities: Capability
    frequency_min: int
    frequency_max: int
    frequency_step: int
    symbol_rate_min: int
    symbol_rate_max: int


class Frontend(AdapterNode):
    """An open frontend. It stays tuned for as long as it is open.

    Only one program can have it for tuning. Any number can watch it with `readonly=True`.
    """

    _KIND = "frontend"

    def __init__(self, adapter: Where = 0, index: int = 0, *, readonly: bool = False) -> None:
        self._open(adapter, index, os.O_RDONLY if readonly else os.O_RDWR)
        self._readonly = readonly
        self._asked: Tuning | None = None
        self._oscillator = 0
        self._dish = Dish(self._node)
        #: Times that the kernel's queue of events filled, and lost its oldest.
        self.event_overflows = 0
        probe = new("dvb_frontend_info")
        try:
            if self._node.ioctl("FE_GET_INFO", probe, allow=(errno.ENOTTY, errno.EINVAL)) < 0:
                raise Unsupported(f"{self.path} is not a DVB frontend: it has no FE_GET_INFO.")
            # Asked once: each read of properties makes the driver question the hardware.
            answer = properties.get_properties(self._node, ["API_VERSION", "ENUM_DELSYS"])
        except BaseException:
            self.close()
            raise
        self._api_version = "{}.{}".format(*divmod(answer[0].u.data, 256))
        listed = list(answer[1].u.buffer.data)[: answer[1].u.buffer.len]
        self._systems = tuple(DeliverySystem(n) for n in listed if n in list(DeliverySystem))

    @property
    def dish(self) -> Dish:
        """The LNB's supply, the tone and DiSEqC, for more than `tune` does by itself."""
        self._need_write_access("drive the dish")
        return self._dish

    @property
    def info(self) -> FrontendInfo:
        return self._info(properties.read_system(self._node))

    @property
    def status(self) -> Status:
        status = ffi.new("enum fe_status *")
        self._node.ioctl("FE_READ_STATUS", status, allow=(errno.EAGAIN,))
        return Status(status[0])

    @property
    def locked(self) -> bool:
        return Status.LOCK in self.status

    @property
    def statistics(self) -> Statistics:
        return properties.read_statistics(self._node)

    @property
    def tuning(self) -> Tuning | None:
        """What the driver is tuned to, with the parameters that it has found since lock.

        The kernel does not know the LNB, so a satellite tuned by another program shows its
        frequency on the cable.
        """
        found, asked = properties.read_tuning(self._node), self._asked
        if not (found and asked and found.system.is_satellite and asked.system.is_satellite):
            return found
        side = 1 if asked.frequency > self._oscillator else -1
        downlink = self._oscillator + side * found.frequency
        return found.replace(frequency=downlink, polarization=asked.polarization)

    def get_properties(self, *names: str) -> dict[str, int]:
        """Plain DVBv5 properties by name, with or without `DTV_`, in the kernel's units."""
        answer = properties.get_properties(self._node, names)
        return {name: entry.u.data for name, entry in zip(names, answer, strict=True)}

    def set_properties(self, values: Mapping[str, int]) -> None:
        """Sets plain DVBv5 properties in order. They take effect with `"TUNE": 0`."""
        self._need_write_access("set properties")
        self._asked = None
        properties.set_properties(self._node, list(values.items()))

    def tune(
        self,
        to: Tuning | Channel,
        *,
        lnb: Lnb | str | None = None,
        satellite: int | None = None,
        wait: bool = True,
        timeout: float | None = 5.0,
    ) -> None:
        """Tunes, and waits for lock.

        For a satellite it first sets the LNB's voltage and tone, and turns a DiSEqC switch to
        port `satellite`. `lnb` and `satellite` override the channel's.
        """
        self._need_write_access("tune")
        if not isinstance(to, Tuning | Channel):
            raise FormatError(f"tune takes a Tuning or a Channel, not {printable(repr(to))}.")
        channel = to if isinstance(to, Channel) else Channel("", to)
        tuning = channel.tuning
        self._select_system(tuning)
        if tuning.system.is_satellite:
            lnb = lnb or channel.lnb or usual_lnb(tuning.frequency)
            setting = (Lnb.find(lnb) if isinstance(lnb, str) else lnb).setting(
                tuning.frequency, tuning.polarization
            )
            frequency, self._oscillator = setting.frequency, setting.oscillator
            self._check_ranges(tuning, frequency)
            # A dish that another receiver powers is left alone.
            if tuning.polarization is not Polarization.OFF:
                self._dish.apply(setting, channel.satellite if satellite is None else satellite)
                time.sleep(min(channel.diseqc_wait or 0, 60_000) / 1000)
        else:
            frequency = tuning.frequency
            self._check_ranges(tuning, frequency)
        properties.set_properties(self._node, properties.tuning_properties(tuning, frequency))
        self._asked = tuning
        if wait:
            self.wait_for_lock(timeout)

    async def atune(
        self,
        to: Tuning | Channel,
        *,
        lnb: Lnb | str | None = None,
        satellite: int | None = None,
        timeout: float | None = 5.0,
    ) -> None:
        """`tune` for asyncio."""
        import asyncio

        await asyncio.to_thread(self.tune, to, lnb=lnb, satellite=satellite, wait=False)
        deadline = Deadline(timeout)
        while not await asyncio.to_thread(self._has_lock, deadline):
            await asyncio.sleep(deadline.at_most(_LOOK_EVERY))

    def wait_for_lock(self, timeout: float | None = 5.0) -> None:
        deadline = Deadline(timeout)
        while not self._has_lock(deadline):
            time.sleep(deadline.at_most(_LOOK_EVERY))

    def next_event(self, timeout: float | None = None) -> Status:
        """Waits for the status to change, and returns the new one. Changes are queued."""
        deadline = Deadline(timeout)
        while (status := self._take_event(deadline)) is None:
            self._node.wait(select.POLLPRI, deadline.left)
        return status

    async def anext_event(self, timeout: float | None = None) -> Status:
        """`next_event` for asyncio."""
        deadline = Deadline(timeout)
        while (status := self._take_event(deadline)) is None:
            await self._node.await_ready(select.POLLPRI, deadline.left)
        return status

    def _take_event(self, deadline: Deadline) -> Status | None:
        self._need_write_access("take events")
        event = new("dvb_frontend_event")
        expected = (errno.EAGAIN, errno.EOVERFLOW)
        while (result := self._node.ioctl("FE_GET_EVENT", event, allow=expected)) < 0:
            if result == -errno.EOVERFLOW:
                self.event_overflows += 1
            elif deadline.passed:
                raise Timeout(
                    f"The status of {self.path} stayed as it was for {deadline.timeout:g} s."
                )
            else:
                return None
        return Status(event.status)

    def _has_lock(self, deadline: Deadline) -> bool:
        status = self.status
        if Status.LOCK in status or not deadline.passed:
            return Status.LOCK in status
        if status & (Status.SIGNAL | Status.CARRIER):
            found = f"It has {', '.join(flag_names(status))}: check the parameters and the aerial."
        else:
            found = "It has no signal: check the frequency and the cable."
        where = f" on {self._asked}" if self._asked else ""
        raise Timeout(f"{self.path} got no lock{where} in {deadline.timeout:g} s. {found}")

    def _need_write_access(self, action: str) -> None:
        if self._readonly:
            raise DeviceError(
                f"Cannot {action} on {self.path}: it was opened with readonly=True.", errno.EPERM
            )

    def _info(self, system: int) -> FrontendInfo:
        found = new("dvb_frontend_info")
        self._node.ioctl("FE_GET_INFO", found)
        unit = properties.frequency_unit(system)
        return FrontendInfo(
            name=name_of(found.name),
            api_version=self._api_version,
            systems=self._systems,
            capabilities=Capability(found.caps),
            frequency_min=found.frequency_min * unit,
            frequency_max=found.frequency_max * unit,
            frequency_step=found.frequency_stepsize * unit,
            symbol_rate_min=found.symbol_rate_min,
            symbol_rate_max=found.symbol_rate_max,
        )

    def _select_system(self, tuning: Tuning) -> None:
        """Comes first, since the ranges and the defaults depend on the system."""
        if tuning.system not in self._systems:
            raise Unsupported(
                f"{self.path} cannot receive {tuning.system}. "
                f"It has {', '.join(map(str, self._systems))}.",
                errno.EINVAL,
            )
        properties.set_properties(self._node, [("DELIVERY_SYSTEM", tuning.system)])

    def _check_ranges(self, tuning: Tuning, frequency: int) -> None:
        info = self._info(tuning.system)
        if info.frequency_max and not info.frequency_min <= frequency <= info.frequency_max:
            after_lnb = f", {megahertz(frequency)} after the LNB" * (frequency != tuning.frequency)
            raise FormatError(
                f"Cannot tune {self.path} to {tuning}{after_lnb}: it covers "
                f"{megahertz(info.frequency_min)} to {megahertz(info.frequency_max)}. "
                "Frequencies are given in hertz."
            )
        rate, low, high = tuning.symbol_rate or 0, info.symbol_rate_min, info.symbol_rate_max
        if tuning.system.name in _NEED_SYMBOL_RATE.split() and high and not low <= rate <= high:
            raise FormatError(
                f"Cannot tune {self.path} to {tuning}: it needs a symbol_rate from {low:,} to "
                f"{high:,} baud{f', not {rate:,}' if rate else ''}."
            )
