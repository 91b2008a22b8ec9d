import re
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

import wardplan
from wardplan.planners.day import ordinary_day
from wardplan.planners.year import year_of
from wardplan.reports.board import board_summary
from wardplan.reports.day import film
from wardplan.reports.document import Chart, Document
from wardplan.reports.pathway import pathway_svg, pathways
from wardplan.reports.publish import to_document
from wardplan.reports.render.html import page

NAME = "<b>doctor & co"
KEYS = {
    "arrivals": {"per_day": 96},
    "staff": {NAME: {"cost_per_hour": "£50", "shifts": [{"start": "08:00", "hours": 24, "count": 3}]}},
    "rooms": {"bay": 9},
    "patients": {
        "all": {
            "pathway": [
                {"in": "bay", "steps": [{"task": "see", "by": NAME, "time": "30 min"}]},
                {
                    "together": [
                        {"task": "lab", "time": "5 min", "chance": "40%"},
                        {"task": "scan", "time": "9 min"},
                    ]
                },
            ]
        }
    },
    "target": {"within": "2 h", "share": "80%"},
}
DEPARTMENT = wardplan.Department(**KEYS)


@pytest.fixture(scope="module")
def plan():
    return wardplan.staff(DEPARTMENT, method="square-root", effort="quick")


def test_a_year_costs_what_its_posts_are_paid():
    year = year_of(DEPARTMENT, DEPARTMENT.rota)
    assert year.wages == pytest.approx(365 * 72 * 50)
    assert year.posts == pytest.approx(7 * 72 / (37.5 * 0.8))
    assert year.total == pytest.approx(year.posts * 37.5 * 365 / 7 * 50)


def test_an_unpaid_break_comes_out_of_both_posts_and_cost():
    group = KEYS["staff"][NAME] | {"breaks": {"time": "4 h", "after": "6 h", "paid": False}}
    department = DEPARTMENT.revised({"staff": {NAME: group}})
    year, whole = year_of(department, department.rota), year_of(DEPARTMENT, DEPARTMENT.rota)
    assert (year.posts / whole.posts, year.total / whole.total) == pytest.approx((20 / 24, 20 / 24))


def test_a_group_with_no_task_is_never_called_idle_and_half_hours_are_kept():
    nurse = {"cost_per_hour": "£30", "shifts": [{"start": "07:30", "hours": 12.5}], "keep_rota": True}
    department = DEPARTMENT.revised({"staff": KEYS["staff"] | {"nurse": nurse}})
    found = wardplan.staff(department, method="square-root", effort="quick")
    tables = wardplan.tables(found)
    for title in ("Utilisation", "What one more shift would buy"):
        assert NAME in tables[title][:, 0] and "nurse" not in tables[title][:, 0]
    assert not [title for title in tables if title.endswith("nurse")]
    assert re.match(r"\d+\.5 staff hours a day", to_document(found).headline)


def test_those_with_no_task_still_show_their_overtime_after_closing():
    day = {"shifts": [{"start": "08:00", "hours": 8, "count": 9}]}
    department = DEPARTMENT.revised({"open": "08:00-16:00", "staff": {NAME: day, "porter": day}})
    found = wardplan.staff(department, method="square-root", effort="quick", evidence=False)
    assert not [name for name in wardplan.tables(found)["Hours, wages and posts"].columns if "Cost" in name]
    porter = wardplan.tables(wardplan.simulate(department, weeks=8))["Utilisation"].row(1)
    assert porter[:2] == ("porter", None) and porter[-1] > 0


def test_the_diagram_has_every_step_with_its_wait_and_names_as_text(plan):
    stages = {stage.title: stage for stage in pathways(DEPARTMENT, plan.outcome).routes[0].every_stage()}
    assert list(stages) == ["in bay", "see", "side by side", "lab", "scan"]
    assert (stages["see"].wait, stages["lab"].wait) == (plan.outcome.tasks["see"].wait.estimate, None)
    words = " ".join(ElementTree.fromstring(pathway_svg(DEPARTMENT)).itertext())
    assert NAME in words and "for 40%" in words


