"""glmnet, timed inside R by glmnet.R. Its lambda is lam."""

import select
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from libriata import Array
from racing.entry import Entry, Trial
from racing.peers.shared import approaches, suits_gram
from racing.problem import Problem
from timing import wants_repeat

SCRIPT = __file__.removesuffix(".py") + ".R"
GRACE = 2  # seconds past a limit: R writes its answer meanwhile, and takes as long to restart
TYPES = {"squared": ["naive", "covariance"], "logistic": ["Newton", "modified.Newton"]}


def version() -> str:
    command = ["Rscript", "-e", "cat(format(packageVersion('glmnet')))"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


class Interpreter:
    """An R process that holds one problem. It starts on demand, and again after being ended."""

    def __init__(self, problem: Problem) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._folder = tempfile.TemporaryDirectory()
        self._problem, self._answer = (f"{self._folder.name}/{name}" for name in ("in", "out"))
        A, logistic = problem.explicit(), problem.loss == "logistic"
        header = [*A.shape, -1 if problem.is_dense else A.nnz, logistic, problem.intercept]
        matrix = [A.ravel("F")] if problem.is_dense else [A.indptr, A.indices, A.data]
        np.concatenate([header, problem.y, *matrix], dtype=float).tofile(self._problem)

    def __del__(self) -> None:
        self._end()
        self._folder.cleanup()

    def solve(self, request: str, limit: float) -> float | None:
        """The seconds that glmnet took, or None if it had to be ended."""
        if not self._process:
            command = ["Rscript", SCRIPT, self._problem, self._answer]
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True)
            self._read_line(None)
        print(request, file=self._process.stdin, flush=True)
        line = self._read_line(limit + GRACE)
        return None if line is None else float(line)

    def answer(self) -> Array:
        return np.fromfile(self._answer)

    def _read_line(self, limit: float | None) -> str | None:
        assert self._process and self._process.stdout
        if not select.select([self._process.stdout], [], [], limit)[0]:
            self._end()
            return None
        line = self._process.stdout.readline()
        if not line:
            self._end()
            raise RuntimeError("R ended")
        return line

    def _end(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None


@dataclass(frozen=True)
class Glmnet:
    problem: Problem
    interpreter: Interpreter
    kind: str
    points: int
    has_tolerance = True

    @property
    def options(self) -> str:
        return f"{self.kind}, path of {self.points}"

    def run(self, tolerance: float, limit: float, patience: float) -> Trial | None:
        lams = self.problem.approach(self.points)
        request = " ".join(map(str, [self.kind, tolerance, *lams]))
        times: list[float] = []
        while wants_repeat(times, patience):
            if (seconds := self.interpreter.solve(request, limit)) is None:
                return None
            times.append(seconds)
        path = self.interpreter.answer().reshape(-1, self.problem.cols + 1)
        return Trial(min(times), self.problem.objectives((path[:, 1:], path[:, 0])))


def entries(problem: Problem) -> Iterator[Entry]:
    if problem.loss not in TYPES:
        return
    interpreter = Interpreter(problem)
    for kind in TYPES[problem.loss]:
        if kind != "covariance" or suits_gram(problem):
            yield from (Glmnet(problem, interpreter, kind, n) for n in approaches(problem))
