"""A snapshot of a media graph: entities, pads and links."""

import errno
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..._errors import DeviceError, FormatError
from ..._kernel.enums import OpenEnum
from ..._kernel.handle import new
from ..._kernel.node import Node, name_of
from ..._native._device import ffi, lib
from ..._text import suggestion

_MOST_OBJECTS = 65536
_STRUCTS = {"entities": "entity", "interfaces": "interface", "pads": "pad", "links": "link"}


class EntityFunction(OpenEnum):
    """What an entity does (`MEDIA_ENT_F_*`). The `IO_` ones are nodes that carry data."""

    UNKNOWN = 0x0
    DTV_DEMOD = 0x1
    TS_DEMUX = 0x2
    DTV_CA = 0x3
    DTV_NET_DECAP = 0x4
    IO_DTV = 0x1001
    IO_VBI = 0x1002
    IO_SWRADIO = 0x1003
    IF_VID_DECODER = 0x2001
    IF_AUD_DECODER = 0x2002
    AUDIO_CAPTURE = 0x3001
    AUDIO_PLAYBACK = 0x3002
    AUDIO_MIXER = 0x3003
    PROC_VIDEO_COMPOSER = 0x4001
    PROC_VIDEO_PIXEL_FORMATTER = 0x4002
    PROC_VIDEO_PIXEL_ENC_CONV = 0x4003
    PROC_VIDEO_LUT = 0x4004
    PROC_VIDEO_SCALER = 0x4005
    PROC_VIDEO_STATISTICS = 0x4006
    PROC_VIDEO_ENCODER = 0x4007
    PROC_VIDEO_DECODER = 0x4008
    PROC_VIDEO_ISP = 0x4009
    VID_MUX = 0x5001
    VID_IF_BRIDGE = 0x5002
    DV_DECODER = 0x6001
    DV_ENCODER = 0x6002
    IO_V4L = 0x1_0001
    V4L2_SUBDEV_UNKNOWN = 0x2_0000
    CAM_SENSOR = 0x2_0001
    FLASH = 0x2_0002
    LENS = 0x2_0003
    ATV_DECODER = 0x2_0004
    TUNER = 0x2_0005


@dataclass(frozen=True)
class Pad:
    """Where data enters an entity, or leaves it if `is_source`. `entity` is its name."""

    entity: str
    index: int
    is_source: bool
    must_connect: bool

    def __str__(self) -> str:
        return f"{self.entity}:{self.index}"


@dataclass(frozen=True)
class Entity:
    """One part of the hardware. `path` is its node, if it has one.

    `ancillary` names the entities that serve it, as a lens serves a sensor.
    """

    id: int
    name: str
    function: EntityFunction
    is_default: bool
    pads: tuple[Pad, ...]
    path: Path | None
    ancillary: tuple[str, ...]

    @property
    def is_subdevice(self) -> bool:
        """Whether `path` opens as a SubDevice."""
        return self.path is not None and self.path.name.startswith("v4l-subdev")


@dataclass(frozen=True)
class Link:
    """A data link. An `immutable` one is always on; a `dynamic` one can switch while streaming."""

    source: Pad
    sink: Pad
    enabled: bool
    immutable: bool
    dynamic: bool

    def __str__(self) -> str:
        return f"{self.source} -> {self.sink}"


def same_link(one: Link, other: Link) -> bool:
    """Whether they join the same pads, on or off."""
    return (one.source, one.sink) == (other.source, other.sink)


class Graph(NamedTuple):
    entities: list[Entity]
    links: list[Link]

    def entity(self, key: object) -> Entity:
        """By name, id or node."""
        key = key.id if isinstance(key, Entity) else key
        for each in self.entities:
            if key in (each.id, each.name):
                return each
        if isinstance(key, str | Path):
            for each in self.entities:
                if each.path and each.path.resolve() == Path(key).resolve():
                    return each
        names = [each.name for each in self.entities]
        hint = suggestion(str(key), names) or f" It has: {', '.join(names)}."
        raise FormatError(f"The media graph has no entity {key!r}.{hint}")

    def pads(self, key: object) -> tuple[Pad, ...]:
        """The pad that `key` is or names as "entity:index", or all pads of an entity."""
        if isinstance(key, Pad):
            return (key,)
        known = any(key == each.name for each in self.entities)
        if isinstance(key, str) and not known and (parts := re.fullmatch(r"(.+):(\d{1,9})", key)):
            return tuple(pad for pad in self.entity(parts[1]).pads if pad.index == int(parts[2]))
        return self.entity(key).pads


def read_graph(node: Node) -> Graph:
    raw = _topology(node)
    names: dict[int, str] = {}
    for each in raw["entities"]:
        name = name_of(each.name)
        names[each.id] = f"{name} #{each.id}" if name in names.values() else name
    pads = {
        each.id: Pad(
            names[each.entity_id],
            each.index,
            bool(each.flags & lib.MEDIA_PAD_FL_SOURCE),
            bool(each.flags & lib.MEDIA_PAD_FL_MUST_CONNECT),
        )
        for each in raw["pads"]
        if each.entity_id in names
    }
    # Ids are unique across all kinds of object, so a link's ends tell its kind.
    ends = [(each.source_id, each.sink_id) for each in raw["links"]]
    nodes = {each.id: _node_path(each.devnode) for each in raw["interfaces"]}
    paths = {sink: nodes[source] for source, sink in reversed(ends) if source in nodes}
    entities = [
        Entity(
            each.id,
            names[each.id],
            EntityFunction(each.function),
            bool(each.flags & lib.MEDIA_ENT_FL_DEFAULT),
            tuple(pad for pad in pads.values() if pad.entity == names[each.id]),
            paths.get(each.id),
            tuple(names[sink] for source, sink in ends if source == each.id and sink in names),
        )
        for each in raw["entities"]
    ]
    bits = (lib.MEDIA_LNK_FL_ENABLED, lib.MEDIA_LNK_FL_IMMUTABLE, lib.MEDIA_LNK_FL_DYNAMIC)
    links = [
        Link(pads[each.source_id], pads[each.sink_id], *(bool(each.flags & bit) for bit in bits))
        for each in raw["links"]
        if each.source_id in pads and each.sink_id in pads
    ]
    return Graph(entities, links)


def _topology(node: Node) -> dict[str, Any]:
    """Asks for the counts, then the objects; and again if a driver added some in between."""
    for _ in range(10):
        struct = new("media_v2_topology")
        node.ioctl("MEDIA_IOC_G_TOPOLOGY", struct)
        version, arrays = struct.topology_version, {}
        for kind, name in _STRUCTS.items():
            count = min(getattr(struct, f"num_{kind}"), _MOST_OBJECTS)
            arrays[kind] = ffi.new(f"struct media_v2_{name}[]", count)
            setattr(struct, f"num_{kind}", count)
            setattr(struct, f"ptr_{kind}", int(ffi.cast("uintptr_t", arrays[kind])))
        fits = node.ioctl("MEDIA_IOC_G_TOPOLOGY", struct, allow=(errno.ENOSPC,)) >= 0
        if fits and struct.topology_version == version:
            return arrays
    raise DeviceError(f"The graph of {node.path} keeps changing, or is too large.", errno.EAGAIN)


def _node_path(devnode: Any) -> Path | None:
    try:
        facts = Path(f"/sys/dev/char/{devnode.major}:{devnode.minor}/uevent").read_text()
    except OSError:
        return None
    name = re.search("^DEVNAME=(.+)$", facts, re.MULTILINE)
    return Path("/dev", name[1]) if name else None
