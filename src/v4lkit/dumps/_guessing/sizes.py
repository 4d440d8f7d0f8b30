"""The sizes that sensors and video come in, and how likely any other size is."""

import functools
import math

Size = tuple[int, int]

_VIDEO = """
    128x96 160x90 160x120 176x144 320x180 320x200 320x240 352x240 352x288 400x300 424x240 426x240
    432x240 480x270 480x272 480x320 480x360 640x360 640x400 640x480 704x480 704x576 720x480 720x486
    720x540 720x576 768x576 800x448 800x480 800x600 832x480 848x480 854x480 864x480 960x540 960x544
    960x720 1024x576 1024x600 1024x768 1280x720 1280x800 1280x960 1280x1024 1366x768 1440x900
    1440x1080 1600x900 1600x1200 1680x1050 1920x1080 1920x1200 1920x1440 2048x1080 2048x1536
    2560x720 2560x1440 2560x1600 3840x1080 3840x2160 4096x2160 7680x4320
"""
_SENSORS = """
    80x60 160x122 256x192 256x384 320x256 324x244 336x256 384x288 400x400 512x424 640x512 728x544
    752x480 1280x1080 1288x964 1296x972 1332x990 1456x1088 1536x864 1600x1300 1632x1224 1640x922
    1640x1232 1920x1280 1920x1536 1928x1208 1932x1088 1936x1096 1936x1100 1936x1216 1944x1096
    1948x1096 2028x1080 2028x1520 2048x1088 2064x1544 2104x1560 2112x1568 2304x1296 2304x1536
    2328x1748 2448x2048 2464x2056 2560x1920 2592x1520 2592x1536 2592x1944 2592x2048 2688x1520
    2688x1944 2880x1620 2880x1860 3072x1728 3072x2048 3264x1848 3264x2448 3264x2464 3280x2464
    3856x2180 3864x2192 4000x3000 4032x3024 4032x3040 4056x3040 4080x3072 4096x3000 4096x3072
    4112x3008 4160x3120 4208x3120 4224x3136 4608x2592 4608x3456 4624x3472 4656x3496 5120x3840
    5344x4016 5472x3648 8000x6000 8192x6144 9152x6944 9248x6944
"""
_SQUARES = "128x128 224x224 256x256 512x512 640x640 1024x1024 2048x2048"


def _parse(text: str) -> list[Size]:
    return [(int(width), int(height)) for width, height in (s.split("x") for s in text.split())]


USUAL: dict[Size, float] = {
    # A phone or a panel on its side turns a video size upright.
    **{(height, width): 2.5 for width, height in _parse(_VIDEO)},
    **dict.fromkeys(_parse(_SENSORS + _SQUARES), 4.0),
    **dict.fromkeys(_parse(_VIDEO), 5.0),
    **dict.fromkeys(_parse("320x240 640x480 1280x720 1920x1080"), 6.0),
}
"""The points of each usual size."""

_WIDTHS = frozenset(width for width, _ in _parse(_VIDEO + _SENSORS))
_ASPECTS = (1, 4 / 3, 3 / 2, 16 / 9, 3 / 4, 2 / 3, 9 / 16)


@functools.lru_cache(maxsize=1024)
def shape_points(width: int, height: int) -> float:
    """For a size that is not a usual one: pictures are roughly square, and their sides round."""
    aspect = width / height
    points = -2.0 * math.log(aspect / 1.2) ** 2 - 1.5 * (width % 2 + height % 2)
    points += 0.4 * (width % 8 == 0) + 0.4 * (height % 8 == 0) + 0.7 * (width in _WIDTHS)
    return points + 0.7 * any(abs(aspect / each - 1) < 0.001 for each in _ASPECTS)
