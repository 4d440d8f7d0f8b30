"""Cuts one service out of a multiplex."""

import dataclasses

import numpy as np
from numpy.typing import NDArray

from .._errors import FormatError
from . import _tables as ids
from ._multiplex import key_pids
from ._packets import NULL_PID, PACKET_SIZE, Packets, StreamStats, as_packets, packet_pids
from ._sections import Assembler, Section, Splitter
from ._tables import Pat, Pmt, parse_table, sdt_entries


class ServiceFilter:
    """Passes the packets of one service, under a PAT and an SDT that list it alone.

    The result starts with the PAT, and follows the service when its PIDs change.
    """

    def __init__(self, service_id: int, stats: StreamStats | None = None) -> None:
        self.service_id = service_id
        self._stats = StreamStats() if stats is None else stats
        self._assemblers: dict[int, Assembler] = {}
        self._pat_out, self._sdt_out = Splitter(ids.PAT_PID), Splitter(ids.SDT_PID)
        self._pmt_pid: int | None = None
        self._stream_pids: frozenset[int] = frozenset()
        self._is_stream = np.zeros(NULL_PID + 1, bool)
        self._listed: set[int] = set()

    @property
    def pids(self) -> frozenset[int]:
        """The PIDs that it now needs to be fed."""
        return self._table_pids | self._stream_pids

    @property
    def found(self) -> bool:
        """Whether the service's PMT has come, with streams in it."""
        return bool(self._stream_pids)

    @property
    def listed(self) -> list[int]:
        """The service ids that the PAT has listed."""
        return sorted(self._listed)

    def feed(self, packets: Packets) -> Packets:
        pids = packet_pids(as_packets(packets))
        kept = [packets[:0]]
        start = 0
        while start < len(packets):
            table_pids = self._table_pids
            end = len(packets)
            for row in start + np.flatnonzero(np.isin(pids[start:], list(table_pids))):
                kept.append(self._streams(packets[start:row], pids[start:row]))
                passed = self._table_packet(int(pids[row]), packets[row].tobytes())
                kept.append(np.frombuffer(passed, np.uint8).reshape(-1, PACKET_SIZE))
                start = int(row) + 1
                if self._table_pids != table_pids:
                    end = start
                    break
            kept.append(self._streams(packets[start:end], pids[start:end]))
            start = end
        return np.concatenate(kept)

    @property
    def _table_pids(self) -> frozenset[int]:
        once_found = () if self._pmt_pid is None else (ids.SDT_PID, self._pmt_pid)
        return frozenset({ids.PAT_PID, *once_found})

    def _streams(self, packets: Packets, pids: NDArray[np.uint16]) -> Packets:
        return packets[self._is_stream[pids]]

    def _table_packet(self, pid: int, packet: bytes) -> bytes:
        """What stands for this packet in the result. The PMT's are kept: they may hold the PCR."""
        passed = packet if pid == self._pmt_pid else b""
        if pid not in self._assemblers:
            self._assemblers[pid] = Assembler(self._stats)
        for section in self._assemblers[pid].feed(packet):
            try:
                if section.current:
                    passed += self._take(pid, section)
            except FormatError:
                self._stats.bad_sections += 1
        return passed

    def _take(self, pid: int, section: Section) -> bytes:
        if (pid, section.table_id) == (ids.SDT_PID, ids.SDT):
            for entry, data in sdt_entries(section):
                if entry.service_id == self.service_id:
                    return self._sdt_out.packets(_alone(section, section.payload[:3] + data))
        elif (pid, section.table_id) in ((ids.PAT_PID, ids.PAT), (self._pmt_pid, ids.PMT)):
            match parse_table(section):
                case Pat(pmt_pids=pmt_pids):
                    self._listed.update(pmt_pids)
                    if self.service_id in pmt_pids:
                        self._pmt_pid = pmt_pids[self.service_id]
                        row = (self.service_id << 16 | 0xE000 | self._pmt_pid).to_bytes(4, "big")
                        return self._pat_out.packets(_alone(section, row))
                case Pmt() as pmt if pmt.service_id == self.service_id:
                    pids = {pmt.pcr_pid, *(each.pid for each in pmt.streams), *key_pids(pmt)}
                    self._stream_pids = frozenset(pids - {NULL_PID})
                    self._is_stream[:] = False
                    self._is_stream[list(self._stream_pids)] = True
        return b""


def _alone(section: Section, payload: bytes) -> Section:
    return dataclasses.replace(section, number=0, last_number=0, payload=payload)
