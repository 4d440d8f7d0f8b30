"""What the guest's kernel can do depends on its series."""

import os
import re

import pytest

VERSION = tuple(map(int, re.match(r"(\d+)\.(\d+)", os.uname().release).groups()))


def since(*version):
    """Marks a test of something that older kernels lack. V4LKIT_KERNEL=6.12 runs them all."""
    reason = f"it needs Linux {'.'.join(map(str, version))}"
    return pytest.mark.skipif(version > VERSION, reason=reason)


def loop_video(capture, on=True):
    """Feeds a vivid's S-Video input from its own S-Video output."""
    if "loop_video" in capture.controls:
        capture.controls["loop_video"].value = on
    else:
        number = capture.capabilities.bus_info[-3:]
        source = f"Output S-Video {number}-0" if on else "Test Pattern Generator"
        capture.controls[f"s_video_{number}_0_is_connected_to"].value = source
