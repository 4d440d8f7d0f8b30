"""Moving control values between the program and the driver."""

import errno
from collections.abc import Sequence
from typing import Any, Literal

from ..._errors import DeviceError
from ..._kernel.errno_messages import explain
from ..._kernel.handle import new
from ..._kernel.node import Node
from ..._native._device import ffi, lib
from .._core.control_types import ControlType
from .._uvc.stalls import ANY_ERRNO, STALLS, is_uvc
from .query import ControlInfo, has_payload, payload_size
from .values import Raw

Change = tuple[ControlInfo, Raw]
Which = Literal["CUR", "DEF", "MIN", "MAX"]

_REASONS = {
    errno.EACCES: "the driver does not allow it now. An automatic mode may be in charge of it",
    errno.EBUSY: "it is locked, by a running stream or by a program with a higher priority",
    errno.ERANGE: "the driver finds the value out of range",
    errno.EINVAL: "the driver finds the value invalid, or in conflict with another control",
}


def read(
    node: Node,
    infos: Sequence[ControlInfo],
    *,
    which: Which = "CUR",
    request_fd: int | None = None,
) -> list[Raw]:
    """The present values, the defaults, the limits or those of a media request, in one call."""
    blanks = [(info, bytes(payload_size(info)) if has_payload(info) else 0) for info in infos]
    batch = _Batch(node, blanks, request_fd, getattr(lib, f"V4L2_CTRL_WHICH_{which}_VAL"))
    code = batch.send("VIDIOC_G_EXT_CTRLS")
    if _wants_old_calls(code, infos) and which == "CUR" and request_fd is None:
        return [_send_old(node, "VIDIOC_G_CTRL", info, 0) for info in infos]
    if code:
        raise _failure(node, "VIDIOC_G_EXT_CTRLS", batch.culprits(), code)
    return batch.values()


def write(
    node: Node, changes: Sequence[Change], *, trial: bool = False, request_fd: int | None = None
) -> list[Raw]:
    """Sets or only tries the values in one call, and returns them as the driver rounded them."""
    request = "VIDIOC_TRY_EXT_CTRLS" if trial else "VIDIOC_S_EXT_CTRLS"
    batch = _Batch(node, changes, request_fd)
    code = batch.send(request)
    if _wants_old_calls(code, [info for info, _ in changes]) and request_fd is None:
        return [
            raw if trial else _send_old(node, "VIDIOC_S_CTRL", info, raw) for info, raw in changes
        ]
    if code:
        # When a set fails its checks, only a try says which control failed them.
        if len(batch.culprits()) > 1 and not trial:
            again = _Batch(node, changes, request_fd)
            batch = again if again.send("VIDIOC_TRY_EXT_CTRLS") else batch
        raise _failure(node, request, batch.culprits(), code)
    return batch.values()


def drop_cached_values(node: Node) -> None:
    """Makes uvcvideo forget what it has read of the controls that a camera changes by itself.

    It does so only at the end of a call, so the first read after a while may be long out of date.
    """
    node.ioctl("VIDIOC_G_EXT_CTRLS", new("v4l2_ext_controls"), allow=(errno.EINVAL,))


class _Batch:
    """A `v4l2_ext_controls`, with the memory that it points to."""

    def __init__(
        self, node: Node, changes: Sequence[Change], request_fd: int | None, which: int = 0
    ) -> None:
        self._node = node
        self._infos = [info for info, _ in changes]
        self._items = ffi.new("struct v4l2_ext_control[]", len(changes))
        self._payloads: list[Any] = []
        for item, (info, raw) in zip(self._items, changes, strict=True):
            item.id, payload = info.id, None
            if isinstance(raw, bytes):
                item.ptr = payload = ffi.from_buffer(bytearray(raw))
                item.size = len(raw)
            elif info.type == ControlType.INTEGER64:
                item.value64 = raw
            else:
                item.value = raw
            self._payloads.append(payload)
        count = len(changes)
        self._head = new(
            "v4l2_ext_controls", which=which, count=count, error_idx=count, controls=self._items
        )
        if request_fd is not None:
            self._head.which, self._head.request_fd = lib.V4L2_CTRL_WHICH_REQUEST_VAL, request_fd

    def send(self, request: str) -> int:
        """Returns the errno, or 0."""
        if not self._infos:
            return 0
        return max(0, -self._node.ioctl(request, self._head, allow=ANY_ERRNO))

    def culprits(self) -> list[ControlInfo]:
        """The control that failed, or all of them if the driver did not say."""
        return self._infos[self._head.error_idx :][:1] or self._infos

    def values(self) -> list[Raw]:
        return [
            ffi.buffer(payload)[: item.size or None]
            if payload is not None
            else (item.value64 if info.type == ControlType.INTEGER64 else item.value)
            for info, item, payload in zip(self._infos, self._items, self._payloads, strict=True)
        ]


def _wants_old_calls(code: int, infos: Sequence[ControlInfo]) -> bool:
    """Old drivers lack the extended calls, and no driver takes the old private ids in them."""
    if any(has_payload(info) or info.type == ControlType.INTEGER64 for info in infos):
        return False
    private = any(info.id >= lib.V4L2_CID_PRIVATE_BASE for info in infos)
    return code == errno.ENOTTY or (code == errno.EINVAL and private)


def _send_old(node: Node, request: str, info: ControlInfo, raw: Raw) -> int:
    control = new("v4l2_control", id=info.id, value=raw)
    if (result := node.ioctl(request, control, allow=ANY_ERRNO)) < 0:
        raise _failure(node, request, [info], -result)
    return int(control.value)


def _failure(node: Node, request: str, infos: Sequence[ControlInfo], code: int) -> DeviceError:
    action = "read" if "_G_" in request else "set"
    names = ", ".join(info.name for info in infos)
    if code in STALLS and is_uvc(node):
        return DeviceError(f"Cannot {action} {names} on {node.path}: {STALLS[code]}.", code)
    if action == "set" and code in _REASONS:
        return DeviceError(f"Cannot set {names} on {node.path}: {_REASONS[code]}.", code)
    cause = explain(request, node.path, code)
    return type(cause)(f"Cannot {action} {names}: {cause}", code)
