"""A job on a table is the job on the arrays that its columns stand for."""

import numpy as np
import pytest
from pytest import approx

from certificate import certify
from commands import FEATURES, NAMES, SHOP, as_csv, design, only, with_cell
from harness import npy, regression

W = {"w": 0.05}
SALES = only(SHOP, *FEATURES, "revenue")


def job_on(riata, columns, penalty=W, **fields):
    problem = {"type": "regression", "table": riata.upload(as_csv(columns)), "response": "revenue"}
    return {"problem": problem | fields, "penalty": penalty}


def test_columns_with_a_role_are_no_features(riata):
    columns = only(SHOP, "days", *FEATURES, "log days", "orders")
    roles = {"response": "orders", "sample_weights": "days", "offset": "log days"}
    result = riata.solve(job_on(riata, columns, loss="poisson", **roles))
    arrays = {"sample_weights": SHOP["days"], "offset": SHOP["log days"]}
    certify(regression(design(), SHOP["orders"], W, loss="poisson", **arrays), result)
    assert result["names"] == NAMES and result["dropped_rows"] == 0


def test_features_come_in_the_order_given_and_exclude_leaves_the_rest(riata):
    listed = riata.solve(job_on(riata, SHOP, features=["ADS", "price"]))
    certify(regression(design()[:, [4, 0]], SHOP["revenue"], W), listed)
    rest = riata.solve(job_on(riata, SALES, exclude=["region"]))
    assert (listed["names"], rest["names"]) == (["ads", "price"], ["price", "ads"])


def test_many_levels_give_a_sparse_design_with_the_same_solution(riata):
    codes = np.arange(300) % 30
    x = np.random.default_rng(0).integers(0, 3, 300)
    columns = {"x": x, "shop": [f"s{code:02}" for code in codes], "revenue": np.sin(codes) + x}
    result = riata.solve(job_on(riata, columns, {"w": 0.01}))
    certify(regression(np.c_[x, np.eye(30)[codes]], columns["revenue"], {"w": 0.01}), result)
    assert result["nonzeros"] > 10


def test_dropped_rows_take_their_weights_and_their_lone_levels_along(riata):
    columns = with_cell(with_cell(SALES, "region", 7, "west"), "price", 7, "")
    columns = with_cell(columns, "revenue", 0, "NA")
    result = riata.solve(job_on(riata, columns, missing="drop", sample_weights=SHOP["days"]))
    X, y, s = (np.delete(a, [0, 7], 0) for a in (design(), SHOP["revenue"], SHOP["days"]))
    certify(regression(X, y, W, sample_weights=s), result)
    assert (result["names"], result["dropped_rows"], result["model"]["rows"]) == (NAMES, 2, 58)


def test_a_column_that_is_not_used_may_have_typos_and_gaps(riata):
    columns = with_cell(with_cell(SHOP, "days", 3, "l"), "orders", 4, "")
    result = riata.solve(job_on(riata, columns, features=FEATURES))
    certify(regression(design(), SHOP["revenue"], W), result)


def test_factors_and_bounds_go_by_name(riata):
    named = {"factors": {"region": 2, "ads": 0}, "upper": {"region=north": 1}}
    listed = {"factors": [1, 2, 2, 2, 0], "upper": [None, None, 1, None, None]}
    result = riata.solve(job_on(riata, SALES, W | named))
    assert certify(regression(design(), SHOP["revenue"], W | listed), result)[2] == 1


def test_folds_may_be_a_column_of_text(riata):
    job = job_on(riata, SALES, None) | {"select": {"rule": "cv", "count": 5, "folds": "region"}}
    plain = regression(design()[:, [0, 4]], SHOP["revenue"])
    plain["select"] = job["select"] | {"folds": np.unique(SHOP["region"], return_inverse=True)[1]}
    scores = [[point["cv_mean"] for point in riata.solve(j)["path"]] for j in (job, plain)]
    assert scores[0] == approx(scores[1])


def test_text_ids_are_left_out_with_a_word(riata):
    ids = {"customer": [f"C{7919 * i % 1000}x" for i in range(60)], "blank": [""] * 60}
    result = riata.solve(job_on(riata, ids | SALES, standardize=True))
    assert result["names"] == NAMES
    assert [warning.split('"')[1] for warning in result["warnings"]] == list(ids)


