"""Sets a digital receiver to the signal that it sees."""

import errno
from contextlib import suppress

from ..._errors import DeviceError, Disconnected, Unsupported
from ...v4l2 import Device, DvTimings, SubDevice

_PROBLEMS = {
    errno.ENOLINK: "has no signal. Check the cable and the source",
    errno.ENOLCK: "has no stable signal",
    errno.ERANGE: "has a signal that it cannot take. Choose another mode on the source",
}
# Receivers measure the clock, a little differently each time. 59.94 and 60 Hz are 0.1% apart.
_SAME_CLOCK = 0.0005


def follow_timings(receiver: Device | SubDevice) -> str:
    """Returns a sentence on what is wrong with the signal, or nothing.

    A source that was plugged in before we listened has sent no event, so this is for every start.
    """
    try:
        signal = receiver.detect_dv_timings()
    except DeviceError as error:
        return _problem(receiver, error)
    with suppress(Unsupported):
        if _alike(signal, receiver.dv_timings):
            return ""  # Setting them again would reset the format and the crop.
    try:
        receiver.dv_timings = signal
    except DeviceError as error:
        if error.errno in (errno.EINVAL, errno.ERANGE):
            return f"{receiver.path} {_PROBLEMS[errno.ERANGE]}."
        if not isinstance(error, Unsupported) and error.errno != errno.EPERM:
            raise
    return ""


def signal_problem(receiver: Device | SubDevice) -> str:
    """The same sentence, with nothing set."""
    try:
        receiver.detect_dv_timings()
    except DeviceError as error:
        return _problem(receiver, error)
    return ""


def _problem(receiver: Device | SubDevice, error: DeviceError) -> str:
    if isinstance(error, Disconnected):
        raise error
    if error.errno not in _PROBLEMS:
        return ""
    advice = ""
    with suppress(DeviceError):
        if error.errno == errno.ENOLINK and not receiver.get_edid():
            command = f"v4lkit set {receiver.path} --edid FILE"
            advice = f" A source sends nothing until it is offered an EDID: `{command}`."
    return f"{receiver.path} {_PROBLEMS[error.errno]}.{advice}"


def _alike(one: DvTimings, other: DvTimings) -> bool:
    shapes = [(each.width, each.height, each.interlaced, each.total_size) for each in (one, other)]
    return shapes[0] == shapes[1] and abs(one.fps - other.fps) <= _SAME_CLOCK * one.fps
