"""The demux, which picks sections, PES data and packets out of the transport stream."""

import errno
import weakref
from collections.abc import Iterable
from typing import Any, Literal, TypeVar

from .._errors import DeviceError, FormatError, Timeout, Unsupported
from .._kernel.handle import new
from .._kernel.read_write import Deadline
from .._native._device import ffi, lib
from ._adapters import AdapterNode, Where
from ._multiplex import Multiplex, TableReader
from ._streams import ALL_PIDS, DataFilter, Filter, PacketFilter, checked_pid
from ._tables import PAT_PID

_F = TypeVar("_F", bound=Filter)
Input = Literal["frontend", "dvr"]

# Over a second of the fastest multiplex.
_PACKET_BUFFER = 16 << 20
# Receivers that filter in hardware have few filters, so tables are fetched a few at a time.
_TABLES_AT_ONCE = 12
_DECODER_INPUTS = ("audio", "video", "teletext", "subtitle", "pcr")


class Demux(AdapterNode):
    """Makes filters, and closes them when it is closed. Data flows while a frontend has lock."""

    _KIND = "demux"

    def __init__(self, adapter: Where = 0, index: int = 0, *, source: Input = "frontend") -> None:
        """With `source="dvr"`, filters take what a `DvrWriter` is given."""
        if source not in ("frontend", "dvr"):
            raise FormatError(f'source is "frontend" or "dvr", not {source!r}.')
        super().__init__(adapter, index)
        self._input = lib.DMX_IN_DVR if source == "dvr" else lib.DMX_IN_FRONTEND
        self._filters: weakref.WeakSet[Filter] = weakref.WeakSet()
        self._routes: list[Filter] = []

    def close(self) -> None:
        for each in list(self._filters):
            each.close()
        super().close()

    def packets(
        self,
        pids: int | Iterable[int] = ALL_PIDS,
        *,
        buffer_size: int = _PACKET_BUFFER,
        timeout: float | None = 5.0,
    ) -> PacketFilter:
        """The transport packets of these PIDs, or of the whole multiplex."""
        wanted = list(pids) if isinstance(pids, Iterable) else [pids]
        if not wanted:
            raise FormatError("Give at least one PID.")
        parameters = self._pes_parameters(wanted[0], lib.DMX_OUT_TSDEMUX_TAP)
        made = self._keep(PacketFilter(self._open_path, parameters, buffer_size, timeout))
        try:
            made.pids = wanted
        except BaseException:
            made.close()
            raise
        return made

    def pes(
        self, pid: int, *, buffer_size: int = 4 << 20, timeout: float | None = 5.0
    ) -> DataFilter:
        """The payload of one PID's packets: its PES packets, one after another."""
        parameters = self._pes_parameters(checked_pid(pid), lib.DMX_OUT_TAP)
        request = "DMX_SET_PES_FILTER"
        return self._keep(DataFilter(self._open_path, request, parameters, buffer_size, timeout))

    def sections(
        self,
        pid: int,
        match: int | bytes = b"",
        *,
        mask: bytes | None = None,
        differ: bytes = b"",
        check_crc: bool = True,
        once: bool = False,
        buffer_size: int = 256 << 10,
        timeout: float | None = 12.0,
    ) -> DataFilter:
        """The sections on a PID, one for each read.

        `match` is a table id, or up to 16 bytes to compare with a section's first, leaving out
        its two bytes of length. Only the bits in `mask` count. Of those that are also in
        `differ`, at least one must differ instead: that waits for a table's next version.
        """
        if isinstance(match, int):
            if not 0 <= match <= 0xFF:
                raise FormatError(f"A table id is from 0 to 255, not {match}.")
            match = bytes([match])
        mask = b"\xff" * len(match) if mask is None else mask
        if not len(differ) <= len(mask) == len(match) <= 16:
            raise FormatError(
                "match and mask must be equally long, and differ no longer: 16 bytes at most."
            )
        flags = (lib.DMX_CHECK_CRC if check_crc else 0) | (lib.DMX_ONESHOT if once else 0)
        bits = {"filter": list(match), "mask": list(mask), "mode": list(differ)}
        parameters = new("dmx_sct_filter_params", pid=checked_pid(pid), filter=bits, flags=flags)
        request = "DMX_SET_FILTER"
        return self._keep(DataFilter(self._open_path, request, parameters, buffer_size, timeout))

    def route(self, pid: int = ALL_PIDS, to: str = "dvr") -> Filter:
        """Sends a PID on, until the filter or the demux is closed.

        `to` is "dvr", or an input of the card's own decoder: "audio", "video", "teletext",
        "subtitle" or "pcr".
        """
        if to != "dvr" and to not in _DECODER_INPUTS:
            raise FormatError(f"to is one of dvr, {', '.join(_DECODER_INPUTS)}, not {to!r}.")
        parameters = self._pes_parameters(pid, lib.DMX_OUT_TS_TAP)
        if to != "dvr":
            parameters.output = lib.DMX_OUT_DECODER
            parameters.pes_type = getattr(lib, f"DMX_PES_{to.upper()}0")
        made = self._keep(Filter(self._open_path, "DMX_SET_PES_FILTER", parameters))
        self._routes = [*(each for each in self._routes if not each.closed), made]
        return made

    @property
    def decoder_pids(self) -> dict[str, int]:
        """The PID that is routed to each of the decoder's inputs."""
        pids = ffi.new("uint16_t[]", len(_DECODER_INPUTS))
        self._node.ioctl("DMX_GET_PES_PIDS", pids)
        return {to: pid for to, pid in zip(_DECODER_INPUTS, pids, strict=True) if pid != 0xFFFF}

    def stc(self, clock: int = 0) -> float:
        """The decoder's system time clock in seconds. It follows the PID routed to "pcr"."""
        found = new("dmx_stc", num=clock)
        if self._node.ioctl("DMX_GET_STC", found, allow=(errno.EINVAL,)) < 0:
            raise Unsupported(
                f"DMX_GET_STC failed on {self.path}: it has no clock {clock}. Only cards with a "
                "decoder have one.",
                errno.EINVAL,
            )
        if not found.base:
            raise DeviceError(f"DMX_GET_STC on {self.path} gave a divisor of 0: no clock runs.")
        return float(found.stc / found.base / 90_000)

    def read_tables(self, timeout: float = 12.0, *, nit: bool = True) -> Multiplex:
        """The services of the multiplex that the frontend is tuned to.

        It returns once every table has come, or after `timeout` with those that have. The NIT is
        the slowest, up to 10 s: `nit=False` does not wait for it. Without a PAT it raises Timeout.
        """
        deadline = Deadline(timeout)
        with self.packets(PAT_PID, buffer_size=1 << 20) as source:
            reader = TableReader(source.stats)
            while (missing := reader.missing_pids(nit=nit)) and not deadline.passed:
                source.pids = [PAT_PID, *missing[:_TABLES_AT_ONCE]]
                try:
                    reader.feed(source.read(deadline.left))
                except Timeout:
                    break
        if not reader.multiplex.pat:
            raise Timeout(
                f"No PAT came from {self.path} in {timeout:g} s. Is the frontend open and locked?"
            )
        return reader.multiplex

    @property
    def _open_path(self) -> Where:
        """Each filter is another open of the node. Once the demux is closed, this raises."""
        self.fileno()
        return self.path

    def _pes_parameters(self, pid: int, output: int) -> Any:
        return new(
            "dmx_pes_filter_params",
            pid=checked_pid(pid, ALL_PIDS),
            input=self._input,
            output=output,
            pes_type=lib.DMX_PES_OTHER,
        )

    def _keep(self, made: _F) -> _F:
        self._filters.add(made)
        return made


def demux_beside(frontend: AdapterNode, index: int | None) -> Demux:
    """A demux of the frontend's adapter: by default the one with its index, or else the first."""
    path = frontend.path.resolve()
    own = path.with_name("demux" + path.name.removeprefix("frontend"))
    return Demux(own) if index is None and own.exists() else Demux(path.parent, index or 0)
