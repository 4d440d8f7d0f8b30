"""A node's controls by id: checked reads, and writes that happen wholly or not at all."""

import contextlib
import errno
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from ..._errors import DeviceError, Disconnected
from ..._kernel.node import Node
from .._core.control_types import ControlFlag, ControlType
from . import transfer
from .query import Catalog, ControlInfo, has_payload
from .rules import AUTO_EXPOSURE, EXPOSURE_MODES, MOTIONS, SPEEDS, SWITCH_IDS, SWITCHES, Switch
from .transfer import Change
from .values import Raw, decode, encode

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Call = Callable[Concatenate["Bank", _P], _T]


def reconnecting(*, wait: bool) -> Callable[[_Call[_P, _T]], _Call[_P, _T]]:
    """Repeats a call on a bank whose device was gone, if `Bank.on_gone` brings it back."""

    def decorate(call: _Call[_P, _T]) -> _Call[_P, _T]:
        @functools.wraps(call)
        def repeated(bank: "Bank", /, *args: _P.args, **keywords: _P.kwargs) -> _T:
            try:
                return call(bank, *args, **keywords)
            except Disconnected:
                if not (bank.on_gone and bank.on_gone(wait)):
                    raise
            return call(bank, *args, **keywords)

        return repeated

    return decorate


