"""What the server needs of whatever is behind the page: a camera, dumps or a `Screen`."""

import abc
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ._feeds import Feeds


class Download(NamedTuple):
    """A file for the browser to save. Its name is plain ASCII, since it goes into a header."""

    name: str
    content: bytes | Path


Query = Mapping[str, str]
Answer = dict[str, Any] | bytes | Download
"""JSON, a picture, or a file."""


def dated(stem: str) -> str:
    return time.strftime(f"{stem}_%Y%m%d-%H%M%S")


class View(abc.ABC):
    feeds: Feeds | None = None
    """The live pictures, if there are any."""

    @abc.abstractmethod
    def answers(self) -> dict[str, Callable[[Query], Answer]]:
        """What a GET of each path gives."""

    def actions(self) -> dict[str, Callable[[dict[str, Any]], None]]:
        """What a POST to each path does with its JSON."""
        return {}
