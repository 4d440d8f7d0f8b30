"""What RDS's numbers stand for: IEC 62106, and NRSC-4 for North America's RBDS."""

from datetime import datetime, timezone

from ..._errors import FormatError
from ..._text import printable

BLOCK_SIZE = 3
#: In a block's third byte: which block of its group it is, and how well it was received.
A, B, C, D, C_ALT = range(5)
ID_MASK, CORRECTED, ERROR = 0x07, 0x40, 0x80

END_OF_TEXT = 0x0D
MJD_EPOCH = datetime(1858, 11, 17, tzinfo=timezone.utc)
#: An alternative frequency's code counts steps up from a base.
AF_BASE, AF_STEP, AF_CODES = 87_500_000, 100_000, range(1, 205)
AF_FILLER, AF_COUNT, AF_NOT_FM = 205, 224, 250

_CHARACTERS = {
    **{code: chr(code) for code in range(0x20, 0x7F)},
    0x0A: "\n",
    0x24: "¤",
    0x5E: "\u2015",
    0x60: "‖",
    0x7E: "¯",
    **dict(
        enumerate(
            "áàéèíìóòúùÑÇŞß¡Ĳâäêëîïôöûüñçşğ\u0131ĳª\u03b1©‰Ğěňőπ€£$←↑→↓º¹²³±İńűµ¿÷°¼½¾§"
            "ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿÂÄÊËÎÏÔÖÛÜřčšžđŀÃÅÆŒŷÝÕØÞŊŔĆŚŹŦðãåæœŵýõøþŋŕćśźŧ",
            0x80,
        )
    ),
}
_CODES = {character: code for code, character in _CHARACTERS.items()}

_RDS_TYPES = (
    "None,News,Current Affairs,Information,Sport,Education,Drama,Culture,Science,Varied,Pop Music,"
    "Rock Music,Easy Listening,Light Classical,Serious Classical,Other Music,Weather,Finance,"
    "Children's Programmes,Social Affairs,Religion,Phone In,Travel,Leisure,Jazz Music,"
    "Country Music,National Music,Oldies Music,Folk Music,Documentary,Alarm Test,Alarm"
)
_RBDS_TYPES = (
    "None,News,Information,Sports,Talk,Rock,Classic Rock,Adult Hits,Soft Rock,Top 40,Country,"
    "Oldies,Soft,Nostalgia,Jazz,Classical,Rhythm and Blues,Soft Rhythm and Blues,Foreign Language,"
    "Religious Music,Religious Talk,Personality,Public,College,Spanish Talk,Spanish Music,Hip Hop,"
    "Unassigned,Unassigned,Weather,Emergency Test,Emergency"
)


def program_type_name(pty: int, rbds: bool) -> str:
    return (_RBDS_TYPES if rbds else _RDS_TYPES).split(",")[pty & 0x1F]


def decode_text(data: bytes) -> str:
    return "".join(_CHARACTERS.get(code, " ") for code in data).rstrip()


def encode_text(text: str, most: int, what: str) -> bytes:
    if len(text) > most:
        raise FormatError(f"{what} holds at most {most} characters, not {len(text)}.")
    if lacking := [character for character in text if character not in _CODES]:
        raise FormatError(
            f"{what} cannot hold '{printable(lacking[0])}': RDS has no such character."
        )
    return bytes(_CODES[character] for character in text)
