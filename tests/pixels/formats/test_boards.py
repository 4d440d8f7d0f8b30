"""What boards and machine-vision cameras write, laid out here as its owners document it."""

import numpy as np
import pytest

from v4lkit import Format, FormatError, Frame, PixelFormat, convert
from v4lkit.pixels._internal import format_from_driver

ORDERS = ("BGGR", "GBRG", "GRBG", "RGGB")
# The last is wide enough for several vectors of every kernel, and ends inside a group.
SIZES = [(2, 2), (48, 6), (326, 34)]


def noise(width, height, depth, seed=0):
    return np.random.default_rng(seed).integers(0, 1 << depth, (height, width))


def grouped(rows, count):
    return np.pad(rows, ((0, 0), (0, -rows.shape[1] % count))).reshape(len(rows), -1, count)


def bit_stream(rows, depth, count, order="little"):
    places = np.arange(depth)[:: 1 if order == "little" else -1]
    bits = (grouped(rows, count)[..., None] >> places & 1).reshape(len(rows), -1)
    return np.packbits(bits.astype(np.uint8), axis=1, bitorder=order)


def in_words(rows, depth, size):
    count = 8 * size // depth
    words = (grouped(rows, count) << depth * np.arange(count)).sum(axis=2)
    return words.astype(f"<u{size}").view(np.uint8)


def gige(rows, depth):
    (a, b), rest = np.moveaxis(grouped(rows, 2), 2, 0), depth - 8
    low = a % (1 << rest) | b % (1 << rest) << 4
    return np.dstack([a >> rest, low, b >> rest]).astype(np.uint8).reshape(len(rows), -1)


SENSORS = {
    ("Mono10p", "Bayer{:.2}10p"): lambda rows: bit_stream(rows, 10, 4),
    ("Mono12p", "Bayer{:.2}12p"): lambda rows: bit_stream(rows, 12, 2),
    ("Mono14p", "Bayer{:.2}14p"): lambda rows: bit_stream(rows, 14, 4),
    ("Mono10Packed", "Bayer{:.2}10Packed"): lambda rows: gige(rows, 10),
    ("Mono12Packed", "Bayer{:.2}12Packed"): lambda rows: gige(rows, 12),
    **{
        (f"RAW_CRU{n}", f"RAW_CRU{n}_{{}}"): lambda rows, n=n: in_words(rows, n, 8)
        for n in (10, 12, 14, 20)
    },
}


@pytest.mark.parametrize("size", [*SIZES, (1, 1), (77, 3)])
@pytest.mark.parametrize("names", SENSORS, ids=lambda names: names[0])
def test_sensor_packings(names, size):
    depth = PixelFormat.find(names[0]).depth
    samples = noise(*size, depth)
    data, kept = SENSORS[names](samples), min(depth, 16)
    words = (samples >> depth - kept).astype(np.uint16)
    twins = {names[0]: f"Y{kept}"} | {names[1].format(x): f"S{x}{kept}" for x in ORDERS}
    for name, twin in twins.items():
        fmt, plain = Format(name, *size), Format(twin, *size)
        assert np.array_equal(Frame(data, fmt).samples(), samples)
        assert np.array_equal(convert(data, fmt), convert(words, plain))
        if depth == kept:
            assert convert(words, plain, fmt).tobytes() == data.tobytes()


def test_twenty_bits_are_written_with_white_at_white():
    words = np.array([[0, 1, 0x8000, 65535]], np.uint16)
    data = convert(words, Format("Y16", 4, 1), "RAW_CRU20")
    assert data.tobytes() == in_words(np.array([[0, 16, 524296, 2**20 - 1]]), 20, 8).tobytes()


def test_rockchips_rows_are_padded_to_256_bytes():
    samples = noise(2304, 4, 10)
    data = np.pad(bit_stream(samples, 10, 4), ((0, 0), (0, 192)), constant_values=255)
    fmt = Format("BayerBG10p", 2304, 4, align=256)
    assert fmt.strides == (3072,) and np.array_equal(Frame(data, fmt).samples(), samples)


def pisp_levels(mode):
    """The kernel's documentation, in which full scale is 65536."""
    code = np.arange(1024)
    steps = [np.where(code < 320, 16, 32), 64, 128, np.where(code < 94, 256, 512)][mode]
    return np.concatenate([[0], np.cumsum(np.broadcast_to(steps, 1024))])


