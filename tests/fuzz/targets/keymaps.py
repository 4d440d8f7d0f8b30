from tests.fuzz.targets._common import NUMBERS
from v4lkit import FormatError, rc
from v4lkit._textfile import decode

SEEDS = [
    b'[[protocols]]\nname = "a"\nprotocol = "nec"\nvariant = "necx"\nbits = 3\n'
    b'[protocols.scancodes]\n0x10 = "KEY_A"\n017 = 30\n',
    b'[[protocols]]\nprotocol = "raw"\n[[protocols.raw]]\nkeycode = "KEY_A"\nraw = "+9 -4 5"\n',
    b"# table a, type: RC5, NEC\n0x10 KEY_A # b\nscancode 0x11 = KEY_B (0x30)\n",
]
WORDS = [
    *NUMBERS,
    *b"[[protocols]] [] {} true 1.5 1979-05-27 scancodes raw protocol \\u0000".split(),
]


def run(data):
    keymap = rc.Keymap.parse(decode(data), any_names=len(data) % 2 == 1)
    try:
        assert rc.Keymap.parse(keymap.to_toml(), any_names=True) == keymap
    except FormatError as error:
        raise AssertionError("what was written cannot be read") from error
