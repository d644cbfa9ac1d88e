"""The command line of bench/race."""

import argparse
from pathlib import Path

import libriata
from racing import peers, race, report, riata, tune
from racing.catalogue import CATALOGUE


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "bench/race",
        description="Races riata against its peers. docs/race.md has the rules.",
        epilog="problems: " + " ".join(CATALOGUE),
    )
    add = parser.add_argument
    add("problems", nargs="*", metavar="PROBLEM", help="default: all")
    add("--limit", type=float, default=60, help="the seconds allowed to a solve (60)")
    add("--patience", type=float, default=1, help="the seconds spent on repeating a solve (1)")
    add = parser.add_argument_group("the race").add_argument
    add("--peer", action="append", choices=peers.MODULES, help="may be repeated; default: all")
    add("--lanes", type=int, default=2, help="peers that search for tolerances at once (2)")
    add("--behind", type=float, default=2, help="end a peer this many times behind another (2)")
    add("--out", type=Path, default=libriata.ROOT / "build" / "race", help="(build/race)")
    add = parser.add_argument_group("riata alone").add_argument
    add("--alone", action="store_true", help="print time, iterations, nonzeros, kkt and status")
    add("--kkt", type=float, default=riata.DEFAULT_KKT)
    add("--method", choices=libriata.METHODS, default="auto")
    add("--threads", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.problems:
        if name not in CATALOGUE:
            parser.error(f"no problem is named {name}; choose from {' '.join(CATALOGUE)}")
    return arguments


def main() -> None:
    arguments = parse()
    names = arguments.problems or list(CATALOGUE)
    if arguments.alone:
        tune.run(
            names,
            arguments.kkt,
            arguments.patience,
            method=libriata.METHODS.index(arguments.method),
            threads=arguments.threads,
            seconds=arguments.limit,
        )
        return
    chosen = arguments.peer or list(peers.MODULES)
    rules = race.Rules(
        chosen, arguments.limit, arguments.patience, arguments.lanes, arguments.behind
    )
    print(report.write(race.run(names, rules), rules, arguments.out))
    print(f"Wrote race.md, race.json and race.png in {arguments.out}")


main()
