"""Asks a device for its modes, and sets the one that negotiation chooses."""

import errno
import importlib.util
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from ..._errors import DeviceError, Error, FormatError, Unsupported
from ...pixels import Format, PixelFormat
from ...pixels._internal import is_video
from ...v4l2 import BufferType, Capability, Device, Field, Size, SizeRange
from ...v4l2._internal import format_restorer
from .._negotiation import (
    USUAL_FPS,
    Choice,
    Mode,
    Request,
    negotiate,
    preference,
    settles,
    size_for,
    size_miss,
)

_KIND = BufferType.VIDEO_CAPTURE
_REFUSALS = (errno.EINVAL, errno.ENOTTY)


def choose(
    device: Device, request: Request, refused: frozenset[PixelFormat] = frozenset()
) -> Choice:
    """What a Camera would ask this device for, with the reason. It changes nothing."""
    current = current_format(device)
    request = replace(
        request,
        usual_size=Size(current.width, current.height),
        usual_fps=max(device.get_fps(_KIND) or USUAL_FPS, USUAL_FPS),
    )
    offered = [each.pixel_format for each in device.formats(_KIND)]
    if not offered:
        offered = [current.pixel_format, request.pixel_format or current.pixel_format]
    if request.pixel_format in offered and request.pixel_format not in refused:
        offered = [request.pixel_format]
    elif refused.issuperset(offered) or _must_keep_format(device, current, request, refused):
        offered, refused = [current.pixel_format], frozenset()
    elif any(is_video(each) for each in offered) and not importlib.util.find_spec("av"):
        offered = [e for e in offered if not is_video(e) and e not in refused] or offered
    # A driver may have thousands of modes, and each costs a call: stop at the first ideal one.
    modes: list[Mode] = []
    for pixel_format in sorted(dict.fromkeys(offered), key=preference):
        if pixel_format not in refused:
            found = _modes_of(device, pixel_format, request)
            modes += found
            if any(settles(mode, replace(request, pixel_format=None)) for mode in found):
                break
    return negotiate(modes, request)


def apply(device: Device, request: Request) -> Choice:
    """Sets the best mode that the driver accepts. What it granted may still differ."""
    refused: frozenset[PixelFormat] = frozenset()
    while True:
        choice = choose(device, request, refused)
        granted = _set_format(device, choice)
        if granted == choice.pixel_format or choice.pixel_format in refused:
            break
        refused |= {choice.pixel_format}
    if (fps := choice.fps or request.fps) and fps != device.get_fps(_KIND):
        try:
            device.set_fps(fps, _KIND)
        except DeviceError as error:
            if error.errno not in _REFUSALS:
                raise
    return choice


@contextmanager
def undone_on_failure(device: Device) -> Iterator[None]:
    """Puts the format, the rectangles and the rate back if the block fails."""
    current_format(device)
    restore = _mode_restorer(device)
    try:
        yield
    except BaseException:
        with suppress(Error):
            restore()
        raise


def confirm_format(device: Device) -> None:
    """Some drivers report a format that they have not stored, until they are sent it."""
    try:
        _mode_restorer(device)()
    except DeviceError as error:
        if error.errno not in (*_REFUSALS, errno.EBUSY):
            raise


def current_format(device: Device) -> Format:
    try:
        return device.get_format(_KIND)
    except (DeviceError, FormatError) as error:
        if isinstance(error, DeviceError) and error.errno != errno.EINVAL:
            raise
    raise DeviceError(
        f"{device.path} has no picture format yet. A virtual camera gets one when a program "
        "starts writing to it, and a receiver when it has a signal.",
        errno.ENODATA,
    )


def _set_format(device: Device, choice: Choice) -> PixelFormat | None:
    """The pixel format that was granted, or None if the driver refused."""
    now = current_format(device)
    # Asking for it afresh would undo the strides and crops that a user has set up.
    if (now.pixel_format, (now.width, now.height)) == (choice.pixel_format, choice.size):
        return now.pixel_format
    try:
        return device.set_format(
            choice.pixel_format, choice.size, type=_KIND, field=Field.ANY
        ).pixel_format
    except DeviceError as error:
        if error.errno not in _REFUSALS:
            raise
    return None


def _mode_restorer(device: Device) -> Callable[[], None]:
    """Setting a format, even the same, may reset the rectangles and the rate that a user chose."""
    send_format, fps = format_restorer(device, _KIND), device.get_fps(_KIND)
    rects = {}
    for target in ("crop", "compose"):
        with suppress(Unsupported):
            rects[target] = device.get_selection(target, _KIND)

    def restore() -> None:
        send_format()
        for target, rect in rects.items():
            if device.get_selection(target, _KIND) != rect:
                device.set_selection(target, rect, type=_KIND)
        if fps and fps != device.get_fps(_KIND):
            device.set_fps(fps, _KIND)

    return restore


def _must_keep_format(
    device: Device, current: Format, request: Request, refused: frozenset[PixelFormat]
) -> bool:
    """A node of a media graph lists all that it can store, but only what its source sends works.

    Before IO_MC it did not say that it is one. All that shows is that it lists no sizes.
    """
    if Capability.IO_MC in device.capabilities:
        return True
    unasked = not refused and not request.pixel_format and request.size in (None, current.size)
    return (
        unasked and current.pixel_format.readable and not device.frame_sizes(current.pixel_format)
    )


def _modes_of(device: Device, pixel_format: PixelFormat, request: Request) -> list[Mode]:
    wanted = request.size or request.usual_size
    sizes: list[Size | SizeRange | None] = [*device.frame_sizes(pixel_format)]
    sizes = sizes or [_tried_size(device, pixel_format, wanted)]
    sizes.sort(key=lambda offer: size_miss(size_for(offer, wanted), wanted))
    if request.size or not request.fps:
        del sizes[1:]  # Size outweighs rate, so only the nearest can win.
    return [
        Mode(pixel_format, offer, device.frame_intervals(pixel_format, size_for(offer, wanted)))
        for offer in sizes
    ]


def _tried_size(device: Device, pixel_format: PixelFormat, wanted: Size) -> Size | None:
    try:
        tried = device.try_format(pixel_format, wanted, type=_KIND, field=Field.ANY)
    except FormatError:
        return None
    except DeviceError as error:
        if error.errno not in (*_REFUSALS, errno.EBUSY):
            raise
        return None
    return Size(tried.width, tried.height)
