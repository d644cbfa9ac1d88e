"""What a table's description tells of its columns and first rows."""

import numpy as np
import pytest


def describe(riata, lines):
    return riata.post("/v1/datasets", "\n".join(lines).encode()).json(201)


def test_numbers_show_as_read_and_other_cells_as_written(riata):
    seen = describe(
        riata,
        [
            "price;share;day;town",
            "1.234,5;10%;2024-01-31;Bonn",
            "NA;20%;2024-02-01;",
            f"2,5;;2024-02-02;x{'é' * 60}",
        ],
    )
    assert seen["preview"] == [
        [1234.5, "10%", "2024-01-31", "Bonn"],
        [None, "20%", "2024-02-01", None],
        [2.5, None, "2024-02-02", f"x{'é' * 39}…"],
    ]
    assert seen["missing"] == [1, 1, 0, 1]
    assert seen["deviations"] == pytest.approx([616, 0.05, np.std([0, 1, 2]), None])


def test_binary_columns_are_those_that_the_logistic_loss_takes(riata):
    seen = describe(
        riata, ["a,b,c,d,e,f,g", "0,-1,1,-1,cat,cat,1", "1,1,2,0,dog,dog,1", ",1,1,1,cat,ox,1"]
    )
    assert seen["binary"] == [True, True, False, False, True, False, False]


def test_faulty_columns_are_named_and_still_shown(riata):
    rows = [f"user{i}x,{'2l.6' if i == 1 else i / 4},,{i % 7}" for i in range(300)]
    seen = describe(riata, ["id,bmi,void,y", *rows])
    assert seen["faults"] == ["identifier", "bad_cell", "empty", None]
    assert seen["preview"][1] == ["user1x", "2l.6", None, 1] and len(seen["preview"]) == 5
    assert seen["deviations"][:3] == [None] * 3


def test_the_preview_of_a_wide_table_is_cut(riata):
    seen = describe(riata, [",".join(f"c{k}" for k in range(150))] + [",".join(["2"] * 150)] * 2)
    assert seen["preview"] == [[2] * 100] * 2 and seen["deviations"] == [0] * 150
