"""`Device`, put together from its parts. Each part is a class of calls in a file of its own."""

from .._assignments import Guarded
from ._broadcast import BroadcastCalls
from ._codecs.commands import CodecCalls
from ._codecs.compression import CompressionCalls
from ._controls.mapping import ControlCalls, advice_for_controls
from ._core.data_formats import DataFormatCalls
from ._core.events import EventCalls
from ._settings.connectors import ConnectorCalls
from ._settings.debug import DebugCalls
from ._settings.overlay import OverlayCalls
from ._settings.parameters import ParameterCalls
from ._settings.priority import PriorityCalls
from ._settings.selection import SelectionCalls
from ._settings.standards import StandardCalls
from ._settings.timings import TimingCalls
from ._streaming.stream import StreamCalls
from ._uvc.extension_units import UsbCalls


class Device(
    BroadcastCalls,
    ControlCalls,
    StreamCalls,
    CodecCalls,
    DataFormatCalls,
    ParameterCalls,
    EventCalls,
    ConnectorCalls,
    StandardCalls,
    TimingCalls,
    SelectionCalls,
    OverlayCalls,
    CompressionCalls,
    PriorityCalls,
    DebugCalls,
    UsbCalls,
    Guarded,
):
    """An open V4L2 node, by path or by the number N of /dev/videoN.

    Opening changes nothing and claims nothing, so it works while another process streams.
    """

    def _how_to_change(self, name: str) -> str | None:
        name = "format" if name in ("size", "width", "height", "pixel_format") else name
        if hasattr(type(self), f"set_{name}"):
            return f"Call set_{name}(...)."
        return advice_for_controls(self, name)
