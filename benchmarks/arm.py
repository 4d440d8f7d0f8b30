"""A model of conversion on the Raspberry Pi 4 and 5, beside Debian's arm64 libyuv.

Real plans run under qemu-aarch64, and llvm-mca gives the cycles of the instructions that they
executed. docs/performance-arm.md has the method. Words on the command line choose rows by title.
"""

import itertools
import statistics
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from _arm_model import CPUS, Contender, Cost, Program
from _plan_source import plan_source
from _timing import table

import v4lkit
from v4lkit import Format

HEADERS = ["convert/convert.h", "libyuv.h"]
# libyuv names RGB by its bits in a word: RAW is R, G, B in memory and ARGB is B, G, R, A.
# Each job has the ways that libyuv offers, as chains of formats.
PLAIN = {
    ("YUYV", "RGB"): ["YUY2 ARGB RAW", "YUY2 NV12 RAW"],
    ("NV12", "RGB"): ["NV12 RAW"],
    ("YUV420", "RGB"): ["I420 RAW"],
    ("YUYV", "BGRA"): ["YUY2 ARGB"],
    ("NV12", "BGRA"): ["NV12 ARGB"],
    ("RGB", "YUV420"): ["RAW I420"],
    ("YUYV", "YUV420"): ["YUY2 I420"],
    ("YUYV", "NV12"): ["YUY2 NV12"],
}
LAYOUTS = {"YUY2": "YUYV", "ARGB": "BGRA", "RAW": "RGB", "NV12": "NV12", "I420": "YUV420"}
FILTERS = {"linear": "kFilterBilinear", "area": "kFilterBox"}


@dataclass
class Row:
    """`peers` are the ways of one library, which is credited with its best on each CPU."""

    title: str
    pixels: int
    data: bytes
    expected: bytes  # what `ours` must write
    ours: Contender
    peers: list[Contender]


def _planes(buffer: str, name: str, size: tuple[int, int]) -> str:
    fmt = Format(LAYOUTS[name], *size)
    return ", ".join(
        f"{buffer} + {at}, {x}" for at, x in zip(fmt.offsets, fmt.strides, strict=True)
    )


def _libyuv(steps: list[tuple[str, tuple[int, int]]], method: str = "") -> Contender:
    """Goes through those formats and sizes."""
    buffers = ["input", *(f"spare[{i}]" for i in range(len(steps) - 2)), "output"]
    calls = []
    for i, ((old, before), (new, after)) in enumerate(itertools.pairwise(steps)):
        source, target = _planes(buffers[i], old, before), _planes(buffers[i + 1], new, after)
        size = "{}, {}".format(*after)
        if old == new:
            call = f"{old}Scale({source}, {before[0]}, {before[1]}, {target}, {size}, {method})"
        else:
            call = f"{old}To{new}({source}, {target}, {size})"
        calls.append(f"if ({call}) abort();")
    return Contender(" ".join(calls))


def _row(title: str, fmt: Format, to: Format, peers: list[Contender], **options: object) -> Row:
    converter, setup = plan_source(
        lambda: v4lkit.Converter(fmt, to, threads=1, **options), "VK_NEON"
    )
    data = np.random.default_rng(1).bytes(fmt.nbytes)
    ours = Contender(f"if (vk_run(plan, input, input_size, output, {to.nbytes})) abort()", setup)
    return Row(title, fmt.width * fmt.height, data, converter(data).tobytes(), ours, peers)


def conversions() -> Iterator[Row]:
    """A band of a 1080p frame stands for all of it."""
    band = 1920, 8
    for (old, new), ways in PLAIN.items():
        peers = [_libyuv([(name, band) for name in way.split()]) for way in ways]
        yield _row(f"{old} to {new}", Format(old, *band), Format(new, *band), peers)
    band = 1920, 24
    for width, method, name in [
        *((800, method, name) for method in FILTERS for name in ("NV12", "YUYV")),
        *((640, method, "NV12") for method in FILTERS),
    ]:
        size = width, width * band[1] // band[0]
        steps = [("YUY2", band), ("NV12", band), ("NV12", size), ("RAW", size)][name == "NV12" :]
        title = f"{name} to RGB {width}x{width * 9 // 16}, {method}"
        peers = [_libyuv(steps, FILTERS[method])]
        yield _row(title, Format(name, *band), Format("RGB", *size), peers, resample=method)


def report(peer: str, rows: list[Row], costs: Iterator[Cost]) -> None:
    lines, ratios = [], []
    for row in rows:
        ours, *theirs = (next(costs) for _ in range(1 + len(row.peers)))
        if not ours.output.startswith(row.expected):
            sys.exit(f"{row.title} gives other bytes on ARM than on this machine.")
        pairs = [(ours.instructions, min(each.instructions for each in theirs))]
        pairs += [(ours.cycles[cpu], min(each.cycles[cpu] for each in theirs)) for cpu in CPUS]
        ratios.append([other / own for own, other in pairs[1:]])
        cells = [f"{own / row.pixels:.2f} / {other / row.pixels:.2f}" for own, other in pairs]
        lines.append([row.title, *cells, *(f"{ratio:.2f}x" for ratio in ratios[-1])])
    means = [f"**{statistics.geometric_mean(each):.2f}x**" for each in zip(*ratios, strict=True)]
    headers = [f"{what}, {cpu}" for what in ("Cycles", "Speed-up") for cpu in CPUS]
    lines.append(["Geometric mean", "", *[""] * len(CPUS), *means])
    print(f"\nModelled, for each source pixel, as v4lkit / {peer}:\n")
    print(table(["Job", "Instructions", *headers], lines))


def main(words: list[str]) -> None:
    groups = {"libyuv": conversions()}
    chosen = {
        peer: [row for row in rows if not words or any(word in row.title for word in words)]
        for peer, rows in groups.items()
    }
    runs = [
        (x, row.data) for rows in chosen.values() for row in rows for x in (row.ours, *row.peers)
    ]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        program = Program(Path(folder), HEADERS, [contender for contender, _ in runs])
        costs = pool.map(program.measure, range(len(runs)), [data for _, data in runs])
        for peer, rows in chosen.items():
            if rows:
                report(peer, rows, costs)


if __name__ == "__main__":
    main(sys.argv[1:])
