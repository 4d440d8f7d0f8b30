"""Records a service, or a whole multiplex, to a transport stream file."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import BinaryIO

from .._errors import Error, Timeout
from .._kernel.read_write import Deadline
from ._channels import Channel
from ._demux import demux_beside
from ._frontend import Frontend
from ._packets import PACKET_SIZE, Packets, StreamStats
from ._service_filter import ServiceFilter
from ._streams import ALL_PIDS, PacketFilter
from ._tuning import Tuning


@dataclass
class Recording:
    """How many bytes have been written, and what was wrong with the stream that they came from."""

    nbytes: int
    stats: StreamStats


def record(
    frontend: Frontend,
    channel: Channel | Tuning,
    output: str | os.PathLike[str] | BinaryIO,
    *,
    seconds: float | None = None,
    demux: int | None = None,
    timeout: float | None = 5.0,
    progress: Callable[[Recording], object] | None = None,
) -> Recording:
    """Tunes, and records for `seconds` or until interrupted. A `Tuning` records every service.

    The file is made only once the service has been found. However the recording ends, the file
    holds whole packets and plays. `timeout` is for lock, for the service, and for any silence.
    """
    Deadline(seconds)
    frontend.tune(channel, timeout=timeout)
    service_id = channel.service_id if isinstance(channel, Channel) else None
    with ExitStack() as stack:
        opened = stack.enter_context(demux_beside(frontend, demux))
        source = opened.packets(0 if service_id else ALL_PIDS, timeout=timeout)
        recording = Recording(0, source.stats)
        file, end = None, Deadline(None)
        for packets in _service_packets(source, service_id) if service_id else source:
            if file is None:
                file = stack.enter_context(_opened(output))
                end = Deadline(seconds)
            file.write(packets.tobytes())
            file.flush()
            recording.nbytes += packets.size
            if progress:
                progress(recording)
            if end.passed:
                break
        return recording


@contextmanager
def _opened(output: str | os.PathLike[str] | BinaryIO) -> Iterator[BinaryIO]:
    if not isinstance(output, str | os.PathLike):
        yield output
        return
    try:
        with open(output, "wb") as file:
            yield file
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) and not isinstance(
            error, Error
        ):
            error.filename = os.fspath(output)
            with suppress(OSError):
                os.truncate(output, os.path.getsize(output) // PACKET_SIZE * PACKET_SIZE)
        raise


def _service_packets(source: PacketFilter, service_id: int) -> Iterator[Packets]:
    """Nothing comes out until the service has been found."""
    service = ServiceFilter(service_id, source.stats)
    deadline = Deadline(source.timeout)
    held: list[Packets] = []
    for packets in source:
        held.append(service.feed(packets))
        source.pids = service.pids
        if service.found:
            yield from held
            held.clear()
            deadline = Deadline(source.timeout)
        elif deadline.passed:
            if service_id in service.listed:
                raise Timeout(f"Service {service_id} is listed, but is not on air now.")
            raise Timeout(
                f"This multiplex has no service {service_id}: it has "
                f"{', '.join(map(str, service.listed)) or 'none'}. Scan again."
            )
