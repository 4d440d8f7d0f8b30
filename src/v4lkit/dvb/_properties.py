"""A frontend's DVBv5 properties: the calls, and tunings and statistics as property lists."""

import errno
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import DeviceError, FormatError
from .._kernel.handle import fill, new
from .._kernel.node import Node
from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from .._text import suggestion
from ._enums import DeliverySystem
from ._tuning import KINDS, U32_MAX, Tuning, property_name

_BUSY_FOR = 1.0
_UHF = 300_000_000
_CABLE = "modulation inversion symbol_rate inner_fec"
_SATELLITE = "inversion symbol_rate inner_fec"
_OFDM = "bandwidth inversion guard_interval transmission_mode"
_DVBT = f"{_OFDM} modulation code_rate_hp code_rate_lp hierarchy"
# The parameters that each system has, beside its frequency.
_PARAMETERS = {
    DeliverySystem.DVBC_ANNEX_A: _CABLE,
    DeliverySystem.DVBC_ANNEX_B: "modulation inversion",
    DeliverySystem.DVBC_ANNEX_C: _CABLE,
    DeliverySystem.DVBS: _SATELLITE,
    DeliverySystem.DVBS2: f"{_SATELLITE} modulation pilot rolloff stream_id "
    "scrambling_sequence_index",
    DeliverySystem.DSS: _SATELLITE,
    DeliverySystem.TURBO: f"{_SATELLITE} modulation",
    DeliverySystem.ISDBS: f"{_SATELLITE} stream_id",
    DeliverySystem.DVBT: _DVBT,
    DeliverySystem.DVBT2: f"{_DVBT} stream_id",
    DeliverySystem.DTMB: f"{_OFDM} modulation inner_fec interleaving",
    DeliverySystem.ISDBT: " ".join([_OFDM, *(name for name in KINDS if name.startswith("isdbt"))]),
    DeliverySystem.ATSC: "modulation",
    DeliverySystem.ATSCMH: "atscmh_parade_id atscmh_rs_frame_ensemble",
}


def _command(name: str) -> int:
    constant = "DTV_" + name.upper().removeprefix("DTV_")
    if not hasattr(lib, constant):
        known = [each[4:] for each in dir(lib) if each.startswith("DTV_")]
        raise FormatError(f"There is no DVB property {name!r}.{suggestion(name, known)}")
    command: int = getattr(lib, constant)
    return command


def _exchange(node: Node, request: str, values: Sequence[tuple[str, int]]) -> Any:
    properties = ffi.new("struct dtv_property[]", len(values))
    for entry, (name, value) in zip(properties, values, strict=True):
        entry.cmd = _command(name)
        fill(entry.u, data=value)
    listed = new("dtv_properties", num=len(values), props=properties)
    # A non-blocking frontend answers EAGAIN while its driver is busy.
    deadline = Deadline(_BUSY_FOR)
    while node.ioctl(request, listed, allow=() if deadline.passed else (errno.EAGAIN,)) < 0:
        time.sleep(_BUSY_FOR / 100)
    return properties


def get_properties(node: Node, names: Iterable[str]) -> Any:
    return _exchange(node, "FE_GET_PROPERTY", [(name, 0) for name in names])


def set_properties(node: Node, values: Sequence[tuple[str, int]]) -> None:
    _exchange(node, "FE_SET_PROPERTY", values)


def frequency_unit(system: int) -> int:
    """The kernel counts in kilohertz for satellites, and in hertz for the rest."""
    return 1000 if any(each == system and each.is_satellite for each in DeliverySystem) else 1


def _usual_bandwidth(tuning: Tuning) -> dict[str, int]:
    """Clearing leaves a bandwidth of 0, for "automatic", which many demodulators refuse."""
    if tuning.system == DeliverySystem.ISDBT:
        return {"bandwidth": 6_000_000}
    if tuning.system in (DeliverySystem.DVBT, DeliverySystem.DVBT2):
        return {"bandwidth": 7_000_000 if tuning.frequency < _UHF else 8_000_000}
    return {"bandwidth": 8_000_000} if tuning.system == DeliverySystem.DTMB else {}


def tuning_properties(tuning: Tuning, tuner_frequency: int) -> list[tuple[str, int]]:
    """The list that forgets the previous tuning and starts this one."""
    values = {
        **tuning.parameters,
        **({} if tuning.bandwidth is not None else _usual_bandwidth(tuning)),
        "frequency": round(tuner_frequency / frequency_unit(tuning.system)),
    }
    values.pop("polarization", None)
    named = [(property_name(name), int(value)) for name, value in values.items()]
    return [("CLEAR", 0), *named, ("TUNE", 0)]


