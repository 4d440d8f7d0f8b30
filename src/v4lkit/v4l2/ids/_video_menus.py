"""The menus of the codec controls for video."""

import enum


class MpegVideoEncoding(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_ENCODING_MPEG_*`."""

    MPEG_1 = 0
    MPEG_2 = 1
    MPEG_4_AVC = 2


class MpegVideoAspect(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_ASPECT_*`."""

    ASPECT_1X1 = 0
    ASPECT_4X3 = 1
    ASPECT_16X9 = 2
    ASPECT_221X100 = 3


class MpegVideoBitrateMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_BITRATE_MODE_*`."""

    VBR = 0
    CBR = 1
    CQ = 2


class MpegVideoHeaderMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEADER_MODE_*`."""

    SEPARATE = 0
    JOINED_WITH_1ST_FRAME = 1


class MpegVideoMultiSliceMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_MULTI_*`."""

    SLICE_MODE_SINGLE = 0
    SLICE_MODE_MAX_MB = 1
    SLICE_MODE_MAX_BYTES = 2
    SICE_MODE_MAX_MB = 1
    SICE_MODE_MAX_BYTES = 2


class MpegVideoIntraRefreshPeriodType(enum.IntEnum):
    """`V4L2_CID_MPEG_VIDEO_INTRA_REFRESH_PERIOD_TYPE_*`."""

    RANDOM = 0
    CYCLIC = 1


class MpegVideoMpeg2Level(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_MPEG2_LEVEL_*`."""

    LOW = 0
    MAIN = 1
    HIGH_1440 = 2
    HIGH = 3


class MpegVideoMpeg2Profile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_MPEG2_PROFILE_*`."""

    SIMPLE = 0
    MAIN = 1
    SNR_SCALABLE = 2
    SPATIALLY_SCALABLE = 3
    HIGH = 4
    MULTIVIEW = 5


class MpegVideoH264EntropyMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_ENTROPY_MODE_*`."""

    CAVLC = 0
    CABAC = 1


class MpegVideoH264Level(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_LEVEL_*`."""

    LEVEL_1_0 = 0
    LEVEL_1B = 1
    LEVEL_1_1 = 2
    LEVEL_1_2 = 3
    LEVEL_1_3 = 4
    LEVEL_2_0 = 5
    LEVEL_2_1 = 6
    LEVEL_2_2 = 7
    LEVEL_3_0 = 8
    LEVEL_3_1 = 9
    LEVEL_3_2 = 10
    LEVEL_4_0 = 11
    LEVEL_4_1 = 12
    LEVEL_4_2 = 13
    LEVEL_5_0 = 14
    LEVEL_5_1 = 15
    LEVEL_5_2 = 16
    LEVEL_6_0 = 17
    LEVEL_6_1 = 18
    LEVEL_6_2 = 19


class MpegVideoH264LoopFilterMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_LOOP_FILTER_MODE_*`."""

    ENABLED = 0
    DISABLED = 1
    DISABLED_AT_SLICE_BOUNDARY = 2


class MpegVideoH264Profile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_PROFILE_*`."""

    BASELINE = 0
    CONSTRAINED_BASELINE = 1
    MAIN = 2
    EXTENDED = 3
    HIGH = 4
    HIGH_10 = 5
    HIGH_422 = 6
    HIGH_444_PREDICTIVE = 7
    HIGH_10_INTRA = 8
    HIGH_422_INTRA = 9
    HIGH_444_INTRA = 10
    CAVLC_444_INTRA = 11
    SCALABLE_BASELINE = 12
    SCALABLE_HIGH = 13
    SCALABLE_HIGH_INTRA = 14
    STEREO_HIGH = 15
    MULTIVIEW_HIGH = 16
    CONSTRAINED_HIGH = 17


class MpegVideoH264VuiSarIdc(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_VUI_SAR_IDC_*`."""

    UNSPECIFIED = 0
    IDC_1X1 = 1
    IDC_12X11 = 2
    IDC_10X11 = 3
    IDC_16X11 = 4
    IDC_40X33 = 5
    IDC_24X11 = 6
    IDC_20X11 = 7
    IDC_32X11 = 8
    IDC_80X33 = 9
    IDC_18X11 = 10
    IDC_15X11 = 11
    IDC_64X33 = 12
    IDC_160X99 = 13
    IDC_4X3 = 14
    IDC_3X2 = 15
    IDC_2X1 = 16
    EXTENDED = 17


class MpegVideoH264SeiFpArrangementType(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_SEI_FP_ARRANGEMENT_TYPE_*`."""

    CHECKERBOARD = 0
    COLUMN = 1
    ROW = 2
    SIDE_BY_SIDE = 3
    TOP_BOTTOM = 4
    TEMPORAL = 5


class MpegVideoH264FmoMapType(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_FMO_MAP_TYPE_*`."""

    INTERLEAVED_SLICES = 0
    SCATTERED_SLICES = 1
    FOREGROUND_WITH_LEFT_OVER = 2
    BOX_OUT = 3
    RASTER_SCAN = 4
    WIPE_SCAN = 5
    EXPLICIT = 6


class MpegVideoH264FmoChangeDir(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_FMO_CHANGE_DIR_*`."""

    RIGHT = 0
    LEFT = 1


class MpegVideoH264HierarchicalCodingType(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_H264_HIERARCHICAL_CODING_*`."""

    B = 0
    P = 1


class MpegVideoMpeg4Level(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_MPEG4_LEVEL_*`."""

    LEVEL_0 = 0
    LEVEL_0B = 1
    LEVEL_1 = 2
    LEVEL_2 = 3
    LEVEL_3 = 4
    LEVEL_3B = 5
    LEVEL_4 = 6
    LEVEL_5 = 7


class MpegVideoMpeg4Profile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_MPEG4_PROFILE_*`."""

    SIMPLE = 0
    ADVANCED_SIMPLE = 1
    CORE = 2
    SIMPLE_SCALABLE = 3
    ADVANCED_CODING_EFFICIENCY = 4


class Vp8NumPartitions(enum.IntEnum):
    """`V4L2_CID_MPEG_VIDEO_VPX_*`."""

    VPX_1_PARTITION = 0
    VPX_2_PARTITIONS = 1
    VPX_4_PARTITIONS = 2
    VPX_8_PARTITIONS = 3


class Vp8NumRefFrames(enum.IntEnum):
    """`V4L2_CID_MPEG_VIDEO_VPX_*`."""

    VPX_1_REF_FRAME = 0
    VPX_2_REF_FRAME = 1
    VPX_3_REF_FRAME = 2


class Vp8GoldenFrameSel(enum.IntEnum):
    """`V4L2_CID_MPEG_VIDEO_VPX_GOLDEN_FRAME_USE_*`."""

    PREV = 0
    REF_PERIOD = 1


class MpegVideoVp8Profile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_VP8_PROFILE_*`."""

    PROFILE_0 = 0
    PROFILE_1 = 1
    PROFILE_2 = 2
    PROFILE_3 = 3


class MpegVideoVp9Profile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_VP9_PROFILE_*`."""

    PROFILE_0 = 0
    PROFILE_1 = 1
    PROFILE_2 = 2
    PROFILE_3 = 3


class MpegVideoVp9Level(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_VP9_LEVEL_*`."""

    LEVEL_1_0 = 0
    LEVEL_1_1 = 1
    LEVEL_2_0 = 2
    LEVEL_2_1 = 3
    LEVEL_3_0 = 4
    LEVEL_3_1 = 5
    LEVEL_4_0 = 6
    LEVEL_4_1 = 7
    LEVEL_5_0 = 8
    LEVEL_5_1 = 9
    LEVEL_5_2 = 10
    LEVEL_6_0 = 11
    LEVEL_6_1 = 12
    LEVEL_6_2 = 13


class MpegVideoHevcHierCodingType(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_HIERARCHICAL_CODING_*`."""

    B = 0
    P = 1


class MpegVideoHevcProfile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_PROFILE_*`."""

    MAIN = 0
    MAIN_STILL_PICTURE = 1
    MAIN_10 = 2


class MpegVideoHevcLevel(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_LEVEL_*`."""

    LEVEL_1 = 0
    LEVEL_2 = 1
    LEVEL_2_1 = 2
    LEVEL_3 = 3
    LEVEL_3_1 = 4
    LEVEL_4 = 5
    LEVEL_4_1 = 6
    LEVEL_5 = 7
    LEVEL_5_1 = 8
    LEVEL_5_2 = 9
    LEVEL_6 = 10
    LEVEL_6_1 = 11
    LEVEL_6_2 = 12


class MpegVideoHevcTier(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_TIER_*`."""

    MAIN = 0
    HIGH = 1


class MpegVideoHevcLoopFilterMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_LOOP_FILTER_MODE_*`."""

    DISABLED = 0
    ENABLED = 1
    DISABLED_AT_SLICE_BOUNDARY = 2


class MpegVideoHevcRefreshType(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_REFRESH_*`."""

    NONE = 0
    CRA = 1
    IDR = 2


class MpegVideoHevcSizeOfLengthField(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_HEVC_SIZE_*`."""

    SIZE_0 = 0
    SIZE_1 = 1
    SIZE_2 = 2
    SIZE_4 = 3


class MpegVideoFrameSkipMode(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_FRAME_SKIP_MODE_*`."""

    DISABLED = 0
    LEVEL_LIMIT = 1
    BUF_LIMIT = 2


class MpegCx2341xVideoSpatialFilterMode(enum.IntEnum):
    """`V4L2_MPEG_CX2341X_VIDEO_SPATIAL_FILTER_MODE_*`."""

    MANUAL = 0
    AUTO = 1


class MpegCx2341xVideoLumaSpatialFilterType(enum.IntEnum):
    """`V4L2_MPEG_CX2341X_VIDEO_LUMA_SPATIAL_FILTER_TYPE_*`."""

    OFF = 0
    TYPE_1D_HOR = 1
    TYPE_1D_VERT = 2
    TYPE_2D_HV_SEPARABLE = 3
    TYPE_2D_SYM_NON_SEPARABLE = 4


class MpegCx2341xVideoChromaSpatialFilterType(enum.IntEnum):
    """`V4L2_MPEG_CX2341X_VIDEO_CHROMA_SPATIAL_FILTER_TYPE_*`."""

    OFF = 0
    TYPE_1D_HOR = 1


class MpegCx2341xVideoTemporalFilterMode(enum.IntEnum):
    """`V4L2_MPEG_CX2341X_VIDEO_TEMPORAL_FILTER_MODE_*`."""

    MANUAL = 0
    AUTO = 1


class MpegCx2341xVideoMedianFilterType(enum.IntEnum):
    """`V4L2_MPEG_CX2341X_VIDEO_MEDIAN_FILTER_TYPE_*`."""

    OFF = 0
    HOR = 1
    VERT = 2
    HOR_VERT = 3
    DIAG = 4


class MpegMfc51VideoFrameSkipMode(enum.IntEnum):
    """`V4L2_MPEG_MFC51_VIDEO_FRAME_SKIP_MODE_*`."""

    DISABLED = 0
    LEVEL_LIMIT = 1
    BUF_LIMIT = 2


class MpegMfc51VideoForceFrameType(enum.IntEnum):
    """`V4L2_MPEG_MFC51_VIDEO_FORCE_FRAME_TYPE_*`."""

    DISABLED = 0
    I_FRAME = 1
    NOT_CODED = 2


class StatelessH264DecodeMode(enum.IntEnum):
    """`V4L2_STATELESS_H264_DECODE_MODE_*`."""

    SLICE_BASED = 0
    FRAME_BASED = 1


class StatelessH264StartCode(enum.IntEnum):
    """`V4L2_STATELESS_H264_START_CODE_*`."""

    NONE = 0
    ANNEX_B = 1


class StatelessHevcDecodeMode(enum.IntEnum):
    """`V4L2_STATELESS_HEVC_DECODE_MODE_*`."""

    SLICE_BASED = 0
    FRAME_BASED = 1


class StatelessHevcStartCode(enum.IntEnum):
    """`V4L2_STATELESS_HEVC_START_CODE_*`."""

    NONE = 0
    ANNEX_B = 1


class MpegVideoAv1Profile(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_AV1_PROFILE_*`."""

    MAIN = 0
    HIGH = 1
    PROFESSIONAL = 2


class MpegVideoAv1Level(enum.IntEnum):
    """`V4L2_MPEG_VIDEO_AV1_LEVEL_*`."""

    LEVEL_2_0 = 0
    LEVEL_2_1 = 1
    LEVEL_2_2 = 2
    LEVEL_2_3 = 3
    LEVEL_3_0 = 4
    LEVEL_3_1 = 5
    LEVEL_3_2 = 6
    LEVEL_3_3 = 7
    LEVEL_4_0 = 8
    LEVEL_4_1 = 9
    LEVEL_4_2 = 10
    LEVEL_4_3 = 11
    LEVEL_5_0 = 12
    LEVEL_5_1 = 13
    LEVEL_5_2 = 14
    LEVEL_5_3 = 15
    LEVEL_6_0 = 16
    LEVEL_6_1 = 17
    LEVEL_6_2 = 18
    LEVEL_6_3 = 19
    LEVEL_7_0 = 20
    LEVEL_7_1 = 21
    LEVEL_7_2 = 22
    LEVEL_7_3 = 23
