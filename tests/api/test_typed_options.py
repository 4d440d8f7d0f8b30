"""Editors, type checkers and `help` all see the options of a call."""

import inspect
import pydoc
import re
import subprocess
import sys

import pytest

import v4lkit
from tests.api import surface
from tests.support import needs

PREAMBLE = """
import mmap
import numpy as np
from numpy.typing import NDArray
import v4lkit
from v4lkit import Camera, Converter, Dump, Format, Frame, Recorder, TensorConverter, Writer
from v4lkit.pixels import ConvertOptions
async def program(cam: Camera, frame: Frame, fmt: Format, dump: Dump, mapped: mmap.mmap) -> None:
    data, array = bytes(6), np.zeros((2, 2, 3), np.uint8)
"""
RIGHT = [
    'a: NDArray[np.uint8] = v4lkit.convert(data, fmt, "BGR", size=(4, 4), flip="h", rotate=90)',
    'b: NDArray[np.uint8] = frame.to(out=array, demosaic="best", white_balance=(2, 1, 1.5))',
    'c: NDArray[np.uint8] = cam.read(crop=(0, 0, 2, 2), resample="linear", timeout=1)',
    'd: NDArray[np.uint8] = await cam.aread("GRAY", threads=None)',
    'v4lkit.convert([mapped, memoryview(data), bytearray(2)], fmt, Format("YUYV", 2, 2))',
    'Converter(fmt, "NV12", chroma="linear", gamma="srgb")(frame, out=bytearray(6))',
    'v4lkit.to_tensor(array, fmt, (8, 8), fit="letterbox", dtype=np.float16, mean=[0.5] * 3)',
    'cam.read(size=(8, 8), fit="crop", layout="HWC")',
    'Format("NV12", 2, 2, strides=(4, 4), matrix=fmt.matrix).replace(width=4, range="full")',
    'Camera(dump, size=(2, 2), io="mmap", matrix="bt709").configure(fps=5, range=None)',
    'Dump("a.raw", "Y10", size=(2, 2), shift=6, byteorder="big").to_dask(flip="v")',
    'v4lkit.save("a", cam.frames(2), kind="y4m", fps=30, layout={"align": 64}, rotate=180)',
    'Recorder("a.jpg", quality=80, size=(2, 2)).write(array)',
    'shared: ConvertOptions = {"size": (2, 2)}; frame.to("RGB", **shared)',
    "cam.controls.brightness = 30",
]
WRONG = [
    "v4lkit.convert(data, fmt, sise=(4, 4))",
    "v4lkit.convert(data, fmt, rotate=45)",
    'v4lkit.convert("frame.raw", fmt)',
    "v4lkit.convert(data, fmt, out=3)",
    'deep: NDArray[np.uint8] = v4lkit.convert(data, fmt, "RGB48")',
    'Converter(fmt, "RGB", demosaic="bets")',
    'Converter(fmt, "RGB", fit="crop")',
    'v4lkit.to_tensor(data, fmt, fit="pad")',
    'v4lkit.to_tensor(data, fmt, dtype="float64")',
    'TensorConverter(fmt, layout="NCHW")',
    'frame.to("RGB", flip="x")',
    'frame.to("RGB", resize=(2, 2))',
    'cam.read(resample="cubic")',
    "cam.read_tensor(stdev=0.2)",
    "await cam.aread(treads=2)",
    'cam.configure(range="tv")',
    'Camera(io="write")',
    "Camera(width=640)",
    'Writer(1, fmt, io="read")',
    'Format("NV12", 2, 2, matrix="709")',
    'Format("NV12", 2, 2, stride=4)',
    "fmt.replace(hieght=4)",
    'Dump("a.raw", byteorder="be")',
    'dump.to_dask(chroma="bilinear")',
    'v4lkit.save("a", frame, kind="gif")',
    'Recorder("a.jpg", qualtiy=80)',
    "cam.width = 640",
]


@needs.no_emulation("the aarch64 Python has no mypy")
def test_mypy_passes_right_calls_and_flags_each_wrong_one(tmp_path):
    lines = [*PREAMBLE.splitlines(), *(f"    {call}" for call in RIGHT + WRONG)]
    (tmp_path / "program.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--strict", "--config-file", "pyproject.toml"]
    command += ["--cache-dir", ".mypy_cache/users", "--follow-imports", "silent"]
    report = subprocess.run(
        [*command, tmp_path / "program.py"], cwd=needs.ROOT, capture_output=True, text=True
    ).stdout
    flagged = {lines[int(n) - 1].strip() for n in re.findall(r"py:(\d+): error", report)}
    assert flagged == set(WRONG), report


@pytest.mark.parametrize(
    ("call", "option"),
    [
        (v4lkit.convert, "demosaic: Optional[Literal['fast', 'good', 'best']]"),
        (v4lkit.Converter, "rotate: Optional[Literal[0, 90, 180, 270]]"),
        (v4lkit.to_tensor, "fit: Optional[Literal['stretch', 'letterbox', 'crop']]"),
        (v4lkit.Camera.read, "layout: Optional[Literal['CHW', 'HWC']]"),
        (v4lkit.Dump, "byteorder: Optional[Literal['little', 'big']]"),
    ],
)
def test_help_names_the_options_and_their_choices(call, option):
    text = pydoc.plain(pydoc.render_doc(call))
    # From Python 3.14, Optional[X] is shown as X | None.
    assert option in text or f"{option.replace('Optional[', '')[:-1]} | None" in text


def test_no_public_call_hides_its_options():
    # These take the names of a device's controls, or whatever another library passes.
    open_ended = ("set(", "try_set(", "__dlpack__(")
    hidden = [line.strip() for line in surface.describe().splitlines() if "**" in line]
    assert [line for line in hidden if not line.startswith(open_ended)] == []


def test_none_stands_for_leaving_an_option_out():
    fmt = v4lkit.Format("GREY", 2, 2)
    for call in (v4lkit.convert, v4lkit.to_tensor):
        unset = {
            n: None for n, p in inspect.signature(call).parameters.items() if p.default is None
        }
        assert call(b"\0\1\2\3", fmt, **unset).tolist() == call(b"\0\1\2\3", fmt).tolist()
