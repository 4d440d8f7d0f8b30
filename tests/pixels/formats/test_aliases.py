"""Other programs' names, against the bytes that those programs write and their headers."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.support import needs
from tests.support.dumps import ffmpeg
from v4lkit import Dump, Format, FormatError, Frame, PixelFormat, convert, pixel_formats, save
from v4lkit.pixels._formats.aliases import FAMILIES
from v4lkit.pixels._formats.names import aliases_by_name, meaning_of, row_of

pytestmark = pytest.mark.filterwarnings("error")

COLORS = np.random.default_rng(0).integers(0, 256, (3, 4, 3), np.uint8)
COLORS[0, :2] = (255, 255, 255), (0, 0, 0)
SQUARES = COLORS.repeat(16, 0).repeat(16, 1)
DRM_HEADER = Path("/usr/include/libdrm/drm_fourcc.h")


def names_of(prefix):
    return [alias for family in FAMILIES if family.prefix == prefix for alias in family.aliases()]


def readable(prefix, offered):
    return [each.name for each in names_of(prefix) if row_of(each) and each.name in offered]


def largest_error(frame):
    """In the middle of each square, as a share of what the format's depth can explain."""
    pixel, got = frame.format.pixel_format, frame.to("RGB")[8::16, 8::16].astype(int)
    wanted = (COLORS @ (0.299, 0.587, 0.114))[..., None] if pixel.family == "gray" else COLORS
    allowed = {"RGB332": 86}.get(pixel.name, 4 if pixel.depth >= 8 else 1.2 * (512 >> pixel.depth))
    return np.abs(got - wanted).max() / allowed


@pytest.mark.exhaustive
def test_every_name_of_ffmpeg_is_known_and_means_what_it_writes(tmp_path):
    listed = re.findall(r"(?m)^(..)([.H]).. (\w+) ", ffmpeg("-pix_fmts").decode())
    assert [
        name for _, hardware, name in listed if hardware == "." and not meaning_of(f"ffmpeg:{name}")
    ] == []
    names = readable("ffmpeg", [name for flags, _, name in listed if flags[1] == "O"])
    assert len(names) > 100
    outputs = [
        part
        for name in names
        for part in ("-sws_flags", "area", "-pix_fmt", name, "-f", "rawvideo", tmp_path / name)
    ]
    source = ("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", "64x48", "-i", "-")
    ffmpeg("-filter_threads", 1, *source, *outputs, stdin=SQUARES.tobytes())
    frames = {
        name: Frame((tmp_path / name).read_bytes(), Format(f"ffmpeg:{name}", 64, 48))
        for name in names
    }
    assert [name for name, frame in frames.items() if largest_error(frame) > 1] == []


@pytest.mark.exhaustive
@pytest.mark.parametrize("size", [(64, 48), (58, 45)])
def test_every_name_of_gstreamer_is_known_and_means_what_it_writes(tmp_path, size):
    about = subprocess.run(
        [needs.tool("gst-inspect-1.0"), "videoconvert"], capture_output=True, text=True
    )
    offered = re.findall(r"\(string\)(\w+)", re.search("format: .*", about.stdout)[0])
    assert [name for name in offered if not meaning_of(f"gst:{name}")] == []
    names = readable("gst", offered)
    # At other sizes GStreamer's tiles and a few rare formats have padding that no name implies.
    skipped = (
        r"NV12_.*[0-9][LZ][0-9].*|Y..9|I422_.*|A420|IYU1|UYVP"
        if size != (64, 48)
        else "NV12_10BE_8L128|NV12_16L32S"
    )
    names = [name for name in names if not re.fullmatch(skipped, name)]
    assert len(names) > 50
    width, height = size
    picture = np.dstack([SQUARES, np.full((48, 64), 255, np.uint8)])[:height, :width]
    (tmp_path / "in").write_bytes(picture.tobytes() * 2)
    line = f"filesrc location=in ! rawvideoparse format=rgba width={width} height={height}"
    line += " ! tee name=t"
    for name in names:
        pixel = PixelFormat.find(f"gst:{name}")
        color = {"yuv": ",colorimetry=bt601", "gray": ",colorimetry=1:4:0:0"}.get(pixel.family, "")
        line += f" t. ! queue ! videoconvert dither=none ! video/x-raw,format={name}{color}"
        line += f" ! filesink location={name}.bin"
    command = [needs.tool("gst-launch-1.0"), "-q", *line.split()]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    wrong = []
    for name in names:
        dump = Dump((tmp_path / f"{name}.bin").read_bytes(), f"gst:{name}", size=size)
        wrong += [name] * bool(len(dump) != 2 or largest_error(dump[1]) > 1)
    assert wrong == []


