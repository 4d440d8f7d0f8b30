"""Text that comes from drivers, files and users."""

from collections.abc import Iterable

from ._vocabulary import advice_for_keyword


def printable(text: object) -> str:
    """Spells out control characters, so that the text cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def from_driver(raw: bytes) -> str:
    """Decodes a fixed-size name, which may be unterminated or not UTF-8."""
    return raw.partition(b"\0")[0].decode(errors="replace")


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers what was probably meant by an unknown name, or nothing."""
    import difflib

    known = list(known)
    if advice := advice_for_keyword(name, known):
        return f" {advice}"
    by_lower = {each.lower(): each for each in known if each != name}
    near = difflib.get_close_matches(name.lower(), by_lower, n=3)
    return f" Did you mean {' or '.join(by_lower[each] for each in near)}?" if near else ""
