"""The conversion jobs, each with the fastest way that we know to do it in every peer."""

import functools
from dataclasses import dataclass

import cv2
import numpy as np
from _ipp import ipp, ipp_normalize
from _peers import BT601, Call, libv4lconvert, libyuv, planes, swscale

import v4lkit
from v4lkit import Format

FFMPEG = {
    "YUYV": "yuyv422", "NV12": "nv12", "YUV420": "yuv420p", "YUV422P": "yuv422p", "NV24": "nv24",
    "YUV444M": "yuv444p", "YUV410": "yuv410p", "YUV411P": "yuv411p", "P010": "p010le",
    "YUV420P10": "yuv420p10le", "Y210": "y210le", "VUYX32": "vuyx", "RGB24": "rgb24",
    "BGR24": "bgr24", "ABGR32": "bgra", "XBGR32": "bgr0", "RGB565": "rgb565le", "RGB332": "rgb8",
    "XRGB444": "rgb444le", "RGB48": "rgb48le", "GREY": "gray", "Y10": "gray10le",
    "Y16": "gray16le", "SRGGB8": "bayer_rggb8", "SRGGB16": "bayer_rggb16le",
}  # fmt: skip
OPENCV = {
    ("YUYV", "RGB24"): "YUV2RGB_YUY2", ("YUYV", "ABGR32"): "YUV2BGRA_YUY2",
    ("NV12", "RGB24"): "YUV2RGB_NV12", ("YUV420", "RGB24"): "YUV2RGB_I420",
    ("SRGGB8", "RGB24"): "BayerRGGB2RGB", ("RGB24", "YUV420"): "RGB2YUV_I420",
    ("BGR24", "RGB24"): "BGR2RGB", ("XBGR32", "RGB24"): "BGRA2RGB", ("GREY", "RGB24"): "GRAY2RGB",
    ("RGB565", "RGB24"): "BGR5652RGB", ("HSV24", "RGB24"): "HSV2RGB", ("RGB24", "GREY"): "RGB2GRAY",
    ("RGB24", "YUYV"): "RGB2YUV_YUY2",
}  # fmt: skip
# libyuv names RGB by its bits in a word: RAW is R, G, B in memory and ARGB is B, G, R, A.
LIBYUV = {
    "YUYV": "YUY2", "NV12": "NV12", "YUV420": "I420", "YUV422P": "I422", "YUV444M": "I444",
    "RGB24": "RAW", "BGR24": "RGB24", "ABGR32": "ARGB", "XBGR32": "ARGB", "RGB565": "RGB565",
    "XRGB444": "ARGB4444", "GREY": "J400",
}  # fmt: skip


@dataclass
class Job:
    """`calls` has "v4lkit", "copy" and the peers. A name after a slash is one way of several."""

    title: str
    calls: dict[str, Call]
    data: np.ndarray
    source: Format
    results: dict[str, np.ndarray]


