"""The open nodes of a graph, with a record of what they were set to."""

import errno
import logging
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..._errors import DeviceError, Error, Unsupported
from .._core.capabilities import BufferType
from .._device import Device
from .._streaming.queue import accepts
from .bus_format import BusFormat
from .graph import Entity, Graph, Link, Pad, same_link
from .rate import TIMING_CONTROLS
from .subdevice import Route, SubDevice

_log = logging.getLogger("v4lkit")

CAPTURE = BufferType.VIDEO_CAPTURE


class Port(NamedTuple):
    """One stream on one pad."""

    pad: Pad
    stream: int = 0

    @property
    def where(self) -> dict[str, Any]:
        return {"pad": self.pad.index, "stream": self.stream}

    def __str__(self) -> str:
        return f"{self.pad}/{self.stream}" if self.stream else str(self.pad)


class _Setting(NamedTuple):
    port: Port | None
    read: Callable[[], Any]
    write: Callable[[Any], object]
    value: Any


class Stages:
    """Opens each node once. All changes go through it, so that `undo` can take them back.

    With `trial`, formats go to the drivers' scratch states, and nothing else is changed.
    """

    def __init__(
        self, graph: Graph, switch: Callable[[Link, bool], None], *, trial: bool = False
    ) -> None:
        self.graph, self.trial = Graph(graph.entities, list(graph.links)), trial
        self._switch = switch
        self._entities = {each.name: each for each in graph.entities}
        self._opened = ExitStack()
        self._subdevices: dict[str, SubDevice] = {}
        self._nodes: dict[str, Device] = {}
        self._flipped: list[Link] = []
        self._before: dict[str, list[_Setting]] = {}

    def __enter__(self) -> "Stages":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._opened.close()

    def entity(self, name: str) -> Entity:
        return self._entities[name]

    def is_node(self, name: str) -> bool:
        entity = self.entity(name)
        return entity.path is not None and not entity.is_subdevice

    def subdevice(self, name: str) -> SubDevice:
        if name not in self._subdevices:
            entity = self.entity(name)
            if entity.path is None or not entity.is_subdevice:
                raise Unsupported(f"{name} has no sub-device node to set it up by.")
            self._subdevices[name] = self._opened.enter_context(SubDevice(entity.path))
        return self._subdevices[name]

    def node(self, name: str) -> Device:
        if name not in self._nodes:
            path = self.entity(name).path
            assert path
            self._nodes[name] = self._opened.enter_context(Device(path))
        return self._nodes[name]

    def adopt(self, name: str, node: Device) -> None:
        """Uses the caller's handle for a video node, whose priority may shut others out."""
        self._nodes[name] = node

    def captures(self, name: str) -> bool:
        """Whether a video node takes pictures, and not only metadata."""
        return any(kind.single_planar == CAPTURE for kind in self.node(name).buffer_types)

    def is_busy(self, name: str) -> bool:
        """Whether someone has claimed a video node's buffers."""
        try:
            node = self.node(name)
            for kind in node.buffer_types[:1]:
                accepts(node, kind)
        except DeviceError as error:
            return error.errno == errno.EBUSY
        return False

    def links_from(self, pad: Pad) -> list[Link]:
        return [link for link in self.graph.links if link.enabled and link.source == pad]

    def format(self, port: Port) -> BusFormat | None:
        """What is set now. None for a pad that no route passes."""
        try:
            return self.subdevice(port.pad.entity).get_format(**port.where)
        except DeviceError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTTY):
                raise
        return None

    def change(self, name: str) -> SubDevice:
        """A sub-device that is about to be changed."""
        stage = self.subdevice(name)
        if name not in self._before and not self.trial:
            self._before[name] = _settings_of(stage, self.entity(name))
        return stage

    def change_node(self, name: str) -> Device:
        node = self.node(name)
        if name not in self._before and not self.trial:
            kind = node._buffer_type(CAPTURE, "VIDIOC_S_FMT")
            read = partial(node._get_format, kind)
            write = partial(node._exchange_format, "VIDIOC_S_FMT", kind)
            self._before[name] = [_Setting(None, read, write, read())]
        return node

    def switch(self, link: Link, enabled: bool) -> None:
        index = next(i for i, each in enumerate(self.graph.links) if same_link(each, link))
        now = self.graph.links[index]
        if now.enabled != enabled:
            if not self.trial:
                self._switch(now, enabled)
            self.graph.links[index] = replace(now, enabled=enabled)
            self._flipped.append(now)

    def set_routes(self, name: str, routes: list[Route]) -> None:
        """Drivers reset all formats with the routes. Those of other cameras are put back."""
        stage = self.change(name)
        settings = [each for each in _settings_of(stage, self.entity(name)) if each.port]
        stage.set_routes(routes, trial=self.trial)
        if not self.trial:
            _restore([each for each in settings if each.port and self.format(each.port)])

    def undo(self) -> None:
        """Puts back all that it can."""
        flipped = self._flipped[:]
        for link in reversed(flipped):
            with suppress(Error):
                self.switch(link, link.enabled)
        self._flipped.clear()
        before, self._before = self._before, {}
        for settings in before.values():
            _restore(settings)


def _settings_of(stage: SubDevice, entity: Entity) -> list[_Setting]:
    """In the order in which V4L2 lets each setting reset those that follow it."""
    found = []

    def note(port: Port | None, read: Callable[[], Any], write: Callable[[Any], object]) -> None:
        with suppress(DeviceError):
            if value := read():
                found.append(_Setting(port, read, write, value))

    note(None, stage.get_routes, stage.set_routes)
    routes: list[Route] = found[0].value if found else []
    ends = [end for r in routes for end in ((r.sink, r.sink_stream), (r.source, r.source_stream))]
    for pad in sorted(entity.pads, key=lambda pad: pad.is_source):
        for stream in sorted({stream for index, stream in ends if index == pad.index} or {0}):
            port = Port(pad, stream)
            where = port.where
            fmt = partial(stage.get_format, **where), partial(stage.set_format, **where)
            note(port, *fmt)
            for target in ("crop", "compose"):
                read = partial(stage.get_selection, target, **where)
                note(port, read, partial(stage.set_selection, target, **where))
            if pad.is_source:
                note(port, *fmt)
            note(port, partial(stage.get_fps, **where), partial(stage.set_fps, **where))
    for id in TIMING_CONTROLS:
        if (control := stage.controls.get(id)) and control.info.writable:
            with suppress(DeviceError):
                read = partial(getattr, control, "value")
                found.append(_Setting(None, read, partial(setattr, control, "value"), read()))
    return found


def _restore(settings: list[_Setting]) -> None:
    for each in settings:
        try:
            if each.read() != each.value:
                each.write(each.value)
        except Error as error:
            _log.info("Not put back: %s", error)
