"""Repeats the experiments of Hans and Raasch through the riata command ($RIATA, or build/riata).
Prints each table, and rewrites it and the figures in docs/."""

import argparse
from collections.abc import Callable
from pathlib import Path

from harness import ROOT
from reproduction import deblurring, robust, scale
from reproduction.page import Page

PARTS: dict[str, Callable[[Page], None]] = {
    "figure-1": deblurring.figure_1,
    "table-1": deblurring.table_1,
    "table-2": deblurring.table_2,
    "table-3": deblurring.table_3,
    "figure-2": deblurring.figure_2,
    "figure-3": deblurring.figure_3,
    "figure-4": robust.figure_4,
    "figure-5": robust.figure_5,
    "path": robust.path_cost,
    "scale": scale.large_images,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/paper", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; all")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs", help="the folder to write in")
    arguments = parser.parse_args()
    for name in set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {name!r}; choose from {', '.join(PARTS)}")
    page = Page(arguments.docs)
    for name in arguments.parts or PARTS:
        PARTS[name](page)
    page.describe_machine()


main()
