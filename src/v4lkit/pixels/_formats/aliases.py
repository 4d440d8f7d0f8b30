"""What other software calls each layout. docs/format-names.md is generated from this table.

A word is `THEIRS=OURS`, or one name if both use it. `+full`, `+big` and the like add what the name
implies. `THEIRS=` is a layout that the format table lacks, as is an OURS that it has no row for.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

_IMPLIED: dict[str, tuple[str, str | int]] = {
    "big": ("byteorder", "big"),
    "low": ("shift", 0),
    "up4": ("shift", 4),
    "up6": ("shift", 6),
    "full": ("range", "full"),
    "bt709": ("matrix", "bt709"),
    "bt2020": ("matrix", "bt2020"),
}
_MOSAICS = ("BGGR", "GBRG", "GRBG", "RGGB")
_DEEP = (9, 10, 12, 14, 16)


@dataclass(frozen=True)
class Alias:
    family: str
    name: str
    row: str
    """The name of a row of the format table."""
    implied: tuple[tuple[str, str | int], ...] = ()
    """Keywords of `Format`."""

    def __str__(self) -> str:
        return f"{self.family}:{self.name}"


@dataclass(frozen=True)
class Family:
    prefix: str
    """What stands before the colon in `drm:RGB888`."""
    title: str
    other_prefixes: tuple[str, ...]
    words: str

    def aliases(self) -> Iterator[Alias]:
        for word in self.words.split():
            name, equals, meaning = word.partition("=")
            row, *implied = meaning.split("+") if equals else [name]
            yield Alias(self.prefix, name, row, tuple(_IMPLIED[each] for each in implied))


def _each(template: str, *choices: Iterable[object]) -> str:
    """The template filled in with every combination of the choices. Text stands for its words."""
    lists = (each.split() if isinstance(each, str) else each for each in choices)
    return " ".join(template.format(*each) for each in product(*lists))


def _unread(names: str) -> str:
    return _each("{}=", names)


def _both_orders(pairs: str, little: str, big: str) -> str:
    """Each `THEIRS=OURS` with the family's suffix for each byte order."""
    halves = [pair.split("=") for pair in pairs.split()]
    return " ".join(f"{name}{little}={row} {name}{big}={row}+big" for name, row in halves)


# An array's channel order, Windows' fourccs, and spellings that belong to no one. Without a prefix
# these come before every family's.
COMMON = f"""
    RGB=RGB24 BGR=BGR24 RGBA=RGBA32 BGRA=ABGR32 ARGB=ARGB32 ABGR=BGRA32 RGBX=RGBX32 BGRX=XBGR32
    XRGB=XRGB32 XBGR=BGRX32 GRAY=GREY Y8=GREY Y800=GREY YUY2=YUYV YUNV=YUYV 2VUY=UYVY Y422=UYVY
    HDYC=UYVY+bt709 I420=YUV420 IYUV=YUV420 I422=YUV422P I444=YUV444M I400=GREY
    I010=YUV420P10 I210=YUV422P10 I410=YUV444P10 J420=YUV420+full J422=YUV422P+full
    J444=YUV444M+full YVU420P=YVU420 YVU420SP=NV21 YVU422SP=NV61 YUV400P=GREY
    {_each("GRAY{0}=Y{0} YUV400P{0}=Y{0}", _DEEP)}
    {_both_orders(_each("YUV400P{0}=Y{0}", _DEEP), "LE", "BE")}
    RGB888=RGB24 BGR888=BGR24 RGB8=RGB24 BGR8=BGR24 RGB16=RGB565
    SUNXI_TILED_NV12=NV12_32L32 SAND128=NV12_COL128 H265=HEVC
"""

