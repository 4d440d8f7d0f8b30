"""Remote controls: receivers, keymaps, key events, and infrared in and out."""

from ._key_events import KeyEvent, KeyReader
from ._keymap import Keymap
from ._keymap_text import Section
from ._keys import key_code, key_name
from ._lirc import Feature
from ._receiver import Receiver, Repeat, receivers
from ._receiving import PulseReader, ScancodeEvent, ScancodeReader
from ._signal import Signal
from ._transmitter import Transmitter

__all__ = [
    "Feature",
    "KeyEvent",
    "KeyReader",
    "Keymap",
    "PulseReader",
    "Receiver",
    "Repeat",
    "ScancodeEvent",
    "ScancodeReader",
    "Section",
    "Signal",
    "Transmitter",
    "key_code",
    "key_name",
    "receivers",
]
