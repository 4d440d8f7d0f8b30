"""Every format that vivid offers, in every encoding and range, against its own RGB24 picture."""

import itertools

import numpy as np
import pytest

from v4lkit import Converter, Device, Format, Frame, convert

SIZE = 320, 16
HDMI = 3
ALPHA = 0x88
# The middle of each of the eight bars.
BARS = np.s_[8, 20::40]
RANGES = {"Full Range": "full", "Limited Range": "limited"}
ENCODINGS = {
    "ITU-R 601": "bt601",
    "Rec. 709": "bt709",
    "xvYCC 601": "bt601",
    "xvYCC 709": "bt709",
    "BT.2020": "bt2020",
    "BT.2020 Constant Luminance": "bt2020c",
    "SMPTE 240M": "smpte240m",
}


class Vivid:
    def __init__(self, device):
        self.device, self.controls = device, device.controls
        device.input = HDMI
        # These bars are clear of black and white, where clipping would hide an error.
        self.controls.set(osd_text_mode="None", test_pattern="CSC Colorbar", alpha_component=ALPHA)
        self.offered = [each.pixel_format for each in device.formats()]
        self.use("Rec. 709")

    def use(self, colorspace):
        self.controls.set(colorspace=colorspace, y_cbcr_encoding=0, quantization="Full Range")
        self.reference = self.grab("RGB24").planes[0][BARS].astype(int)
        assert len(np.unique(self.reference, axis=0)) == 8

    def grab(self, pixel=None):
        fmt = self.device.set_format(pixel, SIZE) if pixel else self.device.get_format()
        with self.device.stream(buffers=2, timeout=20) as stream:
            return Frame([plane.copy() for plane in stream.read().planes], fmt)

    def error(self, rgb):
        return np.abs(rgb[BARS][:, :3] - self.reference).max()


@pytest.fixture(scope="module")
def nodes(vivid, vivid_mplane):
    with Device(vivid) as single, Device(vivid_mplane) as multi:
        yield Vivid(single), Vivid(multi)


def each_format(nodes, *families):
    """Each with a node that has it. Both nodes share the formats of one buffer."""
    single, multi = nodes
    assert (len(single.offered), len(multi.offered)) >= (83, 93)
    chosen = [each for each in multi.offered if each.family in families]
    return [
        (single if number % 2 and pixel in single.offered else multi, pixel)
        for number, pixel in enumerate(chosen)
    ]


def step(pixel):
    """What vivid loses: it truncates to the bits of the narrowest colour field."""
    plane = pixel._storage.planes[0]
    bits = [n for x, n in zip(plane.samples, plane.bits, strict=False) if x not in "AX"]
    return 256 >> min(bits, default=8)


def test_vivid_has_no_other_family(nodes):
    assert {each.family for each in nodes[1].offered} == {"yuv", "rgb", "bayer", "gray", "hsv"}


def test_yuv(nodes):
    """Planning is slow on an emulated CPU. So a format goes straight to RGB in two of its
    settings, in turn, and in the others by way of planar 4:4:4."""
    formats = each_format(nodes, "yuv")
    to_planes = {x: Converter(Format(x, *SIZE), "YUV444M") for _, x in formats if x.depth == 8}
    for turn, (encoding, levels) in enumerate(itertools.product(ENCODINGS, RANGES)):
        for node in nodes:
            node.controls.set(y_cbcr_encoding=encoding, quantization=levels)
        wanted = ENCODINGS[encoding], "limited" if "xv" in encoding else RANGES[levels]
        planar = Converter(Format("YUV444M", *SIZE, matrix=wanted[0], range=wanted[1]))
        for number, (node, pixel) in enumerate(formats):
            frame = node.grab(pixel)
            assert (frame.format.matrix, frame.format.range) == wanted
            if (turn + number) % 7 == 0 or pixel not in to_planes:
                rgb = frame.to("RGB")
            else:
                rgb = planar(to_planes[pixel](frame))
            # One step of luma and one of chroma, after the matrix.
            assert node.error(rgb) <= 3.3 * step(pixel), (pixel, encoding, levels)


@pytest.mark.parametrize("levels", RANGES)
def test_rgb_and_bayer(nodes, levels):
    for node in nodes:
        node.controls.set(y_cbcr_encoding=0, quantization=levels)
    for node, pixel in each_format(nodes, "rgb", "bayer"):
        frame = node.grab(pixel)
        assert frame.format.range == RANGES[levels]
        rgba = frame.to("RGBA")
        assert node.error(rgba) <= 1.2 * step(pixel), pixel
        alpha = 255 if not pixel.has_alpha or "555" in pixel.name else ALPHA
        assert (rgba[..., 3] == alpha).all(), pixel


def test_grey(nodes):
    """vivid writes the luma of BT.709, in full range whatever it reports."""
    for node, pixel in each_format(nodes, "gray"):
        node.controls.set(quantization="Full Range")
        luma = node.reference @ (0.2126, 0.7152, 0.0722)
        assert np.abs(node.grab(pixel).to("GRAY")[BARS] - luma).max() <= 2, pixel


def test_hsv(nodes):
    for node, pixel in each_format(nodes, "hsv"):
        node.device.set_format(pixel, SIZE)
        # vivid forgets the encoding when the format changes, until the control does.
        for item, hues in (1, 256), (0, 180):
            node.controls.set(hsv_encoding=item)
            frame = node.grab()
            assert frame.format.hsv_encoding == hues
            # It truncates the hue, and takes a sixth of 256 for 42: up to two steps of 3.5 levels.
            assert node.error(frame.to("RGB")) <= (7 if hues == 256 else 5), (pixel, hues)


def test_each_colorspace_implies_its_matrix_and_range(nodes):
    node, matrices = nodes[0], set()
    try:
        for colorspace in range(9):
            node.use(colorspace)
            node.controls.set(quantization=0)
            frame = node.grab("YUYV")
            matrices.add(frame.format.matrix)
            assert node.error(convert(frame, frame.format)) <= 4, frame.format.colorspace
    finally:
        node.use("Rec. 709")
    assert matrices == {"bt601", "bt709", "bt2020", "smpte240m"}
