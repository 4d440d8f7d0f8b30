"""Asking the driver which controls it has."""

import errno
import functools
import itertools
import logging
import math
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass

from ..._errors import DeviceError, Disconnected
from ..._kernel.errno_messages import explain
from ..._kernel.handle import MAX_ENTRIES, endless, new
from ..._kernel.node import Node, name_of
from ..._native._device import ffi, lib
from .._core.control_types import ControlClass, ControlFlag, ControlType
from .._uvc.stalls import ANY_ERRNO, is_uvc

_log = logging.getLogger("v4lkit")

MAX_PAYLOAD = 64 << 20

# What a camera answers for a control that it advertises but does not implement, or that it will
# not speak of in its present state. Under uvcvideo, EINVAL can mean that too.
_FAULTS = (
    *(errno.EIO, errno.EPIPE, errno.EPROTO, errno.EILSEQ, errno.EOVERFLOW, errno.ETIME),
    *(errno.ETIMEDOUT, errno.ERANGE, errno.EACCES, errno.EBUSY, errno.EREMOTE, errno.EREMOTEIO),
)
# A control that timed out has cost seconds. Listing the controls does not ask it again this soon.
_REST = 60.0
_UVC_IDS = (*range(0x980900, 0x980940), *range(0x9A0900, 0x9A0940))


@dataclass(frozen=True)
class ControlInfo:
    """What the driver says about a control at one moment.

    `shape` is () unless it is an array; for a dynamic array it is the largest shape. The range is
    that of each element, and for a string that of its length.
    """

    id: int
    name: str
    title: str
    type: ControlType
    flags: ControlFlag
    minimum: int
    maximum: int
    step: int
    default: int
    shape: tuple[int, ...]
    element_size: int

    @property
    def control_class(self) -> ControlClass:
        private = self.id >= lib.V4L2_CID_PRIVATE_BASE
        return ControlClass.USER if private else ControlClass(self.id & 0x0FFF_0000)

    @property
    def readable(self) -> bool:
        return not self.flags & ControlFlag.WRITE_ONLY and self.type != ControlType.BUTTON

    @property
    def writable(self) -> bool:
        return not self.flags & ControlFlag.READ_ONLY


def is_lost(error: Exception) -> bool:
    """Whether an error is about the whole device, and not about one control."""
    return isinstance(error, Disconnected) or getattr(error, "errno", None) == errno.EBADF


def has_payload(info: ControlInfo) -> bool:
    return bool(info.flags & ControlFlag.HAS_PAYLOAD) or info.type == ControlType.STRING


def payload_size(info: ControlInfo) -> int:
    size = info.element_size * math.prod(info.shape)
    if not 0 < size <= MAX_PAYLOAD:
        raise DeviceError(
            f"The driver claims {size:,} bytes for {info.name}; the limit is {MAX_PAYLOAD:,}.",
            errno.EPROTO,
        )
    return size


def identifier(title: str) -> str:
    """A title as `v4l2-ctl` spells it: "Gain, Automatic" is gain_automatic."""
    return "_".join(re.findall("[a-z0-9]+", title.lower()))


@functools.lru_cache(maxsize=512)
def _info(struct_name: str, answer: bytes) -> ControlInfo:
    """Each use of a control asks the driver, whose answer seldom changes."""
    struct = ffi.from_buffer(f"struct {struct_name} *", answer)
    extended = struct_name == "v4l2_query_ext_ctrl"
    kind, title = ControlType(struct.type), name_of(struct.name)
    maximum, default = struct.maximum, struct.default_value
    minimum, step = struct.minimum, struct.step
    if kind == ControlType.BITMASK:
        maximum, default = maximum & 0xFFFF_FFFF, default & 0xFFFF_FFFF
    if kind == ControlType.INTEGER64 and not extended:
        minimum, maximum, step = -(2**63), 2**63 - 1, 1
    return ControlInfo(
        id=struct.id,
        name=identifier(title) or f"control_{struct.id:x}",
        title=title,
        type=kind,
        flags=ControlFlag(struct.flags),
        minimum=minimum,
        maximum=maximum,
        step=step,
        default=default,
        shape=tuple(struct.dims)[: struct.nr_of_dims] if extended else (),
        element_size=struct.elem_size if extended else maximum + 1,
    )


