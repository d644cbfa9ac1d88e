"""The routes of data sets, and the forms that a body can take."""

import gzip
import subprocess

import numpy as np
import pytest

from certificate import certify
from harness import DATA, decode, encode, npy, regression
from service_jobs import QUICK

CSV = (DATA / "stackloss.csv").read_bytes()
GZIP = {"Content-Encoding": "gzip"}
FORM = {"Content-Type": 'multipart/form-data; boundary="--x"'}


def form(*parts):
    """Each part is its Content-Disposition's parameters, and its bytes."""
    head = b"----x\r\nContent-Disposition: form-data; %s\r\n\r\n%s\r\n"
    return b"".join(head % part for part in parts) + b"----x--\r\n"


def as_file(content):
    return b'name="upload"; filename="C:\\data.csv"', content


def test_a_data_set_is_described_listed_and_deleted(start):
    riata = start()
    created = riata.post("/v1/datasets", CSV)
    table, url = created.json(201), created.headers["Location"]
    assert table["shape"] == [21, 4] and table["columns"] == CSV.decode().split()[0].split(",")
    assert url == "/v1/datasets/" + table["id"] and riata.get(url).json() == table
    matrix = riata.upload(npy(np.eye(2)))
    first = riata.get("/v1/datasets?limit=1").json()
    assert [item["id"] for item in first["datasets"]] == [matrix]
    second = riata.get("/v1/datasets?limit=1&cursor=" + first["next"]).json()
    assert second == {"datasets": [table], "next": None}
    assert riata.delete(url).status == 204
    riata.get(url).problem(404)
    riata.delete(url).problem(404)


def test_options_for_reading_come_in_the_query_or_the_form(riata):
    by_query = riata.post("/v1/datasets?header=no&format=csv", b"1,2\n3,4\n").json(201)
    assert by_query["shape"] == [2, 2]
    parts = (b'name="format"', b"csv"), as_file(b"1,2\n3,4\n"), (b'name="header"', b"no")
    assert riata.post("/v1/datasets", form(*parts), FORM).json(201) == by_query
    assert riata.post("/v1/datasets?header=yes", b"1,2\n3,4\n").json(201)["shape"] == [1, 2]
    riata.post("/v1/datasets?format=npy", CSV).problem(422)
    assert "delimiter" in riata.post("/v1/datasets?sep=;", CSV).problem(400)["detail"]


def test_a_form_gives_the_data_set_of_its_file(riata):
    """The id is a digest of the bytes. These are many, and hold the start of the boundary."""
    noise = np.random.default_rng(0).bytes(99)
    content = npy(np.frombuffer((noise + b"\r\n----y\r\n--") * 3000, np.uint8))
    expected, body = riata.upload(content), form(as_file(content))
    assert riata.post("/v1/datasets", body, FORM).json(201)["id"] == expected
    assert riata.post("/v1/datasets", gzip.compress(body), FORM | GZIP).json(201)["id"] == expected


@pytest.mark.parametrize(
    "flag, value", [("-F", "data=@"), ("-F", "file=<"), ("--data-binary", "@")]
)
def test_curl_uploads_a_file(riata, flag, value):
    url = f"http://127.0.0.1:{riata.port}/v1/datasets"
    command = ["curl", "-q", "-sS", "--noproxy", "*", flag, f"{value}stackloss.csv", url]
    assert decode(subprocess.check_output(command, cwd=DATA))["id"] == riata.upload(CSV)


@pytest.mark.parametrize(
    "body, headers, word",
    [
        (form(as_file(CSV), as_file(CSV)), FORM, "more than one"),
        (form((b'name="format"', b"csv")), FORM, "no file"),
        (form(as_file(b"")), FORM, "empty"),
        (form(as_file(CSV), (b'name="colour"', b"red")), FORM, "colour"),
        (form(as_file(CSV))[:-20], FORM, "not a whole form"),
        (CSV, FORM, "boundary"),
        (form(as_file(CSV)), {"Content-Type": "multipart/form-data"}, "boundary"),
    ],
    ids=["two", "none", "empty", "unknown field", "cut", "no form", "no boundary"],
)
def test_a_bad_form_is_refused(riata, body, headers, word):
    assert word in riata.post("/v1/datasets", body, headers).problem(400, 422)["detail"]


def test_every_body_may_be_compressed(riata):
    X, y = QUICK["problem"]["X"], QUICK["problem"]["y"]
    dataset = riata.post("/v1/datasets", gzip.compress(npy(X)), GZIP).json(201)["id"]
    assert dataset == riata.upload(npy(X))
    body = gzip.compress(encode(regression({"dataset": dataset}, y, QUICK["penalty"])))
    certify(QUICK, riata.solve(body))  # told by its first bytes
    url = riata.submit(body, GZIP)
    result = riata.result(url)
    predicted = riata.post(url + "/predict", gzip.compress(encode({"X": X})), GZIP).json()
    assert predicted["predictions"] == pytest.approx(X @ result["u"] + result["intercept"])


def test_an_encoding_that_cannot_be_undone_is_refused(riata):
    for body in (encode(QUICK), gzip.compress(encode(QUICK))[:-9], b""):
        assert "gzip" in riata.post("/v1/solve", body, GZIP).problem(400)["detail"]
    riata.post("/v1/solve", QUICK, {"Content-Encoding": "br"}).problem(415)
