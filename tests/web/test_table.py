"""From a table to a picture of its model."""

import json
import os
import subprocess

import numpy as np
import pytest

from harness import DATA, table

MARKUP = "<img src=x onerror=alert(1)>"
SHELL = "it's $(touch ran) `touch ran` \"!x\\ \u202e"


def write_table(path, names, rows=40):
    """The last column is twice the first, nearly."""
    values = np.random.RandomState(0).randn(rows, len(names))
    values[:, -1] = 2 * values[:, 0] + 0.1 * values[:, -1]
    header = ",".join('"' + name.replace('"', '""') + '"' for name in names)
    np.savetxt(path, values, "%.4f", ",", header=header, comments="", encoding="utf-8")
    return path


def number(text):
    return float(text.replace("\N{MINUS SIGN}", "-").replace(",", ""))


def saved(page, path):
    page.until(lambda: path.exists() and path.stat().st_size)
    return path


def test_a_table_is_previewed_fitted_plotted_and_saved(page, riata, tmp_path):
    X, y = table("diabetes")
    page.give(DATA / "diabetes.csv")
    assert page.value("#response") == "progression" and page.value("#loss") == "squared"
    assert np.array_equal(np.array(page.rows("#preview"), float), np.c_[X, y][:5])

    result = riata.result(page.fit())
    kept = {name: u for name, u in zip(result["names"], result["u"]) if u}
    shown = {row[0]: number(row[1]) for row in page.rows("#stage")}
    assert "bmi" in kept and shown == pytest.approx(kept, rel=1e-3)
    assert f"progression from {len(kept)} of 10 features" in page.find("#stage-headline").text
    left_out = ", ".join(name for name in result["names"] if name not in kept)
    assert page.find(".zeros").text.endswith(f": {left_out}.")

    path = {series["label"]: series for series in page.plot("Coefficient path")}
    assert path["bmi"]["x"] == [point["w"] for point in result["path"]]
    assert path["bmi"]["y"][result["selected"]] == pytest.approx(kept["bmi"] * X[:, 2].std())
    low, high, mean = (np.array(series["y"]) for series in page.plot("Cross-validation"))
    assert list(mean) == [point["cv_mean"] for point in result["path"]]
    assert high - low == pytest.approx([2 * point["cv_se"] for point in result["path"]])
    assert page.find(f'canvas[aria-label*="chosen w = {result["w"]:.3g}"]')
    is_in_sight = "return arguments[0].getBoundingClientRect().bottom < innerHeight"
    assert page.script(is_in_sight, page.find(".plot"))
    inked = page.inked()
    assert len(inked) == 3 and min(inked) > 0.01

    for form in ["csv", "npy", "json"]:
        page.press(f"Save {form.upper()}")
        file = saved(page, tmp_path / "saved" / f"progression-in-diabetes-csv.{form}")
        assert file.read_bytes() == riata.get(f"{page.job()}/result?format={form}").body

    page.driver.refresh()
    page.await_state("converged")
    assert {row[0]: number(row[1]) for row in page.rows("#stage")} == shown


def test_the_form_says_what_is_fitted(page, riata, tmp_path):
    rows = [f"{i % 7},{'abc'[i % 3]},{i % 5},{['no', 'ill'][i % 7 + i % 4 > 4]}" for i in range(60)]
    (tmp_path / "t.csv").write_text("\n".join(["dose,ward,age,state", ",a,1,no", *rows]))
    page.give(tmp_path / "t.csv")
    assert page.value("#loss") == "logistic"
    assert page.rows("#preview")[0] == ["missing", "a", "1", "no"]
    page.find('#preview input[value="age"]').click()
    page.choose("#rule", "bic")
    result = riata.result(page.fit())
    assert result["names"] == ["dose", "ward=a", "ward=b", "ward=c"]
    assert "whether state is no" in page.find("#stage-headline").text
    assert "Left out for missing cells: 1 row" in page.texts("#stage-notices li")
    assert page.plot("BIC")[0]["y"] == [point["bic"] for point in result["path"]]

    page.choose("#response", "dose")
    assert page.value("#loss") == "squared"
    page.find("#missing").click()
    page.press("Fit")
    assert '"dose"' in page.find("#table-form .error").text


def test_a_dropped_libsvm_file_needs_no_response(page, riata):
    page.script(
        """const dataTransfer = new DataTransfer();
           dataTransfer.items.add(new File([arguments[0]], "rows.svm"));
           document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));""",
        "".join(f"{3 * i} 1:{i} 2:{i % 3 + 1}\n" for i in range(1, 30)),
    )
    page.find("#fit")
    assert page.texts("#response, #preview") == []
    page.fit()
    assert [row[0] for row in page.rows("#stage")] == ["1"]


def test_errors_are_shown_at_their_fields(page):
    page.press("Sample table")
    page.choose("#rule", "given")
    for text, words in [("-1", "-1 is out of range"), ("", "Give a number")]:
        page.type("#w", text)
        page.press("Fit")
        assert page.error_at("#w").startswith(words) and page.focused() == page.find("#w")

    page.choose("#rule", "min")
    page.find("#model-settings summary").click()
    page.type("#folds", "1")
    page.find("#model-settings summary").click()
    page.press("Fit")
    assert "2" in page.error_at("#folds")

    page.type("#folds", "3")
    page.choose("#loss", "logistic")
    page.press("Fit")
    assert "151" in page.error_at("#response") and len(page.texts("#data .error")) == 1

    page.choose("#loss", "squared")
    page.fit()
    assert page.texts("#data .error, [aria-invalid]") == []


def test_a_bad_file_is_explained_and_can_be_read_another_way(page, riata, tmp_path):
    for name, content in [("cut.png", (DATA / "hubble.png").read_bytes()[:900]), ("no.csv", b"")]:
        (tmp_path / name).write_bytes(content)
        page.give(tmp_path / name)
        detail = riata.post("/v1/datasets", content).problem(422)["detail"]
        assert page.error_at("#file").lower() == detail.lower()
        assert page.texts("#fit, #deblur") == []

    (tmp_path / "t.csv").write_text("x;y\n1,234;1\n2,500;2\n3,750;4\n4,100;4\n5,900;7\n")
    page.give(tmp_path / "t.csv")
    page.find("#fit")
    assert page.texts("#start .error") == []
    page.find("#reading summary").click()
    for mark, first in [("point", "1234"), ("comma", "1.234")]:
        page.choose("#decimal", mark)
        page.press("Read again")
        page.until(lambda first=first: page.rows("#preview")[0] == [first, "1"])


def test_markup_in_names_and_messages_stays_text(page, tmp_path):
    file = write_table(tmp_path / f"{MARKUP}.csv", [MARKUP, "__proto__", "<b>y</b>"])
    page.give(file)
    page.fit()
    assert page.texts("#preview th label") == [MARKUP, "__proto__", "<b>y</b>"]
    assert page.rows("#stage")[0][0] == page.texts(".legend li")[0] == MARKUP
    assert page.find("#job-list [aria-current]").text == f"<b>y</b> in {MARKUP}.csv"

    file.write_text(file.read_text() + "1.5,<i>2,3.5\n" + "1,2,3\n" * 9)
    page.give(file)
    page.find("#table-warnings li")
    page.press("Fit")
    assert "<i>2" in page.error_at("#preview")
    assert page.script("return document.querySelectorAll('main :is(img, b, i)').length") == 0


def test_the_copied_command_runs_with_a_token_and_any_name(tab, own_daemon, tmp_path):
    secret, header = "0123456789abcdef", {"Authorization": "Bearer 0123456789abcdef"}
    (tmp_path / "tokens").write_text(f"ada:{secret}\n")
    riata = own_daemon("--token-file", tmp_path / "tokens")
    tab.open(riata)
    assert "needs a token" in tab.error_at("#token")
    tab.give(write_table(tmp_path / "t.csv", ["x", "z", SHELL]))
    tab.until(lambda: tab.focused() == tab.find("#token"))
    tab.find("#token").send_keys("wrong\n")
    tab.until(lambda: "not know this token" in "".join(tab.texts("#token-form .error")))
    tab.find("#token").send_keys("\b" * 5 + secret + "\n")  # the file is now sent again
    result = riata.get(tab.fit() + "/result", header).json()
    assert tab.texts("#token-form .error") == []

    permissions = ["clipboardReadWrite", "clipboardSanitizedWrite"]
    tab.command("Browser.grantPermissions", permissions=permissions)
    tab.press("Copy as curl")
    tab.until(lambda: "Copied" in tab.texts("#stage button"))
    command = tab.script("return navigator.clipboard.readText()")
    assert command == tab.texts("#stage-command")[0] and command.isascii() and secret not in command
    environment = {"PATH": os.environ["PATH"], "RIATA_TOKEN": secret}
    answer = subprocess.check_output(["sh", "-c", command], cwd=tmp_path, env=environment)
    assert json.loads(answer)["u"] == result["u"] and not (tmp_path / "ran").exists()

    tab.driver.refresh()  # the tab keeps its token, and a download carries it
    tab.press("Save NPY")
    file = tab.until(lambda: next((tmp_path / "saved").glob("*.npy"), None))
    assert list(np.load(saved(tab, file))) == result["u"]
