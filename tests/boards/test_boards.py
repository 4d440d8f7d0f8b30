"""Runs the cases in this folder on the models of tests/support/boards."""

from pathlib import Path

import pytest

from tests.support.boards import run_cases


@pytest.mark.parametrize("kind", ["graph", "hdmi", "codec", "buffer", "control"])
def test_cases(kind, tmp_path):
    run_cases([Path(__file__).with_name(f"{kind}_cases.py")], tmp_path)
