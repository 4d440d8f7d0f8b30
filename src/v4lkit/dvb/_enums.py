"""The values of tuning parameters, and a frontend's flags. The numbers are the kernel's."""

import enum
import functools
import re
from typing import TypeVar

from .._errors import FormatError
from .._text import printable

_Self = TypeVar("_Self", bound="Parameter")


def _bare(text: str) -> str:
    return re.sub(r"[\s/_.-]", "", text).upper()


class Parameter(enum.IntEnum):
    """A value that prints as channel lists spell it: QAM/64, 2/3, 8K."""

    def __str__(self) -> str:
        return re.sub(r"^(FEC|FFT|GUARD|ALPHA|DEPTH|ROLLOFF)_", "", self.name).replace("_", "/", 1)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    @classmethod
    def parse(cls: type[_Self], text: str) -> _Self:
        """The value that `text` names, whatever its letter case and punctuation."""
        # Outside Linux the number of points comes first: 64QAM, 8PSK.
        bare = re.sub(r"^(\d+)(QAM|A?PSK|VSB)$", r"\2\1", _bare(text))
        if bare not in _names(cls):
            raise FormatError(f"'{printable(text[:40])}' is none of {', '.join(map(str, cls))}.")
        return cls[_names(cls)[bare]]


@functools.cache
def _names(kind: type[Parameter]) -> dict[str, str]:
    members = kind.__members__.items()
    return {_bare(word): name for name, member in members for word in (name, str(member))}


class DeliverySystem(Parameter):
    DVBC_ANNEX_A = 1
    DVBC = 1
    DVBC_ANNEX_B = 2
    DVBT = 3
    DSS = 4
    DVBS = 5
    DVBS2 = 6
    DVBH = 7
    ISDBT = 8
    ISDBS = 9
    ISDBC = 10
    ATSC = 11
    ATSCMH = 12
    DTMB = 13
    CMMB = 14
    DAB = 15
    DVBT2 = 16
    TURBO = 17
    DVBC_ANNEX_C = 18

    @property
    def is_satellite(self) -> bool:
        return self.name in ("DVBS", "DVBS2", "DSS", "ISDBS", "TURBO")


class Modulation(Parameter):
    QPSK = 0
    QAM_16 = 1
    QAM_32 = 2
    QAM_64 = 3
    QAM_128 = 4
    QAM_256 = 5
    QAM_AUTO = 6
    AUTO = 6
    VSB_8 = 7
    VSB_16 = 8
    PSK_8 = 9
    APSK_16 = 10
    APSK_32 = 11
    DQPSK = 12
    QAM_4_NR = 13


class CodeRate(Parameter):
    NONE = 0
    FEC_1_2 = 1
    FEC_2_3 = 2
    FEC_3_4 = 3
    FEC_4_5 = 4
    FEC_5_6 = 5
    FEC_6_7 = 6
    FEC_7_8 = 7
    FEC_8_9 = 8
    AUTO = 9
    FEC_3_5 = 10
    FEC_9_10 = 11
    FEC_2_5 = 12


class Inversion(Parameter):
    OFF = 0
    ON = 1
    AUTO = 2


class TransmissionMode(Parameter):
    FFT_2K = 0
    FFT_8K = 1
    AUTO = 2
    FFT_4K = 3
    FFT_1K = 4
    FFT_16K = 5
    FFT_32K = 6
    C1 = 7
    C3780 = 8


class GuardInterval(Parameter):
    GUARD_1_32 = 0
    GUARD_1_16 = 1
    GUARD_1_8 = 2
    GUARD_1_4 = 3
    AUTO = 4
    GUARD_1_128 = 5
    GUARD_19_128 = 6
    GUARD_19_256 = 7
    PN420 = 8
    PN595 = 9
    PN945 = 10


class Hierarchy(Parameter):
    NONE = 0
    ALPHA_1 = 1
    ALPHA_2 = 2
    ALPHA_4 = 3
    AUTO = 4


class Interleaving(Parameter):
    NONE = 0
    AUTO = 1
    DEPTH_240 = 2
    DEPTH_720 = 3


class Pilot(Parameter):
    ON = 0
    OFF = 1
    AUTO = 2


class Rolloff(Parameter):
    ROLLOFF_35 = 0
    ROLLOFF_20 = 1
    ROLLOFF_25 = 2
    AUTO = 3


class Polarization(Parameter):
    """Chosen by the LNB's voltage. The kernel has no such parameter."""

    OFF = 0
    HORIZONTAL = 1
    H = 1
    VERTICAL = 2
    V = 2
    LEFT = 3
    L = 3
    RIGHT = 4
    R = 4


class Status(enum.IntFlag):
    """How far reception has got. Data flows once there is `LOCK`."""

    SIGNAL = 0x01
    CARRIER = 0x02
    VITERBI = 0x04
    SYNC = 0x08
    LOCK = 0x10
    TIMEDOUT = 0x20
    REINIT = 0x40


class Capability(enum.IntFlag):
    """What a frontend can demodulate, or find out for itself."""

    INVERSION_AUTO = 0x1
    FEC_1_2 = 0x2
    FEC_2_3 = 0x4
    FEC_3_4 = 0x8
    FEC_4_5 = 0x10
    FEC_5_6 = 0x20
    FEC_6_7 = 0x40
    FEC_7_8 = 0x80
    FEC_8_9 = 0x100
    FEC_AUTO = 0x200
    QPSK = 0x400
    QAM_16 = 0x800
    QAM_32 = 0x1000
    QAM_64 = 0x2000
    QAM_128 = 0x4000
    QAM_256 = 0x8000
    QAM_AUTO = 0x10000
    TRANSMISSION_MODE_AUTO = 0x20000
    BANDWIDTH_AUTO = 0x40000
    GUARD_INTERVAL_AUTO = 0x80000
    HIERARCHY_AUTO = 0x100000
    VSB_8 = 0x200000
    VSB_16 = 0x400000
    EXTENDED_CAPS = 0x800000
    MULTISTREAM = 0x4000000
    TURBO_FEC = 0x8000000
    MODULATION_2G = 0x10000000
    NEEDS_BENDING = 0x20000000
    RECOVER = 0x40000000
    MUTE_TS = 0x80000000
