"""The parameters of one multiplex."""

import array
import dataclasses
import functools
import numbers
import typing
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import FormatError
from .._options import Unpack, shows_options
from .._text import printable, suggestion
from ._enums import (
    CodeRate,
    DeliverySystem,
    GuardInterval,
    Hierarchy,
    Interleaving,
    Inversion,
    Modulation,
    Parameter,
    Pilot,
    Polarization,
    Rolloff,
    TransmissionMode,
)
from ._parameters import TuningChanges, TuningOptions

U32_MAX = 2**32 - 1


@dataclass(frozen=True, init=False, repr=False)
class Tuning:
    """Where a multiplex is and how it is modulated. What is left as None is found by the driver.

    The exception is `bandwidth`, which few demodulators can find. It defaults to 8 MHz for DTMB and
    for DVB-T and DVB-T2 in the UHF band, to 7 MHz for those two below it, and to 6 MHz for ISDB-T.

    Frequencies are in hertz for every system. A satellite's is the one that it transmits on.
    Parameters have their DVBv5 names, and take an enum member or its text: `modulation="QAM/64"`.
    """

    system: DeliverySystem
    frequency: int
    bandwidth: int | None = None
    polarization: Polarization | None = None
    symbol_rate: int | None = None
    inner_fec: CodeRate | None = None
    code_rate_hp: CodeRate | None = None
    code_rate_lp: CodeRate | None = None
    modulation: Modulation | None = None
    transmission_mode: TransmissionMode | None = None
    guard_interval: GuardInterval | None = None
    hierarchy: Hierarchy | None = None
    interleaving: Interleaving | None = None
    pilot: Pilot | None = None
    rolloff: Rolloff | None = None
    stream_id: int | None = None
    scrambling_sequence_index: int | None = None
    inversion: Inversion | None = None
    lna: int | None = None
    isdbt_layer_enabled: int | None = None
    isdbt_partial_reception: int | None = None
    isdbt_sound_broadcasting: int | None = None
    isdbt_sb_subchannel_id: int | None = None
    isdbt_sb_segment_idx: int | None = None
    isdbt_sb_segment_count: int | None = None
    isdbt_layera_fec: CodeRate | None = None
    isdbt_layera_modulation: Modulation | None = None
    isdbt_layera_segment_count: int | None = None
    isdbt_layera_time_interleaving: int | None = None
    isdbt_layerb_fec: CodeRate | None = None
    isdbt_layerb_modulation: Modulation | None = None
    isdbt_layerb_segment_count: int | None = None
    isdbt_layerb_time_interleaving: int | None = None
    isdbt_layerc_fec: CodeRate | None = None
    isdbt_layerc_modulation: Modulation | None = None
    isdbt_layerc_segment_count: int | None = None
    isdbt_layerc_time_interleaving: int | None = None
    atscmh_parade_id: int | None = None
    atscmh_rs_frame_ensemble: int | None = None

    @shows_options
    def __init__(
        self, system: DeliverySystem | str, frequency: float, **parameters: Unpack[TuningOptions]
    ) -> None:
        given = {name: value for name, value in parameters.items() if value is not None}
        for name, value in {"system": system, "frequency": frequency, **given}.items():
            object.__setattr__(self, name, checked(name, value))

    @shows_options
    def replace(self, **changes: Unpack[TuningChanges]) -> "Tuning":
        arguments: dict[str, Any] = {**self.parameters, **changes}
        return Tuning(**arguments)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that are set, by name."""
        return {name: value for name in KINDS if (value := getattr(self, name)) is not None}

    def __repr__(self) -> str:
        shown = (
            f"{name}={str(value) if isinstance(value, Parameter) else value!r}"
            for name, value in self.parameters.items()
        )
        return f"Tuning({', '.join(shown)})"

    def __str__(self) -> str:
        side = f" {self.polarization.name[0]}" if self.polarization else ""
        return f"{self.system} {megahertz(self.frequency)}{side}"


# For each parameter, `int` or its enum.
KINDS: dict[str, Any] = {
    field.name: (*typing.get_args(field.type), field.type)[0]
    for field in dataclasses.fields(Tuning)
}


def megahertz(hertz: float) -> str:
    return f"{hertz / 1e6:.10g} MHz"


def property_name(name: str) -> str:
    """A parameter's name in channel lists, and after `DTV_` in the kernel's header."""
    return {"system": "DELIVERY_SYSTEM", "bandwidth": "BANDWIDTH_HZ"}.get(name, name.upper())


def checked(name: str, value: object) -> Any:
    """`value` in the type of the parameter called `name`."""
    if name not in KINDS:
        raise FormatError(f"There is no tuning parameter {name!r}.{suggestion(name, KINDS)}")
    kind = KINDS[name]
    if kind is not int:
        try:
            return value if isinstance(value, kind) else kind.parse(str(value))
        except FormatError as error:
            raise FormatError(f"{name}: {error}") from None
    most = 1000 * U32_MAX if name == "frequency" else U32_MAX
    if not isinstance(value, numbers.Real) or value < 0 or not value <= most:
        raise FormatError(f"{name} must be a number from 0 to {most:,}, not {printable(value)}.")
    return round(float(value))


def gold_code(root: int) -> int:
    """The index of the DVB-S2 scrambling sequence whose generator starts at `root`."""
    return _gold_codes()[root]


@functools.cache
def _gold_codes() -> Sequence[int]:
    codes, state = array.array("I", bytes(4 << 18)), 1
    for index in range(2**18 - 1):
        codes[state] = index
        state = state >> 1 | ((state ^ state >> 7) & 1) << 17
    return codes
