"""The sample files give the same result, bit for bit, however they were saved."""

import functools
import gzip
import json
import subprocess
from decimal import Decimal

import numpy as np
import pytest

from harness import DATA, RIATA, regression, table

SAMPLES = ["diabetes", "breast_cancer", "longley", "stackloss"]


def lines(rows, delimiter=",", end="\n"):
    return "".join(delimiter.join(row) + end for row in rows)


def respelt(rows, spell):
    return [rows[0], *([spell(cell) for cell in row] for row in rows[1:])]


def quoted(rows):
    return [[f'"{cell}"' for cell in row] for row in rows]


def with_decimal_commas(cell):
    return cell.translate(str.maketrans(".,", ",."))


def grouped(cell):
    """As a spreadsheet's number format has it, with at least two decimals."""
    return f"{Decimal(cell):,.{max(2, -Decimal(cell).as_tuple().exponent)}f}"


def numbered(rows, corner):
    return [corner + rows[0], *([str(i), *row] for i, row in enumerate(rows[1:], 1))]


def padded(cells, rows):
    return [*cells, *[""] * (len(rows[0]) - len(cells))]


def with_totals(rows):
    return [*rows, ["Total", *(str(sum(map(Decimal, c))) for c in [*zip(*rows[1:])][1:])]]


def markdown(rows):
    return lines([["", *row, ""] for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]], " | ")


# Any text may be stored in these ways.
STORED = {
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "python without newline=": lambda text: text.replace("\n", "\r\r\n").encode(),
    "dos": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "no last line end": lambda text: text.rstrip().encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n", 5) + "\n \n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "capitals": lambda text: text.upper().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
}

TABLES = {
    "excel unicode text": lambda rows: lines(rows, "\t", "\r\n").encode("utf-16"),
    "utf-32": lambda rows: lines(rows).encode("utf-32"),
    "semicolons": lambda rows: lines(rows, ";"),
    "sep line": lambda rows: "sep=;\r\n" + lines(rows, ";", "\r\n"),
    "pipes": lambda rows: lines(rows, "|"),
    "spaces after commas": lambda rows: lines(rows, ", "),
    "aligned": lambda rows: lines([[cell.rjust(25) for cell in row] for row in rows], ""),
    "markdown": markdown,
    "all quoted": lambda rows: lines(quoted(rows)),
    "trailing delimiters": lambda rows: lines(rows, end=",,\n"),
    "decimal commas": lambda rows: lines(respelt(rows, with_decimal_commas), ";"),
    "quoted decimal commas": lambda rows: lines(quoted(respelt(rows, with_decimal_commas))),
    "thousands": lambda rows: lines(quoted(respelt(rows, grouped))),
    "german thousands": lambda rows: lines(
        respelt(rows, lambda cell: with_decimal_commas(grouped(cell))), ";"
    ),
    "french thousands": lambda rows: lines(
        respelt(rows, lambda cell: grouped(cell).replace(",", "\xa0").replace(".", ",")), ";"
    ).encode("cp1252"),
    "dollars": lambda rows: lines(quoted(respelt(rows, lambda cell: f" ${grouped(cell)} "))),
    "euros": lambda rows: lines(
        respelt(rows, lambda cell: with_decimal_commas(grouped(cell)) + " €"), ";"
    ).encode("cp1252"),
    "percent": lambda rows: lines(respelt(rows, lambda cell: f"{Decimal(cell).scaleb(2):f}%")),
    "scientific": lambda rows: lines(respelt(rows, lambda cell: f"{Decimal(cell):E}")),
    "plus signs": lambda rows: lines(respelt(rows, lambda cell: "+" + cell)),
    "title": lambda rows: ("Étude, année 2024\n\n" + lines(rows)).encode("cp1252"),
    "title in a sheet": lambda rows: lines([padded(["Study"], rows), padded([], rows), *rows]),
    "comments": lambda rows: "# exported today\n# by hand, twice\n" + lines(rows),
    "numpy savetxt": lambda rows: "# " + lines(rows, " "),
    "units": lambda rows: lines([rows[0], ["kg"] * len(rows[0]), *rows[1:]]),
    "dashes for units": lambda rows: lines([rows[0], ["-"] * len(rows[0]), *rows[1:]]),
    "empty rows": lambda rows: lines([*rows[:5], padded([], rows), *rows[5:], padded([], rows)]),
    "empty first column": lambda rows: lines([["", *row] for row in rows]),
    "totals": lambda rows: lines(with_totals(rows)),
    "footnote": lambda rows: lines([*rows, padded([], rows), padded(["Source: a book"], rows)]),
    "pandas index": lambda rows: lines(numbered(rows, [""])),
    "r write.csv": lambda rows: lines(quoted(numbered(rows, [""]))),
    "r write.table": lambda rows: lines(quoted(numbered(rows, [])), " "),
}


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def rows_of(name):
    return [line.split(",") for line in (DATA / f"{name}.csv").read_text().splitlines()]


