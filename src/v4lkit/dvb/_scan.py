"""Finds the channels on a list of multiplexes, and on those that their NITs point to."""

import dataclasses
import logging
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .._errors import Error, FormatError, Timeout, Unsupported
from ._channels import Channel
from ._demux import demux_beside
from ._frontend import Frontend
from ._lnb import Lnb
from ._multiplex import Multiplex, Service
from ._tuning import Tuning

_log = logging.getLogger("v4lkit.dvb")
# Far more than any network has. It ends a scan that faulty NITs would keep going.
_MOST_FROM_NITS = 1000


@dataclass(frozen=True)
class ScanStep:
    """What one multiplex gave: its tables and new channels, or else the `error`."""

    tuning: Tuning
    multiplex: Multiplex | None
    channels: tuple[Channel, ...]
    error: Error | None
    remaining: int


def scan(
    frontend: Frontend,
    start: Tuning | Channel | Iterable[Tuning | Channel],
    *,
    demux: int | None = None,
    lnb: str | None = None,
    satellite: int | None = None,
    follow_nit: bool = True,
    lock_timeout: float = 3.0,
    table_timeout: float = 12.0,
    progress: Callable[[ScanStep], object] | None = None,
) -> list[Channel]:
    """Tunes to each multiplex once, and returns a channel for each service found.

    A multiplex that the frontend cannot tune to or lock on is passed over. `progress` hears of
    each, with the reason. `demux` is an index on the frontend's adapter.
    """
    overrides = {"lnb": lnb and Lnb.find(lnb).name, "satellite": satellite}
    queue = deque(_multiplex_of(each, overrides) for each in _listed(start))
    tried: list[Channel] = []
    received: list[Channel] = []
    found: list[Channel] = []
    room = _MOST_FROM_NITS
    while queue:
        where = queue.popleft()
        if where in tried or any(_same_multiplex(where, each) for each in received):
            continue
        tried.append(where)
        multiplex, channels, failure = None, [], None
        try:
            frontend.tune(where, timeout=lock_timeout)
            with demux_beside(frontend, demux) as opened:
                multiplex = opened.read_tables(table_timeout, nit=follow_nit)
        except (Timeout, Unsupported, FormatError) as error:
            _log.info("Passed over %s: %s", where.tuning, error)
            failure = error
        else:
            received.append(where)
            channels = [_channel(where, multiplex, service) for service in multiplex.services]
            found += channels
            for entry in multiplex.nit.transports if follow_nit and multiplex.nit else ():
                for tuning in entry.tunings:
                    other = dataclasses.replace(where, tuning=tuning)
                    if room and other not in queue and other not in tried:
                        queue.append(other)
                        room -= 1
            queue = deque(each for each in queue if not _same_multiplex(each, where))
        if progress:
            progress(ScanStep(where.tuning, multiplex, tuple(channels), failure, len(queue)))
    return found


def _listed(start: Tuning | Channel | Iterable[Tuning | Channel]) -> list[Tuning | Channel]:
    listed = [start] if isinstance(start, Tuning | Channel) else list(start)
    if not all(isinstance(each, Tuning | Channel) for each in listed):
        raise FormatError("A scan starts from Tunings or Channels. read_channels loads a file.")
    return listed


def _multiplex_of(entry: Tuning | Channel, overrides: dict[str, str | int | None]) -> Channel:
    """A channel with only what it takes to tune."""
    if isinstance(entry, Tuning):
        entry = Channel("", entry)
    if not entry.tuning.system.is_satellite:
        return Channel("", entry.tuning)
    dish = {name: getattr(entry, name) for name in ("lnb", "satellite", "diseqc_wait")}
    dish |= {name: value for name, value in overrides.items() if value is not None}
    return Channel("", entry.tuning, **dish)


def _same_multiplex(one: Channel, other: Channel) -> bool:
    """Lists and NITs round frequencies differently, and disagree on the other parameters."""
    a, b = one.tuning, other.tuning
    rate = min(a.symbol_rate or 0, b.symbol_rate or 0)
    tolerance = rate / 4 if a.system.is_satellite else 500_000
    return (
        a.system.is_satellite == b.system.is_satellite
        and abs(a.frequency - b.frequency) <= tolerance
        and (a.polarization, a.stream_id or 0) == (b.polarization, b.stream_id or 0)
        and one.satellite == other.satellite
    )


def _channel(where: Channel, multiplex: Multiplex, service: Service) -> Channel:
    others: dict[int, tuple[int, ...]] = {}
    for stream in service.streams:
        if stream.kind not in ("video", "audio"):
            others[stream.stream_type] = (*others.get(stream.stream_type, ()), stream.pid)
    return dataclasses.replace(
        where,
        name=service.name or f"{where.tuning.frequency / 1e6:.2f}MHz-{service.service_id}",
        service_id=service.service_id,
        network_id=multiplex.sdt.network_id if multiplex.sdt else None,
        transport_id=multiplex.pat.transport_id if multiplex.pat else None,
        channel_number=service.channel_number,
        video_pids=tuple(each.pid for each in service.streams if each.kind == "video"),
        audio_pids=tuple(each.pid for each in service.streams if each.kind == "audio"),
        other_pids=others,
    )
