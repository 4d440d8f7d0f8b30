"""The V4L2 interface, typed. `Device` has the calls; the other names are what they exchange."""

from ._base import BufferType, Capabilities, Capability
from ._control_types import ControlClass, ControlFlag, ControlType
from ._controls._control import Control
from ._controls._mapping import Controls, UnknownControl
from ._controls._query import ControlInfo
from ._controls._watch import ControlWatch
from ._device import Device
from ._event_types import (
    ControlChange,
    ControlEvent,
    Event,
    EventType,
    FrameSyncEvent,
    MotionEvent,
    PrivateEvent,
    SourceChangeEvent,
    VsyncEvent,
)
from ._events import Events
from ._formats import Field, FormatDescription, FormatFlag
from ._geometry import IntervalRange, Rect, Size, SizeRange
from ._parameters import StreamParameters

__all__ = [
    "BufferType",
    "Capabilities",
    "Capability",
    "Control",
    "ControlChange",
    "ControlClass",
    "ControlEvent",
    "ControlFlag",
    "ControlInfo",
    "ControlType",
    "ControlWatch",
    "Controls",
    "Device",
    "Event",
    "EventType",
    "Events",
    "Field",
    "FormatDescription",
    "FormatFlag",
    "FrameSyncEvent",
    "IntervalRange",
    "MotionEvent",
    "PrivateEvent",
    "Rect",
    "Size",
    "SizeRange",
    "SourceChangeEvent",
    "StreamParameters",
    "UnknownControl",
    "VsyncEvent",
]
