"""The tables that say what a multiplex carries: PAT, PMT, SDT, NIT and ATSC's VCT."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .._errors import FormatError
from . import _descriptors as read
from ._descriptors import Cursor, Descriptor
from ._sections import Section
from ._tuning import Tuning

PAT_PID, NIT_PID, SDT_PID, VCT_PID = 0x00, 0x10, 0x11, 0x1FFB
PAT, PMT, NIT, SDT, TERRESTRIAL_VCT, CABLE_VCT = 0x00, 0x02, 0x40, 0x42, 0xC8, 0xC9
_OTHER_NIT, _OTHER_SDT = 0x41, 0x46


@dataclass(frozen=True)
class Pat:
    """The program association table. `pmt_pids` is by service id."""

    transport_id: int
    version: int
    pmt_pids: Mapping[int, int]
    network_pid: int | None


@dataclass(frozen=True)
class ElementaryStream:
    """`kind` is "video", "audio", "subtitle", "teletext" or "data"; `codec` is FFmpeg's name."""

    pid: int
    stream_type: int
    kind: str
    codec: str | None
    language: str | None
    descriptors: tuple[Descriptor, ...] = field(repr=False)


@dataclass(frozen=True)
class Pmt:
    """The program map table: the streams of one service."""

    service_id: int
    version: int
    pcr_pid: int
    streams: tuple[ElementaryStream, ...]
    descriptors: tuple[Descriptor, ...] = field(repr=False)


@dataclass(frozen=True)
class ServiceEntry:
    """What an SDT or a VCT says of one service. Only a VCT gives `channel_number`."""

    service_id: int
    name: str | None
    provider: str | None
    service_type: int | None
    scrambled: bool
    channel_number: str | None
    descriptors: tuple[Descriptor, ...] = field(repr=False)


@dataclass(frozen=True)
class Sdt:
    """The service description table. `network_id` is that of the original network."""

    transport_id: int
    network_id: int
    version: int
    services: tuple[ServiceEntry, ...]


@dataclass(frozen=True)
class Vct:
    """ATSC's virtual channel table. Its channels on other multiplexes are left out."""

    transport_id: int
    version: int
    services: tuple[ServiceEntry, ...]


@dataclass(frozen=True)
class TransportEntry:
    """What a NIT says of one multiplex. `channel_numbers` is by service id."""

    transport_id: int
    network_id: int
    tunings: tuple[Tuning, ...]
    channel_numbers: Mapping[int, int]
    descriptors: tuple[Descriptor, ...] = field(repr=False)


@dataclass(frozen=True)
class Nit:
    """The network information table: where the other multiplexes are."""

    network_id: int
    version: int
    name: str | None
    transports: tuple[TransportEntry, ...]
    descriptors: tuple[Descriptor, ...] = field(repr=False)


Table = Pat | Pmt | Sdt | Nit | Vct


def _pat(sections: Sequence[Section]) -> Pat:
    pids = {}
    for fields in (Cursor(section.payload) for section in sections):
        while fields:
            service_id = fields.number(2)
            pids[service_id] = fields.number(2) & 0x1FFF
    network_pid = pids.pop(0, None)
    return Pat(sections[0].extension, sections[0].version, pids, network_pid)


def _pmt(sections: Sequence[Section]) -> Pmt:
    fields = Cursor(sections[0].payload)
    pcr_pid, descriptors = fields.number(2) & 0x1FFF, fields.descriptors()
    streams = []
    while fields:
        stream_type, pid, own = fields.number(1), fields.number(2) & 0x1FFF, fields.descriptors()
        kind, codec = read.kind_and_codec(stream_type, own)
        streams.append(ElementaryStream(pid, stream_type, kind, codec, read.language(own), own))
    return Pmt(sections[0].extension, sections[0].version, pcr_pid, tuple(streams), descriptors)


def sdt_entries(section: Section) -> Iterator[tuple[ServiceEntry, bytes]]:
    """Each service in a section of an SDT, with the bytes that describe it."""
    fields = Cursor(section.payload)
    fields.take(3)
    while fields:
        start = fields.position
        service_id, flags = fields.number(2), fields.number(3)
        own = fields.descriptors(flags & 0xFFF)
        service_type, provider, name = read.service(own)
        scrambled = bool(flags & 0x1000)
        entry = ServiceEntry(service_id, name, provider, service_type, scrambled, None, own)
        yield entry, section.payload[start : fields.position]


def _sdt(sections: Sequence[Section]) -> Sdt:
    services = tuple(entry for section in sections for entry, _ in sdt_entries(section))
    first = sections[0]
    return Sdt(first.extension, Cursor(first.payload).number(2), first.version, services)


def _nit(sections: Sequence[Section]) -> Nit:
    descriptors: tuple[Descriptor, ...] = ()
    transports = []
    for fields in (Cursor(section.payload) for section in sections):
        descriptors += fields.descriptors()
        # The loop fills the rest of the section. Some encoders get its length wrong.
        fields.take(2)
        while fields:
            ids, own = (fields.number(2), fields.number(2)), fields.descriptors()
            tunings = tuple(read.tunings(own))
            transports.append(TransportEntry(*ids, tunings, read.channel_numbers(own), own))
    name = read.network_name(descriptors)
    return Nit(sections[0].extension, sections[0].version, name, tuple(transports), descriptors)


def _vct(sections: Sequence[Section]) -> Vct:
    services = []
    for section in sections:
        fields = Cursor(section.payload)
        for _ in range(fields.take(2)[1]):
            name = fields.take(14).decode("utf-16-be", errors="replace").partition("\0")[0].strip()
            numbers = fields.number(3)
            fields.take(5)
            transport_id, service_id, flags, _ = (fields.number(2) for _ in range(4))
            own = fields.descriptors(fields.number(2) & 0x3FF)
            if transport_id == section.extension:
                number = f"{numbers >> 10 & 0x3FF}.{numbers & 0x3FF}"
                scrambled = bool(flags & 0x2000)
                services.append(
                    ServiceEntry(service_id, name, None, flags & 0x3F, scrambled, number, own)
                )
    return Vct(sections[0].extension, sections[0].version, tuple(services))


_PARSERS: dict[int, Callable[[Sequence[Section]], Table]] = {
    PAT: _pat,
    PMT: _pmt,
    NIT: _nit,
    _OTHER_NIT: _nit,
    SDT: _sdt,
    _OTHER_SDT: _sdt,
    TERRESTRIAL_VCT: _vct,
    CABLE_VCT: _vct,
}


def parse_table(*sections: Section | bytes) -> Table:
    """The table that these sections make up. One section alone gives its part of the table."""
    parsed = [each if isinstance(each, Section) else Section.parse(each) for each in sections]
    if len({(each.table_id, each.extension) for each in parsed}) != 1:
        raise FormatError("Give one or more sections, all of the same table.")
    if parsed[0].table_id not in _PARSERS:
        raise FormatError(f"Table {parsed[0].table_id:#04x} is not a PAT, PMT, SDT, NIT or VCT.")
    return _PARSERS[parsed[0].table_id](parsed)