class Bank:
    def __init__(self, node: Node) -> None:
        self.node = node
        self.catalog = Catalog(node)
        # Told the values that were set, by id.
        self.on_write: Callable[[dict[int, Any]], None] | None = None
        # Told whether to wait for the device, and says whether it is back.
        self.on_gone: Callable[[bool], bool] | None = None
        # While this is set, the same calls are to be made again: no action is taken, and nothing
        # is warned of.
        self.rehearsing = False

    @functools.cached_property
    def known(self) -> dict[int, ControlInfo]:
        """Each control as it was first seen, under a name that no other has."""
        return _with_names({}, self.catalog.all())

    @property
    def is_uvc(self) -> bool:
        return self.catalog.is_uvc

    def refresh(self, wanted: int | None = None) -> dict[int, ControlInfo]:
        """`known`, after asking the controls that did not answer, or one of them, again."""
        if self.catalog.silent:
            with contextlib.suppress(DeviceError):
                if found := self.catalog.recovered(wanted):
                    self.known = dict(sorted(_with_names(self.known, found).items()))
        return self.known

    @reconnecting(wait=False)
    def info(self, id: int) -> ControlInfo:
        return _known_as(self.catalog.info(id), id, self.known[id].name)

    def default(self, info: ControlInfo) -> Any:
        if info.type == ControlType.BUTTON:
            return None
        if info.id in MOTIONS:
            return 0
        if has_payload(info):
            return decode(info, transfer.read(self.node, [info], which="DEF")[0])
        return decode(info, info.default)

    def limit(self, info: ControlInfo, which: transfer.Which) -> Any:
        """The numbers in a query mean nothing for a control that holds a struct."""
        if info.type >= ControlType.AREA and info.flags & ControlFlag.HAS_WHICH_MIN_MAX:
            return decode(info, transfer.read(self.node, [info], which=which)[0])
        return info.minimum if which == "MIN" else info.maximum

    @reconnecting(wait=False)
    def read(self, wanted: Sequence[int]) -> dict[str, Any]:
        if self.is_uvc:
            transfer.drop_cached_values(self.node)
        try:
            return self._read(wanted)
        except DeviceError as error:
            if error.errno != errno.ENOSPC:
                raise
        # An array grew between the query and the read.
        return self._read(wanted)

    def _read(self, ids: Iterable[int], request_fd: int | None = None) -> dict[str, Any]:
        # An array's shape can change; all that matters of the others is their type.
        infos = [self.info(id) if has_payload(self.known[id]) else self.known[id] for id in ids]
        for info in infos:
            if not info.readable:
                raise self._refusal("read", info, "it is write-only", errno.EACCES)
        return _by_name(infos, transfer.read(self.node, infos, request_fd=request_fd))

    @reconnecting(wait=True)
    def write(self, values: Mapping[int, Any], *, trial: bool = False) -> dict[str, Any]:
        changes = [self._checked(id, value) for id, value in values.items()]
        if self.rehearsing:
            changes = [change for change in changes if is_setting(change[0])]
        changes.sort(key=lambda change: change[0].id not in SWITCH_IDS)
        planned = {info.id: raw for info, raw in changes}
        steps = [changes]
        for info, _ in changes:
            if switch := self.switch_over(info, planned):
                raise self._held_error(info, switch)
            if len(changes) > 1 and self.switch_over(info, {}):
                # A USB camera applies one call's values in its own order, the switch often last.
                count = sum(id in SWITCH_IDS for id in planned)
                steps = [changes[:count], changes[count:]]
        if trial or len(changes) <= 1:
            granted = transfer.write(self.node, changes, trial=trial)
        else:
            granted = self._write_or_undo(steps)
        by_name = _by_name([info for info, _ in changes], granted)
        if self.on_write and not trial:
            self.on_write({info.id: by_name[info.name] for info, _ in changes})
        return by_name

    def read_request(self, fd: int, ids: Iterable[int]) -> dict[str, Any]:
        return self._read(ids, fd)

    def write_request(self, fd: int, values: Mapping[int, Any]) -> None:
        transfer.write(self.node, [self._checked(*each) for each in values.items()], request_fd=fd)

    def switch_over(self, info: ControlInfo, planned: Mapping[int, Raw]) -> Switch | None:
        """The automatic switch that is in charge of a control once `planned` is set."""
        for switch in SWITCHES:
            if info.id not in switch.governs or switch.id not in self.known:
                continue
            if switch.always or info.flags & ControlFlag.INACTIVE:
                value = planned.get(switch.id, self._peek(self.known[switch.id]))
                if value is not None and value not in switch.manual:
                    return switch
        return None

    def _checked(self, id: int, value: Any) -> Change:
        info = self.info(id)
        if not info.writable:
            raise self._refusal("set", info, "it is read-only", errno.EACCES)
        if info.flags & ControlFlag.GRABBED:
            raise self._refusal("set", info, "it is locked while the device streams", errno.EBUSY)
        menu = self.catalog.menu(info)
        if id == AUTO_EXPOSURE and isinstance(value, bool | np.bool_ | str):
            # As a word, True cannot pass for entry 1 of a camera that has no automatic mode.
            word = value if isinstance(value, str) else str(value)
            value = next((m for m in EXPOSURE_MODES.get(word.lower(), ()) if m in menu), word)
        return info, encode(info, value, menu)

    def _write_or_undo(self, steps: Sequence[Sequence[Change]]) -> list[Raw]:
        """The driver checks all values first, but hardware can still fail halfway through."""
        changes = [change for step in steps for change in step]
        if len(steps) > 1:
            transfer.write(self.node, changes, trial=True)
        before = [(info, self._peek(info)) for info, _ in changes if is_setting(info)]
        before += [(info, 0) for info, _ in changes if info.id in SPEEDS]
        try:
            return [raw for step in steps for raw in transfer.write(self.node, step)]
        except DeviceError:
            for info, raw in reversed(before):
                if raw is not None and raw != self._peek(info):
                    with contextlib.suppress(DeviceError):
                        transfer.write(self.node, [(info, raw)])
            raise

    def _peek(self, info: ControlInfo) -> Raw | None:
        try:
            return transfer.read(self.node, [info])[0]
        except DeviceError:
            return None

    def _held_error(self, info: ControlInfo, switch: Switch) -> DeviceError:
        name, menu = self.known[switch.id].name, self.catalog.menu(self.known[switch.id])
        offered = [mode for mode in switch.manual if mode in menu or not menu]
        reason = f"{name} is in charge of it"
        if offered:
            reason += f". Set {name}={offered[0]} first, or both in one call"
        else:
            reason += ", and this camera offers no manual mode"
        return self._refusal("set", info, reason, errno.EACCES)

    def _refusal(self, action: str, info: ControlInfo, reason: str, code: int) -> DeviceError:
        return DeviceError(f"Cannot {action} {info.name} on {self.node.path}: {reason}.", code)


def is_setting(info: ControlInfo) -> bool:
    """Whether a control holds a value that can be read and put back, and is no action."""
    action = info.flags & ControlFlag.EXECUTE_ON_WRITE or info.id in MOTIONS
    return info.readable and info.writable and not action


def _with_names(
    known: Mapping[int, ControlInfo], more: Iterable[ControlInfo]
) -> dict[int, ControlInfo]:
    found = {info.name: info for info in known.values()}
    for info in more:
        name = f"{info.name}_{info.id:x}" if info.name in found else info.name
        found[name] = _known_as(info, info.id, name)
    return {info.id: info for info in found.values()}


def _known_as(info: ControlInfo, id: int, name: str) -> ControlInfo:
    return info if (info.id, info.name) == (id, name) else replace(info, id=id, name=name)


def _by_name(infos: Sequence[ControlInfo], raws: Sequence[Raw]) -> dict[str, Any]:
    return {
        info.name: None if info.type == ControlType.BUTTON else decode(info, raw)
        for info, raw in zip(infos, raws, strict=True)
    }
