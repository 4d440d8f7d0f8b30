"""The format table. Sizes, strides, plane views, conversion plans and the docs derive from it."""

from dataclasses import replace

from .pixel_format import Codec, PixelFormat, Plane, Storage
from .table_builders import (
    bit_packed,
    coded,
    columns,
    fields,
    file_only,
    genicam,
    mosaics,
    noted,
    own_fourccs,
    packed,
    planar,
    rearranged,
    row,
    semi_planar,
    tiled,
    twin,
)

_RGB = [
    fields("RGB332", "RGB1", "RGB", 3, 3, 2),
    fields("RGB444", "R444", "XRGB", 4, 4, 4, 4),
    fields("ARGB444", "AR12", "ARGB", 4, 4, 4, 4),
    fields("XRGB444", "XR12", "XRGB", 4, 4, 4, 4),
    fields("RGBA444", "RA12", "RGBA", 4, 4, 4, 4),
    fields("RGBX444", "RX12", "RGBX", 4, 4, 4, 4),
    fields("ABGR444", "AB12", "ABGR", 4, 4, 4, 4),
    fields("XBGR444", "XB12", "XBGR", 4, 4, 4, 4),
    fields("BGRA444", "GA12", "BGRA", 4, 4, 4, 4),
    fields("BGRX444", "BX12", "BGRX", 4, 4, 4, 4),
    fields("RGB555", "RGBO", "XRGB", 1, 5, 5, 5),
    fields("ARGB555", "AR15", "ARGB", 1, 5, 5, 5),
    fields("XRGB555", "XR15", "XRGB", 1, 5, 5, 5),
    fields("RGBA555", "RA15", "RGBA", 5, 5, 5, 1),
    fields("RGBX555", "RX15", "RGBX", 5, 5, 5, 1),
    fields("ABGR555", "AB15", "ABGR", 1, 5, 5, 5),
    fields("XBGR555", "XB15", "XBGR", 1, 5, 5, 5),
    fields("BGRA555", "BA15", "BGRA", 5, 5, 5, 1),
    fields("BGRX555", "BX15", "BGRX", 5, 5, 5, 1),
    fields("RGB565", "RGBP", "RGB", 5, 6, 5),
    file_only(fields("BGR565", "BG65", "BGR", 5, 6, 5)),
    fields("RGB555X", "RGBQ", "XRGB", 1, 5, 5, 5, big_endian=True),
    fields("ARGB555X", "AR15-BE", "ARGB", 1, 5, 5, 5, big_endian=True),
    fields("XRGB555X", "XR15-BE", "XRGB", 1, 5, 5, 5, big_endian=True),
    fields("RGB565X", "RGBR", "RGB", 5, 6, 5, big_endian=True),
    fields("BGR666", "BGRH", "BGRX", 6, 6, 6, 14, big_endian=True),
    packed("BGR24", "BGR3", "BGR"),
    packed("RGB24", "RGB3", "RGB"),
    packed("BGR32", "BGR4", "BGRX"),
    packed("ABGR32", "AR24", "BGRA"),
    packed("XBGR32", "XR24", "BGRX"),
    packed("BGRA32", "RA24", "ABGR"),
    packed("BGRX32", "RX24", "XBGR"),
    packed("RGB32", "RGB4", "XRGB"),
    packed("RGBA32", "AB24", "RGBA"),
    packed("RGBX32", "XB24", "RGBX"),
    packed("ARGB32", "BA24", "ARGB"),
    packed("XRGB32", "BX24", "XRGB"),
    fields("RGBX1010102", "RX30", "RGBX", 10, 10, 10, 2),
    fields("RGBA1010102", "RA30", "RGBA", 10, 10, 10, 2),
    fields("ARGB2101010", "AR30", "ARGB", 2, 10, 10, 10),
    file_only(fields("ABGR2101010", "AB30", "ABGR", 2, 10, 10, 10)),
    packed("BGR48_12", "B312", "BGR", depth=12, shift=4),
    packed("ABGR64_12", "B412", "BGRA", depth=12, shift=4),
    packed("RGB48", "RGB6", "RGB", depth=16),
    packed("BGR48", "BGR6", "BGR", depth=16),
    file_only(packed("RGBA64", "RA64", "RGBA", depth=16)),
    file_only(packed("BGRA64", "BA64", "BGRA", depth=16)),
    file_only(planar("RGBP8", "RP08", "R G B", 1, 1)),
    file_only(planar("GBRP", "GP08", "G B R", 1, 1)),
    file_only(planar("GBRAP", "GPA8", "G B R A", 1, 1)),
    *(file_only(planar(f"GBRP{n}", f"GP{n:02}", "G B R", 1, 1, n)) for n in (9, 10, 12, 14, 16)),
    packed("HSV24", "HSV3", "HSV"),
    packed("HSV32", "HSV4", "XHSV"),
    noted("Needs `palette=`.", packed("PAL8", "PAL8", "I")),
    noted(
        "V4L2 does not fix the palette. Assumed: a cube of 5 reds, 9 greens and 5 blues from "
        "index 16, blue changing fastest and green slowest. `palette=` replaces it.",
        packed("HI240", "HI24", "I"),
    ),
]

