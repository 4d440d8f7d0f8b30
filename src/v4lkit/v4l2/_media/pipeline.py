"""Carrying one format from a sensor along a route, and into the branches that leave it."""

import contextlib
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..._errors import DeviceError, Error, FormatError, Unsupported
from ...pixels import Format, PixelFormat
from .._core.bus_codes import BusCode
from .._core.capabilities import BufferType, Capability
from .._core.geometry import Size
from .._device import Device
from .bus_format import BusFormat
from .graph import Entity, Graph, Link, Pad
from .subdevice import SubDevice

_log = logging.getLogger("v4lkit")

_NO_PICTURES = (BusCode.FIXED, BusCode.METADATA_FIXED)
_PLAIN = {"Y8": ("GREY",), "RGB888": ("RGB24", "BGR24"), "BGR888": ("BGR24", "RGB24")}


def memory_formats(code: BusCode) -> tuple[str, ...]:
    """The names of the pixel formats that store a bus format's samples unchanged."""
    samples = re.sub(r"_\d+(_5)?X\d+.*", "", code.name)
    if re.fullmatch("[YUV]{4}8", samples):
        return (samples[:4],)
    if re.fullmatch(r"(S[RGB]{4}|Y)1\d", samples):
        return (samples, samples + "P")
    return _PLAIN.get(samples, (samples.replace("_", ""),))


