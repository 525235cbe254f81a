import os
import shutil
from contextlib import ExitStack

import pytest
from servers import Server


@pytest.fixture
def model(sample_model, tmp_path):
    """A link, beside which each test gets a journal and a database of its own."""
    link = tmp_path / "model"
    link.symlink_to(sample_model)
    return link


@pytest.fixture
def serve(model):
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(Server(model, **options))


@pytest.fixture
def server(serve):
    return serve()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in [
        "headless",
        "disable-gpu",
        "disable-quic",
        "no-first-run",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
        "disable-dev-shm-usage",
        "window-size=1280,860",
    ]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.add_argument(f"--user-data-dir={tmp_path_factory.mktemp('profile')}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture
def page(browser, server, tmp_path):
    from pages import Page

    opened = Page(browser, server, tmp_path)
    yield opened
    browser.get("about:blank")
    # Refused and unanswered requests are logged too, and the tests cause some on purpose.
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []
