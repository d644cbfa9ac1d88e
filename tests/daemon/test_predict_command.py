"""riata predict, and the saved model."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.special import expit

from commands import (
    FEATURES,
    SHOP,
    as_csv,
    complaint,
    design,
    fitted,
    only,
    output,
    run,
    shop,
    with_cell,
)
from harness import decode, npy

NEW = shop(6, seed=1)
FORMAT_1 = Path(__file__).with_name("model_format_1.json")
FOR_FORMAT_1 = (
    b"gift;hour;day;region;price;discount;prior\ntrue;1:30;01/02/1970;north;1.250;25%;2\n"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("new.csv").write_bytes(as_csv(NEW))


def save(*flags, columns=SHOP):
    """Returns the linear predictor of the new rows."""
    Path("shop.csv").write_bytes(as_csv(columns))
    result = fitted("shop.csv", "--features", ",".join(FEATURES), "--save", "model", *flags)
    return design(NEW) @ result["u"] + result["intercept"]


def rows(*arguments, job=b""):
    return list(csv.reader(output("predict", *arguments, job=job).splitlines()))


def predicted(*arguments, job=b""):
    header, *values = rows(*arguments, job=job)
    assert header == ["prediction"]
    return [float(value) for [value] in values]


@pytest.mark.parametrize("loss", ["squared", "huber", "l1_l2"])
def test_a_saved_model_predicts_for_reordered_columns(loss):
    line = approx(save("--response", "revenue", "--loss", loss, "--weights", "days"), rel=1e-12)
    assert predicted("model", "-", job=as_csv(only(NEW, "ads", "region", "price"))) == line
    assert predicted("model", "-", job=npy(design(NEW))) == line


def test_an_offset_is_needed_again():
    line = save("--response", "orders", "--loss", "poisson", "--offset", "log days")
    Path("bare.csv").write_bytes(as_csv(only(NEW, *FEATURES)))
    Path("offset").write_bytes(npy(np.ones(6)))
    assert predicted("model", "new.csv") == approx(NEW["days"] * np.exp(line))
    assert predicted("model", "new.csv", "--offset", "days") == approx(np.exp(line + NEW["days"]))
    assert predicted("model", "bare.csv", "--offset", "offset") == approx(np.exp(line + 1))
    assert "log days" in complaint("predict", "model", "bare.csv")


def test_classes_stay_text_in_a_spreadsheet():
    classes = np.where(SHOP["returned"] == "yes", 'yes, "so"', "=1+1")
    line = save("--response", "returned", columns=SHOP | {"returned": classes})
    gap = as_csv(with_cell(NEW, "ads", 5, ""))
    header, *lines, last = rows("model", "-", "--class", "--missing", "drop", job=gap)
    assert header == ["prediction", "class"] and last == ["NA", "NA"]
    assert [float(p) for p, _ in lines] == approx(expit(line[:5]))
    assert [name for _, name in lines] == ['yes, "so"' if p > 0 else "'=1+1" for p in line[:5]]
    assert len({name for _, name in lines}) == 2


@pytest.mark.parametrize("no, yes", [("0", "1"), ("-1", "1"), ("false", "true")])
def test_a_class_is_written_as_the_fit_had_it(no, yes):
    labels = np.where(SHOP["returned"] == "yes", yes, no)
    line = save("--response", "returned", "--loss", "logistic", columns=SHOP | {"returned": labels})
    classes = [name for _, name in rows("model", "new.csv", "--class")[1:]]
    assert classes == [yes if p > 0 else no for p in line] and set(classes) == {no, yes}


def test_a_row_that_the_reader_leaves_out_is_named():
    save("--response", "revenue", "--w", 1)
    done = run("predict", "model", "-", job=as_csv(NEW) + b"all is provisional\n")
    assert done.stdout.count(b"\n") == 7 and b"warning" in done.stderr and b"line 8" in done.stderr


def test_a_result_serves_as_a_model_and_both_give_the_same_bits():
    Path("shop.csv").write_bytes(as_csv(SHOP))
    result = output("fit", "shop.csv", "--response", "revenue", "--save", "model", "--json")
    Path("result").write_text(result)
    assert predicted("result", "new.csv") == predicted("model", "new.csv")
    assert decode(Path("model").read_text())["u"] == decode(result)["u"]


def test_a_model_of_format_1_is_read_by_every_version():
    """The row alone leaves its date and its price ambiguous; the model's forms settle them."""
    line = -1 + 0.001 * 1250 + 0.5 + 0.01 * 31 + 2 * 0.25 - 0.25 + 0.1 * 1.5
    assert predicted(FORMAT_1, "-", job=FOR_FORMAT_1) == approx([expit(line + 2)])
    assert predicted(FORMAT_1, "-", "--refit", job=FOR_FORMAT_1) == approx([expit(2 * line + 2)])


def test_a_model_survives_an_editor_and_members_of_later_versions():
    model = decode(FORMAT_1.read_text()) | {"note": {"by": ["anyone"]}}
    Path("model").write_bytes(json.dumps(model, indent=2).replace("\n", "\r\n").encode("utf-16"))
    assert rows("model", "-", job=FOR_FORMAT_1) == rows(FORMAT_1, "-", job=FOR_FORMAT_1)


@pytest.mark.parametrize(
    "old, new, words",
    [
        ('"riata_model":1', '"riata_model":2', "has format 2, and riata"),
        ('"riata_model":1', '"riata_model":"2"', "riata_model is the string"),
        ('"loss":"logistic",', "", "model.loss is missing"),
        ('"offset":true,', "", "model.offset is missing"),
        ("[0.001,0,", "[0.001,", "entries where 6 belong"),
        ('["east","north"]', '["north"]', "entries where 7 belong"),
        ('"time"', '"tide"', 'unknown form "tide"'),
        ("0.2]}}", "0.2", "the model is damaged: not JSON at line"),
    ],
)
def test_a_newer_or_damaged_model_is_refused(old, new, words):
    Path("model").write_text(FORMAT_1.read_text().replace(old, new))
    assert words in complaint("predict", "model", "-", job=FOR_FORMAT_1)


@pytest.mark.parametrize(
    "arguments, columns, words",
    [
        ("new.csv model", NEW, "new.csv: this is no model"),
        ("model", NEW, "predict needs FILE"),
        ("model - --class", NEW, "the loss is not logistic"),
        ("model - --refit", NEW, "--refit does not apply"),
        ("model - --offset days", NEW, "--offset does not apply"),
        ("model -", with_cell(NEW, "region", 2, "west"), 'line 4, column "region": "west"'),
        ("model -", with_cell(NEW, "ads", 2, ""), "add --missing drop"),
        ("model -", only(NEW, "price", "ads"), "standard input lacks a column that the model"),
    ],
)
def test_bad_input_names_the_flag_or_the_cell(arguments, columns, words):
    save("--response", "revenue", "--w", 1)
    assert words in complaint("predict", *arguments.split(), job=as_csv(columns))


def test_a_vector_as_long_as_the_model_is_one_row():
    line = save("--response", "revenue", "--w", 0.05)
    assert predicted("model", "-", job=npy(design(NEW)[2])) == approx(line[2:3])


def test_a_repeated_column_is_told():
    save("--response", "revenue", "--w", 0.05)
    done = run("predict", "model", "-", job=b"price,region,ads,price\n5,east,1,9\n")
    assert done.returncode == 0 and b'more than one column is named "price"' in done.stderr
