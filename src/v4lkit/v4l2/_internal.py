"""What the other packages may use of v4l2, beyond its public names."""

from typing import TYPE_CHECKING

from .._lazy import load_on_use

if TYPE_CHECKING:
    from ._controls.bank import Bank
    from ._controls.mapping import ControlValues, advice_for_controls, apply_controls, bank_of
    from ._controls.memory import Memory
    from ._controls.values import decode, encode, to_json
    from ._core.capabilities import buffer_type_of
    from ._core.formats import check_has_format, format_restorer
    from ._core.geometry import as_size, interval_for
    from ._media.joined_controls import JoinedControls
    from ._media.node_pipeline import graph_of, pipeline_of
    from ._media.pipeline import Goal, Mismatch, Pipeline
    from ._media.rate import read_rate
    from ._streaming.buffer import START_OF_EXPOSURE, TIMECODE, plane_of, planes_of, timecode_of
    from ._streaming.memory import Arrays, DmaBuffers
    from ._streaming.output_buffers import Feeder, timecode_in
    from ._streaming.queue import (
        DEFAULT_BUFFERS,
        EventPending,
        Queue,
        accepts,
        check_io,
        check_timeout,
        is_loopback,
        is_m2m,
        open_queue,
    )
    from ._streaming.stream import await_taken, stamp_ticket
    from ._uvc.descriptors import clock_frequency
    from ._uvc.usb import UsbInterface, attribute
    from .radio._tunable import frequency_text, tune_unchecked
else:
    load_on_use()
