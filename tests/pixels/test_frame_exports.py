"""A frame as a file, a Pillow image and a notebook's picture, and a tensor as `out`."""

import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support.photos import ffmpeg_frames, mosaic
from v4lkit import Format, Frame


@pytest.fixture(scope="module")
def rgb():
    return ffmpeg_frames("rgb24", 372, 254).reshape(254, 372, 3)


@pytest.fixture
def frame(rgb):
    return Frame(rgb[..., ::-1].copy(), Format("BGR", 372, 254))


def test_save(frame, rgb, tmp_path):
    frame.save(tmp_path / "a.png", crop=(2, 4, 100, 50))
    assert np.array_equal(Image.open(tmp_path / "a.png"), rgb[4:54, 2:102])
    frame.save(tmp_path / "a.raw")
    assert v4lkit.Dump(tmp_path / "a.raw")[0].tobytes() == frame.tobytes()
    files = io.BytesIO(), io.BytesIO()
    frame.save(files[0], kind="jpeg", quality=10)
    frame.save(files[1], kind="jpeg")
    assert 2 * files[0].tell() < files[1].tell()


def test_save_needs_no_import_but_that_of_frame(tmp_path):
    code = "from v4lkit.pixels import *; Frame(b'a', Format('GREY', 1, 1)).save('a.pgm')"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert Image.open(tmp_path / "a.pgm").tobytes() == b"a"


def test_to_pil(frame, rgb):
    assert np.array_equal(frame.to_pil(), rgb)
    assert frame.to_pil("RGBA", size=(20, 10)).getpixel((19, 9))[3] == 255
    data = bytearray([1, 2])
    gray = Frame(data, Format("GREY", 2, 1)).to_pil()
    data[0] = 9
    assert (gray.mode, gray.tobytes()) == ("L", b"\1\2")
    deep = Frame(b"\xff\3", Format("Y10", 1, 1)).to_pil()
    assert (deep.mode, deep.getpixel((0, 0))) == ("I;16", 65535)
    with pytest.raises(v4lkit.FormatError, match="one of"):
        frame.to_pil("BGR")


def in_notebook(frame):
    return np.asarray(Image.open(io.BytesIO(frame._repr_png_())))


def test_a_notebook_shows_a_picture_fit_to_look_at(frame, rgb):
    assert np.array_equal(in_notebook(frame), rgb)
    assert in_notebook(Frame(bytes(4000 * 10), Format("GREY", 4000, 10))).shape[:2] == (3, 1280)
    dim = Frame(mosaic("RGGB", 372, 254, 10) // 8, Format("SRGGB10", 372, 254))
    assert in_notebook(dim).mean() > 3 * dim.to("RGB").mean()
    thermal = Frame(rgb[..., 1] + np.uint16(7000), Format("Y16", 372, 254))
    assert np.ptp(in_notebook(thermal)) == 255
    assert Frame(b"\xff\xd8", Format("MJPEG", 8, 8))._repr_png_() is None


class MockTensor:
    """What v4lkit uses of a torch tensor. Torch itself is too large to be a test dependency."""

    def __init__(self, array, **attributes):
        vars(self).update(attributes, numpy=lambda: array, data_ptr=0, __dlpack__=None)


def test_out_takes_a_tensor(frame, rgb):
    batch = np.zeros((2, 3, 254, 372), np.float32)
    v4lkit.to_tensor(frame, frame.format, out=MockTensor(batch[1]))
    np.testing.assert_allclose(batch[1] * 255, rgb.transpose(2, 0, 1), atol=1e-3)
    picture = np.zeros_like(rgb)
    frame.to("RGB", out=MockTensor(picture))
    assert np.array_equal(picture, rgb)
    for tensor, message in (
        (MockTensor(picture.reshape(3, 254, 372)), "of shape"),
        (MockTensor(picture, requires_grad=True), "detach"),
        (MockTensor(picture, is_cpu=False, device="cuda:0"), "cuda:0"),
    ):
        with pytest.raises(v4lkit.FormatError, match=message):
            frame.to("RGB", out=tensor)
