"""Choosing a route through a graph, and carrying one format along it."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..._errors import DeviceError, FormatError, Unsupported
from ...pixels import Format, PixelFormat
from .._base import Capability
from .._device import Device
from .._geometry import Size
from ._bus_codes import BusCode
from ._bus_format import BusFormat
from ._graph import Entity, Graph, Link, Pad
from ._subdevice import SubDevice

_PLAIN = {"Y8": ("GREY",), "RGB888": ("RGB24", "BGR24"), "BGR888": ("BGR24", "RGB24")}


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


def memory_formats(code: BusCode) -> tuple[str, ...]:
    """The names of the pixel formats that store a bus format's samples unchanged."""
    samples = re.sub(r"_\d+(_5)?X\d+.*", "", code.name)
    if re.fullmatch("[YUV]{4}8", samples):
        return (samples[:4],)
    if re.fullmatch(r"(S[RGB]{4}|Y)1\d", samples):
        return (samples, samples + "P")
    return _PLAIN.get(samples, (samples.replace("_", ""),))


def carry_format(
    graph: Graph,
    route: Sequence[Link],
    pixel_format: PixelFormat | None,
    size: Size | None,
    code: BusCode | None,
    undo: contextlib.ExitStack,
) -> Format:
    """Sets the source's format, each pad's after it, and the node's. `undo` learns the old ones."""
    with contextlib.ExitStack() as opened:
        stages = {
            entity.name: opened.enter_context(SubDevice(entity.path))
            for entity in (graph.entity(link.source.entity) for link in route)
            if entity.path and entity.is_subdevice
        }
        if route[0].source.entity not in stages:
            raise Unsupported(f"{route[0].source.entity} has no sub-device node to set it up by.")
        pads = [pad for link in route for pad in (link.source, link.sink) if pad.entity in stages]
        for pad in reversed(pads):
            stage = stages[pad.entity]
            undo.callback(_put_back, stage.path, pad.index, stage.get_format(pad.index))
        fmt = _start(stages[pads[0].entity], pads[0], pixel_format, size, code)
        for pad in pads[1:]:
            step = _leave if pad.is_source else _enter
            fmt = step(stages[pad.entity], pad, fmt, pixel_format)
    return _store(graph.entity(route[-1].sink.entity), fmt, pixel_format)


def _put_back(path: Path, pad: int, fmt: BusFormat) -> None:
    with contextlib.suppress(DeviceError), SubDevice(path) as stage:
        stage.set_format(fmt, pad=pad)


def _code_for(stage: SubDevice, pad: Pad, pixel_format: PixelFormat | None) -> BusCode | None:
    """A code of the pad's that gives the pixel format with no conversion: its own if that does."""
    codes = (stage.get_format(pad.index).code, *stage.codes(pad.index)) if pixel_format else ()
    name = pixel_format.name if pixel_format else None
    return next((code for code in codes if name in memory_formats(code)), None)


def _start(
    stage: SubDevice,
    pad: Pad,
    pixel_format: PixelFormat | None,
    size: Size | None,
    code: BusCode | None,
) -> BusFormat:
    if stage.read_only:
        granted = stage.get_format(pad.index)
    else:
        granted = stage.set_format(code or _code_for(stage, pad, pixel_format), size, pad=pad.index)
    if code is not None and granted.code != code:
        offers = ", ".join(each.name for each in stage.codes(pad.index))
        raise FormatError(f"{pad} cannot send {code.name}. It offers: {offers}.")
    return granted


def _enter(stage: SubDevice, pad: Pad, fmt: BusFormat, _: PixelFormat | None) -> BusFormat:
    granted = stage.set_format(fmt, pad=pad.index)
    if (granted.code, granted.size) != (fmt.code, fmt.size):
        raise FormatError(
            f"{pad} cannot take {fmt}; it proposes {granted}. Give a code= and size= that the "
            "source and it share."
        )
    _uncrop(stage, pad, fmt.size)
    return granted


def _leave(stage: SubDevice, pad: Pad, fmt: BusFormat, stored: PixelFormat | None) -> BusFormat:
    _uncrop(stage, pad, fmt.size)
    now = stage.get_format(pad.index)
    code = _code_for(stage, pad, stored) or now.code
    wanted = replace(now, code=code, width=fmt.width, height=fmt.height, field=fmt.field)
    return now if wanted == now else stage.set_format(wanted, pad=pad.index)


def _uncrop(stage: SubDevice, pad: Pad, size: Size) -> None:
    """Some drivers keep a crop from an earlier, smaller format."""
    with contextlib.suppress(Unsupported):
        stage.set_selection("crop", (0, 0, *size), pad=pad.index)


def _store(target: Entity, fmt: BusFormat, pixel_format: PixelFormat | None) -> Format:
    if target.path is None or target.is_subdevice:
        raise FormatError(f"{target.name} is no video node, so no frames come out of it.")
    with Device(target.path) as device:
        offers = [each.pixel_format for each in device.formats(bus_code=fmt.code)]
        unchanged = [each for each in offers if each.name in memory_formats(fmt.code)]
        filtered = Capability.IO_MC in device.capabilities
        choice = pixel_format or next(iter(unchanged or (offers if filtered else ())), None)
        if choice is None or choice not in offers:
            names = ", ".join(each.name for each in offers) or "nothing"
            as_what = f" as {choice.name}" if choice else ""
            raise FormatError(f"{target.name} cannot store {fmt}{as_what}. It offers: {names}.")
        trial = device.try_format(choice, fmt.size, field=fmt.field)
        if (trial.width, trial.height) != fmt.size:
            raise FormatError(
                f"{target.name} cannot store {fmt}; it proposes {trial.width}x{trial.height}."
            )
        return device.set_format(choice, fmt.size, field=fmt.field)