@functools.cache
def picture(width: int, height: int) -> np.ndarray:
    """Smooth colour with fine noise. No converter here takes longer on one picture than another."""
    random = np.random.default_rng(1)
    coarse = random.integers(0, 256, (height // 40, width // 40, 3), np.uint8)
    smooth = cv2.resize(coarse, (width, height), interpolation=cv2.INTER_LINEAR)
    return cv2.add(smooth, random.integers(0, 4, smooth.shape, np.uint8))


def _frame(fmt: Format) -> np.ndarray:
    if not fmt.pixel_format.writable:
        return picture(*fmt.size)[..., 0].ravel().copy()
    return (
        v4lkit.convert(picture(*fmt.size), Format("RGB", *fmt.size), fmt).reshape(-1).view(np.uint8)
    )


def _buffer(fmt: Format) -> np.ndarray:
    return np.ones(fmt.nbytes + 64, np.uint8)[: fmt.nbytes]  # some peers write past the end


def _as_opencv(data: np.ndarray, fmt: Format) -> np.ndarray:
    rows = data.reshape(-1, fmt.width)
    return rows if fmt.pixel_format.planes > 1 else data.reshape(fmt.height, fmt.width, -1)


def _copy(nbytes: int) -> Call:
    """Reads and writes `nbytes` in all."""
    source, target = np.ones(nbytes // 2, np.uint8), np.ones(nbytes // 2, np.uint8)
    return lambda: np.copyto(target, source)


def _libyuv_steps(data: np.ndarray, fmt: Format, out: np.ndarray, to: Format) -> dict[str, Call]:
    old, new = (LIBYUV.get(each.pixel_format.name) for each in (fmt, to))
    source, target, size = planes(data, fmt), planes(out, to), fmt.size
    argb, nv12 = Format("BGRA", *size), Format("NV12", *size)
    buffers = _buffer(argb), _buffer(nv12)
    wide, narrow = planes(buffers[0], argb), planes(buffers[1], nv12)
    finish = (f"ARGBTo{new}", *wide, *target, *size)
    ways = {
        "direct": [(f"{old}To{new}", *source, *target, *size)],
        "argb": [(f"{old}ToARGB", *source, *wide, *size), finish],
        "nv12": [
            (f"{old}ToNV12", *source, *narrow, *size),
            (f"NV12To{new}", *narrow, *target, *size),
        ],
    }
    name = fmt.pixel_format.name
    if name == "BGR24":
        ways = {"direct": [("RAWToRGB24", *source, *target, *size)]}
    elif name in ("P010", "YUV420P10"):
        first = "P010ToARGBMatrix" if name == "P010" else "I010ToARGBMatrix"
        ways = {"argb": [(first, *planes(data, fmt, 2), *wide, BT601, *size), finish]}
    elif name == "MM21":
        ways = {"nv12": [("MM21ToNV12", *source, *narrow, *size), ways["nv12"][1]]}
    elif name != "YUYV":
        del ways["nv12"]
    calls = {}
    for way, steps in ways.items():
        try:
            calls[f"libyuv/{way}"] = functools.partial(
                lambda run, _: run(), libyuv(*steps), buffers
            )
        except AttributeError:
            continue
    return calls


def plain(name: str, to_name: str, size: tuple[int, int] = (1920, 1080), threads: int = 1) -> Job:
    fmt, to = Format(name, *size), Format(to_name, *size)
    data, out = _frame(fmt), _buffer(to)
    options = {"demosaic": "fast", "palette": picture(*size)[0, :256] if name == "PAL8" else None}
    converter = v4lkit.Converter(fmt, to, threads=threads, **options)
    # All write to the same memory, so that none is favoured by where its pages lie.
    shaped = converter(data)
    ours = out.view(shaped.dtype).reshape(shaped.shape)
    calls: dict[str, Call] = {
        "v4lkit": lambda: converter(data, ours),
        "copy": _copy(fmt.nbytes + to.nbytes),
    }
    pair = fmt.pixel_format.name, to.pixel_format.name
    if pair in OPENCV:
        code, source, target = (
            getattr(cv2, f"COLOR_{OPENCV[pair]}"),
            _as_opencv(data, fmt),
            _as_opencv(out, to),
        )
        calls["OpenCV"] = lambda: cv2.cvtColor(source, code, dst=target)
    if threads == 1:
        calls |= _libyuv_steps(data, fmt, out, to)
        if all(each in FFMPEG for each in pair):
            for method in ("nearest", "fast"):
                calls[f"swscale/{method}"] = swscale(
                    data, fmt, out, to, [FFMPEG[x] for x in pair], method
                )
        if call := ipp(data, fmt, out, to):
            calls["IPP"] = call
        if call := libv4lconvert(data, fmt, out, to):
            calls["libv4lconvert"] = call
    return Job(f"{name} to {to_name}", calls, data, fmt, {"v4lkit": ours, "peer": out})


def resized(name: str, method: str, size: tuple[int, int] = (640, 360)) -> Job:
    fmt, to, small = Format(name, 1920, 1080), Format("RGB", *size), Format("NV12", *size)
    data, out, full = _frame(fmt), _buffer(to), np.empty((1080, 1920, 3), np.uint8)
    converter = v4lkit.Converter(fmt, "RGB", size=to.size, resample=method, threads=1)
    ours, code = out.reshape(*size[::-1], 3), getattr(cv2, f"COLOR_{OPENCV[name, 'RGB24']}")
    source, target = _as_opencv(data, fmt), _as_opencv(out, to)
    interpolation = cv2.INTER_AREA if method == "area" else cv2.INTER_LINEAR
    nv12 = Format("NV12", *fmt.size)
    large, little = data if name == "NV12" else _buffer(nv12), _buffer(small)
    steps = [
        ("YUY2ToNV12", *planes(data, fmt), *planes(large, nv12), *fmt.size),
        (
            "NV12Scale",
            *planes(large, nv12),
            *fmt.size,
            *planes(little, small),
            *to.size,
            3 if method == "area" else 2,
        ),
        ("NV12ToRAW", *planes(little, small), *planes(out, to), *to.size),
    ][name == "NV12" :]
    calls = {
        "v4lkit": lambda: converter(data, ours),
        "copy": _copy(fmt.nbytes + to.nbytes),
        "OpenCV": lambda: cv2.resize(
            cv2.cvtColor(source, code, dst=full), to.size, target, interpolation=interpolation
        ),
        "libyuv": libyuv(*steps),
        "swscale": swscale(
            data, fmt, out, to, (FFMPEG[name], "rgb24"), "area" if method == "area" else "fast"
        ),
    }
    results = {"v4lkit": ours, "peer": out, "large": large, "little": little}
    return Job(f"{name} to RGB {size[0]}x{size[1]}, {method}", calls, data, fmt, results)


def tensor(name: str) -> Job:
    fmt = Format(name, 1920, 1080)
    data, full = _frame(fmt), np.empty((1080, 1920, 3), np.uint8)
    converter = v4lkit.TensorConverter(fmt, (640, 640), threads=1)
    ours, code, source = (
        converter(data),
        getattr(cv2, f"COLOR_{OPENCV[name, 'RGB24']}"),
        _as_opencv(data, fmt),
    )
    calls = {
        "v4lkit": lambda: converter(data, ours),
        "copy": _copy(fmt.nbytes + ours.nbytes),
        "OpenCV": lambda: cv2.dnn.blobFromImage(
            cv2.cvtColor(source, code, dst=full), 1 / 255, (640, 640)
        ),
    }
    small = resized(name, "linear", (640, 640))
    floats = np.ones_like(ours)
    if normalize := ipp_normalize(small.results["peer"].reshape(640, 640, 3), floats):
        calls["libyuv + IPP"] = lambda: (small.calls["libyuv"](), normalize())
    return Job(f"{name} to a 640x640 float tensor", calls, data, fmt, {})


def cycling(name: str, frames: int = 24) -> Job:
    """Each call takes the next of many frames, so that neither input nor output is in a cache."""
    jobs = [plain(name, "RGB") for _ in range(frames)]

    def all_frames(who: str) -> Call:
        turns = iter(range(1 << 40))
        return lambda: jobs[next(turns) % frames].calls[who]()

    calls = {who: all_frames(who) for who in jobs[0].calls}
    return Job(f"{name} to RGB, {frames} frames in turn", calls, jobs[0].data, jobs[0].source, {})
