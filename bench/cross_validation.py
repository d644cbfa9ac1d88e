"""Times 10-fold cross-validation against cv.glmnet, on one thread each, and prints Markdown.

    PYTHONPATH=tests/daemon /usr/bin/python3 bench/cross_validation.py [--alone] [PROBLEM...]

Both get the same folds and the same 100 values of w, and standardise. riata runs at its defaults.
glmnet runs at its default `thresh` and then at tighter ones, until its curve is within TARGET of
the reference at every w. The reference is riata at a tolerance that rules out its shortcut for tall
data. Times are CPU seconds.
"""

import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import libriata
from libriata import Array
from problems import correlated
from timing import best_time

FOLDS = 10
TARGET = 1e-3
THRESHOLDS = [1e-7, 1e-9, 1e-11, 1e-12, 1e-13]
REFERENCE_KKT = 1e-12


@dataclass(frozen=True)
class Case:
    rows: int  # a multiple of FOLDS, as glmnet weighs each fold by its size
    cols: int
    loss: str
    min_ratio: float
    glmnet_type: str  # the faster of the two for this shape


CASES = {
    "tall": Case(20000, 200, "squared", 1e-3, "covariance"),
    "wide": Case(200, 10000, "squared", 1e-2, "naive"),
    "logistic": Case(5000, 100, "logistic", 1e-3, "Newton"),
}


class Contest:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.X, y = correlated(case.rows, case.cols, 0.6, 30)
        self.y = 1.0 * (y > 0) if case.loss == "logistic" else y
        self.labels = np.random.RandomState(0).permutation(case.rows) % FOLDS + 1.0

    def riata(self, **settings: float) -> libriata.Result:
        loss = libriata.LOSSES.index(self.case.loss)
        rule = {"rule": libriata.RULE_CV, "min_ratio": self.case.min_ratio}
        result = libriata.solve(
            libriata.Matrix.of(self.X),
            {"target": self.y, "loss": loss, "standardize": True},
            {**rule, "fold_labels": self.labels, **settings},
        )
        assert result.status == "converged", result.status
        return result

    def glmnet(self, grid: Array, reference: Array) -> list[list[float]]:
        """The thresh, seconds and error of each run."""
        header = [*self.X.shape, len(grid), len(THRESHOLDS), TARGET]
        parts = [header, THRESHOLDS, grid, reference, self.labels, self.y, self.X.ravel("F")]
        with tempfile.NamedTemporaryFile() as file:
            np.concatenate(parts, dtype=float).tofile(file.name)
            script = Path(__file__).with_suffix(".R")
            command = ["Rscript", str(script), file.name, self.case.loss, self.case.glmnet_type]
            environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
            lines = subprocess.check_output(command, env=environment, text=True).splitlines()
        return [[float(word) for word in line.split()] for line in lines]


def compare(name: str, alone: bool) -> list[str]:
    case = CASES[name]
    contest = Contest(case)
    seconds, result = best_time(contest.riata, 2, time.thread_time)
    cells = [name, f"{case.rows:,} x {case.cols:,}", f"{seconds:.3f}"]
    if alone:
        return cells
    reference = contest.riata(kkt=REFERENCE_KKT).along_path("score")
    cells.append(f"{np.abs(result.along_path('score') / reference - 1).max():.0e}")
    runs = contest.glmnet(result.along_path("w"), reference)
    for thresh, taken, error in (runs[0], runs[-1]):
        cells += [f"{taken:.2f}", f"{error:.0e} at {thresh:.0e}", f"{taken / seconds:.1f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", help=", ".join(CASES))
    parser.add_argument("--alone", action="store_true", help="time riata alone")
    arguments = parser.parse_args()
    heads = ["problem", "size", "riata, s"]
    if not arguments.alone:
        heads += ["its error", "glmnet's default, s", "error at thresh", "ratio"]
        heads += [f"glmnet within {TARGET:.0e}, s", "error at thresh", "ratio"]
    print(f"{libriata.describe()}\n\n| {' | '.join(heads)} |\n|{' --- |' * len(heads)}")
    for name in arguments.problems or CASES:
        print(f"| {' | '.join(compare(name, arguments.alone))} |", flush=True)


if __name__ == "__main__":
    main()
