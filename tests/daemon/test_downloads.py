"""A result as CSV, npy and PNG, opened as other programs open it."""

import csv
import io

import numpy as np
import pytest
from PIL import Image

from harness import inverse, regression, table


def download(riata, url, kind):
    reply = riata.get(f"{url}/result?wait=60&format={kind}")
    assert reply.status == 200, reply.body
    return reply.body


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_npy_and_csv_hold_every_bit(riata):
    url = riata.submit({**regression(*table("diabetes"), {"w": 20}), "refit": True})
    result = riata.result(url)
    array = np.load(io.BytesIO(download(riata, url, "npy")))
    assert array.dtype == float and array.tolist() == result["u"]
    header, *rows = rows_of(download(riata, url, "csv"))
    names, values, refitted = zip(*rows)
    assert header == ["name", "value", "refit"]
    assert names == ("(intercept)", *map(str, range(10)))
    for cells, fit in ((values, result), (refitted, result["refit"])):
        assert [*map(float, cells)] == [fit["intercept"], *fit["u"]]


def test_names_stay_text_in_a_spreadsheet(riata):
    formulas, texts = ["=1+1", "+a", "-a", "@a", "\uff1da"], ['a "b", c', "a;b", "größe"]
    file = io.StringIO()
    csv.writer(file).writerows([[*formulas, *texts, "y"], *np.random.default_rng(0).random((9, 9))])
    problem = {"type": "regression", "table": riata.upload(file.getvalue().encode())}
    job = {"problem": {**problem, "response": "y", "intercept": False}, "penalty": {"w": 1}}
    content = download(riata, riata.submit(job), "csv")
    assert [row[0] for row in rows_of(content)[1:]] == ["'" + name for name in formulas] + texts
    assert content.startswith(b"\xef\xbb\xbf") and b'"a;b"' in content


def test_an_image_keeps_its_shape_and_is_clipped_to_eight_bits(riata):
    f = np.linspace(-0.3, 1.4, 35).reshape(5, 7)
    url = riata.submit(inverse({"operator": "convolution", "kernel": [[1]]}, f, {"w": 0.1}))
    u = np.load(io.BytesIO(download(riata, url, "npy")))
    assert u == pytest.approx(np.sign(f) * np.maximum(np.abs(f) - 0.1, 0), abs=1e-7)
    image = Image.open(io.BytesIO(download(riata, url, "png")))
    assert image.mode == "L" and np.abs(np.asarray(image) - 255 * np.clip(u, 0, 1)).max() <= 0.5
    assert len(rows_of(download(riata, url, "csv"))) == 1 + f.size


def test_a_format_that_does_not_suit_is_refused(riata):
    url = riata.submit(regression(*table("stackloss"), {"w": 1}))
    assert "no image" in riata.get(url + "/result?wait=60&format=png").problem(422)["detail"]
    assert "npy" in riata.get(url + "/result?format=xlsx").problem(400, 422)["detail"]
