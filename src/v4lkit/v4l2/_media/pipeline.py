"""Carrying a format from a source along a path, and into the branches that leave it."""

import errno
import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..._errors import DeviceError, FormatError, Unsupported
from ...pixels import Format, PixelFormat
from .._core.bus_codes import BusCode
from .._core.capabilities import Capability
from .._core.formats import DriverFormat, Field
from .._core.geometry import Rect, Size, SizeRange
from .bus_format import BusFormat
from .graph import Entity, EntityFunction, Link, Pad, same_link
from .links import connect, in_use, isolate, side_links
from .paths import Hop, outputs
from .rate import read_rate, write_rate
from .stages import CAPTURE, Port, Stages
from .storage import codes_for, memory_formats, mosaic_of, offers_for
from .subdevice import SubDevice

_log = logging.getLogger("v4lkit")


class Mismatch(FormatError):
    """A pad or node does not take a format. `depth` is how far along the path it got."""

    depth = 0


@dataclass(frozen=True)
class Goal:
    """What a pipeline is to do. What is None may stay as it is.

    `size` is for the source, and `scaled` for the video node. With `keep`, crops and scaling stay
    wherever the formats around them agree.
    """

    pixel_format: PixelFormat | None = None
    size: Size | None = None
    code: BusCode | None = None
    scaled: Size | None = None
    keep: bool = False


