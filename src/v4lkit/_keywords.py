"""Writes keyword arguments so that they can be pasted: into Python, or into a command line."""

import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

_OPTION_NAMES = {"pixel_format": "format", "strides": "stride", "kind": "type"}
_on_command_line = False


def as_keywords(keywords: Mapping[str, object]) -> str:
    return ", ".join(f"{key}={value!r}" for key, value in keywords.items())


def as_options(keywords: Mapping[str, object]) -> str:
    words = []
    for key, value in keywords.items():
        if isinstance(value, tuple | list):
            value = ("x" if key == "size" else ",").join(map(str, value))
        words.append("--" + _OPTION_NAMES.get(key, key).replace("_", "-"))
        words += [] if value is True else [str(value)]
    return shlex.join(words)


def spell(**keywords: object) -> str:
    """The keywords as whoever will read the message types them."""
    return as_options(keywords) if _on_command_line else as_keywords(keywords)


def either(python: str, shell: str) -> str:
    """Advice for whoever will read the message, where the two differ by more than spelling."""
    return shell if _on_command_line else python


@contextmanager
def for_command_line() -> Iterator[None]:
    """Makes `spell` write options, in every thread."""
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before
