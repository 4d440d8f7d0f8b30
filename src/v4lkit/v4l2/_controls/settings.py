"""All settings at once: taking them, and applying them when some depend on others.

One bad control never stops the rest. Cameras stall on controls that they list, and report values
outside the ranges that they report.
"""

import contextlib
import errno
import logging
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ..._errors import DeviceError, Error, FormatError, Timeout
from ..._warn import warn
from .._core.control_types import ControlFlag, ControlType
from .bank import Bank, is_setting, reconnecting
from .query import ControlInfo, has_payload, is_lost
from .rules import MOTIONS, PAIRS, SPEEDS, SWITCHES

_log = logging.getLogger("v4lkit")

_FIRST, _BETWEEN, _LAST = range(3)
_HARDWARE = (errno.EIO, errno.EPIPE, errno.EPROTO, errno.EILSEQ, errno.ETIMEDOUT)


@contextlib.contextmanager
def _going_on() -> Iterator[None]:
    """Logs the failure of one control."""
    try:
        yield
    except DeviceError as error:
        if is_lost(error):
            raise
        _log.warning("%s", error)


def in_force(bank: Bank, ids: Iterable[int]) -> Iterator[tuple[ControlInfo, Any]]:
    """Those that are the user's choice, and not readings or idle leftovers, with their values.

    The others are not even read. uvcvideo may keep a value from its first read for ever, and would
    then give it in place of the one that locking an automatic mode leaves.
    """
    for id in ids:
        if id in bank.known and is_setting(bank.known[id]):
            with _going_on():
                info = bank.info(id)
                idle = info.flags & (ControlFlag.INACTIVE | ControlFlag.VOLATILE)
                if not idle and not bank.switch_over(info, {}):
                    yield info, bank.read([id])[info.name]


def in_range(bank: Bank, info: ControlInfo, value: Any) -> bool:
    if has_payload(info) or info.type in (ControlType.BITMASK, ControlType.BOOLEAN):
        return True
    if info.type == ControlType.MENU and bank.is_uvc:
        return value in bank.catalog.menu(info)
    return bool(info.minimum <= value <= info.maximum)


def by_name(bank: Bank) -> dict[str, Any]:
    """What a profile holds."""
    found = {}
    for info, value in list(in_force(bank, bank.refresh())):
        if in_range(bank, info, value):
            found[info.name] = value
        else:
            warn(_out_of_range(bank, info, value))
    return found


@reconnecting(wait=True)
def reset(bank: Bank) -> None:
    defaults = {}
    for id, first in bank.refresh().items():
        if is_setting(first):
            with _going_on():
                defaults[id] = bank.default(bank.info(id))
    _stop_motors(bank)
    apply(bank, defaults)


@reconnecting(wait=True)
def apply(bank: Bank, values: Mapping[int, Any]) -> None:
    """Sets the values, and warns of those that the camera itself stands in the way of.

    For any other failure it puts every setting back and raises.
    """
    touched = values if bank.is_uvc else bank.known
    before = {info.id: value for info, value in in_force(bank, touched)}
    notes = []
    for id, error in converge(bank, values).items():
        info, value = bank.known[id], values[id]
        unchanged = id in before and np.array_equal(before[id], value)
        if isinstance(error, FormatError) and (unchanged or np.array_equal(info.default, value)):
            notes.append(_out_of_range(bank, info, value))
        elif isinstance(error, DeviceError) and (bank.is_uvc or error.errno in _HARDWARE):
            notes += [] if unchanged else [f"{info.name} was left out. {error}"]
        else:
            converge(bank, before)
            raise error
    for note in [] if bank.rehearsing else notes:
        warn(note)


def converge(bank: Bank, values: Mapping[int, Any]) -> dict[int, Error]:
    """Sets all that it can, and returns why it could not set the others.

    It goes in rounds, because one control's range or lock may depend on another's value. A control
    that an automatic switch is in charge of at the end is left to it.
    """
    left = sorted((id for id in values if id not in MOTIONS), key=lambda id: _turn(id, values[id]))
    errors: dict[int, Error] = {}
    for pair in PAIRS if bank.is_uvc else ():
        if set(pair) <= set(left) and not _write(bank, {id: values[id] for id in pair}):
            left = [id for id in left if id not in pair]
    while left:
        failed = {id: error for id in left if (error := _write(bank, {id: values[id]}))}
        errors = {id: error for id, error in errors.items() if id not in left} | failed
        if len(failed) == len(left):
            break
        left = [id for id, error in failed.items() if not isinstance(error, Timeout)]
    return {id: error for id, error in errors.items() if not _is_automatic(bank, id)}


def is_left_automatic(bank: Bank, id: int, value: Any) -> bool:
    """Whether this is a switch that is to be automatic, and is so already."""
    return _turn(id, value) == _LAST and _holds(bank, id, value)


def _turn(id: int, value: Any) -> int:
    """A switch goes to manual before the other controls are set, and to automatic after."""
    manual = next((switch.manual for switch in SWITCHES if switch.id == id), None)
    if not manual:
        return _BETWEEN
    return _FIRST if isinstance(value, int) and value in manual else _LAST


def _write(bank: Bank, values: Mapping[int, Any]) -> Error | None:
    try:
        # What uvcvideo reads is often what it wrote last, whatever the camera has done since.
        if bank.is_uvc or not all(_holds(bank, *each) for each in values.items()):
            bank.write(values)
    except Error as error:
        if is_lost(error):
            raise
        return error
    return None


def _holds(bank: Bank, id: int, value: Any) -> bool:
    info = bank.known[id]
    with contextlib.suppress(DeviceError):
        return is_setting(info) and np.array_equal(bank.read([id])[info.name], value)
    return False


def _is_automatic(bank: Bank, id: int) -> bool:
    with contextlib.suppress(DeviceError):
        return bool(bank.switch_over(bank.info(id), {}))
    return False


def _stop_motors(bank: Bank) -> None:
    # Where the range lacks 0, uvcvideo would round it up to a speed.
    infos = [bank.known[id] for id in SPEEDS if id in bank.known]
    ids = [info.id for info in infos if info.writable and info.minimum <= 0 <= info.maximum]
    with _going_on():
        moving = [id for id in ids if bank.known[id].readable and any(bank.read([id]).values())]
        if moving:
            bank.write(dict.fromkeys(moving, 0))


def _out_of_range(bank: Bank, info: ControlInfo, value: Any) -> str:
    return (
        f"{info.name} was left out: {bank.node.path} reports {value} for it, which is not among "
        "the values that it takes."
    )
