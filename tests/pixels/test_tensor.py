"""`to_tensor` and `TensorConverter`."""

import pickle

import cv2
import numpy as np
import pytest

from tests.pixels import model
from tests.pixels.cases import Dice, noise
from tests.pixels.in_gamut import noise_in_gamut
from tests.support.guard import guarded
from v4lkit import Format, FormatError, Frame, TensorConverter, convert, to_tensor

NV12 = Format("NV12", 320, 180)
DATA = noise(NV12)
RGB = convert(DATA, NV12)
MEAN, STD = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)


def test_the_default_is_planar_rgb_from_zero_to_one():
    tensor = to_tensor(DATA, NV12)
    assert (tensor.shape, tensor.dtype, tensor.flags.c_contiguous) == ((3, 180, 320), "f4", True)
    assert abs(tensor * 255 - RGB.transpose(2, 0, 1)).max() <= 0.6
    assert (tensor.min(), tensor.max()) == (0, 1)


@pytest.mark.parametrize("name", ["YUYV", "NV12", "BGR"])
@pytest.mark.parametrize("size", [(160, 160), (107, 60), (400, 400)])
def test_it_is_opencvs_blob(name, size):
    fmt = Format(name, 320, 180)
    data = noise_in_gamut(fmt)
    blob = cv2.dnn.blobFromImage(convert(data, fmt, "BGR"), 1 / 255, size, swapRB=True)
    assert abs(to_tensor(data, fmt, size) - blob[0]).max() <= 1.01 / 255


@pytest.mark.parametrize("dtype", ["float32", np.float16])
@pytest.mark.parametrize("layout", ["CHW", "hwc"])
@pytest.mark.parametrize("channels", ["RGB", "BGR"])
def test_mean_and_std_are_in_the_tensors_order(dtype, layout, channels):
    tensor = to_tensor(
        DATA, NV12, dtype=dtype, layout=layout, channels=channels, mean=MEAN, std=STD
    )
    exact = (convert(DATA, NV12, channels) / 255 - MEAN) / STD
    assert tensor.dtype == dtype
    assert abs((tensor if layout == "hwc" else tensor.transpose(1, 2, 0)) - exact).max() < 0.012


def test_bytes_are_what_convert_gives():
    found = to_tensor(DATA, NV12, (100, 70), dtype="uint8", layout="HWC", channels="BGR")
    assert np.array_equal(found, convert(DATA, NV12, "BGR", size=(100, 70), resample="linear"))


def test_deep_sources_keep_their_bits():
    samples = np.arange(4096, dtype=np.uint16).reshape(16, 256)
    tensor = to_tensor(samples, Format("Y12", 256, 16), channels="GRAY")
    assert tensor.shape == (1, 16, 256)
    assert abs(tensor[0] - samples / 4095).max() < 1e-5


def test_letterbox_centres_the_picture_on_the_pad_colour():
    tensor = to_tensor(DATA, NV12, (160, 161), fit="letterbox", mean=0.5, std=2, pad=(0, 51, 255))
    inside = to_tensor(DATA, NV12, (160, 90), mean=0.5, std=2)
    assert np.array_equal(tensor[:, 35:125], inside)
    border = np.delete(tensor, np.s_[35:125], axis=1)
    assert np.allclose(border, np.reshape([-0.25, -0.15, 0.25], (3, 1, 1)))
    assert to_tensor(DATA, NV12, (64, 64), fit="letterbox", dtype="uint8")[0, 0, 0] == 114


def test_crop_takes_the_middle():
    tensor = to_tensor(DATA, NV12, (90, 90), fit="crop")
    assert np.array_equal(tensor, to_tensor(DATA, NV12, (90, 90), crop=(70, 0, 180, 180)))


def fitted(outer, inner):
    scale = min(outer[0] / inner[0], outer[1] / inner[1])
    size = [max(1, round(side * scale)) for side in inner]
    return (outer[0] - size[0]) // 2, (outer[1] - size[1]) // 2, *size


def expected_tensors(data, source, size, fit, channels, options):
    """Each right result, as (H, W, C) from 0 to 1, with a border of 0.2."""
    whole = model.Conversion(data, source, Format(channels, *size), **options)
    x, y, width, height = crop = whole.crop
    left, top, *inside = fitted(size, (width, height)[:: whole.step])
    if fit != "letterbox":
        left, top, inside = 0, 0, size
    if fit == "crop":
        dx, dy, *part = fitted((width, height), size[:: whole.step])
        crop = x + dx, y + dy, *part
    options = {"resample": "linear"} | options | {"crop": crop}
    found = model.Conversion(data, source, Format(channels, *inside), **options).channels()
    for colors in zip(*(found[letter] for letter in channels.replace("GRAY", "Y")), strict=True):
        expected = np.full((size[1], size[0], len(colors)), 0.2)
        expected[top : top + inside[1], left : left + inside[0]] = np.clip(np.dstack(colors), 0, 1)
        yield expected


