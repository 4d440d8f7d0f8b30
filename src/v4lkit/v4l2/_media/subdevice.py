"""Sub-devices: sensors, receivers, scalers and lenses."""

import errno
import numbers
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ..._errors import DeviceError, FormatError, Unsupported
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import MAX_ENTRIES, endless, fill, new
from ..._native._device import ffi, lib
from .._controls.mapping import ControlCalls
from .._core.bus_codes import BusCode
from .._core.events import EventCalls
from .._core.formats import Field
from .._core.geometry import (
    Rect,
    Size,
    SizeRange,
    as_rect,
    as_size,
    fraction_of,
    interval_for,
    rate_of,
)
from .._settings.debug import DebugCalls
from .._settings.selection import SelectionFlag, SelectionTarget, exchange_selection
from .._settings.standards import StandardCalls
from .._settings.timings import TimingCalls
from .bus_format import BusFormat, Colorspace, Quantization, TransferFunction, YcbcrEncoding

_ENUMS: dict[str, type[OpenEnum]] = {
    "code": BusCode,
    "field": Field,
    "colorspace": Colorspace,
    "ycbcr_enc": YcbcrEncoding,
    "quantization": Quantization,
    "xfer_func": TransferFunction,
}


_MOST_ROUTES = 256


@dataclass(frozen=True)
class Route:
    """A way through a sub-device, from a stream on its pad `sink` to one on its pad `source`."""

    sink: int
    source: int
    sink_stream: int = 0
    source_stream: int = 0
    active: bool = True

    def __str__(self) -> str:
        ends = f"{self.sink}/{self.sink_stream} -> {self.source}/{self.source_stream}"
        return ends if self.active else f"{ends} (off)"


def _which(trial: bool) -> int:
    return int(lib.V4L2_SUBDEV_FORMAT_TRY if trial else lib.V4L2_SUBDEV_FORMAT_ACTIVE)


