"""Times rival ways of doing one job, taking turns so that noise falls on all alike."""

import math
import statistics
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

ROUNDS = 21
SECONDS_PER_TURN = 0.01


def _turn(call: Callable[[], object]) -> float:
    """Median seconds. The first call only warms the caches."""
    start = time.perf_counter()
    call()
    times = []
    for _ in range(math.ceil(SECONDS_PER_TURN / (time.perf_counter() - start))):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def race(calls: Mapping[str, Callable[[], object]]) -> dict[str, float]:
    """Each call's seconds, as the geometric mean of its turns.

    A ratio of two is then the mean of the ratios within each round. On a machine that switches
    between two speeds, medians over the whole race could each fall in another one.
    """
    rounds = [{name: _turn(call) for name, call in calls.items()} for _ in range(ROUNDS)]
    return {name: statistics.geometric_mean(each[name] for each in rounds) for name in calls}


def cpu_name() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    facts = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    family, model = facts.get("cpu family", "?"), facts.get("model", "?")
    return f"{facts.get('model name', 'unknown CPU')} (family {family}, model {model})"


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