class Catalog:
    """A node's controls, found by the newest call that its driver has."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self._extended = True
        # The controls that exist but do not answer, and when each is worth asking again.
        self.silent: dict[int, float] = {}

    @functools.cached_property
    def is_uvc(self) -> bool:
        return is_uvc(self.node)

    def info(self, id: int) -> ControlInfo:
        found = self._ask(id)
        if isinstance(found, int):
            raise explain(self._request, self.node.path, found)
        return found

    def menu(self, info: ControlInfo) -> dict[int, str | int]:
        """The items by index. A menu may have holes."""
        items: dict[int, str | int] = {}
        if info.type in (ControlType.MENU, ControlType.INTEGER_MENU):
            for index in range(max(0, info.minimum), min(info.maximum + 1, 2**32))[:MAX_ENTRIES]:
                item = new("v4l2_querymenu", id=info.id, index=index)
                if self.node.ioctl("VIDIOC_QUERYMENU", item, allow=(errno.EINVAL, *_FAULTS)) >= 0:
                    named = info.type == ControlType.MENU
                    items[index] = name_of(item.name) if named else item.value
        return items

    def all(self) -> list[ControlInfo]:
        """Every usable control, in the order of the ids."""
        self.silent = {}
        found = list(self._by_next())
        if not found and not self.silent:
            found = list(self._by_probing())
        return [info for info in found if self._is_usable(info)]

    def recovered(self, wanted: int | None = None) -> list[ControlInfo]:
        """Those of the silent controls that answer now. It asks `wanted`, or all that are due."""
        now, found = time.monotonic(), []
        for id, due in list(self.silent.items()):
            if id == wanted or (wanted is None and due <= now):
                answer = self._ask(id)
                if isinstance(answer, int):
                    self._note_silent(id, answer)
                elif self._is_usable(answer):
                    self.silent.pop(id, None)
                    found.append(answer)
        return found

    def _is_usable(self, info: ControlInfo) -> bool:
        disabled = info.flags & ControlFlag.DISABLED
        if disabled and self.is_uvc:  # Newer kernels say this of a control that did not answer.
            self._note_silent(info.id, errno.EIO)
        return info.type != ControlType.CTRL_CLASS and not disabled

    def _note_silent(self, id: int, code: int) -> None:
        if id not in self.silent:
            _log.warning("%s: control %#x does not answer", self.node.path, id)
        self.silent[id] = time.monotonic() + _REST if code == errno.ETIMEDOUT else 0.0

    @property
    def _request(self) -> str:
        return "VIDIOC_QUERY_EXT_CTRL" if self._extended else "VIDIOC_QUERYCTRL"

    def _ask(self, id: int, *, following: bool = False) -> ControlInfo | int:
        """The control `id` or the one that follows it, or else the errno."""
        flags = lib.V4L2_CTRL_FLAG_NEXT_CTRL
        flags |= lib.V4L2_CTRL_FLAG_NEXT_COMPOUND if self._extended else 0
        name = "v4l2_query_ext_ctrl" if self._extended else "v4l2_queryctrl"
        struct = new(name, id=id | flags if following else id)
        result = self.node.ioctl(
            self._request, struct, allow=(errno.EINVAL, errno.ENOTTY, *_FAULTS)
        )
        if result == -errno.ENOTTY and self._extended:
            self._extended = False
            return self._ask(id, following=following)
        return -result if result < 0 else _info(name, ffi.buffer(struct)[:])

    def _by_next(self) -> Iterator[ControlInfo]:
        last = 0
        for _ in range(MAX_ENTRIES):
            previous, found = last, self._ask(last, following=True)
            if isinstance(found, int) and (culprit := self._next_uvc_id(last)):
                self._note_silent(last := culprit, found)
                continue
            if found in _FAULTS:
                last, found = self._step_over_fault(last)
                if isinstance(found, int) and found in _FAULTS:
                    self._note_silent(last, found)
                    continue
            if isinstance(found, int) or found.id <= previous:
                return
            yield found
            last = found.id
        raise endless(self.node, self._request)

    def _next_uvc_id(self, last: int) -> int | None:
        """The standard control of a USB camera that follows `last`, found without the camera.

        A camera can make a query fail with EINVAL, which otherwise ends the list. But uvcvideo
        looks all ids of a call up first: given an impossible second one, it blames that one only
        if the first exists.
        """
        items = ffi.new("struct v4l2_ext_control[2]")
        call = new("v4l2_ext_controls", count=2, controls=items)
        ids: tuple[int, ...] = _UVC_IDS if self.is_uvc else ()
        for id in ids:
            if id > last:
                items[0].id = id
                code = -self.node.ioctl("VIDIOC_TRY_EXT_CTRLS", call, allow=ANY_ERRNO)
                if code == errno.EACCES or (code == errno.EINVAL and call.error_idx == 1):
                    return id
        return None

    def _step_over_fault(self, last: int) -> tuple[int, ControlInfo | int]:
        """The first id after `last` that exists. The failed call did not say whose fault it was."""
        starts = [each + offset for each in ControlClass for offset in (0, 0x900, 0x1900)]
        for start in (
            last + 1,
            *(each for each in (*starts, lib.V4L2_CID_PRIVATE_BASE) if each > last),
        ):
            for id in range(start, start + 0x100):
                if (found := self._ask(id)) != errno.EINVAL:
                    return id, found
        return last, errno.EINVAL

    def _by_probing(self) -> Iterator[ControlInfo]:
        """For drivers older than NEXT_CTRL: the user controls, then the private ones in a row."""
        user = (self._ask(lib.V4L2_CID_BASE + offset) for offset in range(0x40))
        private = (self._ask(lib.V4L2_CID_PRIVATE_BASE + offset) for offset in range(MAX_ENTRIES))
        present = itertools.takewhile(
            lambda found: found not in (errno.EINVAL, errno.ENOTTY), private
        )
        return (each for each in itertools.chain(user, present) if not isinstance(each, int))
