"""Files of frames: reading, writing and guessing."""

from ._dump import Dump
from ._writing._recorder import Recorder
from ._writing._save import save

__all__ = ["Dump", "Recorder", "save"]
