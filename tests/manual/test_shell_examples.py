"""The scripts in examples/ do their tasks."""

import csv

import numpy as np
from PIL import Image
from pytest import approx

from harness import DATA, decode, table


def lines_of(reader, script):
    assert reader.run_program(f"examples/{script}"), reader.printed
    return reader.printed.splitlines()


def test_predict_applies_the_coefficients_that_it_prints(reader):
    _, *rows, answer = lines_of(reader, "predict.sh")
    intercept, *u = (float(value) for _, value in csv.reader(rows))
    patients = np.array([[41, 24.5, 88, 85], [63, 33, 105, 101]])
    assert any(u) and decode(answer)["predictions"] == approx(patients @ u + intercept)


def test_stream_starts_with_the_measurement_nearest_to_the_response(reader):
    X, y = table("breast_cancer")
    names = (DATA / "breast_cancer.csv").read_text().split("\n")[0].split(",")
    nearest = np.argmax(np.abs(np.corrcoef(X.T, y)[-1, :-1]))
    entered = [line.split(": ")[1] for line in lines_of(reader, "stream.sh")]
    assert names[nearest] in entered[:2] and len(set(entered)) == len(entered) > 3


def test_deblur_saves_a_sparser_image(reader):
    assert decode(lines_of(reader, "deblur.sh")[0])["status"] == "converged"
    sharp, given = (np.asarray(Image.open(path)) for path in ("sharp.png", DATA / "hubble.png"))
    assert sharp.shape == given.shape and 0 < np.count_nonzero(sharp) < np.count_nonzero(given)
