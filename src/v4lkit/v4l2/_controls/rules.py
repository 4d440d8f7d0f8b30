"""What the kernel does not tell about controls: other names, automatic switches and motors."""

from typing import NamedTuple

# Linux 5.16 renamed these controls of USB cameras. Every name works on every kernel.
_NAMES_BY_ID = {
    0x98090C: (
        "white_balance_automatic",
        "white_balance_temperature_auto",
        "white_balance_component_auto",
    ),
    0x98090E: ("red_balance", "white_balance_red_component"),
    0x98090F: ("blue_balance", "white_balance_blue_component"),
    0x980919: ("hue_automatic", "hue_auto"),
    0x9A0901: ("auto_exposure", "exposure_auto"),
    0x9A0902: ("exposure_time_absolute", "exposure_absolute"),
    0x9A0903: ("exposure_dynamic_framerate", "exposure_auto_priority"),
    0x9A090C: ("focus_automatic_continuous", "focus_auto"),
}
RENAMED = {name: id for id, names in _NAMES_BY_ID.items() for name in names}


class Switch(NamedTuple):
    """The control `id` is in charge of `governs` unless its value is one of `manual`.

    That counts only while the driver marks the governed control inactive, unless `always`.
    """

    id: int
    governs: tuple[int, ...]
    manual: tuple[int, ...] = (0,)
    always: bool = False


SWITCHES = (
    # Auto exposure: both exposure times, free in manual and shutter-priority mode; then the iris.
    Switch(0x9A0901, (0x9A0902, 0x980911), manual=(1, 2), always=True),
    Switch(0x9A0901, (0x9A0911, 0x9A0912), manual=(1, 3)),
    # Automatic gain: gain, analogue and digital gain, and on simple webcams exposure.
    Switch(0x980912, (0x980913, 0x9E0903, 0x9F0905, 0x980911)),
    # Automatic white balance, and its presets: temperature, red and blue balance.
    Switch(0x98090C, (0x98091A, 0x98090E, 0x98090F)),
    Switch(0x9A0914, (0x98091A, 0x98090E, 0x98090F)),
    Switch(0x9A090C, (0x9A090A, 0x9A090B)),  # focus
    Switch(0x980919, (0x980903,)),  # hue
    Switch(0x980920, (0x980900,)),  # brightness
    Switch(0x98091D, (0x980924,)),  # chroma gain
    Switch(0x9A0918, (0x9A0917,)),  # ISO sensitivity
    Switch(0xA2090B, (0xA2090C,)),  # RF bandwidth
    Switch(0xA20929, (0xA2092A,)),  # LNA gain
    Switch(0xA20933, (0xA20934,)),  # mixer gain
    Switch(0xA2093D, (0xA2093E,)),  # IF gain
)
SWITCH_IDS = frozenset(switch.id for switch in SWITCHES)

# Automatic exposure is a menu in which 1 means manual, and of which each camera offers a part.
# These are the entries that each word stands for, the best first.
AUTO_EXPOSURE = 0x9A0901
EXPOSURE_MODES = {
    **dict.fromkeys(("true", "on", "yes", "auto", "automatic"), (0, 3)),
    **dict.fromkeys(("false", "off", "no", "manual"), (1, 2)),
}

# A motor runs for as long as one of these is not 0: focus, zoom, pan and tilt. A camera gives its
# usual speed as the default.
SPEEDS = frozenset((0x9A090B, 0x9A090F, 0x9A0920, 0x9A0921))
# With the relative steps of pan, tilt, zoom and iris, these are the controls that hold no setting.
MOTIONS = SPEEDS | {0x9A0904, 0x9A0905, 0x9A090E, 0x9A0912}

# A USB camera takes each pair in one request: pan and tilt, and red and blue balance. Given half,
# uvcvideo reads the other half back, which stops an axis that is still on its way.
PAIRS = ((0x9A0908, 0x9A0909), (0x98090E, 0x98090F))
