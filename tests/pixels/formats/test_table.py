"""The format table against the kernel's header and the specification, and the names in it."""

import re
import subprocess

import numpy as np
import pytest

from tests.support import needs
from v4lkit import Converter, Format, FormatError, PixelFormat, pixel_formats

TABLE = pixel_formats()
# Issued after Linux 6.1, with their fourccs in the header of 7.0; and Raspberry Pi's columns.
_NEWER = """
    RGB48=RGB6 BGR48=BGR6 Y12P=Y12P Y14P=Y14P Y210=Y210 Y212=Y212 Y216=Y216 P012=P012
    AV1_FRAME=AV1F RGBX1010102=RX30 RGBA1010102=RA30 ARGB2101010=AR30 BGR48_12=B312 ABGR64_12=B412
    Y012=Y012 YUV48_12=Y312 NV15=NV15 NV20=NV20 P012M=PM12 NV15_4L4=VT15 NV12_8L128=AT12
    NV12_10BE_8L128=AX12-BE AV1=AV01 SPK=SPK0 RV30=RV30 RV40=RV40 Y16I=Y16I MT2110T=MT2T
    MT2110R=MT2R AJPG=AJPG HEXTILE=HXTL RAW_CRU10=CR10 RAW_CRU12=CR12 RAW_CRU14=CR14 RAW_CRU20=CR20
    PISP_COMP1_RGGB=PC1R PISP_COMP1_GRBG=PC1G PISP_COMP1_GBRG=PC1g PISP_COMP1_BGGR=PC1B
    PISP_COMP1_MONO=PC1M PISP_COMP2_RGGB=PC2R PISP_COMP2_GRBG=PC2G PISP_COMP2_GBRG=PC2g
    PISP_COMP2_BGGR=PC2B PISP_COMP2_MONO=PC2M
    NV12_COL128=NC12 NV12_10_COL128=NC30 NV12MT_COL128=Nc12 NV12MT_10_COL128=Nc30
"""
NEWER = dict(each.split("=") for each in _NEWER.split())


@pytest.fixture(scope="module")
def header():
    """The code of each V4L2_PIX_FMT_ in videodev2.h, and the header's version."""
    source = "#include <linux/videodev2.h>\n#include <linux/version.h>"
    command = [needs.tool("gcc"), "-E", "-dM", "-"]
    text = subprocess.run(command, input=source, capture_output=True, text=True, check=True).stdout
    codes = {}
    for name, big, letters in re.findall(r"V4L2_PIX_FMT_(\w+) v4l2_fourcc(_be)?\((.*)\)", text):
        fourcc = "".join(re.findall("'(.)'", letters)).encode()
        codes[name] = int.from_bytes(fourcc, "little") | bool(big) << 31
    return codes, int(re.search(r"LINUX_VERSION_CODE (\d+)", text)[1]) >> 8


def test_the_table_has_the_headers_codes(header):
    codes, version = header
    ours = {each.name: each.code for each in TABLE if each.in_v4l2}
    shared = codes.keys() & ours.keys()
    assert len(shared) > 150
    assert {name: ours[name] for name in shared} == {name: codes[name] for name in shared}
    assert not set(codes.values()) & {each.code for each in TABLE if not each.in_v4l2}
    if version <= 0x0601:
        assert codes.keys() <= ours.keys()
    if version >= 0x0601:
        assert ours.keys() - codes.keys() <= NEWER.keys()
    assert {name: PixelFormat.find(name).fourcc for name in NEWER} == NEWER


def test_the_table_has_the_specifications_formats():
    text = needs.data("../spec/image-formats.txt").read_text(errors="replace")
    listed = re.findall(r"<constant>V4L2_PIX_FMT_(\w+)</constant></entry>\s*<entry>'(.*?)'", text)
    assert len(listed) > 40
    found = {name: PixelFormat.find(name).fourcc for name, _ in listed}
    # The header, which drivers are built from, overrules two misprints.
    assert found == dict(listed) | {"H264_MVC": "M264", "VP8": "VP80"}
    for page in re.findall(r"&sub-(\w+);", text):
        assert PixelFormat.find(page).decoder == "v4lkit"


def test_each_row_is_found_by_its_name_its_fourcc_and_its_code():
    assert len({each.name for each in TABLE}) == len({each.code for each in TABLE}) == len(TABLE)
    for each in TABLE:
        keys = each.name, each.name.lower(), f"V4L2_PIX_FMT_{each.name}", each.code, each
        keys += each.fourcc, f"'{each.fourcc}'", np.uint32(each.code)
        assert [PixelFormat.find(key).name for key in keys] == [each.name] * len(keys)


@pytest.mark.parametrize(
    ("key", "name"),
    {
        "pRAA": "SRGGB10P",
        "pgAA": "SGRBG10P",
        "pGAA": "SGBRG10P",
        "Y16": "Y16",
        "Y16 -BE": "Y16_BE",
        "mjpg": "MJPEG",
        "yv12": "YVU420",
        "I420": "YUV420",
        "YUY2": "YUYV",
        "Y800": "GREY",
        "h265": "HEVC",
        "HM12": "NV12_16L16",
        "SUNXI_TILED_NV12": "NV12_32L32",
        "bayer_rggb8": "SRGGB8",
        "BGRA": "ABGR32",
        # GStreamer's planar Y444 and FFmpeg's rgb32 lose to V4L2.
        "Y444": "YUV444",
        "rgb32": "RGB32",
    }.items(),
)
def test_names(key, name):
    assert PixelFormat.find(key).name == name


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("YUYV42", "Did you mean YUYV422"),
        ("", "v4lkit formats"),
        ("\x1b[2J", r"\\x1b"),
        ("\N{SNOWMAN}", "Unknown"),
        ("pgaa", "Unknown"),
        (12345, "Unknown"),
        (1.5, "not float"),
    ],
)
def test_unknown_names(key, words):
    with pytest.raises(FormatError, match=words):
        PixelFormat.find(key)


def test_what_cannot_be_read_or_written_says_so():
    for each in TABLE:
        if not each.readable:
            with pytest.raises(FormatError, match="captured and saved unchanged"):
                Converter(Format(each, 64, 64))
        if not each.writable:
            assert each.compressed or re.search("PAL8|HI240|ALAW|DPCM|PISP", each.name)
            with pytest.raises(FormatError, match=f"cannot write {each}"):
                Converter(Format("RGB", 64, 64), each)
