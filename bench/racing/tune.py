"""riata alone, in this process: a quick table for tuning, and something to run under perf."""

import functools
import time
from typing import Any

from racing import catalogue, riata
from timing import best_time

ROW = "{:<11}{:>17}{:>11}{:>9}{:>12}{:>10}{:>9}  {}"


def run(names: list[str], kkt: float, patience: float, **settings: Any) -> None:
    """On one thread the times are CPU times, which a busy machine disturbs less."""
    clock = time.process_time if settings["threads"] == 1 else time.perf_counter
    print(ROW.format("problem", "shape", "ms", "passes", "iterations", "nonzeros", "kkt", "status"))
    for name in names:
        problem = catalogue.load(name)
        solve = functools.partial(riata.solver(problem, **settings), kkt)
        one_pass, _ = best_time(functools.partial(problem.correlate, problem.y), patience, clock)
        seconds, result = best_time(solve, patience, clock)
        times = f"{1e3 * seconds:.2f}", f"{seconds / one_pass:.0f}"
        outcome = result.iterations, result.nonzeros, f"{result.kkt:.0e}", result.status
        print(ROW.format(name, f"{problem.rows} x {problem.cols}", *times, *outcome), flush=True)