# GenICam's "p" formats, which Rockchip's compact raw shares, and GigE Vision's "Packed" ones.
_MACHINE_VISION = [
    genicam("10p", "l10", 10, "lsb", 4, 5),
    genicam("12p", "l12", 12, "lsb", 2, 3),
    genicam("14p", "l14", 14, "lsb", 4, 7),
    genicam("10Packed", "k10", 10, "gige", 2, 3),
    genicam("12Packed", "k12", 12, "gige", 2, 3),
]
_PISP = [
    noted(
        "The offset is taken to be 2048, which libcamera sets.",
        bit_packed(f"PISP_COMP{mode}_MONO", f"PC{mode}M", 16, f"pisp{mode}", 8, 8),
    )
    for mode in (1, 2)
]
_CRU = [
    bit_packed(f"RAW_CRU{depth}", f"CR{depth}", depth, "words64", 64 // depth, 8)
    for depth in (10, 12, 14, 20)
]

_GRAY = [
    _GREY := packed("GREY", "GREY", "Y"),
    fields("Y4", "Y04 ", "YX", 4, 4),
    fields("Y6", "Y06 ", "YX", 6, 2),
    file_only(packed("Y9", "Y09 ", "Y", depth=9)),
    _Y10 := packed("Y10", "Y10 ", "Y", depth=10),
    _Y12 := packed("Y12", "Y12 ", "Y", depth=12),
    packed("Y012", "Y012", "Y", depth=12, shift=4),
    _Y14 := packed("Y14", "Y14 ", "Y", depth=14),
    _Y16 := packed("Y16", "Y16 ", "Y", depth=16),
    packed("Y16_BE", "Y16 -BE", "Y", depth=16, big_endian=True),
    bit_packed("Y10BPACK", "Y10B", 10, "msb", 4, 5),
    _Y10P := bit_packed("Y10P", "Y10P", 10, "mipi", 4, 5),
    _Y12P := bit_packed("Y12P", "Y12P", 12, "mipi", 2, 3),
    _Y14P := bit_packed("Y14P", "Y14P", 14, "mipi", 4, 7),
    _IPU3 := bit_packed("IPU3_Y10", "ip3y", 10, "ipu3", 25, 32),
    *(gray for gray, *_ in _MACHINE_VISION),
    *_PISP,
    *(noted("For a colour sensor add its order, as in RAW_CRU10_RGGB.", each) for each in _CRU),
    bit_packed("CNF4", "CNF4", 4, "lsb", 2, 1),
    packed("Z16", "Z16 ", "Y", depth=16),
    noted("Converts as the left picture; `samples()` has both.", packed("Y8I", "Y8I ", "YZ")),
    noted(
        "Converts as the left picture; `samples()` has both.", fields("Y12I", "Y12I", "ZY", 12, 12)
    ),
    noted(
        "Converts as the left picture; `samples()` has both.",
        packed("Y16I", "Y16I", "YZ", depth=16),
    ),
    noted(
        "Converts as the infrared picture; `samples()` has the depth too.",
        replace(
            row("INZI", "INZI", "gray", 10, Storage((Plane("Y", 1, 2), Plane("D", 1, 2)))),
            memory_planes=2,
        ),
    ),
]

_NV12 = planar("NV12", "NV12", "Y UV", 2, 2)
_NV12M = twin("NV12M", "NM12", _NV12)
_YUV420 = planar("YUV420", "YU12", "Y U V", 2, 2)
_P010 = planar("P010", "P010", "Y UV", 2, 2, depth=10, shift=6)
_NV15 = semi_planar("NV15", "NV15", 2, 10, "lsb", 4, 5)
_NV12_10BE = semi_planar("", "", 2, 10, "msb", 4, 5)
_NV12_10_IN_WORDS = semi_planar("", "", 2, 10, "words32", 3, 4)
_MEDIATEK = twin("", "", semi_planar("", "", 2, 10, "mediatek", 4, 5))
_COLUMN_STRIDE = "The stride is the number of rows from one column to the next, as drivers have it."
_THREE_LINES_FOR_TWO = Plane("", 2, 2, 2, 3)

_YUV = [
    packed("YUYV", "YUYV", "YUYV", 2),
    packed("UYVY", "UYVY", "UYVY", 2),
    packed("YVYU", "YVYU", "YVYU", 2),
    packed("VYUY", "VYUY", "VYUY", 2),
    noted(
        "V4L2 gives no layout. Assumed: the bytes are in the order of the name.",
        packed("YYUV", "YYUV", "YYUV", 2),
    ),
    packed("Y210", "Y210", "YUYV", 2, depth=10, shift=6),
    packed("Y212", "Y212", "YUYV", 2, depth=12, shift=4),
    packed("Y216", "Y216", "YUYV", 2, depth=16),
    file_only(bit_packed("v210", "v210", 10, "words32", 48, 128, "UYVY")),
    file_only(bit_packed("UYVP", "UYVP", 10, "msb", 2, 5, "UYVY")),
    packed("Y41P", "Y41P", "UYVYUYVYYYYY", 8),
    file_only(packed("UYYVYY411", "IYU1", "UYYVYY", 4)),
    fields("YUV444", "Y444", "XYUV", 4, 4, 4, 4),
    fields("YUV555", "YUVO", "XYUV", 1, 5, 5, 5),
    fields("YUV565", "YUVP", "YUV", 5, 6, 5),
    packed("YUV24", "YUV3", "YUV"),
    packed("YUV32", "YUV4", "XYUV"),
    packed("AYUV32", "AYUV", "AYUV"),
    packed("XYUV32", "XYUV", "XYUV"),
    packed("VUYA32", "VUYA", "VUYA"),
    packed("VUYX32", "VUYX", "VUYX"),
    packed("YUVA32", "YUVA", "YUVA"),
    packed("YUVX32", "YUVX", "YUVX"),
    file_only(packed("UYV24", "IYU2", "UYV")),
    file_only(fields("Y410", "Y410", "AVYU", 2, 10, 10, 10)),
    packed("YUV48_12", "Y312", "YUV", depth=12, shift=4),
    noted("Has no luma; converts as if it were mid-grey.", packed("UV8", "UV8 ", "UV", 2)),
    _NV12,
    _NV21 := planar("NV21", "NV21", "Y VU", 2, 2),
    _NV16 := planar("NV16", "NV16", "Y UV", 2, 1),
    _NV61 := planar("NV61", "NV61", "Y VU", 2, 1),
    planar("NV24", "NV24", "Y UV", 1, 1),
    planar("NV42", "NV42", "Y VU", 1, 1),
    _P010,
    _P012 := planar("P012", "P012", "Y UV", 2, 2, depth=12, shift=4),
    file_only(planar("P016", "P016", "Y UV", 2, 2, depth=16)),
    *(
        file_only(planar(f"P{kind}{n}", f"P{kind}{n}", "Y UV", hsub, 1, n, 16 - n))
        for kind, hsub in ((2, 2), (4, 1))
        for n in (10, 12, 16)
    ),
    _NV15,
    semi_planar("NV20", "NV20", 1, 10, "lsb", 4, 5),
    planar("YUV410", "YUV9", "Y U V", 4, 4),
    planar("YVU410", "YVU9", "Y V U", 4, 4),
    planar("YUV411P", "411P", "Y U V", 4, 1),
    _YUV420,
    _YVU420 := planar("YVU420", "YV12", "Y V U", 2, 2),
    _YUV422P := planar("YUV422P", "422P", "Y U V", 2, 1),
    _NV12M,
    twin("NV21M", "NM21", _NV21),
    twin("NV16M", "NM16", _NV16),
    twin("NV61M", "NM61", _NV61),
    twin("P012M", "PM12", _P012),
    twin("YUV420M", "YM12", _YUV420),
    twin("YVU420M", "YM21", _YVU420),
    twin("YUV422M", "YM16", _YUV422P),
    twin("YVU422M", "YM61", planar("", "", "Y V U", 2, 1)),
    twin("YUV444M", "YM24", planar("", "", "Y U V", 1, 1)),
    twin("YVU444M", "YM42", planar("", "", "Y V U", 1, 1)),
    file_only(planar("YUV440P", "440P", "Y U V", 1, 2)),
    file_only(planar("YUVA420P", "0PA8", "Y U V A", 2, 2)),
    file_only(planar("YUVA422P", "2PA8", "Y U V A", 2, 1)),
    file_only(planar("YUVA444P", "4PA8", "Y U V A", 1, 1)),
    *(
        file_only(planar(f"YUV{name}P{depth}", f"{name[2]}P{depth:02}", "Y U V", *sub, depth))
        for name, sub in {"420": (2, 2), "422": (2, 1), "444": (1, 1)}.items()
        for depth in (9, 10, 12, 14, 16)
    ),
    tiled("NV12_4L4", "VT12", _NV12, (4, 4)),
    tiled("NV12_16L16", "HM12", _NV12, (16, 16)),
    tiled("NV12_32L32", "ST12", _NV12, (32, 32)),
    tiled("P010_4L4", "T010", _P010, (8, 4)),
    tiled("NV15_4L4", "VT15", _NV15, (5, 4)),
    tiled("NV12_8L128", "AT12", _NV12, (8, 128)),
    tiled("NV12_10BE_8L128", "AX12-BE", _NV12_10BE, (8, 128)),
    tiled("NV12MT", "TM12", _NV12M, (64, 32), order="z_tiles"),
    tiled("NV12MT_16X16", "VM12", _NV12M, (16, 16)),
    tiled("NV12M_8L128", "NA12", _NV12M, (8, 128)),
    tiled("NV12M_10BE_8L128", "NT12-BE", twin("", "", _NV12_10BE), (8, 128)),
    tiled("MM21", "MM21", _NV12M, (16, 32), (16, 16)),
    tiled("MT2110T", "MT2T", _MEDIATEK, (20, 32), (20, 16), order="mediatek_tiled"),
    tiled("MT2110R", "MT2R", _MEDIATEK, (20, 32), (20, 16), order="mediatek_raster"),
    noted(_COLUMN_STRIDE, columns("NV12_COL128", "NC12", _NV12)),
    noted(_COLUMN_STRIDE, columns("NV12_10_COL128", "NC30", _NV12_10_IN_WORDS)),
    columns("NV12MT_COL128", "Nc12", _NV12M),
    columns("NV12MT_10_COL128", "Nc30", twin("", "", _NV12_10_IN_WORDS)),
    rearranged("M420", "M420", _NV12, "m420", _THREE_LINES_FOR_TWO),
    rearranged("SPCA501", "S501", _YUV420, "spca501", _THREE_LINES_FOR_TWO),
    rearranged("SPCA505", "S505", _YUV420, "spca505", _THREE_LINES_FOR_TWO),
    rearranged("SPCA508", "S508", _YUV420, "spca508", _THREE_LINES_FOR_TWO),
    rearranged("CIT_YYVYUY", "CITV", _YUV420, "cit", _THREE_LINES_FOR_TWO),
    rearranged("SN9C20X_I420", "S920", _YUV420, "sn9c20x", Plane("", 16, 16, 8, 12)),
    rearranged("KONICA420", "KONI", _YUV420, "konica", _THREE_LINES_FOR_TWO),
]

_BAYER = [
    *(_BAYER8 := mosaics("S{}8", "BA81 GBRG GRBG RGGB", _GREY)),
    *mosaics("S{}10", "BG10 GB10 BA10 RG10", _Y10),
    *mosaics("S{}12", "BG12 GB12 BA12 RG12", _Y12),
    *mosaics("S{}14", "BG14 GB14 GR14 RG14", _Y14),
    *mosaics("S{}16", "BYR2 GB16 GR16 RG16", _Y16),
    *mosaics("S{}10P", "pBAA pGAA pgAA pRAA", _Y10P),
    *mosaics("S{}12P", "pBCC pGCC pgCC pRCC", _Y12P),
    *mosaics("S{}14P", "pBEE pGEE pgEE pREE", _Y14P),
    *mosaics("IPU3_S{}10", "ip3b ip3g ip3G ip3r", _IPU3),
    *(each for _, *orders in _MACHINE_VISION for each in orders),
    *mosaics("PISP_COMP1_{}", "PC1B PC1g PC1G PC1R", _PISP[0]),
    *mosaics("PISP_COMP2_{}", "PC2B PC2g PC2G PC2R", _PISP[1]),
    *(
        file_only(each)
        for gray in _CRU
        for each in mosaics(gray.name + "_{}", own_fourccs(f"c{gray.depth}"), gray)
    ),
    *mosaics(
        "S{}10ALAW8",
        "aBA8 aGA8 agA8 aRA8",
        noted(
            "V4L2 does not fix the curve. Assumed: the A-law with A = 87.6.",
            bit_packed("", "", 10, "alaw", 1, 1),
        ),
    ),
    *mosaics(
        "S{}10DPCM8",
        "bBA8 bGA8 BD10 bRA8",
        noted(
            "V4L2 does not fix the code. Assumed: MIPI's 10-8-10 with the simple predictor.",
            bit_packed("", "", 10, "dpcm", 1, 1),
        ),
    ),
    rearranged("STV0680", "S680", _BAYER8[3], "stv0680", Plane("", 2, 2)),
]

_COMPRESSED = [
    *coded(Codec.JPEG, MJPEG="MJPG", JPEG="JPEG"),
    *coded(Codec.VIDEO, H264="H264", HEVC="HEVC"),
    *coded(Codec.VENDOR, CPIA1="CPIA", SN9C10X="S910", SN9C2028="SONX", PAC207="P207"),
    *coded(Codec.VENDOR, MR97310A="M310", SQ905C="905C", SPCA561="S561", SE401="S401"),
    *coded(Codec.VENDOR, OV511="O511", OV518="O518", JL2005BCD="JL20"),
    *coded(Codec.VENDOR, PJPG="PJPG", JPGL="JPGL"),
    *coded(None, DV="dvsd", MPEG="MPEG", MPEG1="MPG1", MPEG2="MPG2", MPEG4="MPG4", XVID="XVID"),
    *coded(None, H263="H263", H264_NO_SC="AVC1", H264_MVC="M264", VP8="VP80", VP9="VP90"),
    *coded(None, VC1_ANNEX_G="VC1G", VC1_ANNEX_L="VC1L", FWHT="FWHT", FWHT_STATELESS="SFWH"),
    *coded(None, MPEG2_SLICE="MG2S", H264_SLICE="S264", HEVC_SLICE="S265"),
    *coded(None, VP8_FRAME="VP8F", VP9_FRAME="VP9F", AV1_FRAME="AV1F"),
    *coded(None, AV1="AV01", SPK="SPK0", RV30="RV30", RV40="RV40", AJPG="AJPG", HEXTILE="HXTL"),
    *coded(None, PWC1="PWC1", PWC2="PWC2", ET61X251="E625", WNVA="WNVA", TM6000="TM60"),
    *coded(None, S5C_UYVY_JPG="S5CI", MT21C="MT21", QC08C="Q08C", QC10C="Q10C"),
]

TABLE = (*_RGB, *_GRAY, *_YUV, *_BAYER, *_COMPRESSED)


def pixel_formats() -> tuple[PixelFormat, ...]:
    """Every pixel format that v4lkit knows."""
    return TABLE
