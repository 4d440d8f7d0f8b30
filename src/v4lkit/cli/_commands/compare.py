"""`v4lkit compare`."""

import argparse
import contextlib
from collections.abc import Iterator

from ..._errors import FormatError
from ...comparing import Comparison
from ...comparing._internal import Pair, compared_pairs
from ...dumps import Dump
from ...dumps._internal import Saver, Settings, destination_of, identity, name_of
from ...pixels import Format, Frame
from .._shared import arguments, inputs
from .._shared.output import print_json, print_table
from .._shared.signals import interruptible
from .._shared.two_files import add_second_options, keywords_for_two

EXAMPLES = """\
  v4lkit compare before.y4m after.y4m
  v4lkit compare isp.raw model.raw --format NV12 --size 1920x1080 -o difference.png
  v4lkit compare board.raw golden.png --format YUYV --size 640x480 --min-psnr 40 --quiet
  v4lkit compare a.raw b.raw --format NV12 --size 1280x720 --stride-b 1536 --json

exit status: 0 if the two are identical or within the limits, 1 if not, 2 after an error"""

ERROR_STATUS = 2

_LISTED_FRAMES = 20


def _limit(text: str) -> float:
    if (value := arguments.number(text)) < 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not 0 or more")
    return value


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s A B [options]"
    parser.add_argument("a", metavar="A", help="a file, or - for a pipe")
    parser.add_argument("b", metavar="B", help="the file to compare it with")
    parser.add_argument(
        "--frames",
        type=inputs.frame_ranges,
        default=[slice(None)],
        metavar="RANGE",
        help="of both, counted from 0: 5, 10-19, 10:20:2 as in Python, or a list such as 0,7,-1",
    )
    parser.add_argument(
        "--to", metavar="NAME", help="compare as RGB, RGB48, GRAY or Y16, whatever is stored"
    )
    group = parser.add_argument_group("limits for the exit status")
    group.add_argument(
        "--tolerance", type=_limit, metavar="N", help="the most by which a sample may differ"
    )
    group.add_argument(
        "--min-psnr", type=_limit, metavar="DB", help="the lowest PSNR that a frame may have"
    )
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="a picture of the differences: of the worst frame, or of each frame for a video or "
        "a name with %%04d",
    )
    group.add_argument(
        "--each", action="store_true", help="list every frame, not just 20 that differ"
    )
    group.add_argument("--json", action="store_true", help="print JSON")
    group.add_argument("-q", "--quiet", action="store_true", help="print nothing")
    arguments.add_format_options(parser)
    add_second_options(parser)


def _write_pictures(
    output: str, pairs: Iterator[Pair], comparison: Comparison, dumps: list[Dump]
) -> None:
    destination = destination_of(output)
    sources = [found for each in dumps if each.path and (found := identity(each.path))]
    with Saver(destination, Settings.of(name_of(destination)), inputs=sources) as saver:
        saver.suggest_fps(dumps[0].fps)
        for pair in pairs:
            if not saver.holds_one:
                saver.write(
                    Frame(pair.picture(), Format("RGB", *pair.size)), comparison.frames[-1].index
                )
        if saver.holds_one:
            picture = comparison.picture()
            saver.write(Frame(picture, Format("RGB", *picture.shape[1::-1])))


def _print_frames(comparison: Comparison, every: bool) -> None:
    frames = [each for each in comparison.frames if every or each.first]
    if not frames or (len(comparison.frames) == 1 and not every):
        return
    names, shown = list(comparison.planes), frames if every else frames[:_LISTED_FRAMES]
    print_table(
        ["Frame", "PSNR, dB", *names, "Largest"],
        (
            [
                each.index,
                f"{each.psnr:.2f}",
                *(f"{each.planes[x].psnr:.2f}" if x in each.planes else "" for x in names),
                each.largest.amount if each.largest else 0,
            ]
            for each in shown
        ),
    )
    rest = len(frames) - len(shown)
    print(f"... and {rest:,} more, which --each lists.\n" if rest else "")


def run(args: argparse.Namespace) -> int:
    if args.output == "-" and not args.quiet:
        raise FormatError("The pictures and the figures cannot share a pipe. Add --quiet.")
    comparison, names = Comparison(), (args.a, args.b)
    with interruptible(), contextlib.ExitStack() as stack:
        opened = zip(names, keywords_for_two(args.a, args.b, args), strict=True)
        dumps = [stack.enter_context(Dump(name, **keywords)) for name, keywords in opened]
        a, b = (inputs.chosen_frames(x, args.frames, n) for x, n in zip(dumps, names, strict=True))
        pairs = compared_pairs(a, (frame for _, frame in b), args.to, comparison)
        if args.output:
            _write_pictures(args.output, pairs, comparison, dumps)
        for _ in pairs:
            pass
    passed = comparison.within(tolerance=args.tolerance, psnr=args.min_psnr)
    if args.json:
        print_json({"passed": passed, **comparison.to_dict()})
    elif not args.quiet:
        _print_frames(comparison, args.each)
        print(comparison)
        if (args.tolerance, args.min_psnr) != (None, None):
            print(f"They are {'' if passed else 'not '}within the limits.")
    return 0 if passed else 1
