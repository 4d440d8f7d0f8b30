"""`device.controls`."""

import contextlib
import functools
import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeVar, overload

from ..._errors import DeviceError, Error, FormatError
from ..._kernel.handle import Handle
from ..._kernel.node import Node
from ..._text import suggestion
from ..._warn import warn
from . import profile as _profile
from . import settings
from .bank import Bank
from .control import Control
from .notebook import controls_html
from .query import identifier
from .rules import RENAMED
from .watch import ControlWatch

_T = TypeVar("_T")
Key = str | int


class UnknownControl(Error, KeyError):
    """The device has no control of this name or id."""

    def __str__(self) -> str:
        return str(self.args[0])


class Controls(Mapping[str, Control]):
    """A device's controls, by the names that `v4l2-ctl` prints.

    A key may also be an id, the driver's title, a name from before or after Linux 5.16, or the
    name of a `ControlId`. As an attribute, a name stands for the value: `controls.brightness = 30`.
    """

    def __init__(self, node: Node) -> None:
        self._bank = Bank(node)

    def __getitem__(self, key: Key) -> Control:
        if control := self._find(key):
            return control
        shown = f"{key:#x}" if isinstance(key, int) else repr(key)
        if self._is_silent(key):
            raise UnknownControl(
                f"The control {shown} of {self._bank.node.path} does not answer. Some answer only "
                "while the camera streams."
            )
        hint = suggestion(identifier(str(key)[:100]), self)
        path = self._bank.node.path
        hint = hint or f" `v4lkit controls {path}` lists those that it has."
        raise UnknownControl(f"{path} has no control {shown}.{hint}")

    def __setitem__(self, key: Key, value: Any) -> None:
        self[key].value = value

    def __getattr__(self, name: str) -> Any:
        """A control's value, as in `controls.brightness`."""
        if name.startswith("_") or hasattr(type(self), name):
            raise AttributeError(name)
        try:
            return self[name].value
        except UnknownControl as error:
            raise AttributeError(str(error)) from None

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or hasattr(type(self), name):
            super().__setattr__(name, value)
        else:
            self[name] = value

    def __contains__(self, key: object) -> bool:
        return self._find(key) is not None

    def __iter__(self) -> Iterator[str]:
        return (info.name for info in self._bank.refresh().values())

    def __len__(self) -> int:
        return len(self._bank.refresh())

    def __repr__(self) -> str:
        return f"<Controls of {self._bank.node.path}>"

    def _repr_html_(self) -> str:
        return controls_html(self.values())

    @overload
    def get(self, key: Key, /) -> Control | None: ...
    @overload
    def get(self, key: Key, /, default: Control | _T) -> Control | _T: ...
    @overload
    def get(self, key: list[Any] | tuple[Key, ...], /) -> dict[str, Any]: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """For a list of keys, their values by name, read in one atomic call.

        For one key, the Control or `default`, as in any mapping.
        """
        if isinstance(key, Iterable) and not isinstance(key, str):
            return self._bank.read([self[each].id for each in key])
        return self._find(key) or default

    def set(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> dict[str, Any]:
        """Sets all the values or none, and returns them as the driver rounded them.

        Automatic switches go first, so one call can turn one off and set what it governed.
        """
        return self._bank.write(self._by_id(values, named))

    def try_set(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> dict[str, Any]:
        """What `set` would return or raise. It changes nothing."""
        return self._bank.write(self._by_id(values, named), trial=True)

    def reset(self) -> None:
        """Puts every setting back to its default.

        It presses no button and starts no motor, but stops one that runs. A control that does not
        answer, or whose default lies outside its range, is left out with a warning.
        """
        settings.reset(self._bank)

    def profile(self) -> dict[str, Any]:
        """The settings that are in force, as a versioned dictionary that JSON can hold.

        Motor speeds are left out, and so is a value outside its own range, with a warning.
        """
        return _profile.build(settings.by_name(self._bank))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes `profile()` to a JSON file."""
        _profile.save(path, self.profile())

    def restore(
        self, profile: Mapping[str, Any] | str | os.PathLike[str], *, skip_missing: bool = False
    ) -> None:
        """Applies a profile, or the file that holds one.

        A name or a value that does not fit the device is an error, and then nothing has changed.
        `skip_missing` passes over controls that this device lacks. A control that the camera lists
        but will not take now is left out with a warning. Motor speeds are never restored.
        """
        values = {}
        for name, value in _profile.values_in(profile).items():
            if name in self:
                values[name] = value
            elif self._is_silent(name):
                if not self._bank.rehearsing:
                    warn(f"{name} was left out: on {self._bank.node.path} it does not answer.")
            elif not skip_missing:
                values[name] = value
        settings.apply(self._bank, self._by_id(values, {}))

    def watch(
        self, *keys: Key, initial: bool = False, timeout: float | None = None
    ) -> ControlWatch:
        """Follows these controls, or all, from now on. `initial` first reports their state."""
        controls = [self[key] for key in keys or self]
        names = {control.id: control.name for control in controls}
        return ControlWatch(self._bank.node.path, names, initial, timeout)

    @property
    def _by_name(self) -> dict[str, Control]:
        known, found = self._bank.known, self._controls
        if len(found) < len(known):
            for info in known.values():
                found.setdefault(info.name, Control(self._bank, info))
        return found

    @functools.cached_property
    def _controls(self) -> dict[str, Control]:
        return {}

    def _find(self, key: object) -> Control | None:
        was_listed = bool(self._controls or self._bank.catalog.silent)
        if isinstance(key, str) and (control := self._by_name.get(identifier(key))):
            return control
        id = _id_of(key)
        known = self._bank.refresh(id) if was_listed else self._bank.known
        if id in known:
            return self._by_name[known[id].name]
        return self._by_name.get(identifier(key)) if isinstance(key, str) else None

    def _is_silent(self, key: object) -> bool:
        return bool(self._bank.catalog.silent) and _id_of(key) in self._bank.catalog.silent

    def _by_id(self, values: Mapping[Any, Any] | None, named: Mapping[str, Any]) -> dict[int, Any]:
        if not isinstance(values, Mapping | None):
            raise FormatError(f"Give the controls as a dictionary of values, not as {values!r}.")
        found: dict[int, Any] = {}
        for key, value in (*(values or {}).items(), *named.items()):
            control = self[key]
            if control.id in found:
                raise FormatError(f"{control.name} is given twice, the second time as {key!r}.")
            found[control.id] = value
        return found


ControlValues = Mapping[Any, Any] | str | os.PathLike[str] | Callable[[Controls], object]


class _HasControls(Protocol):
    @property
    def controls(self) -> Controls: ...


def advice_for_controls(owner: _HasControls, name: str) -> str | None:
    """How to set a control, for a program that assigns to its owner instead."""
    if name == "controls":
        return "Set several controls with controls.set({...})."
    with contextlib.suppress(DeviceError):
        if name in owner.controls:
            return f"It is a control: assign to controls.{name}."
    return None


def apply_controls(controls: Controls, wanted: ControlValues) -> None:
    """Sets the values of a mapping, applies a profile or its file, or calls a function."""
    if callable(wanted):
        wanted(controls)
    elif isinstance(wanted, Mapping) and not isinstance(wanted.get("controls"), Mapping):
        controls.set(wanted)
    elif isinstance(wanted, Mapping | str | os.PathLike):
        controls.restore(wanted)
    else:
        raise FormatError(
            f"controls must be a dictionary of values, a profile or its path, not {wanted!r:.60}."
        )


def bank_of(controls: Controls) -> Bank:
    return controls._bank


def _id_of(key: object) -> int | None:
    if isinstance(key, str):
        name = identifier(key)
        return RENAMED.get(name) or _standard_id(name)
    return int(key) if isinstance(key, numbers.Integral) else None


def _standard_id(name: str) -> int | None:
    from ..ids import ControlId  # Its enumerations take longer to load than all of v4l2.

    return ControlId.__members__.get(name.upper().removeprefix("V4L2_CID_"))


class ControlCalls(Handle):
    @functools.cached_property
    def controls(self) -> Controls:
        """The controls. They are listed on first use."""
        return Controls(self._node)
