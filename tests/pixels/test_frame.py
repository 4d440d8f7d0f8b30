"""`Frame` and `Format` as values."""

import copy
import gc
import hashlib
import json
import pickle
import weakref

import numpy as np
import pytest

from tests.pixels.cases import READABLE, Dice, noise
from tests.pixels.model.storage import unpack
from v4lkit import Converter, CorruptFrame, Format, FormatError, Frame, convert


@pytest.mark.parametrize(
    ("name", "shapes", "dtype"),
    [
        ("GRAY", [(4, 6)], "u1"),
        ("RGB", [(4, 6, 3)], "u1"),
        ("RGB48", [(4, 6, 3)], "<u2"),
        ("RGB565", [(4, 6)], "<u2"),
        ("Y16_BE", [(4, 6)], ">u2"),
        ("YUYV", [(4, 6, 2)], "u1"),
        ("NV12", [(4, 6), (2, 3, 2)], "u1"),
        ("P010", [(4, 6), (2, 3, 2)], "<u2"),
        ("YUV420", [(4, 6), (2, 3), (2, 3)], "u1"),
        ("SRGGB12", [(4, 6)], "<u2"),
        ("SRGGB10P", [(4, 10)], "u1"),
    ],
)
@pytest.mark.parametrize("align", [None, 64, 37])
def test_planes_are_views_without_padding(name, shapes, dtype, align):
    fmt = Format(name, 6, 4, align=align)
    data = noise(fmt)
    planes = Frame(data, fmt).planes
    assert [(x.shape, x.dtype) for x in planes] == [(shape, dtype) for shape in shapes]
    for plane, offset, stride in zip(planes, fmt.offsets, fmt.strides, strict=True):
        assert np.shares_memory(plane, data)
        assert data[offset + stride :].tobytes().startswith(plane[1].tobytes())


def test_samples_of_every_format():
    for seed, pixel in enumerate(READABLE):
        fmt = Dice(seed).format(pixel, (37, 6))
        data = noise(fmt)
        frame, expected = Frame(data, fmt), unpack(data, fmt)
        assert len(frame.planes) == pixel.planes
        found = frame.samples()
        if not isinstance(found, tuple):
            found = np.moveaxis(np.atleast_3d(found), -1, 0)
        letters = sorted(expected, key="RGBYZDHSUVIA".index)
        for letter, samples in zip(letters, found, strict=True):
            assert samples.dtype == np.min_scalar_type(2**pixel.depth - 1), fmt
            assert np.array_equal(samples >> max(pixel.depth - 16, 0), expected[letter][0]), repr(
                fmt
            )


def test_a_frame_is_an_array_a_buffer_and_a_dlpack_tensor():
    fmt = Format("RGB", 5, 4, strides=16)
    data = noise(fmt)
    frame, picture = Frame(data, fmt), data.reshape(4, 16)[:, :15].reshape(4, 5, 3)
    for view in (np.asarray(frame), np.asarray(memoryview(frame)), np.from_dlpack(frame)):
        assert np.array_equal(view, picture) and np.shares_memory(view, data)
    assert not np.shares_memory(np.array(frame), data)
    assert np.asarray(frame, np.float32).dtype == np.float32
    assert bytes(frame) == frame.tobytes() == frame.data == data.tobytes()
    assert hashlib.md5(frame).digest() == hashlib.md5(data).digest()


def test_dlpack_of_what_it_cannot_describe_is_a_copy():
    frame = Frame(b"\x01\x02\x03\x04", Format("Y16_BE", 2, 1))
    assert np.from_dlpack(frame).tolist() == [[0x0102, 0x0304]]


def test_a_frame_of_several_buffers_joins_them():
    fmt = Format("NV12M", 4, 2, strides=6)
    frame = Frame([b"abcd..efgh..", b"uvuv.."], fmt)
    assert frame.data == b"abcd\0\0efgh\0\0uvuv\0\0" == np.asarray(frame).tobytes()
    assert np.array_equal(frame.to("BGR"), convert(b"abcdefghuvuv", Format("NV12", 4, 2), "BGR"))


