import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.playground.launching import PATIENCE_SECONDS, launched

QUIET_CHROMIUM = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """The server's current folder."""
    return tmp_path_factory.mktemp("served")


@pytest.fixture(scope="session")
def server(folder):
    """No test waits out its time limit, which is long so that a busy machine never meets it."""
    with launched(folder, "--timeout", str(PATIENCE_SECONDS)) as running:
        yield running


@pytest.fixture(scope="session")
def hasty_server(folder):
    with launched(folder, "--timeout", "3", "--max-memory", "300M") as running:
        yield running


# Playwright holds an event loop in this thread, which tests in other modules must not find.
@pytest.fixture(scope="module")
def browser():
    if (chromium := shutil.which("chromium")) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no chromium on PATH")
    expect.set_options(timeout=PATIENCE_SECONDS * 1000 / 2)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)


@pytest.fixture
def page(browser):
    """A page that fails its test if it throws, breaks the policy, or asks another host."""
    context = browser.new_context(viewport={"width": 1280, "height": 860}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE_SECONDS * 1000 / 2)
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
    yield page
    context.close()
    assert faults == []
