import math
import subprocess

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.support import needs
from tests.support.photos import ffmpeg_frames, mosaic, padded
from v4lkit import Format, Frame, compare
from v4lkit.comparing import Difference

SIZE = 372, 254


def ffmpeg_psnr(paths, pix_fmt):
    """A dictionary for each frame, and the last line's figures."""
    given = ["-f", "rawvideo", "-pix_fmt", pix_fmt, "-s", "372x254", "-i"]
    words = [needs.tool("ffmpeg"), *given, paths[0], *given, paths[1], "-lavfi", "psnr=f=-"]
    done = subprocess.run([*words, "-f", "null", "-"], capture_output=True, text=True, check=True)
    lines = [*done.stdout.splitlines(), done.stderr.rpartition("PSNR ")[2].splitlines()[0]]
    *frames, total = ({k: float(v) for k, v in (x.split(":") for x in y.split())} for y in lines)
    return frames, total


@pytest.mark.parametrize(
    ("pix_fmt", "dtype", "peak"),
    [("yuv420p", "u1", 255), ("yuv422p10le", "<u2", 1023), ("gray16le", "<u2", 65535)],
)
def test_psnr_is_ffmpegs(tmp_path, pix_fmt, dtype, peak):
    a = ffmpeg_frames(pix_fmt, *SIZE, 3).view(dtype)
    strength = np.outer([1, 9, 3], np.linspace(1, 4, a.shape[1])) * peak / 255
    b = np.clip(a + np.random.default_rng(0).normal(0, strength), 0, peak).astype(dtype)
    paths = [tmp_path / "a.raw", tmp_path / "b.raw"]
    for path, frames in zip(paths, (a, b), strict=True):
        path.write_bytes(frames.tobytes())
    found = compare(*(v4lkit.Dump(path, Format(pix_fmt, *SIZE)) for path in paths))
    frames, total = ffmpeg_psnr(paths, pix_fmt)
    for ours, theirs in zip(found.frames, frames, strict=True):
        assert ours.psnr == pytest.approx(theirs["psnr_avg"], abs=0.006)
        for name, plane in ours.planes.items():
            assert plane.psnr == pytest.approx(theirs[f"psnr_{name.lower()}"], abs=0.006)
    for name, plane in found.planes.items():
        assert plane.psnr == pytest.approx(total[name.lower()], abs=1e-5)
    assert found.psnr == pytest.approx(total["average"], abs=1e-5)
    assert found.worst.index == 1
    assert found.largest.amount == np.abs(a.astype(int) - b).max()


def test_places_count_pixels_and_padding_is_ignored():
    a = np.full((2, 9, 8), 100, np.uint8)
    b = a.copy()
    b[1, 4, 1], b[1, 7, 5] = 90, 101
    wide = Format("NV12", 8, 6, strides=16)
    found = compare(
        [Frame(each, Format("NV12", 8, 6)) for each in a],
        [Frame(padded(each, 8, 16, fill=7), wide) for each in b],
    )
    assert found.first == Difference(1, "V", 4, 2, 100, 101)
    assert found.largest == Difference(1, "Y", 1, 4, 100, 90)
    assert [each.differing for each in found.planes.values()] == [1, 0, 1]
    assert found.frames[0].psnr == found.planes["U"].psnr == math.inf
    colored = np.ptp(found.picture(), axis=2) > 0
    assert np.argwhere(colored).tolist() == [[2, 4], [2, 5], [3, 4], [3, 5], [4, 1]]
    assert [found.within(tolerance=each) for each in (9, 10)] == [False, True]
    limits = found.worst.psnr - 0.01, found.worst.psnr + 0.01
    assert [found.within(psnr=each) for each in limits] == [True, False]


def test_a_mosaic_has_four_planes_whatever_its_packing():
    samples = mosaic("GRBG", *SIZE, 10)
    changed = samples.copy()
    changed[5, 7] ^= 1
    low = (changed.reshape(254, -1, 4) & 3) << np.array([0, 2, 4, 6])
    mipi = np.dstack([changed.reshape(254, -1, 4) >> 2, low.sum(axis=2)]).astype(np.uint8)
    found = compare(
        Frame(samples, Format("SGRBG10", *SIZE)), Frame(mipi, Format("SGRBG10P", *SIZE))
    )
    assert list(found.planes) == ["R", "Gr", "Gb", "B"]
    assert found.first == Difference(0, "Gb", 7, 5, samples[5, 7], changed[5, 7])
    assert found.psnr == pytest.approx(10 * math.log10(1023**2 * samples.size))
    assert found.converted_to is None


def test_each_channel_has_its_own_peak():
    fmt = Format("RGB565", 1, 1)
    found = compare(Frame(b"\xff\xff", fmt), Frame(b"\0\0", fmt))
    assert [each.largest.amount for each in found.planes.values()] == [31, 63, 31]
    assert found.psnr == 0


@pytest.mark.parametrize("name", ["Y10", "SRGGB12", "yuv420p10le"])
def test_samples_too_large_for_their_depth_still_differ(name):
    fmt = Format(name, 4, 4)
    a, b = (Frame(np.full(fmt.nbytes // 2, value, "<u2"), fmt) for value in (5000, 6000))
    assert {each.largest.amount for each in compare(a, b).planes.values()} == {1000}


def test_every_format_at_an_odd_size():
    rng = np.random.default_rng(0)
    for pixel in v4lkit.pixel_formats():
        if not pixel.compressed and pixel.readable:
            try:
                fmt = Format(pixel, 7, 5)
            except v4lkit.FormatError:
                fmt = Format(pixel, 128, 32)
            a, b = (Frame(rng.bytes(fmt.nbytes), fmt) for _ in "ab")
            assert compare(a, a).identical, pixel
            found = compare(a, b)
            assert found.largest.x < fmt.width and found.largest.y < fmt.height, pixel
            assert found.picture().shape == (fmt.height, fmt.width, 3), pixel


def test_unlike_formats_are_converted_and_say_so(tmp_path):
    rgb = ffmpeg_frames("rgb24", *SIZE).reshape(254, 372, 3)
    Image.fromarray(rgb).save(tmp_path / "a.png")
    assert compare(tmp_path / "a.png", Image.fromarray(rgb).convert("RGBA")).identical
    deep = compare(rgb, rgb.astype(np.uint16) * 257)
    assert (deep.identical, deep.converted_to) == (True, "RGB48")
    found = compare(rgb, Frame(ffmpeg_frames("yuv444p", *SIZE), Format("yuv444p", *SIZE)))
    assert 48 < found.psnr < 60
    assert "as RGB24" in str(found)
    assert list(compare(rgb, rgb, to="GRAY").planes) == ["Y"]


def test_a_missing_frame_is_a_difference():
    frames = np.zeros((3, 4, 4, 3), np.uint8)
    found = compare(frames[:2], iter(frames))
    assert (found.longer, found.identical, found.within(tolerance=255)) == ("b", False, False)
    with pytest.raises(TypeError, match="identical"):
        bool(found)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (np.zeros((4, 5), np.uint8), "do not correspond"),
        (bytes(16), r"Frame\(data, fmt\)"),
        ([], "no frames"),
        (None, "not NoneType"),
        (np.zeros((4, 4)), "float64"),
        (Frame(b"\xff\xd8\xff", Format("MJPEG", 4, 4)), "Frame 0 cannot be compared"),
    ],
)
def test_what_cannot_be_compared(other, message):
    with pytest.raises(v4lkit.FormatError, match=message):
        compare(np.zeros((4, 4), np.uint8), other)
