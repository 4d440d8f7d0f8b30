"""Overlays: video drawn straight into a framebuffer, and a framebuffer blended over an output."""

import enum
import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._errors import FormatError, Unsupported
from ..._kernel.enums import member
from ..._kernel.handle import fill, new
from ..._kernel.node import Node
from ..._native._device import ffi
from ..._warn import warn
from ...pixels import Format
from .._core.capabilities import BufferType, DeviceBase
from .._core.formats import DriverFormat, Field
from .._core.geometry import Rect, as_rect, rect_of

_MOST_CLIPS = 2048  # the kernel's limit


class OverlayCapability(enum.IntFlag):
    """`V4L2_FBUF_CAP_*`."""

    EXTERNOVERLAY = 0x1
    CHROMAKEY = 0x2
    LIST_CLIPPING = 0x4
    BITMAP_CLIPPING = 0x8
    LOCAL_ALPHA = 0x10
    GLOBAL_ALPHA = 0x20
    LOCAL_INV_ALPHA = 0x40
    SRC_CHROMAKEY = 0x80


class OverlayFlag(enum.IntFlag):
    """`V4L2_FBUF_FLAG_*`."""

    PRIMARY = 0x1
    OVERLAY = 0x2
    CHROMAKEY = 0x4
    LOCAL_ALPHA = 0x8
    GLOBAL_ALPHA = 0x10
    LOCAL_INV_ALPHA = 0x20
    SRC_CHROMAKEY = 0x40


@dataclass(frozen=True)
class Framebuffer:
    """`base` is a physical address. `format` is None if the driver has none yet."""

    capabilities: OverlayCapability
    flags: OverlayFlag
    base: int
    format: Format | None


@dataclass(frozen=True)
class Window:
    """Where the overlay shows. `clips` hide parts of it; `chroma_key` is a framebuffer pixel."""

    rect: Rect
    field: Field
    chroma_key: int
    global_alpha: int
    clips: tuple[Rect, ...]


