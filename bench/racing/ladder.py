"""Finds the loosest tolerance at which an entry reaches a target, in few solves.

Rung k of the ladder is the tolerance 10^(-k/2). A tighter rung is taken to be slower and more
exact, so the search keeps a bracket: below it solves fall short, and above it they arrive or
take too long.
"""

import math
from dataclasses import dataclass

import numpy as np

from libriata import Array
from racing.entry import Entry

RUNGS = 48
FIRST_RUNG = 4
LONGEST_STRIDE = 8
PATIENCE = 0.1  # seconds: a search repeats only the solves that noise could misplace
NEGLIGIBLE = 0.9  # a bracket whose ends are this close in time is not worth narrowing


def tolerance(rung: int) -> float:
    return 10 ** (-rung / 2)


def gap(objectives: Array, best: Array) -> float:
    """The relative excess of J, at the worst point of a path."""
    return float(np.max((objectives - best) / best))


@dataclass(frozen=True)
class Step:
    seconds: float  # a lower bound, if the solver was ended
    gap: float | None  # None if it was


class Ladder:
    """Remembers each solve, so that the search for one target serves the next."""

    def __init__(self, entry: Entry, best: Array) -> None:
        self.entry = entry
        self.lowest = best  # the least J seen, which may turn out below `best`
        self._best = best
        self._steps: dict[int, Step] = {}

    def climb(self, target: float, limit: float) -> tuple[int, float] | None:
        """The loosest rung that reaches the target within `limit` seconds, and its time; or a
        tighter one, if it was seen to be faster."""
        while (rung := self._next_rung(target, limit)) is not None:
            trial = self.entry.run(tolerance(rung), limit, PATIENCE)
            if trial:
                self._steps[rung] = Step(trial.seconds, gap(trial.objectives, self._best))
                self.lowest = np.minimum(self.lowest, trial.objectives)
            else:
                self._steps[rung] = Step(limit, None)
        arrivals = [
            (rung, step.seconds)
            for rung, step in self._steps.items()
            if step.gap is not None and step.gap <= target and step.seconds <= limit
        ]
        return min(arrivals, key=lambda arrival: arrival[1]) if arrivals else None

    def _next_rung(self, target: float, limit: float) -> int | None:
        if not self._steps:
            return FIRST_RUNG
        if not self.entry.has_tolerance:
            step = self._steps[FIRST_RUNG]
            return FIRST_RUNG if step.gap is None and step.seconds < limit else None
        gaps = {rung: step.gap for rung, step in self._steps.items() if step.gap is not None}
        slow = [rung for rung, step in self._steps.items() if step.seconds >= limit]
        upper = min([RUNGS, *slow, *(rung for rung in gaps if gaps[rung] <= target)])
        short = sorted(rung for rung in gaps if rung < upper)
        lower = short[-1] if short else -1
        if upper - lower <= 1:
            return None
        if upper == RUNGS:
            return min(RUNGS - 1, lower + _stride([(k, gaps[k]) for k in short[-2:]], target))
        ceiling = min(limit, self._steps[upper].seconds)
        if short and self._steps[lower].seconds > max(PATIENCE, NEGLIGIBLE * ceiling):
            return None
        barely_arrived = target / 30 < gaps.get(upper, 0) <= target
        return upper - 1 if barely_arrived else (lower + upper) // 2


def _stride(shortfalls: list[tuple[int, float]], target: float) -> int:
    """The rungs left to the target, if the gap falls as it did between the last (rung, gap)s."""
    if not shortfalls or not all(math.isfinite(gap) for _, gap in shortfalls):
        return FIRST_RUNG + 1
    (first, first_gap), (last, last_gap) = shortfalls[0], shortfalls[-1]
    decades_a_rung = math.log10(first_gap / last_gap) / (last - first) if last > first else 1
    rungs = math.log10(last_gap / target) / max(decades_a_rung, 0.5)
    return min(LONGEST_STRIDE, math.ceil(rungs))
