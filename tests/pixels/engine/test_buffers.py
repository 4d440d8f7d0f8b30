"""What `data` and `out` may be, and what is refused."""

import array
import mmap

import numpy as np
import pytest
from PIL import Image

from tests.pixels.cases import COMMON, noise
from tests.support.guard import guarded
from v4lkit import Converter, CorruptFrame, Format, FormatError, Frame, convert

NV12, RGB = Format("NV12", 70, 6), Format("RGB", 70, 6)
DATA = noise(NV12)
PICTURE = convert(DATA, NV12)
LUMA, CHROMA = DATA[:420].reshape(6, 70), DATA[420:].reshape(3, 35, 2)


def mapped(data):
    memory = mmap.mmap(-1, len(data))
    memory.write(data)
    return memory


def inside_a_larger(picture):
    return np.pad(picture, [(1, 2), (3, 4), (0, 0)][: picture.ndim])[1:-2, 3:-4]


@pytest.mark.parametrize(
    "data",
    [
        DATA.tobytes(),
        bytearray(DATA),
        memoryview(b"xyz" + DATA.tobytes())[3:],
        memoryview(DATA.repeat(2))[::2],
        array.array("B", DATA),
        mapped(DATA),
        DATA.reshape(9, 70),
        DATA.reshape(1, -1),
        DATA.view(np.int8),
        DATA.repeat(2)[::2],
        inside_a_larger(DATA.reshape(9, 70)),
        np.asfortranarray(DATA.reshape(9, 70)),
        [DATA],
        [LUMA.tobytes(), CHROMA.tobytes()],
        (LUMA, CHROMA),
        (inside_a_larger(LUMA), inside_a_larger(CHROMA)),
        (LUMA[::-1].copy()[::-1], np.asfortranarray(CHROMA)),
        Frame(DATA, NV12),
        Frame((LUMA, CHROMA), NV12),
    ],
    ids=lambda data: type(data).__name__,
)
def test_any_buffer_or_sequence_of_planes(data):
    assert np.array_equal(convert(data, NV12), PICTURE)


@pytest.mark.parametrize(
    "view",
    [
        lambda x: x[::-1],
        lambda x: x[:, ::-1],
        lambda x: x[..., ::-1],
        lambda x: x[::2, 3:50],
        lambda x: x[2:3, 3:50],
        lambda x: x[:, 3:4],
        lambda x: x.transpose(1, 0, 2),
        lambda x: np.broadcast_to(x[:1], x.shape),
        Image.fromarray,
    ],
)
def test_an_array_is_read_as_it_is_indexed(view):
    data = view(PICTURE)
    height, width, _ = np.shape(data)
    assert np.array_equal(convert(data, Format("RGB", width, height), "BGR"), np.flip(data, 2))


@pytest.mark.parametrize("at_end", [False, True])
@pytest.mark.parametrize("name", [*COMMON, "SRGGB8", "Y10P", "P010", "RGB565"])
def test_every_row_tail_between_guard_pages(name, at_end):
    widths = (1, 2, 3, 15, 17, 31, 32, 33, 47, 63, 64, 65, 66, 127, 129)
    for index, width in enumerate(widths):
        fmt = Format(name, width, 1 + index % 3)
        data = noise(fmt)
        for to in ("RGB", "BGRA", ("YUYV", "NV12", "YUV420", "GRAY")[(index + at_end) % 4]):
            converter = Converter(fmt, to)
            expected = converter(data)
            out = guarded(np.zeros_like(expected), at_end)
            assert np.array_equal(converter(guarded(data, at_end), out), expected)


@pytest.mark.parametrize(
    ("to", "shape", "dtype"),
    [
        ("RGB", (6, 70, 3), "u1"),
        ("bgra", (6, 70, 4), "u1"),
        ("RGB48", (6, 70, 3), "u2"),
        ("GRAY", (6, 70), "u1"),
        ("Y16", (6, 70), "u2"),
        ("YUYV", (840,), "u1"),
        ("RGB565", (840,), "u1"),
        ("Y10", (840,), "u1"),
        (Format("RGB", 70, 6, align=64), (1536,), "u1"),
    ],
)
def test_the_shape_of_a_result(to, shape, dtype):
    result = convert(DATA, NV12, to)
    assert (result.shape, result.dtype) == (shape, dtype)
    assert result.flags.writeable and not np.may_share_memory(result, DATA)


