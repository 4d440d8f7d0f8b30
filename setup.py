"""Builds the C core. Everything else about the package is in pyproject.toml."""

import os
import shlex
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

if sysconfig.get_config_var("Py_GIL_DISABLED"):
    sys.exit("v4lkit does not run on the free-threaded build of Python: use the usual build.")

# A file whose name ends like this may use that instruction set. It is called only after the
# CPU has been checked, and is empty on other architectures.
X86_FLAGS = {
    "_avx2.c": ["-mavx2"],
    "_bmi2.c": ["-mbmi", "-mbmi2"],
    "_avx512.c": [
        "-mavx512f",
        "-mavx512bw",
        "-mavx512vl",
        "-mavx512dq",
        "-mprefer-vector-width=512",
    ],
}
# Fused multiply-adds would round differently from one instruction set to the next.
FLAGS = [
    "-std=gnu11",
    "-O3",
    "-g0",
    "-ffp-contract=off",
    "-fno-trapping-math",
    "-fvisibility=hidden",
    "-Wall",
]
STRICT_FLAGS = ["-Wextra", "-Werror"] if os.environ.get("V4LKIT_WERROR") else []
# Unlike CFLAGS, these come last, so they can override the flags above.
LAST_FLAGS = shlex.split(os.environ.get("V4LKIT_CFLAGS", ""))


class BuildCore(build_ext):
    """Compiles in parallel, giving each file the flags of its instruction set."""

    def build_extensions(self) -> None:
        compile_files = self.compiler.compile
        is_x86 = "x86_64" in self.plat_name

        def flags_for(source: str) -> list[str]:
            found = [flags for end, flags in X86_FLAGS.items() if is_x86 and source.endswith(end)]
            ours = source.startswith("csrc")
            return FLAGS + (found[0] if found else []) + (STRICT_FLAGS if ours else []) + LAST_FLAGS

        def compile_each(sources: list[str], **options: Any) -> list[str]:
            def compile_one(source: str) -> str:
                return compile_files([source], **{**options, "extra_postargs": flags_for(source)})[
                    0
                ]

            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(compile_one, sources))

        self.compiler.compile = compile_each
        super().build_extensions()


setup(
    cffi_modules=[
        "src/v4lkit/_native/_build.py:device",
        "src/v4lkit/_native/_build.py:convert",
    ],
    ext_modules=[
        Extension(
            "v4lkit._native._exporter",
            [str(Path("csrc/exporter/exporter.c"))],
            py_limited_api=True,
        )
    ],
    cmdclass={"build_ext": BuildCore},
    options={"bdist_wheel": {"py_limited_api": "cp310"}},
)