def test_views_keep_the_memory_alive_and_no_longer():
    fmt = Format("NV12", 4, 2)
    for view_of in (
        np.asarray,
        memoryview,
        np.from_dlpack,
        lambda x: x.planes[1],
        lambda x: x.data,
    ):
        data = noise(fmt)
        alive, frame = weakref.ref(data), Frame(data, fmt)
        view, kept = view_of(frame), (frame.copy(), frame.to(), frame.samples())
        gc.disable()
        try:
            del data, frame
            assert alive() is not None
            del view
            assert alive() is None and kept
        finally:
            gc.enable()


def test_a_frame_of_bytes_is_read_only():
    frame = Frame(bytes(12), Format("NV12", 4, 2))
    assert frame.data.readonly and memoryview(frame).readonly
    assert not any(plane.flags.writeable for plane in frame.planes)


def test_a_frame_is_checked_at_once():
    with pytest.raises(CorruptFrame):
        Frame(bytes(11), Format("NV12", 4, 2))
    with pytest.raises(FormatError, match=r"needs a v4lkit\.Format"):
        Frame(bytes(12), "NV12")


@pytest.mark.parametrize(
    "clone", [Frame.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_has_its_own_memory_and_the_same_details(clone):
    fmt = Format("YUYV", 6, 4, align=16, matrix="bt709", field="alternate")
    data = noise(fmt)
    other = clone(Frame(data, fmt, timestamp=1.5, sequence=7, field="bottom", flags=8))
    assert other.tobytes() == data.tobytes() and not np.shares_memory(other.planes[0], data)
    details = other.format, other.timestamp, other.sequence, other.field, other.flags
    assert details == (fmt, 1.5, 7, "bottom", 8)


def test_a_converter_can_be_pickled():
    fmt, size = Format("NV12", 16, 8, range="full"), [4, 6]
    converter = Converter(fmt, "BGR", size=size, rotate=90)
    size[0] = 9
    assert np.array_equal(pickle.loads(pickle.dumps(converter))(noise(fmt)), converter(noise(fmt)))


def test_formats_survive_pickle_json_and_repr():
    for seed in range(200):
        fmt = Dice(seed).source()
        stored = Format.from_dict(json.loads(json.dumps(fmt.to_dict())))
        for other in (stored, pickle.loads(pickle.dumps(fmt)), eval(repr(fmt)), fmt.replace()):
            assert (other, hash(other)) == (fmt, hash(fmt))


def test_a_format_has_the_designed_defaults_and_cannot_be_changed():
    fmt = Format("yuv420p", 1919, 1079)
    assert (fmt.pixel_format.name, fmt.pixel_format.fourcc) == ("YUV420", "YU12")
    assert (fmt.strides, fmt.nbytes) == ((1919, 960, 960), 1919 * 1079 + 2 * 960 * 540)
    assert (fmt.matrix, fmt.range, fmt.byteorder, fmt.shift) == ("bt601", "limited", "little", 0)
    assert Format("RGB", 1, 1).range == Format("GRAY", 1, 1).range == "full"
    with pytest.raises(AttributeError, match="replace"):
        fmt.width = 4


def test_replace_drops_what_belonged_to_the_old_layout():
    fmt = Format("NV12", 100, 10, strides=128, matrix="bt709", range="limited")
    assert fmt.replace(width=200) == Format("NV12", 200, 10, matrix="bt709")
    assert fmt.replace(pixel_format="RGB") == Format("RGB", 100, 10, matrix="bt709")
    assert fmt.replace(align=256).strides == (256, 256)
    assert fmt.replace(matrix=None) == Format("NV12", 100, 10, strides=128)


def test_planes_may_lie_side_by_side():
    """As in IMC2: each chroma row has U, then V."""
    fmt = Format("YUV420", 4, 4, strides=(4, 4, 4), offsets=(0, 16, 18))
    data = bytes(range(fmt.nbytes))
    assert [x.tolist() for x in Frame(data, fmt).planes[1:]] == [
        [[16, 17], [20, 21]],
        [[18, 19], [22, 23]],
    ]
