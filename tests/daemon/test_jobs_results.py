"""The form of results and events, as docs/jobs.md gives it."""

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

import problems
from certificate import certify, coefficients
from harness import decode, inverse, regression, table

# Orthonormal columns, so the solution is (2, 0.5) shrunk by w, with intercept 10.
X4, Y4 = [[1, 1], [1, -1], [-1, 1], [-1, -1]], [12.5, 11.5, 8.5, 7.5]
SMALL = regression(X4, Y4, {"w": 1})
FIT = {"status", "iterations", "w", "nonzeros", "objective", "kkt", "statistics", "intercept"}
ITERATION = {"iteration", "objective", "kkt", "nonzeros", "seconds"}


def stream(riata, job, kind):
    """Returns the events of one kind, without their envelopes, and the result."""
    body = riata.post("/v1/solve", job, {"Accept": "application/x-ndjson"}).body
    events = [decode(line) for line in body.splitlines() if line]
    chosen = [event for event in events if event["event"] == kind]
    bare = [{k: v for k, v in event.items() if k not in ("id", "event")} for event in chosen]
    return bare, events[-1]["result"]


def test_a_result_has_exactly_the_documented_fields(riata):
    result = riata.solve(SMALL)
    assert set(result) == FIT | {"u", "w_max", "method", "seconds", "history", "warnings", "model"}
    assert all(set(row) == ITERATION for row in result["history"])
    # u = (1, 0) leaves residuals of 1.5, 0.5, -0.5 and -1.5, and y's squares sum to 17.
    assert result["objective"] == approx(5 / 8 + 1) and result["method"] == "auto"
    assert result["statistics"] == approx(
        {"residual_norm": 5**0.5, "standard_error": 5**0.5, "adjusted_r2": 1 - 5 / (17 / 3)}
    )


def test_a_quadratic_has_no_residual(riata):
    problem = {"type": "quadratic", "Q": sp.diags([2.0, 4.0]).tocsr(), "c": [3, -9]}
    result = riata.solve({"problem": problem, "penalty": {"w": 1}})
    assert result["u"] == approx([1, -2]) and result["statistics"] == {"residual_norm": None}


def test_the_papers_methods_add_their_columns_from_iteration_1(riata):
    history = riata.solve({**SMALL, "method": "modbssn", "options": {"gamma": 1}})["history"]
    assert set(history[0]) == ITERATION | {"residual"}
    assert set(history[1]) == ITERATION | {"residual", "step", "lcp_size", "system_size", "solves"}


def test_an_image_keeps_its_shape_and_a_kernel_its_orientation(riata):
    shift = {"operator": "convolution", "kernel": [[0, 0, 1]]}  # moves each row to the right
    result = riata.solve(inverse(shift, [[0, 2, 3], [0, 5, 6]], {"w": 1}))
    assert result["shape"] == [2, 3] and result["u"] == approx([1, 2, 0, 4, 5, 0])


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix, sp.csc_matrix, sp.coo_matrix])
def test_every_option_of_a_regression_reaches_the_solver(riata, form):
    X, y = table("diabetes")
    random = np.random.RandomState(0)
    penalty = {"w": 0.01, "factors": random.rand(10), "ridge": 0.1, "lower": -0.01}
    penalty["upper"] = [None, None, 0.005] + [None] * 7
    rows = {"sample_weights": random.rand(442), "offset": random.rand(442)}
    job = regression(form(X), y, penalty, loss="poisson", standardize=True, **rows)
    assert certify(job, riata.solve(job))[2] == 0.005


def test_each_point_of_a_path_is_an_event(riata):
    job = {**regression(X4, Y4), "select": {"rule": "path", "w": [3, 0.25, 1]}}
    points, result = stream(riata, job, "point")
    assert points == result["path"] and set(points[0]) == FIT | {"indices", "values"}
    solutions = np.array([coefficients(point, 2) for point in points])
    assert solutions == approx(np.array([[0, 0], [1.75, 0.25], [1, 0]]))
    assert (result["selected"], result["w"]) == (2, 1)
    assert result["iterations"] == sum(point["iterations"] for point in points)
    assert [row["iteration"] for row in result["history"]] == [*range(points[2]["iterations"] + 1)]


def test_a_long_solve_has_its_events_rationed_and_its_history_thinned(riata):
    job = inverse(*problems.correlated(20, 40, 0.9999, 10), {"w": 1e-9})
    job |= {"method": "fista", "tolerances": {"objective": -1}, "limits": {"iterations": 20001}}
    events, result = stream(riata, job, "iteration")
    numbers = [event["iteration"] for event in events]
    assert numbers[:10000] == [*range(10000)] and numbers[-1] == 20001
    assert len(numbers) <= 10002 + 20 * result["seconds"]
    assert [row["iteration"] for row in result["history"]] == [*range(0, 20001, 32), 20001]


def test_a_path_that_outgrows_the_memory_limit_is_stopped(start):
    job = inverse(np.eye(100), np.ones(100))
    job["select"] = {"rule": "path", "count": 300}  # few points, but with 100 nonzeros each
    error = start("--max-job-memory", 1_000_000).post("/v1/solve", job).problem(413)
    assert error["pointer"] == "/select" and "the path passed the limit" in error["detail"]


def test_a_warning_reaches_the_result(riata):
    assert "standardize" in riata.solve(regression(*table("longley"), {"w": 1}))["warnings"][0]


@pytest.mark.parametrize("standardize, count", [(None, 1), (False, 0), (True, 0)])
def test_scales_are_warned_of_only_while_standardize_is_not_given(riata, standardize, count):
    job = regression(*table("longley"), {"w": 1}, standardize=standardize)
    assert len(riata.solve(job)["warnings"]) == count


def test_standardize_false_silences_no_other_warning(riata):
    job = regression(*table("longley"), standardize=False)
    job |= {"select": {"rule": "path", "w": [1, 1e12]}, "limits": {"iterations": 0}}
    (warning,) = riata.solve(job)["warnings"]
    assert "did not converge" in warning


def test_a_fields_name_stays_text_in_a_refusal(riata):
    name = 'a"\\\n</b>~é'
    error = riata.post("/v1/solve", {**SMALL, name: 1}).problem(422)
    assert error["pointer"] == '/a"\\\n<~1b>~0é' and error["detail"].startswith(name)
