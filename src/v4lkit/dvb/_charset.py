"""Text in DVB tables: ETSI EN 300 468, annex A."""

import re
import unicodedata

# The default table, ISO 6937 with a euro sign, from 0xA0. Row 0xC0 holds accents, which come
# before their letter.
_UPPER_HALF = (
    "\u00a0¡¢£€¥#§¤\u2018“«←↑→↓°±²³\u00d7µ¶·÷\u2019”»¼½¾¿"
    "\ufffd\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c"
    "\u2014¹®©™♪¬¦\ufffd\ufffd\ufffd\ufffd⅛⅜⅝⅞"
    "\u2126ÆÐªĦ\ufffdĲĿŁØŒºÞŦŊŉĸæđðħ\u0131ĳŀłøœßþŧŋ\u00ad"
)
_DEFAULT_TABLE = dict(enumerate(_UPPER_HALF, 0xA0))
_ACCENT_THEN_LETTER = re.compile("([\u0300-\u0332])([A-Za-z ])")
_MULTIBYTE = {0x11: "utf-16-be", 0x12: "euc-kr", 0x13: "gb2312", 0x14: "utf-16-be", 0x15: "utf-8"}
# Of the control codes only the line break means something in plain text.
_CONTROLS: dict[int, str | None] = {
    **dict.fromkeys([*range(0x20), *range(0x7F, 0xA0), *range(0xE080, 0xE0A0)]),
    **dict.fromkeys([0x0A, 0x8A, 0xE08A], "\n"),
}


def decode_text(data: bytes) -> str:
    """Decodes a string whose first bytes may choose its character table.

    What cannot be decoded becomes U+FFFD.
    """
    if not data or data[0] >= 0x20:
        text = data.decode("latin-1").translate(_DEFAULT_TABLE)
        text = _ACCENT_THEN_LETTER.sub(
            lambda found: unicodedata.normalize("NFC", found[2] + found[1]), text
        )
        return text.translate(_CONTROLS)
    if data[0] == 0x10:
        codec, rest = f"iso8859-{int.from_bytes(data[1:3], 'big')}", data[3:]
    elif 0x01 <= data[0] <= 0x0B:
        codec, rest = f"iso8859-{data[0] + 4}", data[1:]
    else:
        codec, rest = _MULTIBYTE.get(data[0], ""), data[1:]
    if not re.fullmatch(r"iso8859-([1-9]|1[013-6])|[a-hu].+", codec):
        return "\ufffd" if rest else ""
    return rest.decode(codec, errors="replace").translate(_CONTROLS)
