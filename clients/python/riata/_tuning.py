"""Cross-validation of one alpha for several responses, over any of scikit-learn's splits.

Splits that are folds go to the daemon's rule `cv`. Others, as of a time series, are a path each,
with no weight on the rows that are not trained on.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._client import Client
from ._http import Json
from ._result import Result

Floats = NDArray[np.float64]


def huber(p: Floats, y: Floats, problem: Json) -> Floats:
    clipped: Any = np.minimum(abs(p - y), problem["delta"])
    return clipped * (abs(p - y) - clipped / 2)


LOSSES: dict[str, Callable[[Floats, Floats, Json], Floats]] = {
    "squared": lambda p, y, _: (p - y) ** 2 / 2,
    "huber": huber,
    "l1_l2": lambda p, y, c: (
        (p - y) ** 2 / (np.sqrt(c["rho"] + (p - y) ** 2 / 2) + c["rho"] ** 0.5)
    ),
    "logistic": lambda p, y, _: np.logaddexp(0, p) - y * p,
    "poisson": lambda p, y, _: np.exp(p) - y * p,
}


@dataclass(frozen=True)
class Fit:
    coef: Floats
    intercept: float
    iterations: int
    kkt: float
    trouble: str | None
    warnings: list[str]

    @classmethod
    def of(cls, result: Result, index: int | None = None) -> "Fit":
        """Of the result itself, or of a point of its path."""
        point: Mapping[str, Any] = result if index is None else result["path"][index]
        coef = result.u
        if index is not None:
            coef[:] = 0
            coef[point["indices"]] = point["values"]
        trouble = None
        if point["status"] != "converged" or result.status != "converged":
            trouble = result.get("message") or f"the solve ended as {point['status']}"
        kkt = np.inf if point["kkt"] is None else float(point["kkt"])
        intercept = float(point["intercept"])
        return cls(coef, intercept, point["iterations"], kkt, trouble, result["warnings"])


@dataclass(frozen=True)
class Tuning:
    X: Any
    splits: list[tuple[Any, Any]]
    alphas: Any
    eps: float
    choose: str


@dataclass(frozen=True)
class Tuned:
    alpha: float
    alphas: Floats
    losses: Floats  # a row an alpha, a column a split; the mean over the responses
    fits: list[Fit]


def with_problem(job: Json, **fields: Any) -> Json:
    return job | {"problem": job["problem"] | fields}


def make_grid(client: Client, jobs: list[Json], tuning: Tuning) -> Json:
    """The fields of `select` that give every job the same falling values of w."""
    if not isinstance(tuning.alphas, int | np.integer):
        return {"w": np.sort(np.asarray(tuning.alphas, dtype=float).ravel())[::-1]}
    grid = {"count": tuning.alphas, "min_ratio": tuning.eps}
    if len(jobs) == 1 and fold_labels(tuning) is not None:
        return grid
    if not (tuning.alphas >= 1 and 0 < tuning.eps < 1):
        raise ValueError("alphas must be at least 1, and eps lie between 0 and 1")
    top = max(client.solve(job | {"select": {"rule": "path", "count": 1}}).w for job in jobs)
    return {"w": top * np.geomspace(1, tuning.eps, int(tuning.alphas) if top else 1)}


def fold_labels(tuning: Tuning) -> NDArray[np.intp] | None:
    """None unless each row is held out once, and trained on in every other split."""
    rows = np.arange(tuning.X.shape[0])
    labels = np.full(len(rows), -1, dtype=np.intp)
    for k, (train, test) in enumerate(tuning.splits):
        both = np.sort(np.concatenate([rows[train], rows[test]]))
        if not np.array_equal(both, rows) or (labels[test] >= 0).any():
            return None
        labels[test] = k
    return labels if (labels >= 0).all() else None


def score_folds(client: Client, job: Json, grid: Json, labels: Any) -> tuple[Result, Floats]:
    folds: dict[int, Any] = {}

    def note(event: Json) -> None:
        if event["event"] == "fold":
            folds[event["fold"]] = event.get("losses")

    result = client.solve(job | {"select": {"rule": "cv", "folds": labels, **grid}}, progress=note)
    losses = np.full((len(result["path"]), labels.max() + 1), np.nan)
    for k, scores in folds.items():
        if scores is not None:
            losses[:, k] = [np.inf if score is None else score for score in scores]
    return result, losses


def score_splits(client: Client, job: Json, grid: Json, tuning: Tuning) -> tuple[Result, Floats]:
    job, problem = job | {"select": {"rule": "path", **grid}}, job["problem"]
    X = tuning.X.tocsr() if hasattr(tuning.X, "tocsr") else tuning.X
    y, rows = problem["y"], np.arange(X.shape[0])
    weights = np.ones(len(y)) if problem["sample_weights"] is None else problem["sample_weights"]
    losses = np.full((len(grid["w"]), len(tuning.splits)), np.nan)
    rough = 0
    for k, (train, test) in enumerate(tuning.splits):
        trained = weights * np.bincount(rows[train], minlength=len(rows))
        has_both_classes = problem["loss"] != "logistic" or len(set(y[trained > 0])) > 1
        if not (weights[test].any() and trained.any() and has_both_classes):
            continue
        path = client.solve(with_problem(job, sample_weights=trained))
        rough += any(point["status"] != "converged" for point in path["path"])
        linear = X[test] @ path.path()[1].T + [point["intercept"] for point in path["path"]]
        each = LOSSES[problem["loss"]](linear, y[test, None], problem)
        losses[: each.shape[1], k] = np.average(each, axis=0, weights=weights[test])
    result = client.solve(job)
    if rough:
        result["warnings"].append(
            f"{rough} of the {len(tuning.splits)} splits did not converge at every alpha, so the "
            "scores are rough; raise max_iter or tol"
        )
    return result, losses


def choose(losses: Floats, rule: str) -> int:
    scored = losses[:, ~np.isnan(losses).any(axis=0)]
    if not scored.size:
        raise ValueError("no split can be scored; train each on every class, and test it on weight")
    means = scored.mean(axis=1)
    best = int(means.argmin())
    if rule == "min" or scored.shape[1] < 2:
        return best
    error = scored[best].std(ddof=1) / np.sqrt(scored.shape[1])
    return int(np.argmax(means <= means[best] + error))


def tune(client: Client, job: Json, targets: list[Any], tuning: Tuning) -> Tuned:
    if tuning.choose not in ("min", "1se"):
        raise ValueError(f'choose is {tuning.choose!r}; give "min" or "1se"')
    jobs = [with_problem(job, y=y) for y in targets]
    grid, labels = make_grid(client, jobs, tuning), fold_labels(tuning)
    scored = [
        score_splits(client, job, grid, tuning)
        if labels is None
        else score_folds(client, job, grid, labels)
        for job in jobs
    ]
    length = min(len(result["path"]) for result, _ in scored)  # a time limit cuts a path short
    alphas = np.array([point["w"] for point in scored[0][0]["path"][:length]], dtype=float)
    losses = np.mean([losses[:length] for _, losses in scored], axis=0)
    index = choose(losses, tuning.choose)
    return Tuned(float(alphas[index]), alphas, losses, [Fit.of(r, index) for r, _ in scored])
