"""Builds the C core in other ways than setup.py's usual one."""

import ast
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tests.support import needs
from tests.support.needs import ROOT


def run(command, *, timeout=1200, env=None, **options):
    """Returns what a command printed, and shows it if the command fails. None unsets a variable."""
    environment = {k: str(v) for k, v in {**os.environ, **(env or {})}.items() if v is not None}
    command = list(map(str, command))
    result = subprocess.run(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=timeout,
        env=environment,
        **options,
    )
    if result.returncode:
        shown = " ".join(command)[:500]
        raise AssertionError(f"{shown} gave status {result.returncode}:\n{result.stdout[-12000:]}")
    return result.stdout


def setup_constant(name):
    """A constant of setup.py, which cannot be imported without running it."""
    for node in ast.parse((ROOT / "setup.py").read_text()).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return ast.literal_eval(node.value)
    raise LookupError(name)


def copy_checkout(folder):
    """The files that building needs, with nothing that was built here."""
    built = shutil.ignore_patterns("*.so", "__pycache__", "*.egg-info")
    for name in ("csrc", "src"):
        shutil.copytree(ROOT / name, folder / name, ignore=built, dirs_exist_ok=True)
    for name in ("LICENSE", "MANIFEST.in", "README.md", "pyproject.toml", "setup.py"):
        shutil.copy2(ROOT / name, folder)
    return folder


def build_package(folder, compiler, flags):
    """Builds a copy of the package with more flags. Returns the folder to import it from."""
    copy_checkout(folder)
    env = {"CC": needs.tool(compiler), "LDSHARED": f"{compiler} -shared"}
    env["V4LKIT_CFLAGS"] = shlex.join(flags)
    run([sys.executable, "setup.py", "-q", "build_ext", "--inplace"], cwd=folder, env=env)
    return folder / "src"


@dataclass(frozen=True)
class Target:
    triple: str
    flags: tuple[str, ...] = ()
    emulator: str | None = None

    def compiler(self, family):
        if not self.emulator:
            return [needs.tool(family), *self.flags]
        if family == "clang":
            return [needs.tool("clang"), f"--target={self.triple}", *self.flags]
        return [needs.tool(f"{self.triple}-gcc"), *self.flags]


# The flags that setuptools puts first. With the same flags, ccache has the objects already.
_PYTHON_FLAGS = tuple(shlex.split(" ".join(sysconfig.get_config_vars("CFLAGS", "CCSHARED"))))
_TIME64 = ("-D_TIME_BITS=64", "-D_FILE_OFFSET_BITS=64")
TARGETS = {
    "x86-64": Target("x86_64-linux-gnu", _PYTHON_FLAGS),
    "aarch64": Target("aarch64-linux-gnu", emulator="qemu-aarch64"),
    "arm": Target("arm-linux-gnueabihf", emulator="qemu-arm"),
    "arm-time64": Target("arm-linux-gnueabihf", _TIME64, "qemu-arm"),
}

# Inlining the kernels' helpers would multiply a sanitizer's checks, and the time to compile them.
QUICK_TO_COMPILE = (
    "-O1",
    "-gline-tables-only",
    "-Dalways_inline=noinline",
    "-DVK_QUICK_TO_COMPILE",
)


def cpu_has(feature):
    return feature in Path("/proc/cpuinfo").read_text().split()


def _emulate_avx512():
    """Flags that compile the AVX-512 kernels to AVX2, and choose them on a CPU that has that."""
    if not Path("/usr/include/simde").is_dir():
        needs.missing("SIMDe (libsimde-dev) is not installed")
    if not cpu_has("avx2"):
        needs.missing("emulating AVX-512 takes a CPU with AVX2")
    return [
        "-mno-avx512f",
        "-Wno-psabi",
        f"-I{ROOT}/tests/native/emulated",
        '-D__builtin_cpu_supports(feature)=__builtin_cpu_supports("avx2")',
    ]


def sanitizer_flags():
    """For clang: ASan and UBSan, with AVX-512 emulated if this CPU lacks it."""
    flags = [*QUICK_TO_COMPILE, "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    return flags if cpu_has("avx512bw") else flags + _emulate_avx512()


def compile_sources(sources, folder, target, family, flags=()):
    """Compiles them as setup.py does, with warnings as errors. Returns the objects."""
    common = [*target.compiler(family), *setup_constant("FLAGS")]
    by_ending = setup_constant("X86_FLAGS") if target.triple.startswith("x86") else {}

    def compile_one(source):
        extra = [f for end, each in by_ending.items() if source.name.endswith(end) for f in each]
        output = folder / "-".join(source.with_suffix(".o").parts).lstrip("/")
        command = [*common, *extra, "-Wextra", "-Werror", *flags]
        run([*command, "-c", source, "-o", output], cwd=ROOT)
        return output

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(compile_one, sources))


def sources_in(part):
    sources = sorted(path.relative_to(ROOT) for path in (ROOT / "csrc" / part).rglob("*.c"))
    assert sources
    return sources


def compile_part(part, folder, target, family, flags=()):
    """Compiles csrc/PART."""
    return compile_sources(sources_in(part), folder, target, family, [*flags, f"-Icsrc/{part}"])


def link_check(name, objects, target, family, flags=()):
    """Builds tests/native/NAME.c against the objects of csrc/convert."""
    program = objects[0].with_name(name)
    command = [*target.compiler(family), *setup_constant("FLAGS"), "-Wextra", "-Werror", "-O1"]
    command += flags
    source = f"tests/native/{name}.c"
    run([*command, "-Icsrc/convert", source, *objects, "-lm", "-pthread", "-o", program], cwd=ROOT)
    return program


def levels_checked(*command):
    """Runs kernel_check, and returns the instruction sets whose kernels it compared."""
    return set(re.findall(r"^(\w+): \d+ kernels checked", run(command), re.MULTILINE))
