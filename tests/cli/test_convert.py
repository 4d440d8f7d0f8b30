import os
import pty
import re
import shlex
import signal
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from tests.support import needs
from tests.support.dumps import contents, decoded, noise
from v4lkit import Dump, Format, Frame
from v4lkit.cli import main

COMMAND = [sys.executable, "-m", "v4lkit", "convert"]


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Runs a command line in an empty folder, checks its status and returns its standard error."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        try:
            found = main(["convert", *shlex.split(line)])
        except SystemExit as stop:
            found = stop.code
        errors = capfd.readouterr().err
        assert found == status, errors
        # Progress comes only when the machine is slow.
        return re.sub(r"(?m)^(\d+ of \d+ files, )?\d+ frames?\n", "", errors)

    return run


def write(name, data):
    os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
    with open(name, "wb") as file:
        file.write(data)


def counting(values):
    return b"".join(bytes([value]) * 16 for value in values)


def levels(path):
    return [frame.tobytes()[0] for frame in Dump(path)]


@pytest.mark.parametrize("name", ["YUY2", "UYVY", "NV12", "I420", "YV12"])
def test_real_dumps_become_the_reference_picture(run, name):
    reference = np.fromfile(needs.data("photo/RGB24_1000_750"), np.uint8).reshape(750, 1000, 3)
    assert run(f"{needs.data(f'photo/{name}_1000_750')} -o a.png").endswith(
        "1000x750, going by its name.\n"
    )
    error = np.asarray(Image.open("a.png")) - reference.astype(float)
    assert 10 * np.log10(255**2 / np.mean(error**2)) > 38


def test_samples_in_the_wrong_byte_order_are_pointed_out(run):
    source = needs.data("photo/RG10_1000_750")
    assert "Try --byteorder big" in run(f"{source} -o a.npy --to samples")
    assert run(f"{source} -o a.npy --to samples --byteorder big -q") == ""
    assert np.load("a.npy").tolist() == np.fromfile(source, ">u2").reshape(750, 1000).tolist()
    write("b_4x2_y10.raw", (np.arange(1000, 1008) << 6).astype("<u2").tobytes())
    assert "Try --shift 6" in run("b_4x2_y10.raw -o b.png")


def test_the_options_in_an_error_can_be_pasted(run):
    luma = np.frombuffer(noise(1088 * 1920), np.uint8).reshape(1088, 1920)
    write("a.raw", (luma.tobytes() + b"\x80" * (544 * 1920)) * 2)
    line = "a.raw -f NV12 -s 1920x1080 --range full -o a.npy"
    [error] = run(line, 1).splitlines()
    run(f"{line} {re.search('pass  (.*?)  ', error)[1]}")
    assert np.array_equal(np.load("a.npy")[1, ..., 2], luma[:1080])


def test_format_from_v4l2_ctl(run):
    text = "Width/Height : 3/4\nPixel Format : 'GREY' (8-bit Greyscale)\nBytes per Line : 4\n"
    write("a.raw", bytes(range(16)))
    write("format.txt", text.encode("utf-16"))
    for option in (f'--format "{text}"', "--format-from format.txt"):
        run(f"a.raw {option} -o a.npy")
        assert np.load("a.npy")[1].tolist() == [4, 5, 6]


PALETTE = np.arange(768).reshape(256, 3) % 251


@pytest.mark.parametrize(
    ("name", "line", "fields", "options"),
    [
        (
            "NV12",
            "--matrix bt709 --range full --crop 2,2,12,8 --resize 5x3 --resample nearest "
            "--flip hv --rotate 90 --chroma linear --threads 2",
            {"matrix": "bt709", "range": "full"},
            {"crop": (2, 2, 12, 8), "size": (5, 3), "resample": "nearest", "flip": "hv"}
            | {"rotate": 90, "chroma": "linear"},
        ),
        (
            "YUYV",
            "--stride 0x30 --field seq_tb --deinterlace bob --colorspace bt2020 --light srgb",
            {"strides": 48, "field": "seq_tb", "colorspace": "bt2020"},
            {"deinterlace": "bob", "light": "srgb"},
        ),
        (
            "SGRBG8",
            "--demosaic best --black-level 4,5,6,7 --white-balance 1.5,1,2 --gamma srgb "
            "--color-matrix '1.2,-0.2,0; 0,1,0; 0,-.1,1.1'",
            {},
            {"demosaic": "best", "black_level": (4, 5, 6, 7), "white_balance": (1.5, 1, 2)}
            | {"gamma": "srgb", "color_matrix": [[1.2, -0.2, 0], [0, 1, 0], [0, -0.1, 1.1]]},
        ),
        (
            "SRGGB8",
            "--black-level 16 --white-balance auto --gamma 2.2",
            {},
            {"black_level": 16, "white_balance": "auto", "gamma": 2.2},
        ),
        ("PAL8", "--palette p.csv", {}, {"palette": PALETTE.astype(np.uint8)}),
        ("PAL8", "--palette p.lut", {}, {"palette": PALETTE.astype(np.uint8)}),
        ("PAL8", "--palette p.npy", {}, {"palette": PALETTE.astype(np.uint8)}),
    ],
)
def test_options_reach_convert(run, name, line, fields, options):
    fmt = Format(name, 16, 12, **fields)
    write("a.raw", noise(fmt.nbytes))
    np.savetxt("p.csv", PALETTE, delimiter=",", header="r,g,b", comments="")
    table = np.column_stack([range(256), PALETTE[:, ::-1]])
    np.savetxt("p.lut", table, "%d", "\t", header="Index\tBlue\tGreen\tRed", comments="")
    np.save("p.npy", PALETTE)
    run(f"a.raw -f {name} -s 16x12 {line} -o a.npy")
    assert np.array_equal(np.load("a.npy"), Frame(noise(fmt.nbytes), fmt).to("RGB", **options))


