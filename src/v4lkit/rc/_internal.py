"""What the other packages may use of rc, beyond its public names."""

from ._keymap import message_for
from ._protocols import parse_scancode, variant_for_sending
from ._receiver import decoder_name
from ._signal import parse_durations
