"""What importing v4lkit, and first using it, adds to importing numpy.

Each figure is the median of 21 new processes, with bytecode already compiled.
"""

import compileall
import statistics
import subprocess
import sys
from pathlib import Path

import v4lkit

RUNS = 21
FORMAT = "fmt = v4lkit.Format('YUYV', 64, 48)"
STEPS = {
    "`import v4lkit`": "",
    "and a first `Format`": FORMAT,
    "and a first `convert`": f"{FORMAT}; v4lkit.convert(bytes(fmt.nbytes), fmt, 'RGB')",
    "and `cameras()`, which loads all of `Camera` and `Device`": "v4lkit.Camera; v4lkit.cameras()",
}
PROGRAM = """
from time import perf_counter
start = perf_counter()
import numpy
middle = perf_counter()
import v4lkit
{}
print(middle - start, perf_counter() - middle)
"""


def milliseconds(code: str) -> list[float]:
    output = subprocess.check_output([sys.executable, "-c", PROGRAM.format(code)])
    return [float(word) * 1000 for word in output.split()]


def main() -> None:
    compileall.compile_dir(Path(v4lkit.__file__).parent, quiet=1)
    rounds = [[milliseconds(code) for code in STEPS.values()] for _ in range(RUNS)]
    print("| After `import numpy` | Added time, ms |\n|---|---:|")
    for name, runs in zip(STEPS, zip(*rounds, strict=True), strict=True):
        print(f"| {name} | {statistics.median(added for _, added in runs):.1f} |")
    numpy = statistics.median(run[0] for each in rounds for run in each)
    print(f"\n`import numpy` itself takes {numpy:.0f} ms. The target for `import v4lkit` is 30 ms.")


if __name__ == "__main__":
    main()
