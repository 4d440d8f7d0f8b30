"""Events: subscribing to them, and waiting for them with or without asyncio."""

import errno
import select
import time
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass

from ..._errors import Timeout, Unsupported
from ..._kernel.enums import member
from ..._kernel.handle import Handle, new
from ..._kernel.node import Node
from ..._kernel.read_write import Deadline
from ..._native._device import lib
from .event_types import Event, EventType, event_of


def take_event(node: Node) -> Event | None:
    """The oldest pending event, without waiting."""
    struct = new("v4l2_event")
    if node.ioctl("VIDIOC_DQEVENT", struct, allow=(errno.ENOENT, errno.EAGAIN)) < 0:
        return None
    return event_of(struct)


@dataclass(frozen=True)
class Events:
    """The events of one open node, for `for` and `async for`.

    Each wait raises Timeout after `timeout` seconds.
    """

    _node: Node
    timeout: float | None = None

    def get(self) -> Event:
        """Waits for the next event."""
        deadline = Deadline(self.timeout)
        while not (event := take_event(self._node)):
            if self._node.wait(select.POLLPRI, self._left(deadline)) & select.POLLERR:
                time.sleep(_ERROR_PAUSE)
        return event

    async def aget(self) -> Event:
        """`get` for asyncio."""
        import asyncio

        deadline = Deadline(self.timeout)
        while not (event := take_event(self._node)):
            if await self._node.await_ready(select.POLLPRI, self._left(deadline)) & select.POLLERR:
                await asyncio.sleep(_ERROR_PAUSE)
        return event

    def __iter__(self) -> Iterator[Event]:
        while True:
            yield self.get()

    async def __aiter__(self) -> AsyncIterator[Event]:
        while True:
            yield await self.aget()

    def _left(self, deadline: Deadline) -> float | None:
        if deadline.passed:
            raise Timeout(f"No event came from {self._node.path} in {self.timeout:g} s.")
        return deadline.left


# Some drivers report POLLERR whenever they are not streaming, which would make the wait spin.
_ERROR_PAUSE = 0.005


def subscribe(node: Node, kind: EventType, id: int, initial: bool, feedback: bool) -> None:
    flags = lib.V4L2_EVENT_SUB_FL_SEND_INITIAL if initial else 0
    flags |= lib.V4L2_EVENT_SUB_FL_ALLOW_FEEDBACK if feedback else 0
    request = new("v4l2_event_subscription", type=kind, id=id, flags=flags)
    if node.ioctl("VIDIOC_SUBSCRIBE_EVENT", request, allow=(errno.EINVAL,)) < 0:
        raise Unsupported(
            f"VIDIOC_SUBSCRIBE_EVENT failed on {node.path}: the driver has no "
            f"{kind.name.lower()} event{f' with id {id:#x}' if id else ''}.",
            errno.EINVAL,
        )


class EventCalls(Handle):
    def subscribe(
        self, type: EventType | str, id: int = 0, *, initial: bool = False, feedback: bool = False
    ) -> None:
        """Starts to queue a type of event. `id` is the control, input or pad that it is about.

        `initial` queues one event with the present state. `feedback` also reports the changes
        made through this very object.
        """
        subscribe(self._node, member(EventType, type), id, initial, feedback)

    def unsubscribe(self, type: EventType | str = EventType.ALL, id: int = 0) -> None:
        """Stops one subscription, or all, and drops its pending events."""
        request = new("v4l2_event_subscription", type=member(EventType, type), id=id)
        self._node.ioctl("VIDIOC_UNSUBSCRIBE_EVENT", request)

    def pending_events(self) -> list[Event]:
        """Takes the events that are queued now, without waiting."""
        found = []
        while event := take_event(self._node):
            found.append(event)
            if not event.pending:
                break
        return found

    def events(self, timeout: float | None = None) -> Events:
        """The subscribed events as they come: iterate over it, or call its `get()`."""
        return Events(self._node, timeout)
