"""Files of frames: reading, writing and guessing."""

from ._dump import Dump

__all__ = ["Dump"]
