import shutil
import tempfile
import threading
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

import psutil
import pytest
from fastapi.testclient import TestClient

import wardplan
from tests.web.serving import browser_program, serving
from wardplan.planners import staff as planner
from wardplan.planners.staff import parameters
from wardplan.web import answers
from wardplan.web.app import create_app

LONGEST = 900  # seconds for all the tests in a browser, on a slow machine that has yet to compile


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    """Plans on a twentieth of the patients, with no side questions. Their quality is tested elsewhere."""
    bare = partial(planner.staff, evidence=False)
    for module in (wardplan, planner):
        monkeypatch.setattr(module, "staff", bare)
    quick = parameters.EFFORTS["quick"]
    less = replace(quick, screening=quick.screening / 20, confirming=quick.confirming / 20)
    monkeypatch.setitem(parameters.EFFORTS, "quick", less)


@pytest.fixture
def workspace(tmp_path):
    return tmp_path / "workspace"


@pytest.fixture
def client(monkeypatch, workspace):
    """The routes, in this process. Drawing charts is slow and tested elsewhere, so reports are their text."""
    monkeypatch.setattr(answers, "page", repr)
    with TestClient(create_app(workspace), base_url="http://127.0.0.1:8000") as opened:
        yield opened


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder in which the server puts uploads."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture(scope="module")
def browser():
    if (program := browser_program()) is None:
        pytest.skip("needs a browser: install Chromium, and put it on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    others = set(psutil.Process().children())
    with sync_playwright() as playwright:
        drivers = set(psutil.Process().children()) - others
        # Not every call to a browser has a timeout, but all of them fail once it is gone.
        watchdog = threading.Timer(LONGEST, _end_browsers, [drivers])
        watchdog.daemon = True
        watchdog.start()
        with closing(playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])) as opened:
            yield opened
        watchdog.cancel()


def _end_browsers(drivers):
    for process in [child for driver in drivers for child in driver.children(recursive=True)]:
        with suppress(psutil.Error):
            process.kill()


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    """The workspace of the server that the browser visits."""
    return tmp_path_factory.mktemp("kept")


@pytest.fixture(scope="module")
def site(browser, kept):
    with serving(kept) as address:
        yield address


@pytest.fixture(scope="module")
def tab(browser, site):
    """One tab for all the tests, as opening one costs more than most of them."""
    opened, faults = browser.new_page(base_url=site), []
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    opened.on("request", lambda sent: sent.url.startswith((site, "blob:")) or faults.append(sent.url))
    return opened, faults


@pytest.fixture
def page(tab, kept):
    """A new visitor. A script error, a dialog or a request to any other address fails the test."""
    opened, faults = tab
    faults.clear()
    opened.set_viewport_size({"width": 1366, "height": 768})
    yield opened
    opened.goto("/icon.svg")
    opened.evaluate("localStorage.clear()")
    for folder in kept.iterdir():
        shutil.rmtree(folder)
    assert not faults
