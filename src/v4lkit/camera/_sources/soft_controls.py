"""Controls that no driver stands behind, with the interface and the checks of real ones."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..._errors import Unsupported
from ..._kernel.node import Node
from ...v4l2 import ControlFlag, ControlInfo, Controls, ControlType, ControlWatch
from ...v4l2._internal import Bank, decode, encode


def slider(id: int, title: str) -> ControlInfo:
    """A control from 0 to 255 that starts in the middle."""
    kind, flags = ControlType.INTEGER, ControlFlag.SLIDER
    return ControlInfo(id, title.lower(), title, kind, flags, 0, 255, 1, 128, (), 4)


class _SoftBank(Bank):
    def __init__(self, node: Node, infos: Iterable[ControlInfo]) -> None:
        super().__init__(node)
        self.catalog.is_uvc = False
        self.known = {info.id: info for info in infos}
        self.values = {info.name: info.default for info in self.known.values()}

    def info(self, id: int) -> ControlInfo:
        return self.known[id]

    def read(self, wanted: Sequence[int]) -> dict[str, Any]:
        return {self.known[id].name: self.values[self.known[id].name] for id in wanted}

    def write(self, values: Mapping[int, Any], *, trial: bool = False) -> dict[str, Any]:
        changes = [(self.known[id], value) for id, value in values.items()]
        granted = {info.name: decode(info, encode(info, value, {})) for info, value in changes}
        if not trial:
            self.values.update(granted)
        return granted


class SoftControls(Controls):
    _bank: _SoftBank

    def __init__(self, node: Node, infos: Iterable[ControlInfo] = ()) -> None:
        self._bank = _SoftBank(node, infos)

    @property
    def levels(self) -> tuple[int, ...]:
        """Every control's value, in their order."""
        return tuple(self._bank.values.values())

    def watch(
        self, *keys: str | int, initial: bool = False, timeout: float | None = None
    ) -> ControlWatch:
        raise Unsupported(f"{self._bank.node.path} is not a device, and so has no events.")
