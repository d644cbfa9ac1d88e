"""Headless Chromium, and the page as a person uses it."""

import io
import os
import shutil

from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

DESKTOP, PHONE = (1200, 900), (360, 740)


def launch():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.ignore_local_proxy_environment_variables()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in [
        "--headless",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--disable-component-update",
        "--disable-features=BackForwardCache",  # a page that is left must end its streams
        "--hide-scrollbars",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # it reaches loopback alone
        *(["--no-sandbox"] if os.geteuid() == 0 else []),  # Chromium's sandbox refuses root
    ]:
        options.add_argument(flag)
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, daemon, address=""):
        self.driver.get(f"http://127.0.0.1:{daemon.port}/{address}")

    def dress(self, size=DESKTOP, scheme="light", scale=1):
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": scale}
        self.command("Emulation.setDeviceMetricsOverride", **metrics, mobile=False)
        scheme = {"name": "prefers-color-scheme", "value": scheme}
        self.command("Emulation.setEmulatedMedia", features=[scheme])

    def command(self, name, **parameters):
        return self.driver.execute_cdp_cmd(name, parameters)

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def until(self, look):
        """The first true value that `look` gives."""
        return WebDriverWait(self.driver, 120, 0.2).until(lambda _: look())

    # ---- Looking ----

    def find(self, selector):
        """Waits until it can be seen."""
        seen = "return [...document.querySelectorAll(arguments[0])].find(e => e.checkVisibility())"
        return self.until(lambda: self.script(seen, selector))

    def texts(self, selector):
        """Of those that can be seen now."""
        return self.script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".filter(e => e.checkVisibility()).map(e => e.textContent)",
            selector,
        )

    def rows(self, selector):
        return self.script(
            "return [...document.querySelectorAll(arguments[0] + ' tbody tr')]"
            ".map(row => [...row.cells].map(cell => cell.textContent))",
            selector,
        )

    def value(self, field):
        return self.find(field).get_property("value")

    def figures(self):
        return dict(zip(self.texts("#stage-figures dt"), self.texts("#stage-figures dd")))

    def plot(self, title):
        """The series that Chart.js holds for that panel, or None if there is no such plot."""
        return self.script(
            """const panel = [...document.querySelectorAll(".panel")]
                 .find(panel => panel.querySelector("h3").textContent === arguments[0]);
               return panel && Chart.getChart(panel.querySelector("canvas")).data.datasets.map(
                 ({label, data}) => ({label, x: data.map(p => p.x), y: data.map(p => p.y)}));""",
            title,
        )

    def inked(self):
        """For each plot, the share of its pixels that are drawn on."""
        return self.script(
            """return [...document.querySelectorAll(".plot canvas")].map(canvas => {
                 const {width, height} = canvas;
                 const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
                 return data.filter((alpha, at) => at % 4 === 3 && alpha).length / width / height;
               });"""
        )

    def error_at(self, field):
        """Waits for the message that a screen reader would give with that field."""
        control = self.find(f'{field}[aria-invalid="true"]')
        return self.find("#" + control.get_attribute("aria-describedby")).text

    def await_state(self, state):
        self.find(f'#stage-state[data-state="{state}"]')

    def job(self):
        """The URL of the job that is shown."""
        return "/v1/jobs/" + self.driver.current_url.split("#job=")[1]

    def focused(self):
        return self.driver.switch_to.active_element

    def complaints(self):
        """What the console has gathered, but for the refusals that the page has handled."""
        log = self.driver.get_log("browser")
        handled = [
            line for line in log if line["source"] == "network" and "/v1/" in line["message"]
        ]
        return [line["message"] for line in log if line not in handled]

    def picture(self, selector):
        """As much of it as the window shows."""
        return Image.open(io.BytesIO(self.find(selector).screenshot_as_png))

    # ---- Acting ----

    def press(self, label, within="body"):
        def button():
            buttons = self.find(within).find_elements(By.XPATH, f'.//button[.="{label}"]')
            return next((button for button in buttons if button.is_displayed()), None)

        self.until(button).click()

    def choose(self, field, value):
        option = "return [...arguments[0].options].find(option => option.value === arguments[1])"
        self.script(option, self.find(field), value).click()

    def type(self, field, text):
        self.find(field).clear()
        self.find(field).send_keys(text)

    def give(self, path):
        self.find("#file").send_keys(str(path))

    def fit(self, button="Fit", state="converged"):
        """Returns the URL of the new job."""
        before = self.driver.current_url
        self.press(button)
        self.until(lambda: self.driver.current_url != before)
        self.find(f'#job-list [aria-current][href$="{self.job().split("/")[-1]}"]')
        self.await_state(state)
        return self.job()
