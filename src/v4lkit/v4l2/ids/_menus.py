"""The menus and bit masks of the standard controls, other than those of codecs."""

import enum


class PowerLineFrequency(enum.IntEnum):
    """`V4L2_CID_POWER_LINE_FREQUENCY_*`."""

    DISABLED = 0
    FREQUENCY_50HZ = 1
    FREQUENCY_60HZ = 2
    AUTO = 3


class Colorfx(enum.IntEnum):
    """`V4L2_COLORFX_*`."""

    NONE = 0
    BW = 1
    SEPIA = 2
    NEGATIVE = 3
    EMBOSS = 4
    SKETCH = 5
    SKY_BLUE = 6
    GRASS_GREEN = 7
    SKIN_WHITEN = 8
    VIVID = 9
    AQUA = 10
    ART_FREEZE = 11
    SILHOUETTE = 12
    SOLARIZATION = 13
    ANTIQUE = 14
    SET_CBCR = 15
    SET_RGB = 16


class ExposureAutoType(enum.IntEnum):
    """`V4L2_EXPOSURE_*`."""

    AUTO = 0
    MANUAL = 1
    SHUTTER_PRIORITY = 2
    APERTURE_PRIORITY = 3


class AutoNPresetWhiteBalance(enum.IntEnum):
    """`V4L2_WHITE_BALANCE_*`."""

    MANUAL = 0
    AUTO = 1
    INCANDESCENT = 2
    FLUORESCENT = 3
    FLUORESCENT_H = 4
    HORIZON = 5
    DAYLIGHT = 6
    FLASH = 7
    CLOUDY = 8
    SHADE = 9


class IsoSensitivityAutoType(enum.IntEnum):
    """`V4L2_ISO_SENSITIVITY_*`."""

    MANUAL = 0
    AUTO = 1


class ExposureMetering(enum.IntEnum):
    """`V4L2_EXPOSURE_METERING_*`."""

    AVERAGE = 0
    CENTER_WEIGHTED = 1
    SPOT = 2
    MATRIX = 3


class SceneMode(enum.IntEnum):
    """`V4L2_SCENE_MODE_*`."""

    NONE = 0
    BACKLIGHT = 1
    BEACH_SNOW = 2
    CANDLE_LIGHT = 3
    DAWN_DUSK = 4
    FALL_COLORS = 5
    FIREWORKS = 6
    LANDSCAPE = 7
    NIGHT = 8
    PARTY_INDOOR = 9
    PORTRAIT = 10
    SPORTS = 11
    SUNSET = 12
    TEXT = 13


class AutoFocusRange(enum.IntEnum):
    """`V4L2_AUTO_FOCUS_RANGE_*`."""

    AUTO = 0
    NORMAL = 1
    MACRO = 2
    INFINITY = 3


class Preemphasis(enum.IntEnum):
    """`V4L2_PREEMPHASIS_*`."""

    DISABLED = 0
    PREEMPHASIS_50_US = 1
    PREEMPHASIS_75_US = 2


class FlashLedMode(enum.IntEnum):
    """`V4L2_FLASH_LED_MODE_*`."""

    NONE = 0
    FLASH = 1
    TORCH = 2


class FlashStrobeSource(enum.IntEnum):
    """`V4L2_FLASH_STROBE_SOURCE_*`."""

    SOFTWARE = 0
    EXTERNAL = 1


class JpegChromaSubsampling(enum.IntEnum):
    """`V4L2_JPEG_CHROMA_SUBSAMPLING_*`."""

    SUBSAMPLING_444 = 0
    SUBSAMPLING_422 = 1
    SUBSAMPLING_420 = 2
    SUBSAMPLING_411 = 3
    SUBSAMPLING_410 = 4
    GRAY = 5


class DvTxMode(enum.IntEnum):
    """`V4L2_DV_TX_MODE_*`."""

    DVI_D = 0
    HDMI = 1


class DvRgbRange(enum.IntEnum):
    """`V4L2_DV_RGB_RANGE_*`."""

    AUTO = 0
    LIMITED = 1
    FULL = 2


class DvItContentType(enum.IntEnum):
    """`V4L2_DV_IT_CONTENT_TYPE_*`."""

    GRAPHICS = 0
    PHOTO = 1
    CINEMA = 2
    GAME = 3
    NO_ITC = 4


class Deemphasis(enum.IntEnum):
    """`V4L2_DEEMPHASIS_*`."""

    DISABLED = 0
    DEEMPHASIS_50_US = 1
    DEEMPHASIS_75_US = 2


class DetectMdMode(enum.IntEnum):
    """`V4L2_DETECT_MD_MODE_*`."""

    DISABLED = 0
    GLOBAL = 1
    THRESHOLD_GRID = 2
    REGION_GRID = 3


class FlashFault(enum.IntFlag):
    """`V4L2_FLASH_FAULT_*`."""

    OVER_VOLTAGE = 0x1
    TIMEOUT = 0x2
    OVER_TEMPERATURE = 0x4
    SHORT_CIRCUIT = 0x8
    OVER_CURRENT = 0x10
    INDICATOR = 0x20
    UNDER_VOLTAGE = 0x40
    INPUT_VOLTAGE = 0x80
    LED_OVER_TEMPERATURE = 0x100


class Lock3A(enum.IntFlag):
    """`V4L2_LOCK_*`."""

    EXPOSURE = 0x1
    WHITE_BALANCE = 0x2
    FOCUS = 0x4


class AutoFocusStatus(enum.IntFlag):
    """`V4L2_AUTO_FOCUS_STATUS_*`."""

    IDLE = 0x0
    BUSY = 0x1
    REACHED = 0x2
    FAILED = 0x4


class JpegActiveMarker(enum.IntFlag):
    """`V4L2_JPEG_ACTIVE_MARKER_*`."""

    APP0 = 0x1
    APP1 = 0x2
    COM = 0x10000
    DQT = 0x20000
    DHT = 0x40000


class CameraOrientation(enum.IntEnum):
    """`V4L2_CAMERA_ORIENTATION_*`."""

    FRONT = 0
    BACK = 1
    EXTERNAL = 2