# DRM names the fields of a little-endian word from the top, so its bytes are in reverse order.
_DRM = f"""
    C8=PAL8 R8=GREY R10=Y10 R12=Y12 R16=Y16 RGB332 RGB565 BGR565 RGB888=BGR24 BGR888=RGB24
    {_each("{0}4444={0}444", "XRGB XBGR RGBX BGRX ARGB ABGR RGBA BGRA")}
    {_each("{0}1555={0}555", "XRGB XBGR ARGB ABGR")}
    {_each("{0}5551={0}555", "RGBX BGRX RGBA BGRA")}
    XRGB8888=XBGR32 XBGR8888=RGBX32 RGBX8888=BGRX32 BGRX8888=XRGB32
    ARGB8888=ABGR32 ABGR8888=RGBA32 RGBA8888=BGRA32 BGRA8888=ARGB32
    ARGB2101010 XRGB2101010=ARGB2101010 ABGR2101010 XBGR2101010=ABGR2101010 RGBA1010102 RGBX1010102
    RGB161616=BGR48 BGR161616=RGB48 ARGB16161616=BGRA64 ABGR16161616=RGBA64
    XRGB16161616=BGRA64 XBGR16161616=RGBA64
    YUYV YVYU UYVY VYUY AYUV=VUYA32 XYUV8888=VUYX32 AVUY8888=YUVA32 XVUY8888=YUVX32 VUY888=YUV24
    Y210 Y212 Y216 Y410 XVYU2101010=Y410 NV12 NV21 NV16 NV61 NV24 NV42 NV15 NV20 NV30
    P010 P012 P016 P210 YUV410 YVU410 YUV411=YUV411P YUV420 YVU420 YUV422=YUV422P YVU422=YVU422M
    YUV444=YUV444M YVU444=YVU444M
    {_each("S0{0}=YUV420P{0} S2{0}=YUV422P{0} S4{0}=YUV444P{0}", (10, 12, 16))}
    RG24=BGR24 BG24=RGB24 BG16=BGR565 YU16=YUV422P YV16=YVU422M YU24=YUV444M YV24=YVU444M
    YU11=YUV411P VU24=YUV24 AVUY=YUVA32 XVUY=YUVX32 RG48=BGR48 BG48=RGB48 XR30=ARGB2101010
    {_unread("RG88 GR88 RG1616 GR1616 BGR233 BGRX1010102 BGRA1010102 AXBXGXRX106106106106")}
    {_unread(_each("{}16161616F", "XRGB XBGR ARGB ABGR"))}
    {_unread("XRGB8888_A8 XBGR8888_A8 RGBX8888_A8 BGRX8888_A8 RGB888_A8 BGR888_A8 RGB565_A8")}
    {_unread("VUY101010 Y412 Y416 XVYU12_16161616 XVYU16161616 Y0L0 X0L0 Y0L2 X0L2 YUV420_8BIT")}
    {_unread("BGR565_A8 YUV420_10BIT P030 Q410 Q401 YVU411")}
"""

_LIBCAMERA = f"""
    R8=GREY R10=Y10 R12=Y12 R16=Y16 R10_CSI2P=Y10P R12_CSI2P=Y12P R14_CSI2P=Y14P
    RGB565 RGB565_BE=RGB565X RGB888=BGR24 BGR888=RGB24 RGB161616=BGR48 BGR161616=RGB48
    XRGB8888=XBGR32 XBGR8888=RGBX32 RGBX8888=BGRX32 BGRX8888=XRGB32
    ARGB8888=ABGR32 ABGR8888=RGBA32 RGBA8888=BGRA32 BGRA8888=ARGB32
    YUYV YVYU UYVY VYUY AVUY8888=YUVA32 XVUY8888=YUVX32 NV12 NV21 NV16 NV61 NV24 NV42
    YUV420 YVU420 YUV422=YUV422P YVU422=YVU422M YUV444=YUV444M YVU444=YVU444M MJPEG
    {_each("S{}{}", _MOSAICS, (8, 10, 12, 14, 16))}
    {_each("S{0}{1}_CSI2P=S{0}{1}P", _MOSAICS, (10, 12, 14))}
    {_each("S{0}10_IPU3=IPU3_S{0}10", _MOSAICS)}
    {_each("{0}{1}_PISP_COMP1=PISP_COMP1_{0}", _MOSAICS, ("", 16))} MONO_PISP_COMP1=PISP_COMP1_MONO
"""


def _genicam_yuv(start: str, implied: str) -> str:
    rows = {
        "422_8": "YUYV",
        "422_8_CbYCrY": "UYVY",
        "8_CbYCr": "UYV24",
        "411_8_CbYYCrYY": "UYYVYY411",
        "422_10": "Y210+low",
        "422_12": "Y212+low",
    }
    unread = _each("422_{0}p 422_{0}_CbYCrY 422_{0}p_CbYCrY {0}_CbYCr {0}p_CbYCr", (10, 12))
    rows |= dict.fromkeys(unread.split(), "")
    return " ".join(f"{start}{end}={row}{implied}" for end, row in rows.items())


