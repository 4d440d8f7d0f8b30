"""Demosaicing, raw development and packed formats, beside OpenCV and their unpacked twins.

Prints Markdown. docs/performance-raw.md has the method.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from _timing import cpu_name, race, table

import v4lkit

WIDTH, HEIGHT = 1920, 1080
DATA = Path(os.environ.get("V4LKIT_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")
OPENCV = {"bilinear": cv2.COLOR_BayerBG2RGB, "VNG": cv2.COLOR_BayerBG2RGB_VNG}
BALANCE = {"black_level": 200, "white_balance": (1.9, 1, 1.6)}
MATRIX = [[1.6, -0.4, -0.2], [-0.3, 1.5, -0.2], [0, -0.6, 1.6]]
FULL = BALANCE | {"color_matrix": MATRIX, "gamma": "srgb"}
DEVELOPMENTS = {
    "none": {},
    "black level, gains": BALANCE,
    "black level, gains, matrix": BALANCE | {"color_matrix": MATRIX},
    "black level, gains, gamma": BALANCE | {"gamma": "srgb"},
    "black level, gains, matrix, gamma": FULL,
    'the same with `demosaic="fast"`': FULL | {"demosaic": "fast"},
    "`develop=True`": {"develop": True},
    "`develop=True`, shading": {"develop": True, "shading": np.full((19, 33, 4), 1.5)},
    '`develop=True`, `dead_pixels="auto"`': {"develop": True, "dead_pixels": "auto"},
}
# Each unpacked format, and the formats that hold its samples in another way.
TWINS = {
    "SRGGB10": "SRGGB10P BayerRG10p BayerRG10Packed RAW_CRU10_RGGB IPU3_SRGGB10 SRGGB10ALAW8 "
    "SRGGB10DPCM8",
    "SRGGB12": "SRGGB12P BayerRG12p BayerRG12Packed RAW_CRU12_RGGB",
    "SRGGB14": "SRGGB14P BayerRG14p RAW_CRU14_RGGB",
    "SRGGB16": "PISP_COMP1_RGGB PISP_COMP2_RGGB RAW_CRU20_RGGB",
    "Y10": "Mono10p Mono10Packed RAW_CRU10",
    "Y12": "Mono12p Mono12Packed RAW_CRU12 Y012",
    "Y14": "Mono14p RAW_CRU14",
    "Y16": "PISP_COMP1_MONO PISP_COMP2_MONO RAW_CRU20 Y16I",
    "NV12": "NV12_COL128 NV12MT_COL128 NV12_8L128",
    "P010": "NV15 NV15_4L4 NV12_10_COL128 NV12MT_10_COL128 NV12_10BE_8L128 MT2110T MT2110R",
    "P210": "NV20",
    "Y210": "v210 UYVP",
    "YUV444P10": "Y410",
    "YUV444P12": "YUV48_12",
    "RGB48": "ARGB2101010 RGBA1010102",
    "BGR48": "BGR48_12",
    "BGRA64": "ABGR64_12",
}

Call = Callable[[], object]


def mosaic_of(rgb: np.ndarray) -> np.ndarray:
    mosaic = rgb[..., 1].copy()
    mosaic[::2, ::2], mosaic[1::2, 1::2] = rgb[::2, ::2, 0], rgb[1::2, 1::2, 2]
    return mosaic


def frame(name: str) -> np.ndarray:
    """Noise, which is the worst case for tables, and changes nothing for the filters."""
    fmt, dice = v4lkit.Format(name, WIDTH, HEIGHT), np.random.default_rng(0)
    if fmt.pixel_format.family != "bayer":
        return dice.integers(0, 256, fmt.nbytes, np.uint8)
    if fmt.nbytes == 2 * WIDTH * HEIGHT:
        return dice.integers(0, 1 << fmt.pixel_format.depth, (HEIGHT, WIDTH), np.uint16)
    return dice.integers(0, 256, (HEIGHT, fmt.nbytes // HEIGHT), np.uint8)


def ours(name: str, to: str = "RGB", **options: Any) -> Call:
    converter = v4lkit.Converter(v4lkit.Format(name, WIDTH, HEIGHT), to, threads=1, **options)
    data = frame(name)
    out = converter(data)
    return lambda: converter(data, out)


def opencv(name: str, method: str) -> Call:
    data = frame(name)
    out = cv2.cvtColor(data, OPENCV[method])
    return lambda: cv2.cvtColor(data, OPENCV[method], out)


def copy(name: str) -> Call:
    """A demosaic reads one sample and writes three; this reads two and writes two."""
    source = np.tile(frame(name), 2)
    target = source.copy()
    return lambda: np.copyto(target, source)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.2f}"


def quality() -> str:
    paths = sorted(DATA.glob("kodak/*.png"))
    if not paths:
        return f"Quality was not measured: there are no pictures in {DATA / 'kodak'}."
    scores: dict[str, list[float]] = {}
    for path in paths:
        truth = cv2.cvtColor(cv2.imread(str(path)), cv2.COLOR_BGR2RGB)
        mosaic, fmt = mosaic_of(truth), v4lkit.Format("SRGGB8", *truth.shape[1::-1])
        found = {
            f'`"{x}"`': v4lkit.convert(mosaic, fmt, demosaic=x) for x in ("fast", "good", "best")
        }
        found |= {f"OpenCV {x}": cv2.cvtColor(mosaic, code) for x, code in OPENCV.items()}
        for name, rgb in found.items():
            scores.setdefault(name, []).append(cv2.PSNR(rgb[8:-8, 8:-8], truth[8:-8, 8:-8]))
    return table(["", *scores], [["PSNR, dB", *(f"{np.mean(x):.2f}" for x in scores.values())]])


def against_opencv() -> str:
    rows = []
    for name, to in (("SRGGB8", "RGB"), ("SRGGB12", "RGB48")):
        # OpenCV's VNG takes only 8 bits.
        peers = {"fast": "bilinear", "good": "bilinear", "best": "VNG" if to == "RGB" else ""}
        calls = {x: ours(name, to, demosaic=x) for x in peers} | {"copy": copy(name)}
        times = race(calls | {x: opencv(name, x) for x in peers.values() if x})
        for method, peer in peers.items():
            own = times[method]
            rival = [f"{milliseconds(times[peer])} ({peer})"] if peer else ["none"]
            rival.append(f"{times[peer] / own:.2f}x" if peer else "")
            job = f'{name} to {to}, `"{method}"`'
            rows.append([job, milliseconds(own), *rival, milliseconds(times["copy"])])
    return table(["Job", "v4lkit, ms", "OpenCV, ms", "Speed-up", "Copy, ms"], rows)


def development() -> str:
    calls = {name: ours("SRGGB12", **options) for name, options in DEVELOPMENTS.items()}
    times = race(calls | {"OpenCV": opencv("SRGGB12", "bilinear")})
    rows = [[x, milliseconds(times[x]), f"{times['OpenCV'] / times[x]:.2f}x"] for x in calls]
    rival = f"Speed-up over OpenCV's bare bilinear demosaic ({milliseconds(times['OpenCV'])} ms)"
    return table(["SRGGB12 to RGB, with", "ms", rival], rows)


def formats() -> str:
    rows = []
    for twin, names in TWINS.items():
        times = race({name: ours(name) for name in (twin, *names.split())})
        rows += [
            [name, milliseconds(times[name]), twin, f"{times[name] / times[twin]:.2f}"]
            for name in names.split()
        ]
    return table(["To RGB", "ms", "Unpacked twin", "Times the twin's time"], rows)


def main() -> None:
    cv2.setNumThreads(1)
    machine = f"{cpu_name()}, {v4lkit.simd_level()}; OpenCV {cv2.__version__}."
    print(quality(), machine, against_opencv(), development(), formats(), sep="\n\n")


if __name__ == "__main__":
    main()
