"""Arrays, sparse matrices and data frames arrive as they are, and leave nothing behind."""

import datetime
import decimal
import io
import json

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import riata
from faulty_proxy import forward
from harness import DATA, npy, regression
from samples import SMALL, SMALL_U, large


def awkward_doubles(count):
    rng = np.random.default_rng(1)
    edges = [0.1 + 0.2, 1.234, 1000.0, 1e-5, 1e22, 2.0**53 - 1, 5e-324, 1.7976931348623157e308]
    return np.append(edges, rng.normal(size=count) * 10.0 ** rng.integers(-300, 300, count))


@pytest.fixture
def echo(client):
    """The one column of some rows as the daemon read it: the predictions of the model y = x."""
    frame = pd.DataFrame({"x": [1.0, 2.0], "y": [1.0, 2.0]})
    problem = {"type": "regression", "table": frame, "response": "y", "intercept": False}
    job = client.submit({"problem": problem, "penalty": {"w": 0, "lower": 0, "upper": 1}})
    assert job.result().u.tolist() == [1]
    return job.predict


@pytest.mark.parametrize("count", [10, 70_000])
@pytest.mark.parametrize(
    "form", [np.asarray, sp.csr_array, sp.coo_matrix, lambda x: pd.DataFrame(x, columns=["x"])]
)
def test_doubles_arrive_bit_for_bit(client, echo, form, count):
    x = awkward_doubles(count)
    assert echo(form(x[:, None])).tobytes() == x.tobytes()
    assert list(client.datasets()) == []
    assert echo(client.upload(form(x[:, None]))).tobytes() == x.tobytes()


FORMS = {
    "by column": np.asfortranarray,
    "strided": lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    "big-endian": lambda X: X.astype(">f8"),
    "single": lambda X: X.astype(np.float32),
    "long": lambda X: X.astype(np.longdouble),
    "integers": lambda X: X.astype(np.int16),
    "objects": lambda X: X.astype(object),
    "frame": pd.DataFrame,
    "nullable": lambda X: pd.DataFrame(X).astype("Int64"),
    "lists": lambda X: X.tolist(),
    "rows": list,
    **{name: getattr(sp, f"{name}_array") for name in ("csr", "csc", "coo", "lil")},
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_of_a_matrix_gives_the_same_fit(client, form):
    X = np.round(10 * large()["problem"]["X"])
    y = pd.Series(X[:, 3] - X[:, 7])
    expected = client.solve(regression(X, y, {"w": 1})).u
    assert np.flatnonzero(expected).tolist() == [3, 7]
    np.testing.assert_allclose(client.solve(regression(form(X), y, {"w": 1})).u, expected, 1e-7)


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_large_matrices_travel_in_binary(proxy, form):
    job = large()
    X = job["problem"]["X"]
    job["problem"]["X"] = form(X)
    riata.Client(proxy.url).solve(job)
    sent = [np.load(io.BytesIO(request.body)) for request in proxy.seen("POST /v1/datasets")]
    assert any(array.tobytes() == X.tobytes() for array in sent)
    assert len(proxy.seen("/v1/solve")[0].body) < X.nbytes / 5


def test_none_leaves_a_field_out_and_infinity_is_no_bound(proxy):
    penalty = {"w": np.float32(0.25), "lower": -np.inf, "upper": np.array([1.5, np.inf])}
    result = riata.Client(proxy.url).solve({**SMALL, "penalty": penalty, "select": None})
    np.testing.assert_allclose(result.u, [1.5, 0.25])
    assert json.loads(proxy.requests[0].body)["penalty"] == {"w": 0.25, "upper": [1.5, None]}


@pytest.mark.parametrize(
    ("X", "pointer", "words"),
    [
        (np.array([[1, 2], [np.nan, 4]]), "/problem/X/1/0", "nan"),
        ([[1, 2], [3, float("inf")]], "/problem/X/1/1", "inf"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 2), "/problem/X/0/1", "nan"),
        (pd.DataFrame({"a": [1, 2], "b": pd.array([1, None])}), "/problem/X/1/1", "nan"),
        (sp.csr_array([[1, 0], [0, np.inf]]), "/problem/X/data/1", "inf"),
        (np.eye(2) * 1j, "/problem/X", "real numbers"),
        (pd.DataFrame({"a": [1, 2], "b": ["1", "2"]}), "/problem/X", '"table"'),
        (DATA / "diabetes.csv", "/problem/X", "upload"),
        (np.ones((30, 30, 30)), "/problem/X", "dimensions"),
    ],
)
def test_bad_data_is_refused_with_its_place(client, X, pointer, words):
    with pytest.raises(riata.InputError, match=words) as caught:
        client.solve(regression(X, [1, 2], {"w": 1}))
    assert caught.value.pointer == pointer


def fit_table(frame, response="y", **fields):
    problem = {"type": "regression", "table": frame, "response": response, **fields}
    return {"problem": problem, "penalty": {"w": 0.01}}


