"""Infrared protocols. A receiver enables whole families; a message is in one of their variants."""

import operator
import re
from typing import NamedTuple

from .._errors import FormatError
from .._text import suggestion


class Variant(NamedTuple):
    name: str
    family: str
    mask: int  # The scancode bits that a message carries; 0 if Linux has no encoder for it.


# In the order of the kernel's enum rc_proto.
VARIANTS = (
    Variant("unknown", "unknown", 0),
    Variant("other", "other", 0),
    Variant("rc-5", "rc-5", 0x1F7F),
    Variant("rc-5x-20", "rc-5", 0x1F7F3F),
    Variant("rc-5-sz", "rc-5-sz", 0x2FFF),
    Variant("jvc", "jvc", 0xFFFF),
    Variant("sony-12", "sony", 0x1F007F),
    Variant("sony-15", "sony", 0xFF007F),
    Variant("sony-20", "sony", 0x1FFF7F),
    Variant("nec", "nec", 0xFFFF),
    Variant("nec-x", "nec", 0xFFFFFF),
    Variant("nec-32", "nec", 0xFFFFFFFF),
    Variant("sanyo", "sanyo", 0x1FFFFF),
    Variant("mcir2-kbd", "mce_kbd", 0xFFFFFF),
    Variant("mcir2-mse", "mce_kbd", 0x1FFFFF),
    Variant("rc-6-0", "rc-6", 0xFFFF),
    Variant("rc-6-6a-20", "rc-6", 0xFFFFF),
    Variant("rc-6-6a-24", "rc-6", 0xFFFFFF),
    Variant("rc-6-6a-32", "rc-6", 0xFFFFFFFF),
    Variant("rc-6-mce", "rc-6", 0xFFFF7FFF),
    Variant("sharp", "sharp", 0x1FFF),
    Variant("xmp", "xmp", 0),
    Variant("cec", "cec", 0),
    Variant("imon", "imon", 0x7FFFFFFF),
    Variant("rc-mm-12", "rc-mm", 0xFFF),
    Variant("rc-mm-24", "rc-mm", 0xFFFFFF),
    Variant("rc-mm-32", "rc-mm", 0xFFFFFFFF),
    Variant("xbox-dvd", "xbox-dvd", 0),
)
_MCE_VENDOR = 0x800F


def plain(name: str) -> str:
    """One spelling for "RC5", "rc-5" and "rc_5"."""
    return re.sub("[-_ ]", "", name.lower())


def family_of(name: str) -> str | None:
    """The family that a family's or a variant's name stands for."""
    return next((v.family for v in VARIANTS if plain(name) in map(plain, v[:2])), None)


def variant_name(number: int) -> str:
    return VARIANTS[number].name if number < len(VARIANTS) else f"protocol-{number}"


def check_scancode(scancode: int) -> int:
    try:
        if 0 <= operator.index(scancode) < 1 << 64:
            return operator.index(scancode)
    except TypeError:
        pass
    raise FormatError("A scancode must be a whole number from 0 to 2**64 - 1.")


def parse_scancode(text: str) -> int:
    """Reads a number as C does: 0x starts a hexadecimal one, and 0 an octal one."""
    for pattern, base in (("0[xX][0-9a-fA-F]+", 16), ("0[0-7]*", 8), ("[1-9][0-9]{0,19}", 10)):
        if re.fullmatch(pattern, text):
            return check_scancode(int(text, base))
    raise FormatError(f"{text[:40]!r} is not a scancode such as 0x1e35.")


def variant_for_sending(protocol: str, scancode: int) -> int:
    """The kernel's number for the named variant, or for a family's shortest that fits."""
    named = [v for v in VARIANTS if plain(protocol) in (plain(v.name), plain(v.family))]
    if not named:
        known = {name for v in VARIANTS if v.mask for name in v[:2]}
        raise FormatError(
            f"Linux cannot encode the protocol {protocol!r}; send pulses instead."
            + suggestion(protocol, sorted(known))
        )
    if not named[0].mask:
        raise FormatError(f"Linux cannot encode {named[0].name}; send pulses instead.")
    if len(named) > 1 and scancode >> 16 == _MCE_VENDOR:
        named.sort(key=lambda v: v.name != "rc-6-mce")
    for variant in named:
        if not scancode & ~variant.mask:
            return VARIANTS.index(variant)
    masks = ", ".join(f"{v.name} carries the bits {v.mask:#x}" for v in named)
    raise FormatError(f"Scancode {scancode:#x} does not fit {protocol}: {masks}.")