# GenICam names a mosaic by its first two pixels. Its YUV has the full range, unless the name
# includes a standard.
_GENICAM = f"""
    Mono8=GREY {_each("Mono{0}=Y{0}", (10, 12, 14, 16))} Mono4p=CNF4
    {_each("Mono{}", ("10p", "12p", "14p", "10Packed", "12Packed"))}
    {_each("Bayer{0:.2}{1}=S{0}{1}", _MOSAICS, (8, 10, 12, 14, 16))}
    {_each("Bayer{:.2}{}", _MOSAICS, ("10p", "12p", "14p", "10Packed", "12Packed"))}
    {_each("RGB8{0}=RGB24 BGR8{0}=BGR24 RGBa8{0}=RGBA32 BGRa8{0}=ABGR32", ("", "Packed"))}
    RGB16=RGB48 BGR16=BGR48 RGBa16=RGBA64 BGRa16=BGRA64 BGR12=BGR48_12+low RGB8_Planar=RGBP8
    RGB565p=BGR565 BGR565p=RGB565 Coord3D_C16=Z16 Coord3D_C8=GREY Confidence8=GREY Confidence16=Y16
    YUV422_8=YUYV+full YUV422_8_UYVY=UYVY+full YUV422Packed=UYVY+full YUV422_YUYV_Packed=YUYV+full
    YUV8_UYV=UYV24+full YUV444Packed=UYV24+full YUV411_8_UYYVYY=UYYVYY411+full
    YUV411Packed=UYYVYY411+full YCbCr8=YUV24+full {_genicam_yuv("YCbCr", "+full")}
    YCbCr420_8_YY_CbCr_Semiplanar=NV12+full YCbCr420_8_YY_CrCb_Semiplanar=NV21+full
    YCbCr422_8_YY_CbCr_Semiplanar=NV16+full YCbCr422_8_YY_CrCb_Semiplanar=NV61+full
    {_genicam_yuv("YCbCr601_", "")} {_genicam_yuv("YCbCr709_", "+bt709")}
    {_genicam_yuv("YCbCr2020_", "+bt2020")}
    {_unread("Mono1p Mono2p Mono8s Mono32 YCbCr411_8 RGB10p32 RGB10V1Packed RGB12V1Packed RGB12")}
    {_unread(_each("Bayer{:.2}4p", _MOSAICS))} {_unread(_each("RGB{}_Planar", (10, 12, 16)))}
    {_unread(_each("{}{}", ("RGB", "BGR", "RGBa", "BGRa"), (10, 14, "10p", "12p")))}
    {_unread("RGBa12 BGRa12")}
"""

_GSTREAMER = f"""
    RGB=RGB24 BGR=BGR24 RGBA=RGBA32 BGRA=ABGR32 ARGB=ARGB32 ABGR=BGRA32 RGBx=RGBX32 BGRx=XBGR32
    xRGB=XRGB32 xBGR=BGRX32 RGB16=RGB565 BGR16=BGR565 RGB15=XRGB555 BGR15=XBGR555 RGBP=RGBP8
    GBR=GBRP GBRA=GBRAP BGR10A2_LE=ARGB2101010 RGB10A2_LE=ABGR2101010
    GRAY8=GREY GRAY16_LE=Y16 GRAY16_BE=Y16_BE GRAY10_LE16=Y10
    YUY2=YUYV UYVY YVYU VYUY AYUV=AYUV32 VUYA=VUYA32 v308=YUV24 IYU2=UYV24 IYU1=UYYVYY411
    I420=YUV420 YV12=YVU420 Y42B=YUV422P Y444=YUV444M Y41B=YUV411P YUV9=YUV410 YVU9=YVU410
    A420=YUVA420P NV12 NV21 NV16 NV61 NV24 Y210 Y410 v210 UYVP NV12_10LE40=NV15 NV16_10LE40=NV20
    {_both_orders(_each("I420_{0}=YUV420P{0} I422_{0}=YUV422P{0}", (10, 12)), "LE", "BE")}
    {_both_orders(_each("GBR_{0}=GBRP{0}", (10, 12, 16)), "LE", "BE")}
    {_both_orders(_each("Y444_{0}=YUV444P{0}", (10, 12, 16)), "LE", "BE")}
    {_both_orders("P010_10=P010 P012_=P012 P016_=P016 Y212_=Y212 Y216_=Y216", "LE", "BE")}
    {_both_orders("RGBA64_=RGBA64 BGRA64_=BGRA64", "LE", "BE")}
    NV12_4L4 NV12_32L32 NV12_64Z32=NV12MT NV12_16L32S=MM21 NV12_8L128 NV12_10BE_8L128
    NV12_10LE40_4L4=NV15_4L4 MT2110T MT2110R
    {_each("{0}=S{0}8", map(str.lower, _MOSAICS))}
    {_both_orders(_each("{0}{1}=S{0}{1}", map(str.lower, _MOSAICS), (10, 12, 14, 16)), "le", "be")}
    {_unread("AYUV64 ARGB64 AV12 v216 r210 BGRP RGB8P NV12_10LE32 NV16_10LE32 GRAY10_LE32")}
    {_unread(_each("{0}LE {0}BE", "ABGR64_ ARGB64_ Y412_ GBRA_10 GBRA_12"))}
    {_unread(_each("A{0}_10LE A{0}_10BE", (420, 422, 444)))}
"""

