"""`v4lkit convert`."""

import argparse
import os
from collections import Counter

from ..._errors import FormatError
from ..._keywords import for_command_line
from ..._text import printable
from ...dumps._internal import Pattern, Settings, core_count, destination_of, input_name, name_of
from .._shared import arguments, inputs, saving
from .._shared.batch import Batch
from .._shared.progress import Progress
from .._shared.signals import interruptible

EXAMPLES = """\
  v4lkit convert frame.raw --format NV12 --size 1920x1080 --stride 2048 -o frame.png
  v4lkit convert cam_1920x1080_nv12.yuv --frames 10-19 -o frame_%04d.jpg
  v4lkit convert frame.raw --format "$(v4l2-ctl -V)" -o frame.png
  v4lkit convert 'dumps/*.raw' --format SRGGB10P --size 1296x972 -o 'out/{name}.dng'
  v4lkit convert thermal.raw --format Y16 --size 640x512 --stretch -o thermal.mp4
  ssh board cat clip.y4m | v4lkit convert - --resize 640x360 --to RGB -o - > clip.rgb"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s INPUT... -o FILE [options]"
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help="files, globs, or - for a pipe")
    parser.add_argument(
        "--frames",
        type=inputs.frame_ranges,
        default=[slice(None)],
        metavar="RANGE",
        help="counted from 0: 5, 10-19, 10:20:2 as in Python, or a list such as 0,7,-1",
    )
    parser.add_argument(
        "-j", "--jobs", type=arguments.positive, metavar="N", help="default: one for each core"
    )
    group = saving.add_output_options(
        parser,
        "a file, a folder, or - for a pipe; %%04d or {n:04d} stands for the frame's number, "
        "{name} for the input's name, and %%Y%%m%%d_%%H%%M%%S for the date and time",
    )
    group.add_argument("--fps", metavar="RATE", help="default: the input's, or else 30")
    arguments.add_format_options(parser)
    arguments.add_conversion_options(parser)


def _output_name(args: argparse.Namespace) -> str:
    output: str = args.output
    if output != "-" and (output.endswith("/") or os.path.isdir(output)):
        return os.path.join(output, "{name}." + (args.type or "png"))
    return output


def _refuse_clashes(pattern: Pattern, paths: list[str]) -> None:
    name, count = Counter(map(input_name, paths)).most_common(1)[0]
    if count > 1:
        first, second, *_ = (printable(path) for path in paths if input_name(path) == name)
        raise FormatError(
            f"{first} and {second} would both be written to "
            f"{printable(Pattern(pattern.text, name).path())}. Convert them apart."
        )


def run(args: argparse.Namespace) -> int:
    with for_command_line(), interruptible():
        paths = inputs.expand(args.inputs)
        destination = destination_of(_output_name(args))
        settings = Settings.of(name_of(destination), fps=args.fps, **saving.output_keywords(args))
        jobs = args.jobs or args.threads or core_count()
        others = [
            each for each in (args.format_from, args.palette, args.sensor) if isinstance(each, str)
        ]
        fields = arguments.format_fields(args)
        batch = Batch(
            paths, fields, args.frames, settings, jobs, quiet=args.quiet, other_inputs=others
        )
        with Progress(batch.status, args.quiet):
            if isinstance(destination, Pattern) and destination.named:
                _refuse_clashes(destination, paths)
                batch.convert_each(destination)
            else:
                batch.convert_into_one(destination)
        return batch.report()
