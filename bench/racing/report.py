"""The race's outcome as Markdown, JSON and a plot."""

import dataclasses
import json
import re
import statistics
from pathlib import Path

import threadpoolctl
from matplotlib.figure import Figure

import libriata
from racing import peers
from racing.race import LOOSE, TIGHT, Finish, Heat, Rules

NAMES = {TIGHT: "1e-8", LOOSE: "1e-4"}


def write(heats: list[Heat], rules: Rules, folder: Path) -> str:
    """Writes race.md, race.json and race.png, and returns the Markdown."""
    setting = _setting(rules)
    sections = ["\n".join(f"- {name}: {value}" for name, value in setting.items())]
    for target, name in NAMES.items():
        sections += [f"## To within {name} of the best J", _times(heats, rules, target)]
    sections += ["## The problems, and riata at its defaults", _problems(heats)]
    text = "\n\n".join(sections) + "\n"
    record = {"setting": setting, "heats": [dataclasses.asdict(heat) for heat in heats]}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "race.md").write_text(text)
    (folder / "race.json").write_text(json.dumps(record, indent=1) + "\n")
    _plot(heats, rules).savefig(folder / "race.png", dpi=110)
    return text


def _setting(rules: Rules) -> dict[str, str]:
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    libraries = (lib for lib in threadpoolctl.threadpool_info() if "architecture" in lib)
    kernels = {f"OpenBLAS {lib['version']} ({lib['architecture']})" for lib in libraries}
    return {
        "CPU": cpu[1] if cpu else "unknown",
        "Solver": libriata.describe(),
        "Peers": ", ".join(f"{peer} {peers.version(peer)}" for peer in rules.peers),
        "BLAS in use": ", ".join(sorted(kernels)),
        "Times": f"milliseconds on one thread. > marks a solver that had not arrived by then: "
        f"after {rules.limit:g} s, or at {rules.behind:g} times another peer's time. A blank is "
        "one that cannot express the problem",
    }


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.5 else f"{value:#.3g}" if value >= 1 else f"{value:.2f}"


def _milliseconds(finish: Finish | None) -> str:
    return "" if not finish else ("" if finish.arrived else "> ") + _number(1e3 * finish.seconds)


def _table(rows: list[list[str]]) -> str:
    """Markdown that lines up as plain text too. The first row is the head."""
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    padded = (
        [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        for row in [rows[0], rule, *rows[1:]]
    )
    return "\n".join(f"| {' | '.join(cells)} |" for cells in padded)


def _times(heats: list[Heat], rules: Rules, target: float) -> str:
    rows = [["problem", "riata", *rules.peers, "fastest peer", "speed-up"]]
    ratios = []
    for heat in heats:
        own, finishes = heat.riata[target], heat.peers[target]
        times = map(_milliseconds, [own, *map(finishes.get, rules.peers)])
        verdict = ["", ""]
        if finishes:
            peer, fastest = min(finishes.items(), key=lambda item: item[1].seconds)
            ratios.append(fastest.seconds / own.seconds)
            winner = f"{peer} ({fastest.options})" if fastest.arrived else "none"
            verdict = [winner, _number(ratios[-1])]
        rows.append([heat.name, *times, *verdict])
    if ratios:
        mean = _number(statistics.geometric_mean(ratios))
        rows.append(["geometric mean", *[""] * (len(rows[0]) - 2), mean])
    return _table(rows)


def _problems(heats: list[Heat]) -> str:
    rows = [["problem", "shape", "loss", "one thread", "two threads", "one pass", "passes"]]
    for heat in heats:
        own, shape = heat.riata[TIGHT], f"{heat.rows:,} x {heat.cols:,}"
        times = _milliseconds(own), _milliseconds(heat.two_threads), _number(1e3 * heat.one_pass)
        rows.append([heat.name, shape, heat.loss, *times, _number(own.seconds / heat.one_pass)])
    return _table(rows)


def _plot(heats: list[Heat], rules: Rules) -> Figure:
    """Each peer's time over riata's. A hollow marker is a peer that did not arrive."""
    figure = Figure((11, 1.8 + 0.3 * len(heats)), layout="constrained")
    for axes, (target, name) in zip(figure.subplots(1, 2, sharex=True, sharey=True), NAMES.items()):
        axes.axvline(1, color="black", linewidth=1, label="riata")
        for number, (peer, marker) in enumerate(zip(rules.peers, "osD^vP")):
            style = {"marker": marker, "color": f"C{number}", "linestyle": ""}
            axes.plot([], [], label=peer, **style)
            for place, heat in enumerate(heats):
                if finish := heat.peers[target].get(peer):
                    ratio = finish.seconds / heat.riata[target].seconds
                    axes.plot(ratio, place, fillstyle="full" if finish.arrived else "none", **style)
        axes.set(title=f"To within {name} of the best J", xscale="log", ylim=(len(heats), -1))
        axes.set_xlabel("time over riata's (hollow: did not arrive in time)")
        axes.set_yticks(range(len(heats)), [heat.name for heat in heats])
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=7)
    return figure