@pytest.mark.parametrize("batch", range(4))
def test_any_source_and_options_against_the_model(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        dice = Dice(seed)
        source = dice.source()
        options, size = dice.options(source)
        size, data = dice.new_size(size), guarded(noise(source, seed), seed % 2)
        fit, channels = (
            dice.choice(["stretch", "letterbox", "crop"]),
            dice.choice(["RGB", "BGR", "GRAY"]),
        )
        dtype, layout = dice.choice(["float32", "float16", "uint8"]), dice.choice(["CHW", "HWC"])
        prepared = TensorConverter(
            source, size, fit=fit, channels=channels, dtype=dtype, layout=layout, pad=51, **options
        )
        tensor = prepared(data, guarded(np.zeros(prepared.shape, prepared.dtype), seed % 2))
        found = (tensor if layout == "HWC" else tensor.transpose(1, 2, 0)).astype(float)
        allowed = expected_tensors(data, source, size, fit, channels, options)
        error = min(abs(found * (1 if dtype == "uint8" else 255) - 255 * x).max() for x in allowed)
        assert error <= 2, f"seed {seed}: {source!r} to {prepared}, {fit}, {options}"


@pytest.mark.parametrize("layout", ["CHW", "HWC"])
def test_out_may_be_a_slice_of_a_batch_or_of_a_mosaic(layout):
    prepared = TensorConverter(NV12, (48, 32), layout=layout)
    expected = prepared(DATA)
    batch = np.zeros((3, *prepared.shape), prepared.dtype)
    part = batch[1]
    assert prepared(Frame(DATA, NV12), out=part) is part
    assert np.array_equal(batch[1], expected) and not batch[::2].any()
    sheet = np.zeros((3, 50, 70) if layout == "CHW" else (50, 70, 3), np.float32)
    tile = sheet[:, 5:37, 9:57] if layout == "CHW" else sheet[5:37, 9:57]
    to_tensor(DATA, NV12, (48, 32), layout=layout, out=tile)
    assert np.array_equal(tile, expected)
    tile[:] = 0
    assert not sheet.any()


def test_an_unfit_out_is_refused():
    prepared = TensorConverter(NV12, (48, 32))
    one_plane = np.zeros((32, 48), np.float32)
    for out, message in [
        (np.zeros((3, 32, 48)), "must be float32 of shape"),
        (np.zeros((1, 3, 32, 48), np.float32), "must be float32 of shape"),
        (np.zeros((32, 48, 3), np.float32).transpose(2, 0, 1), "in one piece"),
        (np.lib.stride_tricks.as_strided(one_plane, (3, 32, 48), (0, 192, 4)), "overlap"),
    ]:
        with pytest.raises(FormatError, match=message):
            prepared(DATA, out)


@pytest.mark.parametrize("fit", ["stretch", "letterbox", "crop"])
@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
@pytest.mark.parametrize("flip", [None, "h", "v"])
def test_a_box_found_in_the_tensor_maps_back(fit, rotate, flip):
    gray, fmt = np.zeros((180, 320), np.uint8), Format("GRAY", 320, 180)
    gray[50:80, 110:170] = 255
    prepared = TensorConverter(
        fmt, (200, 160), fit=fit, rotate=rotate, flip=flip, crop=(20, 10, 280, 160), pad=0
    )
    ys, xs = np.nonzero(prepared(gray)[0] > 0.5)
    box = xs.min(), ys.min(), xs.max() + 1, ys.max() + 1
    assert abs(prepared.boxes_to_source(box) - [110, 50, 170, 80]).max() <= 1


def test_boxes_are_cut_to_the_frame_and_points_are_not():
    prepared = TensorConverter(NV12, (160, 160), fit="letterbox")
    assert prepared.boxes_to_source([[[0, 0, 160, 160]]]).tolist() == [[[0, 0, 320, 180]]]
    assert np.allclose(prepared.points_to_source([[80, 80], [0, 0]]), [[160, 90], [0, -70]])
    assert prepared.boxes_to_source([]).shape == (0, 4)
    with pytest.raises(FormatError, match="4 numbers each"):
        prepared.boxes_to_source([[1, 2, 3, 4, 0.9, 7]])


def test_boxes_in_a_bobbed_field_are_in_the_whole_frame():
    prepared = TensorConverter(Format("GRAY", 64, 16, field="top"), (32, 32), deinterlace="bob")
    assert prepared.boxes_to_source([0, 0, 32, 32]).tolist() == [0, 0, 64, 32]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dtype": "float64"}, "dtype must be"),
        ({"dtype": "nonsense"}, "dtype must be"),
        ({"dtype": "uint8", "mean": 0.5}, "need a float dtype"),
        ({"std": 0}, "non-zero"),
        ({"mean": (1, 2)}, "1 or 3"),
        ({"mean": float("nan")}, "finite"),
        ({"pad": 0.5}, "8-bit colour"),
        ({"fit": "squeeze"}, "fit must be one of"),
        ({"layout": "NCHW"}, "layout must be one of"),
        ({"channels": "RGBA"}, "channels must be one of"),
        ({"size": 640}, "2 whole numbers"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(FormatError, match=message):
        to_tensor(DATA, NV12, **options)


def test_it_can_be_pickled():
    prepared = TensorConverter(NV12, (64, 64), fit="letterbox", mean=np.array(MEAN), flip="h")
    assert np.array_equal(pickle.loads(pickle.dumps(prepared))(DATA), prepared(DATA))
