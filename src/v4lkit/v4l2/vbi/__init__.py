"""Data in the vertical blanking interval, and its decoders. `Device.vbi` leads here."""

import typing as _typing

from ... import _lazy

__all__ = [
    "CaptionDecoder",
    "RawFormat",
    "RawFrame",
    "RawStream",
    "Service",
    "SlicedFormat",
    "SlicedFrame",
    "SlicedLine",
    "SlicedStream",
    "TeletextDecoder",
    "TeletextHeader",
    "TeletextPage",
    "TeletextRow",
    "Vbi",
    "Vps",
    "Wss",
    "decode_ivtv",
    "decode_teletext_row",
    "decode_vps",
    "decode_wss",
    "encode_ivtv",
    "read_ivtv",
]

if _typing.TYPE_CHECKING:
    from ._captions import CaptionDecoder
    from ._formats import SlicedFormat
    from ._ivtv import decode_ivtv, encode_ivtv, read_ivtv
    from ._labels import Vps, Wss, decode_vps, decode_wss
    from ._lines import Service, SlicedFrame, SlicedLine
    from ._raw import RawFormat, RawFrame
    from ._streams import RawStream, SlicedStream
    from ._teletext import (
        TeletextDecoder,
        TeletextHeader,
        TeletextPage,
        TeletextRow,
        decode_teletext_row,
    )
    from ._vbi import Vbi
else:
    _lazy.load_on_use()