class Overlay:
    """A node's capture or output overlay."""

    def __init__(self, node: Node, type: BufferType) -> None:
        self._node = node
        self.type = type

    @property
    def framebuffer(self) -> Framebuffer:
        struct = self._read_framebuffer()
        fmt = struct.fmt
        layout = DriverFormat(
            fmt.pixelformat, fmt.width, fmt.height, (fmt.bytesperline,), colorspace=fmt.colorspace
        )
        return Framebuffer(
            OverlayCapability(struct.capability),
            OverlayFlag(struct.flags),
            int(ffi.cast("uintptr_t", struct.base)),
            layout.format if fmt.width and fmt.height and fmt.pixelformat else None,
        )

    def set_framebuffer(
        self,
        *,
        flags: OverlayFlag | int | str | None = None,
        format: Format | None = None,
        base: int | None = None,
    ) -> Framebuffer:
        """Changes what is given. An output overlay takes only `flags`.

        Only root may give `base`: the device will write to that physical address.
        """
        struct = self._read_framebuffer()
        if flags is not None:
            fill(struct, flags=member(OverlayFlag, flags))
        if format is not None:
            sizes = {"bytesperline": format.strides[0], "sizeimage": format.nbytes}
            code = format.pixel_format.code
            fill(struct.fmt, pixelformat=code, width=format.width, height=format.height, **sizes)
        if base is not None:
            if not isinstance(base, int) or not 0 <= base < 256 ** ffi.sizeof("void *"):
                raise FormatError(f"base must be a physical address, not {base!r}.")
            struct.base = ffi.cast("void *", base)
        self._node.ioctl("VIDIOC_S_FBUF", struct)
        return self.framebuffer

    @property
    def window(self) -> Window:
        room = (Rect(0, 0, 0, 0),) * _MOST_CLIPS
        return self._exchange("VIDIOC_G_FMT", Window(room[0], Field.ANY, 0, 0, room))

    def set_window(
        self,
        rect: Sequence[int] | None = None,
        *,
        clips: Sequence[Sequence[int]] | None = None,
        mask: Any = None,
        chroma_key: int | None = None,
        global_alpha: int | None = None,
        field: Field | str | None = None,
        trial: bool = False,
    ) -> Window:
        """Changes what is given, and returns the window granted. `trial` only asks.

        `mask` is a boolean array of the granted window's shape, true where video shows. It lasts
        until the next call. Current kernels ignore `clips` and `mask`, which gives a warning.
        """
        given: dict[str, Any] = {
            "rect": None if rect is None else as_rect(rect),
            "clips": None if clips is None else tuple(map(as_rect, clips)),
            "field": None if field is None else member(Field, field),
            "chroma_key": chroma_key,
            "global_alpha": global_alpha,
        }
        wanted = replace(self.window, **{k: v for k, v in given.items() if v is not None})
        if len(wanted.clips) > _MOST_CLIPS:
            raise FormatError(
                f"An overlay takes up to {_MOST_CLIPS} clips, not {len(wanted.clips)}."
            )
        bitmap = None if mask is None else self._bitmap(wanted, np.asarray(mask, bool))
        can = self.framebuffer.capabilities
        if given["clips"] and OverlayCapability.LIST_CLIPPING not in can:
            warn(f"{self._node.path} ignores `clips`, as all drivers of current kernels do.")
        if mask is not None and OverlayCapability.BITMAP_CLIPPING not in can:
            warn(f"{self._node.path} ignores `mask`, as all drivers of current kernels do.")
        return self._exchange("VIDIOC_TRY_FMT" if trial else "VIDIOC_S_FMT", wanted, bitmap)

    def start(self) -> None:
        """Shows the overlay until `stop()`."""
        self._node.ioctl("VIDIOC_OVERLAY", ffi.new("int *", 1))

    def stop(self) -> None:
        self._node.ioctl("VIDIOC_OVERLAY", ffi.new("int *", 0))

    def _read_framebuffer(self) -> Any:
        struct = new("v4l2_framebuffer")
        self._node.ioctl("VIDIOC_G_FBUF", struct)
        return struct

    def _bitmap(self, wanted: Window, mask: Any) -> Any:
        # The driver reads as many bytes as the window that it grants needs.
        granted = self._exchange("VIDIOC_TRY_FMT", wanted).rect
        if mask.shape != (granted.height, granted.width):
            raise FormatError(
                f"The mask is {mask.shape}; the window needs {granted.height, granted.width}."
            )
        return ffi.from_buffer(np.packbits(mask, axis=1, bitorder="little").tobytes())

    def _exchange(self, request: str, window: Window, bitmap: Any = None) -> Window:
        struct = new("v4l2_format", type=self.type)
        win = struct.fmt.win
        clips = ffi.new("struct v4l2_clip[]", [{"c": each._asdict()} for each in window.clips])
        fill(win, w=window.rect._asdict(), field=window.field, clipcount=len(clips))
        fill(win, chromakey=window.chroma_key, global_alpha=window.global_alpha)
        win.clips = clips if window.clips else ffi.NULL
        win.bitmap = ffi.NULL if bitmap is None else bitmap
        self._node.ioctl(request, struct)
        granted = (rect_of(clip.c) for clip in list(clips)[: win.clipcount])
        kept = tuple(each for each in granted if each.width and each.height)
        return Window(rect_of(win.w), Field(win.field), win.chromakey, win.global_alpha, kept)


class OverlayCalls(DeviceBase):
    @functools.cached_property
    def overlay(self) -> Overlay:
        """The node's overlay. It has either one for capture or one for output."""
        for kind in (BufferType.VIDEO_OVERLAY, BufferType.VIDEO_OUTPUT_OVERLAY):
            if kind in self.buffer_types:
                return Overlay(self._node, kind)
        raise Unsupported(f"{self.path} has no overlay: the driver lacks VIDIOC_OVERLAY.")