def test_every_name_of_drm_is_known_and_has_the_fields_of_its_header():
    if not DRM_HEADER.exists():
        needs.missing(f"{DRM_HEADER} is not installed")
    lines = re.findall(r"#define DRM_FORMAT_(\w+)\s+fourcc_code\(.*?\)(.*)", DRM_HEADER.read_text())
    assert [name for name, _ in lines if not meaning_of(f"drm:{name}")] == []
    checked = 0
    for name, comment in lines:
        fields = re.search(
            r"\[(\d+):0\] ((?:[RGBAxXY]|C[br])(?::(?:[RGBAxXY]|C[br]))+)(?: ([\d:]+))?", comment
        )
        if not fields or not meaning_of(f"drm:{name}").pixel or fields[2] == "x:R":
            continue
        letters = fields[2].replace("Cb", "U").replace("Cr", "V").split(":")
        widths = [int(each) for each in (fields[3] or "8:8:8").split(":")]
        word, values = 0, {}
        for place, (letter, bits) in enumerate(zip(letters, widths, strict=True)):
            values[letter] = (place + 1) * 37 % (1 << bits)
            word = word << bits | values[letter]
        data = word.to_bytes((int(fields[1]) + 1) // 8, "little")
        wanted = [values[each] for each in "RGBYUVA" if each in values]
        got = Frame(data, Format(f"drm:{name}", 1, 1)).samples()[0, 0].tolist()
        assert got[: len(wanted)] == wanted, name
        checked += 1
    assert checked > 40


@pytest.mark.parametrize(
    ("name", "meant", "implied"),
    [
        ("SBGGR10_CSI2P", "SBGGR10P", {}),
        ("formats::XBGR8888", "RGBX32", {}),
        ("DRM_FORMAT_RGB888", "BGR24", {}),
        ("BGGR_PISP_COMP1", "PISP_COMP1_BGGR", {}),
        ("BayerGR10", "SGRBG10", {}),
        ("PixelType_BayerRG12p", "BayerRG12p", {}),
        ("YCbCr709_422_8_CbYCrY", "UYVY", {"matrix": "bt709"}),
        ("YUV422_8", "YUYV", {"range": "full"}),
        ("yuvj420p", "YUV420", {"range": "full"}),
        ("AV_PIX_FMT_GRAY12BE", "Y12", {"byteorder": "big"}),
        ("ffmpeg:yuv420p10", "YUV420P10", {}),
        ("HAL_PIXEL_FORMAT_YCrCb_420_SP", "NV21", {}),
        ("RGBA_8888", "RGBA32", {}),
        ("android:YV12", "YVU420", {"strides": (48, 32, 32)}),
        ("ros:rgb16", "RGB48", {}),
        ("yuv422_yuy2", "YUYV", {}),
        ("MPP_FMT_YUV420SP_10BIT", "NV15", {}),
        ("mpp:ARGB8888", "ARGB32", {}),
        ("v4l2:Y444", "YUV444", {}),
    ],
)
def test_names_and_what_they_imply(name, meant, implied):
    assert Format(name, 40, 4) == Format(meant, 40, 4, **implied)


def test_a_keyword_overrides_a_name_and_a_target_follows_it(tmp_path):
    assert Format("yuvj420p", 4, 4, range="limited").range == "limited"
    assert Format("NV12", 4, 4, range="limited").replace(pixel_format="yuvj420p").range == "full"
    white = np.full((2, 2, 3), 255, np.uint8)
    assert convert(white, Format("RGB", 2, 2), "yuvj420p")[0] == 255
    save(tmp_path / "a.raw", white, "yuvj420p")
    save(tmp_path / "b.raw", white, "gst:RGB")
    assert (tmp_path / "a.raw").read_bytes()[0] == 255
    assert (tmp_path / "b.raw").stat().st_size == 2 * 8


@pytest.mark.parametrize(
    ("name", "kept", "other"),
    [
        ("RGB888", "RGB24", "BGR24"),
        ("bgr888", "BGR24", "RGB24"),
        ("rgb16", "RGB565", "RGB48"),
        ("Y444", "YUV444", "YUV444M"),
        ("rgb32", "RGB32", "ABGR32"),
        ("YUV422", "YUV422P", "UYVY"),
        ("RGBA8888", "BGRA32", "RGBA32"),
    ],
)
def test_an_ambiguous_name_warns_with_both_meanings(name, kept, other):
    with pytest.warns(UserWarning, match=f"taken as (v4l2:)?{kept}, but .* {other} ") as told:
        assert Format(name, 4, 4).pixel_format.name == kept
    assert [each.filename for each in told] == [__file__]


def test_a_rows_own_name_warns_only_for_a_file():
    assert [Format(each.name, 64, 64).pixel_format for each in pixel_formats()] == [
        *pixel_formats()
    ]
    with pytest.warns(UserWarning, match="YUV444M"):
        Dump(bytes(32), "YUV444", size=(4, 4))


def test_no_family_has_a_name_twice():
    for known in aliases_by_name().values():
        assert len({(each.family, each.row) for each in known}) == len(
            {each.family for each in known}
        )


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("BayerRGGB12p", "Unknown", "RGGB12P"),
        ("SRGGB10_packed", "Unknown", "SRGGB10"),
        ("YVU420P10", "Unknown", "YUV420P10"),
        ("yuv420sp10", "Unknown", "YUV420P10"),
        ("SRGB10", "Did you mean SRGGB10", "SRGGB10P"),
        ("NV_12", "Did you mean NV12", "NV12_"),
        ("monow", "known to FFmpeg", "Did you"),
        ("RAW10", "Bayer order", "Did you"),
        ("drm:I420", "I420 is known without the prefix", "Did you"),
        ("opencv:BGR", "prefixes are v4l2, libcamera", "Did you"),
    ],
)
def test_advice_never_leads_to_another_layout_of_the_same_length(name, said, unsaid):
    with pytest.raises(FormatError, match=said) as caught:
        PixelFormat.find(name)
    assert unsaid not in str(caught.value).replace(name, "")
