"""Solving, stored jobs, errors, tokens and TLS, and what is shown of a job."""

import io
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import riata
from faulty_proxy import forward
from harness import eventually, inverse, regression, table
from samples import PATH, SMALL, SMALL_U, large
from service_jobs import ENDLESS, assert_ids_rise
from test_tls import as_flags, make_pair


def test_a_solve_gives_the_closed_form_and_stores_nothing(client):
    result = client.solve(SMALL)
    assert (result.status, result.w, result["nonzeros"]) == ("converged", 1, 1)
    assert result.u == pytest.approx(SMALL_U) and result.intercept == pytest.approx(10)
    assert repr(result) == "<riata.Result converged, w=1, 1 of 2 nonzero>"
    assert pickle.loads(pickle.dumps(result)) == result
    assert list(client.jobs()) == []


def test_a_path_is_the_soft_threshold_at_each_w(client):
    job = {"problem": SMALL["problem"], "select": {"rule": "path", "w": np.array([3, 1, 0.25])}}
    w, coefficients = client.solve(job).path()
    np.testing.assert_allclose(coefficients, np.maximum([2, 0.5] - w[:, None], 0))
    with pytest.raises(riata.Error, match="select"):
        client.solve(SMALL).path()


def test_an_image_keeps_its_shape_and_can_be_a_start(client):
    image = np.arange(12.0).reshape(3, 4)
    job = inverse({"operator": "convolution", "kernel": np.ones((1, 1))}, image, {"w": 2})
    u = client.solve(job).u
    np.testing.assert_allclose(u, np.maximum(image - 2, 0))
    assert client.solve(job | {"start": u})["iterations"] == 0


def test_a_stored_job_is_followed_used_and_deleted(client):
    job = client.submit(SMALL)
    assert job.predict([[2, 5]]) == pytest.approx([12])
    events = list(job.events())
    assert_ids_rise(events)
    assert events[-1]["result"] == dict(job.result()) and job.state() == "finished"
    assert list(job.events(after=events[1]["id"])) == events[2:]
    assert list(job.events(after=events[-1]["id"])) == []
    assert client.solve(SMALL | {"start": job})["iterations"] == 0
    assert client.job(job.id) == job
    job.delete()
    job.delete()
    with pytest.raises(riata.Error) as caught:
        job.state()
    assert caught.value.status == 404


@pytest.mark.parametrize("progress", [False, lambda event: None])
def test_a_wait_times_out_and_a_cancel_keeps_the_best_iterate(client, progress):
    job = client.submit(ENDLESS)
    with pytest.raises(TimeoutError, match="still"):
        job.result(timeout=0.05, progress=progress)
    eventually(lambda: job.state() == "running")
    assert list(client.jobs("running")) == [job] and list(client.jobs("finished")) == []
    job.cancel()
    result = job.result(progress=progress)
    assert result.status == "cancelled" and np.isfinite(result.u).all()


def test_a_list_goes_through_every_page(proxy):
    client = riata.Client(proxy.url)
    jobs = [client.submit(SMALL) for _ in range(5)]
    proxy.fail("GET /v1/jobs", *[two_a_page] * 3)
    assert list(client.jobs()) == jobs[::-1]
    assert len(proxy.seen("GET /v1/jobs")) == 3


def two_a_page(exchange):
    exchange.path += ("&" if "?" in exchange.path else "?") + "limit=2"
    forward(exchange)


def test_a_key_gives_the_same_job_again_even_with_uploaded_data(client):
    job = client.submit(large(), idempotency_key="nightly")
    assert client.submit(large(), idempotency_key="nightly") == job
    with pytest.raises(riata.InputError):
        client.submit(large(seed=1), idempotency_key="nightly")
    with pytest.raises(riata.InputError, match="ASCII"):
        client.submit(SMALL, idempotency_key="two\nlines")
    assert client.submit(large()) != job and list(client.datasets()) == []


def test_an_error_has_the_daemons_detail_and_pointer(client, daemon):
    job = SMALL | {"penalty": {"w": -1}}
    problem = daemon.post("/v1/solve", job).problem(422)
    with pytest.raises(ValueError) as caught:
        client.solve(job)
    error = pickle.loads(pickle.dumps(caught.value))
    assert type(error) is riata.InputError and problem["detail"] in str(error)
    assert (error.status, error.detail, error.pointer) == (422, problem["detail"], "/penalty/w")


