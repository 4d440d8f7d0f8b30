"""Named colour maps on grey frames."""

import cv2
import numpy as np
import pytest

from v4lkit import Format, FormatError, convert

RAMP = np.arange(256, dtype=np.uint8)[None]


@pytest.mark.parametrize(
    ("name", "allowed"),
    {"inferno": 0, "magma": 0, "plasma": 0, "viridis": 0, "turbo": 0, "jet": 2}.items(),
)
def test_the_maps_are_opencvs(name, allowed):
    theirs = cv2.applyColorMap(RAMP, getattr(cv2, f"COLORMAP_{name.upper()}")).astype(int)
    for samples, fmt in ((RAMP, "GREY"), (RAMP, "PAL8"), (RAMP * np.uint16(257), "Y16")):
        ours = convert(samples, Format(fmt, 256, 1), "BGR", palette=name.title())
        assert abs(ours - theirs).max() <= allowed


def test_hot_goes_through_red_and_yellow_to_white():
    colors = convert(RAMP, Format("GREY", 256, 1), palette="hot")[0, [0, 96, 191, 255]]
    assert abs(colors - np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)]) * 255).max() <= 1


def test_what_cannot_be_mapped():
    with pytest.raises(FormatError, match="one of 'inferno'"):
        convert(RAMP, Format("GREY", 256, 1), palette="iron")
    with pytest.raises(FormatError, match="not to YUYV"):
        convert(RAMP, Format("YUYV", 128, 1), palette="inferno")
