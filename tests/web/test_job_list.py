"""Jobs under way, and the list of them."""

from harness import DATA
from service_jobs import ENDLESS, QUICK


def row_of(url):
    return f'#job-list li:has([href$="{url.split("/")[-1]}"])'


def furthest(page):
    """The last iteration in the plot of convergence."""
    series = page.plot("Convergence")
    return series[0]["x"][-1] if series else 0


def test_a_path_grows_while_it_runs_and_a_cancel_keeps_it(page, riata):
    page.give(DATA / "breast_cancer.csv")
    assert page.value("#loss") == "logistic"
    page.find("#model-settings summary").click()
    page.choose("#method", "fista")
    page.type("#folds", "569")  # so many that it cannot end meanwhile
    page.type("#kkt", "1e-12")
    url = page.fit(state="running")
    drawn = page.until(lambda: page.plot("Coefficient path"))
    assert riata.get(url).json()["state"] == "running" and len(drawn[0]["x"]) > 1
    page.press("Cancel", "#stage")
    page.await_state("cancelled")
    result = riata.result(url)
    assert result["status"] == "cancelled" and len(page.rows("#stage")) == result["nonzeros"]
    page.find(row_of(url) + ' [data-state="cancelled"]')


def test_a_job_from_elsewhere_is_watched_cancelled_and_deleted(tab, riata):
    url = riata.submit(ENDLESS)
    tab.open(riata)
    tab.find(row_of(url) + " a").click()
    seen = tab.until(lambda: furthest(tab))
    tab.until(lambda: furthest(tab) > seen)
    tab.press("Cancel", row_of(url))
    tab.await_state("cancelled")
    assert furthest(tab) == riata.result(url)["iterations"]

    tab.press("Delete", row_of(url))
    tab.driver.switch_to.alert.dismiss()
    assert riata.get(url).status == 200
    tab.press("Delete", row_of(url))
    tab.driver.switch_to.alert.accept()
    tab.until(lambda: not tab.texts(f"#stage, {row_of(url)}"))
    assert riata.get(url).status == 404

    tab.driver.back()
    assert tab.find("#stage-error").text.lower() == riata.get(url).json(404)["detail"].lower()


def test_older_jobs_are_listed_on_request(tab, own_daemon):
    riata = own_daemon()
    titles = ["Job " + riata.submit(QUICK).split("/")[-1][:8] for _ in range(11)][::-1]
    tab.open(riata)
    tab.press("Show older jobs")
    tab.until(lambda: tab.texts("#job-list a") == titles)
    assert tab.texts("#older-jobs") == []


def test_the_stream_resumes_when_the_daemon_is_back(tab, own_daemon):
    first = own_daemon()
    url = first.submit(ENDLESS)
    tab.open(first, "#job=" + url.split("/")[-1])
    tab.until(lambda: furthest(tab))
    first.kill()
    tab.until(lambda: "does not answer" in tab.texts("#stage-headline")[0])
    second = own_daemon("--port", first.port)
    second.post(url + "/cancel").json()
    tab.await_state("cancelled")
    tab.until(lambda: tab.texts("#jobs .error") == [])
