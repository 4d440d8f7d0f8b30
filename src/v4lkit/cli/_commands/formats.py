"""`v4lkit formats`: the format table."""

import argparse
from collections.abc import Iterable
from typing import Any

from ..._keywords import spell
from ..._text import printable
from ..._warn import warn
from ...pixels import PixelFormat, pixel_formats
from ...pixels._internal import Alias, aliases_of, ambiguity, implied_by
from .._shared.layout_text import layout_lines
from .._shared.output import print_json, print_table

EXAMPLES = """\
  v4lkit formats
  v4lkit formats --family bayer
  v4lkit formats drm:RGB888 SBGGR10_CSI2P
  v4lkit formats yuv420p pRAA --json"""


def configure(parser: argparse.ArgumentParser) -> None:
    families = sorted({each.family for each in pixel_formats()})
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="show the layout and aliases of this format"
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


def spelt_alias(alias: Alias) -> str:
    implied = ", ".join(f"{key} {value}" for key, value in alias.implied)
    return f"{alias.name} ({implied})" if implied else alias.name


def _details(name: str, pixel: PixelFormat) -> dict[str, Any]:
    implied = implied_by(name)
    return {
        "implies": implied,
        "layout": layout_lines(pixel, implied.get("byteorder"), implied.get("shift")),
        "aliases": {
            title: [spelt_alias(each) for each in aliases]
            for title, aliases in aliases_of(pixel).items()
        },
    }


def _print_details(name: str, pixel: PixelFormat) -> None:
    details = _details(name, pixel)
    implied = f" with {spell(**details['implies'])}" if details["implies"] else ""
    print(f"\n{printable(name)} is {pixel}{implied}" if name != pixel.name else f"\n{pixel}")
    for line in details["layout"]:
        print(f"  {line}")
    for title, aliases in details["aliases"].items():
        print(f"  {title}: {', '.join(aliases)}")


def run(args: argparse.Namespace) -> int:
    named = [(name, PixelFormat.find(name)) for name in args.names]
    for name, pixel in named:
        if name == pixel.name and (doubt := ambiguity(name)):
            warn(doubt)
    every = named or [(each.name, each) for each in pixel_formats()]
    chosen = [(name, pixel) for name, pixel in every if args.family in (None, pixel.family)]
    pixels = [pixel for _, pixel in chosen]
    if args.json:
        print_json([describe(pixel) | _details(name, pixel) for name, pixel in chosen])
        return 0
    print_table(HEADERS, map(cells, pixels))
    for name, pixel in chosen if named else ():
        _print_details(name, pixel)
    for names, note in notes(pixels):
        print(f"\n{names}: {note}")
    return 0
