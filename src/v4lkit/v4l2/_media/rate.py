"""A source's frame rate: by its frame interval, its blanking or its signal."""

import errno
from contextlib import suppress
from fractions import Fraction

from ..._errors import DeviceError
from .._controls.control import Control
from .._core.geometry import Size
from .subdevice import SubDevice

_PIXEL_RATE, _HBLANK, _VBLANK, _EXPOSURE = 0x9F_0902, 0x9E_0902, 0x9E_0901, 0x98_0911
# What a change of mode or rate alters besides. Each limits those that follow it.
TIMING_CONTROLS = (_HBLANK, _VBLANK, _EXPOSURE)


def read_rate(source: SubDevice, pad: int) -> Fraction | None:
    if fps := source.get_fps(pad):
        return fps
    if blanking := _blanking(source):
        clock, hblank, vblank = (each.value for each in blanking)
        size = source.get_format(pad).size
        pixels = (size.width + hblank) * (size.height + vblank)
        return Fraction(clock, pixels) if min(clock, pixels) > 0 else None
    with suppress(DeviceError):
        return source.dv_timings.fps or None
    return None


def write_rate(source: SubDevice, pad: int, fps: Fraction) -> bool:
    """Sets the nearest rate that the source has in its present mode. False if it has no choice."""
    if source.get_fps(pad) and not source.read_only:
        # Some drivers refuse a rate that they do not list, where they should round it.
        fmt = source.get_format(pad)
        listed = [1 / each for each in source.frame_intervals(fmt.code, fmt.size, pad)]
        for rate in (fps, *sorted(listed, key=lambda rate: abs(rate - fps))[:1]):
            try:
                source.set_fps(rate, pad)
                return True
            except DeviceError as error:
                if error.errno not in (errno.EINVAL, errno.ENOTTY):
                    raise
    blanking = _blanking(source)
    if not blanking or not blanking[2].info.writable:
        return False
    _stretch(*blanking, source.get_format(pad).size, fps)
    return True


def _blanking(source: SubDevice) -> tuple[Control, Control, Control] | None:
    clock, hblank, vblank = (source.controls.get(id) for id in (_PIXEL_RATE, _HBLANK, _VBLANK))
    return (clock, hblank, vblank) if clock and hblank and vblank else None


def _stretch(clock: Control, hblank: Control, vblank: Control, size: Size, fps: Fraction) -> None:
    """A frame lasts for its pixels and their blanking. Rows stay as they are while that will do,
    since exposure is counted in rows."""
    pixels = clock.value / fps
    rows = size.height + _set_nearest(vblank, pixels / (size.width + hblank.value) - size.height)
    if vblank.value in (vblank.minimum, vblank.maximum) and hblank.info.writable:
        _set_nearest(hblank, pixels / rows - size.width)


def _set_nearest(control: Control, wanted: Fraction) -> int:
    info = control.info
    step = max(1, info.step)
    steps = min(
        max(0, round((wanted - info.minimum) / step)), (info.maximum - info.minimum) // step
    )
    control.value = value = info.minimum + steps * step
    return value
