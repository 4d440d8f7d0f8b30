"""Saves a clip each time that something moves, starting two seconds before it did.

python examples/record_on_motion.py /dev/video0
"""

import argparse

import numpy as np

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("camera", nargs="?", default="pattern:")
parser.add_argument("--output", default="motion_%Y%m%d_%H%M%S.y4m")
parser.add_argument("--frames", type=int, help="stop after this many pictures")
args = parser.parse_args()

with v4lkit.Camera(args.camera) as cam, v4lkit.Recorder(args.output, before=2, after=3) as recorder:
    before = None
    for frame in cam.frames(args.frames):
        recorder.write(frame)
        # Shrinking averages the sensor's noise away, and makes the comparison cheap.
        small = frame.to("GRAY", size=(80, 60), resample="area").astype(np.int16)
        if before is not None and np.count_nonzero(abs(small - before) > 20) >= 5:
            recorder.trigger()
        before = small
print(*recorder.files, sep="\n")
