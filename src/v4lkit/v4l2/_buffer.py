"""Where stored pickles of a `Frame` look for its flags and its timecode."""

from ._streaming.buffer import BufferFlag, Timecode

__all__ = ["BufferFlag", "Timecode"]
