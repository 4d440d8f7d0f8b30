"""Threads that decode bands. They start on first use and sleep between frames."""

import contextlib
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from ..._engine.options import MAX_THREADS

_pool: ThreadPoolExecutor


def _new_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(MAX_THREADS, "v4lkit-jpeg")


_new_pool()
os.register_at_fork(after_in_child=_new_pool)


def run_all(tasks: Sequence[Callable[[], None]], threads: int) -> None:
    """Returns or raises only when no task is running. The caller takes what no helper has begun."""
    waiting = list(reversed(tasks))

    def work() -> None:
        while True:
            try:
                task = waiting.pop()
            except IndexError:
                return
            task()

    helpers: list[Future[None]] = []
    # No thread can be had at interpreter exit, or past the process's limit.
    with contextlib.suppress(RuntimeError):
        for _ in range(threads - 1):
            helpers.append(_pool.submit(work))
    try:
        work()
    finally:
        waiting.clear()
        errors = [helper.exception() for helper in helpers if not helper.cancel()]
    for error in errors:
        if error:
            raise error
