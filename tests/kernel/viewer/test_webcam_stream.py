"""A USB webcam's MJPEG, on uvcvideo, through the viewer's stream."""

import io
import itertools

import numpy as np
from PIL import Image

from tests.support.viewer import in_process, parts
from tests.support.webcam import SMALL, pictures
from tests.support.webcam.model import STREAMS
from v4lkit import Camera
from v4lkit.viewer._internal import CameraView


def test_the_cameras_own_bytes_pass_through(plug, tmp_path):
    def open_camera(source):
        return Camera(source, size=SMALL, pixel_format="MJPEG", timeout=60)

    webcam = plug(huffman_tables=False)
    stream = next(each for each in STREAMS if each.fourcc == "MJPG")
    view = CameraView(open_camera, [str(webcam.path)], tmp_path)
    with in_process(view) as client, client.fetch("stream.mjpg") as response:
        for file in itertools.islice(parts(response), 3):
            number = pictures.number_in(np.asarray(Image.open(io.BytesIO(file))))
            sent = pictures.encode(stream, *SMALL, number, huffman_tables=False)
            assert file.endswith(sent[sent.index(b"\xff\xda") :])
            assert b"\xff\xc4" in file
