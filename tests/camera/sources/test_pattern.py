"""Camera on the test pattern."""

import asyncio
import io
import os
import select
import threading
import time
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support.camera import assert_bars, held
from v4lkit import Camera

SIZE = (192, 64)
FAST = {"size": SIZE, "fps": 500}


def number_on(picture):
    """The binary counter along the bottom."""
    cells = picture[-2, np.arange(16) * 12 + 6, 1] > 128
    return int("".join(str(int(cell)) for cell in cells), 2)


def test_defaults():
    with Camera("pattern:") as camera:
        assert (str(camera.format), camera.fps) == ("YUYV 640x480", 30)
        picture = camera.read()
    assert (picture.shape, picture.dtype) == ((480, 640, 3), np.uint8)
    assert_bars(picture, row=0)


@pytest.mark.parametrize("pixel", [p for p in v4lkit.pixel_formats() if p.writable], ids=str)
def test_every_writable_format(pixel):
    with Camera("pattern:", pixel_format=pixel, size=(384, 128), fps=500, exact=True) as camera:
        picture = camera.read()
    if pixel.family == "gray":
        levels = picture[8, 24::48, 0].tolist()
        assert levels == sorted(set(levels), reverse=True)
    elif pixel.name == "UV8":  # It has no luma.
        assert picture[8, 5 * 48 + 24].argmax() == 0
    else:
        assert_bars(picture, row=8, tolerance=4 if pixel.depth >= 8 else 40)


def test_mjpeg_is_real_jpeg():
    with Camera("pattern:", pixel_format="MJPEG", **FAST) as camera:
        assert_bars(np.asarray(Image.open(io.BytesIO(bytes(camera.latest())))), 8, tolerance=6)
        assert_bars(camera.read(), 8, tolerance=6)


def test_frames_are_numbered_paced_and_never_dropped():
    with Camera("pattern:", **FAST) as camera:
        frames = list(camera.frames(3))
        time.sleep(0.05)
        frames += camera.frames(40)
        assert frames[-1].timestamp <= time.monotonic()
        assert camera.stats == v4lkit.camera.Stats(43, 0, 0, 0, 43 * 192 * 64 * 2, 0)
    assert [number_on(frame.to("RGB")) for frame in frames] == list(range(43))
    assert [frame.sequence for frame in frames] == list(range(43))
    np.testing.assert_allclose(np.diff([frame.timestamp for frame in frames]), 1 / 500, atol=1e-6)


def test_reads_are_fresh_and_never_repeat():
    with Camera("pattern:", **FAST) as camera:
        time.sleep(0.05)
        called = time.monotonic()
        frame = camera.latest()
        assert frame.timestamp >= called - 2 / 500
        assert camera.stats.skipped == frame.sequence >= 24
        numbers = [number_on(camera.read()) for _ in range(20)]
    assert numbers == sorted(set(numbers))


def test_read_takes_the_options_of_convert():
    with Camera("pattern:", **FAST) as camera:
        out = np.zeros((8, 96, 3), np.uint8)
        assert camera.read("BGR", out=out, crop=[0, 0, 192, 16], size=(96, 8), flip="h") is out
        assert_bars(out[:, ::-1, ::-1])
        assert camera.read("GRAY", rotate=90).shape == (192, 64)
        frames = camera.stats.frames
        with pytest.raises(v4lkit.FormatError):
            camera.read(rotate=45)
        assert camera.stats.frames == frames


def test_read_tensor():
    with Camera("pattern:", **FAST) as camera:
        tensor = camera.read_tensor(size=(96, 32), fit="stretch", mean=np.zeros(3), std=[2, 2, 2])
    assert (tensor.shape, tensor.dtype) == ((3, 32, 96), np.float32)
    assert_bars(tensor.transpose(1, 2, 0) * 510, row=0)


def test_read_takes_the_options_of_to_tensor():
    with Camera("pattern:", **FAST) as camera:
        batch = np.zeros((2, 3, 96, 96), np.float32)
        camera.read(size=(96, 96), fit="letterbox", pad=255, out=batch[1])
        bgr = camera.read("BGR", layout="HWC", dtype="float16")
        with pytest.raises(v4lkit.FormatError, match="disagree"):
            camera.read("BGR", channels="GRAY")
    assert (batch[0].max(), batch[1, :, :32].min()) == (0, 1)
    assert_bars(batch[1].transpose(1, 2, 0) * 255, row=33)
    assert bgr.dtype == np.float16
    assert_bars(bgr[..., ::-1] * 255, row=0)