def test_text_and_categories_become_indicators_whatever_they_look_like(client):
    levels = ["NA", "1.5", 'say "a,b"', "two\nlines", "# note", "é", "male", "Male", "Total"]
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            'kind, "of"': [*rng.choice(levels[:-1], 79), "Total"],
            "zip": pd.Categorical(rng.choice([10115, 20095], 80)),
            "flag": rng.random(80) < 0.5,
            7: rng.normal(size=80),
        },
        index=rng.permutation(80),
    )
    dummies = pd.get_dummies(frame, columns=['kind, "of"', "zip"], prefix_sep="=")
    dummies = dummies.rename(columns=str).astype(float)
    frame["y"] = dummies @ rng.normal(size=dummies.shape[1])
    job = client.submit(fit_table(frame))
    result = job.result()
    assert sorted(result["names"]) == sorted(dummies)
    expected = client.solve(regression(dummies, frame["y"], {"w": 0.01}))
    assert result["objective"] == pytest.approx(expected["objective"], rel=1e-9)
    fitted = (dummies[result["names"]] @ result.u + result.intercept).to_numpy()
    np.testing.assert_allclose(job.predict(frame.iloc[:, ::-1]), fitted, atol=1e-12)
    np.testing.assert_allclose(job.predict(frame.tail(1)), fitted[-1:], atol=1e-12)


def test_missing_cells_keep_their_rows_in_place(client):
    frame = pd.DataFrame(
        {
            "a": pd.array([1, 2, None, 4, 5, 7, None], dtype="Int64"),
            "b": ["u", "v", "u", None, "v", "u", None],
            "y": [1, 2, 3, 4, 5, 6, np.nan],
        }
    )
    with pytest.raises(riata.InputError, match='line 4, column "a"'):
        client.solve(fit_table(frame))
    job = client.submit(fit_table(frame, missing="drop", features=frame.columns[:2]))
    assert job.result()["dropped_rows"] == 3
    gaps = np.isnan(job.predict(frame, missing="drop"))
    assert gaps.tolist() == frame.isna().any(axis=1).tolist()


@pytest.mark.parametrize(("name", "words"), [("Unnamed: 0", "saved index"), ("y", "own name")])
def test_a_column_needs_a_name_of_its_own(client, name, words):
    with pytest.raises(riata.InputError, match=words):
        client.solve(fit_table(pd.DataFrame([["a", 1], ["b", 2]], columns=[name, "y"])))


def test_dates_durations_and_decimals_are_numbers(client):
    days = [0, 1, 5, 40]
    frame = pd.DataFrame(
        {
            "moment": pd.Timestamp("2024-01-02", tz="UTC") + pd.to_timedelta(days, "D"),
            "day": [datetime.date(2024, 1, 2) + datetime.timedelta(day) for day in days],
            "span": pd.to_timedelta(days, "s"),
            "money": [decimal.Decimal(day) / 4 for day in days],
            "y": days,
        }
    )
    for name, slope in {"moment": 1, "day": 1, "span": 1, "money": 4}.items():
        result = client.solve(fit_table(frame, features=[name]) | {"penalty": {"w": 0}})
        assert result.u == pytest.approx([slope]), name


def test_files_are_uploaded_by_path_or_as_bytes_with_options(client):
    diabetes = client.upload(DATA / "diabetes.csv")
    assert diabetes["shape"] == [442, 11] and diabetes["columns"][2] == "bmi"
    assert client.solve(fit_table(diabetes, "progression"))["names"] == diabetes["columns"][:-1]
    coded = client.upload(b"a b;y\n1;2\n2;4\n", delimiter="semicolon", text="a b")
    assert client.solve(fit_table(coded))["names"] == ["a b=1", "a b=2"]
    assert list(client.datasets()) == [coded, diabetes]
    assert client.dataset(coded.id) == coded
    coded.delete()
    assert set(client.datasets()) == {diabetes}


def test_a_data_set_stands_for_a_matrix_or_a_vector(client):
    X, y = (client.upload(SMALL["problem"][name]) for name in "Xy")
    assert client.solve(regression(X, y, {"w": 1})).u == pytest.approx(SMALL_U)


def test_no_data_set_stays_after_a_solve_a_submit_or_a_refusal(client):
    expected = client.solve(large()).u
    job = client.submit(large())
    with pytest.raises(riata.InputError):
        client.solve(large() | {"method": "none"})
    assert list(client.datasets()) == []
    assert job.result().u.tolist() == expected.tolist()


def test_another_users_copy_of_the_same_data_is_left_alone(client):
    job = large()
    X = job["problem"]["X"]
    frame = pd.DataFrame(X).assign(y=job["problem"]["y"])
    theirs = {client.upload(X), client.upload(npy(X)), client.upload(frame)}
    client.solve(job)
    client.solve(fit_table(frame))
    assert set(client.datasets()) == theirs


def test_two_solves_of_the_same_data_do_not_delete_each_others(client, proxy):
    def after_a_rival(exchange):
        client.solve(large())
        forward(exchange)

    proxy.fail("/v1/solve", after_a_rival)
    assert riata.Client(proxy.url).solve(large()).status == "converged"
