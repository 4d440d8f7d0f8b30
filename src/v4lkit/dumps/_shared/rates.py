"""Frame rates as exact fractions."""

import re
from fractions import Fraction

from ..._errors import FormatError

DEFAULT_FPS = Fraction(30)
_NTSC = {
    Fraction(text): Fraction(whole * 1000, 1001)
    for text, whole in (("23.976", 24), ("29.97", 30), ("59.94", 60))
}


def as_rate(value: object) -> Fraction:
    """From a number or from text such as "30000/1001". 29.97 means 30000/1001."""
    text = str(value).strip()
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]{1,20}|[/:]0*[1-9][0-9]{0,11})?", text):
        rate = Fraction(text.replace(":", "/"))
        if Fraction(1, 100_000) <= rate <= 1_000_000:
            # y4m and FFmpeg keep both terms in 32 bits.
            return _NTSC.get(rate) or rate.limit_denominator(min(10**6, int(2e9 / rate)))
    raise FormatError(f"fps must be a positive rate such as 30 or 30000/1001, not {value!r}.")
