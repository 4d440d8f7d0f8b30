import io
import os
import stat
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image

from tests.support.dumps import contents, decoded, noise, probe
from v4lkit import CorruptFrame, Dump, Format, FormatError, Frame, save

pytestmark = pytest.mark.filterwarnings("error")

DEEP = np.random.default_rng(0).integers(0, 1 << 16, (3, 7, 9, 3), np.uint16)
SHALLOW = (DEEP >> 8).astype(np.uint8)
PICTURES = {
    "rgb24": SHALLOW[0],
    "gray": SHALLOW[0, ..., 0],
    "rgb48le": DEEP[0],
    "gray16le": DEEP[0, ..., 0],
}
NV12 = Format("NV12", 64, 48)
CLIP = [Frame(noise(4608, seed), NV12) for seed in range(6)]


def flat_color(rgb, size=(64, 48)):
    return np.full((size[1], size[0], 3), rgb, np.uint8)


@pytest.mark.parametrize("suffix", ["png", "tif", "pnm"])
@pytest.mark.parametrize("pix_fmt", PICTURES)
def test_pictures_keep_every_bit(tmp_path, pix_fmt, suffix):
    picture, path = PICTURES[pix_fmt], tmp_path / f"a.{suffix}"
    assert save(path, picture) == 1
    np.testing.assert_array_equal(decoded(path, pix_fmt, *picture.shape), [picture])


def test_deep_png_taller_than_one_strip(tmp_path):
    picture = np.frombuffer(noise(6 * 700 * 600), np.uint16).reshape(600, 700, 3)
    save(tmp_path / "a.png", picture)
    assert decoded(tmp_path / "a.png", "rgb48le")[0].tobytes() == picture.tobytes()


def test_ten_bits_map_white_to_white_unless_samples_are_asked_for(tmp_path):
    frame = Frame(np.array([0, 1023], np.uint16), Format("Y10", 2, 1))
    for to, expected in ((None, [0, 65535]), ("samples", [0, 1023]), ("GRAY", [0, 255])):
        save(tmp_path / "a.png", frame, to)
        assert np.asarray(Image.open(tmp_path / "a.png")).tolist() == [expected]


@pytest.mark.parametrize("suffix", ["jpg", "bmp", "webp", "ppm"])
def test_eight_bit_types(tmp_path, suffix):
    save(tmp_path / f"a.{suffix}", flat_color((200, 100, 50)))
    assert Image.open(tmp_path / f"a.{suffix}").getpixel((9, 9)) == pytest.approx(
        (200, 100, 50), abs=3
    )


def test_alpha_is_kept_unless_it_would_hide_everything(tmp_path):
    picture = np.full((2, 2, 4), 9, np.uint8)
    for alpha, to, mode in ((9, None, "RGBA"), (0, None, "RGB"), (0, "RGBA", "RGBA")):
        picture[..., 3] = alpha
        save(tmp_path / "a.png", picture, to)
        with Image.open(tmp_path / "a.png") as image:
            assert image.mode == mode


def test_npy_is_a_picture_or_a_stack(tmp_path):
    for array in (DEEP, DEEP[0], SHALLOW):
        stream = io.BytesIO()
        save(tmp_path / "a.npy", array)
        save(stream, array, kind="npy")
        assert stream.getvalue() == (tmp_path / "a.npy").read_bytes()
        loaded = np.load(tmp_path / "a.npy")
        assert (loaded.dtype, loaded.tolist()) == (array.dtype, array.tolist())


@pytest.mark.parametrize(
    ("name", "pix_fmt"),
    [("NV12", "yuv420p"), ("YUYV", "yuv422p"), ("P010", "yuv420p10le"), ("Y16", "gray16le")],
)
def test_y4m_holds_the_same_samples(tmp_path, name, pix_fmt):
    fmt = Format(name, 16, 8, field="interlaced_bt", range="full")
    frames = [Frame(noise(fmt.nbytes, seed), fmt) for seed in range(3)]
    save(tmp_path / "a.y4m", frames, fps=29.97)
    for frame, found in zip(frames, decoded(tmp_path / "a.y4m", pix_fmt), strict=True):
        samples = frame.samples()
        np.testing.assert_array_equal(found, np.concatenate([each.ravel() for each in samples]))
    stream = probe(tmp_path / "a.y4m")
    told = [stream[key] for key in ("pix_fmt", "r_frame_rate", "color_range", "field_order")]
    assert told == [pix_fmt, "30000/1001", "pc", "bb"]