_FFMPEG_WORDS = f"""
    rgb48=RGB48 bgr48=BGR48 rgba64=RGBA64 bgra64=BGRA64 bgr565=BGR565 bgr555=XBGR555
    rgb444=XRGB444 bgr444=XBGR444 {_each("gray{0}=Y{0}", _DEEP[:-1])}
    {_each("gbrp{0}=GBRP{0}", _DEEP)}
    {_each("yuv{0}p{1}=YUV{0}P{1}", (420, 422, 444), _DEEP)}
    {_each("p{0}{1}=P{0}{1}", (0, 2, 4), (10, 12, 16))} {_each("y2{0}=Y2{0}", (10, 12, 16))}
    {_each("bayer_{0}16=S{0}16", map(str.lower, _MOSAICS))} nv20=P210+low
    gbrp10msb=GBRP10+up6 gbrp12msb=GBRP12+up4 yuv444p10msb=YUV444P10+up6 yuv444p12msb=YUV444P12+up4
"""
_FFMPEG_UNREAD_WORDS = f"""
    ya16 xyz12 ayuv64 xv36 xv48 v30x yuv440p10 yuv440p12 gray32 gbrap32 rgb96 rgba128
    {_each("{}f{}", "gray ya rgb rgba gbrp gbrap", (16, 32))}
    {_each("gbrap{}", _DEEP[1:])} {_each("yuva{}p{}", (420, 422, 444), (9, 10, 12, 16))}
"""
_FFMPEG = f"""
    rgb24=RGB24 bgr24=BGR24 rgba=RGBA32 bgra=ABGR32 argb=ARGB32 abgr=BGRA32 rgb0=RGBX32 bgr0=XBGR32
    0rgb=XRGB32 0bgr=BGRX32 rgb32=ABGR32 bgr32=RGBA32 rgb8=RGB332 gbrp=GBRP gbrap=GBRAP
    rgb565le=RGB565 rgb565be=RGB565X rgb555le=XRGB555 rgb555be=XRGB555X
    x2rgb10le=ARGB2101010 x2bgr10le=ABGR2101010 gray=GREY gray16le=Y16 gray16be=Y16_BE
    yuyv422=YUYV uyvy422=UYVY yvyu422=YVYU uyyvyy411=UYYVYY411 ayuv=AYUV32 vuya=VUYA32 vuyx=VUYX32
    yuv410p=YUV410 yuv411p=YUV411P yuv420p=YUV420 yuv422p=YUV422P yuv440p=YUV440P yuv444p=YUV444M
    yuvj411p=YUV411P+full yuvj420p=YUV420+full yuvj422p=YUV422P+full yuvj440p=YUV440P+full
    yuvj444p=YUV444M+full {_each("yuva{0}p=YUVA{0}P", (420, 422, 444))} xv30le=Y410
    {_each("nv{0}=NV{0}", (12, 21, 16, 24, 42))}
    {_each("bayer_{0}8=S{0}8", map(str.lower, _MOSAICS))}
    {_both_orders(_FFMPEG_WORDS, "le", "be")}
    {_unread("bgr8 rgb4 bgr4 rgb4_byte bgr4_byte monow monob pal8 ya8 uyva vyu444")}
    {_unread("x2rgb10be x2bgr10be xv30be")}
    {_unread(_each("{0}le {0}be", _FFMPEG_UNREAD_WORDS))}
"""

_ANDROID = f"""
    RGBA_8888=RGBA32 RGBX_8888=RGBX32 BGRA_8888=ABGR32 RGB_888=RGB24 RGB_565=RGB565
    RGBA_1010102=ABGR2101010 R8G8B8A8_UNORM=RGBA32 R8G8B8X8_UNORM=RGBX32 R8G8B8_UNORM=RGB24
    R5G6B5_UNORM=RGB565 NV21 NV16 YUY2=YUYV YV12=YVU420 YCrCb_420_SP=NV21 YCbCr_420_SP=NV12
    YCbCr_422_SP=NV16 YCbCr_422_I=YUYV YCBCR_P010=P010 YCBCR_P210=P210 Y8=GREY Y16 JPEG
    COLOR_FormatYUV420Planar=YUV420 COLOR_FormatYUV420SemiPlanar=NV12
    {_unread("YUV_420_888 YCbCr_420_888 YUV_422_888 YUV_444_888 RAW_SENSOR RAW10 RAW12 RAW16")}
    {_unread("DEPTH16 RGBA_FP16")}
"""

