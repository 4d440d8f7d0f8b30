"""Conversion beside Intel IPP, OpenCV, libyuv, swscale and libv4lconvert.

docs/performance.md has the method. On a CPU with AVX-512 it runs a second time, with v4lkit and
every peer capped to AVX2.
"""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from _chart import Group, chart
from _errors import exact, largest_error
from _ipp import VERSION as IPP_VERSION
from _jobs import Job, cycling, plain, resized, tensor
from _peers import VERSIONS
from _timing import cpu_name, race, table

import v4lkit

PEERS = ("IPP", "OpenCV", "libyuv", "swscale", "libv4lconvert")
PAIRS = [
    ("YUYV", "RGB"), ("NV12", "RGB"), ("YUV420", "RGB"),
    ("YUYV", "BGRA"), ("SRGGB8", "RGB"), ("RGB", "YUV420"),
]  # fmt: skip
# One of each way that bits, planes and tiles are stored.
FAMILIES = """BGR24 XBGR32 RGB565 XRGB444 RGB332 BGR666 RGB48 PAL8 HSV24 GREY Y10 Y16 Y10P Y12I
    YUV422P YUV444M YUV410 YUV411P NV24 VUYX32 Y41P P010 YUV420P10 Y210 M420 NV12_4L4 NV12MT MM21
    NV12M_10BE_8L128 SPCA501 SN9C20X_I420 SRGGB10 SRGGB16 SRGGB10P IPU3_SRGGB10 SRGGB10ALAW8
    SRGGB10DPCM8""".split()  # noqa: SIM905
OTHER_PAIRS = [("YUYV", "YUV420"), ("YUYV", "NV12"), ("RGB", "YUYV"), ("RGB", "GRAY")]


@dataclass
class Result:
    title: str
    seconds: dict[str, float]  # of each peer's fastest way
    ways: dict[str, str]

    @property
    def rival(self) -> str | None:
        return min(
            set(self.seconds) & {*PEERS, "libyuv + IPP"}, key=self.seconds.__getitem__, default=None
        )

    @property
    def lead(self) -> float:
        return self.seconds[self.rival] / self.seconds["v4lkit"]

    def cells(self) -> list[str]:
        ours = self.seconds["v4lkit"]
        rival = f"{self.seconds[self.rival] * 1e3:.2f} {self.rival}" if self.rival else "none"
        lead = f"{self.lead:.2f}x" if self.rival else ""
        return [self.title, f"{ours * 1e3:.2f}", rival, lead, f"{ours / self.seconds['copy']:.2f}x"]


HEADERS = ["Job", "v4lkit, ms", "Fastest peer, ms", "Speed-up", "Time over the copy's"]


def measure(job: Job) -> Result:
    times = race(job.calls)
    ways = {way.partition("/")[0]: way for way in sorted(times, key=times.get, reverse=True)}
    return Result(job.title, {who: times[way] for who, way in ways.items()}, ways)


def section(title: str, jobs: Iterable[Job]) -> list[Result]:
    results = [measure(job) for job in jobs]
    print(f"\n### {title}\n\n{table(HEADERS, [each.cells() for each in results])}")
    return results


def mean_lead(results: list[Result]) -> str:
    mean = statistics.geometric_mean(each.lead for each in results)
    return f"\nGeometric mean of the speed-ups: **{mean:.2f}x**."


def main_pairs() -> list[Result]:
    results, rows = [], []
    for pair in PAIRS:
        job = plain(*pair)
        result, expected = measure(job), exact(job)
        cells = [
            f"{result.seconds[who] * 1e3:.2f} ({largest_error(job, way, expected):.1f})"
            if (way := result.ways.get(who))
            else ""
            for who in ("v4lkit", *PEERS)
        ]
        rows.append([job.title, *cells, f"{result.seconds['copy'] * 1e3:.2f}", *result.cells()[3:]])
        results.append(result)
    print("\n### Main pairs\n\nMilliseconds, and in brackets the largest error in levels.\n")
    print(table(["Job", "v4lkit", *PEERS, "Copy", *HEADERS[3:]], rows))
    print(mean_lead(results))
    return results


def two_threads() -> None:
    cv2.setNumThreads(2)
    jobs = (plain(*pair, threads=2) for pair in PAIRS)
    print(mean_lead(section("Two threads, against OpenCV's two", jobs)))
    cv2.setNumThreads(1)


def sizes() -> None:
    def jobs() -> Iterable[Job]:
        for name in ("YUYV", "NV12"):
            for size in ((640, 480), (3840, 2160), (7680, 4320)):
                job = plain(name, "RGB", size)
                job.title += f", {size[0]}x{size[1]}"
                yield job
            yield cycling(name)

    section("Other sizes, and frames that are not in the cache", jobs())


