"""One control."""

from typing import Any

from ..._errors import FormatError
from .._core.control_types import ControlClass, ControlFlag, ControlType
from .bank import Bank
from .query import ControlInfo


class Control:
    """A live control. Its value, range and flags are asked of the driver at each use."""

    __slots__ = ("_bank", "_first")

    def __init__(self, bank: Bank, info: ControlInfo) -> None:
        self._bank = bank
        self._first = info

    @property
    def id(self) -> int:
        return self._first.id

    @property
    def name(self) -> str:
        """As `v4l2-ctl` prints it."""
        return self._first.name

    @property
    def title(self) -> str:
        """As the driver spells it, for people."""
        return self._first.title

    @property
    def type(self) -> ControlType:
        return self._first.type

    @property
    def control_class(self) -> ControlClass:
        return self._first.control_class

    @property
    def info(self) -> ControlInfo:
        """Range, flags and shape together, from one call."""
        return self._bank.info(self.id)

    @property
    def flags(self) -> ControlFlag:
        return self.info.flags

    @property
    def minimum(self) -> Any:
        """An int. An area, a rectangle or another struct has one of its own kind, on Linux 6.15."""
        return self._bank.limit(self.info, "MIN")

    @property
    def maximum(self) -> Any:
        """Of the same kind as `minimum`."""
        return self._bank.limit(self.info, "MAX")

    @property
    def step(self) -> int:
        return self.info.step

    @property
    def shape(self) -> tuple[int, ...]:
        return self.info.shape

    @property
    def default(self) -> Any:
        """The default, of the same kind as `value`. None for a button."""
        return self._bank.default(self.info)

    @property
    def menu(self) -> dict[int, str | int]:
        """The labels, or an integer menu's numbers, by index. Empty for other types."""
        return self._bank.catalog.menu(self.info)

    @property
    def value(self) -> Any:
        """An int, bool, str, numpy array, Size, Rect or bytes. A menu gives its index."""
        return self._bank.read([self.id])[self.name]

    @value.setter
    def value(self, value: Any) -> None:
        self._bank.write({self.id: value})

    @property
    def label(self) -> str | int | None:
        """The menu item that is selected. None for other types."""
        menu = self.menu
        return menu.get(self.value) if menu and not self._first.shape else None

    def press(self) -> None:
        """Presses a button."""
        if self.type != ControlType.BUTTON:
            raise FormatError(f"{self.name} is no button: assign to its value.")
        self.value = None

    def reset(self) -> None:
        """Sets the default."""
        if self.type == ControlType.BUTTON:
            raise FormatError(f"{self.name} is a button, which has no default.")
        self.value = self.default

    def __repr__(self) -> str:
        return f"<Control {self.name} ({self.type.name.lower()})>"