class Pipeline:
    """One path to a video node. After a failure, `undo` puts the graph back.

    Drivers do not list all that they take, nor take all that they list, so this searches: it tries
    each likely code on each source pad. When a stream starts, the kernel checks every link that is
    on, so the branches off the path must agree too.
    """

    def __init__(self, stages: Stages, path: Sequence[Hop]) -> None:
        self._stages, self._path = stages, path
        self.source = path[0].source
        self._target = path[-1].link.sink.entity
        self._goal = Goal()
        self._needed: dict[PixelFormat | None, list[BusCode]] = {None: []}
        self._dead_ends: dict[tuple[int, BusFormat], Mismatch] = {}
        if not stages.is_node(self._target) or not stages.captures(self._target):
            raise FormatError(f"{self._target} is no video capture node.")
        for hop in path:
            stages.subdevice(hop.link.source.entity)  # Raises if it has no node that we may open.

    @cached_property
    def shared(self) -> set[Pad]:
        """The pads that must stay as they are, because another stream runs through them."""
        return in_use(self._stages, self._path)

    @property
    def source_format(self) -> BusFormat:
        return self._read(self.source, active=True)

    @property
    def sent(self) -> BusFormat:
        """What the source sends, or in a trial would send."""
        return self._read(self.source)

    @property
    def parts(self) -> list[Entity]:
        """The source, the entities that serve it, such as its lens, and the rest of the path."""
        first, *rest = (self._stages.entity(hop.link.source.entity) for hop in self._path)
        parts = [first, *map(self._stages.entity, first.ancillary), *rest]
        return [each for each in parts if each.is_subdevice]

    @property
    def size(self) -> Size | None:
        """What reaches the video node now. None unless the whole path is on and agrees."""
        fmt = None
        for hop in self._path:
            if (
                not any(
                    same_link(hop.link, link) for link in self._stages.links_from(hop.link.source)
                )
                or not hop.routed
            ):
                return None
            fmt = self._stages.format(hop.source)
            if hop is not self._path[-1] and not _agree(fmt, self._stages.format(hop.sink)):
                return None
        return fmt.size if fmt else None

    def set_up(self, goal: Goal) -> Format:
        """Returns the format of the video node."""
        self._goal = goal
        self._dead_ends.clear()
        if goal.pixel_format not in self._needed:
            assert goal.pixel_format
            node = self._stages.node(self._target)
            self._needed[goal.pixel_format] = codes_for(node, goal.pixel_format)
        if not goal.keep or not self.size:
            connect(self._stages, self._path)
            isolate(self._stages, self._path)
        return self._send(0, None, goal.size)

    def undo(self) -> None:
        self._stages.undo()

    def source_sizes(self) -> list[Size | SizeRange]:
        """The sizes that the source lists for any of its codes."""
        port = self.source
        stage = self._stages.subdevice(port.pad.entity)
        codes = dict.fromkeys([self.source_format.code, *stage.codes(**port.where)])
        sizes = (size for code in codes for size in stage.frame_sizes(code, **port.where))
        return list(dict.fromkeys(sizes))

    def other_nodes(self) -> list[str]:
        """The video nodes that are linked to this pipeline by choice, and do not stream."""
        ends = (
            end for link in side_links(self._stages, self._path) for end in (link.source, link.sink)
        )
        nodes = [end.entity for end in ends if self._stages.is_node(end.entity)]
        return [name for name in nodes if not self._stages.is_busy(name)]

    def get_rate(self) -> Fraction | None:
        """None if the source does not say, or in a trial of another mode."""
        source = self.source.pad
        if self.sent != self.source_format:
            return None
        return read_rate(self._stages.subdevice(source.entity), source.index)

    def set_rate(self, fps: Fraction) -> bool:
        """False if the source has no choice of rate."""
        source = self.source.pad
        if source in self.shared or self._stages.trial:
            return False
        if not write_rate(self._stages.change(source.entity), source.index, fps):
            return False
        # A receiver that can drop frames must be told what it gets.
        for port in (port for hop in self._path[:-1] for port in self._ports_after(hop)):
            stage = self._stages.subdevice(port.pad.entity)
            if stage.get_fps(**port.where) and (granted := self.get_rate()):
                with suppress(DeviceError):
                    self._stages.change(port.pad.entity).set_fps(granted, **port.where)
        return True

    def _ports_after(self, hop: Hop) -> tuple[Port, Port]:
        return hop.sink, self._path[self._path.index(hop) + 1].source

    def _send(self, depth: int, given: BusFormat | None, size: Size | None) -> Format:
        """Tries codes on the source pad of a hop, until the rest of the path takes one."""
        port, failures = self._path[depth].source, []
        for fmt in self._outputs(port, given, size):
            if (depth, fmt) not in self._dead_ends:
                try:
                    result = self._receive(depth, fmt)
                    self._spread(port, fmt, ())
                    return result
                except Mismatch as error:
                    error.depth = max(error.depth, depth)
                    self._dead_ends[depth, fmt] = error
            failures.append(self._dead_ends[depth, fmt])
        raise max(failures, key=lambda error: error.depth)

    def _outputs(
        self, port: Port, given: BusFormat | None, size: Size | None
    ) -> Iterator[BusFormat]:
        """Sets a source pad to each format that is worth trying, and yields what it grants."""
        stage, goal = self._stages.subdevice(port.pad.entity), self._goal
        now = self._read(port, active=given is None)
        fixed = self._is_fixed(port)
        insisted = goal.code if given is None else None
        codes = [now.code] if fixed else [insisted] if insisted else self._codes(port, now, given)
        for code in codes:
            wanted = now if code == now.code else BusFormat(code, *now.size, now.field)
            wanted = replace(wanted, **size._asdict()) if size else wanted
            granted = now if fixed else self._write(port, wanted)
            if insisted and granted.code != insisted:
                offers = ", ".join(each.name for each in stage.codes(**port.where))
                raise FormatError(f"{port} cannot send {insisted.name}. It offers: {offers}.")
            yield granted

    def _codes(self, port: Port, now: BusFormat, given: BusFormat | None) -> list[BusCode]:
        """Those that the video node needs, then the one that is set, then the others on offer."""
        needed, pixel_format = self._needed[self._goal.pixel_format], self._goal.pixel_format
        codes = [now.code, *self._stages.subdevice(port.pad.entity).codes(**port.where)]
        if given:
            # No hardware turns one mosaic into another, though some drivers accept it.
            mosaics = (None, mosaic_of(given.code))
            codes = [now.code, *(each for each in codes + needed if mosaic_of(each) in mosaics)]
        name = pixel_format and pixel_format.name
        codes.sort(key=lambda code: (name not in memory_formats(code), code not in needed))
        # Raw samples must leave the source as they are to be stored.
        raw = pixel_format and pixel_format.family == "bayer" and now.code not in needed
        return list(dict.fromkeys([now.code, *codes] if self._goal.keep and not raw else codes))

    def _receive(self, depth: int, fmt: BusFormat) -> Format:
        if depth == len(self._path) - 1:
            return self._store(self._target, fmt, self._goal.pixel_format)
        sink, source = self._ports_after(self._path[depth])
        size = self._enter(sink, fmt, [source])
        scaled = self._goal.scaled
        if scaled and scaled != fmt.size and self._scale(sink, source, fmt, scaled):
            size = scaled
        return self._send(depth + 1, fmt, size)

    def _enter(self, sink: Port, fmt: BusFormat, sources: Sequence[Port]) -> Size | None:
        """Sets a sink pad. Returns the size for the source pads, or None if they may stay."""
        fixed = self._is_fixed(sink)
        if (fixed or self._goal.keep) and _agree(fmt, self._read(sink)):
            return None
        granted = self._read(sink) if fixed else self._propose(sink, fmt)
        if not _agree(fmt, granted):
            raise Mismatch(
                f"{sink} cannot take {fmt}; it proposes {granted}. Ask for a format and size "
                "that it shares with the source."
            )
        # Some drivers keep a crop from an earlier, smaller format.
        whole = Rect(0, 0, *fmt.size)
        self._select(sink, "crop", whole)
        self._select(sink, "compose", whole)
        for source in sources:
            self._select(source, "crop", whole)
        return fmt.size

    def _scale(self, sink: Port, source: Port, fmt: BusFormat, size: Size) -> bool:
        """Shrinks the middle of the picture to `size`, undistorted, if this entity can."""
        if (
            mosaic_of(fmt.code)
            or self._is_fixed(sink)
            or min(fmt.width - size.width, fmt.height - size.height) < 0
        ):
            return False
        whole = Rect(0, 0, *fmt.size)
        composes = self._select(sink, "compose", whole)
        function = self._stages.entity(sink.pad.entity).function
        if not composes and function != EntityFunction.PROC_VIDEO_SCALER:
            return False
        factor = max(Fraction(size.width, fmt.width), Fraction(size.height, fmt.height))
        used = _middle(fmt.size, Size(*(_even(side / factor) for side in size)))
        if used == whole or self._select(sink, "crop", used) == used:
            self._select(sink, "compose", Rect(0, 0, *size))
            fits = True
        else:
            cover = Size(
                *(
                    max(_even(side * factor), least)
                    for side, least in zip(fmt.size, size, strict=True)
                )
            )
            self._select(sink, "crop", whole)
            fits = self._select(sink, "compose", Rect(0, 0, *cover)) == (0, 0, *cover)
            fits = fits and self._select(source, "crop", _middle(cover, size)) is not None
        if fits and self._write(source, replace(self._read(source), **size._asdict())).size == size:
            return True
        for port, target in ((sink, "crop"), (sink, "compose"), (source, "crop")):
            self._select(port, target, whole)
        return False

    def _spread(self, port: Port, fmt: BusFormat, behind: tuple[str, ...]) -> None:
        """Makes the branches that leave a pad agree with it, or switches them off."""
        for link in self._stages.links_from(port.pad):
            on_path = any(same_link(hop.link, link) for hop in self._path)
            if link.sink in self.shared or link.sink.entity in behind:
                continue
            sink = Port(link.sink, port.stream)
            if on_path:
                self._spread_beside(sink, fmt, behind)
                continue
            try:
                self._branch(sink, fmt, (*behind, port.pad.entity))
            except (Mismatch, Unsupported) as error:
                self._give_up(link, error)

    def _spread_beside(self, sink: Port, fmt: BusFormat, behind: tuple[str, ...]) -> None:
        """The other outputs of an entity on the path."""
        if self._stages.is_node(sink.pad.entity):
            return
        taken = [hop.source for hop in self._path]
        for source in outputs(self._stages, sink):
            if source not in taken and self._stages.links_from(source.pad):
                self._spread(source, self._read(source), (*behind, sink.pad.entity))

    def _branch(self, sink: Port, fmt: BusFormat, behind: tuple[str, ...]) -> None:
        name = sink.pad.entity
        if self._stages.is_node(name):
            if self._stages.captures(name):
                self._store(name, fmt, None)
            return
        self._stages.subdevice(name)
        sources = outputs(self._stages, sink)
        if not sources:
            return
        # A branch that works is someone else's choice of crop and size.
        size = None if _agree(fmt, self._read(sink)) else self._enter(sink, fmt, sources)
        for source in sources:
            now = self._read(source)
            sent = self._write(source, replace(now, **size._asdict())) if size else now
            self._spread(source, sent, behind)

    def _give_up(self, link: Link, error: Exception) -> None:
        if link.immutable and not self._stages.is_node(link.sink.entity):
            raise error
        _log.info("Off the path: %s", error)
        if not link.immutable:
            self._stages.switch(link, False)

    def _store(self, name: str, fmt: BusFormat, pixel_format: PixelFormat | None) -> Format:
        node = self._stages.node(name)
        kind = node._buffer_type(CAPTURE, "VIDIOC_S_FMT")
        offers, now = offers_for(node, fmt.code), node._get_format(kind)
        if Capability.IO_MC not in node.capabilities and not self._needed[pixel_format]:
            # We know of no code for what was asked, or none for this one. The driver will judge.
            listed = [each.pixel_format for each in node.formats(kind)]
            offers += [each for each in listed if each == pixel_format]
        same_size = (now.width, now.height) == fmt.size
        present = [each for each in offers if each.code == now.fourcc]
        usable = [each for each in present if each.readable or same_size]
        choice = pixel_format or next(iter(usable + offers), None)
        if choice is None or choice not in offers:
            names = ", ".join(each.name for each in offers) or "nothing"
            as_what = f" as {choice.name}" if choice else ""
            raise Mismatch(f"{name} cannot store {fmt}{as_what}. It offers: {names}.")
        # Such a node knows nothing of the pictures' colour but what it is told.
        color = (fmt.colorspace, fmt.ycbcr_enc, fmt.quantization, fmt.xfer_func)
        wanted = DriverFormat(choice.code, *fmt.size, (), (), fmt.field, *color)
        # A node may weave fields together, but it cannot make any.
        same_field = fmt.field > Field.NONE or now.field <= Field.NONE
        if (
            choice in present
            and same_size
            and same_field
            and (self._goal.keep or name != self._target)
        ):
            return now.format
        request = "VIDIOC_TRY_FMT" if self._stages.trial else "VIDIOC_S_FMT"
        granted = self._stages.change_node(name)._exchange_format(request, kind, wanted).format
        if (granted.pixel_format, granted.size) != (choice, fmt.size):
            raise Mismatch(f"{name} cannot store {fmt}; it proposes {granted}.")
        return granted

    def _is_fixed(self, port: Port) -> bool:
        return port.pad in self.shared or self._stages.subdevice(port.pad.entity).read_only

    def _where(self, port: Port) -> dict[str, Any]:
        return {**port.where, "trial": self._stages.trial}

    def _change(self, port: Port) -> SubDevice:
        return self._stages.change(port.pad.entity)

    def _read(self, port: Port, *, active: bool = False) -> BusFormat:
        where = port.where if active or self._is_fixed(port) else self._where(port)
        return self._stages.subdevice(port.pad.entity).get_format(**where)

    def _write(self, port: Port, fmt: BusFormat) -> BusFormat:
        """A sensor that is given its own format again would reset its blanking and exposure."""
        return fmt if fmt == self._read(port) else self._propose(port, fmt)

    def _propose(self, port: Port, fmt: BusFormat) -> BusFormat:
        """Some drivers refuse a format, where they should grant another, or have no choice."""
        try:
            return self._change(port).set_format(fmt, **self._where(port))
        except DeviceError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTTY):
                raise
        return self._read(port)

    def _select(self, port: Port, target: str, rect: Rect) -> Rect | None:
        """None if the pad has no such rectangle."""
        with suppress(Unsupported):
            return self._change(port).set_selection(target, rect, **self._where(port))
        return None


def _agree(source: BusFormat | None, sink: BusFormat | None) -> bool:
    return bool(source and sink and (source.code, source.size) == (sink.code, sink.size))


def _even(side: Fraction) -> int:
    return round(side / 2) * 2


def _middle(whole: Size, part: Size) -> Rect:
    width, height = min(part.width, whole.width), min(part.height, whole.height)
    return Rect((whole.width - width) // 4 * 2, (whole.height - height) // 4 * 2, width, height)
