"""Turns a folder of raw dumps into one array of pictures, ready for training a model.

python examples/training_set.py dumps/ --format NV12 --size 1920 1080

Files that say what they hold, in their name, their header or a sidecar file, need neither option.
"""

import argparse
from pathlib import Path

import numpy as np

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--format")
parser.add_argument("--size", type=int, nargs=2)
parser.add_argument("--every", type=int, default=5, help="keep one frame in this many")
args = parser.parse_args()

paths = sorted(path for path in args.folder.iterdir() if path.is_file() and path.suffix != ".json")
counts = {}
for path in paths:
    try:
        with v4lkit.Dump(path, args.format, size=args.size) as dump:
            counts[path] = len(dump[:: args.every])
    except v4lkit.FormatError as error:
        print("Left out:", error)

# The array lives in its file, so it may be larger than memory.
shape = (sum(counts.values()), 224, 224, 3)
pictures = np.lib.format.open_memmap("pictures.npy", "w+", np.uint8, shape)
slots = iter(pictures)
for path in counts:
    with v4lkit.Dump(path, args.format, size=args.size) as dump:
        prepare = v4lkit.TensorConverter(
            dump.format, (224, 224), fit="letterbox", resample="area", dtype="uint8", layout="HWC"
        )
        for frame in dump[:: args.every]:
            prepare(frame, out=next(slots))
pictures.flush()
print(f"pictures.npy holds {len(pictures)} pictures from {len(counts)} files.")