class SubDevice(ControlCalls, EventCalls, StandardCalls, TimingCalls, DebugCalls):
    """An open /dev/v4l-subdev* node, by path or number. `pad` is the index of one of its pads.

    With `trial=True` a call works on a scratch state that belongs to this object, and leaves the
    hardware alone. `stream` picks one of several streams on a pad, which needs routing: see
    `get_routes`.
    """

    def __init__(self, path: str | os.PathLike[str] | int) -> None:
        super().__init__(f"/dev/v4l-subdev{path}" if isinstance(path, int) else path)
        # Before Linux 5.10 a sub-device cannot say that it is one, but a video node can.
        if self._node.ioctl("VIDIOC_QUERYCAP", new("v4l2_capability"), allow=range(4096)) >= 0:
            self.close()
            raise Unsupported(f"{self.path} is no sub-device. Open it as a Device.")
        self._has_streams: bool | None = None

    @property
    def read_only(self) -> bool:
        """Whether only the driver may change its formats. Linux before 5.10 cannot say."""
        struct = new("v4l2_subdev_capability")
        self._node.ioctl("VIDIOC_SUBDEV_QUERYCAP", struct, allow=(errno.ENOTTY,))
        return bool(struct.capabilities & lib.V4L2_SUBDEV_CAP_RO_SUBDEV)

    def codes(self, pad: int = 0, *, stream: int = 0) -> list[BusCode]:
        """The bus formats that a pad offers."""
        found = self._entries("MBUS_CODE", "mbus_code_enum", pad, stream)
        return [BusCode(each.code) for each in found]

    def frame_sizes(
        self, code: BusCode | str, pad: int = 0, *, stream: int = 0
    ) -> list[Size | SizeRange]:
        """A bus format's sizes. Not every size within a range need be possible."""
        sizes: list[Size | SizeRange] = []
        code = member(BusCode, code)
        for each in self._entries("FRAME_SIZE", "frame_size_enum", pad, stream, code=code):
            low, high = Size(each.min_width, each.min_height), Size(each.max_width, each.max_height)
            sizes.append(low if low == high else SizeRange(low, high, Size(1, 1)))
        return sizes

    def frame_intervals(
        self, code: BusCode | str, size: Sequence[int], pad: int = 0, *, stream: int = 0
    ) -> list[Fraction]:
        """The seconds for each frame. Most raw sensors list none: blanking sets their rate."""
        mode = {"code": member(BusCode, code), **as_size(size)._asdict()}
        found = self._entries("FRAME_INTERVAL", "frame_interval_enum", pad, stream, **mode)
        return [interval for each in found if (interval := fraction_of(each.interval))]

    def get_format(self, pad: int = 0, *, stream: int = 0, trial: bool = False) -> BusFormat:
        """A pad's format."""
        struct = self._struct("format", pad, stream, which=_which(trial))
        return self._exchange_format("VIDIOC_SUBDEV_G_FMT", struct, stream)

    def set_format(
        self,
        fmt: BusFormat | BusCode | str | None = None,
        size: Sequence[int] | None = None,
        *,
        pad: int = 0,
        stream: int = 0,
        trial: bool = False,
    ) -> BusFormat:
        """Asks for a whole format, or a code or size, and returns what the driver granted."""
        wanted = (
            fmt if isinstance(fmt, BusFormat) else self.get_format(pad, stream=stream, trial=trial)
        )
        if fmt is not None and not isinstance(fmt, BusFormat):
            code = member(BusCode, fmt)
            wanted = wanted if code == wanted.code else BusFormat(code, *wanted.size, wanted.field)
        if size is not None:
            width, height = as_size(size)
            wanted = replace(wanted, width=width, height=height)
        struct = self._struct("format", pad, stream, which=_which(trial))
        named = {name: member(kind, getattr(wanted, name)) for name, kind in _ENUMS.items()}
        fill(struct.format, width=wanted.width, height=wanted.height, **named)
        return self._exchange_format("VIDIOC_SUBDEV_S_FMT", struct, stream)

    def get_selection(
        self, target: SelectionTarget | str, pad: int = 0, *, stream: int = 0, trial: bool = False
    ) -> Rect:
        """One of a pad's rectangles, such as "crop" or "crop_bounds"."""
        struct = self._selection(target, pad, stream, trial)
        return exchange_selection(self._node, "VIDIOC_SUBDEV_G_SELECTION", struct)

    def set_selection(
        self,
        target: SelectionTarget | str,
        rect: Sequence[int],
        *,
        pad: int = 0,
        stream: int = 0,
        flags: SelectionFlag | int | str = 0,
        trial: bool = False,
    ) -> Rect:
        """Asks for a rectangle and returns the one granted."""
        struct = self._selection(target, pad, stream, trial)
        fill(struct, flags=member(SelectionFlag, flags), r=as_rect(rect)._asdict())
        return exchange_selection(self._node, "VIDIOC_SUBDEV_S_SELECTION", struct)

    def get_fps(self, pad: int = 0, *, stream: int = 0) -> Fraction | None:
        """The frames per second, or None if the driver does not say."""
        struct = self._struct("frame_interval", pad, stream)
        self._node.ioctl(
            "VIDIOC_SUBDEV_G_FRAME_INTERVAL", struct, allow=(errno.ENOTTY, errno.EINVAL)
        )
        return rate_of(struct.interval)

    def set_fps(self, fps: float | Fraction, pad: int = 0, *, stream: int = 0) -> Fraction | None:
        """Asks for a rate and returns the one granted."""
        struct = self._struct("frame_interval", pad, stream, interval=interval_for(fps))
        self._node.ioctl("VIDIOC_SUBDEV_S_FRAME_INTERVAL", struct)
        return rate_of(struct.interval)

    def get_routes(self, *, trial: bool = False) -> list[Route] | None:
        """The routing table, or None if the sub-device has none or the kernel does not show it.

        Routing needs Linux 6.10, built with its streams interface switched on.
        """
        return self._exchange_routes("VIDIOC_SUBDEV_G_ROUTING", [], trial)

    def set_routes(self, routes: Iterable[Route], *, trial: bool = False) -> list[Route]:
        """Replaces the routing table, and returns the one granted.

        The driver resets the formats and rectangles of all pads. A table that the hardware cannot
        carry out raises FormatError.
        """
        wanted = list(routes) if isinstance(routes, Iterable) else [routes]
        if len(wanted) > _MOST_ROUTES or not all(isinstance(each, Route) for each in wanted):
            raise FormatError(f"Give a list of up to {_MOST_ROUTES} Routes, not {routes!r:.60}.")
        granted = self._exchange_routes("VIDIOC_SUBDEV_S_ROUTING", wanted, trial)
        if granted is None:
            raise Unsupported(
                f"VIDIOC_SUBDEV_S_ROUTING failed on {self.path}: it has no routing table, or the "
                "kernel was built with its streams interface off, as most are.",
                errno.ENOTTY,
            )
        return granted

    def _exchange_routes(
        self, request: str, routes: list[Route], trial: bool
    ) -> list[Route] | None:
        table = ffi.new("struct v4l2_subdev_route[]", _MOST_ROUTES)
        for entry, route in zip(table, routes, strict=False):
            fill(entry, sink_pad=route.sink, sink_stream=route.sink_stream)
            fill(entry, source_pad=route.source, source_stream=route.source_stream)
            entry.flags = lib.V4L2_SUBDEV_ROUTE_FL_ACTIVE if route.active else 0
        struct = ffi.new("vk_subdev_routing *")
        fill(struct, which=_which(trial), len_routes=len(table), num_routes=len(routes))
        struct.routes = int(ffi.cast("uintptr_t", table))
        # Here ENXIO does not mean that the device is gone.
        refusals = (errno.EINVAL, errno.ENXIO, errno.E2BIG)
        result = self._node.ioctl(request, struct, allow=(errno.ENOTTY, *refusals))
        if -result in refusals and "_S_" in request:
            listed = ", ".join(map(str, routes)) or "none"
            raise FormatError(f"{self.path} cannot carry out these routes: {listed}.")
        if result < 0:
            return None
        return [
            Route(
                e.sink_pad,
                e.source_pad,
                e.sink_stream,
                e.source_stream,
                bool(e.flags & lib.V4L2_SUBDEV_ROUTE_FL_ACTIVE),
            )
            for e in table[0 : min(struct.num_routes, len(table))]
        ]

    def _struct(self, name: str, pad: int, stream: int, **fields: Any) -> Any:
        struct = new(f"v4l2_subdev_{name}", pad=pad, **fields)
        if not isinstance(stream, numbers.Integral) or not 0 <= stream < 2**32:
            raise FormatError(f"stream must be a whole number from 0 up, not {stream!r}.")
        if stream:
            self._use_streams()
            getattr(lib, f"vk_stream_of_{name}")(struct)[0] = stream
        return struct

    def _use_streams(self) -> None:
        """Unless it is told that we know of streams, the kernel takes each for stream 0."""
        if self._has_streams is None:
            wanted = lib.V4L2_SUBDEV_CLIENT_CAP_STREAMS
            struct = new("v4l2_subdev_client_capability", capabilities=wanted)
            result = self._node.ioctl("VIDIOC_SUBDEV_S_CLIENT_CAP", struct, allow=(errno.ENOTTY,))
            self._has_streams = result >= 0 and bool(struct.capabilities & wanted)
        if not self._has_streams:
            raise Unsupported(
                f"{self.path} has only stream 0: the kernel is older than Linux 6.4, or was built "
                "with its streams interface off."
            )

    def _entries(self, what: str, name: str, pad: int, stream: int, **fields: Any) -> list[Any]:
        request = f"VIDIOC_SUBDEV_ENUM_{what}"
        found: list[Any] = []
        for index in range(MAX_ENTRIES):
            entry = self._struct(name, pad, stream, index=index, which=_which(False), **fields)
            if self._node.ioctl(request, entry, allow=(errno.EINVAL, errno.ENOTTY)) < 0:
                return found
            found.append(entry)
        raise endless(self._node, request)

    def _selection(self, target: SelectionTarget | str, pad: int, stream: int, trial: bool) -> Any:
        target = member(SelectionTarget, target)
        return self._struct("selection", pad, stream, which=_which(trial), target=target)

    def _exchange_format(self, request: str, struct: Any, stream: int) -> BusFormat:
        pad = f"pad {struct.pad}" + (f" and stream {stream}" if stream else "")
        if self._node.ioctl(request, struct, allow=(errno.EINVAL,)) < 0:
            raise DeviceError(
                f"{request} failed on {self.path}: it has no {pad} with a format. A pad that no "
                "route passes has none.",
                errno.EINVAL,
            )
        fmt = struct.format
        named: dict[str, Any] = {name: kind(getattr(fmt, name)) for name, kind in _ENUMS.items()}
        return BusFormat(width=fmt.width, height=fmt.height, **named)
