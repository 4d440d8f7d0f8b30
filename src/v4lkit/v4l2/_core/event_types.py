"""What an event holds."""

import enum
from dataclasses import dataclass
from typing import Any

from ..._kernel.enums import OpenEnum
from ..._native._device import ffi, lib
from .control_types import ControlFlag, ControlType
from .formats import Field


class EventType(OpenEnum):
    """`V4L2_EVENT_*`. A driver's own events count up from `PRIVATE_START`."""

    ALL = 0
    VSYNC = 1
    EOS = 2
    CTRL = 3
    FRAME_SYNC = 4
    SOURCE_CHANGE = 5
    MOTION_DET = 6
    PRIVATE_START = 0x0800_0000


class ControlChange(enum.IntFlag):
    """What changed about a control (`V4L2_EVENT_CTRL_CH_*`)."""

    VALUE = 0x1
    FLAGS = 0x2
    RANGE = 0x4
    DIMENSIONS = 0x8


@dataclass(frozen=True)
class Event:
    """`timestamp` is comparable with `time.monotonic()`. A gap in `sequence` means lost events."""

    type: EventType
    id: int
    sequence: int
    timestamp: float
    pending: int


@dataclass(frozen=True)
class VsyncEvent(Event):
    field: Field


@dataclass(frozen=True)
class ControlEvent(Event):
    """A change of the control `id`. `value` is None for strings, arrays and buttons.

    `name` is set in the events of `Controls.watch`.
    """

    changes: ControlChange
    value: int | None
    flags: ControlFlag
    minimum: int
    maximum: int
    step: int
    default: int
    name: str | None = None


@dataclass(frozen=True)
class FrameSyncEvent(Event):
    frame_sequence: int


@dataclass(frozen=True)
class SourceChangeEvent(Event):
    resolution_changed: bool


@dataclass(frozen=True)
class MotionEvent(Event):
    """`regions` has one bit for each region that moves, and is 0 when the motion ends."""

    regions: int
    frame_sequence: int | None


@dataclass(frozen=True)
class PrivateEvent(Event):
    """An event that only its driver's documentation explains."""

    data: bytes


def _control_value(ctrl: Any) -> int | None:
    if ctrl.flags & ControlFlag.HAS_PAYLOAD or ctrl.type == ControlType.BUTTON:
        return None
    if ctrl.type == ControlType.BOOLEAN:
        return bool(ctrl.value)
    if ctrl.type == ControlType.BITMASK:
        return int(ctrl.value & 0xFFFF_FFFF)
    return int(ctrl.value64 if ctrl.type == ControlType.INTEGER64 else ctrl.value)


def event_of(struct: Any) -> Event:
    kind, body = EventType(struct.type), struct.u
    head = (kind, struct.id, struct.sequence, lib.vk_event_seconds(struct), struct.pending)
    match kind:
        case EventType.EOS:
            return Event(*head)
        case EventType.VSYNC:
            return VsyncEvent(*head, Field(body.vsync.field))
        case EventType.CTRL:
            ctrl = body.ctrl
            state = (ControlChange(ctrl.changes), _control_value(ctrl), ControlFlag(ctrl.flags))
            limits = (ctrl.minimum, ctrl.maximum, ctrl.step, ctrl.default_value)
            return ControlEvent(*head, *state, *limits)
        case EventType.FRAME_SYNC:
            return FrameSyncEvent(*head, body.frame_sync.frame_sequence)
        case EventType.SOURCE_CHANGE:
            changes = body.src_change.changes
            return SourceChangeEvent(*head, bool(changes & lib.V4L2_EVENT_SRC_CH_RESOLUTION))
        case EventType.MOTION_DET:
            motion = body.motion_det
            known = motion.flags & lib.V4L2_EVENT_MD_FL_HAVE_FRAME_SEQ
            return MotionEvent(*head, motion.region_mask, motion.frame_sequence if known else None)
    return PrivateEvent(*head, ffi.buffer(body.data)[:])
