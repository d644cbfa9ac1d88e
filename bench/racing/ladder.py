"""Finds the loosest tolerance at which an entry reaches a target, in few solves.

Rung k of the ladder is the tolerance 10^(-k/2). A tighter rung is taken to be slower and more
exact, so the search keeps a bracket: below it solves fall short, and above it they arrive or
take too long.
"""

import math
from dataclasses import dataclass
from operator import attrgetter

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
    rung: int
    seconds: float
    gap: float


class Ladder:
    """Remembers each solve, so that the search for one target serves the next."""

    def __init__(self, entry: Entry, best: Array) -> None:
        self.entry = entry
        self.lowest = best  # the least J seen, which may turn out below `best`
        self._best = best
        self._steps: list[Step] = []  # the solves that finished
        self._seconds: dict[int, float] = {}  # by rung; the limit, for a solve that was ended

    def climb(self, target: float, limit: float) -> Step | None:
        """The loosest step that reaches the target within `limit` seconds; or a tighter one, if
        it was seen to be faster."""
        while (rung := self._next_rung(target, limit)) is not None:
            trial = self.entry.run(tolerance(rung), limit, PATIENCE)
            self._seconds[rung] = trial.seconds if trial else limit
            if trial:
                self._steps.append(Step(rung, trial.seconds, gap(trial.objectives, self._best)))
                self.lowest = np.minimum(self.lowest, trial.objectives)
        arrivals = [step for step in self._steps if step.gap <= target and step.seconds <= limit]
        return min(arrivals, key=attrgetter("seconds"), default=None)

    def _next_rung(self, target: float, limit: float) -> int | None:
        slow = [rung for rung, seconds in self._seconds.items() if seconds >= limit]
        if not (self._steps or slow):
            return FIRST_RUNG
        arrived = {step.rung: step.gap for step in self._steps if step.gap <= target}
        upper = min([RUNGS, *slow, *arrived])
        short = sorted((s for s in self._steps if s.rung < upper), key=attrgetter("rung"))[-2:]
        lower = short[-1].rung if short else -1
        if upper - lower <= 1 or not self.entry.has_tolerance:
            return None
        if upper == RUNGS:
            return min(RUNGS - 1, lower + _stride(short[0], short[-1], target))
        ceiling = min(limit, self._seconds[upper])
        if short and short[-1].seconds > max(PATIENCE, NEGLIGIBLE * ceiling):
            return None
        if short and upper not in arrived and _hopeless(short[0], short[-1], target, limit):
            return None
        barely_arrived = arrived.get(upper, 0) > target / 30
        return upper - 1 if barely_arrived else (lower + upper) // 2


def _decades(high: float, low: float) -> float:
    return math.log10(high / low) if math.isfinite(high) and math.isfinite(low) else 0


def _stride(first: Step, last: Step, target: float) -> int:
    """The rungs left to the target, if the gap goes on falling as it did between two steps."""
    pace = _decades(first.gap, last.gap) / (last.rung - first.rung) if first != last else 1
    rungs = _decades(last.gap, target) / max(pace, 0.5)
    return min(LONGEST_STRIDE, math.ceil(rungs) or LONGEST_STRIDE)


def _hopeless(first: Step, last: Step, target: float, limit: float) -> bool:
    """Whether a solver that ran out of time on a higher rung would on those between, too: even
    if it gained decades twice as fast as it did between two steps a second or more apart."""
    gained, spent = _decades(first.gap, last.gap), last.seconds - first.seconds
    if gained <= 0 or spent < 1:
        return False
    return last.seconds + _decades(last.gap, target) / (2 * gained / spent) > limit
