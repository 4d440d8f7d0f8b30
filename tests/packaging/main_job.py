"""What a new user does first, for an installed v4lkit. It needs nothing but the package."""

import importlib
import os
import pkgutil
import platform
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import v4lkit
from v4lkit import rc

# The packages of the extras.
OPTIONAL = ("aiohttp", "av", "dask")


def command(*arguments):
    program = Path(sysconfig.get_path("scripts"), "v4lkit")
    return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE).stdout


def import_everything():
    for module in pkgutil.walk_packages(v4lkit.__path__, "v4lkit."):
        try:
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        except ModuleNotFoundError as error:
            assert error.name in OPTIONAL, module.name


def main():
    assert Path(v4lkit.__file__).is_relative_to(sysconfig.get_path("platlib")), v4lkit.__file__
    import_everything()
    assert v4lkit.__version__.encode() in command("--version")

    # A wheel that is linked wrongly may fail to see the CPU's features, and run far slower.
    if platform.machine() == "x86_64" and " avx2 " in Path("/proc/cpuinfo").read_text():
        assert v4lkit.simd_level() in ("avx2", "avx512")

    # Pure red, by the formulas of BT.601.
    Path("red.raw").write_bytes(bytes([81, 90, 81, 240]) * (32 * 48))
    command("convert", "red.raw", "--format", "YUYV", "--size", "64x48", "-o", "red.png")
    red = np.asarray(Image.open("red.png"), int)
    assert red.shape == (48, 64, 3) and abs(red - (255, 0, 0)).max() <= 1

    command("capture", "pattern:", "--size", "320x240", "-n", "3", "-o", "clip.y4m")
    with v4lkit.Camera(v4lkit.Dump("clip.y4m")) as camera:
        frames = list(camera.frames(3))
    picture = frames[0].to("RGB")
    assert picture.shape == (240, 320, 3) and picture.std() > 30
    jpeg = v4lkit.convert(frames[0].to_jpeg(), v4lkit.Format("MJPEG", 320, 240), "RGB")
    assert abs(jpeg - picture.astype(int)).mean() < 8

    keymap = rc.Keymap.parse('[[protocols]]\nprotocol = "nec"\nscancodes = {0x1 = "KEY_OK"}')
    assert keymap == {1: "KEY_OK"}
    print(f"Python {sys.version.split()[0]}, numpy {np.__version__}, {v4lkit.simd_level()}: done")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
