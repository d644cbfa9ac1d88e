"""The `riata` command, and `riata solve` in particular."""

import json
import signal

import pytest
from pytest import approx

import problems
from certificate import certify, measure
from commands import complaint, on_terminal, output, run
from harness import decode, encode, inverse, npy, regression, table

# Orthonormal columns, so the solution is (2, 0.5) shrunk by w, with intercept 10.
SMALL = regression([[1, 1], [1, -1], [-1, 1], [-1, -1]], [12.5, 11.5, 8.5, 7.5], {"w": 0.25})


def test_a_file_is_solved_with_one_line_out_and_nothing_else(tmp_path):
    job = regression(*table("diabetes"), {"w": 1}, standardize=True)
    (tmp_path / "job.json").write_bytes(encode(job))
    done = run("solve", tmp_path / "job.json")
    assert (done.returncode, done.stderr, done.stdout.count(b"\n")) == (0, b"", 1)
    certify(job, decode(done.stdout))


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_job_is_read_as_windows_saves_it(encoding, mark):
    text = mark + json.dumps(SMALL, indent=4).replace("\n", "\r\n")
    assert decode(run("solve", "-", job=text.encode(encoding)).stdout)["u"] == approx([1.75, 0.25])


def test_broken_utf_16_is_named():
    done = run("solve", "-", job=json.dumps(SMALL).encode("utf-16")[:-1])
    assert done.returncode == 2 and b"UTF-16LE" in done.stderr


def test_a_solve_that_does_not_converge_exits_with_1_and_its_result():
    job = regression(*table("breast_cancer"), {"w": 1e-3}, loss="logistic")
    done = run("solve", "-", job={**job, "limits": {"iterations": 1}})
    assert done.returncode == 1 and b"iteration_limit" in done.stderr
    assert decode(done.stdout)["status"] == "iteration_limit"


@pytest.mark.parametrize(
    "arguments, job, words",
    [
        ([], b"", "Usage: riata"),
        (["slove"], b"", "did you mean solve?"),
        (["solve"], b"", "needs JOB.json"),
        (["solve", "a", "b"], b"", '"b" is one argument too many'),
        (["solve", "--quite", "-"], b"", "did you mean --quiet?"),
        (["solve", "--quiet=maybe", "-"], b"", "give true or false"),
        (["solve", "-", "--max-job-memory"], b"", "lacks its value"),
        (["solve", "--max-job-memory", "1X", "-"], b"", "a positive number of bytes"),
        (["solve", "--max-job-memory=99999999T", "-"], b"", "a positive number of bytes"),
        (["solve", "--max-job-memory=10", "-"], SMALL, "the text passes 10 bytes"),
        (["solve", "--max-job-memory=1K", "-"], {**SMALL, "select": {"rule": "path"}}, "of 1024"),
        (["solve", "--", "--absent"], b"", "--absent: cannot be read: No such file"),
        (["solve", "."], b"", "Is a directory"),
        (["solve", "-"], b'{\n "a": NaN}', "standard input: not JSON at line 2, column 7"),
        (["solve", "-"], {**SMALL, "method": "newtn"}, 'method is the string "newtn"; give auto'),
        (["solve", "-"], {"\x1b[2J": 1}, "?[2J is an unknown field"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(arguments, job, words):
    assert words in complaint(*arguments, job=job)


def test_ids_are_paths_from_the_folder_of_the_job(tmp_path):
    X, y = table("stackloss")
    (tmp_path / "X.npy").write_bytes(npy(X))
    job = regression({"dataset": "X.npy"}, {"dataset": "-"}, {"w": 1})
    (tmp_path / "job.json").write_bytes(encode(job))
    first = output("solve", tmp_path / "job.json", job=npy(y))
    u = certify(regression(X, y, {"w": 1}), decode(first))
    (tmp_path / "first.json").write_text(first)
    (tmp_path / "job.json").write_bytes(encode(job | {"start": {"job": "first.json"}}))
    second = decode(output("solve", tmp_path / "job.json", job=npy(y)))
    assert second["iterations"] == 0 and second["u"] == approx(u)


def test_the_id_of_a_daemon_is_explained():
    job = {"problem": {"type": "regression", "table": "9f86d081", "response": "y"}}
    said = complaint("solve", "-", job=job)
    assert "problem.table is refused: there is no file 9f86d081" in said and "daemon's ids" in said


def test_a_failed_write_is_not_a_success():
    with open("/dev/full", "wb") as full:
        done = run("solve", "-", job=SMALL, stdout=full)
    assert done.returncode == 3 and b"No space left on device" in done.stderr


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["--help"], ["serve", "solve", "--version"]),
        (["solve", "-h"], ["riata solve [FLAGS] JOB.json", "--max-job-memory BYTES", "Ctrl-C"]),
        (["help"], ["riata COMMAND", "fit", "predict"]),
        (["help", "fit"], ["riata fit [FLAGS] FILE", "--response COLUMN", "--delimiter"]),
        (["--version"], ["riata 0.", "BLAS kernel"]),
    ],
)
def test_help_and_version_go_to_standard_output(arguments, words):
    done = run(*arguments)
    assert (done.returncode, done.stderr) == (0, b"")
    assert all(word in done.stdout.decode() for word in words)


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_iterate(tmp_path):
    job = inverse(*problems.correlated(100, 300, 0.999, 10), {"w": 1e-6})
    job |= {"method": "fista", "tolerances": {"objective": -1}, "limits": {"iterations": 10**12}}
    (tmp_path / "job.json").write_bytes(encode(job))
    with on_terminal("solve", tmp_path / "job.json") as (process, watch):
        shown = watch(b"kkt", times=2)
        process.send_signal(signal.SIGINT)
        result = decode(process.communicate(timeout=60)[0])
    assert b"iteration 0 " in shown and (process.returncode, result["status"]) == (1, "cancelled")
    assert result["objective"] == approx(measure(job, result["u"], 0, 1e-6)[0])
    assert result["objective"] < result["history"][0]["objective"]
