"""The VBI of a `Device`: agreeing on a format, and starting a stream."""

import errno
from typing import Any, Literal

from ..._errors import DeviceError, Unsupported
from ..._kernel.enums import flag_names, member
from ..._kernel.handle import new
from .._core.capabilities import BufferType
from .._streaming.stream import StreamCalls
from ._formats import SlicedFormat, Wanted, fill_raw, fill_sliced, raw_format_of, sliced_format_of
from ._raw import RawFormat
from ._streams import RawStream, SlicedStream

# Sixteen frames ride out half a second's delay, and cost little.
_BUFFERS = 16


class Vbi:
    """The vertical blanking interval of an analog input or output: `Device.vbi`.

    Formats depend on the TV standard, so choose that first. For a node that can both capture and
    send, `Vbi(device, "output")` picks the direction.
    """

    def __init__(
        self, device: StreamCalls, direction: Literal["capture", "output"] | None = None
    ) -> None:
        self._device = device
        if direction is None:
            sends = [each.is_output for each in device.buffer_types if "VBI" in each.name]
            direction = "output" if sends and all(sends) else "capture"
        self._raw = member(BufferType, f"vbi_{direction}")
        self._sliced = member(BufferType, f"sliced_vbi_{direction}")

    @property
    def capabilities(self) -> SlicedFormat:
        """The sliced services that the hardware has for the present standard."""
        found = new("v4l2_sliced_vbi_cap", type=self._sliced)
        return sliced_format_of(self._ask("VIDIOC_G_SLICED_VBI_CAP", found))

    def get_raw_format(self) -> RawFormat:
        return raw_format_of(self._ask("VIDIOC_G_FMT", new("v4l2_format", type=self._raw)).fmt.vbi)

    def try_raw_format(self, wanted: RawFormat) -> RawFormat:
        """What `set_raw_format` would grant."""
        return self._exchange_raw("VIDIOC_TRY_FMT", wanted)

    def set_raw_format(self, wanted: RawFormat) -> RawFormat:
        """Returns what the driver granted."""
        return self._exchange_raw("VIDIOC_S_FMT", wanted)

    def get_sliced_format(self) -> SlicedFormat:
        request = new("v4l2_format", type=self._sliced)
        return sliced_format_of(self._ask("VIDIOC_G_FMT", request).fmt.sliced)

    def try_sliced_format(self, wanted: Wanted) -> SlicedFormat:
        """What `set_sliced_format` would grant."""
        return self._exchange_sliced("VIDIOC_TRY_FMT", wanted)

    def set_sliced_format(self, wanted: Wanted) -> SlicedFormat:
        """Takes services, or a mapping from `(field, line)` to them. Returns what was granted."""
        return self._exchange_sliced("VIDIOC_S_FMT", wanted)

    def raw(
        self,
        format: RawFormat | None = None,
        *,
        io: str | None = None,
        buffers: int = _BUFFERS,
        timeout: float | None = 5.0,
    ) -> RawStream:
        """Starts a raw stream, by default in the driver's present format."""
        granted = self.set_raw_format(format or self.get_raw_format())
        if granted.sample_format != "GREY":
            raise Unsupported(
                f"{self._device.path} samples VBI as {granted.sample_format!r}, not in 8 bits. "
                "Device.stream() gives its buffers as they are."
            )
        stream = self._device.stream(self._raw, io=io, buffers=buffers, timeout=timeout)
        return RawStream(stream, granted)

    def sliced(
        self,
        services: Wanted | None = None,
        *,
        io: str | None = None,
        buffers: int = _BUFFERS,
        timeout: float | None = 5.0,
    ) -> SlicedStream:
        """Starts a sliced stream of these services, or of all. Its `format` tells what it got."""
        offered = self.capabilities.services
        granted = self.set_sliced_format(offered if services is None else services)
        if not granted.services:
            raise Unsupported(
                f"VIDIOC_S_FMT on {self._device.path} granted none of these VBI services. In its "
                f"present TV standard it has: {', '.join(flag_names(offered)) or 'none'}.",
                errno.EINVAL,
            )
        stream = self._device.stream(self._sliced, io=io, buffers=buffers, timeout=timeout)
        return SlicedStream(stream, granted)

    def _exchange_raw(self, call: str, wanted: RawFormat) -> RawFormat:
        request = new("v4l2_format", type=self._raw)
        fill_raw(request.fmt.vbi, wanted)
        return raw_format_of(self._ask(call, request).fmt.vbi)

    def _exchange_sliced(self, call: str, wanted: Wanted) -> SlicedFormat:
        request = new("v4l2_format", type=self._sliced)
        fill_sliced(request.fmt.sliced, wanted)
        return sliced_format_of(self._ask(call, request).fmt.sliced)

    def _ask(self, call: str, request: Any) -> Any:
        self._device._buffer_type(BufferType(request.type), call)
        if self._device._node.ioctl(call, request, allow=(errno.EINVAL,)) < 0:
            raise DeviceError(
                f"{call} failed on {self._device.path}: the driver refused it (EINVAL). VBI needs "
                "an analog TV input or output to be selected, not a webcam or HDMI.",
                errno.EINVAL,
            )
        return request
