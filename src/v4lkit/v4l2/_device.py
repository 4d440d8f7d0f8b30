"""`Device`, put together from its parts. Each part is a class of calls in a file of its own."""

from ._broadcast import BroadcastCalls
from ._codec_commands import CodecCalls
from ._compression import CompressionCalls
from ._connectors import ConnectorCalls
from ._controls._mapping import ControlCalls
from ._data_formats import DataFormatCalls
from ._debug import DebugCalls
from ._events import EventCalls
from ._overlay import OverlayCalls
from ._parameters import ParameterCalls
from ._priority import PriorityCalls
from ._selection import SelectionCalls
from ._standards import StandardCalls
from ._stream import StreamCalls
from ._timings import TimingCalls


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
):
    """An open V4L2 node, by path or by the number N of /dev/videoN.

    Opening changes nothing and claims nothing, so it works while another process streams.
    """
