"""The JPEG decoder between guard pages: under sanitizers, on ARM, and beside libjpeg-turbo."""

import random
import re
import zlib

import numpy as np
import pytest

from tests.native import jpeg_fuzzing as fuzzing
from tests.native.jpeg_fuzzing import SANITIZERS, X86
from tests.support import builds, needs
from tests.support.jpegs import by_pillow

pytestmark = pytest.mark.slow

TRIALS = 12
SMALL = ["-O1", "-DVK_QUICK_TO_COMPILE"]
SANITIZED = [*builds.QUICK_TO_COMPILE, *SANITIZERS]


def run_sanitized(*command, **options):
    # A sanitizer needs its part of the address space free.
    return builds.run([needs.tool("setarch"), "-R", *command], **options)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return fuzzing.save(fuzzing.samples() + fuzzing.extremes(), tmp_path_factory.mktemp("files"))


@pytest.fixture(scope="module")
def sanitized(tmp_path_factory):
    return fuzzing.compile_decoder(tmp_path_factory.mktemp("asan"), X86, "clang", SANITIZED)


@pytest.fixture(scope="module")
def checksums(sanitized, files):
    program = builds.link_check("jpeg_check", sanitized, X86, "clang", SANITIZED)
    return run_sanitized(program, TRIALS, *files)


def test_every_way_of_decoding_gives_pillows_bytes(checksums):
    lines, samples = checksums.splitlines(), fuzzing.samples()
    assert len(lines) == len(samples) + len(fuzzing.extremes())
    for line, file in zip(lines, samples, strict=False):
        pixels = by_pillow(file)
        is_grey = (pixels == pixels[..., :1]).all()
        assert int(line.split()[0]) == zlib.adler32(pixels[..., 0].copy() if is_grey else pixels)


@pytest.mark.parametrize(
    ("name", "family", "flags"),
    [("aarch64", "gcc", []), ("aarch64", "clang", SMALL), ("arm", "gcc", SMALL)],
)
def test_arm_gives_the_same_results(checksums, files, tmp_path, name, family, flags):
    target = builds.TARGETS[name]
    objects = fuzzing.compile_decoder(tmp_path, target, family, flags)
    program = builds.link_check("jpeg_check", objects, target, family, ["-static"])
    assert builds.run([needs.tool(target.emulator), program, TRIALS, *files]) == checksums


def test_a_cpu_without_avx_gives_the_same_results(checksums, files, tmp_path):
    objects = fuzzing.compile_decoder(tmp_path, X86, "gcc", SMALL)
    program = builds.link_check("jpeg_check", objects, X86, "gcc", ["-static"])
    emulator = [needs.tool("qemu-x86_64"), "-cpu", "Nehalem"]
    assert builds.run([*emulator, program, TRIALS, *files]) == checksums


def test_bands_under_thread_sanitizer(tmp_path):
    flags = [*builds.QUICK_TO_COMPILE, "-fsanitize=thread"]
    objects = fuzzing.compile_decoder(tmp_path, X86, "clang", flags)
    program = builds.link_check("jpeg_check", objects, X86, "clang", flags)
    paths = fuzzing.save(fuzzing.samples()[-4:], tmp_path)
    run_sanitized(program, 4, *paths, env={"TSAN_OPTIONS": "halt_on_error=1"})


def test_damaged_files_decode_as_in_libjpeg_turbo(sanitized, tmp_path):
    rng, inputs = random.Random(1), []
    for file in map(fuzzing.padded, fuzzing.samples() * 10):
        changed = np.frombuffer(file + rng.randbytes(3), np.uint8).copy()
        changed[rng.randrange(len(file))] ^= 1 << rng.randrange(8)
        inputs.append(changed.tobytes())
    program = fuzzing.link_fuzzer(sanitized, SANITIZED)
    said = run_sanitized(program, *fuzzing.save(inputs, tmp_path))
    assert int(re.search(r"(\d+) compared", said)[1]) > len(inputs) // 3
