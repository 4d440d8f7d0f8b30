"""What every kind of device shares: an open node, and filling and listing its structs."""

import errno
import os
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any, TypeVar

from .._errors import DeviceError, FormatError
from .._native._device import ffi
from .node import Node

_Self = TypeVar("_Self", bound="Handle")

# No real list is this long. A driver that ignores the index would never end its list.
MAX_ENTRIES = 4096


def new(struct: str, **fields: Any) -> Any:
    """A pointer to a zeroed `struct`, with these fields set."""
    pointer = ffi.new(f"struct {struct} *")
    fill(pointer, **fields)
    return pointer


def fill(struct: Any, **fields: Any) -> None:
    """Sets fields from a caller's values, refusing those that do not fit."""
    for name, value in fields.items():
        try:
            setattr(struct, name, value)
        except (OverflowError, TypeError, ValueError, IndexError):
            raise FormatError(
                f"{value!r} is out of range, or the wrong kind, for {name}."
            ) from None


def entries(
    node: Node,
    request: str,
    struct: str,
    *,
    end: Container[int] = (errno.EINVAL, errno.ENOTTY),
    **fields: Any,
) -> Iterator[Any]:
    """Walks a list by index until an errno in `end`. A driver without the call has no entries."""
    for index in range(MAX_ENTRIES):
        entry = new(struct, index=index, **fields)
        if node.ioctl(request, entry, allow=end) < 0:
            return
        yield entry
    raise endless(node, request)


def endless(node: Node, request: str) -> DeviceError:
    return DeviceError(
        f"{request} on {node.path} gave over {MAX_ENTRIES} entries: the driver is faulty.",
        errno.EPROTO,
    )


class Handle:
    """An open device node, closed by `close()` or at the end of a `with` block."""

    def __init__(self, path: str | os.PathLike[str], flags: int = os.O_RDWR) -> None:
        self._node = Node(path, flags)

    @property
    def path(self) -> Path:
        return self._node.path

    @property
    def closed(self) -> bool:
        return self._node.closed

    def fileno(self) -> int:
        """The descriptor, which is non-blocking, for `select` and its like."""
        return self._node.fileno()

    def close(self) -> None:
        """Closes the node and wakes the threads that wait on it. Closing twice is harmless."""
        self._node.close()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.path}{' (closed)' if self.closed else ''}>"


def node_of(handle: Handle) -> Node:
    return handle._node
