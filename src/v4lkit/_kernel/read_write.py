"""read() and write() on a device node, with timeouts."""

import errno
import math
import numbers
import os
import select
import time
from collections.abc import Callable

from .._errors import FormatError, Timeout
from .errno_messages import explain
from .node import Node

# Some drivers answer poll with "ready" or "error" while they have nothing to give.
_PAUSE = 0.005


class Deadline:
    """The end of a timeout that spans several waits. None never ends."""

    def __init__(self, timeout: float | None) -> None:
        if timeout is not None and not (isinstance(timeout, numbers.Real) and float(timeout) >= 0):
            raise FormatError(f"A time must be None or seconds from 0 up, not {timeout!r}.")
        self.timeout = timeout
        self._end = math.inf if timeout is None else time.monotonic() + timeout

    @property
    def left(self) -> float | None:
        return None if self._end == math.inf else self.at_most(math.inf)

    @property
    def passed(self) -> bool:
        return not time.monotonic() < self._end

    def at_most(self, seconds: float) -> float:
        return max(0.0, min(seconds, self._end - time.monotonic()))


def read(
    node: Node,
    size: int,
    deadline: Deadline,
    hint: str,
    on_overflow: Callable[[], None] | None = None,
) -> bytes:
    """Waits for 1 to `size` bytes. `hint` ends the message of a `Timeout`."""
    woken = False
    while not (data := read_waiting(node, size, on_overflow)):
        if deadline.passed:
            raise _nothing_came(node, deadline, hint)
        if woken:
            time.sleep(deadline.at_most(_PAUSE))
        woken = bool(node.wait(select.POLLIN, deadline.left))
    return data


async def aread(
    node: Node,
    size: int,
    deadline: Deadline,
    hint: str,
    on_overflow: Callable[[], None] | None = None,
) -> bytes:
    """`read` for asyncio. It lets other tasks run even when data is always waiting."""
    import asyncio

    await asyncio.sleep(0)
    woken = False
    while not (data := read_waiting(node, size, on_overflow)):
        if deadline.passed:
            raise _nothing_came(node, deadline, hint)
        if woken:
            await asyncio.sleep(deadline.at_most(_PAUSE))
        woken = bool(await node.await_ready(select.POLLIN, deadline.left))
    return data


def write(node: Node, data: bytes, timeout: float | None) -> None:
    """Writes all of `data`. The timeout starts again whenever the driver takes some."""
    rest = memoryview(data)
    deadline = Deadline(timeout)
    woken = False
    while rest:
        with node as fd:
            try:
                taken = os.write(fd, rest)
            except BlockingIOError:
                taken = 0
            except OSError as error:
                raise explain("write", node.path, error.errno or 0) from None
        if taken:
            rest, deadline, woken = rest[taken:], Deadline(timeout), False
        elif deadline.passed:
            raise Timeout(
                f"{node.path} took {len(data) - len(rest):,} of {len(data):,} bytes, "
                f"then nothing for {timeout:g} s."
            )
        else:
            if woken:
                time.sleep(deadline.at_most(_PAUSE))
            woken = bool(node.wait(select.POLLOUT, deadline.left))


def read_waiting(node: Node, size: int, on_overflow: Callable[[], None] | None = None) -> bytes:
    """Up to `size` of the bytes that are there now."""
    with node as fd:
        try:
            return os.read(fd, size)
        except BlockingIOError:
            return b""
        except OSError as error:
            if error.errno != errno.EOVERFLOW or on_overflow is None:
                raise explain("read", node.path, error.errno or 0) from None
    on_overflow()
    return b""


def _nothing_came(node: Node, deadline: Deadline, hint: str) -> Timeout:
    return Timeout(f"Nothing came from {node.path} in {deadline.timeout:g} s. {hint}")
