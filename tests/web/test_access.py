"""The keyboard, a phone's width, and both colour schemes."""

import numpy as np
from browser import PHONE
from selenium.webdriver import ActionChains, Keys


def strike(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def tab_to(page, name):
    """Each stop on the way must have a name, and show that it has the focus."""
    for _ in range(40):
        strike(page, Keys.TAB)
        label = page.focused().accessible_name
        assert label and page.focused().value_of_css_property("outline-style") == "solid"
        if label == name:
            return
    raise AssertionError(f"Tab never reaches {name}")


def luminance(colour):
    """Of #rgb or #rrggbb, as WCAG 2 defines it."""
    digits = colour[1:] if len(colour) == 7 else "".join(2 * digit for digit in colour[1:])
    c = np.array(list(bytes.fromhex(digits))) / 255
    return np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4) @ [
        0.2126,
        0.7152,
        0.0722,
    ]


def contrast(page, *names):
    read = "return getComputedStyle(document.body).getPropertyValue('--' + arguments[0]).trim()"
    low, high = sorted(luminance(page.script(read, name)) for name in names)
    return (high + 0.05) / (low + 0.05)


def test_the_keyboard_alone_fits_and_saves_a_model(page, riata, tmp_path):
    tab_to(page, "Sample table")
    strike(page, Keys.ENTER)
    page.until(lambda: page.focused().text == "diabetes.csv")
    tab_to(page, "sex")
    strike(page, Keys.SPACE)
    tab_to(page, "Loss")
    strike(page, "Hub")
    tab_to(page, "Fit")
    strike(page, Keys.ENTER)
    page.await_state("converged")
    result = riata.result(page.job())
    assert result["model"]["loss"] == "huber" and "sex" not in result["names"]
    tab_to(page, "Save CSV")
    strike(page, Keys.ENTER)
    page.until(lambda: list((tmp_path / "saved").glob("*.csv")))


def test_a_phone_never_scrolls_sideways_in_light_or_dark(page, tmp_path):
    rows = [f"{i},{i % 3},{2 * i + i % 2}" for i in range(30)]
    (tmp_path / f"{'f' * 90}.csv").write_text("\n".join([f"{'x' * 90},z,{'y' * 90}", *rows]))
    page.dress(PHONE)
    page.give(tmp_path / f"{'f' * 90}.csv")
    page.fit()
    page.press("Copy as curl")
    page.script("for (const details of document.querySelectorAll('details')) details.open = true")
    lines = "return Chart.getChart(arguments[0]).data.datasets[0].borderColor"
    colours = set()
    for scheme, is_dark in [("light", False), ("dark", True)]:
        page.dress(PHONE, scheme)
        shot = np.array(page.picture("#stage").convert("L"))
        assert (np.median(shot) < 128) == is_dark
        assert page.script("return document.documentElement.scrollWidth") == PHONE[0]
        for text in ["ink", "muted", "accent", "good", "warn", "bad"]:
            assert min(contrast(page, text, "card"), contrast(page, text, "ground")) >= 4.5
        colours.add(page.script(lines, page.find(".plot canvas")))
    assert len(colours) == 2, "the plots keep the colours of the other scheme"
