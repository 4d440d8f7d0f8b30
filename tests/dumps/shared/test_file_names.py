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
        ("park_joy_444_720p50.yuv", "YUV444M", (1280, 720)),
        ("FOREMAN_CIF.YUV.XZ", "YUV420", (352, 288)),
        ("clip_96x16_yuv420sp.yuv", "NV12", (96, 16)),
        ("clip_96x16_yuv420_nv21.yuv", "NV21", (96, 16)),
        ("clip_96x16_420p10.yuv", "YUV420P10", (96, 16)),
        ("clip_96x16_yuv420_10le.yuv", "YUV420P10", (96, 16)),
        ("clip_96x16_YUV400p16le.yuv", "Y16", (96, 16)),
        ("clip_96x16_r10.yuv", "YUV420", (96, 16)),
        ("frameNV21_96x16.yuv", "NV21", (96, 16)),
        ("nv12640x480.raw", "NV12", (640, 480)),
        ("img640x480yuyv.bin", "YUYV", (640, 480)),
        ("1920x1080-SBGGR10_CSI2P.raw", "SBGGR10P", (1920, 1080)),
        ("a_96x16_bayerrg12packed.raw", "BayerRG12Packed", (96, 16)),
        ("a_96x16_RGGB10_mipi.raw", "SRGGB10P", (96, 16)),
        ("mipi_cam_SRGGB10_96x16.raw", "SRGGB10", (96, 16)),
        ("a_96x16_bggr10bit.raw", "SBGGR10", (96, 16)),
        ("in0w1280-h720-rgba8888.bin", "RGBA32", (1280, 720)),
    ],
)
def test_names(name, pixel_format, size):
    fields = fields_from_name(name)
    assert (str(fields.get("pixel_format")), fields.get("size")) == (str(pixel_format), size)


@pytest.mark.parametrize(
    "word",
    ["v216", "UYVY10", "nv12_10bit", "nv12_tiled", "yuv420_sp", "semi_planar", "yuv42p", "422"],
)
def test_a_word_that_is_not_understood_stops_the_default(tmp_path, word):
    (path := tmp_path / f"clip_96x16_{word}.yuv").write_bytes(bytes(96 * 16 * 120))
    with pytest.raises(FormatError, match=r"gives its pixel format: .*its name"):
        Dump(path)
    assert Dump(path, "NV12").format == Format("NV12", 96, 16)


@pytest.mark.parametrize(
    ("words", "fmt"),
    [
        ("yuvj422p", Format("YUV422P", 8, 4, range="full")),
        ("nv12_bt709", Format("NV12", 8, 4, matrix="bt709")),
        ("y12_be", Format("Y12", 8, 4, byteorder="big")),
        ("rggb_16bit_BigEndian", Format("SRGGB16", 8, 4, byteorder="big")),
        ("rggb_12bit_msb_aligned", Format("SRGGB12", 8, 4, shift=4)),
        ("to_be_kept_y12", Format("Y12", 8, 4)),
    ],
)
def test_details_count_only_with_the_names_own_format(tmp_path, words, fmt):
    (path := tmp_path / f"{words}_8x4.raw").write_bytes(bytes(192))
    assert Dump(path).format == fmt
    assert Dump(path, "YUYV").format == Format("YUYV", 8, 4)


def test_an_ambiguous_word_is_followed_with_a_warning(tmp_path):
    for word, said in ("rgb888", "BGR24"), ("rggb_10bit_packed", "MIPI"):
        (path := tmp_path / f"a_8x4_{word}.raw").write_bytes(bytes(480))
        with pytest.warns(UserWarning, match=said):
            Dump(path)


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
    with pytest.warns(UserWarning, match=r"RG10_1000_750.*byteorder='big'") as told:
        assert [len(Dump(path)) for path in needs.data("photo").iterdir()] == [1] * 10
    assert len(told) == 1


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
