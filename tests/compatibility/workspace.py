"""A release's workspace: the folder that the page itself leaves after the guide, on the sample data."""

import time

from fastapi.testclient import TestClient
from playwright.sync_api import sync_playwright

from tests.web.serving import browser_program, serving
from wardplan.web.app import create_app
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
    with serving(folder) as address, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser_program()).new_page()
        page.set_default_timeout(1000 * PATIENCE)
        page.goto(address)
        for step in STEPS:
            page.get_by_role("button", name=step, exact=True).click()
        for _ in range(PATIENCE):
            if not (missing := [name for name in OF_THE_GUIDE if not any(folder.glob(f"*/{name}"))]):
                break
            time.sleep(1)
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
