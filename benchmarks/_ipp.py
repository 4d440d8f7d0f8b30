"""Intel IPP from the PyPI package `ipp`, called through ctypes. It exists only for x86-64."""

import ctypes
import functools
import os
import platform
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import numpy as np
from _peers import Call, planes

from v4lkit import Format

IS_AVAILABLE = platform.machine() == "x86_64"
VERSION = f"IPP {metadata.version('ipp')}" if IS_AVAILABLE else "no IPP"

# A pair's function, and what follows its picture arguments.
_FUNCTIONS = {
    ("YUYV", "RGB24"): ("YCbCr422ToRGB_8u_C2C3R",),
    ("YUYV", "ABGR32"): ("YCbCr422ToBGR_8u_C2C4R", 255),
    ("NV12", "RGB24"): ("YCbCr420ToRGB_8u_P2C3R",),
    ("YUV420", "RGB24"): ("YCbCr420ToRGB_8u_P3C3R",),
    ("YUV422P", "RGB24"): ("YCbCr422ToRGB_8u_P3C3R",),
    ("RGB24", "YUV420"): ("RGBToYCbCr420_8u_C3P3R",),
    ("RGB24", "YUYV"): ("RGBToYCbCr422_8u_C3C2R",),
    ("RGB24", "GREY"): ("RGBToGray_8u_C3C1R",),
    ("YUYV", "YUV420"): ("YCbCr422ToYCbCr420_8u_C2P3R",),
    ("YUYV", "NV12"): ("YCbCr422ToYCbCr420_8u_C2P2R",),
    ("GREY", "RGB24"): ("GrayToRGB_8u_C1C3R",),
    ("BGR24", "RGB24"): ("SwapChannels_8u_C3R", (ctypes.c_int * 3)(2, 1, 0)),
    ("XBGR32", "RGB24"): ("SwapChannels_8u_C4C3R", (ctypes.c_int * 3)(2, 1, 0)),
}


class _Size(ctypes.Structure):
    _fields_ = (("width", ctypes.c_int), ("height", ctypes.c_int))


@functools.cache
def _libraries() -> list[ctypes.CDLL]:
    """IPP loads the code for this CPU from beside itself, by names that the wheel does not ship."""
    files = [x for x in metadata.files("ipp") or () if x.name.startswith("libipp")]
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            for name in (file.name, f"{file.name}.1"):
                if not Path(folder, name).exists():
                    Path(folder, name).symlink_to(Path(file.locate()).resolve())
        core, *libraries = (
            ctypes.CDLL(f"{folder}/libipp{part}.so.12", ctypes.RTLD_GLOBAL)
            for part in ("core", "s", "i", "cc")
        )
        core.ippInit()
        if os.environ.get("V4LKIT_SIMD") == "avx2":
            core.ippGetEnabledCpuFeatures.restype = ctypes.c_uint64
            below_avx512 = core.ippGetEnabledCpuFeatures() & 0xFFFFF
            core.ippSetCpuFeatures(ctypes.c_uint64(below_avx512))
        for library, part in zip(libraries, ("s", "i", "cc"), strict=True):
            getattr(library, f"ipp{part}GetLibVersion")()
    return libraries


def _picture(data: np.ndarray, fmt: Format) -> list[object]:
    found = planes(data, fmt)
    if len(found) < 6:
        return found
    return [(ctypes.c_void_p * 3)(*found[::2]), (ctypes.c_int * 3)(*found[1::2])]


def _bound(name: str, *arguments: object) -> Call:
    function = next(filter(None, (getattr(x, f"ippi{name}", None) for x in _libraries())))
    if (status := function(*arguments)) < 0:
        sys.exit(f"ippi{name} failed with status {status}.")
    return lambda: function(*arguments)


def ipp(data: np.ndarray, fmt: Format, out: np.ndarray, to: Format) -> Call | None:
    """None if it lacks this pair."""
    pair = fmt.pixel_format.name, to.pixel_format.name
    if not IS_AVAILABLE or pair not in _FUNCTIONS:
        return None
    name, *more = _FUNCTIONS[pair]
    return _bound(name, *_picture(data, fmt), *_picture(out, to), _Size(*fmt.size), *more)


def ipp_normalize(rgb: np.ndarray, tensor: np.ndarray) -> Call | None:
    """From (H, W, 3) bytes to (3, H, W) floats between 0 and 1."""
    if not IS_AVAILABLE:
        return None
    height, width, _ = rgb.shape
    split = np.ones((3, height, width), np.uint8)
    source, middle, target = (x.ctypes.data_as(ctypes.c_void_p) for x in (rgb, split, tensor))
    starts = (ctypes.c_void_p * 3)(*(plane.ctypes.data for plane in split))
    limits = ctypes.c_float(0), ctypes.c_float(1)
    steps = (
        _bound("Copy_8u_C3P3R", source, 3 * width, starts, width, _Size(width, height)),
        _bound(
            "Scale_8u32f_C1R", middle, width, target, 4 * width, _Size(width, 3 * height), *limits
        ),
    )
    return lambda: [step() for step in steps]
