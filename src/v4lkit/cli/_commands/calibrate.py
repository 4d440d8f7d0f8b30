"""`v4lkit calibrate`."""

import argparse
import os
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..._errors import FormatError
from ..._text import printable
from ...dumps import Dump
from ...pixels import SensorProfile, calibrate
from .._shared import arguments

EXAMPLES = """\
  v4lkit calibrate --dark dark.raw --flat wall.raw -f SRGGB10P -s 1640x1232 -o imx219.json
  v4lkit calibrate --flat wall.raw --black-level 64 -f SRGGB10P -s 1640x1232 -o imx219.json
  v4lkit convert frame.raw -f SRGGB10P -s 1640x1232 --sensor imx219.json --develop -o frame.png"""

_STORED = ("black_level", "white_balance", "exposure", "color_matrix", "gamma")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [--dark FILE] [--flat FILE] -o FILE [options]"
    parser.add_argument(
        "--dark", metavar="FILE", help="frames with the lens covered: black level, hot pixels"
    )
    parser.add_argument(
        "--flat", metavar="FILE", help="frames of an even white surface: shading, dead pixels"
    )
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the profile, for --sensor"
    )
    arguments.add_format_options(parser)
    arguments.add_some_conversion_options(parser.add_argument_group("to store as well"), _STORED)


def _summary(profile: SensorProfile) -> list[str]:
    levels = ", ".join(f"{level:g}" for level in np.ravel(np.asarray(profile.black_level)))
    lines = [f"Black level: {levels}", f"Dead pixels: {len(np.asarray(profile.dead_pixels)):,}"]
    if profile.shading is not None:
        lines.append(f"Shading: gains of up to {np.asarray(profile.shading).max():.2f}")
    return lines


def run(args: argparse.Namespace) -> int:
    paths = {name: path for name in ("dark", "flat") if (path := getattr(args, name)) is not None}
    if not paths:
        raise FormatError("Calibration needs --dark, --flat or both.")
    for path in paths.values():
        if os.path.exists(args.output) and path != "-" and os.path.samefile(path, args.output):
            raise FormatError(f"{printable(args.output)} is an input. Name another output.")
    stored = arguments.conversion_options(args)
    with ExitStack() as stack:
        fields = arguments.format_fields(args)
        dumps: dict[str, Any] = {
            x: stack.enter_context(Dump(y, **fields)) for x, y in paths.items()
        }
        profile = calibrate(**dumps, black_level=stored.pop("black_level", None)).replace(**stored)
    profile.save(args.output)
    print(*_summary(profile), sep="\n")
    return 0