def test_y4m_remembers_the_matrix(tmp_path):
    save(tmp_path / "a.y4m", Frame(noise(4608), NV12.replace(matrix="bt709")))
    assert Dump(tmp_path / "a.y4m").format.matrix == "bt709"
    assert len(decoded(tmp_path / "a.y4m", "yuv420p")) == 1


def test_raw_loses_its_padding_and_nothing_else(tmp_path):
    rows = np.frombuffer(noise(32 * 4), np.uint8).reshape(4, 32)
    fmt = Format("SRGGB10", 10, 4, strides=32, shift=6, byteorder="big")
    save(tmp_path / "a.raw", Frame(rows, fmt))
    assert (tmp_path / "a.raw").read_bytes() == rows[:, :20].tobytes()
    assert Dump(tmp_path / "a.raw").format == fmt.replace(strides=None)


def test_raw_format_comes_from_suffix_or_argument(tmp_path):
    red = flat_color((255, 0, 0), (2, 2))
    save(tmp_path / "a.bgr", red)
    save(tmp_path / "a.yuv", red)
    save(tmp_path / "a.raw", red, "UYVY", layout={"matrix": "bt709"})
    assert list((tmp_path / "a.bgr").read_bytes()) == [0, 0, 255] * 4
    assert list((tmp_path / "a.yuv").read_bytes()) == [81] * 4 + [90, 240]
    assert list((tmp_path / "a.raw").read_bytes()) == [102, 63, 240, 63] * 2


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
@pytest.mark.parametrize("size", [(64, 48), (33, 21)])
def test_video(tmp_path, name, size):
    colors = [(200, 30 * step, 50) for step in range(8)]
    save(tmp_path / name, (flat_color(color, size) for color in colors), fps=12)
    found = [frame[5] for frame in decoded(tmp_path / name, "rgb24", -1, 3)]
    np.testing.assert_allclose(found, colors, atol=5)


def test_video_is_tagged_and_follows_timestamps(tmp_path):
    import av

    fmt = NV12.replace(colorspace="rec709", range="full")
    times = [100.0, 100.1, 100.2, 100.7]
    save(tmp_path / "a.mp4", [Frame(noise(4608), fmt, timestamp=time) for time in times])
    stream = probe(tmp_path / "a.mp4")
    assert (stream["color_space"], stream["color_range"]) == ("bt709", "pc")
    with av.open(str(tmp_path / "a.mp4")) as video:
        assert [frame.time for frame in video.decode()] == pytest.approx([0, 0.1, 0.2, 0.7])


@pytest.mark.parametrize("pix_fmt", ["gray16le", "rgb48le"])
def test_deep_mkv_is_lossless(tmp_path, pix_fmt):
    picture = np.tile(PICTURES[pix_fmt], (4, 4, 1)[: PICTURES[pix_fmt].ndim])
    save(tmp_path / "a.mkv", [picture] * 2)
    np.testing.assert_array_equal(
        decoded(tmp_path / "a.mkv", pix_fmt, *picture.shape), [picture] * 2
    )


def test_numbered_files_and_reused_arrays(tmp_path):
    def counting():
        array = np.zeros((4, 4), np.uint8)
        for array[:] in range(12):
            yield array

    assert save(tmp_path / "my%20dir" / "f{n:03d}_%d.png", counting()) == 12
    for number in range(12):
        assert (
            Image.open(tmp_path / f"my%20dir/f{number:03}_{number}.png").getpixel((0, 0)) == number
        )


@pytest.mark.parametrize("name", ["a.raw", "a.y4m", "a.npy", "a.mp4", "a.mjpeg"])
@pytest.mark.parametrize("failure", [KeyboardInterrupt, CorruptFrame])
def test_failure_leaves_the_old_file(tmp_path, name, failure):
    def failing():
        yield from CLIP
        raise failure

    (tmp_path / name).write_bytes(b"old")
    with pytest.raises(failure):
        save(tmp_path / name, failing())
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [(name, b"old")]


