"""`v4lkit convert` beside `ffmpeg`: a 1080p NV12 clip to raw RGB, start-up included."""

import compileall
import importlib.util
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _timing import cpu_name

ROUNDS_BY_LENGTH = {1: 5, 30: 5, 300: 3}
PICTURE = "testsrc2=1920x1080"


def commands(source, target):
    ours = [sys.executable, "-m", "v4lkit", "convert", source, "-f", "NV12", "-s", "1920x1080"]
    theirs = ["ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "nv12", "-s", "1920x1080"]
    return {
        "v4lkit": [*ours, "--to", "RGB", "-q", "-o", target],
        "ffmpeg": [*theirs, "-i", source, "-f", "rawvideo", "-pix_fmt", "rgb24", target],
    }


def measure(command):
    """Seconds on the clock, seconds of CPU and peak resident mebibytes."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def compare(folder, length):
    source, target = folder / "clip.raw", folder / "out.raw"
    making = ["ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", PICTURE, "-frames:v", str(length)]
    subprocess.run([*making, "-f", "rawvideo", "-pix_fmt", "nv12", source], check=True)
    runs = {"v4lkit": [], "ffmpeg": []}
    for _ in range(ROUNDS_BY_LENGTH[length]):
        for name, command in commands(source, target).items():
            runs[name].append(measure(command))
            if target.stat().st_size != length * 1920 * 1080 * 3:
                sys.exit(f"{name} wrote the wrong number of bytes")
            target.unlink()
    return {name: min(each) for name, each in runs.items()}


def main():
    version = subprocess.run(["ffmpeg", "-version"], capture_output=True, text=True, check=True)
    # As pip does when it installs. Importing it here would add to each child's peak memory.
    compileall.compile_dir(Path(importlib.util.find_spec("v4lkit").origin).parent, quiet=2)
    cores = len(os.sched_getaffinity(0))
    print(f"{cpu_name()}, {cores} cores; FFmpeg {version.stdout.split()[2]}.\n")
    print(
        "| Frames | v4lkit s | ffmpeg s | Speed-up | v4lkit CPU s | ffmpeg CPU s "
        "| v4lkit MiB | ffmpeg MiB |"
    )
    print("|--:" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for length in ROUNDS_BY_LENGTH:
            ours, theirs = compare(Path(folder), length).values()
            print(
                f"| {length} | {ours[0]:.2f} | {theirs[0]:.2f} | {theirs[0] / ours[0]:.2f}x "
                f"| {ours[1]:.2f} | {theirs[1]:.2f} | {ours[2]:.0f} | {theirs[2]:.0f} |"
            )


if __name__ == "__main__":
    main()
