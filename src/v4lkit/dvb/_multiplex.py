"""Gathers the tables of a transport stream into a list of its services."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from .._errors import FormatError
from . import _tables as ids
from ._descriptors import ca_pids
from ._packets import Packets, Source, StreamStats, as_packets, packet_pids, read_packets
from ._sections import Assembler, Section
from ._tables import ElementaryStream, Nit, Pat, Pmt, Sdt, ServiceEntry, Vct, parse_table

# Each table is repeated within ten seconds, which is 100 MB of the fastest multiplex.
_DEFAULT_LIMIT = 128 << 20


@dataclass(frozen=True)
class Service:
    """A TV or radio station. What its tables have not told is None or empty."""

    service_id: int
    name: str | None
    provider: str | None
    service_type: int | None
    channel_number: str | None
    scrambled: bool
    pmt_pid: int
    pcr_pid: int | None
    streams: tuple[ElementaryStream, ...]


@dataclass(frozen=True)
class Multiplex:
    """The services of one transport stream, and the tables behind them."""

    services: tuple[Service, ...]
    pat: Pat | None = field(repr=False)
    pmts: Mapping[int, Pmt] = field(repr=False)
    sdt: Sdt | None = field(repr=False)
    nit: Nit | None = field(repr=False)
    vct: Vct | None = field(repr=False)
    stats: StreamStats = field(compare=False)


class TableReader:
    """Follows the tables of a stream as its packets are fed. A new version replaces the old."""

    def __init__(self, stats: StreamStats | None = None) -> None:
        self._stats = StreamStats() if stats is None else stats
        self._assemblers: dict[int, Assembler] = {}
        # By table id and, for a PMT, service id. Only tables that are wanted get an entry.
        self._parts: dict[tuple[int, int], dict[int, Section]] = {}
        self._pat: Pat | None = None
        self._pmts: dict[int, Pmt] = {}
        self._sdt: Sdt | None = None
        self._nit: Nit | None = None
        self._vct: Vct | None = None

    def feed(self, packets: Packets) -> None:
        pids = packet_pids(as_packets(packets))
        # The PAT goes first, since it tells which of the other packets hold tables.
        for row in np.flatnonzero(pids == ids.PAT_PID):
            self._feed_packet(ids.PAT_PID, packets[row].tobytes())
        others = {ids.SDT_PID, ids.VCT_PID, self._nit_pid, *self._pmt_pids.values()} - {ids.PAT_PID}
        for row in np.flatnonzero(np.isin(pids, list(others))):
            self._feed_packet(int(pids[row]), packets[row].tobytes())

    def missing_pids(self, *, nit: bool = True) -> list[int]:
        """The PIDs of the tables that have not come yet. Empty once there is no more to learn."""
        pids = [] if self._pat else [ids.PAT_PID]
        if not (self._sdt or self._vct):
            pids += [ids.SDT_PID, ids.VCT_PID]
        if nit and not (self._nit or self._vct):
            pids.append(self._nit_pid)
        pids += [pid for service, pid in self._pmt_pids.items() if service not in self._pmts]
        return list(dict.fromkeys(pids))

    @property
    def multiplex(self) -> Multiplex:
        """What is known so far."""
        names = self._sdt or self._vct
        entries = {entry.service_id: entry for entry in names.services} if names else {}
        numbers = {
            service_id: str(number)
            for transport in (self._nit.transports if self._nit else ())
            if self._pat and transport.transport_id == self._pat.transport_id
            for service_id, number in transport.channel_numbers.items()
        }
        services = tuple(
            _service(each, pid, self._pmts.get(each), entries.get(each), numbers.get(each))
            for each, pid in self._pmt_pids.items()
        )
        tables = self._pat, dict(self._pmts), self._sdt, self._nit, self._vct
        return Multiplex(services, *tables, self._stats)

    @property
    def _pmt_pids(self) -> Mapping[int, int]:
        return self._pat.pmt_pids if self._pat else {}

    @property
    def _nit_pid(self) -> int:
        return (self._pat and self._pat.network_pid) or ids.NIT_PID

    def _feed_packet(self, pid: int, packet: bytes) -> None:
        if pid not in self._assemblers:
            self._assemblers[pid] = Assembler(self._stats)
        for section in self._assemblers[pid].feed(packet):
            if section.current and pid == self._home_of(section):
                try:
                    self._add(section)
                except FormatError:
                    self._stats.bad_sections += 1

    def _home_of(self, section: Section) -> int | None:
        return {
            ids.PAT: ids.PAT_PID,
            ids.PMT: self._pmt_pids.get(section.extension),
            ids.SDT: ids.SDT_PID,
            ids.NIT: self._nit_pid,
            ids.TERRESTRIAL_VCT: ids.VCT_PID,
            ids.CABLE_VCT: ids.VCT_PID,
        }.get(section.table_id)

    def _add(self, section: Section) -> None:
        key = section.table_id, section.extension if section.table_id == ids.PMT else 0
        parts = self._parts.setdefault(key, {})
        if parts.get(section.number) == section:
            return
        # Parsing it alone keeps a malformed section from spoiling the table's other parts.
        table = parse_table(section)
        # Some streams change a table without giving it a new version.
        other = next(iter(parts.values()), section)
        if section.number in parts or _edition(other) != _edition(section):
            parts.clear()
        parts[section.number] = section
        if len(parts) <= section.last_number:
            return
        if len(parts) > 1:
            table = parse_table(*(parts[number] for number in sorted(parts)))
        match table:
            case Pat():
                self._pat = table
                for gone in self._pmts.keys() - table.pmt_pids.keys():
                    del self._pmts[gone], self._parts[ids.PMT, gone]
            case Pmt():
                self._pmts[table.service_id] = table
            case Sdt():
                self._sdt = table
            case Nit():
                self._nit = table
            case Vct():
                self._vct = table


def _edition(section: Section) -> tuple[int, int, int]:
    return section.extension, section.version, section.last_number


def key_pids(pmt: Pmt) -> set[int]:
    """The PIDs with the keys of a scrambled service."""
    return ca_pids([*pmt.descriptors, *(d for each in pmt.streams for d in each.descriptors)])


def _service(
    service_id: int, pmt_pid: int, pmt: Pmt | None, entry: ServiceEntry | None, number: str | None
) -> Service:
    entry = entry or ServiceEntry(service_id, None, None, None, False, None, ())
    return Service(
        service_id=service_id,
        name=entry.name,
        provider=entry.provider,
        service_type=entry.service_type,
        channel_number=entry.channel_number or number,
        scrambled=entry.scrambled or bool(pmt and key_pids(pmt)),
        pmt_pid=pmt_pid,
        pcr_pid=pmt.pcr_pid if pmt else None,
        streams=pmt.streams if pmt else (),
    )


def read_tables(source: Source, *, limit: int | None = _DEFAULT_LIMIT) -> Multiplex:
    """The services in a file, an open binary file or bytes.

    Reading stops once every table has come, or after about `limit` bytes.
    """
    stats = StreamStats()
    reader = TableReader(stats)
    size = 0
    for packets in read_packets(source, stats):
        reader.feed(packets)
        size += packets.size
        if not reader.missing_pids() or (limit is not None and size >= limit):
            break
    return reader.multiplex