def test_replacing_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link.pgm").symlink_to("real")
    save(tmp_path / "link.pgm", np.full((1, 1), 65, np.uint8))
    assert (tmp_path / "real").read_bytes() == b"P5\n1 1\n255\nA"
    assert stat.S_IMODE((tmp_path / "real").stat().st_mode) == 0o600


def test_a_dump_is_not_overwritten_under_any_name(tmp_path):
    save(tmp_path / "0.raw", CLIP)
    os.link(tmp_path / "0.raw", tmp_path / "same.raw")
    for target in ("0.raw", "same.raw", "%d.raw"):
        with pytest.raises(FormatError, match="is an input"):
            save(tmp_path / target, Dump(tmp_path / "0.raw"), "RGB")
    assert contents(Dump(tmp_path / "0.raw")) == contents(CLIP)


def test_rate_comes_from_the_dump(tmp_path):
    save(tmp_path / "a.y4m", Dump(noise(4608), NV12, fps="15/2"))
    assert Dump(tmp_path / "a.y4m").fps == Fraction(15, 2)


def stretched(tmp_path, name, samples, **options):
    samples = np.array(samples, np.uint16)
    save(tmp_path / "a.npy", Frame(samples, Format(name, len(samples), 1)), **options)
    return np.load(tmp_path / "a.npy")[0].tolist()


def test_stretch(tmp_path):
    assert stretched(tmp_path, "Y16", [7000, 7100, 7500], stretch="minmax") == [0, 13107, 65535]
    assert stretched(tmp_path, "Y14", [5, 150, 999], stretch=(200, 100), to="GRAY")[::2] == [255, 0]
    assert stretched(tmp_path, "Z16", [0, 500, 600], stretch="minmax") == [0, 0, 65535]
    assert stretched(tmp_path, "Y16", [9, 9], stretch=True) == [32768, 32768]
    assert stretched(tmp_path, "Y16", [1, 50, 60], stretch=True, crop=(1, 0, 2, 1)) == [0, 65535]


def test_stretch_ignores_hot_and_dead_pixels(tmp_path):
    samples = [0, 65535, *np.repeat(range(8000, 8101), 5)]
    found = stretched(tmp_path, "Y16", samples, stretch=True, to="GRAY")
    assert (found[:3], found[2 + 5 * 50], found[-1]) == (
        [0, 255, 0],
        pytest.approx(128, abs=1),
        255,
    )


def test_stretch_into_false_color(tmp_path):
    palette = np.zeros((256, 3), np.uint8)
    palette[0], palette[255] = (0, 0, 255), (255, 0, 0)
    found = stretched(tmp_path, "Y16", [7000, 7500], stretch="minmax", palette=palette)
    assert found == [[0, 0, 255], [255, 0, 0]]


@pytest.mark.parametrize(
    ("name", "frames", "options", "message"),
    [
        ("a.png", CLIP, {}, "a_%04d.png"),
        ("a.avi", CLIP, {}, "names no type"),
        ("a.png", CLIP[0], {"to": "NV12"}, "cannot hold NV12"),
        ("a.y4m", CLIP, {"to": "RGB"}, "cannot hold RGB24"),
        ("a.y4m", [CLIP[0], SHALLOW[0]], {}, "cannot follow"),
        ("a.y4m", [], {}, "no frames"),
        ("a.dng", CLIP[0], {}, "NV12 is none"),
        ("a.png", CLIP[0], {"stretch": True}, "not for NV12"),
        ("a.png", SHALLOW[0], {"stretch": (5, 5)}, "two different"),
        ("a.jpg", CLIP[0], {"quality": 0}, "quality must be"),
        ("a.mp4", CLIP, {"codec": "nonesuch"}, "nonesuch"),
        ("a.mp4", CLIP, {"codec": "aac"}, "aac"),
        ("a.png", np.zeros((4, 4)), {}, "float64"),
        ("a.png", b"bytes", {}, "not bytes"),
    ],
)
def test_refusals_leave_nothing(tmp_path, name, frames, options, message):
    with pytest.raises(FormatError, match=message):
        save(tmp_path / name, frames, **options)
    assert not list(tmp_path.iterdir())
