"""One browser and one daemon for all tests. A test fails if the console holds a complaint: an
exception, or something that the content security policy refused."""

import signal

import pytest
from browser import Page, launch

from harness import Daemon


@pytest.fixture(scope="session")
def driver():
    driver = launch()
    yield driver
    driver.quit()


@pytest.fixture(scope="session")
def riata(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("store") / "riata.db", "--workers", 2)
    yield daemon
    assert daemon.stop() == 0


@pytest.fixture
def own_daemon(tmp_path):
    """Starts daemons with flags of their own, on one store."""
    started = []

    def start(*flags):
        started.append(Daemon(tmp_path / "riata.db", *flags))
        return started[-1]

    yield start
    assert {daemon.stop() for daemon in started} <= {0, -signal.SIGKILL}


@pytest.fixture
def tab(driver, tmp_path):
    """An empty tab, which saves its downloads in tmp_path/"saved"."""
    tab = Page(driver)
    tab.dress()
    tab.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=f"{tmp_path}/saved")
    yield tab
    driver.get("about:blank")
    assert tab.complaints() == []


@pytest.fixture
def page(tab, riata):
    tab.open(riata)
    return tab
