"""Every instruction set, thread count, thread and process gives the same bytes."""

import hashlib
import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import v4lkit
from tests.pixels.cases import COMMON, Dice, noise
from tests.support import needs
from v4lkit import Converter, Format, FormatError, TensorConverter, convert


@pytest.fixture
def at_each_level(monkeypatch):
    """Checks that a function gives the same bytes at each level as with the portable kernels."""
    levels = {"scalar": None}
    for cap in ("neon", "avx2", "avx512"):
        monkeypatch.setenv("V4LKIT_SIMD", cap)
        levels[v4lkit.simd_level()] = None
    if len(levels) == 1:
        pytest.skip("this CPU has only the portable kernels")

    def check(run, what):
        results = set()
        for level in levels:
            monkeypatch.setenv("V4LKIT_SIMD", level)
            results.add(run().tobytes())
        assert len(results) == 1, what

    return check


def test_the_variable_caps_the_level(monkeypatch):
    monkeypatch.setenv("V4LKIT_SIMD", "scalar")
    assert v4lkit.simd_level() == "scalar"
    monkeypatch.setenv("V4LKIT_SIMD", "sse9")
    with pytest.raises(FormatError, match="V4LKIT_SIMD must be one of"):
        v4lkit.simd_level()


@pytest.mark.exhaustive
def test_levels_agree_on_random_conversions(at_each_level):
    for seed in range(1000, 1200):
        source, target, options = case = Dice(seed).conversion()
        data = noise(source, seed)
        at_each_level(lambda: Converter(source, target, **options)(data), case)  # noqa: B023


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", [*COMMON, "P010", "SRGGB8", "SRGGB10P"])
def test_levels_and_threads_agree_on_the_usual_jobs(at_each_level, name):
    source = Format(name, 396, 108)
    data = noise(source)
    jobs = [(Converter, to, {}) for to in ("RGB", "BGRA", "GRAY", "RGB48", "YUYV", "NV12", "I420")]
    jobs += [
        (Converter, "RGB", {"size": size, "resample": method})
        for size in [(198, 54), (132, 36), (301, 77)]
        for method in ("area", "linear")
    ]
    jobs += [
        (Converter, "BGR", {"rotate": 90, "chroma": "linear"}),
        (Converter, "RGB", {"light": "linear"}),
        (TensorConverter, (132, 132), {"fit": "letterbox", "mean": 0.4, "std": 0.3}),
    ]
    for make, to, options in jobs:
        threads = iter([1, 5, 2, 3])
        at_each_level(
            lambda: make(source, to, threads=next(threads), **options)(data),  # noqa: B023
            (to, options),
        )


@pytest.mark.exhaustive
def test_thread_counts_agree_on_random_conversions():
    for seed in range(2000, 2100):
        source, target, options = case = Dice(seed).conversion()
        data = noise(source, seed)
        results = [Converter(source, target, **options | {"threads": n})(data) for n in (1, 7)]
        assert np.array_equal(*results), case


FRAME = Format("NV12", 1280, 720)


def digest(seed, **options):
    return hashlib.md5(convert(noise(FRAME, seed), FRAME, **options)).digest()


@pytest.mark.parametrize("threads", [None, 2, 64, 1000])
def test_a_large_frame_on_any_number_of_threads(threads):
    assert digest(0, threads=threads) == digest(0, threads=1)


def test_python_threads_share_a_converter_and_the_pool():
    frames = [noise(FRAME, seed) for seed in range(4)]
    expected = [convert(data, FRAME, size=(500, 300), threads=1) for data in frames]
    shared = Converter(FRAME, size=(500, 300), threads=3)
    with ThreadPoolExecutor(4) as pool:
        same = pool.map(lambda i: np.array_equal(shared(frames[i % 4]), expected[i % 4]), range(40))
        assert all(same)


@pytest.mark.exhaustive
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@needs.no_emulation("qemu-user fails when a forked child starts a thread")
def test_a_child_forked_in_the_middle_of_a_conversion_can_convert():
    data, to_rgb = noise(FRAME), Converter(FRAME, threads=3)
    expected, stop = to_rgb(data), threading.Event()

    def keep_busy():
        while not stop.is_set():
            to_rgb(data)

    def child():
        assert np.array_equal(to_rgb(data), expected)

    busy = threading.Thread(target=keep_busy)
    busy.start()
    try:
        for _ in range(4):
            process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
            process.start()
            process.join(120)
            assert process.exitcode == 0
    finally:
        stop.set()
        busy.join()
