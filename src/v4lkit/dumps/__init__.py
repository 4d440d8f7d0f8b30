"""Files of frames: reading, writing and guessing."""

import typing as _typing

from .. import _lazy

__all__ = ["Dump", "Guess", "Guesses", "Recorder", "guess", "save"]

if _typing.TYPE_CHECKING:
    from ._dump import Dump
    from ._guess import Guess, Guesses, guess
    from ._recorder import Recorder
    from ._save import save
else:
    _lazy.load_on_use()
