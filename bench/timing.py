"""The best of a few repeats."""

import time
from collections.abc import Callable
from typing import Any

MOST_REPEATS = 7


def wants_repeat(times: list[float], patience: float) -> bool:
    return not times or (len(times) < MOST_REPEATS and sum(times) < patience)


def best_time(
    call: Callable[[], Any], patience: float, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Any]:
    """The least time of repeated calls, and what the last returned."""
    times: list[float] = []
    while wants_repeat(times, patience):
        start = clock()
        answer = call()
        times.append(clock() - start)
    return min(times), answer