def test_the_days_queue_grows_by_the_arrivals_while_nobody_is_on_duty():
    keys = {"arrivals": {"per_day": 2400}, "rooms": None}
    keys["patients"] = {"all": {"pathway": [{"task": "see", "by": NAME, "time": "1 min"}]}}
    afternoons = wardplan.Rota({NAME: [{"start": "12:00", "hours": 18, "count": 20}]})
    day = ordinary_day(DEPARTMENT.revised(keys), afternoons, wardplan.Settings())
    queue, at = day.queues["This plan"][NAME], day.minutes.index(11 * 60)
    assert queue.waiting[at] == pytest.approx(500, rel=0.1)  # five hours at 100
    assert (queue.on_duty[at], queue.on_duty[at + 8], queue.waiting[at + 16]) == (0, 20, 0)
    assert set(day.queues["Today"][NAME].on_duty) == {3}


def test_a_simulation_writes_both_pages(cli, write):
    ran = cli(
        "simulate", write(KEYS), "--weeks", 8, "--summary", "board.html", "--wall", "wall.html", "--json"
    )
    board, wall = (
        write("").with_name(name).read_text(encoding="utf-8") for name in ("board.html", "wall.html")
    )
    assert f"£{ran.json['year']['total']:,.0f}" in board and "16.8" in board
    assert "08:00-08:00" in wall and "&lt;b&gt;doctor" in wall and "<b>" not in wall + board


def test_a_wall_rota_that_misses_its_target_says_so(plan, tmp_path):
    one = wardplan.simulate(DEPARTMENT, levels={NAME: 1}, weeks=8)
    for result, warned in ((plan, False), (one, True)):
        wardplan.save_report(result, tmp_path / "wall.html", page="wall")
        assert ("cannot cope" in (tmp_path / "wall.html").read_text(encoding="utf-8")) == warned


def test_the_boards_page_has_one_chart_though_the_report_has_a_check(plan):
    report = to_document(plan)
    check = [block for block in report.blocks() if isinstance(block, Chart)][:2]
    summary = board_summary(plan, replace(report, check=check))
    assert sum(isinstance(block, Chart) for block in summary.blocks()) == 1


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_each_prints_on_one_page_and_the_replay_respects_reduced_motion(plan, tmp_path):
    shifts = [{"start": f"{n % 24:02d}:00", "hours": 8 + n // 24, "day": "Monday"} for n in range(36)]
    long = wardplan.simulate(
        DEPARTMENT, rota=wardplan.Rota({NAME: [*DEPARTMENT.rota[NAME], *shifts]}), weeks=1
    )
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for result, which in ((plan, "summary"), (plan, "wall"), (long, "wall")):
            wardplan.save_report(result, tmp_path / "page.html", page=which)
            tab.goto((tmp_path / "page.html").as_uri())
            for paper in ("A4", "Letter"):
                printed = tab.pdf(format=paper, landscape=which == "wall")
                assert len(re.findall(rb"/Type\s*/Page\b", printed)) == 1, (which, paper)
        # Two of JupyterLab's rules for a cell's output.
        jupyter = ".out dt { float: left; width: 20% } :not(.text).out td { text-align: right }"
        tab.set_content(f"<style>{jupyter}</style><div class=out>{plan._repr_html_()}</div>")
        look = "(one, key) => getComputedStyle(one)[key]"
        assert tab.locator("dt").first.evaluate(look, "float") == "none"
        assert tab.locator("td").first.evaluate(look, "textAlign") == "left"
        tab.set_content(page(Document("", "", "", summary=[film(plan.outlook.day, weekly=False)])))
        assert tab.evaluate("document.getAnimations().length") > 4
        tab.get_by_label("Pause").check()
        assert tab.evaluate("document.getAnimations().every(one => one.playState == 'paused')")
        tab.emulate_media(reduced_motion="reduce")
        assert tab.evaluate("document.getAnimations().length") == 0


def board_chart(result):
    return next(block for block in board_summary(result, to_document(result)).summary if type(block) is Chart)


def test_the_board_is_shown_no_target_that_nobody_set():
    assert not board_chart(wardplan.simulate(DEPARTMENT.revised({"target": None}), weeks=4)).rules


def test_a_target_on_crowding_goes_by_the_hour_and_not_by_arrival():
    target = {"staff": NAME, "patients_each": 3, "share": "50%", "every_hour": True}
    crowded = wardplan.staff(
        DEPARTMENT.revised({"target": target}), method="square-root", effort="quick", evidence=False
    )
    report = to_document(crowded)
    assert "in the weakest hour)" in report.headline
    assert "Worst hour" in [fact.label for fact in report.facts]
    assert board_chart(crowded).x.label == "Hour"
