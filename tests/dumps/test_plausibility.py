"""The look at the first frame: silent on right input, and advice that leads to the true layout."""

import re
import warnings

import numpy as np
import pytest
from PIL import Image

from tests.support import needs
from tests.support.dumps import Pipe, contents, ffmpeg, noise
from v4lkit import Dump, Format, FormatError, Frame, Recorder, convert, save

pytestmark = pytest.mark.filterwarnings("error")

WIDTH, HEIGHT = SIZE = 480, 270


@pytest.fixture(scope="module")
def photo():
    with Image.open(needs.data("kodak/kodim23.png")) as image:
        return np.asarray(image.convert("RGB"))


def clip(photo, name, count=3):
    """A slow pan over the photograph."""
    views = (photo[100 : 100 + HEIGHT, 2 * n : 2 * n + WIDTH] for n in range(count))
    fmt = Format(name, *SIZE)
    return [Frame(convert(view, Format("RGB", *SIZE), fmt).tobytes(), fmt) for view in views]


def rows(frame):
    return [plane.reshape(len(plane), -1).view(np.uint8) for plane in frame.planes]


def complaint(data, fmt):
    """The one warning or error."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        try:
            next(iter(Dump(data, fmt)))
        except FormatError as error:
            return str(error)
    [warning] = told
    return str(warning.message)


def following_the_advice(data, fmt):
    advice = re.search(r"(?:pass|Try) +(.*?)(  |$)", complaint(data, fmt))[1]
    return eval(f"Dump(data, fmt, {advice})")


def same_pictures(dump, frames):
    pairs = zip(dump, frames, strict=True)
    return all(np.array_equal(a.to("RGB"), b.to("RGB")) for a, b in pairs)


SPOILT = {
    "stride": lambda planes: [np.pad(each, ((0, 0), (0, each.shape[1] // 15))) for each in planes],
    "rows below": lambda planes: [*planes, np.zeros((2, planes[0].shape[1]), np.uint8)],
    "rows above": lambda planes: [np.zeros((2, planes[0].shape[1]), np.uint8), *planes],
    "header": lambda planes: [np.frombuffer(noise(64), np.uint8), *planes],
    "planes apart": lambda planes: [
        np.pad(each, ((0, 18 * len(each) // HEIGHT), (0, 0)), "edge") for each in planes
    ],
    "8 rows after luma": lambda planes: [np.pad(planes[0], ((0, 8), (0, 0))), *planes[1:]],
}


@pytest.mark.parametrize("count", [3, 15])
@pytest.mark.parametrize("name", ["NV12", "YUV420", "YUYV", "SRGGB10P"])
@pytest.mark.parametrize("how", SPOILT)
def test_advice_leads_to_the_true_layout(photo, how, name, count):
    """With 15 frames, a fifteenth more of each is also a whole number of plain ones."""
    frames = clip(photo, name, count)
    data = b"".join(part.tobytes() for each in frames for part in SPOILT[how](rows(each)))
    assert same_pictures(following_the_advice(data, frames[0].format), frames)


@pytest.mark.parametrize(
    ("true", "stated"),
    [
        (("YUYV", *SIZE), ("GREY", *SIZE)),
        (("YUYV", *SIZE), ("YUYV", HEIGHT, WIDTH)),
        (("RGB24", *SIZE), ("NV12", *SIZE)),
        (("NV12", *SIZE), ("YUYV", *SIZE)),
        (("NV12", *SIZE), ("YUV420", *SIZE)),
        (("YUV420", *SIZE), ("NV12", *SIZE)),
        (("UYVY", *SIZE), ("YUYV", *SIZE)),
        (("BayerRG12p", *SIZE), ("SRGGB12P", *SIZE)),
        (("Y10P", *SIZE), ("Mono10p", *SIZE)),
    ],
    ids=str,
)
def test_another_format_or_size_that_fits_is_named(photo, true, stated):
    data = b"".join(contents(clip(photo, true[0], 12)))
    assert following_the_advice(data, Format(*stated)).format == Format(*true)


@pytest.mark.parametrize("level", [1, 0.04], ids=["bright", "dark"])
@pytest.mark.parametrize(
    ("name", "store", "advice"),
    [
        ("SRGGB10", lambda samples: samples << 6, "shift=6"),
        ("SRGGB10", lambda samples: samples << 6 | samples >> 4, "shift=6"),
        ("SRGGB10", lambda samples: samples << 4 | samples >> 6, "shift=4"),
        ("SRGGB12", lambda samples: samples << 4, "shift=4"),
        ("Y12", lambda samples: samples.byteswap(), "byteorder='big'"),
    ],
)
def test_samples_out_of_place_in_their_words(photo, tmp_path, name, store, advice, level):
    fmt = Format(name, *SIZE)
    black = 1 << fmt.pixel_format.depth - 4
    scene = clip(photo, name, 1)[0].samples() * 0.9 * level + black
    data = store(scene.astype("<u2")).tobytes()
    assert complaint(data, fmt).endswith(advice)
    assert complaint(Pipe(data, 1 << 20), fmt).endswith(advice)
    with pytest.warns(UserWarning, match=advice) as told:
        save(tmp_path / "a.npy", [Frame(data, fmt)] * 3)
        save(tmp_path / "b.npy", list(Dump(data * 3, fmt)))
        with Recorder(tmp_path / "c.raw") as recorder:
            recorder.write(Frame(data, fmt))
    assert [each.filename for each in told] == [__file__] * 3


@pytest.mark.parametrize(
    ("true", "stated", "advice"),
    [
        (Format("P010", *SIZE, shift=0), "P010", "shift=0"),
        (Format("YUV420P10", *SIZE, shift=6), "YUV420P10", "shift=6"),
        (Format("YUV420P10", *SIZE), "YUV420P16", "pixel_format='YUV420P10'"),
        (Format("SRGGB10", *SIZE), "SRGGB16", "pixel_format='SRGGB10'"),
        (Format("SRGGB12", *SIZE), "SRGGB10", "pixel_format='SRGGB12'"),
        (Format("Y16_BE", *SIZE), "Y16", "byteorder='big'"),
    ],
    ids=str,
)
def test_samples_of_another_depth(photo, true, stated, advice):
    data = convert(photo[100 : 100 + HEIGHT, :WIDTH], Format("RGB", *SIZE), true).tobytes()
    assert advice in complaint(data, Format(stated, *SIZE))


FORMATS = [
    "GREY",
    "RGB24",
    "YUYV",
    "NV12",
    "YUV420",
    "SRGGB8",
    "SRGGB10P",
    "SRGGB12",
    "Y16",
    "P010",
]


def assert_silent(pictures):
    height, width, _ = pictures[0].shape
    for name in FORMATS:
        fmt = Format(name, width, height)
        data = b"".join(
            convert(each, Format("RGB", width, height), fmt).tobytes() for each in pictures
        )
        assert (
            len(Dump(data, fmt)) == len(list(iter(Dump(Pipe(data, 1 << 20), fmt)))) == len(pictures)
        )


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "source",
    ["testsrc2", "smptebars", "rgbtestsrc", "mandelbrot", "life", "color=red", "color=black"],
)
@pytest.mark.parametrize("motion", ["null", "scroll=v=0.025"])
def test_patterns_are_not_doubted(source, motion):
    size = f"{source}{':' if '=' in source else '='}s=320x240,{motion}"
    data = ffmpeg(
        "-f", "lavfi", "-i", size, "-frames:v", 24, "-pix_fmt", "rgb24", "-f", "rawvideo", "-"
    )
    assert_silent(np.frombuffer(data, np.uint8).reshape(24, 240, 320, 3))


def test_dark_noisy_tiled_and_letterboxed_pictures_are_not_doubted(photo):
    rng, part = np.random.default_rng(0), photo[100:340, 200:520]
    letterboxed = np.pad(part[:180], ((30, 30), (0, 0), (0, 0)))
    for picture, deviation in [
        (part * 0.03, 1.5),
        (part * 0 + 128, 60),
        (np.tile(part[:120, :160], (2, 2, 1)), 0),
        (np.hstack([part[:, :160], part[:, 3:163]]), 1),
        (letterboxed, 0),
    ]:
        grain = rng.normal(0, deviation, (12, *picture.shape))
        assert_silent(np.clip(picture + grain, 0, 255).astype(np.uint8))


def test_real_dumps_are_not_doubted():
    for name, fmt in {
        "sensor/ColorCheckerRAW_1920x1080_12bit_BGGR.raw": None,
        "drawn/in0w1280-h720-rgba8888.bin": "RGBA",
        "openisp/test.RAW": Format("SRGGB10", 1920, 1080),
        "drawn/raw_p010_image.p010": Format("P010", 1280, 720),
    }.items():
        assert len(Dump(needs.data(name), fmt)) == 1


@pytest.mark.parametrize("count", [1, 3])
def test_planes_without_the_padding_of_their_last_row(photo, count):
    frames, fmt = clip(photo, "NV21", count), Format("NV21", *SIZE, strides=512)
    padded = [[np.pad(each, ((0, 0), (0, 32))).tobytes() for each in rows(f)] for f in frames]
    assert same_pictures([Frame([each[:-32] for each in padded[0]], fmt)], frames[:1])
    assert same_pictures(Dump(b"".join(each[:-32] for f in padded for each in f), fmt), frames)
    assert same_pictures(Dump(b"".join(b"".join(f)[:-32] for f in padded), fmt), frames)
    with pytest.raises(FormatError, match="cut short"):
        Frame([each[:-33] for each in padded[0]], fmt)
