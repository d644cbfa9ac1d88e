"""Section 4.1 of the paper: Tables 1 to 3 and Figures 1 to 3."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

import problems
from harness import inverse
from reproduction import published
from reproduction.page import Page, milliseconds, panels, table
from reproduction.product import (
    Job,
    Result,
    as_in_paper,
    column,
    converged,
    fastest,
    full_steps,
    solve,
)

BLUR = {"operator": "motion_blur", "length": 0.1}
NEWTON = ["modbssn", "bssn", "hybrid"]
BASELINES = ["sparsa", "gpsr_bb", "fista"]
FREE = "modbssn, no gamma"
METHODS = [*NEWTON, FREE, *BASELINES, "auto"]


def main_job() -> Job:
    return inverse(BLUR, problems.deblurring()[1], {"w": published.BLUR_W})


def by_discrepancy(size: int, noise: float) -> tuple[Job, float]:
    """The job at the w that the discrepancy principle chooses, and its least J."""
    _, seen, norm = problems.deblurring(size, noise)
    rule = {"rule": "discrepancy", "noise_norm": norm, "w0": 0.9**10}
    chosen = solve({**inverse(BLUR, seen), "select": rule})
    return inverse(BLUR, seen, {"w": chosen["w"]}), chosen["objective"]


def exponent(job: Job) -> str:
    return f"0.9^{np.log(job['penalty']['w']) / np.log(0.9):.0f}"


def contest(job: Job, gamma: float, target: float) -> dict[str, Result]:
    """The baselines stop once J reaches `target`; the others, at their own tolerance."""
    return fastest(
        {name: as_in_paper(job, name, gamma) for name in NEWTON}
        | {FREE: {**job, "method": "modbssn"}}
        | {name: {**job, "method": name, "tolerances": {"objective": target}} for name in BASELINES}
        | {"auto": job}
    )


def style(name: str) -> dict[str, Any]:
    line = "--" if name in ("hybrid", FREE) else "-"
    colour = "black" if name == "auto" else f"C{METHODS.index(name)}"
    return {"label": name, "color": colour, "linestyle": line}


def figure_1(page: Page) -> None:
    truth, seen, _ = problems.deblurring()
    result = solve(as_in_paper(main_job(), "modbssn", 1e5))
    images = {"original": truth, "blurred, 5% noise": seen, "reconstruction": result["u"]}
    figure, axes = panels(3)
    for axis, (title, image) in zip(axes, images.items()):
        axis.imshow(np.reshape(image, truth.shape), cmap="gray", vmin=0, vmax=1)
        axis.set(title=title, xticks=[], yticks=[])
    page.draw("figure-1", figure)
    page.write(
        "figure-1",
        f"The original has {np.count_nonzero(truth):,} lit pixels and the reconstruction "
        f"{result['nonzeros']:,} (the paper's: {published.TABLE_2[-1][4]:,}). On this image the "
        f"discrepancy principle would choose w = {exponent(by_discrepancy(128, 0.05)[0])}.",
    )


def table_1(page: Page) -> None:
    def counts(result: Result) -> list[object]:
        if converged(result):
            return [result["iterations"], full_steps(result)]
        return [f"{result['status']} after {result['iterations']}", ""]

    job = main_job()
    rows = [
        [f"1e{np.log10(gamma):.0f}", *counts(solve(as_in_paper(job, "modbssn", gamma))), *paper]
        for gamma, paper in published.TABLE_1.items()
    ]
    rows.append(["none", *counts(solve({**job, "method": "modbssn"})), "", ""])
    head = ["gamma", "steps", "full steps", "paper: steps", "full steps"]
    page.write("table-1", table(head, rows))


def table_2(page: Page) -> None:
    keys = ["residual", "objective", "step", "lcp_size", "system_size", "solves"]
    forms = ["{:.2e}", "{:.4f}", "{:.3g}", "{}", "{}", "{}"]

    def cells(values: Sequence[float]) -> list[str]:
        return [form.format(x) for form, x in zip(forms, values)] + [""] * (6 - len(values))

    history = solve(as_in_paper(main_job(), "modbssn", 1e5))["history"]
    ours = [[row[key] for key in keys if key in row] for row in history]
    pairs = itertools.zip_longest(map(cells, ours), map(cells, published.TABLE_2))
    rows = [[j, *(own or cells([])), *(paper or cells([]))] for j, (own, paper) in enumerate(pairs)]
    names = ["J", "t", "LCP", "system", "solves"]
    page.write("table-2", table(["j", "norm of F", *names, "paper: norm of F", *names], rows))


def table_3(page: Page) -> None:
    job = main_job()
    best = solve(as_in_paper(job, "hybrid", 1e5))["objective"]
    results = contest(job, 1e5, best + 1e-7)
    rows = []
    for name, result in results.items():
        paper = published.TABLE_3.get(name)
        rows.append(
            [name, milliseconds(result), f"{result['objective'] - best:.1e}", result["iterations"]]
            + [len(result["u"]) - result["nonzeros"]]
            + ([f"{1e3 * paper[0]:,.0f}", *paper[1:]] if paper else [""] * 3)
        )
    head = ["method", "ms", "J - J*", "iterations", "zeros", "paper: ms", "iterations", "zeros"]
    seconds = {name: result["seconds"] for name, result in results.items()}
    page.write(
        "table-3",
        table(head, rows),
        f"J* is {best:.4f}. `modbssn` takes {seconds['modbssn'] / seconds['bssn']:.2f} times as "
        f"long as `bssn` (the paper: "
        f"{published.TABLE_3['modbssn'][0] / published.TABLE_3['bssn'][0]:.0f} times). "
        f"`auto` is {seconds['sparsa'] / seconds['auto']:.1f} times as fast as `sparsa`.",
    )


def figure_2(page: Page) -> None:
    figure, axes = panels(3, height=3.8)
    rows = []
    for axis, noise in zip(axes, [0.1, 0.05, 0.01]):
        job, best = by_discrepancy(128, noise)
        results = contest(job, 1e5, best + 1e-7)
        for name, result in results.items():
            gaps = np.maximum(np.array(column(result["history"], "objective")) - best, 1e-8)
            times = 1e3 * np.array(column(result["history"], "seconds"))
            axis.loglog(times, gaps, drawstyle="steps-post", **style(name))
            if not converged(result):
                axis.plot(times[-1], gaps[-1], "x", color=style(name)["color"])
        axis.axhline(2 * noise**2, color="gray", linewidth=1)
        axis.set(title=f"{noise:.0%} noise", xlabel="ms", ylim=(2e-8, 1e4))
        rows.append([f"{noise:.0%}", exponent(job), *map(milliseconds, results.values())])
    axes[0].set(ylabel="J - J*")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="center right", frameon=False)
    figure.get_layout_engine().set(rect=(0, 0, 0.8, 1))
    page.draw("figure-2", figure)
    page.write("figure-2", table(["noise", "w", *METHODS], rows))


def figure_3(page: Page) -> None:
    sides = [32 * k for k in range(3, 9)]
    contests, rows = [], []
    for side in sides:
        job, best = by_discrepancy(side, 0.05)
        contests.append(contest(job, 1e4, best + 2 * 0.05**2))
        rows.append([side, exponent(job), *map(milliseconds, contests[-1].values())])
    figure, axes = panels(2, height=3.8)
    titles = {"seconds": "clock time of the solve", "cpu_seconds": "CPU time of the command"}
    for axis, (key, title) in zip(axes, titles.items()):
        for name in METHODS:
            times = [1e3 * r[key] if converged(r) else np.nan for r in column(contests, name)]
            axis.semilogy(sides, times, marker="o", markersize=4, **style(name))
        axis.set(title=title, xlabel="pixels a side", ylabel="ms", xticks=sides)
    axes[1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    page.draw("figure-3", figure)
    page.write("figure-3", table(["side", "w", *METHODS], rows))
