"""Sub-devices and the media controller. After Linux 6.12's v4l2-subdev.c and mc-entity.c."""

import copy
import errno
from dataclasses import dataclass, replace

from v4lkit._native._device import ffi, lib
from v4lkit.v4l2 import BusCode, EntityFunction

from .core import CAPTURE, IO_MC, V4l2Node, VideoNode
from .machine import Node, nth, refuse_if, takes

ON, FIXED, OFF = 1, 3, 0
CROP, COMPOSE = 0, 0x100


@dataclass(frozen=True)
class Bus:
    """A pad's format."""

    code: BusCode
    width: int
    height: int
    colorspace: int = 0

    @property
    def size(self):
        return self.width, self.height

    def sized(self, width, height):
        return replace(self, width=width, height=height)


class Subdev(V4l2Node):
    """A state has each pad's format under its number, and rectangles under (pad, target).

    One with `routes`, as (sink, source) pairs, has formats only on the pads that those name.
    """

    stem, name, function = "v4l-subdev", "", EntityFunction.VID_IF_BRIDGE
    sinks, sources, takes_codes, routes = 1, 1, (), None
    default = Bus(BusCode.UYVY8_1X16, 640, 480)

    def __init__(self, name=None):
        super().__init__()
        self.name = name or self.name
        self.active = self.first_state()
        self.trial = copy.copy(self.active)

    def first_state(self):
        routed = None if self.routes is None else {pad for route in self.routes for pad in route}
        return dict.fromkeys(
            range(self.sinks + self.sources) if routed is None else routed, self.default
        )

    def outputs(self, sink):
        if self.routes is None:
            return range(self.sinks, self.sinks + self.sources)
        return [source for start, source in self.routes if start == sink]

    def codes(self, pad):
        return self.takes_codes if pad < self.sinks else [self.active[pad].code]

    def set_format(self, state, pad, bus):
        """A plain bridge: its source pads follow its sink pad."""
        if pad < self.sinks:
            bus = bus if bus.code in self.takes_codes else replace(bus, code=self.takes_codes[0])
            state.update(dict.fromkeys([pad, *self.outputs(pad)], bus))

    def set_rectangle(self, state, pad, target, rect):
        state[pad, target] = rect

    def state(self, call):
        state = self.active if call.which else self.trial
        refuse_if(call.pad not in state)
        return state

    @takes("struct v4l2_subdev_mbus_code_enum")
    def subdev_enum_mbus_code(self, entry):
        self.state(entry)
        entry.code = nth(self.codes(entry.pad), entry.index)

    @takes("struct v4l2_subdev_format")
    def subdev_g_fmt(self, call):
        bus, told = self.state(call)[call.pad], call.format
        told.code, told.width, told.height, told.field = bus.code, *bus.size, 1
        told.colorspace = bus.colorspace

    @takes("struct v4l2_subdev_format")
    def subdev_s_fmt(self, call):
        asked = call.format
        bus = Bus(BusCode(asked.code), asked.width, asked.height, asked.colorspace)
        self.set_format(self.state(call), call.pad, bus)
        self.subdev_g_fmt(call)

    @takes("struct v4l2_subdev_selection")
    def subdev_g_selection(self, call):
        state = self.state(call)
        refuse_if((call.pad, call.target) not in state)
        call.r.left, call.r.top, call.r.width, call.r.height = state[call.pad, call.target]

    @takes("struct v4l2_subdev_selection")
    def subdev_s_selection(self, call):
        state, r = self.state(call), call.r
        refuse_if((call.pad, call.target) not in state)
        self.set_rectangle(state, call.pad, call.target, (r.left, r.top, r.width, r.height))
        self.subdev_g_selection(call)

    @takes("vk_subdev_routing")
    def subdev_g_routing(self, call):
        refuse_if(self.routes is None or not self.graph.streams_api, errno.ENOTTY)
        table, call.num_routes = (
            ffi.cast("struct v4l2_subdev_route *", call.routes),
            len(self.routes),
        )
        for entry, route in zip(table[0 : call.len_routes], self.routes, strict=False):
            entry.sink_pad, entry.source_pad, entry.flags = *route, lib.V4L2_SUBDEV_ROUTE_FL_ACTIVE

    @takes("vk_subdev_routing")
    def subdev_s_routing(self, call):
        refuse_if(self.routes is None or not self.graph.streams_api, errno.ENOTTY)
        table = ffi.cast("struct v4l2_subdev_route *", call.routes)[0 : call.num_routes]
        routes = [(each.sink_pad, each.source_pad) for each in table]
        refuse_if(not self.can_route(routes), errno.ENXIO)
        if call.which:
            self.routes = routes
            self.active = self.first_state()
        self.subdev_g_routing(call)

    def can_route(self, routes):
        """One to one."""
        return all(len(set(ends)) == len(ends) for ends in zip(*routes, strict=True))


