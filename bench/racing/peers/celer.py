"""celer. Its alpha is lam for the squared loss, and rows lam for the logistic."""

from collections.abc import Iterator

import celer

from racing.entry import Entry, Forked
from racing.peers.shared import UNLIMITED, with_constant
from racing.problem import Problem

ROUNDS = 100_000  # celer allocates by this limit


def version() -> str:
    return celer.__version__


def entries(problem: Problem) -> Iterator[Entry]:
    if problem.loss == "huber":
        return
    A, read = with_constant(problem)
    logistic = problem.loss == "logistic"
    y, kind = (problem.signs, "logreg") if logistic else (problem.y, "lasso")
    alphas = problem.lams * (problem.rows if logistic else 1)

    def entry(name: str, **options: int) -> Entry:
        options |= {"max_iter": ROUNDS, "max_epochs": UNLIMITED}
        return Forked(
            problem,
            name,
            lambda tolerance: celer.celer_path(A, y, kind, alphas=alphas, tol=tolerance, **options),
            lambda answer: read(answer[1].T),
        )

    if logistic:
        yield entry("prox-Newton", use_PN=True, prune=True)
    yield entry("pruned", prune=True, p0=100)
    if not problem.is_operator:
        yield entry("unpruned", prune=False)
