"""riata fit."""

import gzip
import os
import resource
import signal
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from pytest import approx

from certificate import certify
from commands import (
    FEATURES,
    NAMES,
    SHOP,
    as_csv,
    complaint,
    design,
    fitted,
    on_terminal,
    only,
    output,
    run,
    with_cell,
)
from harness import DATA, decode, npy, regression

SALES = only(SHOP, *FEATURES, "revenue")
REVENUE = ("sales.csv", "--response", "revenue")
W = {"w": 0.05}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sales.csv").write_bytes(as_csv(SALES))
    Path("shop.csv").write_bytes(as_csv(SHOP))


def test_it_gives_the_bits_of_the_daemon(riata):
    problem = {"table": riata.upload(as_csv(SALES)), "response": "revenue", "standardize": True}
    expected = riata.solve({"problem": {"type": "regression", **problem}, "select": {"rule": "cv"}})
    result = fitted(*REVENUE)
    assert (result["u"], result["path"]) == (expected["u"], expected["path"])


@pytest.mark.parametrize("name", ["tsv", "gz", "svm", "npy", "mtx"])
def test_every_format_gives_the_same_model(name):
    X, y = design(), SHOP["revenue"]
    Path("tsv").write_bytes(as_csv(SALES).decode().replace(",", "\t").encode("utf-16"))
    Path("gz").write_bytes(gzip.compress(as_csv(SALES)))
    rows = (" ".join(f"{k + 1}:{v}" for k, v in enumerate(x) if v) for x in X)
    Path("svm").write_text("".join(f"{label} {row}\n" for label, row in zip(y, rows)))
    Path("npy").write_bytes(npy(X))
    Path("y").write_bytes(npy(y))
    with open("mtx", "wb") as file:
        scipy.io.mmwrite(file, sp.coo_matrix(X), precision=17)
    response = {"svm": [], "npy": ["--response", "y"], "mtx": ["--response", "y"]}
    arguments = name, *response.get(name, REVENUE[1:]), "--w", 0.05
    certify(regression(X, y, W, standardize=True), fitted(*arguments))
    assert "(intercept)" in output("fit", *arguments)


@pytest.mark.parametrize(
    "flags, problem",
    [
        ("--response revenue --no-standardize", {"standardize": False}),
        ("--response revenue --no-intercept", {"intercept": False}),
        ("--response revenue --weights days", {"sample_weights": SHOP["days"]}),
        ("--response revenue --weights days.npy", {"sample_weights": SHOP["days"]}),
        ("--response revenue --loss huber --delta 0.5", {"loss": "huber", "delta": 0.5}),
        ("--response revenue --loss l1_l2 --rho 2", {"loss": "l1_l2", "rho": 2}),
        ("--response returned", {"loss": "logistic", "y": (SHOP["returned"] == "yes") * 1}),
        (
            "--response orders --loss poisson --offset log_days",
            {"loss": "poisson", "y": SHOP["orders"], "offset": SHOP["log days"]},
        ),
    ],
)
def test_flags_pose_the_problem(flags, problem):
    Path("days.npy").write_bytes(npy(SHOP["days"]))
    flags = [flag.replace("log_days", "log days") for flag in flags.split()]
    result = fitted("shop.csv", "--features", "price,region", "--features=ads", "--w=.05", *flags)
    job = regression(design(), SHOP["revenue"], W, standardize=True)
    job["problem"] |= problem
    assert certify(job, result).any() and result["names"] == NAMES


def test_true_and_false_are_classes():
    truth = np.where(SHOP["returned"] == "yes", "TRUE", "FALSE")
    Path("sales.csv").write_bytes(as_csv(SALES | {"revenue": truth}))
    job = regression(design(), (truth == "TRUE") * 1, W, loss="logistic", standardize=True)
    certify(job, fitted(*REVENUE, "--w", 0.05))


def test_flags_shape_the_penalty():
    flags = "--w 0.05 --ridge 0.1 --lower -1 --upper region=north=2 --upper ads=1 --factor region=0"
    penalty = {"ridge": 0.1, "lower": -1, "upper": [None, None, 2, None, 1]}
    penalty |= {"factors": [1, 0, 0, 0, 1], **W}
    job = regression(design(), SHOP["revenue"], penalty, standardize=True)
    assert certify(job, fitted(*REVENUE, *flags.split()))[[0, 2]] == approx([-1, 2])


