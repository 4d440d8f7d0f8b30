"""Where stored pickles look for `Format`."""

from ._formats.format import Format

__all__ = ["Format"]
