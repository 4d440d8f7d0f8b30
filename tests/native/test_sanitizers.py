"""The conversion tests again, on a core built with AddressSanitizer and UBSan."""

import sys

import pytest

from tests.support import builds, needs

pytestmark = pytest.mark.slow

# Python frees little at exit. The other settings save time.
SETTINGS = {
    "PYTEST_DISABLE_PLUGIN_AUTOLOAD": 1,
    "PYTHONDONTWRITEBYTECODE": None,
    "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0:"
    "quarantine_size_mb=16",
}
PLANS = "tests/fuzz/test_seeded.py::test_only_clean_refusals[plans]"

# Tells the C core that a buffer is longer than it is.
OVERRUN = """
import numpy as np, v4lkit
short = np.lib.stride_tricks.as_strided(np.zeros(4000, np.uint8), [4096], [1])
v4lkit.convert(short, v4lkit.Format("YUYV", 64, 32))
"""


@pytest.fixture(scope="module")
def sanitized(tmp_path_factory):
    """Runs Python on that core, at an instruction-set level."""
    flags = builds.sanitizer_flags()
    folder = builds.build_package(tmp_path_factory.mktemp("sanitized"), "clang", flags)
    runtime = builds.run(["clang", "-print-file-name=libclang_rt.asan-x86_64.so"]).strip()
    env = {**SETTINGS, "PYTHONPATH": folder, "LD_PRELOAD": runtime}
    # The sanitizer needs its part of the address space free.
    python = [needs.tool("setarch"), "-R", sys.executable]
    return lambda level, *arguments: builds.run(
        [*python, *arguments], env={**env, "V4LKIT_SIMD": level}, cwd=needs.ROOT
    )


def run_tests(sanitized, level, *tests):
    assert sanitized(level, "-c", "import v4lkit; print(v4lkit.simd_level())").strip() == level
    # A report goes straight to the descriptor, so pytest must not capture that.
    options = ["-q", "--capture=sys", "-p", "no:cacheprovider"]
    sanitized(level, "-m", "pytest", *options, "-m", "not slow and not exhaustive", *tests)


def test_an_overrun_is_noticed(sanitized):
    with pytest.raises(AssertionError, match=r"AddressSanitizer: (heap-buffer-overflow|unknown)"):
        sanitized("scalar", "-c", OVERRUN)


@pytest.mark.parametrize("level", ["scalar", "avx2", "avx512"])
def test_conversions(sanitized, level):
    if level == "avx512" and not builds.cpu_has("avx512bw"):
        pytest.skip("this CPU lacks AVX-512; it is only emulated")
    run_tests(sanitized, level, "tests/pixels")


def test_random_conversions_with_avx512_real_or_emulated(sanitized):
    run_tests(sanitized, "avx512", "tests/pixels/engine/test_against_model.py", PLANS)


def test_the_kernels_agree_with_avx512_real_or_emulated(tmp_path):
    x86, flags = builds.TARGETS["x86-64"], builds.sanitizer_flags()
    objects = builds.compile_part("convert", tmp_path, x86, "clang", flags)
    program = builds.link_check("kernel_check", objects, x86, "clang", flags)
    levels = builds.levels_checked(needs.tool("setarch"), "-R", program)
    assert levels == {"scalar", "avx2", "avx512"}
