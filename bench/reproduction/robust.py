"""Section 4.2 of the paper: Figures 4 and 5, and what its path of 9,000 points costs."""

import functools

import numpy as np

import problems
from certificate import coefficients
from harness import regression
from reproduction import published
from reproduction.page import Page, milliseconds, panels, table
from reproduction.product import Job, Result, as_in_paper, column, fastest, full_steps, solve

GAMMA = 10
GRID = np.arange(1, 9001) / 10000


def job_for(method: str, **members: object) -> Job:
    A, y, _ = problems.robust_regression()
    job = {**regression(A, y, loss="l1_l2", intercept=False), **members}
    return job if method == "auto" else as_in_paper(job, method, GAMMA)


def cold_job(method: str) -> Job:
    return job_for(method, penalty={"w": published.ROBUST_W})


@functools.cache
def path(method: str) -> Result:
    return solve(job_for(method, select={"rule": "support", "nonzeros": 8, "w": GRID}))


def figure_4(page: Page) -> None:
    truth = problems.robust_regression()[2]
    result = path("modbssn")
    figure, (left, right) = panels(2)
    left.plot(GRID, [coefficients(point, len(truth)) for point in result["path"]], linewidth=1)
    left.set(xlabel="w", title="coefficients")
    right.semilogx(GRID, column(result["path"], "nonzeros"))
    right.axhline(np.count_nonzero(truth), color="red", linestyle="--", linewidth=1)
    right.set(xlabel="w", title="nonzeros")
    page.draw("figure-4", figure)
    exact = np.array_equal(np.array(result["u"]) != 0, truth != 0)
    page.write(
        "figure-4",
        f"{column(result['path'], 'status').count('converged'):,} of the {len(GRID):,} points "
        f"converge. The rule chooses w = {result['w']:.4f} (the paper: {published.ROBUST_W}), "
        f"whose support is {'' if exact else 'not '}the true one, with standard error "
        f"{result['statistics']['standard_error']:.3f} and adjusted R² "
        f"{result['statistics']['adjusted_r2']:.4f}. Every coefficient is 0 from "
        f"w = {result['w_max']:.4f} on (the paper: {published.ROBUST_W_MAX}).",
    )


def figure_5(page: Page) -> None:
    truth = problems.robust_regression()[2]
    figure, (model, residuals, steps) = panels(3)
    model.stem(truth, basefmt=" ", markerfmt=".")
    rows: list[list[object]] = []
    for method, marker in [("modbssn", "o-"), ("bssn", "x--")]:
        result = solve(cold_job(method))
        history = result["history"]
        residuals.semilogy(column(history, "residual"), marker, label=method)
        steps.plot(range(1, len(history)), column(history[1:], "step"), marker)
        rows.append([method, result["status"], result["iterations"], full_steps(result)])
        rows[-1] += [published.ROBUST_STEPS, published.ROBUST_FULL_STEPS]
    undamped = solve({**cold_job("ssn"), "limits": {"iterations": 100}})
    rows.append(["ssn", undamped["status"], undamped["iterations"], full_steps(undamped), "", ""])
    model.set(title="true coefficients", xlabel="k")
    residuals.set(title="norm of F", xlabel="j")
    residuals.legend(frameon=False)
    steps.set(title="step length", xlabel="j", ylim=(0, 1.05))
    page.draw("figure-5", figure)
    head = ["method", "status", "steps", "full steps", "paper: steps", "full steps"]
    page.write("figure-5", table(head, rows))


def path_cost(page: Page) -> None:
    cold = fastest({method: cold_job(method) for method in ["modbssn", "auto"]})
    rows = [
        [name, milliseconds(one), milliseconds(path(name))]
        + [f"{path(name)['seconds'] / one['seconds']:,.0f}"]
        for name, one in cold.items()
    ]
    page.write("path", table(["method", "cold solve, ms", "path, ms", "in cold solves"], rows))
