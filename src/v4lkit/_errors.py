"""The exceptions. A message says what was tried, on what, why it failed and what to do."""

import errno as _errno


class Error(Exception):
    """The base of every error that v4lkit raises."""


class FormatError(Error, ValueError):
    """A format, an option or a piece of data is not what it must be."""


class CorruptFrame(FormatError):
    """One frame is damaged or cut short. The frames after it may be fine."""


class DeviceError(Error, OSError):
    """A device refused a call. `errno` holds the driver's reason, if it gave one."""

    _default_errno: int | None = None

    def __init__(self, message: str, errno: int | None = None) -> None:
        super().__init__(message)
        self.errno = self._default_errno if errno is None else errno

    def __reduce__(self) -> tuple[type["DeviceError"], tuple[str, int | None]]:
        return type(self), (str(self), self.errno)


class Timeout(DeviceError, TimeoutError):
    """The device did not answer in time."""

    _default_errno = _errno.ETIMEDOUT


class Disconnected(DeviceError):
    """The device is gone."""

    _default_errno = _errno.ENODEV


class Unsupported(DeviceError):
    """The driver lacks this call or feature."""

    _default_errno = _errno.ENOTTY
