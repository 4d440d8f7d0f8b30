"""Draws a box around whatever moves, and shows it in a browser. It needs the `view` extra.

python examples/annotate_in_browser.py /dev/video0
"""

import argparse

import numpy as np
from PIL import Image, ImageDraw

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("camera", nargs="?", default="pattern:")
parser.add_argument("--frames", type=int, help="stop after this many pictures")
args = parser.parse_args()

with v4lkit.Camera(args.camera) as cam, v4lkit.Screen() as screen:
    print("Open", screen.url, flush=True)
    before = cam.read("GRAY")
    while args.frames is None or cam.stats.frames < args.frames:
        frame = cam.latest()
        grey = frame.to("GRAY")
        moved = np.abs(grey.astype(np.int16) - before) > 25
        before = grey

        picture = frame.to_pil()
        if box := Image.fromarray(moved).getbbox():
            ImageDraw.Draw(picture).rectangle(box, outline="orange", width=4)
        screen.show(picture)
        screen.show(moved, name="motion")
