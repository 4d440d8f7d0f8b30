"""Guessing on what a new camera first gives, on packed rows, and with the help of a name."""

import io
import pickle
import subprocess

import numpy as np
import pytest

import v4lkit
from tests.support import needs
from tests.support.photos import ffmpeg_frames, mosaic, padded
from v4lkit import Format, FormatError, guess

W, H = 372, 254


def stream(samples, depth, order="little"):
    places = np.arange(depth) if order == "little" else np.arange(depth)[::-1]
    bits = (samples[..., None] >> places & 1).astype(np.uint8).reshape(len(samples), -1)
    return np.packbits(bits, axis=1, bitorder=order)


def mipi10(samples):
    four = samples.reshape(len(samples), -1, 4)
    low = sum((four[..., k] & 3) << 2 * k for k in range(4))
    return np.dstack([four >> 2, low]).astype(np.uint8)


def ceiling(width, height):
    """Dim light with no edge in it, through a mosaic, with a black level and noise."""
    y, x = np.mgrid[:height, :width] / width
    light = 50 + 30 * np.sin(9 * x + 5 * y) * np.cos(4 * x - 7 * y)
    light *= np.tile([[0.6, 1], [1, 0.7]], (height // 2, width // 2))
    return (64 + np.random.default_rng(3).normal(light, 6)).astype("<u2")


def outline(best):
    return best.format.size, best.format.pixel_format.family, best.header, best.leftover


@pytest.mark.parametrize(
    ("size", "pack", "header"),
    [((1280, 720), mipi10, 0), ((700, 500), mipi10, 0), ((640, 480), np.asarray, 64)],
)
def test_a_soft_dim_scene(size, pack, header):
    best = guess(bytes(header) + pack(ceiling(*size)).tobytes())[0]
    assert outline(best) == (size, "bayer", header, 0)


@pytest.mark.parametrize("hints", [{}, {"size": (1920, 1080)}])
def test_a_real_chart_between_black_borders(hints):
    best = guess(needs.data("openisp/test.RAW").read_bytes(), **hints)[0]
    assert outline(best) == ((1920, 1080), "bayer", 0, 0)


@pytest.mark.parametrize(
    ("name", "truth"),
    [("raw_p010_image.p010", "P010"), ("in0w1280-h720-rgba8888.bin", "RGBA32")],
)
def test_real_drawings(name, truth):
    found = guess(needs.data(f"drawn/{name}").read_bytes())
    assert outline(found[0]) == ((1280, 720), Format(truth, 2, 2).pixel_format.family, 0, 0)
    assert Format(truth, 1280, 720) in [each.format for each in found[:4]]


def test_a_border_is_not_padding():
    picture = np.pad(ffmpeg_frames("gray", 340, 230).reshape(230, 340), ((12, 12), (22, 22)))
    assert guess(picture.tobytes())[0].format == Format("GREY", 384, 254)


@pytest.mark.parametrize(("depth", "stride"), [(10, 512), (12, 558), (14, 651)])
def test_streams_of_bits(depth, stride):
    samples = mosaic("GRBG", W, H, depth)
    rows = stream(samples, depth)
    data = padded(rows, rows.shape[1], stride)
    assert np.array_equal(guess(data)[0].open(data)[0].samples(), samples)


def test_gige_pairs():
    samples = mosaic("RGGB", W, H, 12)
    a, b = samples[:, 0::2], samples[:, 1::2]
    data = np.dstack([a >> 4, a & 15 | (b & 15) << 4, b >> 4]).astype(np.uint8).tobytes()
    assert np.array_equal(guess(data)[0].open(data)[0].samples(), samples)


def test_nv15():
    samples = ffmpeg_frames("p010le", W, H).view("<u2").reshape(-1, W) >> 6
    assert guess(stream(samples, 10).tobytes())[0].format == Format("NV15", W, H)


def test_v210_from_ffmpeg():
    command = ["ffmpeg", "-v", "error", "-i", needs.data("kodak/kodim05.png"), "-s", "640x360"]
    done = subprocess.run(
        [*command, "-c:v", "v210", "-f", "rawvideo", "-"], check=True, capture_output=True
    )
    assert guess(done.stdout)[0].format == Format("v210", 640, 360)


def test_pisp_compressed_rows():
    """Mode 3 of the layout: two coarse codes in each half of a word."""
    codes = np.minimum(mosaic("RGGB", 640, 480, 8).astype(np.uint32) // 2, 175).reshape(-1, 4, 2)
    halves = codes[:, 0::2] % 16 + 16 * codes[:, 1::2] + 256 * 11 * (codes[:, 0::2] // 16)
    data = (3 | halves[:, 0] << 2 | halves[:, 1] << 17).astype("<u4").tobytes()
    best = guess(data)[0].format
    assert (best.size, best.pixel_format.name[:10]) == ((640, 480), "PISP_COMP1")


@pytest.mark.parametrize(("width", "height"), [(372, 254), (370, 255)])
def test_gstreamer_rounds_each_plane_by_itself(width, height):
    half, rows = width // 2, (height + 1) // 2
    luma, chroma = np.split(ffmpeg_frames("yuv420p", width, height)[0], [width * height])
    data = padded(luma, width, 372) + bytes(372 * (height % 2)) + padded(chroma, half, 188)
    best = guess(data, width=width)[0].format if height % 2 else guess(data)[0].format
    offsets = 0, 372 * 2 * rows, (372 * 2 + 188) * rows
    assert (best.width, best.strides, best.offsets) == (width, (372, 188, 188), offsets)


def unreadable_layouts():
    grey = ffmpeg_frames("gray", 640, 480).reshape(480, 640)
    yield stream(mosaic("RGGB", 640, 480, 12), 12, "big")
    yield stream(mosaic("RGGB", 640, 480, 11), 11)
    yield grey.reshape(120, 4, 160, 4).swapaxes(1, 2)
    yield grey.reshape(15, 32, 20, 32).swapaxes(1, 2)
    yield mosaic("RGGB", 640, 480, 12).astype("<f4") / 4095


@pytest.mark.parametrize("index", range(5))
def test_a_layout_that_is_not_tried_gets_no_high_score(index):
    found = guess([*unreadable_layouts()][index].tobytes())
    assert not found or found[0].score < 0.5


def test_the_name_settles_what_the_bytes_cannot(tmp_path):
    dark = np.random.default_rng(2).normal(256, 3, (300, 1024)).astype("<u2").tobytes()
    path = tmp_path / "black_1024x300_12bit_GBRG.raw"
    path.write_bytes(dark)
    assert guess(path)[0].format == Format("SGBRG12", 1024, 300)
    assert guess(path, use_name=False) == guess(dark) != guess(path)


def test_the_name_orders_the_colours(tmp_path):
    for name in ("NV12", "NV21"):
        path = tmp_path / f"frame.{name}"
        path.write_bytes(ffmpeg_frames("nv12", W, H).tobytes())
        assert guess(path)[0].format == Format(name, W, H)


@pytest.mark.parametrize("name", ["a_480x640_yuyv.raw", "a_640x480_uyvy.raw", "a_640x960_grey.raw"])
def test_the_bytes_overrule_a_wrong_name_that_fits(tmp_path, name):
    (tmp_path / name).write_bytes(ffmpeg_frames("yuyv422", 640, 480).tobytes())
    assert guess(tmp_path / name)[0].format == Format("YUYV", 640, 480)


def test_a_sidecar_file_is_believed(tmp_path):
    fmt = Format("SGRBG10", 64, 48)
    v4lkit.save(tmp_path / "black.raw", [v4lkit.Frame(bytes(fmt.nbytes), fmt)] * 2)
    (only,) = guess(tmp_path / "black.raw")
    assert (only.format, only.frames, only.described) == (fmt, 2, True)


def test_a_grey_picture_whose_bytes_are_all_letters():
    assert guess((ffmpeg_frames("gray", W, H) // 4 + 48).tobytes())[0].format.size == (W, H)


def test_guesses_give_their_first_frames(tmp_path):
    data = ffmpeg_frames("yuyv422", W, H).tobytes()
    (tmp_path / "dump").write_bytes(data)
    from_file = pickle.loads(pickle.dumps(guess(tmp_path / "dump")))
    for found in (from_file, guess(data)):
        assert (found.first_frame(1).format, found.first_frame().tobytes()) == (
            found[1].format,
            data,
        )
    with pytest.raises(FormatError, match=r"Guess\.open"):
        guess(io.BytesIO(data)).first_frame()


def test_a_blank_header_longer_than_a_row():
    best = guess(bytes(4096) + ffmpeg_frames("uyvy422", W, H).tobytes())[0]
    assert outline(best) == ((W, H), "yuv", 4096, 0)


@pytest.mark.parametrize(("width", "height", "stride"), [(800, 600, 832), (720, 576, 768)])
def test_padding_beside_colour_bars(width, height, stride):
    data = padded(ffmpeg_frames("nv12", width, height, 1, "pal75bars"), width, stride)
    assert guess(data)[0].format == Format("NV12", width, height, strides=stride)


def test_a_black_last_bar_is_not_padding():
    colours = 255 * (np.arange(7, -1, -1)[:, None] >> [1, 2, 0] & 1).astype(np.uint8)
    data = np.repeat(colours, 80, axis=0).tobytes() * 480
    assert outline(guess(data)[0]) == ((640, 480), "rgb", 0, 0)


def test_padding_beside_a_border():
    picture = ffmpeg_frames("gray", 292, 230).reshape(230, 292)
    data = padded(np.pad(picture, ((12, 12), (40, 40)), constant_values=16), W, 384)
    assert guess(data)[0].format == Format("GREY", W, H, strides=384)


def test_noisy_low_bits_are_not_padding():
    grey = ffmpeg_frames("gray12le", 576, 320).view("<u2").reshape(320, 576)
    noisy = np.random.default_rng(4).normal(grey, 250).clip(0, 4095).astype("<u2")
    assert guess(stream(noisy, 12).tobytes())[0].format == Format("Mono12p", 576, 320)


def test_packed_yuv_bars_are_not_16_bit_rgb():
    data = ffmpeg_frames("yuyv422", 800, 600, 1, "smptebars").tobytes()
    assert guess(data)[0].format == Format("YUYV", 800, 600)


def test_a_soft_scene_at_the_top_of_its_words_is_not_yuyv():
    y, x = np.mgrid[:240, :320] / 320
    light = np.random.default_rng(5).normal(500 + 200 * np.sin(5 * x + 3 * y), 8)
    samples = (light * np.tile([[0.9, 1], [1, 0.8]], (120, 160))).astype("<u2")
    assert outline(guess((samples << 6).tobytes())[0]) == ((320, 240), "bayer", 0, 0)


def test_a_plain_wall_whose_chroma_is_noisier_than_its_luma():
    y, x = np.mgrid[:480, :640] / 640
    noise = np.random.default_rng(7).normal
    pairs = np.dstack([noise(120 + 40 * np.sin(6 * x + 2 * y), 0.7), noise(126, 2, x.shape)])
    pairs[:, 1::2, 1] += 6
    assert outline(guess(pairs.astype(np.uint8).tobytes())[0]) == ((640, 480), "yuv", 0, 0)


def test_a_picture_below_a_letterbox():
    picture = ffmpeg_frames("rgb24", 640, 280).reshape(280, -1)
    data = np.pad(picture, ((100, 100), (0, 0))).tobytes()
    assert outline(guess(data)[0]) == ((640, 480), "rgb", 0, 0)


def test_a_flat_field_of_an_unusual_size():
    y, x = np.mgrid[-400:400, -580:580] / 700
    light = (800 - 500 * (x * x + y * y)) * np.tile([[0.6, 1], [1, 0.5]], (400, 580))
    data = mipi10(np.random.default_rng(8).normal(light, 6).astype("<u2")).tobytes()
    assert outline(guess(data)[0]) == ((1160, 800), "bayer", 0, 0)


def test_the_blocks_of_an_enlarged_picture_are_not_frames():
    blocks = ffmpeg_frames("rgb24", 44, 30).reshape(30, 44, 3).repeat(8, 0).repeat(8, 1)
    data = np.random.default_rng(1).normal(blocks, 2).clip(0, 255).astype(np.uint8).tobytes()
    assert outline(guess(data)[0]) == ((352, 240), "rgb", 0, 0)
