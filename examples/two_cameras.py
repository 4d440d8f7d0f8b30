"""Saves pairs of pictures that two cameras took at the same time, as for stereo calibration.

python examples/two_cameras.py /dev/video0 /dev/video2
"""

import argparse

import numpy as np

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("left", nargs="?", default="pattern:")
parser.add_argument("right", nargs="?", default="pattern:")
parser.add_argument("--pairs", type=int, default=10)
args = parser.parse_args()

size = (640, 480)
with (
    v4lkit.Camera(args.left, size=size, exact=True) as left,
    v4lkit.Camera(args.right, size=size, exact=True) as right,
):
    for number, (a, b) in enumerate(v4lkit.pair_frames(left, right, count=args.pairs)):
        name = f"pair_{number:03}.jpg"
        v4lkit.save(name, np.hstack([a.to("RGB"), b.to("RGB")]))
        print(f"{name}: {abs(a.timestamp - b.timestamp) * 1000:.1f} ms apart")
