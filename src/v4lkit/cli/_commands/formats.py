"""`v4lkit formats`: the format table."""

import argparse
from collections.abc import Iterable
from typing import Any

from ...pixels import PixelFormat, pixel_formats
from .._shared.output import print_json, print_table

EXAMPLES = """\
  v4lkit formats
  v4lkit formats --family bayer
  v4lkit formats yuv420p pRAA --json"""


def configure(parser: argparse.ArgumentParser) -> None:
    families = sorted({each.family for each in pixel_formats()})
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="a name, fourcc or alias to look up"
    )
    parser.add_argument("--family", choices=families, help="show only this family")
    parser.add_argument("--json", action="store_true", help="print JSON")


def describe(pixel: PixelFormat) -> dict[str, Any]:
    origin = "" if pixel.in_v4l2 else "For files; not in V4L2."
    return {
        "name": pixel.name,
        "fourcc": pixel.fourcc,
        "family": pixel.family,
        "depth": None if pixel.compressed else pixel.depth,
        "bits_per_pixel": pixel.bits_per_pixel or None,
        "read_by": pixel.decoder,
        "writable": pixel.writable,
        "note": pixel.note or origin,
    }


HEADERS = ("Name", "Fourcc", "Family", "Depth", "Bits/pixel", "Read by", "Write")


def cells(pixel: PixelFormat) -> list[str]:
    def spelt(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "-" if value is None else f"{value:g}" if isinstance(value, float) else str(value)

    return [spelt(value) for key, value in describe(pixel).items() if key != "note"]


def notes(pixels: Iterable[PixelFormat]) -> list[tuple[str, str]]:
    """Each note once, after the names that it is about."""
    names: dict[str, list[str]] = {}
    for pixel in pixels:
        names.setdefault(describe(pixel)["note"], []).append(pixel.name)
    return [(", ".join(each), note) for note, each in names.items() if note]


def run(args: argparse.Namespace) -> int:
    named = [PixelFormat.find(name) for name in args.names] or pixel_formats()
    chosen = [each for each in named if args.family in (None, each.family)]
    if args.json:
        print_json([describe(each) for each in chosen])
    else:
        print_table(HEADERS, map(cells, chosen))
        for names, note in notes(chosen):
            print(f"\n{names}: {note}")
    return 0