class Pipeline:
    """One pass over a graph whose route is switched on.

    When a stream starts, the kernel checks every link that is on, also those off the route.
    """

    def __init__(
        self,
        graph: Graph,
        route: Sequence[Link],
        stored: PixelFormat | None,
        switch_off: Callable[[Link], None],
    ) -> None:
        self._graph, self._stored, self._switch_off = graph, stored, switch_off
        self._route = [(link.source, link.sink) for link in route]
        self._opened = contextlib.ExitStack()
        self._stages: dict[str, SubDevice] = {}
        self._old_settings: list[Callable[[], object]] = []
        self._result: Format | None = None

    def set_up(self, code: BusCode | None, size: Size | None) -> Format:
        """Returns the format of the route's video node. On failure, puts all formats back."""
        pad = self._route[0][0]
        with self._opened:
            try:
                self._spread(pad, self._start(pad, code, size))
                if self._result is None:
                    raise FormatError(f"{self._route[-1][1].entity} is no video capture node.")
            except Error:
                for put_back in self._old_settings:
                    with contextlib.suppress(Error):
                        put_back()
                raise
        return self._result

    def _open(self, name: str) -> SubDevice:
        if name not in self._stages:
            entity = self._graph.entity(name)
            if entity.path is None or not entity.is_subdevice:
                raise Unsupported(f"{name} has no sub-device node to set it up by.")
            stage = self._stages[name] = self._opened.enter_context(SubDevice(entity.path))
            for pad in sorted(entity.pads, key=lambda pad: pad.is_source):
                with contextlib.suppress(DeviceError):
                    fmt = stage.get_format(pad.index)
                    self._old_settings.append(partial(stage.set_format, fmt, pad=pad.index))
                    crop = stage.get_selection("crop", pad.index)
                    self._old_settings.append(
                        partial(stage.set_selection, "crop", crop, pad=pad.index)
                    )
        return self._stages[name]

    def _links_from(self, pad: Pad) -> list[Link]:
        links = (link for link in self._graph.links if link.enabled and link.source == pad)
        return sorted(links, key=lambda link: not self._on_route(link))

    def _on_route(self, link: Link) -> bool:
        return (link.source, link.sink) in self._route

    def _best_code(self, pad: Pad) -> BusCode:
        """A code that the next pads take, then one stored unchanged, then the one that is set."""
        stage, name = self._open(pad.entity), self._stored and self._stored.name
        takers = [
            self._open(link.sink.entity).codes(link.sink.index)
            for link in self._links_from(pad)
            if (link.immutable or self._on_route(link))
            and self._graph.entity(link.sink.entity).is_subdevice
        ]
        return min(
            (stage.get_format(pad.index).code, *stage.codes(pad.index)),
            key=lambda code: (
                [code not in codes for codes in takers],
                name not in memory_formats(code),
            ),
        )

    def _start(self, pad: Pad, code: BusCode | None, size: Size | None) -> BusFormat:
        stage = self._open(pad.entity)
        if stage.read_only:
            granted = stage.get_format(pad.index)
        else:
            granted = stage.set_format(code or self._best_code(pad), size, pad=pad.index)
        if code is not None and granted.code != code:
            offers = ", ".join(each.name for each in stage.codes(pad.index))
            raise FormatError(f"{pad} cannot send {code.name}. It offers: {offers}.")
        return granted

    def _spread(self, pad: Pad, fmt: BusFormat, behind: tuple[str, ...] = ()) -> None:
        for link in self._links_from(pad):
            entity, on_route = self._graph.entity(link.sink.entity), self._on_route(link)
            try:
                if entity.path and not entity.is_subdevice:
                    self._store(entity, entity.path, fmt, on_route)
                elif entity.name not in behind:
                    self._pass_through(entity, link.sink, fmt, (*behind, pad.entity))
            except (FormatError, Unsupported) as error:
                if on_route or (link.immutable and entity.is_subdevice):
                    raise
                _log.info("Off the route: %s", error)
                if not link.immutable:
                    self._switch_off(link)

    def _pass_through(
        self, entity: Entity, sink: Pad, fmt: BusFormat, behind: tuple[str, ...]
    ) -> None:
        stage = self._open(entity.name)
        granted = stage.set_format(fmt, pad=sink.index)
        if (granted.code, granted.size) != (fmt.code, fmt.size):
            raise FormatError(
                f"{sink} cannot take {fmt}; it proposes {granted}. Ask for a format and size "
                "that it shares with the source."
            )
        _uncrop(stage, sink, fmt.size)
        for pad in filter(self._links_from, entity.pads):
            if stage.get_format(pad.index).code in _NO_PICTURES:
                continue
            _uncrop(stage, pad, fmt.size)
            now, code = stage.get_format(pad.index), self._best_code(pad)
            wanted = replace(now, code=code, width=fmt.width, height=fmt.height, field=fmt.field)
            sent = now if wanted == now else stage.set_format(wanted, pad=pad.index)
            self._spread(pad, sent, behind)

    def _store(self, entity: Entity, path: Path, fmt: BusFormat, on_route: bool) -> None:
        device = self._opened.enter_context(Device(path))
        if BufferType.VIDEO_CAPTURE not in (kind.single_planar for kind in device.buffer_types):
            return
        before = device.get_format()
        offers = [each.pixel_format for each in device.formats(bus_code=fmt.code)]
        choice = (on_route and self._stored) or _pixel_format_for(device, fmt, offers)
        if choice not in offers:
            names = ", ".join(each.name for each in offers) or "nothing"
            as_what = f" as {choice.name}" if choice else ""
            raise FormatError(f"{entity.name} cannot store {fmt}{as_what}. It offers: {names}.")
        self._old_settings.append(partial(device.set_format, before))
        granted = device.set_format(choice, fmt.size, field=fmt.field)
        if granted.size != fmt.size:
            raise FormatError(f"{entity.name} cannot store {fmt}; it proposes {granted}.")
        if on_route:
            self._result = granted


def _pixel_format_for(
    device: Device, fmt: BusFormat, offers: Sequence[PixelFormat]
) -> PixelFormat | None:
    """Only a node with IO_MC narrows its list of formats to those that suit the bus format."""
    fitting = [each for each in offers if each.name in memory_formats(fmt.code)]
    if not fitting and Capability.IO_MC in device.capabilities:
        fitting = list(offers)
    now = device.get_format().pixel_format
    return now if now in fitting else next(iter(fitting), None)


def _uncrop(stage: SubDevice, pad: Pad, size: Size) -> None:
    """Some drivers keep a crop from an earlier, smaller format."""
    with contextlib.suppress(Unsupported):
        stage.set_selection("crop", (0, 0, *size), pad=pad.index)
