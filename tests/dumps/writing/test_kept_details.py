"""Rates, pixel shapes and fields survive saving, and output names mean what they seem to."""

import io
import os
import re
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image

from tests.support.dumps import probe
from v4lkit import Camera, Dump, Format, Frame, save

pytestmark = pytest.mark.filterwarnings("error")

FMT = Format("GREY", 16, 16)


class Taken(list):
    """Frames with the nominal rate of their camera."""

    fps = 30


def taken(rate, numbers=range(60)):
    jitter = np.random.default_rng(0).normal(0, 2e-5, len(numbers))
    return [
        Frame(bytes(256), FMT, timestamp=500 + n / rate + late, sequence=n)
        for n, late in zip(numbers, jitter, strict=True)
    ]


@pytest.mark.parametrize("name", ["a.y4m", "a.raw"])
@pytest.mark.parametrize(
    ("frames", "rate"),
    [
        (taken(10), 10),
        (taken(7.5), 7.5),
        (taken(120), 120),
        (taken(30000 / 1001), Fraction(30000, 1001)),
        (taken(0.2), Fraction(1, 5)),
        (taken(25, [0, 3, 4, 5, 9, 10]), 25),
        (taken(30)[::2], 15),
        (Taken(taken(15)), 15),
        (Taken(taken(29.5)), 30),
    ],
    ids=range(9),
)
def test_the_rate_comes_from_the_timestamps(tmp_path, name, frames, rate):
    save(tmp_path / name, frames)
    assert (Dump(tmp_path / name).fps, len(Dump(tmp_path / name))) == (rate, len(frames))
    save(tmp_path / name, frames, fps=50)
    save(tmp_path / "b.y4m", iter(Dump(tmp_path / name)))
    assert Dump(tmp_path / "b.y4m").fps == 50


def test_a_cameras_rate_reaches_files_and_pipes(tmp_path):
    with Camera("pattern:", size=(64, 48), fps=100) as camera:
        save(tmp_path / "a.y4m", camera.frames(5))
    assert probe(tmp_path / "a.y4m")["r_frame_rate"] == "100/1"
    save(pipe := io.BytesIO(), taken(10))
    assert Dump(pipe.getvalue()).fps == 10


def test_pixel_aspect_and_mixed_fields(tmp_path):
    comb = np.tile(np.array([[200], [0]], np.uint8), (4, 8)).tobytes()
    header = b"YUV4MPEG2 W8 H8 F25:1 Im A64:45 Cmono\n"
    dump = Dump(header + b"FRAME Itii\n" + comb + b"FRAME I1pp\n" + comb)
    for name in "a.raw", "a.y4m":
        save(tmp_path / name, dump)
        dump = Dump(tmp_path / name)
        assert dump.pixel_aspect == Fraction(64, 45)
        assert [each.to("GRAY", deinterlace="bob").min() for each in dump] == [200, 0]
    for options, aspect in ({"rotate": 90}, "45/64"), ({"size": (64, 45)}, "1"):
        save(tmp_path / "b.y4m", dump, **options)
        assert str(Dump(tmp_path / "b.y4m").pixel_aspect) == aspect


def test_an_array_of_another_library_is_one_picture(tmp_path):
    stack = Dump(bytes(2 * 48 * 64 * 3), "RGB", size=(64, 48)).to_dask()
    for frames, count in (stack[0], 1), (stack, 2), (Image.new("RGB", (64, 48)), 1):
        assert save(tmp_path / "a.y4m", frames) == count
        assert Dump(tmp_path / "a.y4m").format.size == (64, 48)


def test_both_pictures_of_a_stereo_pair_are_kept_or_missed(tmp_path):
    pair = np.random.default_rng(0).integers(0, 256, (4, 6, 2), np.uint8)
    frame = Frame(pair, Format("Y8I", 6, 4))
    save(tmp_path / "a.npy", frame, "samples")
    np.testing.assert_array_equal(np.load(tmp_path / "a.npy"), pair)
    with pytest.warns(UserWarning, match="only the first"):
        save(tmp_path / "a.png", frame, "samples")


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("shot_%Y%m%d_%H%M%S.png", r"shot_20\d{6}_\d{6}\.png"),
        ("%d-%m-%Y_%04d.png", r"\d\d-\d\d-20\d\d_0000\.png"),
        ("%FT%Hh%Mm_{n}.png", r"20\d\d-\d\d-\d\dT\d\dh\d\dm_0\.png"),
        ("frame%d.png", r"frame0\.png"),
        ("%dleft.png", r"0left\.png"),
        ("100%%_%03d.png", r"100%_000\.png"),
        ("100%done.png", r"100%done\.png"),
        ("50%Humidity.png", r"50%Humidity\.png"),
        ("my%20dog%F0%9F.png", r"my%20dog%F0%9F\.png"),
        ("%s.png", r"%s\.png"),
    ],
)
def test_a_percent_sign_is_a_number_a_date_or_itself(tmp_path, name, written):
    (folder := tmp_path / "at_%d_%Y").mkdir()
    save(folder / name, np.zeros((2, 2), np.uint8))
    [found] = os.listdir(folder)
    assert re.fullmatch(written, found)
