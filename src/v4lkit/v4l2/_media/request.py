"""Media requests: a buffer and control values that the driver applies together."""

import errno
import io
import select
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..._errors import DeviceError, Timeout
from ..._kernel.errno_messages import explain
from ..._kernel.read_write import Deadline
from ..._native._device import ffi, lib
from .._controls.mapping import Controls, Key

_REASONS = {
    errno.EBUSY: "the request is queued and not yet done, or the node streams without requests",
    errno.ENOENT: "the request holds no buffer, or lacks a control that the driver needs",
}


class MediaRequest:
    """Fill it with `set_controls` and `Stream.write(request=...)`, then `queue` it.

    It belongs to one thread at a time.
    """

    def __init__(self, fd: int, path: Path) -> None:
        self._file = io.FileIO(fd)
        self._path = path

    def fileno(self) -> int:
        if self._file.closed:
            raise DeviceError(f"This request of {self._path} has been closed.", errno.EBADF)
        return self._file.fileno()

    def set_controls(self, controls: Controls, values: Mapping[Any, Any]) -> None:
        """Stores values for some of a device's `controls`. They take effect with the buffer."""
        controls._bank.write_request(self.fileno(), controls._by_id(values, {}))

    def get_controls(self, controls: Controls, keys: Iterable[Key]) -> dict[str, Any]:
        """The values that were in force when the request was done."""
        return controls._bank.read_request(self.fileno(), [controls[key].id for key in keys])

    def queue(self) -> None:
        """Hands the request to the driver."""
        self._send("MEDIA_REQUEST_IOC_QUEUE")

    def wait(self, timeout: float | None = None) -> None:
        """Returns when the driver is done with the request."""
        deadline, poller = Deadline(timeout), select.poll()
        poller.register(self.fileno(), select.POLLPRI)
        while not (ready := poller.poll(deadline.at_most(3600) * 1000)):
            if deadline.passed:
                raise Timeout(f"A request of {self._path} was not done in {timeout:g} s.")
        if not ready[0][1] & select.POLLPRI:
            raise DeviceError(f"This request of {self._path} has not been queued.", errno.EINVAL)

    def reset(self) -> None:
        """Empties the request, for use with another buffer."""
        self._send("MEDIA_REQUEST_IOC_REINIT")

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> "MediaRequest":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, call: str) -> None:
        code = -lib.vk_ioctl(self.fileno(), getattr(lib, call), ffi.NULL)
        if code in _REASONS:
            raise DeviceError(f"{call} failed on {self._path}: {_REASONS[code]}.", code)
        if code > 0:
            raise explain(call, self._path, code)