def families() -> None:
    rows, yuyv = [], plain("YUYV", "RGB").calls["v4lkit"]
    for pair in [*((name, "RGB") for name in FAMILIES), *OTHER_PAIRS]:
        job = plain(*pair)
        job.calls["YUYV"] = yuyv
        each = measure(job)
        rows.append([*each.cells()[:4], f"{each.seconds['v4lkit'] / each.seconds['YUYV']:.1f}x"])
    print(f"\n### Format families\n\n{table([*HEADERS[:4], 'Time over YUYV to RGB'], rows)}")


def default_threads() -> None:
    rows = []
    for size in ((320, 240), (640, 480), (800, 600), (1280, 720), (1920, 1080), (3840, 2160)):
        fmt = v4lkit.Format("YUYV", *size)
        data, out = np.ones(fmt.nbytes, np.uint8), np.ones((*size[::-1], 3), np.uint8)
        free, one = v4lkit.Converter(fmt), v4lkit.Converter(fmt, threads=1)
        times = race({"free": lambda: free(data, out), "one": lambda: one(data, out)})  # noqa: B023
        rows.append((f"{size[0]}x{size[1]}", f"{times['free'] / times['one']:.2f}x"))
    names, ratios = zip(*rows, strict=True)
    print("\n### Default threads\n")
    print(table(["YUYV to RGB", *names], [["Time over one thread's", *ratios]]))


def overheads() -> None:
    fmt = v4lkit.Format("YUYV", 16, 16)
    data, out = np.ones((16, 16, 2), np.uint8), np.ones((16, 16, 3), np.uint8)
    converter, flat, many = v4lkit.Converter(fmt), data.ravel(), range(100)
    times = race(
        {
            "v4lkit": lambda: [converter(flat, out) for _ in many],
            "OpenCV": lambda: [cv2.cvtColor(data, cv2.COLOR_YUV2RGB_YUY2, out) for _ in many],
        }
    )
    ours, theirs = (times[who] / len(many) * 1e6 for who in ("v4lkit", "OpenCV"))
    choices = ({}, {"size": (640, 360)}, {"rotate": 90}, {"demosaic": "best", "chroma": "linear"})
    scratch = max(
        v4lkit.Converter(
            v4lkit.Format(name, 7680, 4320), to, **options
        )._conversion.plan.scratch_bytes
        for name, to in [*PAIRS, ("SRGGB12", "RGB48")]
        for options in choices
    )
    print(
        f"\n### Overheads\n\nA prepared call on 16x16 takes {ours:.1f} µs, {ours / theirs:.1f} "
        f"times `cv2.cvtColor`'s {theirs:.1f} µs. The most scratch memory that a thread needs for "
        f"a main pair at 7680x4320, plain, resized, rotated or at best quality, is "
        f"{scratch // 1000} kB."
    )


def main() -> None:
    level, is_capped = v4lkit.simd_level(), "V4LKIT_SIMD" in os.environ
    cv2.setNumThreads(1)
    where = f"{cpu_name()}, {level.upper()}"
    print(f"\n## {where}, capped\n" if is_capped else f"## {where}\n")
    print(f"Peers: {IPP_VERSION}, OpenCV {cv2.__version__}, {VERSIONS}, ", end="")
    print("Debian's libyuv and libv4lconvert.")
    results = main_pairs()
    names = "YUYV", "NV12"
    fused = [resized(name, method) for method in ("area", "linear") for name in names]
    results += section("Resizing and tensors", [*fused, *map(tensor, names)])
    odd = (resized(name, method, (800, 450)) for method in ("area", "linear") for name in names)
    results += section("Resizing by a ratio that is not whole", odd)
    two_threads()
    sizes()
    if is_capped:
        return
    families()
    default_threads()
    overheads()
    groups = [
        Group(x.title, [(who, x.seconds[who]) for who in ("v4lkit", x.rival, "copy")])
        for x in results
    ]
    drawing = chart(f"1920x1080 on one thread; shorter is better. {where}", groups)
    (Path(__file__).parent.parent / "docs/performance.svg").write_text(drawing)
    if level == "avx512":
        sys.stdout.flush()
        caps = {"V4LKIT_SIMD": "avx2", "OPENCV_CPU_DISABLE": "AVX512-SKX", "OPENCV_IPP": "avx2"}
        subprocess.run([sys.executable, __file__], env=os.environ | caps, check=True)


if __name__ == "__main__":
    main()
