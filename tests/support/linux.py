"""What the guest's kernel can do depends on its series."""

import os
import re

import pytest

VERSION = tuple(map(int, re.match(r"(\d+)\.(\d+)", os.uname().release).groups()))


def since(*version):
    """Marks a test of something that older kernels lack. V4LKIT_KERNEL=6.12 runs them all."""
    reason = f"it needs Linux {'.'.join(map(str, version))}"
    return pytest.mark.skipif(version > VERSION, reason=reason)
