"""The planar and the tiled formats, as the kernel's documentation lays them out."""

import numpy as np
import pytest

from tests.pixels.formats.test_boards import VIDEO
from v4lkit import Format, Frame, convert, pixel_formats

# The planes; the pixels across and down that share chroma; the bits, and the lowest of them.
LINEAR = {
    "NV12 NV12M": ("Y UV", 2, 2, 8, 0),
    "NV21 NV21M": ("Y VU", 2, 2, 8, 0),
    "NV16 NV16M": ("Y UV", 2, 1, 8, 0),
    "NV61 NV61M": ("Y VU", 2, 1, 8, 0),
    "NV24": ("Y UV", 1, 1, 8, 0),
    "NV42": ("Y VU", 1, 1, 8, 0),
    "P010": ("Y UV", 2, 2, 10, 6),
    "P012 P012M": ("Y UV", 2, 2, 12, 4),
    "P016": ("Y UV", 2, 2, 16, 0),
    **{f"P2{bits}": ("Y UV", 2, 1, bits, 16 - bits) for bits in (10, 12, 16)},
    **{f"P4{bits}": ("Y UV", 1, 1, bits, 16 - bits) for bits in (10, 12, 16)},
    "YUV440P": ("Y U V", 1, 2, 8, 0),
    "YUV410": ("Y U V", 4, 4, 8, 0),
    "YVU410": ("Y V U", 4, 4, 8, 0),
    "YUV411P": ("Y U V", 4, 1, 8, 0),
    "YUV420 YUV420M": ("Y U V", 2, 2, 8, 0),
    "YVU420 YVU420M": ("Y V U", 2, 2, 8, 0),
    "YUV422P YUV422M": ("Y U V", 2, 1, 8, 0),
    "YVU422M": ("Y V U", 2, 1, 8, 0),
    "YUV444M": ("Y U V", 1, 1, 8, 0),
    "YVU444M": ("Y V U", 1, 1, 8, 0),
}
LINEAR = {name: layout for names, layout in LINEAR.items() for name in names.split()}
# What is tiled, and the bytes across and rows down of a tile of luma and of chroma.
TILED = {
    "NV12_4L4": ("NV12", (4, 4), (4, 4)),
    "NV12_16L16": ("NV12", (16, 16), (16, 16)),
    "NV12MT_16X16": ("NV12", (16, 16), (16, 16)),
    "NV12_32L32": ("NV12", (32, 32), (32, 32)),
    "NV12M_8L128": ("NV12", (8, 128), (8, 128)),
    "NV12M_10BE_8L128": ("P010", (8, 128), (8, 128)),
    "P010_4L4": ("P010", (8, 4), (8, 4)),
    "MM21": ("NV12", (16, 32), (16, 16)),
}


