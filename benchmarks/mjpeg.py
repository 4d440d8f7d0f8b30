"""The real webcam frames, decoded beside OpenCV. docs/compressed.md describes the method."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from _timing import cpu_name, race, table

import v4lkit

DATA = Path(
    os.environ.get("V4LKIT_TEST_DATA") or Path(__file__).absolute().parents[2] / "shared/data"
)
FRAMES = {"mjpeg.jpg": (960, 720), "mjpeg_huffman.jpg": (1280, 720)}
HEADERS = ("Frame", "Result", "OpenCV", "v4lkit, 1 thread", "v4lkit, 2 threads")


@contextlib.contextmanager
def no_stderr() -> Iterator[None]:
    """OpenCV's libjpeg prints a line for each frame that has stray bytes."""
    kept = os.dup(2)
    with open(os.devnull, "w") as null:
        os.dup2(null.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(kept, 2)


def rows(name: str) -> Iterator[list[str]]:
    data, fmt = np.fromfile(DATA / "mjpeg" / name, np.uint8), v4lkit.Format("MJPEG", *FRAMES[name])

    def half() -> np.ndarray:
        return cv2.imdecode(data, cv2.IMREAD_REDUCED_COLOR_2)

    jobs = {
        "BGR": (
            lambda: cv2.imdecode(data, cv2.IMREAD_COLOR),
            lambda threads: v4lkit.Converter(fmt, "BGR", threads=threads),
        ),
        "Grey": (
            lambda: cv2.imdecode(data, cv2.IMREAD_GRAYSCALE),
            lambda threads: v4lkit.Converter(fmt, "GRAY", threads=threads),
        ),
        "BGR, half the size": (
            half,
            lambda threads: v4lkit.Converter(
                fmt, "BGR", size=(fmt.width // 2, fmt.height // 2), threads=threads
            ),
        ),
        "224x224 float tensor": (
            lambda: cv2.dnn.blobFromImage(half(), 1 / 255, (224, 224), swapRB=True),
            lambda threads: v4lkit.TensorConverter(fmt, (224, 224), threads=threads),
        ),
    }
    for result, (peer, prepare) in jobs.items():
        one, two = prepare(1), prepare(2)
        with no_stderr():
            difference = np.abs(one(data).astype(float) - peer()).max()
            times = race({"peer": peer, "1": lambda f=one: f(data), "2": lambda f=two: f(data)})
        if difference > (0.01 if "tensor" in result else 1):
            sys.exit(f"{name}, {result}: the results differ by {difference:g}.")
        ours = [f"{times[n] * 1e3:.2f} ms ({times['peer'] / times[n]:.2f}x)" for n in "12"]
        yield [f"{fmt.width}x{fmt.height}", result, f"{times['peer'] * 1e3:.2f} ms", *ours]


if __name__ == "__main__":
    print(table(HEADERS, [row for name in FRAMES for row in rows(name)]))
    print(f"\n{cpu_name()}; OpenCV {cv2.__version__}.")
