"""`Reader`: one of several consumers of a camera, each of which sees every frame."""

from ..pixels._internal import whole
from ._reading import Reading
from ._sharing import Hub, Tap

_LONGEST_BACKLOG = 100_000


class Reader(Reading):
    """Reads a camera as if it had it alone. `Camera.reader` makes one.

    It has the camera's reading calls, and a timeout and counts of its own. Its frames are
    read-only, because the other readers see the same bytes. Closing it leaves the camera open.
    """

    def __init__(self, hub: Hub, backlog: int | None, timeout: float | None) -> None:
        backlog = None if backlog is None else whole("backlog", backlog, 1, _LONGEST_BACKLOG)
        self._source, self._tap = hub.source, Tap(hub, backlog)
        super().__init__(self._tap, timeout)
        self._tap.check_usable()

    @property
    def closed(self) -> bool:
        """Whether this reader, or its camera, has been closed."""
        return self._tap.closed or self._source.closed

    def fileno(self) -> int:
        """For `select`: readable when `frames()` has a frame, or an error, ready."""
        self._tap.check_usable()
        descriptor = self._tap.watched_fd()
        assert descriptor is not None
        return descriptor

    def close(self) -> None:
        """Lets go of the frames that wait for this reader, and wakes whoever waits on it."""
        self._tap.close()

    def __enter__(self) -> "Reader":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def __aenter__(self) -> "Reader":
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Reader of {self._source} {'(closed)' if self.closed else self.format}>"
