"""The options that say what to write, for `convert` and `capture`."""

import argparse
from typing import Any

from ...dumps._internal import KINDS
from . import arguments

_RESULT = ("matrix", "range", "strides", "align", "byteorder", "shift")


def add_output_options(parser: argparse.ArgumentParser, output_help: str) -> Any:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", required=True, metavar="FILE", help=output_help)
    group.add_argument(
        "-t",
        "--to",
        metavar="NAME",
        help="the pixel format to store (default: the nearest to the source's), or 'samples' for "
        "a sensor's values unscaled",
    )
    group.add_argument(
        "--type", metavar="TYPE", help=f"where the suffix does not say: {', '.join(KINDS)}"
    )
    group.add_argument(
        "--stretch",
        nargs="?",
        const="auto",
        type=arguments.stretch,
        metavar="HOW",
        help="stretch grey and Bayer frames to full contrast: auto (clips 1%% at each end), "
        "minmax, a share such as 0.1%%, or BLACK:WHITE",
    )
    group.add_argument(
        "--quality", type=arguments.integer, default=90, metavar="1-100", help="of lossy types"
    )
    group.add_argument("--codec", metavar="NAME", help="in mp4 and mkv: h264, hevc, ffv1, ...")
    group.add_argument(
        "--no-description", action="store_true", help="write no .json beside raw frames"
    )
    group.add_argument("--no-clobber", action="store_true", help="never replace a file")
    arguments.add_result_options(group, _RESULT)
    group.add_argument("-q", "--quiet", action="store_true", help="show no progress or notes")
    return group


def output_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """Keywords for `save` or `Recorder`."""
    layout = {name: getattr(args, f"to_{name}") for name in _RESULT}
    return {
        "to": args.to,
        "kind": args.type,
        "quality": args.quality,
        "codec": args.codec,
        "stretch": args.stretch,
        "describe": not args.no_description,
        "overwrite": not args.no_clobber,
        "layout": {name: value for name, value in layout.items() if value is not None},
        **arguments.conversion_options(args),
    }
