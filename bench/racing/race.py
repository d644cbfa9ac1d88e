"""The race: peers search for their best options and tolerances side by side, and then whatever
decides a ratio is timed again with the machine to itself."""

import functools
import multiprocessing
import os
import sys
import warnings
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, replace

import numpy as np

from libriata import Array
from racing import catalogue, ladder, peers, riata
from racing.entry import Entry, Forked
from racing.ladder import Ladder
from racing.problem import Problem
from timing import best_time

LOOSE, TIGHT = 1e-4, 1e-8  # how near to the best J a solver must come, relatively
REFERENCE_KKT = 1e-11
MARGIN = 1.25  # options are dropped when this much slower than a peer's best: room for noise
CONTENDER = 1.5  # a peer within this factor of the fastest is timed again, alone
SHORTEST_LIMIT = 1  # seconds that a peer gets however far behind it is
QUICK = 0.3  # seconds; so is any solve as short as this


@dataclass(frozen=True)
class Rules:
    peers: list[str]
    limit: float
    patience: float
    lanes: int
    behind: float


@dataclass(frozen=True)
class Finish:
    """How a solver reached a target. One that did not has the limit as its time."""

    seconds: float
    options: str | None = None
    tolerance: float = 0

    @property
    def arrived(self) -> bool:
        return self.options is not None


@dataclass
class Heat:
    """The outcome on one problem. `riata` and `peers` are indexed by target."""

    name: str
    rows: int
    cols: int
    loss: str
    one_pass: float
    two_threads: Finish
    riata: dict[float, Finish]
    peers: dict[float, dict[str, Finish]]


Finishes = dict[float, Finish]


def run(names: list[str], rules: Rules) -> list[Heat]:
    cores = os.sched_getaffinity(0)
    best = {name: _prepare(name, rules) for name in names}
    if os.sched_getaffinity(0) != cores:
        raise RuntimeError("a peer pinned the race to fewer cores, which would slow the others")
    found: dict[tuple[str, str], Finishes] = {}
    unsettled = names
    while unsettled:  # a problem runs again if a peer shows that its best J was not the best
        assumed = dict(best)
        found |= _search_peers(unsettled, best, rules)
        unsettled = [name for name in names if ladder.gap(assumed[name], best[name]) > TIGHT / 100]
    return [
        _final(name, best[name], {peer: found[name, peer] for peer in rules.peers}, rules)
        for name in names
    ]


def _search_peers(
    names: list[str], best: dict[str, Array], rules: Rules
) -> dict[tuple[str, str], Finishes]:
    """Lowers `best` as the peers go. Each starts knowing the leading times so far."""
    found: dict[tuple[str, str], Finishes] = {}
    lead = {(name, target): rules.limit for name in names for target in (LOOSE, TIGHT)}
    waiting = [(name, peer) for peer in _likeliest_first(rules.peers) for name in names]
    running: dict[Future[tuple[Finishes, Array]], tuple[str, str]] = {}
    with ProcessPoolExecutor(rules.lanes, multiprocessing.get_context("fork")) as pool:
        while waiting or running:
            while waiting and len(running) < rules.lanes:
                name, peer = task = waiting.pop(0)
                limits = {t: _limit(lead[name, t], rules) for t in (LOOSE, TIGHT)}
                running[pool.submit(_search_peer, name, peer, best[name], limits)] = task
            done = next(as_completed(running))
            name, peer = running.pop(done)
            found[name, peer], lowest = done.result()
            best[name] = np.minimum(best[name], lowest)
            for target, finish in found[name, peer].items():
                lead[name, target] = min(lead[name, target], finish.seconds)
    return found


def _likeliest_first(chosen: list[str]) -> list[str]:
    return sorted(chosen, key=lambda peer: peer != "scikit-learn")  # it has the most options


def _limit(lead: float, rules: Rules) -> float:
    """A peer that is far behind another decides no ratio, and need not be waited for."""
    return min(rules.limit, max(SHORTEST_LIMIT, rules.behind * lead))


