import gzip
import io
import os
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import v4lkit
from tests.support import needs
from tests.support.photos import ffmpeg_frames, mosaic, padded
from v4lkit import Format, FormatError, guess

W, H = 372, 254
NOISE = np.random.default_rng(1).bytes(640 * 480 * 2)


def check(data, truth, *, header=0, frames=1, **hints):
    """Geometry and family must be right at first place, and the format among the first four."""
    candidates = guess(data, **hints)
    best = candidates[0]
    assert (best.format.size, best.format.strides) == (truth.size, truth.strides)
    assert (best.format.offsets, best.header, best.frames) == (truth.offsets, header, frames)
    assert best.format.pixel_format.family == truth.pixel_format.family
    assert truth in [each.format for each in candidates[:4]]
    return candidates


@pytest.mark.parametrize(
    ("name", "truth", "frames"),
    [
        ("photo/RGB24_1000_750", Format("RGB24", 1000, 750), 1),
        ("photo/YUY2_1000_750", Format("YUYV", 1000, 750), 1),
        ("photo/UYVY_1000_750", Format("UYVY", 1000, 750), 1),
        ("photo/NV12_1000_750", Format("NV12", 1000, 750), 1),
        ("photo/I420_1000_750", Format("YUV420", 1000, 750), 1),
        ("photo/YV12_1000_750", Format("YVU420", 1000, 750), 1),
        ("photo/RGB565_1000_750", Format("RGB565", 1000, 750), 1),
        ("photo/GRAY_1000_750", Format("GREY", 1000, 750), 1),
        ("photo/RGGB_1000_750", Format("SRGGB8", 1000, 750), 1),
        ("photo/RG10_1000_750", Format("SRGGB10", 1000, 750, byteorder="big"), 1),
        ("sensor/ColorCheckerRAW_1920x1080_12bit_BGGR.raw", Format("SBGGR12", 1920, 1080), 1),
        ("clips/CiscoVT2people_320x192_12fps.yuv", Format("YUV420", 320, 192), 9),
    ],
)
def test_real_dumps(name, truth, frames):
    assert check(needs.data(name).read_bytes(), truth, frames=frames)[0].score > 0.9


@pytest.mark.parametrize(
    ("name", "size", "frames"),
    [
        ("clips/kodim23_yuv420_8bpc.y4m", (768, 512), 1),
        ("clips/webp_logo_animated.y4m", (80, 80), 19),
        ("mjpeg/mjpeg.jpg", (960, 720), 1),
        ("mjpeg/mjpeg_huffman.jpg", (1280, 720), 1),
        ("mjpeg/mjpeg.png", (960, 720), 1),
    ],
)
def test_files_that_describe_themselves_are_believed(name, size, frames):
    data = needs.data(name).read_bytes()
    (only,) = guess(data)
    assert (only.format.size, only.frames, only.described) == (size, frames, True)
    assert len(only.open(data)) == frames


@pytest.mark.parametrize(
    ("pix_fmt", "name"),
    [
        *(("yvyu422", "YVYU"), ("nv21", "NV21"), ("nv24", "NV24"), ("yuv422p", "YUV422P")),
        *(("yuv444p", "YUV444M"), ("yuv411p", "YUV411P"), ("p010le", "P010")),
        *(("yuv420p10le", "YUV420P10"), ("bgra", "ABGR32"), ("rgb48le", "RGB48")),
        *(("rgb565be", "RGB565X"), ("rgb555le", "XRGB555"), ("gray12le", "Y12")),
        ("gray16be", "Y16_BE"),
    ],
)
def test_formats_from_ffmpeg(pix_fmt, name):
    check(ffmpeg_frames(pix_fmt, W, H, 2).tobytes(), Format(name, W, H), frames=2)


@pytest.mark.parametrize(("pix_fmt", "name"), [("yuyv422", "YUYV"), ("rgb24", "RGB24")])
def test_colour_bars(pix_fmt, name):
    data = ffmpeg_frames(pix_fmt, 640, 480, 3, "smptebars").tobytes()
    check(data, Format(name, 640, 480), frames=3)


