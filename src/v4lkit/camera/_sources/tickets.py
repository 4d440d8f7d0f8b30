"""Makes a Frame of a buffer that the driver has filled."""

import functools
from typing import Any

from ..._errors import CorruptFrame
from ...pixels import Format, Frame
from ...pixels._internal import FIELDS
from ...v4l2 import BufferFlag
from ...v4l2._internal import START_OF_EXPOSURE, TIMECODE, plane_of, planes_of, timecode_of

_ERROR = int(BufferFlag.ERROR)
_FIELDS = dict(enumerate(FIELDS, 1))
_flags = functools.lru_cache(maxsize=64)(BufferFlag)


def frame_of(ticket: Any, fmt: Format) -> Frame:
    flags = ticket.flags
    if flags & _ERROR:
        raise CorruptFrame("The driver flagged the frame as damaged.")
    if ticket.planes > 1:
        data: Any = planes_of(ticket)
    else:
        if ticket.size[0] > fmt.nbytes > 0:
            ticket.size[0] = fmt.nbytes
        data = plane_of(ticket, 0)
    if ticket.estimated:
        source = "estimated"
    else:
        source = "start_of_exposure" if flags & START_OF_EXPOSURE else "end_of_frame"
    return Frame(
        data,
        fmt,
        timestamp=ticket.time,
        sequence=ticket.sequence,
        field=_FIELDS.get(ticket.field) if fmt.field == "alternate" else None,
        flags=_flags(flags),
        timestamp_source=source,
        timecode=timecode_of(ticket) if flags & TIMECODE else None,
    )
