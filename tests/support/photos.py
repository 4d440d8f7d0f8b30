"""Dumps of a photograph, written by FFmpeg."""

import functools
import subprocess

import numpy as np

from tests.support import needs


@functools.cache
def ffmpeg_frames(pix_fmt, width, height, frames=1, source=None):
    """(frames, bytes): a pan over a Kodak picture, or one of FFmpeg's test patterns."""
    if source:
        given = ["-f", "lavfi", "-i", f"{source}=s={width}x{height}"]
    else:
        pan = f"loop={frames}:1,crop=700:480:8*n:4*n,scale={width}:{height}"
        given = ["-i", needs.data("kodak/kodim21.png"), "-vf", pan]
    wanted = ["-frames", str(frames), "-pix_fmt", pix_fmt, "-f", "rawvideo", "-"]
    command = [needs.tool("ffmpeg"), "-v", "error", *given, *wanted]
    data = subprocess.run(command, check=True, capture_output=True, timeout=120).stdout
    return np.frombuffer(data, np.uint8).reshape(frames, -1)


def mosaic(order, width, height, depth):
    """(height, width) samples of the same picture, behind a colour filter such as "RGGB"."""
    rgb = ffmpeg_frames("rgb48le", width, height).view("<u2").reshape(height, width, 3)
    samples = np.empty((height, width), np.uint16)
    for k, colour in enumerate(order):
        samples[k // 2 :: 2, k % 2 :: 2] = rgb[k // 2 :: 2, k % 2 :: 2, "RGB".index(colour)]
    return samples >> 16 - depth


def padded(data, row, stride, fill=0):
    """Every `row` bytes filled up to `stride`."""
    rows = np.frombuffer(data.tobytes(), np.uint8).reshape(-1, row)
    return np.pad(rows, ((0, 0), (0, stride - row)), constant_values=fill).tobytes()
