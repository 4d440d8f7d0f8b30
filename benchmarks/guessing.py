"""How long `v4lkit.guess` takes with no hints, or how often it is right. Prints Markdown.

    python benchmarks/guessing.py
    python benchmarks/guessing.py --accuracy [--set bring-up] [--half tuning] [--cases 320]
    python benchmarks/guessing.py --files LIST.json

LIST.json is a list of real dumps, each with its `file` (relative to the list), `pixel_format`,
`width` and `height`, and its `header` in bytes if it has one. `--misses` prints the dumps that
went wrong.

The guesser's constants were chosen on the tuning half of the pictures. The default is the other.
"""

import argparse
import json
import os
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from _guessing_cases import HALVES, SETS, full_hd, make
from _timing import cpu_name

import v4lkit

ROOT = Path(__file__).absolute().parents[1]
DATA = Path(os.environ.get("V4LKIT_TEST_DATA") or ROOT.parent / "shared" / "data")


def judge(case, candidates):
    """Whether geometry and family are right at first place, and the exact format in four."""
    truth = v4lkit.Format(case.name, case.width, case.height, strides=case.strides, **case.keywords)

    def geometry(fmt, header, frames):
        return fmt.size, fmt.strides, fmt.offsets, fmt.pixel_format.family, header, frames

    wanted = geometry(truth, case.header, case.frames)
    right = [geometry(each.format, each.header, each.frames) == wanted for each in candidates[:4]]
    exact = any(ok and each.format == truth for ok, each in zip(right, candidates, strict=False))
    return right[:1] == [True], exact, truth


def attempt(half, which, index):
    case = make(DATA / "kodak", half, index, which)
    candidates = v4lkit.guess(case.data)
    first, exact, truth = judge(case, candidates)
    best = candidates[0].options if candidates else "nothing"
    miss = f"{index}: {truth!r}, header {case.header}, {case.frames} frames; got {best}"
    return [truth.pixel_format.family, *case.traits, "all"], first, exact, miss


def accuracy(half, which, count, show_misses):
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(partial(attempt, half, which), range(count)))
    groups = defaultdict(list)
    for traits, first, exact, _ in results:
        for trait in traits:
            groups[trait].append((first, exact))
    print(f"Set: {which}. Pictures: the {half} half. Formats: {len(SETS[which])}.\n")
    print("| Dumps | Count | Geometry and family first | Exact format in four |\n|---|--:|--:|--:|")
    for trait, scores in sorted(groups.items()):
        first, exact = (sum(column) / len(scores) for column in zip(*scores, strict=True))
        print(f"| {trait} | {len(scores)} | {first:.1%} | {exact:.1%} |")
    if show_misses:
        print("", *(f"- {miss}" for _, *right, miss in results if not all(right)), sep="\n")


def real_files(listing, show_misses):
    """Where rows pad a picture, `also_size` gives the other size that is right."""
    entries = json.loads(listing.read_text())
    print("| Given | Files | Size and family first | Exact format first |\n|---|--:|--:|--:|")
    misses = []
    for given, load in (("the bytes", Path.read_bytes), ("the bytes and the name", str)):
        right = exact = 0
        for entry in entries:
            size = entry["width"], entry["height"]
            truth = v4lkit.Format(entry["pixel_format"], *size, **entry.get("keywords", {}))
            sizes = size, tuple(entry.get("also_size", size))
            found = v4lkit.guess(load(listing.parent / entry["file"]))
            pixel = found[0].format.pixel_format if found else None
            header = entry.get("header", 0)
            fits = bool(found) and found[0].format.size in sizes and found[0].header == header
            if fits and pixel.family == truth.pixel_format.family:
                right, exact = right + 1, exact + (pixel == truth.pixel_format)
            else:
                best = f"{found[0].options}, score {found[0].score}" if found else "nothing"
                misses.append(f"- {entry['file']}, from {given}: {truth}; got {best}")
        print(f"| {given} | {len(entries)} | {right} | {exact} |")
    if show_misses:
        print("", *misses, sep="\n")


def speed(half):
    print(f"{cpu_name()}; median of 3.\n")
    print("| 1920x1080 | One frame | In a 20 GB file |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "dump"
        for pix_fmt in ("nv12", "yuyv422", "gray10le", "rgb24", "bgra"):
            frame, cells = full_hd(DATA / "kodak", half, pix_fmt), []
            for copies in (1, 8):
                path.write_bytes(frame * copies)
                if copies > 1:
                    # Only the start is ever read, so the rest may be a hole.
                    os.truncate(path, 20 * 10**9 // len(frame) * len(frame))
                times = []
                for _ in range(3):
                    start = time.perf_counter()
                    best = v4lkit.guess(path)[0]
                    times.append(time.perf_counter() - start)
                wrong = "" if best.format.size == (1920, 1080) else " (wrong)"
                cells.append(f"{sorted(times)[1]:.2f} s{wrong}")
            print(f"| {pix_fmt} | {' | '.join(cells)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accuracy", action="store_true", help="takes some minutes")
    parser.add_argument("--files", type=Path, metavar="LIST", help="judge it on real dumps")
    parser.add_argument("--set", choices=SETS, default="photographs")
    parser.add_argument("--half", choices=HALVES, default="held-out")
    parser.add_argument("--cases", type=int, default=320)
    parser.add_argument("--misses", action="store_true", help="list the dumps that went wrong")
    arguments = parser.parse_args()
    if arguments.files:
        real_files(arguments.files, arguments.misses)
    elif arguments.accuracy:
        accuracy(arguments.half, arguments.set, arguments.cases, arguments.misses)
    else:
        speed(arguments.half)
