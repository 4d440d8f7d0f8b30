"""The types, flags and classes of controls."""

import enum

from ..._kernel.enums import OpenEnum


class ControlType(OpenEnum):
    """`V4L2_CTRL_TYPE_*`. Those from `U8` up are compound."""

    INTEGER = 1
    BOOLEAN = 2
    MENU = 3
    BUTTON = 4
    INTEGER64 = 5
    CTRL_CLASS = 6
    STRING = 7
    BITMASK = 8
    INTEGER_MENU = 9
    U8 = 0x100
    U16 = 0x101
    U32 = 0x102
    AREA = 0x106
    RECT = 0x107
    HDR10_CLL_INFO = 0x110
    HDR10_MASTERING_DISPLAY = 0x111
    H264_SPS = 0x200
    H264_PPS = 0x201
    H264_SCALING_MATRIX = 0x202
    H264_SLICE_PARAMS = 0x203
    H264_DECODE_PARAMS = 0x204
    H264_PRED_WEIGHTS = 0x205
    FWHT_PARAMS = 0x220
    VP8_FRAME = 0x240
    MPEG2_QUANTISATION = 0x250
    MPEG2_SEQUENCE = 0x251
    MPEG2_PICTURE = 0x252
    VP9_COMPRESSED_HDR = 0x260
    VP9_FRAME = 0x261
    HEVC_SPS = 0x270
    HEVC_PPS = 0x271
    HEVC_SLICE_PARAMS = 0x272
    HEVC_SCALING_MATRIX = 0x273
    HEVC_DECODE_PARAMS = 0x274
    HEVC_EXT_SPS_ST_RPS = 0x275
    HEVC_EXT_SPS_LT_RPS = 0x276
    AV1_SEQUENCE = 0x280
    AV1_TILE_GROUP_ENTRY = 0x281
    AV1_FRAME = 0x282
    AV1_FILM_GRAIN = 0x283


class ControlFlag(enum.IntFlag):
    """`V4L2_CTRL_FLAG_*`."""

    DISABLED = 0x1
    GRABBED = 0x2
    READ_ONLY = 0x4
    UPDATE = 0x8
    INACTIVE = 0x10
    SLIDER = 0x20
    WRITE_ONLY = 0x40
    VOLATILE = 0x80
    HAS_PAYLOAD = 0x100
    EXECUTE_ON_WRITE = 0x200
    MODIFY_LAYOUT = 0x400
    DYNAMIC_ARRAY = 0x800
    HAS_WHICH_MIN_MAX = 0x1000


class ControlClass(OpenEnum):
    """The group that a control belongs to (`V4L2_CTRL_CLASS_*`)."""

    USER = 0x98_0000
    CODEC = 0x99_0000
    CAMERA = 0x9A_0000
    FM_TX = 0x9B_0000
    FLASH = 0x9C_0000
    JPEG = 0x9D_0000
    IMAGE_SOURCE = 0x9E_0000
    IMAGE_PROC = 0x9F_0000
    DV = 0xA0_0000
    FM_RX = 0xA1_0000
    RF_TUNER = 0xA2_0000
    DETECT = 0xA3_0000
    CODEC_STATELESS = 0xA4_0000
    COLORIMETRY = 0xA5_0000
