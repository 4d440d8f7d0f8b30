import os
import subprocess

import pytest

from tests.support import needs

GUEST_FAILED = 125


@pytest.mark.slow
def test_a_command_is_passed_through(tmp_path):
    folder = tmp_path / "it's a, folder"
    folder.mkdir()
    script = 'cat >here; echo no >../there; echo "$1 $WORD $V4LKIT_GUEST"; echo oh >&2; exit 7'
    result = subprocess.run(
        [needs.ROOT / "tests/kernel/run", "sh", "-c", script, "-", "a  'b'"],
        input="text",
        cwd=folder,
        env={**os.environ, "WORD": "$x\ny"},
        capture_output=True,
        text=True,
        timeout=1200,
    )
    if result.returncode == GUEST_FAILED:
        needs.missing(result.stderr)
    assert (result.returncode, result.stdout) == (7, "a  'b' $x\ny 1\n")
    assert result.stderr.endswith("oh\n")
    assert (folder / "here").read_text() == "text"
    assert not (tmp_path / "there").exists()
