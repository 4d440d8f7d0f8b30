"""The menus of the codec controls for streams and audio."""

import enum


class MpegStreamType(enum.IntEnum):
    """`V4L2_MPEG_STREAM_TYPE_*`."""

    MPEG2_PS = 0
    MPEG2_TS = 1
    MPEG1_SS = 2
    MPEG2_DVD = 3
    MPEG1_VCD = 4
    MPEG2_SVCD = 5


class MpegStreamVbiFmt(enum.IntEnum):
    """`V4L2_MPEG_STREAM_VBI_FMT_*`."""

    NONE = 0
    IVTV = 1


class MpegAudioSamplingFreq(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_SAMPLING_FREQ_*`."""

    FREQ_44100 = 0
    FREQ_48000 = 1
    FREQ_32000 = 2


class MpegAudioEncoding(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_ENCODING_*`."""

    LAYER_1 = 0
    LAYER_2 = 1
    LAYER_3 = 2
    AAC = 3
    AC3 = 4


class MpegAudioL1Bitrate(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_L1_BITRATE_*`."""

    BITRATE_32K = 0
    BITRATE_64K = 1
    BITRATE_96K = 2
    BITRATE_128K = 3
    BITRATE_160K = 4
    BITRATE_192K = 5
    BITRATE_224K = 6
    BITRATE_256K = 7
    BITRATE_288K = 8
    BITRATE_320K = 9
    BITRATE_352K = 10
    BITRATE_384K = 11
    BITRATE_416K = 12
    BITRATE_448K = 13


class MpegAudioL2Bitrate(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_L2_BITRATE_*`."""

    BITRATE_32K = 0
    BITRATE_48K = 1
    BITRATE_56K = 2
    BITRATE_64K = 3
    BITRATE_80K = 4
    BITRATE_96K = 5
    BITRATE_112K = 6
    BITRATE_128K = 7
    BITRATE_160K = 8
    BITRATE_192K = 9
    BITRATE_224K = 10
    BITRATE_256K = 11
    BITRATE_320K = 12
    BITRATE_384K = 13


class MpegAudioL3Bitrate(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_L3_BITRATE_*`."""

    BITRATE_32K = 0
    BITRATE_40K = 1
    BITRATE_48K = 2
    BITRATE_56K = 3
    BITRATE_64K = 4
    BITRATE_80K = 5
    BITRATE_96K = 6
    BITRATE_112K = 7
    BITRATE_128K = 8
    BITRATE_160K = 9
    BITRATE_192K = 10
    BITRATE_224K = 11
    BITRATE_256K = 12
    BITRATE_320K = 13


class MpegAudioMode(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_MODE_*`."""

    STEREO = 0
    JOINT_STEREO = 1
    DUAL = 2
    MONO = 3


class MpegAudioModeExtension(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_MODE_EXTENSION_BOUND_*`."""

    BOUND_4 = 0
    BOUND_8 = 1
    BOUND_12 = 2
    BOUND_16 = 3


class MpegAudioEmphasis(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_EMPHASIS_*`."""

    NONE = 0
    EMPHASIS_50_DIV_15_US = 1
    CCITT_J17 = 2


class MpegAudioCrc(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_CRC_*`."""

    NONE = 0
    CRC16 = 1


class MpegAudioAc3Bitrate(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_AC3_BITRATE_*`."""

    BITRATE_32K = 0
    BITRATE_40K = 1
    BITRATE_48K = 2
    BITRATE_56K = 3
    BITRATE_64K = 4
    BITRATE_80K = 5
    BITRATE_96K = 6
    BITRATE_112K = 7
    BITRATE_128K = 8
    BITRATE_160K = 9
    BITRATE_192K = 10
    BITRATE_224K = 11
    BITRATE_256K = 12
    BITRATE_320K = 13
    BITRATE_384K = 14
    BITRATE_448K = 15
    BITRATE_512K = 16
    BITRATE_576K = 17
    BITRATE_640K = 18


class MpegAudioDecPlayback(enum.IntEnum):
    """`V4L2_MPEG_AUDIO_DEC_PLAYBACK_*`."""

    AUTO = 0
    STEREO = 1
    LEFT = 2
    RIGHT = 3
    MONO = 4
    SWAPPED_STEREO = 5