@pytest.mark.parametrize("fill", [0, 255])
def test_stride_and_header_together(fill):
    data = NOISE[:1000] + padded(ffmpeg_frames("nv12", W, H, 2), W, 384, fill)
    check(data, Format("NV12", W, H, strides=384), header=1000, frames=2)


def test_jetson_rows_with_samples_at_the_top():
    data = padded(mosaic("RGGB", 400, 400, 10) << 6, 800, 832)
    best = check(data, Format("SRGGB10", 400, 400, align=64, shift=6))[0]
    assert best.format.shift == 6


def test_top_bits_repeated_below_the_sample():
    samples = mosaic("GRBG", W, H, 10)
    check((samples << 6 | samples >> 4).tobytes(), Format("SGRBG10", W, H, shift=6))


@pytest.mark.parametrize(("depth", "row", "stride"), [(10, 1620, 1632), (12, 1944, 1952)])
def test_mipi_rows(depth, row, stride):
    low = depth - 8
    groups = mosaic("GBRG", 1296, 972, depth).reshape(-1, 8 // low)
    tail = sum(groups[:, k] % (1 << low) << low * k for k in range(8 // low))
    packed = np.column_stack([groups >> low, tail]).astype(np.uint8)
    check(padded(packed, row, stride), Format(f"SGBRG{depth}P", 1296, 972, strides=stride))


def test_rockchip_chroma_after_1088_rows():
    luma, chroma = np.split(ffmpeg_frames("nv12", 1920, 1080)[0], [1920 * 1080])
    data = luma.tobytes() + bytes(1920 * 8) + chroma.tobytes() + bytes(1920 * 4)
    best = check(data, Format("NV12", 1920, 1080, offsets=(0, 2088960)))[0]
    assert np.array_equal(best.open(data)[0].planes[1].ravel(), chroma)


@pytest.mark.parametrize(("before", "after"), [(0, 1480), (32, 0)])
def test_bytes_around_each_frame(before, after):
    frames = ffmpeg_frames("yuyv422", W, H, 3)
    data = b"".join(bytes(before) + frame.tobytes() + bytes(after) for frame in frames)
    best = check(data, Format("YUYV", W, H), header=before, frames=3)[0]
    assert [frame.tobytes() for frame in best.open(data)] == [each.tobytes() for each in frames]


def test_last_frame_cut_short():
    data = ffmpeg_frames("yuyv422", W, H, 3).tobytes()[:-50_001]
    best = check(data, Format("YUYV", W, H), frames=2)[0]
    assert best.leftover == W * H * 2 - 50_001


def test_what_bytes_cannot_settle_is_listed():
    first, second, *rest = guess(ffmpeg_frames("nv21", W, H, 2).tobytes())
    assert {str(first.format.pixel_format), str(second.format.pixel_format)} == {"NV12", "NV21"}
    assert (first.note, second.note) == ("", "U and V exchanged")
    scores = [each.score for each in (first, second, *rest)]
    assert scores == sorted(scores, reverse=True)
    assert pickle.loads(pickle.dumps(first)) == first


@pytest.mark.parametrize("data", [NOISE, bytes(614_400), b"x", NOISE[:777]])
def test_no_candidate_for_noise_or_blank_data(data):
    assert guess(data) == []


def test_a_repeated_row_of_noise_gets_the_sizes_that_fit():
    """It has rows, as the column noise of a black frame has, but says nothing more."""
    found = guess(NOISE[:4096] * 100)
    assert len({each.format.size for each in found}) > 1
    assert all(each.score < 0.1 and not each.header and not each.leftover for each in found)


def test_no_candidate_for_a_transport_stream():
    assert guess(needs.data("ts/sample_h262_mpeg_audio.ts")) == []


def test_every_hint_is_obeyed():
    data = bytes(64) + padded(mosaic("RGGB", W, H, 10), 2 * W, 768)
    hints = {"width": W - 4, "height": H // 2, "stride": 768, "frames": 2, "header": 64}
    candidates = guess(data, depth=12, shift=0, byteorder="little", **hints)
    assert candidates
    for each in candidates:
        fmt = each.format
        assert (*fmt.size, fmt.strides[0], each.frames, each.header) == tuple(hints.values())
        assert (fmt.pixel_format.depth, fmt.shift, fmt.byteorder) == (12, 0, "little")


def test_with_the_format_given_it_finds_the_rest():
    data = padded(mosaic("RGGB", W, H, 10).astype(">u2"), 2 * W, 768)
    best = guess(data, "SBGGR10")[0]
    assert best.format == Format("SBGGR10", W, H, strides=768, byteorder="big")


def test_a_format_that_is_only_tried_when_named():
    data = ffmpeg_frames("rgb24", W, H).tobytes()
    assert guess(data, "HSV24")[0].format == Format("HSV24", W, H)


def test_a_dark_frame_gets_the_sizes_that_fit():
    dark = np.random.default_rng(2).normal(64, 3, (480, 640)).astype("<u2").tobytes()
    found = guess(dark)
    assert found[0].format == Format("Y10", 640, 480)
    assert len({each.format.size for each in found}) > 1
    assert all(each.score < 0.3 and not each.header and not each.leftover for each in found)
    best = guess(dark, size=(640, 480))[0]
    assert (best.format.strides, best.format.pixel_format.depth) == ((1280,), 10)
    assert best.score < 0.3


@pytest.mark.parametrize(
    ("hints", "message"),
    [
        ({"width": -1}, "width must be from 16"),
        ({"stride": 1 << 40}, "stride must be from"),
        ({"frames": 1.5}, "whole number"),
        ({"byteorder": "middle"}, "little"),
        ({"pixel_format": "MJPEG"}, "not stored row by row"),
        ({"pixel_format": "NV12", "depth": 10}, "8 bits, not 10"),
        ({"pixel_format": "YUYV", "shift": 2}, "no 16-bit samples"),
    ],
)
def test_bad_hints(hints, message):
    with pytest.raises(FormatError, match=message):
        guess(NOISE, **hints)


def test_an_empty_file_is_an_error():
    with pytest.raises(FormatError, match="empty"):
        guess(b"")


def test_gzip_streams_and_misleading_names(tmp_path):
    data = ffmpeg_frames("yuyv422", W, H, 3).tobytes()
    path = tmp_path / "cam_640x480_nv12.png"
    path.write_bytes(data)
    assert (
        guess(path) == guess(io.BufferedReader(io.BytesIO(gzip.compress(data, 1)))) == guess(data)
    )


def test_only_the_start_of_a_huge_file_is_read(tmp_path, monkeypatch):
    frames = ffmpeg_frames("yuyv422", W, H, 3)
    path = tmp_path / "huge"
    path.write_bytes(frames.tobytes() * 8)
    os.truncate(path, 100_000 * frames.shape[1])
    counts, pread = [], os.pread
    monkeypatch.setattr(os, "pread", lambda fd, n, at: counts.append(n) or pread(fd, n, at))
    check(path, Format("YUYV", W, H), frames=100_000)
    assert sum(counts) < 100_000_000


@settings(max_examples=25)
@given(
    st.integers(1, 60_000),
    st.none() | st.sampled_from(v4lkit.pixel_formats()),
    st.dictionaries(
        st.sampled_from(["width", "height", "stride", "frames", "header"]),
        st.integers(1, 400),
        max_size=3,
    ),
)
def test_any_candidate_can_be_read_from_the_file(length, pixel_format, hints):
    data = ffmpeg_frames("gray", 96, 64, 9).tobytes()[:length]
    try:
        candidates = guess(data, pixel_format, **hints)
    except FormatError:
        return
    for each in candidates:
        step = each.frame_size or each.format.nbytes
        assert each.header + (each.frames - 1) * step + each.format.nbytes <= len(data)


def test_a_slanted_texture_does_not_skew_the_pitch():
    """This picture is most like itself one pixel further along in the next row."""
    with Image.open(needs.data("kodak/kodim03.png")) as picture:
        data = picture.resize((1920, 1080), Image.BICUBIC).convert("RGBA").tobytes()
    check(data, Format("RGBA32", 1920, 1080))
