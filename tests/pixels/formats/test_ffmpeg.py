"""The formats that FFmpeg has too, under its names, read and written beside the ffmpeg program."""

import subprocess

import numpy as np
import pytest

from tests.support import needs
from v4lkit import Format, Frame, convert

pytestmark = pytest.mark.exhaustive

WIDTH, HEIGHT = SIZE = 96, 64
RGB = Format("RGB", *SIZE)
# Random colours in squares that subsampling leaves alone.
PICTURE = np.random.default_rng(0).integers(0, 256, (8, 12, 3), np.uint8).repeat(8, 0).repeat(8, 1)
_MIDDLES = np.s_[4::8, 4::8]

_ALIASES = """
    rgb24 bgr24 rgba bgra argb abgr rgb0 bgr0 0rgb 0bgr rgb48le bgr48le rgb565le rgb565be rgb555le
    rgb555be bgr555le rgb444le bgr444le gray gray9le gray10le gray12le gray14le gray16le gray16be
    yuyv422 uyvy422 yvyu422 nv12 nv21 nv24 nv42 p010le yuv410p yuv411p yuv420p yuv422p yuv444p
    yuva444p yuva420p yuva422p yuv440p p016 p210 p216 p410 p416 bgr565 rgba64 bgra64
    gbrp gbrap gbrp10 gbrp12 gbrp16
"""
_DEEP = [f"yuv{kind}p{bits}le" for kind in (420, 422, 444) for bits in (9, 10, 12, 14, 16)]
WRITTEN = {name: Format(name, *SIZE) for name in (*_ALIASES.split(), *_DEEP)} | {
    "yuvj420p": Format("YUV420", *SIZE, range="full"),
    "yuvj422p": Format("YUV422P", *SIZE, range="full"),
    **{
        f"{name}be": Format(f"{name}le", *SIZE, byteorder="big")
        for name in ("rgb48", "rgb444", "bgr555", "gray10", "gray12", "p010", "yuv422p10")
    },
}
_MOSAICS = [f"bayer_{x}{bits}" for x in ("bggr", "gbrg", "grbg", "rggb") for bits in (8, "16le")]
READ = WRITTEN | {name: Format(name, *SIZE) for name in ("y210le", *_MOSAICS)}


def ffmpeg(folder, jobs):
    """Each job is (data, from, to). One process does them all."""
    inputs, outputs = [], []
    for number, (data, old, new) in enumerate(jobs):
        (folder / f"in{number}").write_bytes(data.tobytes())
        inputs += ["-f", "rawvideo", "-s", f"{WIDTH}x{HEIGHT}", "-pix_fmt", old]
        inputs += ["-i", f"in{number}"]
        scale = "scale=flags=area+accurate_rnd+full_chroma_int+full_chroma_inp+bitexact"
        outputs += ["-map", str(number), "-vf", scale, "-pix_fmt", new, "-threads", "1"]
        outputs += ["-f", "rawvideo", f"out{number}"]
    command = [needs.tool("ffmpeg"), "-v", "error", "-nostdin", "-filter_threads", "1"]
    subprocess.run([*command, *inputs, *outputs], cwd=folder, check=True, timeout=120)
    return [np.fromfile(folder / f"out{number}", np.uint8) for number in range(len(jobs))]


@pytest.fixture(scope="module")
def written_by_ffmpeg(tmp_path_factory):
    jobs = [(PICTURE, "rgb24", name) for name in WRITTEN]
    return dict(zip(WRITTEN, ffmpeg(tmp_path_factory.mktemp("written"), jobs), strict=True))


@pytest.fixture(scope="module")
def read_by_ffmpeg(tmp_path_factory):
    jobs = [(convert(PICTURE, RGB, fmt), name, "rgb24") for name, fmt in READ.items()]
    return dict(zip(READ, ffmpeg(tmp_path_factory.mktemp("read"), jobs), strict=True))


def channels(data, fmt):
    samples = Frame(data, fmt).samples()
    return samples if isinstance(samples, tuple) else np.moveaxis(np.atleast_3d(samples), 2, 0)


@pytest.mark.parametrize("name", WRITTEN)
def test_we_write_what_ffmpeg_writes(name, written_by_ffmpeg):
    fmt = WRITTEN[name]
    # swscale has 8 bits in mind: its white may be 255 shifted up, and it dithers fewer bits.
    allowed = 1.1 * 2 ** max(0, fmt.pixel_format.depth - 8)
    pairs = channels(convert(PICTURE, RGB, fmt), fmt), channels(written_by_ffmpeg[name], fmt)
    for ours, theirs in zip(*pairs, strict=True):
        down, across = ours.shape[0] // 8, ours.shape[1] // 12
        error = (ours.astype(int) - theirs)[down // 2 :: down, across // 2 :: across]
        assert np.abs(error).max() <= allowed


@pytest.mark.parametrize("name", READ)
def test_we_read_what_ffmpeg_reads(name, read_by_ffmpeg):
    fmt = READ[name]
    ours = convert(convert(PICTURE, RGB, fmt), fmt)
    theirs = read_by_ffmpeg[name].reshape(ours.shape)
    # swscale widens a field of few bits by shifting it.
    allowed = 1 if fmt.pixel_format.depth >= 8 else 256 >> min(5, fmt.pixel_format.depth)
    assert np.abs(ours.astype(int) - theirs)[_MIDDLES].max() <= allowed


def test_y41p_is_ffmpegs_codec_upside_down():
    planes = np.random.default_rng(0).integers(0, 256, WIDTH * HEIGHT * 3 // 2, np.uint8)
    command = [needs.tool("ffmpeg"), "-v", "error", "-f", "rawvideo", "-s", f"{WIDTH}x{HEIGHT}"]
    command += ["-pix_fmt", "yuv411p", "-i", "-", "-vf", "vflip", "-c:v", "y41p", "-f", "rawvideo"]
    theirs = subprocess.run([*command, "-"], input=planes.tobytes(), capture_output=True).stdout
    assert convert(planes, Format("YUV411P", *SIZE), "Y41P").tobytes() == theirs
