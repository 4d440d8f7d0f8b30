"""Offers a mirrored camera with a caption to other programs, as a webcam of its own.

sudo modprobe v4l2loopback video_nr=10 card_label=v4lkit exclusive_caps=1
python examples/virtual_webcam.py /dev/video10 --camera /dev/video0 --caption "Bench 3"

On Debian and Ubuntu, the module is in the package v4l2loopback-dkms.
"""

import argparse

import numpy as np
from PIL import Image, ImageDraw

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("output", help="the device that v4l2loopback made")
parser.add_argument("--camera", default="pattern:")
parser.add_argument("--caption", default="v4lkit")
parser.add_argument("--frames", type=int, help="stop after this many pictures")
args = parser.parse_args()

with v4lkit.Camera(args.camera) as cam:
    fmt = v4lkit.Format("YUYV", *cam.size)  # Every program that reads webcams understands YUYV.
    with v4lkit.Writer(args.output, fmt, fps=cam.fps) as webcam:
        while webcam.frames != args.frames:
            picture = Image.fromarray(cam.read(flip="h"))
            pen = ImageDraw.Draw(picture)
            pen.text((16, 12), args.caption, "white", font_size=32, stroke_width=2, stroke_fill=0)
            webcam.write(np.asarray(picture))
