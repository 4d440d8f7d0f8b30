"""libyuv, swscale and libv4lconvert, called through ctypes with their outputs allocated once."""

import ctypes
import os
import struct
from collections.abc import Callable, Sequence
from pathlib import Path

import av
import numpy as np

import v4lkit

Call = Callable[[], object]
SWS_FLAGS = {"fast": 1, "linear": 2, "nearest": 16, "area": 32}


def _bundled(name: str) -> ctypes.CDLL:
    """The FFmpeg library that PyAV has loaded."""
    paths = (line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines())
    return ctypes.CDLL(next(path for path in paths if f"/lib{name}" in path and "av.libs" in path))


_yuv = ctypes.CDLL("libyuv.so.0")
_v4l = ctypes.CDLL("libv4lconvert.so.0")
_sws, _util = _bundled("swscale"), _bundled("avutil")
_sws.sws_getContext.restype = _v4l.v4lconvert_create_with_dev_ops.restype = ctypes.c_void_p
BT601 = ctypes.byref(ctypes.c_char.in_dll(_yuv, "kYuvI601Constants"))
VERSIONS = f"swscale {'.'.join(map(str, av.library_versions['libswscale']))}"

if os.environ.get("V4LKIT_SIMD") == "avx2":
    _yuv.MaskCpuFlags(0xFFFF)  # its AVX-512 flags start at bit 16
    _util.av_force_cpu_flags(_util.av_get_cpu_flags() & ~0x300000)


def planes(data: np.ndarray, fmt: v4lkit.Format, unit: int = 1) -> list[object]:
    """Each plane's address and stride, as libyuv takes them."""
    pairs = zip(fmt.offsets, fmt.strides, strict=True)
    return [
        x for at, stride in pairs for x in (ctypes.c_void_p(data.ctypes.data + at), stride // unit)
    ]


def libyuv(*steps: Sequence[object]) -> Call:
    """Each step is a function's name and its arguments."""
    bound = [(getattr(_yuv, str(name)), arguments) for name, *arguments in steps]
    return lambda: [function(*arguments) for function, arguments in bound]


def swscale(
    data: np.ndarray,
    fmt: v4lkit.Format,
    out: np.ndarray,
    to: v4lkit.Format,
    names: Sequence[str],
    method: str,
) -> Call:
    old, new = (_util.av_get_pix_fmt(name.encode()) for name in names)
    context = _sws.sws_getContext(
        *fmt.size, old, *to.size, new, SWS_FLAGS[method], None, None, None
    )
    assert context, names
    source, target = (
        ((ctypes.c_void_p * 4)(*found[::2]), (ctypes.c_int * 4)(*found[1::2]))
        for found in (planes(data, fmt), planes(out, to))
    )
    return lambda: _sws.sws_scale(ctypes.c_void_p(context), *source, 0, fmt.height, *target)


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_ulong, ctypes.c_void_p)
def _answer_querycap(_private: int, _fd: int, request: int, argument: int) -> int:
    if request & 0xFFFF != 0x5600:
        return -1
    ctypes.memmove(argument, struct.pack("84sI16x", b"bench", 0x04000001), 104)
    return 0


_device_ops = (ctypes.c_void_p * 12)(None, None, ctypes.cast(_answer_querycap, ctypes.c_void_p))
_converter = ctypes.c_void_p(_v4l.v4lconvert_create_with_dev_ops(-1, None, _device_ops))


def libv4lconvert(
    data: np.ndarray, fmt: v4lkit.Format, out: np.ndarray, to: v4lkit.Format
) -> Call | None:
    """None if it lacks this pair."""
    if to.pixel_format.name not in ("RGB24", "BGR24", "YUV420") or to.size != fmt.size:
        return None
    formats = [
        ctypes.create_string_buffer(
            struct.pack("@L", 1)
            + struct.pack(
                "6I", *each.size, each.pixel_format.code, 1, each.strides[0], each.nbytes
            ),
            208,
        )
        for each in (fmt, to)
    ]
    source, target = (ctypes.c_void_p(array.ctypes.data) for array in (data, out))

    def call() -> int:
        return _v4l.v4lconvert_convert(
            _converter, *formats, source, data.nbytes, target, out.nbytes
        )

    return call if call() > 0 else None
