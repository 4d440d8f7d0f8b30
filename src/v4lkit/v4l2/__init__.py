"""The V4L2 interface, typed. `Device` has the calls; the other names are what they exchange."""

import typing as _typing

from .. import _lazy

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
    "ExtensionControlInfo",
    "ExtensionUnit",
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
    "Route",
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
    "UsbInfo",
    "UvcHeader",
    "UvcMetadata",
    "VsyncEvent",
    "Window",
    "YcbcrEncoding",
    "media_devices",
]

if _typing.TYPE_CHECKING:
    from . import ids as ids
    from . import radio as radio
    from . import vbi as vbi
    from ._codecs.commands import CodecCommand
    from ._codecs.compression import IndexEntry, JpegMarker, JpegParameters, PictureType
    from ._codecs.transcoder import Transcoder
    from ._controls.control import Control
    from ._controls.exposure import AutoExposure
    from ._controls.mapping import Controls, UnknownControl
    from ._controls.query import ControlInfo
    from ._controls.watch import ControlWatch
    from ._core.bus_codes import BusCode
    from ._core.capabilities import BufferType, Capabilities, Capability
    from ._core.control_types import ControlClass, ControlFlag, ControlType
    from ._core.data_formats import DataFormat
    from ._core.event_types import (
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
    from ._core.events import Events
    from ._core.formats import Field, FormatDescription, FormatFlag
    from ._core.geometry import IntervalRange, Rect, Size, SizeRange
    from ._device import Device
    from ._media.bus_format import (
        BusFormat,
        Colorspace,
        Quantization,
        TransferFunction,
        YcbcrEncoding,
    )
    from ._media.controller import MediaDevice, MediaInfo, media_devices
    from ._media.graph import Entity, EntityFunction, Link, Pad
    from ._media.request import MediaRequest
    from ._media.subdevice import Route, SubDevice
    from ._settings.connectors import (
        AudioInput,
        AudioOutput,
        ConnectorCapability,
        Input,
        InputStatus,
        InputType,
        Output,
        OutputType,
    )
    from ._settings.debug import Chip
    from ._settings.overlay import Framebuffer, Overlay, OverlayCapability, OverlayFlag, Window
    from ._settings.parameters import StreamParameters
    from ._settings.priority import Priority
    from ._settings.selection import SelectionFlag, SelectionTarget
    from ._settings.standards import Standard, StandardDescription
    from ._settings.timings import DvCapability, DvFlag, DvLimits, DvStandard, DvTimings
    from ._streaming.buffer import Buffer, BufferFlag, Timecode
    from ._streaming.stream import Stream
    from ._uvc.extension_units import ExtensionControlInfo, ExtensionUnit
    from ._uvc.metadata import UvcHeader, UvcMetadata
    from ._uvc.usb import UsbInfo
else:
    _lazy.load_on_use()
