"""Cropping, composing and the pixel aspect."""

import enum
import errno
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..._errors import DeviceError, Unsupported
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import new
from ..._kernel.node import Node
from .._core.capabilities import BufferType, DeviceBase
from .._core.geometry import Rect, as_rect, fraction_of, rect_of


class SelectionTarget(OpenEnum):
    """Which rectangle is meant (`V4L2_SEL_TGT_*`)."""

    CROP = 0x0
    CROP_DEFAULT = 0x1
    CROP_BOUNDS = 0x2
    NATIVE_SIZE = 0x3
    COMPOSE = 0x100
    COMPOSE_DEFAULT = 0x101
    COMPOSE_BOUNDS = 0x102
    COMPOSE_PADDED = 0x103


class SelectionFlag(enum.IntFlag):
    """How the driver may round a rectangle (`V4L2_SEL_FLAG_*`): only up, or only down."""

    GE = 0x1
    LE = 0x2
    KEEP_CONFIG = 0x4


def exchange_selection(node: Node, request: str, struct: Any) -> Rect:
    """Sends a video node's or a sub-device's selection call."""
    name = SelectionTarget(struct.target).name.lower()
    result = node.ioctl(request, struct, allow=(errno.EINVAL, errno.ERANGE))
    if result == -errno.EINVAL:
        verb = "set" if "_S_" in request else "give"
        raise Unsupported(
            f"{request} failed on {node.path}: it cannot {verb} a {name} rectangle here.", -result
        )
    if result < 0:
        raise DeviceError(
            f"{request} failed on {node.path}: no {name} rectangle meets the flags.", -result
        )
    return rect_of(struct.r)


def _old_target(kind: BufferType, target: SelectionTarget) -> str | None:
    """What the old crop calls know a target as. On an output they mean composing."""
    head, _, tail = target.name.partition("_")
    if head != ("COMPOSE" if kind.is_output else "CROP"):
        return None
    return {"": "c", "DEFAULT": "defrect", "BOUNDS": "bounds"}.get(tail)


class SelectionCalls(DeviceBase):
    @property
    def crop(self) -> Rect:
        """The part of the source that is used. Setting it may change the format."""
        return self.get_selection(SelectionTarget.CROP)

    @crop.setter
    def crop(self, rect: Sequence[int]) -> None:
        self.set_selection(SelectionTarget.CROP, rect)

    @property
    def compose(self) -> Rect:
        """Where the cropped part lands: in the buffer, or for an output on the screen."""
        return self.get_selection(SelectionTarget.COMPOSE)

    @compose.setter
    def compose(self, rect: Sequence[int]) -> None:
        self.set_selection(SelectionTarget.COMPOSE, rect)

    def get_selection(
        self, target: SelectionTarget | str, type: BufferType | str | None = None
    ) -> Rect:
        """One of the rectangles, such as "crop" or "crop_bounds"."""
        return self._select("G", member(SelectionTarget, target), type, Rect(0, 0, 0, 0), 0)

    def set_selection(
        self,
        target: SelectionTarget | str,
        rect: Sequence[int],
        *,
        flags: SelectionFlag | int | str = 0,
        type: BufferType | str | None = None,
    ) -> Rect:
        """Asks for a rectangle and returns the one granted."""
        rounding = member(SelectionFlag, flags)
        return self._select("S", member(SelectionTarget, target), type, as_rect(rect), rounding)

    def pixel_aspect(self, type: BufferType | str | None = None) -> Fraction:
        """An unscaled pixel's height over its width: 54/59 for PAL, 1 if the driver is silent."""
        kind = self._buffer_type(type, "VIDIOC_CROPCAP").single_planar
        struct = new("v4l2_cropcap", type=kind)
        silent = (errno.ENOTTY, errno.ENODATA, errno.EINVAL)
        answered = self._node.ioctl("VIDIOC_CROPCAP", struct, allow=silent) >= 0
        return (fraction_of(struct.pixelaspect) if answered else None) or Fraction(1)

    def _select(
        self,
        way: str,
        target: SelectionTarget,
        type: BufferType | str | None,
        rect: Rect,
        flags: int,
    ) -> Rect:
        request = f"VIDIOC_{way}_SELECTION"
        kind = self._buffer_type(type, request).single_planar
        struct = new("v4l2_selection", type=kind, target=target, flags=flags, r=rect._asdict())
        try:
            return exchange_selection(self._node, request, struct)
        except Unsupported as error:
            field = _old_target(kind, target)
            if error.errno != errno.ENOTTY or not field or flags or (way == "S" and field != "c"):
                raise
            try:
                return self._old_crop(kind, field, rect if way == "S" else None)
            except Unsupported:
                raise error from None

    def _old_crop(self, kind: BufferType, field: str, rect: Rect | None) -> Rect:
        if rect is not None:
            self._node.ioctl("VIDIOC_S_CROP", new("v4l2_crop", type=kind, c=rect._asdict()))
        struct = new("v4l2_crop" if field == "c" else "v4l2_cropcap", type=kind)
        self._node.ioctl("VIDIOC_G_CROP" if field == "c" else "VIDIOC_CROPCAP", struct)
        return rect_of(getattr(struct, field))
