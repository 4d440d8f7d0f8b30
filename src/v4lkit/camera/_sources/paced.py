"""The base of the sources that have no device, and so keep time themselves."""

import math
import os
import select
import threading
import time
from abc import abstractmethod
from fractions import Fraction
from pathlib import Path

from ..._kernel.errno_messages import explain
from ..._kernel.node import Node
from ..._native._device import lib
from ...pixels import Frame
from .source import Source


class PacedSource(Source):
    """Frame `_number` is due at `_due`. None is ever dropped, however late it is fetched."""

    fps: Fraction

    def __init__(self) -> None:
        if (fd := lib.vk_alarm_open()) < 0:
            raise explain("open", Path(str(self)), -fd)
        self._alarm = Node(str(self), fd=fd)
        self._lock = threading.RLock()
        self._pid = os.getpid()
        self._number = self._skipped = 0
        self._due = math.inf

    @abstractmethod
    def _frame(self, number: int, timestamp: float) -> Frame: ...

    @abstractmethod
    def _catch_up(self, intervals: int) -> None:
        """Called when a fresh frame is wanted, and this many newer ones are due."""

    def take(self, deadline: float, fresh_at: float) -> Frame | None:
        while True:
            self._check_usable()
            with self._lock:
                now, interval = time.monotonic(), float(1 / self.fps)
                if now >= self._due:
                    if fresh_at and (late := int((now - self._due) / interval)):
                        self._due += late * interval
                        self._catch_up(late)
                    number, timestamp = self._number, self._due
                    self._number += 1
                    self._schedule(timestamp + interval)
                    return self._frame(number, timestamp)
            if now >= deadline:
                return None
            self._alarm.wait(select.POLLIN, deadline - now)

    def losses(self) -> tuple[int, int]:
        return 0, self._skipped

    def fileno(self) -> int:
        return self._alarm.fileno()

    def close(self) -> None:
        self.closed = True
        self._alarm.close()

    def _schedule(self, when: float) -> None:
        self._due = when
        with self._alarm as fd:
            lib.vk_alarm_set(fd, when)

    def _check_usable(self) -> None:
        if self.closed:
            raise self.closed_error()
        if os.getpid() != self._pid:
            raise self.forked_error()
