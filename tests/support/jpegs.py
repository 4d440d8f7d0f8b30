"""JPEG files written by Pillow, the faults that cameras add to them, and real webcam frames."""

import functools
import io
import re

import numpy as np
from PIL import Image

from tests.support import needs
from v4lkit import Format

WEBCAMS = {"mjpeg": (960, 720), "mjpeg_huffman": (1280, 720)}
END = b"\xff\xd9"


def webcam(name):
    """A frame and its format."""
    return needs.data(f"mjpeg/{name}.jpg").read_bytes(), Format("MJPEG", *WEBCAMS[name])


@functools.cache
def photo(width, height):
    with Image.open(needs.data("kodak/kodim21.png")) as image:
        return image.convert("RGB").resize((width, height))


def encoded(image, **options):
    file = io.BytesIO()
    image.save(file, "JPEG", **{"quality": 90, "subsampling": "4:2:2", **options})
    return file.getvalue()


def by_pillow(data, shrink=1):
    """RGB. libjpeg itself reduces the picture."""
    with Image.open(io.BytesIO(data)) as image:
        image.draft(None, (image.width // shrink, image.height // shrink))
        return np.asarray(image.convert("RGB"))


def scan_start(data):
    at = data.index(b"\xff\xda") + 2
    return at + int.from_bytes(data[at : at + 2], "big")


def restarts(data):
    return [x.start() for x in re.compile(rb"\xff[\xd0-\xd7]").finditer(data, scan_start(data))]


def without_tables(data):
    while (at := data.find(b"\xff\xc4", 0, scan_start(data))) > 0:
        data = data[:at] + data[at + 2 + int.from_bytes(data[at + 2 : at + 4], "big") :]
    return data


def before_each_restart(data, stray):
    for at in reversed(restarts(data)):
        data = data[:at] + stray + data[at:]
    return data