def _log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _prepare(name: str, rules: Rules) -> Array:
    """Has the peers compile their code here, for every fork to inherit. Returns a first best J."""
    _log(f"{name}: preparing")
    problem = catalogue.load(name)
    with warnings.catch_warnings(action="ignore"):
        for peer in rules.peers:
            for entry in peers.entries(peer, catalogue.miniature(problem)):
                if isinstance(entry, Forked):
                    entry.solve(1e-6)
    reference = riata.solver(problem, seconds=rules.limit)(REFERENCE_KKT)
    return problem.objectives(reference.solutions())


def _search_peer(
    name: str, peer: str, best: Array, limits: dict[float, float]
) -> tuple[Finishes, Array]:
    """A peer's finishes, of which there are none if it cannot express the problem, and the
    least J that it found."""
    ladders = [Ladder(entry, best) for entry in peers.entries(peer, catalogue.load(name))]
    if not ladders:
        return {}, best
    finishes = {target: _search(ladders, target, limit) for target, limit in limits.items()}
    _log(f"{name}: {peer} " + " and ".join(f"{f.seconds:.3g} s" for f in finishes.values()))
    return finishes, np.min([each.lowest for each in ladders], axis=0)


def _search(ladders: list[Ladder], target: float, limit: float) -> Finish:
    """The fastest finish of any ladder. That ladder moves to the front, for the next target."""
    fastest = Finish(limit)
    for each in list(ladders):
        arrival = each.climb(target, min(limit, MARGIN * fastest.seconds))
        if arrival and arrival.seconds < fastest.seconds:
            fastest = Finish(arrival.seconds, each.entry.options, ladder.tolerance(arrival.rung))
            ladders.insert(0, ladders.pop(ladders.index(each)))
    return fastest


def _time(entry: Entry, tolerance: float, best: Array, target: float, rules: Rules) -> Finish:
    trial = entry.run(tolerance, rules.limit, rules.patience)
    if trial and trial.seconds <= rules.limit and ladder.gap(trial.objectives, best) <= target:
        return Finish(trial.seconds, entry.options, tolerance)
    return Finish(rules.limit)


def _final(name: str, best: Array, found: dict[str, Finishes], rules: Rules) -> Heat:
    _log(f"{name}: timing")
    problem = catalogue.load(name)
    entry = riata.entry(problem)
    loose = _search([Ladder(entry, best)], LOOSE, rules.limit).tolerance or riata.DEFAULT_KKT
    contests = [
        (entry, loose, LOOSE),
        (entry, riata.DEFAULT_KKT, TIGHT),
        (riata.entry(problem, threads=2), riata.DEFAULT_KKT, TIGHT),
    ]

    def time_riata() -> list[Finish]:
        return [_time(each, kkt, best, target, rules) for each, kkt, target in contests]

    before = time_riata()
    field = {t: {peer: f[t] for peer, f in found.items() if f} for t in (LOOSE, TIGHT)}
    for peer in field[TIGHT]:
        _time_again(field, peer, problem, best, rules)
    # As each peer does, riata keeps the better of two timings that lie apart.
    to_loose, to_tight, two_threads = (
        min(pair, key=lambda finish: finish.seconds) for pair in zip(before, time_riata())
    )
    return Heat(
        name,
        problem.rows,
        problem.cols,
        problem.loss,
        one_pass=best_time(functools.partial(problem.correlate, problem.y), rules.patience)[0],
        two_threads=two_threads,
        riata={LOOSE: to_loose, TIGHT: to_tight},
        peers=field,
    )


def _time_again(
    field: dict[float, dict[str, Finish]], peer: str, problem: Problem, best: Array, rules: Rules
) -> None:
    """Times a peer alone where it contends. It keeps the better of its two times."""
    entries = functools.cache(lambda: {e.options: e for e in peers.entries(peer, problem)})
    for target, finishes in field.items():
        finish, fastest = finishes[peer], min(f.seconds for f in finishes.values())
        if finish.options and finish.seconds <= max(QUICK, CONTENDER * fastest):
            again = _time(entries()[finish.options], finish.tolerance, best, target, rules)
            finishes[peer] = replace(finish, seconds=min(finish.seconds, again.seconds))
    if field[TIGHT][peer].seconds < field[LOOSE][peer].seconds:
        field[LOOSE][peer] = field[TIGHT][peer]  # which met the loose target too
