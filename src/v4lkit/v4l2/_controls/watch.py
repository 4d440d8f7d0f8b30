"""Following changes of controls."""

from collections.abc import AsyncIterator, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from ..._kernel.handle import Handle
from .._core.event_types import ControlEvent, Event, EventType
from .._core.events import Events, subscribe


class ControlWatch(Handle):
    """The changes that anyone makes to some controls, for `for` and `async for`.

    It opens the node once more, so that it takes no events from a stream on the same device.
    """

    def __init__(
        self, path: Path, names: Mapping[int, str], initial: bool, timeout: float | None
    ) -> None:
        super().__init__(path)
        self._names = names
        self._events = Events(self._node, timeout)
        try:
            for id in names:
                subscribe(self._node, EventType.CTRL, id, initial, feedback=False)
        except BaseException:
            self.close()
            raise

    def get(self) -> ControlEvent:
        """Waits for the next change."""
        return self._named(self._events.get())

    async def aget(self) -> ControlEvent:
        """`get` for asyncio."""
        return self._named(await self._events.aget())

    def __iter__(self) -> Iterator[ControlEvent]:
        return map(self._named, self._events)

    def __aiter__(self) -> AsyncIterator[ControlEvent]:
        return (self._named(event) async for event in self._events)

    def _named(self, event: Event) -> ControlEvent:
        assert isinstance(event, ControlEvent)
        return replace(event, name=self._names.get(event.id))
