"""Switching a path on, and switching off what would keep it from streaming."""

import errno
from collections.abc import Sequence
from itertools import pairwise

from ..._errors import DeviceError
from .graph import EntityFunction, Link, Pad, same_link
from .paths import Hop, add_route, outputs
from .stages import Port, Stages


def connect(stages: Stages, path: Sequence[Hop]) -> None:
    sinks = [pad for hop in path for pad in _exclusive_inputs(stages, hop.link.sink)]
    for link in stages.graph.links[:]:
        if link.sink in sinks and not _on(path, link) and not link.immutable:
            stages.switch(link, False)
    for hop in path:
        stages.switch(hop.link, True)
    for before, hop in pairwise(path):
        if not hop.routed:
            add_route(stages, before.sink, hop.source)


def side_links(stages: Stages, path: Sequence[Hop]) -> list[Link]:
    """The links that are on, and need not be, between this pipeline and other video nodes."""
    passed = {hop.link.source.entity for hop in path}
    pads = _own_pads(stages, path)
    return [
        link
        for link in stages.graph.links
        if link.enabled and not link.immutable and not _on(path, link)
        if (link.source in pads and stages.is_node(link.sink.entity))
        or (
            stages.is_node(link.source.entity)
            and link.sink.entity in {pad.entity for pad in pads} - passed
        )
    ]


def isolate(stages: Stages, path: Sequence[Hop]) -> None:
    """Some receivers start the sensor only once every node that is linked or routed streams."""
    cut = [link for link in side_links(stages, path) if _switch_off(stages, link)]
    # An entity that now feeds nothing would still have to be set up.
    while cut:
        name = cut.pop().source.entity
        if not any(map(stages.links_from, stages.entity(name).pads)):
            feeds = [e for e in stages.graph.links if e.sink.entity == name and e.enabled]
            cut += [link for link in feeds if not link.immutable and _switch_off(stages, link)]
    _drop_metadata_routes(stages, path)


def in_use(stages: Stages, path: Sequence[Hop]) -> set[Pad]:
    """The pads that carry this source's pictures to another node that is streaming."""
    target = path[-1].link.sink.entity

    def below(port: Port, behind: tuple[str, ...]) -> set[Pad]:
        found: set[Pad] = set()
        for link in stages.links_from(port.pad):
            name = link.sink.entity
            if stages.is_node(name):
                found |= {link.sink} if name != target and stages.is_busy(name) else set()
            elif name not in behind:
                ports = outputs(stages, Port(link.sink, port.stream))
                further = set().union(*(below(each, (*behind, name)) for each in ports))
                found |= further and {link.sink, *further}
        return found and {port.pad, *found}

    return below(path[0].source, ())


def _exclusive_inputs(stages: Stages, sink: Pad) -> list[Pad]:
    """A multiplexer takes one input at a time, though each has a pad of its own."""
    entity = stages.entity(sink.entity)
    inputs = [pad for pad in entity.pads if not pad.is_source]
    selects = entity.function == EntityFunction.VID_MUX and len(inputs) == len(entity.pads) - 1
    return inputs if selects else [sink]


def _on(path: Sequence[Hop], link: Link) -> bool:
    return any(same_link(hop.link, link) for hop in path)


def _switch_off(stages: Stages, link: Link) -> bool:
    """Leaves a link on if a stream runs through it."""
    try:
        stages.switch(link, False)
    except DeviceError as error:
        if error.errno != errno.EBUSY:
            raise
        return False
    return True


def _own_pads(stages: Stages, path: Sequence[Hop]) -> set[Pad]:
    """The source pads that this source could feed, without those that another one does feed."""
    own: set[Pad] = set()
    waiting = [path[0].link.source]
    while waiting:
        if (pad := waiting.pop()) in own:
            continue
        own.add(pad)
        for link in stages.graph.links:
            entity = stages.entity(link.sink.entity)
            if link.source != pad or not entity.is_subdevice:
                continue
            rivals = [
                each.sink
                for each in stages.graph.links
                if each.enabled and each.sink.entity == entity.name
                if each.source.entity != pad.entity and not stages.is_node(each.source.entity)
            ]
            theirs = {port.pad for sink in rivals for port in outputs(stages, Port(sink))}
            waiting += [each for each in entity.pads if each.is_source and each not in theirs]
    return own


def _drop_metadata_routes(stages: Stages, path: Sequence[Hop]) -> None:
    """Where the link to a metadata node is immutable, the route to it decides."""
    if len(path) < 2:
        return
    sink = path[-2].link.sink
    unwanted = {
        link.source.index
        for pad in stages.entity(sink.entity).pads
        for link in stages.links_from(pad)
        if stages.is_node(name := link.sink.entity)
        if not stages.captures(name) and not stages.is_busy(name)
    }
    routes = (stages.subdevice(sink.entity).get_routes() or []) if unwanted else []
    kept = [each for each in routes if each.sink != sink.index or each.source not in unwanted]
    if kept != routes:
        stages.set_routes(sink.entity, kept)