def test_flags_choose_w():
    result = fitted(*REVENUE, "--w-ratio", 0.25)
    assert result["w"] == approx(result["w_max"] / 4)
    result = fitted(*REVENUE, "--rule", "bic", "--count", 7, "--min-ratio", 0.1)
    assert len(result["path"]) == 7 and result["bic"] == min(p["bic"] for p in result["path"])
    assert fitted(*REVENUE, "--nonzeros", 2)["nonzeros"] == 2
    assert 16 < fitted(*REVENUE, "--noise-norm", 10)["statistics"]["residual_norm"] <= 20
    assert fitted(*REVENUE, "--choose", "1se")["w"] > fitted(*REVENUE)["w"]


def test_the_table_is_laid_out_for_a_person():
    """The columns are orthonormal, so w = 1 shrinks their slopes of 2 and 0.5 to 1 and 0."""
    content = "größe,日本,y\n1,1,12.5\n1,-1,11.5\n-1,1,8.5\n-1,-1,7.5\n,0,0\n".encode()
    flags = ["--response", "y", "--w", "1", "--refit", "--missing", "drop"]
    assert output("fit", "-", *flags, job=content).splitlines() == [
        "Response   y",
        "Loss       squared",
        "Rows       4, after dropping 1 with a missing cell",
        "Penalty    w = 1",
        "Kept       1 of 2 coefficients",
        "",
        "                coefficient               refit",
        "(intercept)         10.000              10.000",
        "größe                1.0000              2.0000",
        "日本                 0                   0",
    ]


def test_a_long_table_lists_what_is_kept():
    Path("X").write_bytes(npy(np.eye(40)))
    Path("y").write_bytes(npy(100 * np.eye(40)[33]))
    rows = output("fit", "X", "--response", "y", "--w", 1).split("coefficient\n")[1].splitlines()
    assert [row[:11].strip() for row in rows] == ["(intercept)", "column 33"]


def test_the_units_of_dates_are_told():
    dates = [f"2024-03-{day:02}" for day in SHOP["days"]]
    Path("sales.csv").write_bytes(as_csv({"when": dates, "revenue": 3 * SHOP["days"]}))
    said = output("fit", *REVENUE, "--w", 0)
    assert " 3.0000\n" in said and said.endswith("\nA date counts days since 1970-01-01.\n")


def test_names_cannot_steer_the_terminal():
    Path("sales.csv").write_bytes(as_csv(SALES | {"a\x1b[2J\x9b\u202e\nb": [1] * 60}))
    done = run("fit", *REVENUE)
    for shown in done.stdout.decode(), done.stderr.decode():  # the table, and a warning
        assert "[2J" in shown and shown.replace("\n", "").isprintable() and "\nb" not in shown


def test_warnings_name_flags_and_leave_the_names_alone():
    ids = {"the option x": [f"C{i}x" for i in range(60)], "id": range(60)}
    Path("sales.csv").write_bytes(as_csv(ids | SALES))
    done = run("fit", *REVENUE)
    assert done.returncode == 0 and b'warning: column "the option x" is left out' in done.stderr
    assert b"name it in --text" in done.stderr and b"add it to --exclude" in done.stderr


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("sales.csv", '--response is missing; name the column to predict, such as "revenue"'),
        ("sales.csv --response revenu", '--response: no column is named "revenu"; did you mean'),
        ("shop.csv --response returned --loss squared", "choose --loss logistic"),
        ("absent.csv", "absent.csv: cannot be read"),
        ("X.npy", "X.npy is a matrix alone"),
        ("X.npy --response absent", "--response: there is no file absent"),
        ("X.npy --response gap.csv --factor 5=0", "columns go by number; give 0 to 4"),
        ("X.npy --response X.npy", "--response has 60 rows and 5 columns"),
        ("typo.csv --response revenue", 'typo.csv: line 6, column "ads": "12O" is not a number'),
        ("gap.csv --response revenue", "fill it, or add --missing drop"),
        ("@ --features price,adds", '--features: no column is named "adds"'),
        ("@ --w 1 --folds 3", "--folds does not apply when --w gives w"),
        ("@ --w 1 --w-ratio 1", "--w-ratio does not apply"),
        ("@ --w -1", "--w: -1 is out of range"),
        ("@ --w 0,5", "give a number"),
        ("@ --delta 2", "--delta does not apply when loss is squared"),
        ("@ --lower price=1", '--lower for "price": 1 is out of range'),
        ("@ --factor 2", "--factor 2 lacks a name"),
        ("@ --rule discrepancy", "--noise-norm is missing"),
        ("short.csv --response y", "short.csv cannot be cross-validated: 3 rows cannot be"),
        ("@ --delimiter tab", "no column is named"),
        ("@ --save ./sales.csv", "--save names a data file"),
        ("X.npy --response gap.csv --save gap.csv", "--save names a data file"),
        ("@ --save nowhere/model", "cannot write nowhere/model: No such file"),
        ("@ --save .", "Is a directory"),
    ],
)
def test_bad_input_names_the_flag_or_the_cell(arguments, words):
    Path("X.npy").write_bytes(npy(design()))
    Path("short.csv").write_text("x,y\n1,2\n2,3\n4,4\n")
    Path("typo.csv").write_bytes(as_csv(with_cell(SALES, "ads", 4, "12O")))
    Path("gap.csv").write_bytes(as_csv(with_cell(SALES, "ads", 4, "")))
    assert words in complaint("fit", *arguments.replace("@", " ".join(REVENUE)).split())