def pisp_word(mode, q):
    """Encodes four codes as that documentation says; None if they do not fit the mode."""
    if mode == 3:
        halves = [2816 * (a >> 4) + 16 * b + (a & 15) for a, b in (q[:2], q[2:])]
        return 3 | halves[0] << 2 | halves[1] << 17
    inner = [min(q[1], q[2]), q[2] - q[1] + 64]
    if mode == 2 and min(q[1:3]) >= 384:
        inner = [q[1], q[2] & 127]
    outer = [
        q[far] - (384 if mode == 2 and q[near] >= 448 else max(0, q[near] - 64))
        for far, near in ((0, 1), (3, 2))
    ]
    if not all(0 <= x < 128 for x in (inner[1], *outer)):
        return None
    return mode | inner[0] << 2 | inner[1] << 11 | outer[0] << 18 | outer[1] << 25


@pytest.mark.parametrize("width", [8, 61, 400])
def test_pisp_mode_1(width):
    dice, words, values = np.random.default_rng(1), [], []
    while len(words) < 40 * -(-width // 8) * 2:
        mode = int(dice.integers(4))
        near = np.clip(dice.integers(512) + dice.integers(-64, 64, 4), 0, 511)
        codes = (dice.integers(176, size=4) if mode == 3 else near).tolist()
        if (word := pisp_word(mode, codes)) is not None:
            words.append(word)
            values.append(np.minimum(pisp_levels(mode)[codes] + 2048, 65535))
    samples = np.reshape(values, (40, -1, 2, 4)).swapaxes(2, 3).reshape(40, -1)[:, :width]
    data = np.array(words, "<u4")
    for order, twin in {"MONO": "Y16", **{x: f"S{x}16" for x in ORDERS}}.items():
        fmt = Format(f"PISP_COMP1_{order}", width, 40)
        assert np.array_equal(Frame(data, fmt).samples(), samples)
        plain = convert(samples.astype(np.uint16), Format(twin, width, 40))
        assert np.array_equal(convert(data, fmt), plain)


def test_pisp_mode_2():
    """The knees of the curve in rpicam-apps' decoder."""
    codes = np.arange(256, dtype=np.uint8)
    curve = np.interp(codes, [0, 16, 24, 48, 96, 192, 256], [0, 256, 512, 2048, 8192, 32768, 65536])
    samples = Frame(codes, Format("PISP_COMP2_RGGB", 128, 2)).samples()
    assert np.array_equal(samples.ravel(), np.minimum(curve + 2048, 65535))


def tiles(rows, across, down):
    rows = grouped(np.pad(rows, ((0, -len(rows) % down), (0, 0))), across)
    return rows.reshape(-1, down, rows.shape[1], across).swapaxes(1, 2)


def mediatek(rows, down, is_raster):
    parts = tiles(rows, 16, down).reshape(-1, 4, 16)
    fours = parts.reshape(-1, 16, 4) if is_raster else parts.swapaxes(1, 2)
    low = (fours % 4 << 2 * np.arange(4)).sum(axis=2)
    return np.hstack([low, parts.reshape(-1, 64) >> 2]).astype(np.uint8)


def columns(rows):
    return tiles(rows, 128, len(rows))


def uyvy(luma, pairs):
    return np.dstack([pairs, luma]).reshape(len(luma), -1)


def each_plane(pack):
    return lambda *planes: [pack(plane) for plane in planes]


# The plain twin, and the stored planes from its luma and its interleaved chroma.
VIDEO = {
    "NV15": ("P010", each_plane(lambda x: bit_stream(x, 10, 4))),
    "NV20": ("P210", each_plane(lambda x: bit_stream(x, 10, 4))),
    "NV15_4L4": ("P010", each_plane(lambda x: tiles(bit_stream(x, 10, 4), 5, 4))),
    "NV12_8L128": ("NV12", each_plane(lambda x: tiles(x, 8, 128))),
    "v210": ("P210", lambda *x: [in_words(grouped(uyvy(*x), 96).reshape(len(x[0]), -1), 10, 4)]),
    "UYVP": ("P210", lambda *x: [bit_stream(uyvy(*x), 10, 4, "big")]),
    "MT2110T": ("P010", lambda y, uv: [mediatek(y, 32, False), mediatek(uv, 16, False)]),
    "MT2110R": ("P010", lambda y, uv: [mediatek(y, 32, True), mediatek(uv, 16, True)]),
    "NV12_COL128": ("NV12", lambda *x: [columns(np.vstack(x))]),
    "NV12_10_COL128": ("P010", lambda *x: [columns(in_words(np.vstack(x), 10, 4))]),
    "NV12MT_COL128": ("NV12", each_plane(columns)),
    "NV12MT_10_COL128": ("P010", each_plane(lambda x: columns(in_words(x, 10, 4)))),
}


def joined(planes, dtype=np.uint8):
    return np.concatenate([plane.astype(dtype).ravel() for plane in planes])


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", VIDEO)
def test_video_layouts(name, size):
    fmt, plain = Format(name, *size), Format(VIDEO[name][0], *size)
    depth, down = fmt.pixel_format.depth, fmt.pixel_format.subsampling[1]
    luma, pairs = noise(*size, depth), noise(size[0], size[1] // down, depth, 1)
    data = joined(VIDEO[name][1](luma, pairs))
    twin = joined([luma << plain.shift, pairs << plain.shift], f"u{-(-depth // 8)}")
    wanted = luma, pairs[:, ::2], pairs[:, 1::2]
    for found in (data, convert(twin, plain, fmt)):
        assert all(map(np.array_equal, Frame(found, fmt).samples(), wanted))
    for crop in (None, (size[0] // 2, 1, size[0] // 2, 1)):
        assert np.array_equal(convert(data, fmt, crop=crop), convert(twin, plain, crop=crop))


def test_the_stride_of_shared_columns_counts_rows():
    luma, pairs = noise(256, 32, 8), noise(256, 16, 8, 1)
    data = joined([columns(np.vstack([luma, pairs, noise(256, 7, 8)]))])
    fmt = format_from_driver(PixelFormat.find("NC12").code, 256, 32, bytesperline=[55])
    assert (fmt.strides, fmt.nbytes) == ((55,), 55 * 256)
    assert np.array_equal(Frame(data, fmt).samples()[2], pairs[:, 1::2])
    with pytest.raises(FormatError, match="counts the rows from one column to the next"):
        Format("NC12", 256, 32, strides=47)


# The letters of each word from its top down, or of a pixel's words in order; and their bits.
FIELDS = {"RGBX1010102": "RGBX", "RGBA1010102": "RGBA", "ARGB2101010": "ARGB", "Y410": "AVYU"}
WORDS = {
    "BGR48_12": "BGR",
    "ABGR64_12": "BGRA",
    "YUV48_12": "YUV",
    "Y012": "Y",
    "Y16I": "YZ",
    "RGBA64": "RGBA",
    "BGRA64": "BGRA",
}


@pytest.mark.parametrize("name", [*FIELDS, *WORDS])
def test_pixels_of_more_than_8_bits(name):
    fmt, letters = Format(name, 70, 3), (FIELDS | WORDS)[name]
    bits = {x: 2 if name in FIELDS and x in "AX" else fmt.pixel_format.depth for x in letters}
    channels = {x: noise(70, 3, bits[x], ord(x)) | 3 * (x == "X") for x in letters}
    data = np.dstack([channels[x] << 16 - bits[x] for x in letters]).astype("<u2")
    if name in FIELDS:
        data = np.zeros((3, 70), "<u4")
        for x in letters:
            data = data << bits[x] | channels[x].astype("<u4")
    wanted = np.dstack([channels[x] for x in "RGBYZUVA" if x in letters])
    assert np.array_equal(np.atleast_3d(Frame(data, fmt).samples()), wanted)
    if name != "Y16I":
        assert convert(data, fmt, fmt).tobytes() == data.tobytes()


@pytest.mark.parametrize("name", ["RGBA64", "ABGR64_12"])
def test_pixels_of_eight_bytes_are_rotated(name):
    pixels = (noise(4 * 37, 21, 12) << 4).astype(np.uint16).reshape(21, 37, 4)
    rotated = convert(pixels, Format(name, 37, 21), name, rotate=270)
    assert np.array_equal(rotated, np.rot90(pixels))
