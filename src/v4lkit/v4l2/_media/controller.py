"""`MediaDevice`."""

import contextlib
import errno
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.enums import member
from ..._kernel.handle import Handle, new
from ..._kernel.node import name_of
from ..._native._device import ffi, lib
from ...pixels import Format, PixelFormat
from .._core.bus_codes import BusCode
from .._core.capabilities import version_text
from .._core.geometry import as_size, interval_for
from .graph import Entity, Graph, Link, Pad, read_graph
from .paths import find_path
from .pipeline import Goal, Pipeline
from .request import MediaRequest
from .stages import Stages
from .subdevice import SubDevice

EntityKey = Entity | str | int | Path


@dataclass(frozen=True)
class MediaInfo:
    driver: str
    model: str
    serial: str
    bus_info: str
    hardware_revision: int
    version: str


def media_devices() -> list[Path]:
    """The /dev/media* nodes, in the order of their numbers."""
    return sorted(Path("/dev").glob("media[0-9]*"), key=lambda path: (len(path.name), path.name))


class MediaDevice(Handle):
    """An open /dev/media* node, by path or number. An entity is given by name, id or node."""

    def __init__(self, path: str | os.PathLike[str] | int) -> None:
        super().__init__(f"/dev/media{path}" if isinstance(path, int) else path)
        struct = new("media_device_info")
        try:
            if self._node.ioctl("MEDIA_IOC_DEVICE_INFO", struct, allow=(errno.ENOTTY,)) < 0:
                raise Unsupported(
                    f"{self.path} is no media controller: it lacks MEDIA_IOC_DEVICE_INFO. "
                    "MediaDevice.of() finds the one that a video node belongs to."
                )
        except BaseException:
            self.close()
            raise
        names = (struct.driver, struct.model, struct.serial, struct.bus_info)
        driver, model, serial, bus_info = map(name_of, names)
        version = version_text(struct.driver_version)
        self._info = MediaInfo(driver, model, serial, bus_info, struct.hw_revision, version)

    @classmethod
    def of(cls, node: str | os.PathLike[str]) -> "MediaDevice":
        """Opens the media controller whose graph holds a video node or sub-device."""
        wanted, problem = Path(node).resolve(), ""
        for path in media_devices():
            try:
                with cls(path) as media:
                    if any(each.path and each.path.resolve() == wanted for each in media.entities):
                        return cls(path)
            except DeviceError as error:
                problem = f" {error}"
        raise Unsupported(f"{node} is in no media graph.{problem}", errno.ENOENT)

    @property
    def info(self) -> MediaInfo:
        return self._info

    @property
    def entities(self) -> list[Entity]:
        return read_graph(self._node).entities

    @property
    def links(self) -> list[Link]:
        """The data links, as they are now."""
        return read_graph(self._node).links

    def entity(self, key: EntityKey) -> Entity:
        return read_graph(self._node).entity(key)

    def subdevice(self, key: EntityKey) -> SubDevice:
        """Opens an entity's sub-device."""
        entity = self.entity(key)
        if entity.path is None or not entity.is_subdevice:
            hint = f" Open {entity.path} as a Device." if entity.path else ""
            raise Unsupported(f"{entity.name} of {self.path} has no sub-device node.{hint}")
        return SubDevice(entity.path)

    def link(self, source: EntityKey | Pad, sink: EntityKey | Pad, enabled: bool = True) -> None:
        """Switches a link. Name the pad as "entity:index" where two entities share several."""
        graph = read_graph(self._node)
        sources, sinks = graph.pads(source), graph.pads(sink)
        found = [each for each in graph.links if each.source in sources and each.sink in sinks]
        if len(found) != 1:
            near = found or [e for e in graph.links if e.source in sources or e.sink in sinks]
            raise FormatError(
                f"{self.path} has {len(found) or 'no'} links from {source} to {sink}. "
                f"It has: {', '.join(map(str, near or graph.links))}."
            )
        self._switch(graph, found[0], enabled)

    def configure(
        self,
        node: EntityKey,
        pixel_format: PixelFormat | str | None = None,
        size: Sequence[int] | None = None,
        *,
        source: EntityKey | None = None,
        code: BusCode | str | None = None,
        fps: float | Fraction | None = None,
    ) -> Format:
        """Sets up the path from a sensor to a video node, and returns the node's format.

        It switches on the path's links and routes, and switches off rival links and mutable links
        to the pipeline's other video nodes. It sets the sensor to `code`, and to the nearest `size`
        and `fps` that it has. It carries that format along, uncropped, and into every branch that
        is on. A branch that cannot take it is switched off. After a failure, everything is as it
        was.
        """
        stored = PixelFormat.find(pixel_format) if isinstance(pixel_format, str) else pixel_format
        sides = None if size is None else as_size(size)
        goal = Goal(stored, sides, None if code is None else member(BusCode, code))
        interval = None if fps is None else interval_for(fps)
        with self._stages() as stages:
            origin = None if source is None else stages.graph.entity(source)
            pipeline = Pipeline(stages, find_path(stages, stages.graph.entity(node), origin))
            fmt = pipeline.set_up(goal)
            if interval and not pipeline.set_rate(1 / Fraction(**interval)):
                raise Unsupported(f"The rate of {pipeline.source.pad.entity} cannot be set.")
        return fmt

    def request(self) -> MediaRequest:
        """A new request, which ties control values to one buffer."""
        fd = ffi.new("int *")
        self._node.ioctl("MEDIA_IOC_REQUEST_ALLOC", fd)
        return MediaRequest(fd[0], self.path)

    @contextlib.contextmanager
    def _stages(self, *, trial: bool = False) -> Iterator[Stages]:
        """If the block fails, its changes are undone."""
        graph = read_graph(self._node)
        with Stages(graph, partial(self._switch, graph), trial=trial) as stages:
            try:
                yield stages
            except BaseException:
                stages.undo()
                raise

    def _switch(self, graph: Graph, link: Link, enabled: bool) -> None:
        failed = f"Cannot switch {link} {'on' if enabled else 'off'} in {self.path}"
        if link.immutable:
            if enabled != link.enabled:
                raise DeviceError(f"{failed}: it is immutable.", errno.EINVAL)
            return
        source, sink = (
            {"entity": graph.entity(pad.entity).id, "index": pad.index}
            for pad in (link.source, link.sink)
        )
        # The kernel refuses a request that would change any other flag.
        flags = lib.MEDIA_LNK_FL_DYNAMIC if link.dynamic else 0
        flags |= lib.MEDIA_LNK_FL_ENABLED if enabled else 0
        struct = new("media_link_desc", source=source, sink=sink, flags=flags)
        if self._node.ioctl("MEDIA_IOC_SETUP_LINK", struct, allow=(errno.EBUSY,)) < 0:
            raise DeviceError(
                f"{failed}: a stream runs through it, or another link into {link.sink} is on.",
                errno.EBUSY,
            )
