"""`Device`, put together from its parts. Each part is a class of calls in a file of its own."""

from ._controls._mapping import ControlCalls
from ._events import EventCalls
from ._formats import FormatCalls
from ._parameters import ParameterCalls


class Device(
    FormatCalls,
    ParameterCalls,
    ControlCalls,
    EventCalls,
):
    """An open V4L2 node, by path or by the number N of /dev/videoN.

    Opening changes nothing and claims nothing, so it works while another process streams.
    """