class GraphNode(VideoNode):
    """`table` gives the bus codes that each pixel format needs."""

    caps, function, sinks, sources = VideoNode.caps | IO_MC, EntityFunction.IO_V4L, 1, 0

    def __init__(self, name, table):
        self.name, self.table, self.listed = name, table, list(table)
        super().__init__()

    def offers(self, kind, code):
        return [name for name, codes in self.table.items() if not code or code in codes]

    def accepts(self, bus):
        return bus.size == self.picture.size and bus.code in self.table[self.picture.name]

    def validate(self):
        self.graph.validate(self)
        return self.graph.starts(self)


class DataNode(GraphNode):
    """A node for metadata: statistics and embedded data, or with `output` parameters."""

    def __init__(self, name, output=False):
        super().__init__(name, {})
        self.caps = self.caps & ~0x1000 | (0x800_0000 if output else 0x80_0000)
        self.sinks, self.sources = int(not output), int(output)

    def accepts(self, bus):
        return True


class Graph(Node):
    """Stock kernels are built with `streams_api` off, and then keep routes to themselves."""

    stem, streams_api = "media", False

    def __init__(self, machine, links):
        """`links` are (source, pad, sink, pad, flags)."""
        super().__init__()
        self.links = {link[:4]: link[4] for link in links}
        self.entities = list(dict.fromkeys(end for link in links for end in (link[0], link[2])))
        for each in (*self.entities, self):
            machine.add(each).graph = self

    def __getitem__(self, name):
        return next(each for each in self.entities if each.name == name)

    def enabled(self):
        return [link for link, flags in self.links.items() if flags & ON]

    def snapshot(self):
        """All that a program could have changed."""
        states = {
            each.name: (
                getattr(each, "picture", None) or getattr(each, "active", None),
                getattr(each, "routes", None),
                each.controls,
            )
            for each in self.entities
        }
        return list(self.links.values()), copy.deepcopy(states)

    def pipeline(self, node):
        """The links that are on and connected to the node, through routed pads."""
        pads, found = [(node, 0)], []
        for entity, pad in pads:
            near = [(entity, each) for each in self._joined(entity, pad)]
            for link in self.enabled():
                if (entity, pad) in (link[:2], link[2:]) and link not in found:
                    found.append(link)
                    near += [link[:2], link[2:]]
            pads += [each for each in dict.fromkeys(near) if each not in pads]
        return found

    @staticmethod
    def _joined(entity, pad):
        if getattr(entity, "routes", None) is None:
            return range(entity.sinks + entity.sources)
        return [end for route in entity.routes if pad in route for end in route]

    def validate(self, node):
        links = self.pipeline(node)
        refuse_if(not any(link[0].sinks == 0 for link in links), errno.ENOLINK)
        for source, pad, sink, sink_pad in links:
            if isinstance(source, Subdev):
                refuse_if(pad not in source.active)
                bus = source.active[pad]
                if isinstance(sink, Subdev):
                    other = sink.active[sink_pad]
                    refuse_if((bus.code, bus.size) != (other.code, other.size), errno.EPIPE)
                else:
                    refuse_if(not sink.accepts(bus), errno.EPIPE)

    def starts(self, node):
        return True

    @takes("struct media_device_info")
    def device_info(self, info):
        info.driver = type(self).__name__.lower().encode()

    @takes("struct media_link_desc")
    def setup_link(self, call):
        source, sink = (self.entities[end.entity // 100 - 1] for end in (call.source, call.sink))
        link = (source, call.source.index, sink, call.sink.index)
        streaming = [
            e for e in self.entities if isinstance(e, VideoNode) and e.queues[CAPTURE].started
        ]
        refuse_if(any(link in self.pipeline(each) for each in streaming), errno.EBUSY)
        refuse_if(self.links[link] == FIXED)
        self.links[link] = call.flags

    @takes("struct media_v2_topology")
    def g_topology(self, call):
        """An entity's id is a multiple of 100. Its interface and pads follow."""
        ids = {each: 100 * (n + 1) for n, each in enumerate(self.entities)}
        links = [
            (ids[a] + 2 + i, ids[b] + 2 + j, flags) for (a, i, b, j), flags in self.links.items()
        ]
        links += [(id + 1, id, FIXED) for id in ids.values()]
        tables = {
            ("entities", "entity"): [
                {"id": id, "name": each.name.encode(), "function": each.function}
                for each, id in ids.items()
            ],
            ("interfaces", "interface"): [
                {"id": id + 1, "devnode": {"minor": each.minor}} for each, id in ids.items()
            ],
            ("pads", "pad"): [
                {"id": id + 2 + i, "entity_id": id, "index": i, "flags": 1 + (i >= each.sinks)}
                for each, id in ids.items()
                for i in range(each.sinks + each.sources)
            ],
            ("links", "link"): [
                {"source_id": source, "sink_id": sink, "flags": flags}
                for source, sink, flags in links
            ],
        }
        for (kind, name), rows in tables.items():
            setattr(call, f"num_{kind}", len(rows))
            if address := getattr(call, f"ptr_{kind}"):
                ffi.cast(f"struct media_v2_{name} *", address)[0 : len(rows)] = rows