def fit(riata, **problem):
    problem = {"type": "regression", "standardize": True, **problem}
    return riata.solve({"problem": problem, "penalty": {"w_ratio": 0.2}})


def outcome(result):
    return result["u"], result["intercept"], result["objective"]


@functools.cache
def expected(riata, name):
    """Of the numbers that NumPy reads, sent as JSON."""
    return outcome(fit(riata, **regression(*table(name))["problem"]))


def check_table(riata, name, content):
    *features, response = rows_of(name)[0]
    result = fit(riata, table=riata.upload(as_bytes(content)), response=response)
    assert [feature.lower() for feature in result["names"]] == features
    assert outcome(result) == expected(riata, name)


@pytest.mark.parametrize("form", TABLES)
def test_a_table_in_any_dialect(riata, form):
    for name in SAMPLES:
        check_table(riata, name, TABLES[form](rows_of(name)))


def libsvm(rows):
    pairs = ([row[-1], *(f"{k}:{v}" for k, v in enumerate(row[:-1], 1))] for row in rows[1:])
    return lines(pairs, " ")


def market(rows):
    *columns, _ = zip(*rows[1:])
    head = f"%%MatrixMarket matrix array real general\n% a note\n{len(rows) - 1} {len(columns)}\n"
    return head + lines(columns, "\n")


@pytest.mark.parametrize("form", STORED)
def test_text_however_it_is_stored(riata, form):
    store = STORED[form]
    for name in SAMPLES:
        check_table(riata, name, store(lines(rows_of(name))))
    rows, clean = rows_of("longley"), expected(riata, "longley")
    X = {"dataset": riata.upload(store(market(rows)))}
    y = {"dataset": riata.upload(store(lines(row[-1:] for row in rows[1:])))}
    assert outcome(fit(riata, X=X, y=y)) == clean
    sparse = fit(riata, table=riata.upload(store(libsvm(rows))))
    assert sparse["u"] == pytest.approx(clean[0], rel=1e-6)  # a sparse matrix sums in another order


@pytest.mark.parametrize("form", ["excel unicode text", "euros", "title", "r write.table"])
def test_the_commands_read_as_the_daemon_does(riata, tmp_path, form):
    (tmp_path / "a file.txt").write_bytes(as_bytes(TABLES[form](rows_of("diabetes"))))

    def run(*arguments):
        return subprocess.check_output([RIATA, *arguments], cwd=tmp_path, timeout=60)

    flags = "--response", "progression", "--w-ratio", "0.2", "--json", "--save", "model"
    u, intercept, _ = outcome(json.loads(run("fit", "a file.txt", *flags)))
    assert (u, intercept) == expected(riata, "diabetes")[:2]
    for path in ("a file.txt", DATA / "diabetes.csv"):
        predictions = np.array(run("predict", "model", path).split()[1:], float)
        assert predictions == pytest.approx(table("diabetes")[0] @ u + intercept, rel=1e-12)
