"""What tuners and modulators share: bands, and a frequency in hertz."""

import enum
import numbers
from dataclasses import dataclass
from typing import Any, ClassVar

from ..._errors import FormatError
from ..._kernel.enums import OpenEnum
from ..._kernel.handle import entries, new
from ..._kernel.node import Node, name_of
from ..._native._device import lib


class TunerType(OpenEnum):
    """`V4L2_TUNER_*`. A software-defined radio's `SDR` tuner sets its sampling rate."""

    RADIO = 1
    ANALOG_TV = 2
    DIGITAL_TV = 3
    SDR = 4
    RF = 5


class TunerCapability(enum.IntFlag):
    """`V4L2_TUNER_CAP_*`."""

    LOW = 0x1
    NORM = 0x2
    HWSEEK_BOUNDED = 0x4
    HWSEEK_WRAP = 0x8
    STEREO = 0x10
    LANG2 = 0x20
    SAP = 0x20
    LANG1 = 0x40
    RDS = 0x80
    RDS_BLOCK_IO = 0x100
    RDS_CONTROLS = 0x200
    FREQ_BANDS = 0x400
    HWSEEK_PROG_LIM = 0x800
    ONE_HZ = 0x1000


class Subchannel(enum.IntFlag):
    """What a signal carries (`V4L2_TUNER_SUB_*`)."""

    MONO = 0x1
    STEREO = 0x2
    LANG2 = 0x4
    SAP = 0x4
    LANG1 = 0x8
    RDS = 0x10


@dataclass(frozen=True)
class Band:
    """A range of frequencies in hertz. `modulation` is "fm", "am", "vsb" or None."""

    low: float
    high: float
    modulation: str | None
    capabilities: TunerCapability

    def __contains__(self, frequency: float) -> bool:
        return self.low <= frequency <= self.high

    def __str__(self) -> str:
        kind = f" ({self.modulation.upper()})" if self.modulation else ""
        return f"{frequency_text(self.low)} to {frequency_text(self.high)}{kind}"


_MODULATIONS = {
    lib.V4L2_BAND_MODULATION_FM: "fm",
    lib.V4L2_BAND_MODULATION_AM: "am",
    lib.V4L2_BAND_MODULATION_VSB: "vsb",
}


def frequency_text(hertz: float) -> str:
    scale, unit = (1e6, "MHz") if hertz >= 2e6 else (1e3, "kHz") if hertz >= 1e3 else (1, "Hz")
    return f"{hertz / scale:.10g} {unit}"


class Tunable:
    """Each property asks the driver anew."""

    _QUERY: ClassVar[tuple[str, str]]

    def __init__(self, node: Node, entry: Any) -> None:
        self._node = node
        self.index: int = entry.index
        self.name = name_of(entry.name)
        # Modulators had no type before Linux 4.4, and were all for radio.
        self.type = TunerType(entry.type or TunerType.RADIO)
        if entry.capability & TunerCapability.ONE_HZ:
            self._unit = 1.0
        else:
            self._unit = 62.5 if entry.capability & TunerCapability.LOW else 62_500.0

    @property
    def capabilities(self) -> TunerCapability:
        return TunerCapability(self._query().capability)

    @property
    def bands(self) -> tuple[Band, ...]:
        """A driver that lists no bands has one, its whole range."""
        whole = self._query()
        request = "VIDIOC_ENUM_FREQ_BANDS", "v4l2_frequency_band"
        listed = entries(self._node, *request, tuner=self.index, type=self.type)
        bands = [self._band(each, _MODULATIONS.get(each.modulation)) for each in listed]
        return tuple(bands or [self._band(whole, None)])

    @property
    def frequency(self) -> float:
        """In hertz. When it is set, the hardware takes the nearest that it can."""
        found = new("v4l2_frequency", tuner=self.index, type=self.type)
        self._node.ioctl("VIDIOC_G_FREQUENCY", found)
        return float(found.frequency * self._unit)

    @frequency.setter
    def frequency(self, hertz: float) -> None:
        if not isinstance(hertz, numbers.Real):
            raise FormatError(f"A frequency is a number of hertz, not {hertz!r}.")
        # Drivers would silently take the edge of a band instead.
        if not any(hertz in band for band in self.bands):
            raise FormatError(
                f"{self._node.path} cannot tune to {frequency_text(hertz)}: it covers "
                f"{', '.join(map(str, self.bands))}."
            )
        self._tune(hertz)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.index} of {self._node.path}: {self.name!r}>"

    def _tune(self, hertz: float) -> None:
        steps = round(hertz / self._unit)
        wanted = new("v4l2_frequency", tuner=self.index, type=self.type, frequency=steps)
        self._node.ioctl("VIDIOC_S_FREQUENCY", wanted)

    def _band(self, entry: Any, modulation: str | None) -> Band:
        low, high = entry.rangelow * self._unit, entry.rangehigh * self._unit
        return Band(low, high, modulation, TunerCapability(entry.capability))

    def _query(self) -> Any:
        request, struct = self._QUERY
        found = new(struct, index=self.index)
        self._node.ioctl(request, found)
        return found


class Modulator(Tunable):
    """A transmitter."""

    _QUERY = "VIDIOC_G_MODULATOR", "v4l2_modulator"

    @property
    def subchannels(self) -> Subchannel:
        """What it sends, such as `Subchannel.STEREO | Subchannel.RDS`."""
        return Subchannel(self._query().txsubchans)

    @subchannels.setter
    def subchannels(self, subchannels: Subchannel) -> None:
        wanted = new("v4l2_modulator", index=self.index, type=self.type, txsubchans=subchannels)
        self._node.ioctl("VIDIOC_S_MODULATOR", wanted)


def tune_unchecked(radio: Tunable, hertz: float) -> None:
    """Goes back to a frequency that the driver reported, even if it is in none of the bands."""
    radio._tune(hertz)
