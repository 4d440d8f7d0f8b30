"""Raw frames to pictures on the command line: --develop, --stretch, --palette and `calibrate`."""

import shlex

import numpy as np
import pytest
from PIL import Image

import v4lkit
from tests.pixels.engine.raw.test_automatic import CLIP, develop, scene, seen
from tests.pixels.engine.raw.test_corrections import photographed
from v4lkit.cli import main

RAW = "-f SRGGB10 -s 256x192"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    CLIP[0].tofile("a.raw")

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        return "".join(capsys.readouterr())

    return run


def test_a_plain_picture_names_the_switch(run):
    assert "--develop" in run(f"convert a.raw {RAW} -o a.png")
    for options in ("-q -o b.png", "-o a.dng", "-o a.npy", "--gamma 2.2 -o c.png"):
        assert "--develop" not in run(f"convert a.raw {RAW} {options}")
    assert "--develop" not in run(f"convert a.raw {RAW} --develop -t RGB -o d.png")
    assert np.array_equal(Image.open("d.png"), develop(CLIP[0]))


def test_each_raw_option_arrives(run):
    options = "--black-level auto --exposure 3 --dead-pixels 1,2,30,40 --gamma srgb"
    run(f"convert a.raw {RAW} {options} -t RGB -o a.png")
    wanted = develop(CLIP[0], exposure=3, white_balance=(1, 1, 1), dead_pixels=[(1, 2), (30, 40)])
    assert np.array_equal(Image.open("a.png"), wanted)


def test_bayer_frames_are_stretched(run):
    seen(scene(low=0.5), 64, 100).tofile("a.raw")
    run(f"convert a.raw {RAW} --stretch --white-balance auto -t RGB -o a.png")
    picture = np.asarray(Image.open("a.png"))
    assert (picture[16, 16] == 0).all() and (picture[-16, -16] >= 250).all()
    run(f"convert a.raw {RAW} --stretch 64:264 -t RGB -o b.png")
    assert abs(np.asarray(Image.open("b.png"))[-16, -16] - np.array([70, 127.5, 51])).max() < 1
    assert "black must be" in run(f"convert a.raw {RAW} --stretch 200:100 -o c.png", 1)


@pytest.mark.parametrize("options", [f"{RAW} --develop", "-f Y10 -s 256x192 --stretch"])
def test_a_video_from_many_files_does_not_flicker(run, options):
    # A lamp in one corner blinks.
    for number in range(12):
        frame = CLIP[0].copy()
        frame[:64, :128] = 600 if number % 2 else 64
        frame.tofile(f"f{number}.raw")
    flicker = []
    for name, more in (("a.y4m", ""), ("b.y4m", "--no-smooth")):
        run(f"convert 'f*.raw' {options} {more} -o {name}")
        with v4lkit.Dump(name) as dump:
            flicker.append(abs(np.diff([x.to("GRAY")[128:].mean() for x in dump])).max())
    assert flicker[0] < flicker[1] / 2


def test_colour_maps_by_name(run):
    np.linspace(29_500, 30_300, 48 * 64).astype("<u2").tofile("t.raw")
    run("convert t.raw -f Y16 -s 64x48 --stretch --palette Inferno -o a.png")
    assert np.asarray(Image.open("a.png"))[[0, -1], [0, -1]].tolist() == [
        [0, 0, 4],
        [252, 255, 164],
    ]
    run("convert t.raw -f Y16 -s 64x48 --palette viridis -o b.png")
    assert Image.open("b.png").mode == "RGB"
    assert "The maps: inferno" in run("convert t.raw -f Y16 -s 64x48 --palette iron -o c.png", 1)


def test_twenty_bits_are_kept_only_where_they_fit(run):
    np.array([5 | 6 << 20 | 1_000_000 << 40], "<u8").tofile("c.raw")
    run("convert c.raw -f RAW_CRU20 -s 3x1 -t samples -o a.npy")
    assert np.load("a.npy").tolist() == [[5, 6, 1_000_000]]
    assert ".npy" in run("convert c.raw -f RAW_CRU20 -s 3x1 -t samples -o a.png", 1)
    run("convert c.raw -f RAW_CRU20 -s 3x1 --stretch 4:6 -t GRAY -o b.npy")
    assert np.load("b.npy").tolist() == [[128, 255, 255]]


def test_calibrate_makes_the_file_that_convert_takes(run):
    for name, light in (("dark", 0), ("flat", 3000)):
        np.stack([x.samples() for x in photographed("SRGGB12", light)]).tofile(f"{name}.raw")
    layout = "-f SRGGB12 -s 322x241"
    said = run(f"calibrate --dark dark.raw --flat flat.raw {layout} --gamma 2.2 -o s.json")
    assert "Dead pixels: 9\n" in said and v4lkit.SensorProfile.load("s.json").gamma == 2.2
    run(f"convert flat.raw {layout} --frames 0 --sensor s.json --develop -t RGB -o a.png")
    assert np.ptp(Image.open("a.png")) < 25
    assert "--black-level" in run(f"calibrate --flat flat.raw {layout} -o t.json", 1)
    assert "is an input" in run(f"calibrate --dark dark.raw {layout} -o dark.raw", 1)
    assert "frames of 322x241" in run(f"convert a.raw {RAW} --sensor s.json -o b.png", 1)
