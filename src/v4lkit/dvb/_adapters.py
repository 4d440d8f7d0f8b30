"""Finds the adapters under /dev/dvb, and opens their nodes."""

import errno
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from .._errors import DeviceError
from .._kernel.handle import Handle
from .._kernel.node import Node

_ROOT = Path("/dev/dvb")


@dataclass(frozen=True)
class Adapter:
    """One receiver. `nodes` names its devices: "frontend0", "demux0", "dvr0", "ca0", ..."""

    number: int
    path: Path
    nodes: tuple[str, ...]

    @property
    def frontends(self) -> tuple[Path, ...]:
        return tuple(self.path / name for name in self.nodes if name.startswith("frontend"))


def adapters() -> list[Adapter]:
    """The digital TV adapters, in order of number."""
    found = (
        Adapter(int(match[1]), path, tuple(sorted(node.name for node in path.glob("*"))))
        for path in _ROOT.glob("adapter*")
        if (match := re.fullmatch(r"adapter([0-9]+)", path.name))
    )
    return sorted(found, key=lambda adapter: adapter.number)


Where = int | Adapter | str | os.PathLike[str]


class AdapterNode(Handle):
    """A node given by its path, or by its adapter and its index there."""

    _KIND: ClassVar[str]

    def __init__(self, adapter: Where = 0, index: int = 0) -> None:
        self._open(adapter, index, os.O_RDWR)

    def _open(self, adapter: Where, index: int, flags: int) -> None:
        if isinstance(adapter, int):
            adapter = _ROOT / f"adapter{adapter}"
            if not adapter.is_dir():
                there = ", ".join(str(each.number) for each in adapters())
                advice = f"The adapters are: {there}." if there else "No TV receiver is plugged in."
                raise DeviceError(f"Cannot open {adapter}: it is not there. {advice}", errno.ENOENT)
        path = adapter.path if isinstance(adapter, Adapter) else Path(adapter)
        self._node = Node(path / f"{self._KIND}{index}" if path.is_dir() else path, flags)
