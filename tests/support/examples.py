"""Runs the programs in examples/."""

import runpy
import sys
from unittest import mock

from tests.support.needs import ROOT

FOLDER = ROOT / "examples"


def run(name, *arguments):
    """Runs one in this process, and returns its variables."""
    with mock.patch.object(sys, "argv", [name, *map(str, arguments)]):
        return runpy.run_path(str(FOLDER / f"{name}.py"), run_name="__main__")