_ROS = f"""
    rgb8=RGB24 bgr8=BGR24 rgba8=RGBA32 bgra8=ABGR32 rgb16=RGB48 bgr16=BGR48 rgba16=RGBA64
    bgra16=BGRA64 mono8=GREY mono16=Y16 8UC1=GREY 16UC1=Y16 8UC3=BGR24 8UC4=ABGR32 16UC3=BGR48
    {_each("bayer_{0}{1}=S{0}{1}", map(str.lower, _MOSAICS), (8, 16))}
    yuv422=UYVY yuv422_yuy2=YUYV uyvy=UYVY yuyv=YUYV nv12=NV12 nv21=NV21 nv24=NV24
    {_unread("8UC2 16UC2 16UC4")}
    {_unread(_each("{}C{}", "8S 16S 32S 32F 64F", (1, 2, 3, 4)))}
"""

# MPP names RGB in the order of the bytes, and its 16-bit RGB words are big-endian.
_MPP = f"""
    YUV420SP=NV12 YUV420SP_VU=NV21 YUV422SP=NV16 YUV422SP_VU=NV61 YUV444SP=NV24 YUV400=GREY
    YUV420SP_10BIT=NV15 YUV422SP_10BIT=NV20 YUV444SP_10BIT=NV30 YUV420P=YUV420 YUV422P
    YUV444P=YUV444M {_each("YUV422_{0}={0}", ("YUYV", "YVYU", "UYVY", "VYUY"))}
    RGB888=RGB24 BGR888=BGR24 ARGB8888=ARGB32 ABGR8888=BGRA32 BGRA8888=ABGR32 RGBA8888=RGBA32
    RGB565=RGB565X BGR565=BGR565+big RGB555=XRGB555X BGR555=XBGR555+big RGB444=XRGB444+big
    BGR444=XBGR444+big {_unread("YUV440SP YUV411SP RGB101010 BGR101010")}
"""

# Where several have a name, the first of them gives its meaning.
FAMILIES = (
    Family("libcamera", "libcamera", ("formats::", "picamera2:"), _LIBCAMERA),
    Family("drm", "DRM", ("DRM_FORMAT_",), _DRM),
    Family("genicam", "GenICam", ("pfnc:", "PFNC_", "GVSP_", "PixelType_"), _GENICAM),
    Family("gst", "GStreamer", ("gstreamer:", "GST_VIDEO_FORMAT_"), _GSTREAMER),
    Family("ffmpeg", "FFmpeg", ("AV_PIX_FMT_",), _FFMPEG),
    Family(
        "android",
        "Android",
        ("ImageFormat.", "HAL_PIXEL_FORMAT_", "AHARDWAREBUFFER_FORMAT_"),
        _ANDROID,
    ),
    Family("ros", "ROS", (), _ROS),
    Family("mpp", "Rockchip MPP", ("rockchip:", "MPP_FMT_", "RK_FMT_"), _MPP),
)

# MPP's programs always write these with their prefix, so the bare name is not in doubt.
ONLY_WITH_PREFIX = {f"mpp:{order}{bits}" for order in ("RGB", "BGR") for bits in (565, 555, 444)}

# Names that leave part of the layout open, and what to say in their place.
_FLEXIBLE = "Its planes differ between devices: use NV21, NV12 or YUV420, with the row stride."
_NO_MOSAIC = "It does not give the Bayer order: use {0}, or the same with BGGR, GBRG or GRBG."
INCOMPLETE = {
    "android:YUV_420_888": _FLEXIBLE,
    "android:YCbCr_420_888": _FLEXIBLE,
    "android:RAW_SENSOR": _NO_MOSAIC.format("SRGGB10, SRGGB12 or SRGGB16"),
    "android:RAW16": _NO_MOSAIC.format("SRGGB10, SRGGB12 or SRGGB16"),
    "android:RAW10": _NO_MOSAIC.format("SRGGB10P (SRGGB10 if it is not packed)"),
    "android:RAW12": _NO_MOSAIC.format("SRGGB12P (SRGGB12 if it is not packed)"),
}
