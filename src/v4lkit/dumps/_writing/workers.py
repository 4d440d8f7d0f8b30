"""Prepares items on several threads, and delivers them one at a time in their order."""

import os
import threading
from collections import deque
from collections.abc import Callable

Deliver = Callable[[], None]
Job = Callable[[], Deliver]


def core_count() -> int:
    return len(os.sched_getaffinity(0))


class OrderedWorkers:
    """After a job fails no later one is delivered, and `check` raises its error."""

    def __init__(self, threads: int) -> None:
        self._most_threads, self._threads = threads, 0
        self._jobs: deque[tuple[int, Job]] = deque()
        self._changed = threading.Condition()
        self._started = self._finished = 0
        self._failure: BaseException | None = None
        self._cancelled = False
        self.pending_bytes = 0

    @property
    def pending(self) -> int:
        with self._changed:
            return len(self._jobs) + self._started - self._finished

    def submit(self, job: Job, nbytes: int) -> None:
        with self._changed:
            if self._cancelled:
                return
            if self._threads < min(self.pending + 1, self._most_threads):
                # A daemon, so that a stalled pipe cannot keep the program from ending.
                threading.Thread(target=self._work, name="v4lkit writer", daemon=True).start()
                self._threads += 1
            self._changed.notify_all()
            self._jobs.append((nbytes, job))
            self.pending_bytes += nbytes

    def _work(self) -> None:
        while item := self._take():
            self._run(*item)
            del item  # or an idle thread would keep its last frame

    def _take(self) -> tuple[int, int, Job] | None:
        with self._changed:
            self._changed.wait_for(lambda: self._jobs or self._cancelled)
            if not self._jobs:
                return None
            self._started += 1
            return self._started - 1, *self._jobs.popleft()

    def _run(self, turn: int, nbytes: int, job: Job) -> None:
        deliver, failure = None, None
        try:
            deliver = None if self._cancelled else job()
        except BaseException as error:
            failure = error
        self.wait(lambda: self._finished == turn)
        try:
            if deliver and not self._cancelled:
                deliver()
        except BaseException as error:
            failure = error
        with self._changed:
            if failure and not self._cancelled:
                self._failure, self._cancelled = failure, True
            self._finished += 1
            self.pending_bytes -= nbytes
            self._changed.notify_all()

    def wait(self, until: Callable[[], bool], timeout: float | None = None) -> bool:
        with self._changed:
            return self._changed.wait_for(until, timeout)

    def check(self) -> None:
        if self._failure is not None:
            raise self._failure

    def cancel(self) -> None:
        """Skips every job that is not being delivered now, and ends the threads."""
        with self._changed:
            self._cancelled = True
            self._changed.notify_all()
