"""Frames to put in files, and FFmpeg as a witness of what files hold."""

import json
import subprocess

import numpy as np

from tests.support import needs


def noise(nbytes, seed=0):
    return np.random.default_rng(seed).bytes(nbytes)


def contents(dump):
    return [frame.tobytes() for frame in dump]


def ffmpeg(*arguments, stdin=None):
    command = [needs.tool("ffmpeg"), "-v", "error", "-y", *map(str, arguments)]
    done = subprocess.run(command, input=stdin or b"", capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


def decoded(path, pix_fmt, *shape):
    """The frames of a file as FFmpeg's libraries read them, each reshaped if `shape` is given."""
    import av

    dtype = "<u2" if pix_fmt.endswith("le") else "u1"
    with av.open(str(path)) as container:
        frames = [_flat(frame.reformat(format=pix_fmt), dtype) for frame in container.decode()]
    return [frame.reshape(shape) if shape else frame for frame in frames]


def _flat(frame, dtype):
    planar = len(frame.planes) > 1
    sample = np.dtype(dtype).itemsize
    pixel = sample if planar else frame.format.padded_bits_per_pixel // 8
    rows = (
        np.frombuffer(plane, "u1").reshape(-1, plane.line_size)[
            : plane.height, : plane.width * pixel
        ]
        for plane in frame.planes
    )
    return np.concatenate([each.ravel() for each in rows]).view(dtype)


def probe(path):
    """What ffprobe says of the video stream, with `nb_read_frames`."""
    command = [
        needs.tool("ffprobe"),
        "-v",
        "error",
        "-count_frames",
        "-show_streams",
        "-of",
        "json",
    ]
    done = subprocess.run([*command, path], capture_output=True, timeout=120, check=True)
    return json.loads(done.stdout)["streams"][0]


class Pipe:
    """A stream that cannot seek, and gives little at a time."""

    def __init__(self, data, most=1000):
        self.data, self.position, self.most = data, 0, most

    def read(self, count):
        part = self.data[self.position : self.position + min(count, self.most)]
        self.position += len(part)
        return part