def test_overrides_lay_the_pattern_out_and_a_new_size_drops_them():
    with Camera("pattern:", strides=512, matrix="bt709", **FAST) as camera:
        frame = camera.latest()
        assert (len(frame.data), frame.format.matrix) == (512 * 64, "bt709")
        assert_bars(frame.to("RGB"), row=0)
        camera.configure(size=(320, 16))
        assert (camera.format.strides, camera.format.matrix, camera.fps) == ((640,), "bt709", 500)
        with pytest.raises(v4lkit.FormatError, match="H264"):
            camera.configure(pixel_format="H264")
        assert camera.read().shape == (16, 320, 3)


def test_controls_change_the_picture():
    with Camera("pattern:", pixel_format="RGB24", **FAST) as camera:
        camera.controls["brightness"].value = 140
        assert camera.read()[0, 0].tolist() == [203] * 3
        with pytest.raises(v4lkit.FormatError):
            camera.controls.set(brightness=1, contrast=256)
        assert camera.controls.profile()["controls"] == {"brightness": 140, "contrast": 128}
        camera.controls.reset()
        assert camera.read()[0, 0].tolist() == [191] * 3


def test_timeout_select_and_close():
    before = held()
    camera = Camera("pattern:", size=SIZE, fps=Fraction(1, 900), timeout=0.01)
    assert select.select([camera], [], [], 20)[0]
    camera.read()
    assert not select.select([camera], [], [], 0)[0]
    with pytest.raises(v4lkit.Timeout, match=r"pattern: in 0.01 s"):
        camera.read()
    closer = threading.Timer(0.05, camera.close)
    closer.start()
    with pytest.raises(v4lkit.DeviceError, match="closed"):
        camera.read(timeout=60)
    closer.join()
    assert held() == before


def test_asyncio_and_pairing():
    async def run():
        async with (
            Camera("pattern:", **FAST) as fast,
            Camera("pattern:", size=SIZE, fps=70) as slow,
        ):
            assert [frame.sequence async for frame in fast.frames(3)] == [0, 1, 2]
            pairs = [pair async for pair in v4lkit.pair_frames(fast, slow, count=4)]
            assert (await fast.aread("GRAY")).shape == SIZE[::-1]
            assert (await fast.aread_tensor(size=(8, 8))).shape == (3, 8, 8)
            return pairs

    pairs = asyncio.run(run())
    assert np.diff([slow.sequence for _, slow in pairs]).tolist() == [1, 1, 1]
    assert all(abs(a.timestamp - b.timestamp) <= 0.5 / 500 for a, b in pairs)


def test_frames_that_never_match_end_in_a_timeout():
    with (
        Camera("pattern:", timeout=0.05, **FAST) as a,
        Camera("pattern:", timeout=0.05, **FAST) as b,
    ):
        with pytest.raises(v4lkit.Timeout, match="tolerance"):
            next(v4lkit.pair_frames(a, b, tolerance=0))
        with pytest.raises(v4lkit.FormatError):
            v4lkit.pair_frames(a, a)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_is_refused():
    with Camera("pattern:", **FAST) as camera:
        if (child := os.fork()) == 0:
            try:
                camera.read()
            except v4lkit.DeviceError as error:
                camera.close()
                os._exit("forked" not in str(error))
            finally:
                os._exit(2)
        assert os.waitpid(child, 0)[1] == 0
        camera.read()


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("pattern:", {"stride": 4}, "Pass strides="),
        ("pattern:", {"io": "dma"}, "io must be"),
        ("pattern:", {"buffers": 0}, "buffers must be"),
        ("pattern:", {"timeout": -1}, "timeout must be"),
        ("pattern:", {"size": (10**6, 10**6)}, "width"),
        (1.5, {}, "not by a float"),
        (__file__, {}, r"Camera\(Dump"),
        ("a\0b", {}, "no camera's name"),
    ],
)
def test_bad_arguments(source, options, words):
    before = held()
    with pytest.raises(v4lkit.FormatError, match=words):
        Camera(source, **options)
    assert held() == before
