"""For benchmarks that need the kernel's test drivers."""

import os
import sys
from pathlib import Path


def enter():
    """Runs this script again in the guest, unless it is there already."""
    if not os.environ.get("V4LKIT_GUEST"):
        run = Path(__file__).resolve().parents[1] / "tests/kernel/run"
        os.execv(sys.executable, [sys.executable, run, sys.executable, *sys.argv])
