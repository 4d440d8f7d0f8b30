"""Files of frames: reading, writing and guessing."""

from ._dump import Dump
from ._guess import Guess, guess
from ._writing._recorder import Recorder
from ._writing._save import save

__all__ = ["Dump", "Guess", "Recorder", "guess", "save"]