def random_planes(name, width, height):
    """Y, U and V, and the rows of each stored plane."""
    planes, across, down, bits, low = LINEAR[name]
    random = np.random.default_rng(2)
    shapes = {"Y": (height, width)} | dict.fromkeys("UV", (height // down, width // across))
    samples = {x: random.integers(0, 1 << bits, shape) for x, shape in shapes.items()}
    stored = [np.dstack([samples[x] << low for x in plane]) for plane in planes.split()]
    dtype = "<u2" if bits > 8 else np.uint8
    return list(samples.values()), [x.astype(dtype).reshape(len(x), -1) for x in stored]


def joined(planes):
    return b"".join(plane.tobytes() for plane in planes)


def samples_of(data, fmt):
    found = Frame(data, fmt).samples()
    return [x.tolist() for x in (found if isinstance(found, tuple) else np.moveaxis(found, 2, 0))]


def check_both_ways(data, fmt, linear, name):
    assert convert(data, fmt, name).tobytes() == linear
    assert convert(linear, Format(name, *fmt.size), fmt).tobytes() == data


def test_no_format_is_left_out():
    with_planes = {x.name for x in pixel_formats() if x.planes > 1 and x.in_v4l2}
    assert with_planes <= {*LINEAR, *TILED, *VIDEO, "NV12MT", "NV12_10BE_8L128", "INZI"}


@pytest.mark.parametrize("name", LINEAR)
def test_linear(name):
    fmt, (_, across, down, bits, _) = Format(name, 76, 8), LINEAR[name]
    samples, stored = random_planes(name, *fmt.size)
    assert fmt.pixel_format.memory_planes == (len(stored) if name.endswith("M") else 1)
    for data in joined(stored), stored:
        assert samples_of(data, fmt) == [x.tolist() for x in samples]
    whole = [samples[0], *(x.repeat(down, 0).repeat(across, 1) for x in samples[1:])]
    plain, dtype = (f"YUV444P{bits}", "<u2") if bits > 8 else ("YUV444M", np.uint8)
    check_both_ways(joined(stored), fmt, np.array(whole, dtype).tobytes(), plain)


def in_tiles(rows, across, down):
    """(tiles, bytes), left to right and top to bottom. The edges are filled up with zeros."""
    rows = np.pad(rows, ((0, -len(rows) % down), (0, -rows.shape[1] % across)))
    return (
        rows.reshape(len(rows) // down, down, -1, across).swapaxes(1, 2).reshape(-1, across * down)
    )


def in_ten_bits(words):
    bits = np.unpackbits(words.astype(">u2").view(np.uint8), axis=1).reshape(len(words), -1, 16)
    return np.packbits(bits[..., :10].reshape(len(words), -1), axis=1)


@pytest.mark.parametrize("size", [(96, 256), (160, 140)])
@pytest.mark.parametrize("name", TILED)
def test_tiled(name, size):
    plain, *tiles = TILED[name]
    samples, stored = random_planes(plain, *size)
    rows = [in_ten_bits(x) if "10BE" in name else x.view(np.uint8) for x in stored]
    data = joined(in_tiles(x, *tile) for x, tile in zip(rows, tiles, strict=True))
    fmt = Format(name, *size)
    assert samples_of(data, fmt) == [x.tolist() for x in samples]
    check_both_ways(data, fmt, joined(stored), plain)


@pytest.mark.parametrize("name", TILED)
def test_tiled_rows_may_be_longer_than_the_picture(name):
    stride = Format(name, 96, 256).strides[0]
    data = np.random.default_rng(3).integers(0, 256, Format(name, 96, 256).nbytes, np.uint8)
    part = convert(data, Format(name, 50, 256, strides=stride))
    assert np.array_equal(part, convert(data, Format(name, 96, 256))[:, :50])


def test_nv12mt():
    # The documentation's figure: where in memory each tile of the picture is.
    places = np.array(
        [
            [0, 1, 6, 7, 8, 9],
            [2, 3, 4, 5, 10, 11],
            [12, 13, 18, 19, 20, 21],
            [14, 15, 16, 17, 22, 23],
            [24, 25, 26, 27, 28, 29],
        ]
    )
    fmt = Format("NV12MT", 6 * 64, 5 * 32)
    _, stored = random_planes("NV12", *fmt.size)
    orders = places, np.array([*places[:2], range(12, 18)])
    data = joined(
        in_tiles(rows, 64, 32)[order.argsort(axis=None)]
        for rows, order in zip(stored, orders, strict=True)
    )
    check_both_ways(data, fmt, joined(stored), "NV12")


def test_m420():
    _, (luma, chroma) = random_planes("NV12", 76, 8)
    lines = np.stack([luma[0::2], luma[1::2], chroma], axis=1)
    check_both_ways(lines.tobytes(), Format("M420", 76, 8), joined([luma, chroma]), "NV12")
    padded = np.pad(lines, ((0, 0), (0, 0), (0, 4))).tobytes()
    check_both_ways(padded, Format("M420", 76, 8, strides=80), joined([luma, chroma]), "NV12")


def test_inzi():
    infrared, depth = np.array([[0, 1023, 341]], "<u2"), np.array([[65535, 1, 40000]], "<u2")
    frame = Frame([infrared, depth], Format("INZI", 3, 1))
    assert np.array_equal(frame.samples(), np.dstack([infrared, depth]))
    assert frame.to("GRAY").tolist() == [[0, 255, 85]]
