"""Deblurring, the paper's experiments, and the race."""

import numpy as np
import pytest
import scipy.ndimage
from PIL import Image

import problems
from harness import DATA


def picture(page, caption):
    """Its grey levels, from 0 to 1."""
    levels, width = page.script(
        """const {width, height} = arguments[0];
           const {data} = arguments[0].getContext("2d").getImageData(0, 0, width, height);
           return [data.filter((_, at) => at % 4 === 0).join(), width];""",
        page.find(f'.pictures canvas[aria-label="{caption}"]'),
    )
    return np.array(levels.split(","), float).reshape(-1, width) / 255


def distance(image, truth):
    return np.sqrt(np.mean((image - truth) ** 2))


@pytest.mark.parametrize(
    ("fields", "blur"),
    [
        ({}, lambda scene: scipy.ndimage.gaussian_filter(scene, 1.5)),
        (
            {"#streak": f"{7 * 2**0.5}", "#angle": "45"},
            lambda scene: scipy.ndimage.convolve(scene, np.eye(7)[::-1] / 7),
        ),
    ],
    ids=["gaussian", "motion"],
)
def test_a_scene_that_passes_the_edges_comes_out_sharper(page, riata, tmp_path, fields, blur):
    scene, crop = 0.4 + 0.5 * problems.sparse_image(96), np.s_[12:76, 8:88]
    seen = np.uint8(np.round(255 * blur(scene)[crop]))
    Image.fromarray(seen).save(tmp_path / "scene.png")
    page.give(tmp_path / "scene.png")
    page.choose("#blur", "motion" if fields else "gaussian")
    for field, text in fields.items():
        page.type(field, text)
    u = np.reshape(riata.result(page.fit("Deblur"))["u"], seen.shape)
    assert np.array_equal(picture(page, "Before"), seen / 255)
    assert picture(page, "After") == pytest.approx(u, abs=0.501 / 255)
    assert distance(u, scene[crop]) < 0.8 * distance(seen / 255, scene[crop])

    page.press("Save PNG")
    file = tmp_path / "saved" / "scene-png-deblurred.png"
    page.until(lambda: file.exists() and file.stat().st_size)
    assert np.array(Image.open(file)) / 255 == pytest.approx(u, abs=0.501 / 255)


def test_an_image_that_ends_in_black_is_solved_from_its_own_16_bits(page, riata, tmp_path):
    levels = np.uint16(np.random.RandomState(0).randint(1000, 60000, (6, 9)))
    Image.fromarray(levels).save(tmp_path / "deep.png")
    page.give(tmp_path / "deep.png")
    page.find("#goes-on").click()
    for field, text in [("#deviation", "0.1"), ("#image-w", "0.01"), ("#image-ridge", "0")]:
        page.type(field, text)  # so narrow a blur is none, and the solution is f - w
    u = riata.result(page.fit("Deblur"))["u"]
    assert u == pytest.approx(levels.ravel() / 65535 - 0.01, abs=1e-6)


def test_the_sample_image_comes_nearer_to_the_sky(page):
    sky = np.array(Image.open(DATA / "hubble.png")) / 255
    page.press("Sample image")
    page.type("#deviation", "99")
    page.press("Deblur")
    assert page.error_at("#deviation") == "Give a number from 0.1 to 10"
    page.type("#deviation", "1.5")
    page.fit("Deblur")
    assert distance(picture(page, "After"), sky) < 0.8 * distance(picture(page, "Before"), sky)


def test_one_click_repeats_the_papers_deblurring(page, riata):
    original, seen, _ = problems.deblurring()
    result = riata.result(page.fit("Deblurring"))
    assert picture(page, "Original") == pytest.approx(original, abs=0.501 / 255)
    assert picture(page, "Before") == pytest.approx(seen.clip(0, 1), abs=0.501 / 255)
    assert (page.figures()["Objective"], result["nonzeros"]) == ("55.4238", 2391)  # docs/paper.md
    assert page.plot("Convergence")[1]["y"] == [step["residual"] for step in result["history"]]


def test_one_click_finds_the_true_support_among_outliers(page, riata):
    truth = problems.robust_regression()[2]
    result = riata.result(page.fit("Robust regression"))
    assert result["method"] == "modbssn" and result["w_max"] == pytest.approx(0.8518, abs=1e-4)
    shown = {row[0]: float(row[2].replace("\N{MINUS SIGN}", "-")) for row in page.rows("#stage")}
    assert shown == {f"u[{k}]": truth[k] for k in np.flatnonzero(truth)}


def test_every_method_of_the_race_reaches_the_goal(page):
    page.press("Race the methods")
    page.await_state("finished")
    lanes = page.plot("Error against time")
    methods = {"auto", "modbssn", "bssn", "hybrid", "sparsa", "gpsr_bb", "fista"}
    assert {lane["label"] for lane in lanes} == {row[0] for row in page.rows("#stage")} == methods
    for lane in lanes:  # J falls from 305.6821 to 55.4238
        assert (lane["y"][0], lane["y"][-1]) == pytest.approx((250.2583, 1e-7), rel=1e-5)
