"""The keywords of `Tuning`."""

from typing import TypedDict

from ._enums import (
    CodeRate,
    DeliverySystem,
    GuardInterval,
    Hierarchy,
    Interleaving,
    Inversion,
    Modulation,
    Pilot,
    Polarization,
    Rolloff,
    TransmissionMode,
)


class TuningOptions(TypedDict, total=False):
    bandwidth: float | str | None
    polarization: Polarization | str | None
    symbol_rate: float | str | None
    inner_fec: CodeRate | str | None
    code_rate_hp: CodeRate | str | None
    code_rate_lp: CodeRate | str | None
    modulation: Modulation | str | None
    transmission_mode: TransmissionMode | str | None
    guard_interval: GuardInterval | str | None
    hierarchy: Hierarchy | str | None
    interleaving: Interleaving | str | None
    pilot: Pilot | str | None
    rolloff: Rolloff | str | None
    stream_id: float | str | None
    scrambling_sequence_index: float | str | None
    inversion: Inversion | str | None
    lna: float | str | None
    isdbt_layer_enabled: float | str | None
    isdbt_partial_reception: float | str | None
    isdbt_sound_broadcasting: float | str | None
    isdbt_sb_subchannel_id: float | str | None
    isdbt_sb_segment_idx: float | str | None
    isdbt_sb_segment_count: float | str | None
    isdbt_layera_fec: CodeRate | str | None
    isdbt_layera_modulation: Modulation | str | None
    isdbt_layera_segment_count: float | str | None
    isdbt_layera_time_interleaving: float | str | None
    isdbt_layerb_fec: CodeRate | str | None
    isdbt_layerb_modulation: Modulation | str | None
    isdbt_layerb_segment_count: float | str | None
    isdbt_layerb_time_interleaving: float | str | None
    isdbt_layerc_fec: CodeRate | str | None
    isdbt_layerc_modulation: Modulation | str | None
    isdbt_layerc_segment_count: float | str | None
    isdbt_layerc_time_interleaving: float | str | None
    atscmh_parade_id: float | str | None
    atscmh_rs_frame_ensemble: float | str | None


class TuningChanges(TuningOptions, total=False):
    system: DeliverySystem | str
    frequency: float