def test_layout_of_the_result(run):
    write("a_4x4_grey.raw", counting([255]))
    run("a_4x4_grey.raw --to Y10 --to-shift 6 --to-byteorder big --to-align 16 -o b.raw")
    assert np.fromfile("b.raw", ">u2").reshape(4, 8)[:, :4].tolist() == [[1023 << 6] * 4] * 4


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ("3", [3]),
        ("2-4", [2, 3, 4]),
        ("7-", [7, 8]),
        ("1:8:3", [1, 4, 7]),
        ("-1,0,6:99", [8, 0, 6, 7, 8]),
    ],
)
def test_frame_ranges(run, frames, expected):
    write("a_4x4_grey.raw", counting(range(9)))
    run(f"a_4x4_grey.raw --frames={frames} -o b.raw")
    run(f"a_4x4_grey.raw --frames={frames} -o out/%02d.pgm")
    assert levels("b.raw") == expected
    assert sorted(os.listdir("out")) == sorted(f"{number:02}.pgm" for number in set(expected))


@pytest.mark.parametrize("jobs", [1, 3])
def test_one_bad_file_is_reported_and_the_rest_go_on(run, jobs):
    for number in range(8):
        write(f"in/{number}%d.raw", counting([number]) if number != 2 else b"short")
    errors = run(f"'in/*.raw' absent.raw -f GREY -s 4x4 -j {jobs} -o out/", 1)
    assert "in/2%d.raw holds 5 bytes" in errors and "absent.raw: No such file" in errors
    assert "Converted 7 of 9 files; 2 failed." in errors
    found = {name: levels(f"out/{name}") for name in os.listdir("out")}
    assert found == {f"{number}%d.png": [number] for number in range(8) if number != 2}


def test_inputs_are_joined_in_the_order_people_count(run):
    for number in (10, 9, 100):
        write(f"in/{number}_4x4.grey", counting([number]))
    write("in/50_2x8.grey", counting([50]))
    assert "cannot follow" in run("in/* -o all.raw", 1)
    assert levels("all.raw") == [9, 10, 100]
    run("'all.*' -o 'again/{name}_{n}.png'")
    assert sorted(os.listdir("again")) == ["all_0.png", "all_1.png", "all_2.png"]


def test_no_input_of_a_batch_is_overwritten(run):
    write("a.pgm", b"P5 4 4 255\n" + counting([1]))
    write("a2.pgm", b"P5 4 4 255\n" + counting([2]))
    assert "a2.pgm is an input" in run("a.pgm a2.pgm -o {name}2.pgm", 1)
    assert (levels("a2.pgm"), levels("a22.pgm")) == ([2], [2])


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("a.raw -o b.png", 1, "--format NV12 --size 1920x1080"),
        ("a.raw -f GREY -s 4x4 -o b.png", 1, "b_%04d.png"),
        ("a.raw -f GREY -s 4x4 -o a.raw", 1, "is an input"),
        ("a.raw -f GREY -s 4x4 -o b.xyz", 1, "--type raw"),
        ("a.raw -f GREY -s 4x4 -o a.raw/b.y4m", 1, "Not a directory"),
        ("a.raw -f GREY -s 4x4 --frames 7 -o b.png", 1, "frames are 0 to 1"),
        ("a.raw -f GREY -s 4x4 --frames x -o b.png", 2, "is not like"),
        ("a.raw -f GREY -s 4x4 --crop 1,2 -o b.y4m", 2, "is not like"),
        ("a.raw -f PAL8 -s 4x4 --palette a.raw -o b.y4m", 1, "not a palette"),
        ("a.raw -f GREY -s 99999x4 -o b.png", 1, "32,768"),
        ("a.raw x/a.yuv -f GREY -s 4x4 -o {name}.y4m", 1, "would both be written"),
        ("a.raw a.raw -f GREY -s 4x4 -o b.png", 1, "Put {name}"),
        ("*.yuv -o b.png", 1, "No file matches"),
        ("'\x1b[2J.raw' -o b.png", 1, r"\x1b[2J.raw"),
    ],
)
def test_errors_are_one_line_and_leave_nothing(run, line, status, message):
    write("a.raw", counting([1, 2]))
    [error] = run(line, status).splitlines()
    assert message in error
    assert (os.listdir(), contents(Dump("a.raw", "GREY", size=(4, 8)))) == (
        ["a.raw"],
        [counting([1, 2])],
    )


def test_pipe_in_and_out(tmp_path):
    arguments = ["-", "-f", "GREY", "-s", "4x4", "--frames", "1:", "-o", "-"]
    data = counting([1, 2, 3])
    done = subprocess.run([*COMMAND, *arguments], input=data, capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")
    (tmp_path / "a.y4m").write_bytes(done.stdout)
    assert [each.tobytes() for each in decoded(tmp_path / "a.y4m", "gray")] == [
        data[16:32],
        data[32:],
    ]


def test_progress_on_a_terminal_and_no_file_after_a_kill(tmp_path):
    screen, terminal = pty.openpty()
    command = [*COMMAND, "-", "-f", "GREY", "-s", "4x4", "-o", tmp_path / "a.y4m"]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=terminal, env=environment
    ) as child:
        os.close(terminal)
        child.stdin.write(counting([1, 2, 3]))
        child.stdin.flush()
        shown = b""
        while b"3 frames" not in shown:
            shown += os.read(screen, 4096)
            assert len(shown) < 100_000
        child.send_signal(signal.SIGTERM)
        assert child.wait(60) == 130
    os.close(screen)
    assert not list(tmp_path.iterdir())
