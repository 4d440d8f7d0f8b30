"""What is known about the file that a frame came from.

Each `Dump` has a Format object of its own, which its frames and their copies share. So frames
lead back to their file however they reach `save` or a `Recorder`, at no cost for each frame.
"""

import os
import stat
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ...pixels import Format

Identity = tuple[int, int]


def identity(file: "str | os.PathLike[str] | int") -> Identity | None:
    """What all the names and links of one regular file share."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


@dataclass(frozen=True)
class Origin:
    files: frozenset[Identity] = frozenset()
    """The file and its sidecar."""
    is_open: Callable[[], bool] = bool
    fps: Fraction | None = None
    pixel_aspect: Fraction | None = None
    mixed_fields: bool = False


_BY_FORMAT: dict[int, Origin] = {}


def register(fmt: Format, origin: Origin) -> None:
    _BY_FORMAT[id(fmt)] = origin
    weakref.finalize(fmt, _BY_FORMAT.pop, id(fmt), None).atexit = False


def origin_of(fmt: Format) -> Origin | None:
    return _BY_FORMAT.get(id(fmt))


def is_being_read(file: Identity | None) -> bool:
    return any(file in each.files and each.is_open() for each in _BY_FORMAT.copy().values())
