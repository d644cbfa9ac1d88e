"""Paths, methods, queries and the forms of a result."""

import http.client
import io

import numpy as np
import pytest

from harness import Reply
from service_jobs import QUICK, occupy

NO_JOB = "/v1/jobs/" + "0" * 32


@pytest.mark.parametrize(
    "method, path, allowed",
    [
        ("GET", "/v1/solve", "POST"),
        ("PUT", "/v1/jobs", "GET, HEAD, POST"),
        ("POST", "/healthz", "GET, HEAD"),
        ("PUT", NO_JOB, "GET, HEAD, DELETE"),
        ("GET", NO_JOB + "/cancel", "POST"),
    ],
)
def test_a_wrong_method_is_told_the_right_ones(riata, method, path, allowed):
    reply = Reply(riata.open(method, path))
    assert reply.problem(405) and reply.headers["Allow"] == allowed


@pytest.mark.parametrize(
    "request_line",
    [
        *(f"GET {NO_JOB}{tail}" for tail in ("", "?wait=60", "/result", "/events", "0", "/x")),
        f"POST {NO_JOB}/cancel",
        f"POST {NO_JOB}/predict",
        f"DELETE {NO_JOB}",
        "GET /v1/datasets/%ff%22%0a",
        "GET /v1/jobs/%ff%22%0a",
        "GET /v1/jobs//result",
    ],
)
def test_what_does_not_exist_is_404(riata, request_line):
    Reply(riata.open(*request_line.split())).problem(404)


def test_head_gives_the_headers_of_get_and_keeps_the_connection_usable(riata):
    url = riata.submit(QUICK)
    riata.result(url)
    connection = http.client.HTTPConnection("127.0.0.1", riata.port, timeout=60)
    for path in ("/healthz", url, url + "/result", url + "/events", NO_JOB):
        replies = []
        for method in ("HEAD", "GET"):
            connection.request(method, path)
            replies.append(Reply(connection.getresponse()))
        head, get = replies
        assert (head.status, head.body) == (get.status, b"") and get.body
        assert head.headers["Content-Type"] == get.headers["Content-Type"]


@pytest.mark.parametrize(
    "path, word",
    [
        ("/healthz?verbose", "verbose"),
        (NO_JOB + "?wiat=1", "wait"),
        (NO_JOB + "?wait=soon", "soon"),
        (NO_JOB + "?wait=-1", "seconds"),
        (NO_JOB + "?wait=nan", "seconds"),
        (NO_JOB + "?wait", "seconds"),
        (NO_JOB + "?wait=1&wait=2", "twice"),
        (NO_JOB + "/events?wait=1", "after"),
        (NO_JOB + "/events?after=1.5", "1.5"),
        (NO_JOB + "/events?after=" + "9" * 30, "999"),
        (NO_JOB + "/result?format=xlsx", "csv"),
        ("/v1/jobs?limit=0", "1000"),
        ("/v1/jobs?cursor=-1", "next"),
        ("/v1/jobs?state=done", "finished"),
        ("/v1/datasets?state=queued", "limit, cursor"),
    ],
)
def test_a_bad_query_is_refused(riata, path, word):
    assert word in riata.get(path).problem(400)["detail"]


def test_a_result_downloads_as_a_named_file(riata):
    url = riata.submit(QUICK)
    array = riata.get(url + "/result?format=npy&wait=60")
    result = riata.get(url + "/result?format=json").json()
    assert np.load(io.BytesIO(array.body)).tolist() == result["u"]
    table = riata.get(url + "/result?format=csv")
    assert table.headers["Content-Type"].startswith("text/csv")
    assert table.headers.get_filename() == url.rsplit("/", 1)[1] + ".csv"
    assert repr(result["intercept"]) in table.body.decode()
    riata.get(url + "/result?format=png").problem(422)


def test_a_job_without_a_result_gives_neither_a_file_nor_predictions(riata):
    url = occupy(riata)
    riata.get(url + "/result?format=csv").problem(409)
    riata.post(url + "/predict", {"X": [[1]]}).problem(409)
    riata.delete(url)
