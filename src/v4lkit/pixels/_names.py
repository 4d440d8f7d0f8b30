"""Where stored pickles look for a `PixelFormat`."""

from ._formats.names import from_code

__all__ = ["from_code"]
