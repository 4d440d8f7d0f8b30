import subprocess

import numpy as np

import v4lkit
from tests.support.examples import run


def test_another_program_sees_the_mirrored_picture_and_its_caption(loopback, monkeypatch):
    close, seen = v4lkit.Writer.close, []

    def look_and_close(writer):
        command = ["dd", f"if={loopback}", f"bs={writer.format.nbytes}", "count=1", "status=none"]
        seen.append(subprocess.run(command, stdout=subprocess.PIPE, timeout=60).stdout)
        close(writer)

    monkeypatch.setattr(v4lkit.Writer, "close", look_and_close)
    run("virtual_webcam", loopback, "--frames", 3)
    with v4lkit.Camera("pattern:") as cam:
        mirrored = cam.read("GRAY", flip="h").astype(int)
    grey = (np.frombuffer(seen[0], np.uint8)[::2].reshape(480, 640) - 16.0) * 255 / 219
    assert np.median(abs(grey[100] - mirrored[100])) < 2
    assert (abs(grey - mirrored)[12:50, 16:100] > 100).sum() > 200
