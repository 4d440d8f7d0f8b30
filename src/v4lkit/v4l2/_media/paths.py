"""The ways through a graph: along links, and along the routes inside its entities."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ..._errors import DeviceError, FormatError
from .graph import Entity, EntityFunction, Graph, Link
from .stages import Port, Stages
from .storage import carries_pictures
from .subdevice import Route

# Video decoders have sink pads for their connectors.
_SOURCES = (EntityFunction.CAM_SENSOR, EntityFunction.DV_DECODER, EntityFunction.ATV_DECODER)


@dataclass(frozen=True)
class Hop:
    """A link and the stream on it. `routed` says whether that stream reaches the link already."""

    link: Link
    stream: int = 0
    routed: bool = True

    @property
    def source(self) -> Port:
        return Port(self.link.source, self.stream)

    @property
    def sink(self) -> Port:
        return Port(self.link.sink, self.stream)


def is_source(graph: Graph, entity: Entity) -> bool:
    """Whether pictures begin here. A receiver with no sensor attached is no source."""
    fed = any(
        link.sink.entity == entity.name and graph.entity(link.source.entity).is_subdevice
        for link in graph.links
    )
    plausible = entity.function in _SOURCES or all(pad.is_source for pad in entity.pads)
    return entity.is_subdevice and plausible and not fed


def chains_to(graph: Graph, target: Entity, source: Entity | None = None) -> list[list[Link]]:
    """Every chain of links from a source to `target`, whatever the routes say."""
    return [
        chain
        for chain in _chains_to(graph, target.name, ())
        if (first := graph.entity(chain[0].source.entity)) == source
        or (source is None and is_source(graph, first))
    ]


def find_path(stages: Stages, target: Entity, source: Entity | None = None) -> list[Hop]:
    """The path to `target` with the fewest links and routes to switch on, then the shortest."""
    chains = chains_to(stages.graph, target, source)
    origin = source.name if source else "any sensor"
    if not chains:
        raise FormatError(f"No links lead from {origin} to {target.name}.")
    paths = [path for chain in chains if (path := _follow(stages, chain))]
    if not paths:
        raise FormatError(
            f"Links lead from {origin} to {target.name}, but no route carries pictures along them, "
            "and this kernel does not let programs set routes. Use another video node."
        )
    return min(
        paths,
        key=lambda path: (sum(2 - hop.link.enabled - hop.routed for hop in path), len(path)),
    )


def outputs(stages: Stages, sink: Port) -> list[Port]:
    """Where the pictures that enter an entity here leave it."""
    name = sink.pad.entity
    pads = stages.entity(name).pads
    if not stages.entity(name).is_subdevice:
        return [Port(pad) for pad in pads if pad.is_source]
    routes = stages.subdevice(name).get_routes()
    if routes is not None:
        ports = [
            Port(pad, route.source_stream)
            for route in routes
            for pad in pads
            if route.active and (route.sink, route.sink_stream) == (sink.pad.index, sink.stream)
            if pad.index == route.source
        ]
        return [port for port in ports if _has_pictures(stages, port)]
    # Most kernels keep the routes to themselves. A pad that has none has no format either.
    live = [port for port in map(Port, pads) if _has_pictures(stages, port)]
    ports = [port for port in live if port.pad.is_source]
    if sink not in live:
        return []
    return _followers(stages, sink, ports) if 1 < len(ports) < len(live) - 1 else ports


def add_route(stages: Stages, sink: Port, source: Port) -> None:
    name = sink.pad.entity
    new = Route(sink.pad.index, source.pad.index, sink.stream, source.stream)
    kept = [
        each
        for each in stages.subdevice(name).get_routes() or ()
        if (each.source, each.source_stream) != (new.source, new.source_stream)
    ]
    try:
        stages.set_routes(name, [*kept, new])
    except FormatError:
        # Most hardware cannot send one stream to two places.
        kept = [
            each for each in kept if (each.sink, each.sink_stream) != (new.sink, new.sink_stream)
        ]
        stages.set_routes(name, [*kept, new])


def _chains_to(graph: Graph, name: str, seen: tuple[str, ...]) -> Iterator[list[Link]]:
    for link in graph.links:
        if link.sink.entity == name and link.source.entity not in (name, *seen):
            yield [link]
            for chain in _chains_to(graph, link.source.entity, (name, *seen)):
                yield [*chain, link]


def _follow(stages: Stages, chain: list[Link]) -> list[Hop] | None:
    """None if the chain needs a route that cannot be set."""
    first = Port(chain[0].source)
    if stages.entity(first.pad.entity).is_subdevice and not _has_pictures(stages, first):
        return None
    path = [Hop(chain[0])]
    for link in chain[1:]:
        sink = path[-1].sink
        if found := [port for port in outputs(stages, sink) if port.pad == link.source]:
            path.append(Hop(link, found[0].stream))
            continue
        routes = stages.subdevice(sink.pad.entity).get_routes()
        if routes is None:
            return None
        # A link can carry several cameras' streams only to an entity that has routes itself.
        after = stages.entity(link.sink.entity)
        shared = after.is_subdevice and stages.subdevice(after.name).get_routes() is not None
        taken = {each.source_stream for each in routes if each.source == link.source.index}
        stream = min(set(range(len(taken) + 1)) - taken) if shared else 0
        path.append(Hop(link, stream, routed=False))
    return path


def _has_pictures(stages: Stages, port: Port) -> bool:
    fmt = stages.format(port)
    return fmt is not None and carries_pictures(fmt.code)


def _followers(stages: Stages, sink: Port, ports: list[Port]) -> list[Port]:
    """In a crossbar, a change of one input's trial format shows at the outputs that it feeds."""
    stage = stages.subdevice(sink.pad.entity)
    with suppress(DeviceError):
        old = stage.get_format(**sink.where, trial=True)
        before = [stage.get_format(**port.where, trial=True) for port in ports]
        other = replace(old, width=old.width // 2 or 320, height=old.height // 2 or 240)
        stage.set_format(other, **sink.where, trial=True)
        after = [stage.get_format(**port.where, trial=True) for port in ports]
        stage.set_format(old, **sink.where, trial=True)
        return [port for port, a, b in zip(ports, before, after, strict=True) if a != b] or ports
    return ports
