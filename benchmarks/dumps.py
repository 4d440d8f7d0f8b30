"""Reading files beside `ffmpeg`: a 1080p clip to raw RGB, and each kind of file at two lengths."""

import bz2
import compileall
import gzip
import importlib.util
import lzma
import os
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _timing import cpu_name

ROUNDS_BY_LENGTH = {1: 5, 30: 5, 300: 3}
PICTURE = "testsrc2=1920x1080"

LENGTH, SMALL = 300, "160x120"
FRAME_BYTES = 160 * 120 * 3 // 2
AS_RAW = ["-f", "rawvideo", "-s", SMALL, "-pix_fmt", "yuv420p"]
# Each kind's suffix, and how FFmpeg writes it.
ENCODED = {
    "y4m": [],
    "mjpeg": [],
    "h264": ["-preset", "veryfast"],
    "mp4": ["-preset", "veryfast"],
    "mkv": ["-c:v", "ffv1"],
    "avi": ["-c:v", "mjpeg"],
}
COMPRESSED = {
    "gz": gzip.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "bz2": bz2.compress,
}
READ = """
import sys, time, av, v4lkit
start = time.process_time()
count = sum(frame.to("RGB", threads=1) is not None for frame in v4lkit.Dump(sys.argv[1]))
assert count == int(sys.argv[2]), count
print(time.process_time() - start, file=open(sys.argv[3], "w"))
"""
# In a process of its own, since a child's peak memory starts at its parent's.
WRITE_ARRAYS = """
import sys, cv2, numpy
frames = numpy.fromfile(sys.argv[1], "u1").reshape(-1, 180, 160)[:, :120]
numpy.save(sys.argv[2] + ".npy", frames)
assert cv2.imwritemulti(sys.argv[2] + ".tif", list(frames))
"""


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


def make_files(folder, repeats):
    """A clip of `LENGTH * repeats` frames in each kind of file."""
    stem, ffmpeg = folder / f"x{repeats}_{SMALL}_i420", ["ffmpeg", "-v", "error", "-y"]
    source = ["-f", "lavfi", "-i", f"testsrc2={SMALL}", "-frames:v", str(LENGTH)]
    part = subprocess.run([*ffmpeg, *source, *AS_RAW, "-"], capture_output=True, check=True).stdout
    mark = b"rdhV" + struct.pack(">I", FRAME_BYTES)
    frames = (part[at : at + FRAME_BYTES] for at in range(0, len(part), FRAME_BYTES))
    parts = {"raw": part, "hdr": b"".join(mark + frame for frame in frames)}
    for suffix, data in (parts | {k: pack(part) for k, pack in COMPRESSED.items()}).items():
        with open(f"{stem}.{suffix}", "wb") as file:
            file.writelines([data] * repeats)
    outputs = [word for suffix, how in ENCODED.items() for word in (*how, f"{stem}.{suffix}")]
    subprocess.run([*ffmpeg, *AS_RAW, "-i", f"{stem}.raw", *outputs], check=True)
    subprocess.run([sys.executable, "-c", WRITE_ARRAYS, f"{stem}.raw", stem], check=True)
    return stem


def scaling(folder):
    print(f"\n| File | CPU s, {LENGTH} frames | CPU s, ten times | Ratio | MiB | MiB, ten times |")
    print("|---" + "|--:" * 5 + "|")
    stems = {repeats: make_files(folder, repeats) for repeats in (1, 10)}
    for suffix in ("raw", *COMPRESSED, "hdr", "npy", "tif", *ENCODED):
        seconds, memory, result = [], [], folder / "seconds"
        for repeats, stem in stems.items():
            command = [
                sys.executable,
                "-c",
                READ,
                f"{stem}.{suffix}",
                str(LENGTH * repeats),
                result,
            ]
            memory.append(measure(command)[2])
            seconds.append(float(result.read_text()))
        print(
            f"| .{suffix} | {seconds[0]:.2f} | {seconds[1]:.2f} | {seconds[1] / seconds[0]:.1f} "
            f"| {memory[0]:.0f} | {memory[1]:.0f} |"
        )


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
        scaling(Path(folder))


if __name__ == "__main__":
    main()
