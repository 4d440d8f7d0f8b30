"""Turns a driver's errno into an error that says what to do."""

import errno
import os
from pathlib import Path

from ._errors import DeviceError, Disconnected, Timeout, Unsupported


def explain(call: str, path: Path, code: int) -> DeviceError:
    """The error for `call` (an ioctl's name, "open", "read", ...) failing on `path`."""
    failed = f"Cannot open {path}" if call == "open" else f"{call} failed on {path}"
    if code == errno.ENOTTY:
        return Unsupported(f"{failed}: the driver does not support {call}.", code)
    if code in (errno.ENODEV, errno.ENXIO):
        return Disconnected(f"{failed}: the device is gone. Was it unplugged?", code)
    if code == errno.ETIMEDOUT:
        return Timeout(f"{failed}: the device did not answer in time.", code)
    return DeviceError(f"{failed}: {os.strerror(code)}.", code)
