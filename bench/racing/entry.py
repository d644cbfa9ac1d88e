"""An entry is one solver with one choice of options, ready to be timed on one problem."""

import multiprocessing
import signal
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Protocol

from libriata import Array
from racing.problem import Problem, Solutions
from timing import best_time


@dataclass(frozen=True)
class Trial:
    seconds: float
    objectives: Array


class Entry(Protocol):
    @property
    def options(self) -> str: ...

    @property
    def has_tolerance(self) -> bool: ...

    def run(self, tolerance: float, limit: float, patience: float) -> Trial | None:
        """The best of several solves, which are repeated until `patience` seconds have gone.
        None if the solver had to be ended, which it never is within `limit` seconds."""


@dataclass(frozen=True)
class Forked:
    """A solver that Python calls. Each trial has a forked process, which inherits the data and
    the compiled code, and can be ended."""

    problem: Problem
    options: str
    solve: Callable[[float], Any]  # from a tolerance to the solver's own kind of answer: timed
    read: Callable[[Any], Solutions]  # not timed
    has_tolerance: bool = True

    def run(self, tolerance: float, limit: float, patience: float) -> Trial | None:
        context = multiprocessing.get_context("fork")
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=self._report, args=(sender, tolerance, limit, patience))
        child.start()
        sender.close()
        try:
            return receiver.recv()
        except EOFError:
            child.join()
            if child.exitcode == -signal.SIGALRM:
                return None
            raise RuntimeError(f"{self.options}: exit status {child.exitcode}") from None
        finally:
            child.join()

    def _report(self, sender: Connection, tolerance: float, limit: float, patience: float) -> None:
        warnings.simplefilter("ignore")  # the judge alone says whether a solve converged
        # SIGALRM ends the process, whatever code it is in. Repeats start within `patience`.
        signal.setitimer(signal.ITIMER_REAL, limit + patience)
        seconds, answer = best_time(lambda: self.solve(tolerance), patience)
        signal.setitimer(signal.ITIMER_REAL, 0)
        sender.send(Trial(seconds, self.problem.objectives(self.read(answer))))
