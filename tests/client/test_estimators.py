"""The estimators, against scikit-learn's own and under its checks."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from sklearn import linear_model, metrics, model_selection
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.exceptions import ConvergenceWarning
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler, scale
from sklearn.utils.estimator_checks import check_estimator

import riata
from harness import DATA, table
from riata.estimators import LassoClassifier, LassoClassifierCV, LassoRegressor, LassoRegressorCV
from samples import large

EXACT = {"tol": 1e-12, "max_iter": 100_000}
DIABETES = scale(table("diabetes")[0]), table("diabetes")[1]
CANCER = scale(table("breast_cancer")[0]), table("breast_cancer")[1]
IRIS = scale(load_iris().data), load_iris().target_names[load_iris().target]


def weights_for(y):
    return np.random.default_rng(0).integers(0, 4, len(y)).astype(float)


def logistic(alpha, total_weight, **options):
    return linear_model.LogisticRegression(
        C=1 / (alpha * total_weight), l1_ratio=1, solver="saga", random_state=0, **EXACT, **options
    )


def assert_same_model(ours, theirs, atol=1e-5):
    np.testing.assert_allclose(ours.coef_, theirs.coef_, atol=atol, strict=True)
    np.testing.assert_allclose(ours.intercept_, theirs.intercept_, atol=atol)
    np.testing.assert_array_equal(ours.coef_ == 0, theirs.coef_ == 0)


@pytest.mark.parametrize(
    "estimator",
    [LassoRegressor(), LassoClassifier(), LassoRegressorCV(alphas=4), LassoClassifierCV(alphas=4)],
    ids=lambda estimator: type(estimator).__name__,
)
def test_every_check_of_scikit_learn_passes(estimator, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # or one check is skipped
    outcomes = check_estimator(estimator, on_fail=None, on_skip=None)
    others = {o["check_name"]: o["exception"] for o in outcomes if o["status"] != "passed"}
    assert len(outcomes) > 50 and not others


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("fit_intercept", [False, True])
def test_the_regressor_is_lasso(form, weighted, fit_intercept):
    X, y = DIABETES
    weights = weights_for(y) if weighted else None
    ours = LassoRegressor(2, fit_intercept=fit_intercept).fit(form(X + 0.1), y, weights)
    theirs = linear_model.Lasso(2, fit_intercept=fit_intercept, **EXACT).fit(X + 0.1, y, weights)
    assert_same_model(ours, theirs, atol=1e-4)
    np.testing.assert_allclose(ours.predict(form(X)), theirs.predict(X), atol=1e-3)


def test_a_ridge_and_a_bound_give_the_positive_elastic_net():
    theirs = linear_model.ElasticNet(1, l1_ratio=0.75, positive=True, **EXACT).fit(*DIABETES)
    assert_same_model(LassoRegressor(0.75, ridge=0.25, lower=0).fit(*DIABETES), theirs)


def test_standardize_is_a_scaler_in_a_pipeline():
    X, y = table("diabetes")
    scaled = make_pipeline(StandardScaler(), LassoRegressor()).fit(X, y)
    ours = LassoRegressor(standardize=True).fit(X, y)
    np.testing.assert_allclose(ours.predict(X), scaled.predict(X), rtol=1e-6)


def test_the_poisson_loss_predicts_counts():
    X, y = DIABETES
    theirs = linear_model.PoissonRegressor(alpha=0, solver="newton-cholesky", **EXACT).fit(X, y)
    ours = LassoRegressor(factors=np.zeros(10), loss="poisson").fit(X, y)
    np.testing.assert_allclose(ours.predict(X), theirs.predict(X), rtol=1e-6)


@pytest.mark.parametrize("form", [np.asarray, sp.csc_matrix])
@pytest.mark.parametrize("class_weight", [None, "balanced", {0: 1, 1: 3}])
def test_the_classifier_is_logistic_regression(form, class_weight):
    X, y = CANCER[0][:, 4:10], CANCER[1].astype(int)
    weights = weights_for(y)
    total = weights @ (1 + 2 * y) if isinstance(class_weight, dict) else weights.sum()
    theirs = logistic(0.02, total, class_weight=class_weight).fit(X, y, weights)
    ours = LassoClassifier(0.02, class_weight=class_weight).fit(form(X), y, weights)
    assert_same_model(ours, theirs)
    for method in ("predict", "predict_proba", "predict_log_proba", "decision_function"):
        np.testing.assert_allclose(getattr(ours, method)(X), getattr(theirs, method)(X), atol=1e-4)


def test_more_classes_are_fitted_one_against_the_rest():
    X, y = IRIS
    theirs = OneVsRestClassifier(logistic(0.03, len(y))).fit(X, y)
    ours = LassoClassifier(0.03).fit(X, y)
    assert ours.coef_.shape == (3, 4) and ours.predict(X).tolist() == theirs.predict(X).tolist()
    np.testing.assert_allclose(ours.predict_proba(X), theirs.predict_proba(X), atol=1e-5)


def test_a_class_without_weight_is_never_predicted():
    X, y = IRIS
    rest = y != "setosa"
    ours = LassoClassifier().fit(X, y, rest).predict_proba(X)
    expected = LassoClassifier().fit(X[rest], y[rest]).predict_proba(X)
    np.testing.assert_allclose(ours, np.c_[np.zeros(len(y)), expected], atol=1e-6)


SPLITTERS = {
    "count": None,
    "shuffled": model_selection.KFold(4, shuffle=True, random_state=0),
    "series": model_selection.TimeSeriesSplit(3),
    "repeated": model_selection.RepeatedKFold(n_splits=2, n_repeats=2, random_state=0),
}


@pytest.mark.parametrize("cv", SPLITTERS.values(), ids=SPLITTERS)
def test_cross_validation_is_that_of_lasso_cv(cv):
    X, y = DIABETES
    ours = LassoRegressorCV(alphas=15, eps=0.01, cv=cv).fit(sp.coo_array(X), y, weights_for(y))
    theirs = linear_model.LassoCV(alphas=15, eps=0.01, cv=cv, **EXACT).fit(X, y, weights_for(y))
    np.testing.assert_allclose(ours.alphas_, theirs.alphas_)
    np.testing.assert_allclose(2 * ours.loss_path_, theirs.mse_path_, rtol=1e-6)
    assert ours.alpha_ == pytest.approx(theirs.alpha_)
    np.testing.assert_allclose(ours.coef_, theirs.coef_, atol=1e-4)


@pytest.mark.parametrize("loss", ["squared", "huber", "l1_l2", "poisson", "logistic"])
def test_splits_that_are_no_folds_are_scored_as_the_daemon_scores_folds(loss):
    X, y = CANCER[0][:, :6], CANCER[1]
    model = LassoClassifierCV() if loss == "logistic" else LassoRegressorCV(loss=loss, delta=0.2)
    model.set_params(alphas=[0.01, 0.1], standardize=True)
    splits = list(model_selection.KFold(3).split(X))
    folds = clone(model).set_params(cv=splits).fit(X, y, weights_for(y))
    some = clone(model).set_params(cv=splits[:2]).fit(X, y, weights_for(y))
    np.testing.assert_allclose(some.loss_path_, folds.loss_path_[:, :2], rtol=1e-5)


def test_one_standard_error_and_groups_choose_as_the_daemon_does(client):
    X, y = DIABETES
    groups = np.arange(len(y)) % 7
    ours = LassoRegressorCV(alphas=30, cv=model_selection.LeaveOneGroupOut(), choose="1se")
    ours.fit(X, y, groups=groups)
    select = {"rule": "cv", "count": 30, "folds": groups, "choose": "1se"}
    result = client.solve({"problem": {"type": "regression", "X": X, "y": y}, "select": select})
    assert ours.alpha_ == result.w > ours.alphas_[ours.loss_path_.mean(axis=1).argmin()]
    np.testing.assert_array_equal(ours.coef_, result.u)


def test_classes_share_the_alpha_with_the_least_held_out_loss():
    X, y = IRIS
    ours = LassoClassifierCV(alphas=4, cv=3).fit(X, y)

    def loss(model, X, y):
        scores = 1 / (1 + np.exp(-model.decision_function(X)))
        return np.mean([metrics.log_loss(y == c, p) for c, p in zip(model.classes_, scores.T)])

    expected = [
        model_selection.cross_val_score(LassoClassifier(alpha), X, y, cv=3, scoring=loss)
        for alpha in ours.alphas_
    ]
    np.testing.assert_allclose(ours.loss_path_, expected, rtol=1e-4)
    assert ours.alpha_ == ours.alphas_[np.mean(expected, axis=1).argmin()]
    assert_same_model(ours, LassoClassifier(ours.alpha_).fit(X, y), atol=1e-3)
    assert not LassoClassifier(ours.alphas_[0] * 1.000001).fit(X, y).coef_.any()


def test_a_grid_search_over_a_pipeline_runs_in_other_processes(client):
    frame = pd.read_csv(DATA / "diabetes.csv")
    X, y = frame.iloc[:, :-1], frame.iloc[:, -1]

    def search(model, n_jobs):
        pipeline = Pipeline([("scale", StandardScaler()), ("model", model)])
        grid = {"model__alpha": [0.1, 1, 10]}
        return model_selection.GridSearchCV(pipeline, grid, cv=3, n_jobs=n_jobs).fit(X, y)

    expected = search(linear_model.Lasso(**EXACT), None).cv_results_["mean_test_score"]
    for model in (LassoRegressor(), LassoRegressor(client=client)):
        np.testing.assert_allclose(search(model, 2).cv_results_["mean_test_score"], expected, 1e-6)


def test_a_saved_model_predicts_without_a_daemon(monkeypatch):
    with riata.Client() as client:
        model = LassoClassifier(client=client).fit(*IRIS)
        assert clone(model).client is client
    monkeypatch.setenv("RIATA_COMMAND", "absent")
    loaded = pickle.loads(pickle.dumps(model))
    np.testing.assert_array_equal(loaded.predict_proba(IRIS[0]), model.predict_proba(IRIS[0]))


def test_x_is_sent_once_for_all_classes_and_then_deleted(client, proxy):
    X = large()["problem"]["X"]
    model = LassoClassifierCV(alphas=3, eps=0.1, client=riata.Client(proxy.url))
    model.fit(X, X[:, :3].argmax(axis=1))
    assert len(proxy.seen("POST /v1/datasets")) == 1 and list(client.datasets()) == []


@pytest.mark.parametrize("model", [LassoRegressor(0.01), LassoRegressorCV(alphas=[0.01])])
def test_a_fit_that_does_not_converge_warns(model):
    with pytest.warns(ConvergenceWarning, match="iteration"):
        model.set_params(method="fista", max_iter=2).fit(*DIABETES)
    assert model.kkt_ > model.tol


def test_the_daemons_warnings_are_kept():
    X, y = DIABETES
    (warning,) = LassoRegressor().fit(np.c_[X, np.ones(len(y))], y).warnings_
    assert "constant" in warning
    model = LassoRegressorCV(alphas=[0.01], cv=SPLITTERS["series"], method="fista", max_iter=2)
    with pytest.warns(ConvergenceWarning):
        assert "3 of the 3 splits did not converge" in str(model.fit(X, y).warnings_)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (LassoRegressor(-1), "^alpha"),
        (LassoRegressor(tol=-1), "^tol"),
        (LassoRegressor(factors=[1]), "^factors"),
        (LassoRegressor(loss="hubre"), "huber"),
        (LassoRegressor(loss="logistic"), "LassoClassifier"),
        (LassoRegressor(client="http://localhost"), "riata.Client"),
        (LassoRegressorCV(choose="best"), "1se"),
        (LassoRegressorCV(eps=2), "^eps"),
        (LassoRegressorCV(alphas=[-1, 1]), "^alphas"),
    ],
)
def test_a_bad_parameter_is_a_value_error_that_names_it(model, words):
    with pytest.raises(ValueError, match=words):
        model.fit(*DIABETES)