def test_an_id_cannot_name_another_route(client):
    job = client.submit(SMALL)
    with pytest.raises(riata.Error):
        client.job(f"{job.id}?wait=0")


@pytest.mark.parametrize("url", ["localhost:8080", "", "http://me:secret@localhost", "http://a:b"])
def test_a_bad_url_is_refused_at_once(url):
    with pytest.raises(ValueError) as caught:
        riata.Client(url)
    assert "secret@" not in str(caught.value)


def test_a_refusal_that_comes_before_the_body_is_sent_is_heard(start):
    client = riata.Client(start("--max-body", "1K").url, retry_seconds=0)
    with pytest.raises(riata.InputError, match="--max-body") as caught:
        client.solve(regression(np.zeros((4000, 1000)), np.zeros(4000), {"w": 1}))
    assert (caught.value.status, caught.value.pointer) == (413, "/problem/X")


def test_tokens_and_tls(start, tmp_path, monkeypatch):
    secret, pair = "0123456789abcdef" * 2, make_pair(tmp_path)
    (tmp_path / "tokens").write_text(f"ada:{secret}\n")
    plain = start("--token-file", tmp_path / "tokens", *as_flags(pair)).url
    url, ca_file = plain.replace("http:", "https:"), pair["--tls-cert"]
    client = riata.Client(url, token=secret + "\n", ca_file=ca_file)
    assert client.submit(large()).result(progress=print).status == "converged"
    assert secret not in repr(client)
    with pytest.raises(riata.Error, match="needs a token"):
        riata.Client(url, ca_file=ca_file).upload(np.zeros(1 << 21))
    with pytest.raises(riata.Error, match=r"not trusted.*ca_file"):
        riata.Client(url, token=secret).solve(SMALL)
    with pytest.raises(riata.Error, match="not trusted"):
        riata.Client(url.replace("127.0.0.1", "localhost"), ca_file=ca_file).solve(SMALL)

    for name, value in {"URL": url, "TOKEN": secret, "CA_FILE": ca_file}.items():
        monkeypatch.setenv(f"RIATA_{name}", str(value))
    assert len(list(riata.Client().jobs())) == 1
    assert secret.encode() not in pickle.dumps(riata.Client())


@pytest.mark.parametrize("stored", [False, True])
def test_the_bar_rises_to_its_end(client, capsys, monkeypatch, stored):
    monkeypatch.setattr("riata._progress.REDRAW_SECONDS", 0)
    job = PATH | {"select": {"rule": "cv", "count": 10, "folds": 4}}
    client.submit(job).result(progress=True) if stored else client.solve(job, progress=True)
    out, err = capsys.readouterr()
    shares = [int(share) for share in re.findall(r"(\d+)%", err)]
    assert out == "" and shares == sorted(shares) and {0, 10, 20, 40, 80, 100} <= set(shares)
    assert "fold 4 of 4" in err and re.search(r"\[#{20}\] 100%.*converged.*\n$", err)


def test_plots_show_the_results_own_numbers(client):
    frame = b"$a^^$,_b,y\n" + b"".join(b"%d,%d,%d\n" % (i, i % 3, i + i % 3) for i in range(12))
    problem = {"type": "regression", "table": client.upload(frame), "response": "y"}
    result = client.solve({"problem": problem, "select": {"rule": "cv", "count": 9}})
    w, coefficients = result.path()
    ax = result.plot_path()
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["$a^^$", "_b"]
    np.testing.assert_array_equal(ax.lines[1].get_data(), [w, coefficients[:, 1]])
    ax.figure.savefig(io.BytesIO(), format="svg")
    scores = result.plot_scores(Figure().subplots()).lines[0].get_ydata()
    assert scores.tolist() == [point["cv_mean"] for point in result["path"]]

    result = client.solve(regression(*table("stackloss"), {"w": 1}) | {"method": "modbssn"})
    kkt, residual = result.plot_history(Figure().subplots()).lines
    assert kkt.get_ydata().tolist() == [step["kkt"] for step in result["history"]]
    assert residual.get_label() == "residual"


def test_the_client_imports_nothing_heavy():
    code = "import riata, sys; print({'scipy', 'pandas', 'sklearn', 'matplotlib'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
