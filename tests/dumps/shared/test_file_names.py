"""Formats from file names and from the output of v4l2-ctl."""

from fractions import Fraction

import pytest

from tests.support import needs
from v4lkit import Dump, Format, FormatError
from v4lkit.dumps._shared.file_names import fields_from_name


@pytest.mark.parametrize(
    ("name", "pixel_format", "size"),
    [
        ("cam_1920x1080_nv12.yuv", "NV12", (1920, 1080)),
        ("YUY2_1000_750", "YUYV", (1000, 750)),
        ("NV12_1000_750.raw.gz", "NV12", (1000, 750)),
        ("640x480/frame-1280X720-UYVY-0007.bin", "UYVY", (1280, 720)),
        ("foreman_cif.yuv", "YUV420", (352, 288)),
        ("Kimono_1920x1080_24_10bit.yuv", "YUV420P10", (1920, 1080)),
        ("park_1080p_444.yuv", "YUV444M", (1920, 1080)),
        ("clip_1280x720_yuv422p10le.yuv", "YUV422P10", (1280, 720)),
        ("clip_1280x720_yuv422.yuv", None, (1280, 720)),
        ("ColorCheckerRAW_1920x1080_12bit_BGGR.raw", "SBGGR12", (1920, 1080)),
        ("imx219_3280x2464_pRAA.raw", "SRGGB10P", (3280, 2464)),
        ("bayer_grbg8_w752_h480.raw", "SGRBG8", (752, 480)),
        ("boson 640 x 512 Y16_BE.raw", "Y16_BE", (640, 512)),
        ("gray_card_640x480.nv21", "NV21", (640, 480)),
        ("out_320x240.rgb", "RGB24", (320, 240)),
        ("nv12_to_yuyv_640x480_1280x720.raw", None, None),
        ("nv12_2026_12_21.raw", "NV12", None),
        ("capture.raw", None, None),
    ],
)
def test_names(name, pixel_format, size):
    fields = fields_from_name(name)
    assert (str(fields.get("pixel_format")), fields.get("size")) == (str(pixel_format), size)


def test_arguments_and_name_combine(tmp_path):
    path = tmp_path / "a_6x4_grey_stride8_29.97fps.raw"
    path.write_bytes(bytes(96))
    assert (Dump(path).format, Dump(path).fps) == (
        Format("GREY", 6, 4, strides=8),
        Fraction(30000, 1001),
    )
    assert Dump(path, "YUYV").format == Format("YUYV", 6, 4)
    assert Dump(path, size=(12, 8)).format == Format("GREY", 12, 8)


def test_real_dumps_open_by_name():
    dump = Dump(needs.data("clips/CiscoVT2people_320x192_12fps.yuv"))
    assert (dump.format, len(dump), dump.fps) == (Format("YUV420", 320, 192), 9, 12)
    assert [len(Dump(path)) for path in needs.data("photo").iterdir()] == [1] * 10


SINGLE = """\
$ v4l2-ctl -V -P
Format Video Capture:
\tWidth/Height      : 60/36
\tPixel Format      : 'YUYV' (YUYV 4:2:2)
\tField             : Interlaced Bottom-Top
\tBytes per Line    : 128
\tSize Image        : 5000
\tColorspace        : Rec. 709
\tTransfer Function : Default (maps to Rec. 709)
\tYCbCr/HSV Encoding: Default (maps to Rec. 709)
\tQuantization      : Full Range
\tFlags             :
Streaming Parameters Video Capture:
\tFrames per second: 7.500 (15/2)
"""
MULTIPLE = """\
Format Video Capture Multiplanar:
\tWidth/Height      : 64/36
\tPixel Format      : 'NM12' (Y/UV 4:2:0 (N-C))
\tField             : None
\tNumber of planes  : 2
\tColorspace        : sRGB
\tYCbCr/HSV Encoding: BT.2020 Constant Luminance
\tQuantization      : Default
\tPlane 0           :
\t   Bytes per Line : 64
\t   Size Image     : 3072
\tPlane 1           :
\t   Bytes per Line : 64
\t   Size Image     : 1536
"""


@pytest.mark.parametrize(
    "text", [SINGLE, " ".join(SINGLE.split()), SINGLE.replace("\n", "\r\n").replace("'", "\u2019")]
)
def test_v4l2_ctl_output_however_it_was_pasted(text):
    dump = Dump(bytes(15_000), text)
    colors = {"colorspace": "rec709", "matrix": "bt709", "range": "full"}
    assert dump.format == Format("YUYV", 60, 36, strides=128, field="interlaced_bt", **colors)
    assert (len(dump), dump.fps) == (3, 7.5)


def test_v4l2_ctl_planes_follow_their_buffers():
    dump = Dump(bytes(2 * 4608), MULTIPLE)
    assert (dump.format.offsets, dump.format.matrix, len(dump)) == ((0, 3072), "bt2020c", 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Width/Height", "Size", "no 'Width/Height' line"),
        ("'YUYV'", "'QQQQ'", "Unknown pixel format"),
        ("5000", "5,000", "'5,000' for Size Image"),
        ("Full Range", "Half Range", "unknown value at 'Half Range"),
    ],
)
def test_damaged_v4l2_ctl_output(old, new, message):
    with pytest.raises(FormatError, match=message):
        Dump(bytes(15_000), SINGLE.replace(old, new))