def test_a_fit_that_does_not_converge_exits_with_1_and_its_model_says_so():
    done = run("fit", *REVENUE, "--w", 0.05, "--iterations", 0, "--save", "model")
    assert done.returncode == 1 and b"price" in done.stdout and b"iteration_limit" in done.stderr
    done = run("predict", "model", "sales.csv")
    assert done.returncode == 0 and b"ended as iteration_limit" in done.stderr


def test_a_table_that_cannot_be_printed_exits_with_3():
    with open("/dev/full", "wb") as full:
        assert run("fit", *REVENUE, stdout=full).returncode == 3


def test_a_failed_save_leaves_the_earlier_model():
    def allow_short_files_alone():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    Path("model").write_text("earlier")
    done = run("fit", *REVENUE, "--save", "model", preexec_fn=allow_short_files_alone)
    assert done.returncode == 3 and b"cannot write model" in done.stderr and b"price" in done.stdout
    complaint("fit", "sales.csv", "--save", "model")
    assert Path("model").read_text() == "earlier"
    assert sorted(os.listdir()) == ["model", "sales.csv", "shop.csv"]


def test_a_save_keeps_the_link_and_the_mode():
    Path("model").touch(0o600)
    Path("latest").symlink_to("model")
    output("fit", *REVENUE, "--save", "latest")
    assert Path("latest").is_symlink() and Path("model").stat().st_mode & 0o777 == 0o600
    assert decode(Path("model").read_text())["names"] == NAMES


def test_a_terminal_shows_the_folds_and_the_line_is_erased():
    with on_terminal("fit", *REVENUE, "--folds", 3) as (process, watch):
        assert b"3 of 3 folds done" in watch(b"\r\x1b[K")
        assert b"\x1b" not in process.communicate(timeout=60)[0] and process.returncode == 0


def test_ctrl_c_prints_the_best_so_far_and_saves_nothing():
    Path("model").write_text("earlier")
    response = (DATA / "breast_cancer.csv").read_text().split("\n")[0].split(",")[-1]
    endless = f"--response {response} --loss logistic --w 1e-12 --method fista --iterations 1e12"
    arguments = DATA / "breast_cancer.csv", *endless.split(), "--kkt", "1e-300", "--save", "model"
    with on_terminal("fit", *arguments) as (process, watch):
        watch(b"kkt")
        process.send_signal(signal.SIGINT)
        assert b"(intercept)" in process.communicate(timeout=60)[0] and process.returncode == 1
        watch(b"model is not written")
    assert Path("model").read_text() == "earlier"


def test_a_matrix_takes_factors_and_bounds_by_column_number():
    Path("X").write_bytes(npy(design()))
    Path("y").write_bytes(npy(SHOP["revenue"]))
    result = fitted("X", "--response", "y", "--w", 0.05, "--factor", "1=0", "--lower", "0=-0.5")
    penalty = W | {"factors": [1, 0, 1, 1, 1], "lower": [-0.5, None, None, None, None]}
    certify(regression(design(), SHOP["revenue"], penalty, standardize=True), result)
    assert result["u"][0] == -0.5


def test_classes_coded_1_and_2_are_told_the_flag_that_takes_them():
    Path("coded.csv").write_bytes(as_csv(SALES | {"revenue": 1 + (SHOP["returned"] == "yes")}))
    flags = "coded.csv", "--response", "revenue", "--loss", "logistic", "--w", 0.05
    assert "name the column in --text" in complaint("fit", *flags)
    assert fitted(*flags, "--text", "revenue")["model"]["classes"] == ["1", "2"]