@pytest.mark.parametrize(
    "name, values, is_warned_of",
    [
        ("order", range(1000, 1060), True),
        ("CustomerId", SHOP["orders"], True),
        ("shop_id", SHOP["orders"], True),
        ("paid", SHOP["orders"], False),
        ("tube ID", SHOP["log days"], False),
    ],
)
def test_numeric_ids_are_kept_with_a_word(riata, name, values, is_warned_of):
    columns = {name: values} | SALES
    result = riata.solve(job_on(riata, columns, standardize=True))
    assert result["names"][0] == name
    assert any(name in warning for warning in result["warnings"]) == is_warned_of
    assert not riata.solve(job_on(riata, columns, standardize=True, features=[name]))["warnings"]


@pytest.mark.parametrize(
    "columns, fields, pointer, words",
    [
        (SALES, {"response": None}, "response", 'such as "revenue"'),
        (SALES, {"response": "region"}, "response", "text with 3 levels"),
        (SHOP, {"response": "returned"}, "response", "choose the loss logistic"),
        (SALES, {"loss": "logistic"}, "response", 'line 2, column "revenue"'),
        (SALES, {"features": ["price", "adds"]}, "features/1", 'did you mean "ads"'),
        (SALES, {"features": ["price", "Price"]}, "features/1", "a feature already"),
        (SALES, {"features": ["revenue"]}, "features/0", "the response already"),
        (SALES, {"features": []}, "features", "is empty"),
        (SALES, {"features": ["ads"], "exclude": ["price"]}, "exclude", "beside features"),
        (SALES, {"exclude": FEATURES}, "table", "no column left"),
        (SALES, {"offset": "region"}, "offset", "a column of text"),
        (SALES, {"X": [[1]]}, "X", "beside table"),
        (with_cell(SALES, "ads", 4, "12O"), {}, "table", 'line 6, column "ads": "12O"'),
        (with_cell(SALES, "region", 4, ""), {}, "table", 'line 6, column "region"'),
        (
            with_cell(with_cell(SHOP, "days", 9, -1), "ads", 2, ""),
            {"sample_weights": "days", "missing": "drop"},
            "sample_weights",
            'line 11, column "days"',
        ),
    ],
)
def test_a_bad_use_of_a_table_is_refused_at_its_place(riata, columns, fields, pointer, words):
    error = riata.post("/v1/solve", job_on(riata, columns, **fields)).problem(422)
    assert error["pointer"] == "/problem/" + pointer and words in error["detail"]


def test_a_matrix_is_no_table(riata):
    job = {"problem": {"type": "regression", "table": riata.upload(npy(design()))}, "penalty": W}
    assert '"X": {"dataset": ID}' in riata.post("/v1/solve", job).problem(422)["detail"]


@pytest.mark.parametrize("field, value", [("loss", "huber"), ("delta", 1), ("rho", 1)])
def test_a_quadratic_takes_no_loss(riata, field, value):
    job = {"problem": {"type": "quadratic", "Q": [[1]], "c": [1], field: value}, "penalty": W}
    detail = riata.post("/v1/solve", job).problem(422)["detail"]
    assert detail.startswith(f"problem.{field} does not apply when type is quadratic")


def finished(riata, job):
    url = riata.submit(job)
    return url.rsplit("/", 1)[1], riata.result(url)


def test_a_start_from_a_job_is_its_solution(riata):
    job = regression(design(), SHOP["revenue"], W)
    id, first = finished(riata, job)
    _, second = finished(riata, job | {"start": {"job": id}})
    assert first["iterations"] > 0 == second["iterations"] and second["u"] == approx(first["u"])
    narrow = regression(design()[:, :2], SHOP["revenue"], W) | {"start": {"job": id}}
    for bad, words in (narrow, "has 5 coefficients"), (job | {"start": {"job": "none"}}, "job"):
        error = riata.post("/v1/solve", bad).problem(422)
        assert error["pointer"] == "/start/job" and words in error["detail"]


def test_a_start_between_tables_goes_by_name(riata):
    id, first = finished(riata, job_on(riata, SALES))
    job = job_on(riata, SHOP, features=["ads", "days", "price"])
    second = riata.solve(job | {"start": {"job": id}, "limits": {"iterations": 0}})
    assert second["u"] == approx([first["u"][4], 0, first["u"][0]])
