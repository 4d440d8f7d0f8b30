"""kernel_check.c compares each vector kernel with the portable one; pool_check.c loads the pool."""

import functools

import pytest

from tests.support import builds, needs

pytestmark = pytest.mark.slow

X86 = builds.TARGETS["x86-64"]


@pytest.fixture(scope="module")
def kernel_check(tmp_path_factory):
    @functools.cache
    def build(target, family):
        objects = builds.compile_part("convert", tmp_path_factory.mktemp("core"), target, family)
        return builds.link_check("kernel_check", objects, target, family, ["-static"])

    return build


@pytest.mark.parametrize("family", ["gcc", "clang"])
@pytest.mark.parametrize("name", builds.TARGETS)
def test_the_kernels_agree(kernel_check, name, family):
    target = builds.TARGETS[name]
    emulator = [needs.tool(target.emulator)] if target.emulator else []
    levels = builds.levels_checked(*emulator, kernel_check(target, family))
    assert levels >= ({"scalar", "neon"} if name == "aarch64" else {"scalar"})


def test_a_cpu_without_avx(kernel_check):
    emulator = [needs.tool("qemu-x86_64"), "-cpu", "Nehalem"]
    assert builds.levels_checked(*emulator, kernel_check(X86, "gcc")) == {"scalar"}


@pytest.mark.parametrize("level", ["avx2", "avx512"])
def test_this_cpu(kernel_check, level):
    if not builds.cpu_has({"avx512": "avx512bw"}.get(level, level)):
        pytest.skip(f"this CPU lacks {level}")
    assert level in builds.levels_checked(kernel_check(X86, "gcc"))


def test_the_pool_under_thread_sanitizer(tmp_path):
    flags = [*builds.QUICK_TO_COMPILE, "-fsanitize=thread"]
    objects = builds.compile_part("convert", tmp_path, X86, "clang", flags)
    program = builds.link_check("pool_check", objects, X86, "clang", flags)
    # The sanitizer needs its part of the address space free.
    options = {"TSAN_OPTIONS": "halt_on_error=1"}
    builds.run([needs.tool("setarch"), "-R", program], env=options)
