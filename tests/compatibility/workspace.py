"""A release's workspace: the folder that the page itself leaves after the guide, on the sample data."""

import shutil
import threading
import time

from fastapi.testclient import TestClient
from playwright.sync_api import sync_playwright

from tests.web.conftest import BROWSERS
from wardplan.web.app import create_app
from wardplan.web.server import listen, server
from wardplan.web.workspace import FILES

STEPS = (
    "Try it with sample data",
    "Next: your rota",
    "Next: check the model",
    "Next: what you want",
    "Make the plan",
    "Next: names",
)
OF_THE_GUIDE = FILES[: FILES.index("calendars.zip") + 1]
PATIENCE = 1800  # seconds


def store(folder):
    folder.mkdir()
    with listen(0) as listener, sync_playwright() as playwright:
        running = server(folder)
        threading.Thread(target=running.run, args=([listener],), daemon=True).start()
        program = next(filter(None, map(shutil.which, BROWSERS)))
        page = playwright.chromium.launch(executable_path=program).new_page()
        page.set_default_timeout(1000 * PATIENCE)
        page.goto(f"http://127.0.0.1:{listener.getsockname()[1]}/")
        for step in STEPS:
            page.get_by_role("button", name=step, exact=True).click()
        for _ in range(PATIENCE):
            if not (missing := [name for name in OF_THE_GUIDE if not any(folder.glob(f"*/{name}"))]):
                break
            time.sleep(1)
        running.should_exit = True
    assert not missing, missing


def opened(folder):
    """What the routes make of each piece of work: its files, and the shifts of its rotas."""
    with TestClient(create_app(folder), base_url="http://127.0.0.1:8000") as client:
        found = [
            client.get(f"/api/work/{it['name']}").json() for it in client.get("/api/work").json()["work"]
        ]
    return {
        work["name"]: {
            "files": sorted(work["files"]),
            "shifts": {name: rota["shifts"] for name, rota in work["rotas"].items()},
        }
        for work in found
    }
