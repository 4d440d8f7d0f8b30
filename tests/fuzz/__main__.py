"""Runs the targets under Atheris, guided by coverage, and prints a table of what each run did.

The corpus grows in ~/.cache/v4lkit/fuzz/NAME. Inputs that show a fault are saved there too, and
`python -m tests.fuzz NAME --replay FILE` runs one again.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests import fuzz
from tests.support import builds

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "v4lkit/fuzz"


def native_environment(folder):
    """Builds a core that checks its memory accesses. The planner's coverage guides the search."""
    import atheris

    return {
        "PYTHONPATH": str(builds.build_package(folder, "clang", builds.sanitizer_flags())),
        "LD_PRELOAD": str(Path(atheris.path(), "asan_with_fuzzer.so")),
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0",
    }


def cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run(name, seconds):
    """Prints the target's row, and tells whether it found nothing."""
    folder = CACHE / name
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for old in folder.glob("fault-*"):
        old.rename(folder / "corpus" / old.name)
    with tempfile.TemporaryDirectory() as build, open(folder / "log", "w") as log:
        native = getattr(fuzz.load(name), "NATIVE", False)
        env = {**os.environ, **(native_environment(Path(build)) if native else {})}
        wall, cpu = time.monotonic(), cpu_seconds()
        command = [sys.executable, "-m", "tests.fuzz._worker", name, folder, str(seconds)]
        status = subprocess.run(command, env=env, stdout=log, stderr=log).returncode
        wall, cpu = time.monotonic() - wall, cpu_seconds() - cpu
    text = (folder / "log").read_text(errors="replace")
    runs = int((re.findall(r"number_of_executed_units: (\d+)", text) or [0])[-1])
    faults = len(list(folder.glob("fault-*")))
    clean = not (status or faults)
    result = "none" if clean else f"{faults or 'the run failed'}: see {folder / 'log'}"
    print(f"| {name} | {wall:.0f} | {cpu:.0f} | {runs:,} | {result} |", flush=True)
    return clean


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(fuzz.NAMES))
    parser.add_argument("--seconds", type=int, default=300, help="for each target")
    parser.add_argument("--replay", type=Path, metavar="FILE")
    args = parser.parse_args()
    if args.replay:
        accepted = fuzz.accepts(fuzz.load(*args.names), args.replay.read_bytes())
        print("accepted" if accepted else "refused")
        return 0
    print("| Target | Wall time, s | CPU time, s | Inputs | Faults |\n|---|---:|---:|---:|---|")
    results = [run(name, args.seconds) for name in args.names or fuzz.NAMES]
    return 0 if all(results) else 1


sys.exit(main())
