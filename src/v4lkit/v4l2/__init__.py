"""The V4L2 interface, typed. `Device` has the calls; the other names are what they exchange."""

from ._base import BufferType, Capabilities, Capability
from ._buffer import Buffer, BufferFlag, Timecode
from ._codec_commands import CodecCommand
from ._compression import IndexEntry, JpegMarker, JpegParameters, PictureType
from ._connectors import (
    AudioInput,
    AudioOutput,
    ConnectorCapability,
    Input,
    InputStatus,
    InputType,
    Output,
    OutputType,
)
from ._control_types import ControlClass, ControlFlag, ControlType
from ._controls._control import Control
from ._controls._exposure import AutoExposure
from ._controls._mapping import Controls, UnknownControl
from ._controls._query import ControlInfo
from ._controls._watch import ControlWatch
from ._data_formats import DataFormat
from ._debug import Chip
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
from ._media._bus_codes import BusCode
from ._media._bus_format import BusFormat, Colorspace, Quantization, TransferFunction, YcbcrEncoding
from ._media._controller import MediaDevice, MediaInfo, media_devices
from ._media._graph import Entity, EntityFunction, Link, Pad
from ._media._request import MediaRequest
from ._media._subdevice import SubDevice
from ._overlay import Framebuffer, Overlay, OverlayCapability, OverlayFlag, Window
from ._parameters import StreamParameters
from ._priority import Priority
from ._selection import SelectionFlag, SelectionTarget
from ._standards import Standard, StandardDescription
from ._stream import Stream
from ._timings import DvCapability, DvFlag, DvLimits, DvStandard, DvTimings
from ._transcoder import Transcoder

__all__ = [
    "AudioInput",
    "AudioOutput",
    "AutoExposure",
    "Buffer",
    "BufferFlag",
    "BufferType",
    "BusCode",
    "BusFormat",
    "Capabilities",
    "Capability",
    "Chip",
    "CodecCommand",
    "Colorspace",
    "ConnectorCapability",
    "Control",
    "ControlChange",
    "ControlClass",
    "ControlEvent",
    "ControlFlag",
    "ControlInfo",
    "ControlType",
    "ControlWatch",
    "Controls",
    "DataFormat",
    "Device",
    "DvCapability",
    "DvFlag",
    "DvLimits",
    "DvStandard",
    "DvTimings",
    "Entity",
    "EntityFunction",
    "Event",
    "EventType",
    "Events",
    "Field",
    "FormatDescription",
    "FormatFlag",
    "FrameSyncEvent",
    "Framebuffer",
    "IndexEntry",
    "Input",
    "InputStatus",
    "InputType",
    "IntervalRange",
    "JpegMarker",
    "JpegParameters",
    "Link",
    "MediaDevice",
    "MediaInfo",
    "MediaRequest",
    "MotionEvent",
    "Output",
    "OutputType",
    "Overlay",
    "OverlayCapability",
    "OverlayFlag",
    "Pad",
    "PictureType",
    "Priority",
    "PrivateEvent",
    "Quantization",
    "Rect",
    "SelectionFlag",
    "SelectionTarget",
    "Size",
    "SizeRange",
    "SourceChangeEvent",
    "Standard",
    "StandardDescription",
    "Stream",
    "StreamParameters",
    "SubDevice",
    "Timecode",
    "Transcoder",
    "TransferFunction",
    "UnknownControl",
    "VsyncEvent",
    "Window",
    "YcbcrEncoding",
    "media_devices",
]
