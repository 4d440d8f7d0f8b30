"""Tuners, modulators and RDS. `Device.tuners`, `.modulators` and `.rds` lead here."""

import typing as _typing

from ... import _lazy

__all__ = [
    "AudioMode",
    "Band",
    "Modulator",
    "Rds",
    "RdsDecoder",
    "RdsInfo",
    "RdsStats",
    "Station",
    "Subchannel",
    "Tuner",
    "TunerCapability",
    "TunerType",
    "encode_rds",
]

if _typing.TYPE_CHECKING:
    from ._rds import Rds
    from ._rds_decoder import RdsDecoder, RdsInfo, RdsStats
    from ._rds_encoder import encode_rds
    from ._tunable import Band, Modulator, Subchannel, TunerCapability, TunerType
    from ._tuner import AudioMode, Station, Tuner
else:
    _lazy.load_on_use()
