"""Finds the hottest spot in a thermal camera's picture, and saves the picture in false colour.

python examples/thermal_camera.py /dev/video2

It expects 16-bit samples in hundredths of a kelvin, as a radiometric FLIR Lepton sends them. For
another camera, give its own --kelvin-per-step.
"""

import argparse
import os

import numpy as np

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("source", nargs="?", default="pattern:", help="a camera or a recording")
parser.add_argument("--kelvin-per-step", type=float, default=0.01)
args = parser.parse_args()

source = v4lkit.Dump(args.source) if os.path.isfile(args.source) else args.source
with v4lkit.Camera(source, pixel_format="Y16", exact=True) as cam:
    frame = cam.latest()

celsius = frame.samples() * args.kelvin_per_step - 273.15
y, x = np.unravel_index(celsius.argmax(), celsius.shape)
print(f"The hottest spot is {celsius[y, x]:.1f} °C, at x={x}, y={y}.")

# A room fills a tiny part of the 16 bits, so stretch that part over the whole colour map.
v4lkit.save("thermal.png", frame, stretch="minmax", palette="inferno")
