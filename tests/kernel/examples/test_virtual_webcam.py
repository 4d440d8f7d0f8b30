import threading
import time

import numpy as np

import v4lkit
from tests.support import drivers
from tests.support.examples import run


def test_another_program_sees_the_mirrored_picture_and_its_caption(loopback, tmp_path):
    with v4lkit.Camera("pattern:") as cam:
        mirrored = cam.read("GRAY", flip="h").astype(int)
    example = threading.Thread(target=run, args=("virtual_webcam", loopback, "--frames", 100))
    example.start()
    try:
        while example.is_alive() and loopback not in [str(x.path) for x in v4lkit.cameras()]:
            time.sleep(0.2)
        drivers.v4l2_ctl(loopback, "--stream-mmap", "--stream-count=1", f"--stream-to={tmp_path}/f")
    finally:
        example.join()
    grey = (np.fromfile(tmp_path / "f", np.uint8)[::2].reshape(480, 640) - 16.0) * 255 / 219
    assert np.median(abs(grey[100] - mirrored[100])) < 2
    assert (abs(grey - mirrored)[12:50, 16:100] > 100).sum() > 200
