"""POST /v1/jobs/ID/predict."""

import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx
from scipy.special import expit

from commands import FEATURES, SHOP, as_csv, design, only, shop, with_cell
from harness import npy, regression

NEW = shop(6, seed=1)
W = {"w": 0.02}


class Model:
    def __init__(self, riata, job):
        self.riata, self.url = riata, riata.submit(job)
        self.result = riata.result(self.url)

    def line(self, X):
        return X @ np.array(self.result["u"]) + self.result["intercept"]

    def ask(self, columns=None, **body):
        if columns:
            body["table"] = self.riata.upload(as_csv(columns))
        return self.riata.post(self.url + "/predict", body)

    def predict(self, columns=None, **body):
        return self.ask(columns, **body).json()["predictions"]


def on_shop(riata, columns=SHOP, **fields):
    problem = {"type": "regression", "table": riata.upload(as_csv(columns)), "features": FEATURES}
    return Model(riata, {"problem": problem | fields, "penalty": W, "refit": True})


@pytest.fixture(scope="module")
def sales(riata):
    return on_shop(riata, response="revenue", sample_weights="days")


@pytest.mark.parametrize(
    "loss, y, mean",
    [
        ("squared", SHOP["revenue"], lambda p: p),
        ("huber", SHOP["revenue"], lambda p: p),
        ("l1_l2", SHOP["revenue"], lambda p: p),
        ("logistic", np.where(SHOP["returned"] == "yes", 1, -1), expit),
        ("poisson", SHOP["orders"], np.exp),
    ],
)
def test_predictions_are_on_the_scale_of_the_response(riata, loss, y, mean):
    model, X = Model(riata, regression(design(), y, W, loss=loss, standardize=True)), design(NEW)
    for form in X, sp.csr_matrix(X), {"dataset": riata.upload(npy(X))}:
        assert model.predict(X=form) == approx(mean(model.line(X)), rel=1e-12)


def test_columns_match_by_name_and_the_weights_are_not_needed(sales):
    shouted = {"ADS": NEW["ads"], "note": ["?"] * 6, "Region": np.char.upper(NEW["region"])}
    assert sales.predict(shouted | only(NEW, "price")) == approx(sales.line(design(NEW)))


def test_one_row_is_enough_to_find_its_level(sales):
    row = {"ads": [10], "region": ["south"], "price": [7]}
    assert sales.predict(row) == approx([sales.line(np.array([7, 0, 0, 1, 10]))])


def test_a_dropped_row_keeps_its_place(sales):
    expected = [None if i in (0, 3) else approx(p) for i, p in enumerate(sales.line(design(NEW)))]
    gaps = with_cell(with_cell(NEW, "ads", 0, "NA"), "region", 3, "")
    assert sales.predict(gaps, missing="drop") == expected
    assert sales.predict(NEW | {"ads": ["NA"] * 6}, missing="drop") == [None] * 6


def test_a_row_that_the_reader_leaves_out_is_named(riata, sales):
    answer = sales.ask(table=riata.upload(as_csv(NEW) + b"all is provisional\n")).json()
    assert len(answer["predictions"]) == 6 and "line 8" in answer["warnings"][0]


def test_the_refit_predicts_on_request(sales):
    refit = sales.result["refit"]
    assert sales.predict(NEW, refit=True) == approx(design(NEW) @ refit["u"] + refit["intercept"])


def test_the_classes_of_a_text_response_are_named(riata):
    model = on_shop(riata, response="returned", loss="logistic")
    expected = approx(expit(model.line(design(NEW))))
    assert model.ask(NEW).json() == {"classes": ["no", "yes"], "predictions": expected}


def test_an_offset_comes_from_its_column_or_from_the_request(riata):
    model = on_shop(riata, response="orders", loss="poisson", offset="log days")
    expected = approx(NEW["days"] * np.exp(model.line(design(NEW))))
    bare, offset = only(NEW, *FEATURES), NEW["log days"]
    assert model.predict(NEW) == expected
    assert model.predict(bare | {"exposure": offset}, offset="exposure") == expected
    assert model.predict(bare, offset=offset) == expected
    assert model.predict(X=design(NEW), offset=offset) == expected
    assert "log days" in model.ask(bare).problem(422)["detail"]
    assert model.ask(X=design(NEW)).problem(422)["pointer"] == "/offset"


def test_a_model_outlives_its_data_set(riata):
    columns = shop(seed=2)
    model = on_shop(riata, columns, response="revenue")
    assert riata.delete("/v1/datasets/" + riata.upload(as_csv(columns))).status == 204
    assert model.predict(NEW) == approx(model.line(design(NEW)))


def test_a_libsvm_file_may_lack_indices_and_have_new_ones(riata):
    table = riata.upload(b"1 1:1 3:2\n4 2:1 3:1\n2 1:3\n7 2:2 3:5\n")
    model = Model(riata, {"problem": {"type": "regression", "table": table}, "penalty": W})
    for content in b"0 2:4\n", b"0 2:4 9:1\n":
        assert model.predict(table=riata.upload(content)) == approx([model.line(np.r_[0, 4, 0])])


@pytest.mark.parametrize(
    "columns, body, pointer, words",
    [
        (with_cell(NEW, "region", 2, "west"), {}, "/table", 'line 4, column "region": "west"'),
        (with_cell(NEW, "price", 1, "1O.5"), {}, "/table", 'line 3, column "price": "1O.5"'),
        (with_cell(NEW, "price", 1, ""), {}, "/table", "the cell is missing"),
        (only(NEW, "price", "region"), {}, "/table", 'the model needs: no column is named "ads"'),
        (None, {"X": [[1, 2]]}, "/X", "has 2 columns; give 5"),
        (None, {}, "/X", "as X or as table"),
        (NEW, {"X": design(NEW)}, "/X", "beside table"),
        (NEW, {"offset": [0] * 6}, "/offset", "the model has none"),
    ],
)
def test_bad_rows_are_refused_at_their_place(sales, columns, body, pointer, words):
    error = sales.ask(columns, **body).problem(422)
    assert error["pointer"] == pointer and words in error["detail"]


def test_a_quadratic_predicts_nothing(riata):
    model = Model(riata, {"problem": {"type": "quadratic", "Q": [[1]], "c": [1]}, "penalty": W})
    assert "quadratic" in model.ask(X=[[1]]).problem(422)["detail"]
