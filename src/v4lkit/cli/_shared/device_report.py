"""Everything that a node says about itself, for `v4lkit info`. It changes nothing."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..._errors import DeviceError, Disconnected, FormatError
from ...v4l2 import (
    BufferType,
    Device,
    Entity,
    FormatDescription,
    IntervalRange,
    MediaDevice,
    SelectionTarget,
    Size,
    SizeRange,
    SubDevice,
)
from ...v4l2._internal import graph_of, pipeline_of

Report = dict[str, Any]


def _ask(question: Callable[..., Any], *arguments: Any) -> Any:
    """The answer, or None where the driver has none."""
    try:
        return question(*arguments)
    except Disconnected:
        raise
    except (DeviceError, FormatError):
        return None


def survey_device(device: Device) -> Report:
    caps = device.capabilities
    media = _ask(MediaDevice.of, device.path)
    if media:
        media.close()
    return {
        "path": device.path,
        "name": caps.card,
        "driver": caps.driver,
        "version": caps.version,
        "bus_info": caps.bus_info,
        "capabilities": caps.flags,
        "media": media and media.path,
        "priority": _ask(lambda: device.priority),
        **_connectors(device),
        **_signal(device),
        "tuners": [_radio(each) for each in _ask(lambda: device.tuners) or ()],
        "modulators": [_radio(each) for each in _ask(lambda: device.modulators) or ()],
        "streams": [_stream(device, kind) for kind in device.buffer_types],
        "controls": list(device.controls),
        "source": _ask(_source, device),
    }


def _source(device: Device) -> Report | None:
    """On a media graph the modes are the sensor's, while the node lists all that it can store."""
    if not (graph := graph_of(device)):
        return None
    with pipeline_of(device, graph, trial=True) as pipeline:
        path = pipeline.parts[0].path
    assert path
    with SubDevice(path) as source:
        return survey_subdevice(source)


def _connectors(device: Device) -> Report:
    report = {}
    for name in ("input", "output", "audio_input", "audio_output"):
        report[f"{name}s"] = _ask(getattr, device, f"{name}s") or []
        selected = _ask(getattr, device, name)
        report[name] = selected.index if selected else None
    return report


def _radio(radio: Any) -> Report:
    names = ("index", "name", "type", "frequency", "bands")
    return {name: _ask(getattr, radio, name) for name in names}


def _signal(node: Device | SubDevice) -> Report:
    timings = _ask(lambda: node.dv_timings)
    return {
        "standard": _ask(lambda: node.standard),
        "standards": _ask(lambda: node.standards) or [],
        "dv_timings": timings and {"name": timings.name, **vars(timings)},
    }


def _selections(get: Callable[..., Any], where: Any) -> Report:
    rects = {target.name.lower(): _ask(get, target, where) for target in SelectionTarget}
    return {name: rect for name, rect in rects.items() if rect}


def _stream(device: Device, kind: BufferType) -> Report:
    report: Report = {
        "type": kind,
        "format": None,
        "fps": None,
        "selections": {},
        "pixel_aspect": None,
    }
    if kind.is_video:
        report |= {
            "format": _ask(device.get_format, kind),
            "fps": _ask(device.get_fps, kind),
            "selections": _selections(device.get_selection, kind),
            "pixel_aspect": _ask(device.pixel_aspect, kind),
        }
    report["data_format"] = None if kind.is_video else _ask(device.get_data_format, kind)
    offers = _ask(device.formats, kind) or []
    return {**report, "formats": [_offer(device, each, kind.is_video) for each in offers]}


def _offer(device: Device, offer: FormatDescription, has_sizes: bool) -> Report:
    sizes = (has_sizes and _ask(device.frame_sizes, offer.pixel_format)) or []
    modes = []
    for size in sizes:
        largest: Size = size.maximum if isinstance(size, SizeRange) else size
        intervals = _ask(device.frame_intervals, offer.pixel_format, largest) or []
        modes.append({"size": size, "fps": sorted(map(_rate, intervals), key=_fastest_first)})
    return {**vars(offer), "fourcc": offer.pixel_format.fourcc, "modes": modes}


def _rate(interval: Fraction | IntervalRange) -> Any:
    if isinstance(interval, IntervalRange):
        return {"minimum": 1 / interval.maximum, "maximum": 1 / interval.minimum}
    return 1 / interval


def _fastest_first(rate: Any) -> Any:
    return -(rate["maximum"] if isinstance(rate, dict) else rate)


def survey_subdevice(node: SubDevice) -> Report:
    name, media_path, pads = None, None, range(1)
    if media := _ask(MediaDevice.of, node.path):
        with media:
            entity = media.entity(node.path)
        name, media_path, pads = entity.name, media.path, range(len(entity.pads))
    return {
        "path": node.path,
        "name": name,
        "media": media_path,
        "read_only": node.read_only,
        "routes": _ask(node.get_routes),
        **_signal(node),
        "pads": [_pad(node, index) | {"formats": _bus_offers(node, index)} for index in pads],
        "controls": list(node.controls),
    }


def _pad(node: SubDevice, index: int) -> Report:
    return {
        "index": index,
        "format": _ask(node.get_format, index),
        "fps": _ask(node.get_fps, index),
        "selections": _selections(node.get_selection, index),
    }


def _bus_offers(node: SubDevice, pad: int) -> list[Report]:
    codes = _ask(node.codes, pad) or []
    return [{"code": code, "sizes": _ask(node.frame_sizes, code, pad) or []} for code in codes]


def survey_media(media: MediaDevice) -> Report:
    entities = [{**vars(each), **_state_of(each)} for each in media.entities]
    return {"path": media.path, **vars(media.info), "entities": entities, "links": media.links}


def _state_of(entity: Entity) -> Report:
    blank: Report = {"format": None, "fps": None, "selections": {}}
    pads = [vars(pad) | blank for pad in entity.pads]
    if node := entity.is_subdevice and _ask(SubDevice, entity.path):
        with node:
            pads = [pad | _pad(node, pad["index"]) for pad in pads]
            return {"pads": pads, "routes": _ask(node.get_routes)}
    return {"pads": pads, "routes": None}
