"""Time and memory on large images, under a blur that is 25 pixels wide at every size."""

import numpy as np

import problems
from harness import inverse
from reproduction import published
from reproduction.page import Page, milliseconds, table
from reproduction.product import Job, fastest

HALF_WIDTH = 12
METHODS = ["auto", "modbssn"]
SIDES = [256, 512, 1024, 2048]


def job_of(side: int) -> Job:
    length = (HALF_WIDTH + 0.5) / side
    blurred = problems.sparse_image(side) @ problems.box_blur(side, length)
    noise = np.random.RandomState(0).randn(side, side)
    noise *= 0.05 * np.linalg.norm(blurred) / np.linalg.norm(noise)
    blur = {"operator": "motion_blur", "length": length}
    return inverse(blur, blurred + noise, {"w": published.BLUR_W})


def large_images(page: Page) -> None:
    results = {}
    for side in SIDES:
        job = job_of(side)
        results[side] = fastest({name: {**job, "method": name} for name in METHODS})
    rows = []
    for name in METHODS:
        base = results[256][name]["seconds"] / 256**2
        for side, by_method in results.items():
            result = by_method[name]
            rows.append(
                [name, side, result["iterations"], milliseconds(result)]
                + [f"{result['seconds'] / side**2 / base:.2f}", f"{result['peak_megabytes']:.0f}"]
            )
    head = ["method", "side", "iterations", "ms", "time a pixel, against 256", "peak MB"]
    page.write("scale", table(head, rows))