def test_padding_in_a_new_result_is_zero():
    padded = convert(PICTURE, RGB, RGB.replace(strides=256)).reshape(6, 256)
    assert np.array_equal(padded[:, :210], PICTURE.reshape(6, 210)) and not padded[:, 210:].any()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (None, "must be a buffer"),
        ("frame.raw", "must be a buffer"),
        ([1, 2, 3], "must be a buffer"),
        ([], "Got 0 buffers"),
        ([LUMA, LUMA, LUMA], "Got 3 buffers, but NV12 has 2 planes"),
        ([LUMA, CHROMA[:2]], "Plane 1 holds 140 bytes"),
        ([LUMA, LUMA], "Plane 1 holds 420 bytes"),
        (DATA.astype(np.float32), "not float32"),
        (DATA.astype(object), "not object"),
        (DATA.astype(np.int64), "The int64 array holds 5,040 bytes"),
        (b"", "holds 0 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unfit_data_is_refused(data, message):
    with pytest.raises(FormatError, match=message):
        convert(data, NV12)


def test_an_array_of_wide_numbers_is_not_misread_as_a_padded_frame():
    convert(PICTURE, RGB.replace(strides=210))
    for dtype in (np.uint16, np.int32, np.int64):
        with pytest.raises(FormatError, match=np.dtype(dtype).name):
            convert(PICTURE.astype(dtype), RGB.replace(strides=210))


def test_an_array_of_another_shape_is_not_misread():
    convert(PICTURE, RGB)
    for wrong in (PICTURE.transpose(1, 0, 2).copy(), PICTURE.transpose(2, 0, 1).copy()):
        with pytest.raises(FormatError, match="shape is"):
            convert(wrong, RGB)
    with pytest.raises(FormatError, match="shape is"):
        convert(convert(DATA, NV12, "RGBA"), RGB.replace(strides=210))


def test_a_surplus_is_accepted_only_with_a_stated_layout():
    longer = DATA.tobytes() + bytes(5)
    for stated in ({"strides": 70}, {"align": 2}, {"offsets": 0}):
        assert np.array_equal(convert(longer, NV12.replace(**stated)), PICTURE)
        with pytest.raises(CorruptFrame):
            convert(DATA[:-1], NV12.replace(**stated))
    with pytest.raises(FormatError, match="surplus"):
        convert(longer, NV12)


def test_out_is_filled_and_returned():
    canvas = np.zeros((10, 100, 3), np.uint8)
    for out in (np.zeros_like(PICTURE), canvas[2:8, 11:81], np.zeros_like(PICTURE)[::-1]):
        assert convert(DATA, NV12, out=out) is out
        assert np.array_equal(out, PICTURE)
    assert canvas.sum() == PICTURE.sum()


def test_out_may_be_a_plain_buffer_or_one_for_each_plane():
    flat = bytearray(PICTURE.nbytes)
    convert(DATA, NV12, out=flat)
    assert flat == PICTURE.tobytes()
    planes = [np.zeros((6, 70), np.uint8), np.zeros((3, 35), np.uint8), bytearray(105)]
    convert(DATA, NV12, "YUV420", out=planes)
    assert b"".join(planes) == LUMA.tobytes() + CHROMA.transpose(2, 0, 1).tobytes()


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    ("to", "out", "message"),
    [
        ("RGB", read_only(np.zeros_like(PICTURE)), "read-only"),
        ("RGB", bytes(1260), "read-only"),
        ("RGB", np.zeros((70, 6, 3), np.uint8), r"shape \(6, 70, 3\)"),
        ("RGB", np.zeros((6, 70, 4), np.uint8), r"shape \(6, 70, 3\)"),
        ("RGB", np.zeros((6, 70, 3), np.float32), "must be uint8"),
        ("RGB", np.zeros((6, 70, 4), np.uint8)[..., :3], "in one piece"),
        ("RGB", np.zeros((6, 70, 3), np.uint8, order="F"), "in one piece"),
        ("RGB", bytearray(1259), "does not fit"),
        ("RGB", 5, "must be an array or a buffer"),
        ("Y16", np.zeros((6, 70), ">u2"), "must be uint16"),
        ("YUYV", np.zeros(841, np.uint8), "does not fit"),
        ("YUYV", np.zeros(1680, np.uint8)[::2], "contiguous"),
        ("Y10", np.zeros(210, np.float32), "float32"),
        ("Y10", np.zeros(105, object), "object"),
        ("YUYV", [], "does not fit"),
        ("NV12", [np.zeros(420, np.uint8), read_only(np.zeros(210, np.uint8))], "read-only"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unfit_out_is_refused_untouched(to, out, message):
    with pytest.raises(FormatError, match=message):
        convert(DATA, NV12, to, out=out)
    assert not isinstance(out, np.ndarray) or not out.any()


@pytest.mark.parametrize("start", [0, 1, 1259])
def test_out_may_not_overlap_the_input(start):
    memory = np.tile(PICTURE.ravel(), 2)
    before = memory.copy()
    with pytest.raises(FormatError, match="overlaps the input"):
        convert(memory[:1260], RGB, "BGR", out=memory[start : start + 1260].reshape(6, 70, 3))
    with pytest.raises(FormatError, match="overlaps the input"):
        convert(memory[:1260], RGB, "YUYV", rotate=90, out=memory[start : start + 840])
    assert np.array_equal(memory, before)
    convert(memory[:1260], RGB, "BGR", out=memory[1260:].reshape(6, 70, 3))


def test_the_planes_of_out_may_not_overlap_each_other():
    plane = np.zeros(105, np.uint8)
    with pytest.raises(FormatError, match="overlap"):
        convert(DATA, NV12, "YUV420", out=[np.zeros(420, np.uint8), plane, plane])
