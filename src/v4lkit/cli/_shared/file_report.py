"""What `v4lkit info` says about a file and about the test pattern."""

import os
from typing import Any

from ...camera import Camera
from ...dumps import Dump
from ...pixels import Format


def _format_facts(fmt: Format) -> dict[str, Any]:
    pixel = fmt.pixel_format
    facts: dict[str, Any] = {"Format": f"{fmt} (fourcc '{pixel.fourcc}')"}
    if pixel.compressed:
        return facts
    colors = [fmt.matrix if pixel.family == "yuv" else "", f"{fmt.range} range"]
    return facts | {
        "Samples": f"{pixel.family}, {pixel.depth} bits",
        "Colour": ", ".join(filter(None, colors)),
        "Fields": fmt.field != "none" and fmt.field,
        "Strides": ", ".join(map(str, fmt.strides)),
        "Planes at": len(fmt.offsets) > 1 and ", ".join(map(str, fmt.offsets)),
        "Frame size": f"{fmt.nbytes:,} bytes",
    }


def survey_file(name: str, dump: Dump) -> dict[str, Any]:
    frames = len(dump) if dump.path else sum(1 for _ in dump)
    return {
        "path": name,
        "kind": dump.kind,
        "bytes": os.path.getsize(dump.path) if dump.path else None,
        "format": dump.format,
        "frames": frames,
        "fps": dump.fps,
        "seconds": dump.fps and frames / dump.fps,
    }


def file_facts(report: dict[str, Any]) -> dict[str, Any]:
    fps, nbytes = report["fps"], report["bytes"]
    return {
        "File": report["path"] + (f", {nbytes:,} bytes" if nbytes else ""),
        "Kind": report["kind"],
        **_format_facts(report["format"]),
        "Frames": f"{report['frames']:,}",
        "Rate": fps and f"{float(fps):.6g} fps, which makes {float(report['seconds']):.6g} s",
    }


def survey_pattern(camera: Camera) -> dict[str, Any]:
    return {
        "id": camera.id,
        "name": camera.name,
        "format": camera.format,
        "fps": camera.fps,
        "controls": list(camera.controls),
    }


def pattern_facts(report: dict[str, Any]) -> dict[str, Any]:
    return {
        "Source": f"{report['id']}, {report['name']}",
        **_format_facts(report["format"]),
        "Rate": f"{float(report['fps']):.6g} fps",
        "Modes": "any size and rate, in MJPEG or any format that `v4lkit formats` lists as written",
        "Controls": f"{len(report['controls'])}: see `v4lkit controls {report['id']}`",
    }
