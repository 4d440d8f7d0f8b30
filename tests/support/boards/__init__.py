"""Models of the drivers of real boards, for what no test driver does.

Each model follows the driver that its docstring names, in the points that the tests are about. They
answer the C library's ioctl, mmap and poll, so all of v4lkit runs on them, its C included. That
takes a process with shim.c preloaded, which `run_cases` starts.
"""

import os
import subprocess
import sys
from pathlib import Path

from .. import needs


def run_cases(cases, folder):
    library = folder / "shim.so"
    flags = ["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o", library]
    subprocess.run([needs.tool("cc"), *flags, Path(__file__).with_name("shim.c")], check=True)
    command = [sys.executable, "-m", "pytest", "-q", "--noconftest", "-p", "no:cacheprovider"]
    done = subprocess.run(
        [*command, "-p", "tests.support.boards.fixtures", *cases],
        cwd=needs.ROOT,
        env={**os.environ, "LD_PRELOAD": str(library), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
