"""All settings at once: taking them, and applying them when some depend on others."""

import contextlib
import logging
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._errors import DeviceError, Disconnected, Error
from .._core.control_types import ControlFlag
from .bank import Bank, is_setting
from .query import FAULTS, ControlInfo
from .rules import SWITCH_IDS

_log = logging.getLogger("v4lkit")


def settings(bank: Bank) -> list[tuple[ControlInfo, Any]]:
    """Each setting with its value. A control that does not answer is left out."""
    found = []
    for id, first in bank.known.items():
        try:
            if is_setting(first):
                found.append((bank.info(id), bank.read([id])[first.name]))
        except DeviceError as error:
            if error.errno not in FAULTS:
                raise
            _log.warning("%s", error)
    return found


def in_force(bank: Bank, info: ControlInfo) -> bool:
    """Whether the value is the user's choice, and not a reading or an idle leftover."""
    idle = info.flags & (ControlFlag.INACTIVE | ControlFlag.VOLATILE)
    return not idle and not bank.switch_over(info, {})


def apply(bank: Bank, values: Mapping[int, Any]) -> None:
    """Sets the values that differ, or on failure puts every setting back and raises.

    A control that an automatic switch is in charge of at the end is left to it.
    """
    before = {info.id: value for info, value in settings(bank)}
    try:
        _converge(bank, values)
    except Error:
        with contextlib.suppress(Error):
            _converge(bank, before)
        raise


def _converge(bank: Bank, values: Mapping[int, Any]) -> None:
    """Goes in rounds, because one control's range or lock may depend on another's value."""
    left = sorted(values, key=lambda id: id in SWITCH_IDS)
    while left:
        errors: dict[int, Error] = {}
        for id in left:
            try:
                if not _holds(bank, id, values[id]):
                    bank.write({id: values[id]})
            except Disconnected:
                raise
            except Error as error:
                errors[id] = error
        if len(errors) == len(left):
            for id, failure in errors.items():
                if not bank.switch_over(bank.info(id), {}):
                    raise failure
            return
        left = list(errors)


def _holds(bank: Bank, id: int, value: Any) -> bool:
    info = bank.known[id]
    return is_setting(info) and np.array_equal(bank.read([id])[info.name], value)
