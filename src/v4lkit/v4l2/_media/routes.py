"""Choosing a route through a graph."""

from collections.abc import Iterator

from ..._errors import FormatError
from .graph import Entity, Graph, Link


def find_route(graph: Graph, target: Entity, source: Entity | None) -> list[Link]:
    """The links from a source to `target`, with the fewest to switch on, and then the fewest."""
    routes = [
        route
        for route in _routes_to(graph, target.name, ())
        if (first := graph.entity(route[0].source.entity)) == source
        or (source is None and first.is_subdevice and all(pad.is_source for pad in first.pads))
    ]
    if not routes:
        origin = source.name if source else "any sensor"
        raise FormatError(f"No links lead from {origin} to {target.name}.")
    return min(routes, key=lambda route: (sum(not link.enabled for link in route), len(route)))


def _routes_to(graph: Graph, name: str, seen: tuple[str, ...]) -> Iterator[list[Link]]:
    for link in graph.links:
        if link.sink.entity == name and link.source.entity not in (name, *seen):
            yield [link]
            for route in _routes_to(graph, link.source.entity, (name, *seen)):
                yield [*route, link]