def read_system(node: Node) -> int:
    return int(get_properties(node, ["DELIVERY_SYSTEM"])[0].u.data)


def read_tuning(node: Node) -> Tuning | None:
    """What the demodulator is set to. A value that v4lkit has no name for is left as None."""
    number = read_system(node)
    system = next((each for each in DeliverySystem if each == number), None)
    if system is None:
        return None
    names = ["frequency", *_PARAMETERS.get(system, "").split()]
    properties = get_properties(node, map(property_name, names))
    found: dict[str, Any] = {}
    for name, entry in zip(names, properties, strict=True):
        kind, value = KINDS[name], entry.u.data
        if value != U32_MAX and (kind is int or value in list(kind)):
            found[name] = kind(value)
    frequency = found.pop("frequency", 0) * frequency_unit(system)
    return Tuning(system, frequency, **found) if frequency else None


@dataclass(frozen=True)
class Measure:
    """A reading. `unit` is "dBm", "dB", "%", or "" for a count or a driver's own scale.

    ISDB also measures each of its `layers`, and then may leave `value` as None.
    """

    value: float | None
    unit: str
    layers: tuple[float | None, ...] = ()

    def __str__(self) -> str:
        values = self.layers if self.value is None else [self.value]
        shown = ("-" if v is None else f"{v:.1f}" if self.unit else f"{v:,}" for v in values)
        return f"{' / '.join(shown)} {self.unit}".strip()


@dataclass(frozen=True)
class Statistics:
    """The quality of reception. What the driver does not measure is None.

    "Pre" and "post" are before and after the inner error correction. Tuning may reset the counts.
    """

    signal_strength: Measure | None
    cnr: Measure | None
    pre_error_bit_count: Measure | None
    pre_total_bit_count: Measure | None
    post_error_bit_count: Measure | None
    post_total_bit_count: Measure | None
    error_block_count: Measure | None
    total_block_count: Measure | None
    #: The bit error rate of a driver without bit counts, on a scale of its own.
    legacy_ber: Measure | None


_LEGACY_READINGS = {
    "signal_strength": ("FE_READ_SIGNAL_STRENGTH", "uint16_t *"),
    "cnr": ("FE_READ_SNR", "uint16_t *"),
    "error_block_count": ("FE_READ_UNCORRECTED_BLOCKS", "uint32_t *"),
    "legacy_ber": ("FE_READ_BER", "uint32_t *"),
}


def read_statistics(node: Node) -> Statistics:
    names = [name for name in Statistics.__annotations__ if name != "legacy_ber"]
    properties = get_properties(node, (f"STAT_{name}" for name in names))
    found = {
        name: _measure(entry.u.st, "dBm" if name == "signal_strength" else "dB")
        for name, entry in zip(names, properties, strict=True)
    }
    found["legacy_ber"] = None
    # A driver that knows DVBv5 statistics gives each a length, even while it has no reading.
    if not any(entry.u.st.len for entry in properties):
        found.update({name: _legacy(node, *call) for name, call in _LEGACY_READINGS.items()})
    return Statistics(**found)


def _measure(readings: Any, decibels: str) -> Measure | None:
    values: list[float | None] = []
    unit = ""
    for reading in list(readings.stat)[: readings.len]:
        if reading.scale == lib.FE_SCALE_DECIBEL:
            # Before its first tuning a driver may report whatever was in memory.
            possible = abs(reading.svalue) < 500_000
            values, unit = [*values, reading.svalue / 1000 if possible else None], decibels
        elif reading.scale == lib.FE_SCALE_RELATIVE:
            values, unit = [*values, min(reading.uvalue, 65535) * 100 / 65535], "%"
        else:
            values.append(reading.uvalue if reading.scale == lib.FE_SCALE_COUNTER else None)
    if all(value is None for value in values):
        return None
    return Measure(values[0], unit, tuple(values[1:]))


def _legacy(node: Node, request: str, pointer: str) -> Measure | None:
    value = ffi.new(pointer)
    try:
        node.ioctl(request, value)
    except DeviceError as error:
        # Drivers refuse these in many ways while there is no lock.
        if error.errno in (errno.ENODEV, errno.EBADF):
            raise
        return None
    return Measure(value[0], "")
