"""Live pictures on their way from any thread to the server's clients.

Only the newest picture of each name is kept, and it is encoded only when a client asks. Clients
that ask at the same time share one encoding. So nothing queues up, however slow they are.
"""

import asyncio
import contextlib
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from .._errors import Error, FormatError
from ._pictures import Look, Picture

MOST_NAMES = 64

_T = TypeVar("_T")


async def in_thread(work: Callable[..., _T], *arguments: Any) -> _T:
    try:
        done = asyncio.get_running_loop().run_in_executor(None, work, *arguments)
    except RuntimeError:
        # Executors stop when the main thread ends, though the program's other threads go on.
        return work(*arguments)
    return await done


class Newest(NamedTuple):
    name: str
    revision: int
    picture: Picture


class Encoded(NamedTuple):
    """`problem` says why there is no JPEG, as for a damaged frame."""

    revision: int
    jpeg: bytes
    problem: str = ""


def _encode(newest: Newest, look: Look) -> Encoded:
    try:
        return Encoded(newest.revision, newest.picture.jpeg(look))
    except Error as error:
        return Encoded(newest.revision, b"", str(error))


def _holds(done: "asyncio.Task[Encoded]", newest: Newest) -> bool:
    return not done.exception() and done.result().revision == newest.revision


def _resolve(bell: "asyncio.Future[None]") -> None:
    if not bell.done():
        bell.set_result(None)


class Feeds:
    """The coroutines belong to the server's loop. Any thread may call the rest."""

    def __init__(self) -> None:
        self.pictures: dict[str, Newest] = {}
        """Replaced at each change and never modified, so that readers need no lock."""
        self.revision = 0
        self.closed = False
        self._lock = threading.Lock()
        self._bell: asyncio.Future[None] | None = None
        self._encodings: dict[tuple[str, Look], asyncio.Task[Encoded]] = {}

    def put(self, name: str, picture: Picture) -> None:
        with self._lock:
            if name not in self.pictures and len(self.pictures) >= MOST_NAMES:
                raise FormatError(
                    f"A screen holds at most {MOST_NAMES} pictures. Show each new picture under "
                    "the name of the one that it replaces, or call remove(name)."
                )
            self._change(self.pictures | {name: Newest(name, self.revision + 1, picture)})

    def remove(self, name: str) -> None:
        with self._lock:
            self._change({key: each for key, each in self.pictures.items() if key != name})

    def close(self) -> None:
        with self._lock:
            self.closed = True
            self._change({})

    def _change(self, pictures: dict[str, Newest]) -> None:
        self.pictures = pictures
        self.revision += 1
        if (bell := self._bell) and not bell.done():
            with contextlib.suppress(RuntimeError):  # the loop has ended
                bell.get_loop().call_soon_threadsafe(_resolve, bell)

    def find(self, name: str | None) -> Newest | None:
        """None stands for the picture that has no name, or else the first."""
        pictures = self.pictures
        if name is None:
            return pictures.get("") or next(iter(pictures.values()), None)
        return pictures.get(name)

    async def wait(self, ready: Callable[[], object], timeout: float) -> bool:
        loop = asyncio.get_running_loop()
        deadline = loop.time() + timeout
        while True:
            if self._bell is None or self._bell.done():
                self._bell = loop.create_future()
            if ready():
                return True
            if self.closed or loop.time() >= deadline:
                return False
            await asyncio.wait([self._bell], timeout=deadline - loop.time())

    async def encoded(
        self, name: str | None, look: Look, seen: int, timeout: float
    ) -> Encoded | None:
        """A picture other than the revision `seen`, or None if none comes in time.

        It is the one that is being encoded already, if there is one, though a newer may have come.
        """
        await self.wait(lambda: (x := self.find(name)) and x.revision != seen, timeout)
        if (newest := self.find(name)) is None or newest.revision == seen:
            return None
        task = self._encodings.get((newest.name, look))
        if task is None or (task.done() and not _holds(task, newest)):
            if len(self._encodings) > 2 * MOST_NAMES:
                self._encodings = {k: x for k, x in self._encodings.items() if not x.done()}
            task = asyncio.create_task(in_thread(_encode, newest, look))
            self._encodings[newest.name, look] = task
        del newest  # It may hold a driver's buffer.
        # A client that leaves must not cancel what others wait for.
        return await asyncio.shield(task)
