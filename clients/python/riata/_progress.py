"""A line on standard error that shows how far a job has come."""

import math
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ._http import Json

BAR_WIDTH = 20
REDRAW_SECONDS = 0.1

Progress = bool | Callable[[Json], object]


@dataclass(frozen=True)
class Plan:
    """How much work a job asks for. 0 is none, or unknown."""

    points: int = 0
    folds: int = 0
    kkt: float = 1e-8

    @classmethod
    def of(cls, job: Mapping[str, Any]) -> "Plan":
        """Of a job that the daemon has accepted."""
        select = job.get("select") or {}
        grid, folds = select.get("w"), select.get("folds")
        has_grid = select.get("rule") not in (None, "discrepancy")
        points = len(grid) if isinstance(grid, Sized) else select.get("count") or 100
        folds = (folds if isinstance(folds, int) else 5) if select.get("rule") == "cv" else 0
        kkt = (job.get("tolerances") or {}).get("kkt") or cls.kkt
        return cls(points if has_grid else 0, folds, kkt)


class Bar:
    """Counts a path in points and then folds, and a single solve in digits of the certificate."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._share, self._words = 0.0, "sending"
        self._points, self._first_kkt = 0, 0.0
        self._start, self._drawn, self._width = time.monotonic(), -math.inf, 0

    def __call__(self, event: Json) -> None:
        kind = event["event"]
        if kind == "state":
            self._words, self._points = event["state"], 0
        elif kind == "iteration" and not self._points:
            self._note_iteration(event)
        elif kind == "point":
            self._points += 1
            self._words = f"point {self._points}, w {event['w']:.3g}, {event['nonzeros']} nonzeros"
            if self._plan.points:
                self._advance(self._points / self._plan.points / (1 + self._plan.folds))
        elif kind == "fold":
            self._words = f"fold {event['fold'] + 1} of {event['folds']}"
            self._advance((event["fold"] + 2) / (event["folds"] + 1))
        elif kind == "result":
            self._words = f"{event['result']['status']}, {event['result']['nonzeros']} nonzeros"
            self._advance(event["result"]["status"] == "converged")
        if kind == "state" or time.monotonic() - self._drawn >= REDRAW_SECONDS:
            self.draw()

    def draw(self, end: str = "") -> None:
        self._drawn = time.monotonic()
        bar = ("#" * int(BAR_WIDTH * self._share)).ljust(BAR_WIDTH, ".")
        line = f"[{bar}] {self._share:4.0%} {self._drawn - self._start:5.1f} s  {self._words}"
        line = line[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = len(line)

    def _advance(self, share: float) -> None:
        self._share = min(max(self._share, share), 1)

    def _note_iteration(self, event: Json) -> None:
        if not (kkt := event["kkt"]):
            return
        self._words = f"iteration {event['iteration']}, kkt {kkt:.1e}, {event['nonzeros']} nonzeros"
        self._first_kkt = first = self._first_kkt or kkt
        if not self._plan.points and first > self._plan.kkt:
            self._advance(math.log(first / kkt) / math.log(first / self._plan.kkt))


@contextmanager
def observing(progress: Progress, plan: Plan) -> Iterator[Callable[[Json], object]]:
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda event: None
    else:
        bar = Bar(plan)
        try:
            yield bar
        finally:
            bar.draw(end="\n")
