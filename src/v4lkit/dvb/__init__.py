"""Digital TV: tuning, demultiplexing, tables, channel lists, scanning and recording."""

from ._adapters import Adapter, adapters
from ._ca import Ca, CaCapabilities, CaSlot, DescramblerType, SlotType
from ._channels import (
    Channel,
    find_channel,
    format_channels,
    parse_channels,
    read_channels,
    write_channels,
)
from ._charset import decode_text
from ._decoders import (
    AudioCapability,
    AudioDecoder,
    AudioStatus,
    VideoCapability,
    VideoDecoder,
    VideoEvent,
    VideoSize,
    VideoStatus,
)
from ._demux import Demux
from ._descriptors import Descriptor
from ._dish import Dish
from ._enums import (
    Capability,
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
    Status,
    TransmissionMode,
)
from ._frontend import Frontend, FrontendInfo
from ._lnb import Lnb, LnbBand, LnbSetting
from ._multiplex import Multiplex, Service, TableReader, read_tables
from ._net import Net, NetInterface
from ._packets import StreamStats, packet_pids, read_packets
from ._properties import Measure, Statistics
from ._record import Recording, record
from ._scan import ScanStep, scan
from ._sections import Section
from ._service_filter import ServiceFilter
from ._streams import ALL_PIDS, DataFilter, Dvr, DvrWriter, Filter, PacketFilter
from ._tables import (
    ElementaryStream,
    Nit,
    Pat,
    Pmt,
    Sdt,
    ServiceEntry,
    TransportEntry,
    Vct,
    parse_table,
)
from ._tuning import Tuning

__all__ = [
    "ALL_PIDS",
    "Adapter",
    "AudioCapability",
    "AudioDecoder",
    "AudioStatus",
    "Ca",
    "CaCapabilities",
    "CaSlot",
    "Capability",
    "Channel",
    "CodeRate",
    "DataFilter",
    "DeliverySystem",
    "Demux",
    "DescramblerType",
    "Descriptor",
    "Dish",
    "Dvr",
    "DvrWriter",
    "ElementaryStream",
    "Filter",
    "Frontend",
    "FrontendInfo",
    "GuardInterval",
    "Hierarchy",
    "Interleaving",
    "Inversion",
    "Lnb",
    "LnbBand",
    "LnbSetting",
    "Measure",
    "Modulation",
    "Multiplex",
    "Net",
    "NetInterface",
    "Nit",
    "PacketFilter",
    "Pat",
    "Pilot",
    "Pmt",
    "Polarization",
    "Recording",
    "Rolloff",
    "ScanStep",
    "Sdt",
    "Section",
    "Service",
    "ServiceEntry",
    "ServiceFilter",
    "SlotType",
    "Statistics",
    "Status",
    "StreamStats",
    "TableReader",
    "TransmissionMode",
    "TransportEntry",
    "Tuning",
    "Vct",
    "VideoCapability",
    "VideoDecoder",
    "VideoEvent",
    "VideoSize",
    "VideoStatus",
    "adapters",
    "decode_text",
    "find_channel",
    "format_channels",
    "packet_pids",
    "parse_channels",
    "parse_table",
    "read_channels",
    "read_packets",
    "read_tables",
    "record",
    "scan",
    "write_channels",
]
