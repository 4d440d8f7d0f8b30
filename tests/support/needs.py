"""What a test needs from outside. If it is missing the test skips, or fails under CI=true."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).absolute().parents[2]
DATA = Path(os.environ.get("V4LKIT_TEST_DATA") or ROOT.parent / "shared" / "data")


def missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def data(name):
    """The path of a public test file."""
    if not (DATA / name).exists():
        missing(f"the public test file {name} is not in {DATA}")
    return DATA / name


def tool(name):
    """The path of a program."""
    return shutil.which(name) or missing(f"{name} is not installed")


def no_emulation(reason):
    """Marks a test that cannot run in `make test-arm`."""
    return pytest.mark.skipif(bool(os.environ.get("V4LKIT_EMULATED")), reason=reason)
