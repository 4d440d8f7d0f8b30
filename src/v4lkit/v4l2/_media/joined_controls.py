"""The controls of several nodes as one set: a video node's, its sensor's and its lens's."""

import os
import select
from collections.abc import AsyncIterator, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any

from ..._errors import Error, FormatError, Timeout, Unsupported
from ..._kernel.node import Node
from ..._kernel.read_write import Deadline
from .._controls import profile as profiles
from .._controls.control import Control
from .._controls.mapping import Controls, Key
from .._controls.watch import ControlWatch
from .._core.event_types import ControlEvent


class JoinedControls(Controls):
    """Where two nodes have a control of one name, the earlier node's counts."""

    def __init__(self, node: Node, parts: Sequence[Controls]) -> None:
        super().__init__(node)
        self._parts = parts

    def __getitem__(self, key: Key) -> Control:
        part = self._part(key)
        return super().__getitem__(key) if part is None else part[key]

    def __contains__(self, key: object) -> bool:
        return self._part(key) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(name for part in self._parts for name in part))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def get(self, key: Any, /, default: Any = None) -> Any:
        if not isinstance(key, Iterable) or isinstance(key, str):
            part = self._part(key)
            return default if part is None else part[key]
        shares = self._split(dict.fromkeys(key))
        return {name: value for part, own in shares for name, value in part.get(list(own)).items()}

    def set(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> dict[str, Any]:
        shares = self._split(values, named)
        if len(shares) > 1:
            self.try_set(values, **named)
        granted: dict[str, Any] = {}
        with ExitStack() as undo:
            for part, own in shares:
                if len(shares) > 1:
                    readable = [key for key in own if part[key].info.readable]
                    undo.callback(_put_back, part, part.get(readable))
                granted |= part.set(own)
            undo.pop_all()
        return granted

    def try_set(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> dict[str, Any]:
        shares = self._split(values, named)
        return {name: value for part, own in shares for name, value in part.try_set(own).items()}

    def reset(self) -> None:
        for part in self._parts:
            part.reset()

    def profile(self) -> dict[str, Any]:
        values = {
            name: value
            for part in self._parts
            for name, value in part.profile()["controls"].items()
            if self._part(name) is part
        }
        return profiles.build(values)

    def restore(
        self, profile: Mapping[str, Any] | str | os.PathLike[str], *, skip_missing: bool = False
    ) -> None:
        values = profiles.values_in(profile)
        kept = {name: value for name, value in values.items() if not skip_missing or name in self}
        with ExitStack() as undo:
            for part, own in self._split(kept):
                before = part.profile()
                part.restore(profiles.build(own))
                undo.callback(part.restore, before)
            undo.pop_all()

    def watch(
        self, *keys: Key, initial: bool = False, timeout: float | None = None
    ) -> ControlWatch:
        watches = []
        with ExitStack() as opened:
            for part, own in self._split(dict.fromkeys(keys or self)):
                # Many sensors send no events.
                with suppress(*(() if keys else (Unsupported,))):
                    watch = part.watch(*own, initial=initial, timeout=0)
                    watches.append(opened.enter_context(watch))
            return _JoinedWatch(self._bank.node.path, watches, opened.pop_all(), timeout)

    def _part(self, key: object) -> Controls | None:
        return next((part for part in self._parts if key in part), None)

    def _split(self, *given: Mapping[Any, Any] | None) -> list[tuple[Controls, dict[Any, Any]]]:
        shares: list[tuple[Controls, dict[Any, Any]]] = [(part, {}) for part in self._parts]
        for values in given:
            if not isinstance(values, Mapping | None):
                raise FormatError(
                    f"Give the controls as a dictionary of values, not as {values!r}."
                )
            for key, value in (values or {}).items():
                name = self[key].name
                own = next(own for part, own in shares if key in part)
                if name in own:
                    raise FormatError(f"{name} is given twice, the second time as {key!r}.")
                own[name] = value
        return [(part, own) for part, own in shares if own]


def _put_back(part: Controls, values: Mapping[str, Any]) -> None:
    with suppress(Error):
        part.set(values)


class _JoinedWatch(ControlWatch):
    """Its own descriptor is an epoll of the others."""

    def __init__(
        self,
        path: os.PathLike[str],
        watches: Sequence[ControlWatch],
        opened: ExitStack,
        timeout: float | None,
    ) -> None:
        self._watches, self._opened, self._timeout = watches, opened, timeout
        with select.epoll() as any_of_them:
            for watch in watches:
                any_of_them.register(watch.fileno(), select.EPOLLPRI)
            self._node = Node(path, fd=os.dup(any_of_them.fileno()))

    def get(self) -> ControlEvent:
        deadline = Deadline(self._timeout)
        while not (event := self._pending(deadline)):
            self._node.wait(select.POLLIN, deadline.left)
        return event

    async def aget(self) -> ControlEvent:
        deadline = Deadline(self._timeout)
        while not (event := self._pending(deadline)):
            await self._node.await_ready(select.POLLIN, deadline.left)
        return event

    def __iter__(self) -> Iterator[ControlEvent]:
        while True:
            yield self.get()

    async def __aiter__(self) -> AsyncIterator[ControlEvent]:
        while True:
            yield await self.aget()

    def close(self) -> None:
        super().close()
        self._opened.close()

    def _pending(self, deadline: Deadline) -> ControlEvent | None:
        for watch in self._watches:
            with suppress(Timeout):
                return watch.get()
        if deadline.passed:
            raise Timeout(f"No event came from {self.path} in {self._timeout:g} s.")
        return None
