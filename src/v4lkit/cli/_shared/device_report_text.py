"""Prints the reports of `v4lkit info` for people."""

import itertools
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from ..._text import printable
from ...v4l2 import Size
from .device_report import Report
from .nodes import plain, words
from .output import print_table


def print_facts(facts: dict[str, Any]) -> None:
    for label, value in facts.items():
        if value:
            print(f"{label + ':':<16}{printable(value)}")


def _print_section(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    if rows:
        print()
        print_table(headers, rows)


def _shared_facts(report: Report) -> dict[str, Any]:
    count, standard = len(report["controls"]), report["standard"]
    return {
        "Media graph": report["media"],
        "Standard": standard and words(standard).upper(),
        "Standards": ", ".join(each.name for each in report["standards"]),
        "Timings": report["dv_timings"] and report["dv_timings"]["name"],
        "Controls": count and f"{count}: see `v4lkit controls {report['path']}`",
    }


def print_device(report: Report) -> None:
    print_facts(
        {
            "Device": f"{report['path']}, {report['name']}",
            "Driver": f"{report['driver']} {report['version']} at {report['bus_info']}",
            "Capabilities": words(report["capabilities"]),
            **_shared_facts(report),
        }
    )
    _print_section(("Connector", "Name", "State"), list(_connector_rows(report)))
    for stream in report["streams"]:
        if stream["format"] or stream["formats"]:
            print(f"\n{words(stream['type']).replace('_', ' ').capitalize()}")
            print_facts(_stream_facts(stream))
            _print_section(("Formats", "Size", "Frames per second"), _mode_rows(stream["formats"]))
    if report["source"]:
        print("\nIts source, which decides the sizes and rates")
        print_subdevice(report["source"])


def _connector_rows(report: Report) -> Iterator[tuple[str, str, str]]:
    for kind in ("input", "output", "audio_input", "audio_output"):
        for each in report[f"{kind}s"]:
            state = ["selected", *plain(getattr(each, "status", []))]
            label = f"{kind.replace('_', ' ')} {each.index}"
            yield label, each.name, words(state) if each.index == report[kind] else ""
    for kind in ("tuner", "modulator"):
        for each in report[f"{kind}s"]:
            tuned = f"at {each['frequency'] / 1e6:g} MHz; " if each["frequency"] else ""
            bands = ", ".join(map(str, each["bands"] or ()))
            yield f"{kind} {each['index']}", each["name"], tuned + bands


def _stream_facts(stream: Report) -> dict[str, Any]:
    fmt, aspect = stream["format"], stream["pixel_aspect"]
    facts = {}
    if data := stream["data_format"]:
        facts["Format"] = f"{data.fourcc}, {data.buffer_size:,} bytes"
    if fmt:
        facts["Format"] = f"{fmt.pixel_format.name} {fmt.width}x{fmt.height}, field {fmt.field}"
        if not fmt.pixel_format.compressed:
            facts["Layout"] = f"strides {words(fmt.strides)}; {fmt.nbytes:,} bytes"
        elif fmt.strides:
            facts["Layout"] = f"strides {words(fmt.strides)}"
        matrix = f", {fmt.matrix} matrix" if fmt.pixel_format.family == "yuv" else ""
        facts["Colour"] = f"{fmt.colorspace}{matrix}, {fmt.range} range"
    return {
        **facts,
        "Rate": stream["fps"] and f"{_rate(stream['fps'])} fps",
        "Pixel aspect": aspect != 1 and aspect,
        **{
            name.replace("_", " ").capitalize(): rect
            for name, rect in stream["selections"].items()
            if name in ("crop", "crop_bounds", "compose")
        },
    }


def _rate(rate: Any) -> str:
    if isinstance(rate, dict):
        return f"{_rate(rate['minimum'])} to {_rate(rate['maximum'])}"
    return f"{round(float(rate), 2):g}"


def _mode_rows(formats: Sequence[Report]) -> list[Sequence[str]]:
    """Formats with the same sizes and rates share their rows."""
    groups: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for each in formats:
        modes = tuple((str(m["size"]), ", ".join(map(_rate, m["fps"]))) for m in each["modes"])
        groups.setdefault(modes or (("", ""),), []).append(each["pixel_format"].name)
    return [row for modes, names in groups.items() for row in _side_by_side(names, modes)]


def _side_by_side(names: Sequence[str], rows: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    lines = textwrap.wrap(" ".join(names), 32)
    blank = [""] * len(rows[0])
    return [[line or "", *(row or blank)] for line, row in itertools.zip_longest(lines, rows)]


def _pad_text(pad: Report) -> str:
    parts = [str(pad["format"])] if pad["format"] else []
    parts += [f"{_rate(pad['fps'])} fps"] if pad["fps"] else []
    rects = pad["selections"]
    return ", ".join(parts + [f"{key} {rects[key]}" for key in ("crop", "compose") if key in rects])


def print_subdevice(report: Report) -> None:
    name = f", {report['name']}" if report["name"] else ""
    access = " (read-only)" if report["read_only"] else ""
    print_facts({"Sub-device": f"{report['path']}{name}{access}", **_shared_facts(report)})
    print_facts({"Routes": ", ".join(map(str, report["routes"] or ()))})
    for pad in report["pads"]:
        print(f"\nPad {pad['index']}: {_pad_text(pad)}")
        groups: dict[tuple[Size, ...], list[str]] = {}
        for each in pad["formats"]:
            groups.setdefault(tuple(each["sizes"]), []).append(each["code"].name)
        rows = (_side_by_side(v, [[str(size)] for size in k] or [[""]]) for k, v in groups.items())
        _print_section(("Bus formats", "Size"), list(itertools.chain(*rows)))


def print_media(report: Report) -> None:
    print_facts(
        {
            "Media graph": f"{report['path']}, {report['model']}",
            "Driver": f"{report['driver']} {report['version']} at {report['bus_info']}",
            "Serial": report["serial"],
        }
    )
    for entity in report["entities"]:
        path = f" at {entity['path']}" if entity["path"] else ""
        print("\n" + printable(f"{entity['name']} ({words(entity['function'])}){path}"))
        for name in entity["ancillary"]:
            print(printable(f"  with {name}"))
        for route in entity["routes"] or ():
            print(f"  route {route}")
        for pad in entity["pads"]:
            role = "source" if pad["is_source"] else "sink"
            print(f"  pad {pad['index']} ({role}) {_pad_text(pad)}".rstrip())
            for link in report["links"]:
                near, far = (
                    (link.source, link.sink) if pad["is_source"] else (link.sink, link.source)
                )
                if (near.entity, near.index) == (entity["name"], pad["index"]):
                    state = "immutable" if link.immutable else "on" if link.enabled else "off"
                    print(printable(f"    {'->' if pad['is_source'] else '<-'} {far} [{state}]"))
