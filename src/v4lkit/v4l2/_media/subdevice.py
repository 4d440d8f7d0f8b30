"""Sub-devices: sensors, receivers, scalers and lenses."""

import errno
import os
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..._errors import DeviceError, Unsupported
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import entries, fill, new
from ..._native._device import lib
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


def _which(trial: bool) -> int:
    return int(lib.V4L2_SUBDEV_FORMAT_TRY if trial else lib.V4L2_SUBDEV_FORMAT_ACTIVE)


class SubDevice(ControlCalls, EventCalls, StandardCalls, TimingCalls, DebugCalls):
    """An open /dev/v4l-subdev* node, by path or number. `pad` is the index of one of its pads.

    With `trial=True` a call works on a scratch state that belongs to this object, and leaves the
    hardware alone.
    """

    def __init__(self, path: str | os.PathLike[str] | int) -> None:
        super().__init__(f"/dev/v4l-subdev{path}" if isinstance(path, int) else path)
        # Before Linux 5.10 a sub-device cannot say that it is one, but a video node can.
        if self._node.ioctl("VIDIOC_QUERYCAP", new("v4l2_capability"), allow=range(4096)) >= 0:
            self.close()
            raise Unsupported(f"{self.path} is no sub-device. Open it as a Device.")

    @property
    def read_only(self) -> bool:
        """Whether only the driver may change its formats. Linux before 5.10 cannot say."""
        struct = new("v4l2_subdev_capability")
        self._node.ioctl("VIDIOC_SUBDEV_QUERYCAP", struct, allow=(errno.ENOTTY,))
        return bool(struct.capabilities & lib.V4L2_SUBDEV_CAP_RO_SUBDEV)

    def codes(self, pad: int = 0) -> list[BusCode]:
        """The bus formats that a pad offers."""
        found = self._entries("MBUS_CODE", "v4l2_subdev_mbus_code_enum", pad=pad)
        return [BusCode(each.code) for each in found]

    def frame_sizes(self, code: BusCode | str, pad: int = 0) -> list[Size | SizeRange]:
        """A bus format's sizes. Not every size within a range need be possible."""
        sizes: list[Size | SizeRange] = []
        mode = {"pad": pad, "code": member(BusCode, code)}
        for each in self._entries("FRAME_SIZE", "v4l2_subdev_frame_size_enum", **mode):
            low, high = Size(each.min_width, each.min_height), Size(each.max_width, each.max_height)
            sizes.append(low if low == high else SizeRange(low, high, Size(1, 1)))
        return sizes

    def frame_intervals(
        self, code: BusCode | str, size: Sequence[int], pad: int = 0
    ) -> list[Fraction]:
        """The seconds for each frame. Most raw sensors list none: blanking sets their rate."""
        mode = {"pad": pad, "code": member(BusCode, code), **as_size(size)._asdict()}
        found = self._entries("FRAME_INTERVAL", "v4l2_subdev_frame_interval_enum", **mode)
        return [interval for each in found if (interval := fraction_of(each.interval))]

    def get_format(self, pad: int = 0, *, trial: bool = False) -> BusFormat:
        """A pad's format."""
        struct = new("v4l2_subdev_format", pad=pad, which=_which(trial))
        return self._exchange_format("VIDIOC_SUBDEV_G_FMT", struct)

    def set_format(
        self,
        fmt: BusFormat | BusCode | str | None = None,
        size: Sequence[int] | None = None,
        *,
        pad: int = 0,
        trial: bool = False,
    ) -> BusFormat:
        """Asks for a whole format, or a code or size, and returns what the driver granted."""
        wanted = fmt if isinstance(fmt, BusFormat) else self.get_format(pad, trial=trial)
        if fmt is not None and not isinstance(fmt, BusFormat):
            code = member(BusCode, fmt)
            wanted = wanted if code == wanted.code else BusFormat(code, *wanted.size, wanted.field)
        if size is not None:
            width, height = as_size(size)
            wanted = replace(wanted, width=width, height=height)
        struct = new("v4l2_subdev_format", pad=pad, which=_which(trial))
        named = {name: member(kind, getattr(wanted, name)) for name, kind in _ENUMS.items()}
        fill(struct.format, width=wanted.width, height=wanted.height, **named)
        return self._exchange_format("VIDIOC_SUBDEV_S_FMT", struct)

    def get_selection(
        self, target: SelectionTarget | str, pad: int = 0, *, trial: bool = False
    ) -> Rect:
        """One of a pad's rectangles, such as "crop" or "crop_bounds"."""
        struct = self._selection(target, pad, trial)
        return exchange_selection(self._node, "VIDIOC_SUBDEV_G_SELECTION", struct)

    def set_selection(
        self,
        target: SelectionTarget | str,
        rect: Sequence[int],
        *,
        pad: int = 0,
        flags: SelectionFlag | int | str = 0,
        trial: bool = False,
    ) -> Rect:
        """Asks for a rectangle and returns the one granted."""
        struct = self._selection(target, pad, trial)
        fill(struct, flags=member(SelectionFlag, flags), r=as_rect(rect)._asdict())
        return exchange_selection(self._node, "VIDIOC_SUBDEV_S_SELECTION", struct)

    def get_fps(self, pad: int = 0) -> Fraction | None:
        """The frames per second, or None if the driver does not say."""
        struct = new("v4l2_subdev_frame_interval", pad=pad)
        self._node.ioctl(
            "VIDIOC_SUBDEV_G_FRAME_INTERVAL", struct, allow=(errno.ENOTTY, errno.EINVAL)
        )
        return rate_of(struct.interval)

    def set_fps(self, fps: float | Fraction, pad: int = 0) -> Fraction | None:
        """Asks for a rate and returns the one granted."""
        struct = new("v4l2_subdev_frame_interval", pad=pad, interval=interval_for(fps))
        self._node.ioctl("VIDIOC_SUBDEV_S_FRAME_INTERVAL", struct)
        return rate_of(struct.interval)

    def _entries(self, what: str, struct: str, **fields: Any) -> list[Any]:
        request = f"VIDIOC_SUBDEV_ENUM_{what}"
        return list(entries(self._node, request, struct, which=_which(False), **fields))

    def _selection(self, target: SelectionTarget | str, pad: int, trial: bool) -> Any:
        target = member(SelectionTarget, target)
        return new("v4l2_subdev_selection", pad=pad, which=_which(trial), target=target)

    def _exchange_format(self, request: str, struct: Any) -> BusFormat:
        pad = struct.pad
        if self._node.ioctl(request, struct, allow=(errno.EINVAL,)) < 0:
            raise DeviceError(
                f"{request} failed on {self.path}: it has no pad {pad} with a format.", errno.EINVAL
            )
        fmt = struct.format
        named: dict[str, Any] = {name: kind(getattr(fmt, name)) for name, kind in _ENUMS.items()}
        return BusFormat(width=fmt.width, height=fmt.height, **named)
