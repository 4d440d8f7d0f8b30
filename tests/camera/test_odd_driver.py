"""Runs odd_driver_cases.py in a process that has odd_driver.c preloaded."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support import needs


def test_a_driver_that_misbehaves(tmp_path):
    here, library = Path(__file__).parent, tmp_path / "odd_driver.so"
    flags = ["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o", library]
    subprocess.run([needs.tool("cc"), *flags, here / "odd_driver.c"], check=True)
    command = [sys.executable, "-m", "pytest", "-q", "--noconftest", "-p", "no:cacheprovider"]
    done = subprocess.run(
        [*command, here / "odd_driver_cases.py"],
        env={**os.environ, "LD_PRELOAD": str(library), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
