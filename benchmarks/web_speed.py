"""The time from a shift edit to its result. Run: python benchmarks/web_speed.py

It serves the page, walks the guide with the sample data to a plan on a calibrated model, and changes that
plan in Chromium. Each edit is timed in the browser, from the keystroke to the frame that shows the new cost,
share and chart. The baseline is what a user would otherwise do: simulate the changed rota in full. That also
checks the quick answer.
"""

import shutil
import statistics
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import httpx
from measure import show, timed
from playwright.sync_api import Page, sync_playwright

import wardplan
from wardplan.files.yaml_source import Source
from wardplan.web.server import listen, server

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
EDITS, CHECKED = 20, 4
PATIENCE = 600_000  # milliseconds, for a first run that compiles
TYPE_AND_WAIT = """(box, people) => new Promise((resolve) => {
    const start = performance.now();
    const painted = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    new MutationObserver(painted).observe(document.querySelector(".figures"), { childList: true });
    box.value = people;
    box.dispatchEvent(new Event("input"));
})"""


@contextmanager
def serving() -> Iterator[str]:
    with listen(0) as listener, tempfile.TemporaryDirectory() as workspace:
        running = server(Path(workspace))
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        running.should_exit = True
        thread.join(30)


def walk_to_a_plan(page: Page, site: str) -> str:
    """Gives the id of the plan's run."""
    page.set_default_timeout(PATIENCE)
    page.goto(site)
    steps = ("Try it with sample data", "Next: your rota", "Next: check the model", "Next: what you want")
    for step in steps:
        page.get_by_role("button", name=step).click()
    with page.expect_response("**/trial") as first:
        page.get_by_role("button", name="Make the plan").click()
    return first.value.url.split("/")[-2]


def edits(shifts: list[dict[str, Any]], count: int) -> Iterator[list[dict[str, Any]]]:
    """The rota with one more, or one fewer, on a shift: shifts are taken evenly from all the groups."""
    for edit in range(count):
        at = edit * len(shifts) // count
        people = shifts[at]["count"] + (-1 if edit % 2 else 1)
        yield [*shifts[:at], shifts[at] | {"count": people}, *shifts[at + 1 :]]


def spread(seconds: list[float]) -> str:
    return f"median {1000 * statistics.median(seconds):.0f} ms, slowest {1000 * max(seconds):.0f} ms"


def by_route(client: httpx.Client, run: dict[str, Any]) -> None:
    route, seconds, processor = f"/api/runs/{run['id']}/trial", [], []
    for shifts in edits(run["answer"]["shifts"], EDITS):
        before = time.process_time()
        reply, taken = timed(lambda shifts=shifts: client.post(route, json={"shifts": shifts}))
        seconds.append(taken)
        processor.append(time.process_time() - before)
    show(f"An edit by its route, on {reply.json()['patients']:,} patients", spread(seconds))
    show("  processor time, over all cores", spread(processor))


def against_full_runs(client: httpx.Client, run: dict[str, Any]) -> None:
    route, ratios = f"/api/runs/{run['id']}/trial", []
    for shifts in edits(run["answer"]["shifts"], CHECKED):
        asked = {"shifts": shifts, "files": ["department.yaml"]}
        text = client.post(route, json=asked).json()["files"]["department.yaml"]
        reply, quick = timed(lambda shifts=shifts: client.post(route, json={"shifts": shifts}))
        changed = wardplan.Department.from_data(Source(text, "department").data)
        full, slow = timed(lambda changed=changed: wardplan.simulate(changed))
        ratios.append(slow / quick)
        shares = (reply.json()["targets"][0]["share"], vars(full.share))
        said = ("{estimate:.2%} ({low:.2%} to {high:.2%})".format(**share) for share in shares)
        show(f"  share by the edit, and in full ({slow:.1f} s)", ", ".join(said))
    show("A full simulation's time over an edit's", f"median {statistics.median(ratios):.1f} times")


def in_the_page(page: Page) -> None:
    boxes, seconds = page.get_by_role("spinbutton", name="People").all(), []
    for box in islice(cycle(boxes), EDITS // 2):
        people = int(box.input_value())
        seconds += [box.evaluate(TYPE_AND_WAIT, typed) / 1000 for typed in (people + 1, people)]
    show("An edit in Chromium, from keystroke to chart", spread(seconds))


def main() -> None:
    if not (program := next(filter(None, map(shutil.which, BROWSERS)), None)):
        raise SystemExit("This needs a browser: install Chromium, and put it on PATH.")
    with (
        serving() as site,
        httpx.Client(base_url=site, timeout=120, trust_env=False) as client,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=program).new_page()
        run = client.get(f"/api/runs/{walk_to_a_plan(page, site)}").json()
        while "plan.xlsx" not in client.get("/api/work").json()["work"][0]["files"]:
            page.wait_for_timeout(500)  # the reports are still being drawn
        in_the_page(page)
        by_route(client, run)
        against_full_runs(client, run)


if __name__ == "__main__":
    main()
