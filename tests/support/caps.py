"""A cap on the CPU time and memory of a piece of code. Unlike wall time, load changes neither."""

import re
import resource
import signal
from contextlib import contextmanager
from pathlib import Path


def _out_of_time(*_):
    raise AssertionError("it took too much CPU time")


@contextmanager
def capped(*, seconds, mebibytes):
    in_use = int(re.search(r"VmData:\s*(\d+)", Path("/proc/self/status").read_text())[1]) << 10
    limits = resource.getrlimit(resource.RLIMIT_DATA)
    handler = signal.signal(signal.SIGPROF, _out_of_time)
    resource.setrlimit(resource.RLIMIT_DATA, (in_use + (mebibytes << 20), limits[1]))
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        resource.setrlimit(resource.RLIMIT_DATA, limits)
        signal.signal(signal.SIGPROF, handler)
