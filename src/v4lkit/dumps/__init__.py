"""Files of frames: reading, writing and guessing."""

import typing as _typing

from ._dump import Dump
from ._recorder import Recorder
from ._save import save

__all__ = ["Dump", "Guess", "Recorder", "guess", "save"]

if _typing.TYPE_CHECKING:
    from ._guess import Guess, guess
else:

    def __getattr__(name: str) -> object:
        # The guesser is slow to load, and a conversion has no use for it.
        if name not in ("Guess", "guess"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _guessing

        return getattr(_guessing, name)

    def __dir__() -> list[str]:
        return sorted(__all__)
