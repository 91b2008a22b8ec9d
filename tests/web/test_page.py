"""The page in a real browser."""

import csv
import re
import statistics
import time
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

import wardplan
from tests.web.cases import DESK, ON_DUTY, visits
from wardplan.files.examples import example
from wardplan.files.yaml_source import Source
from wardplan.planners import staff as planner
from wardplan.reports.render import html
from wardplan.web.questions import catalogue

PEOPLE = """\
arrivals: {per_day: 24}
open: 08:00-18:00
rooms: {bay: 4}
staff:
  doctor: {shifts: [{start: "07:30", end: "20:00"}]}
  nurse: {on_duty: 2}
patients:
  walk-in:
    pathway:
      - {task: see, by: {doctor: 1, nurse: 2}, time: 10 min, in: bay}
      - {task: review, by: doctor, time: 5 min}
target:
  - {task: see, from: arrival, within: 1 h, share: 90%}
  - {staff: nurse, patients_each: 4, share: 95%}
"""
COMPILING = 240_000  # milliseconds, for a first run on a slow machine


@pytest.fixture
def small(monkeypatch):
    """Starts from one desk, and draws no charts in reports: most of a test's time would go on those."""
    examples = catalogue().examples
    monkeypatch.setitem(examples, "emergency", examples["emergency"].model_copy(update={"text": DESK}))
    monkeypatch.setattr(html, "svg", lambda figure: "")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, name):
    return page.get_by_label(name, exact=True)


def type_keys(page, text):
    for at, part in enumerate(text.split("\t")):
        if at:
            page.keyboard.press("Tab")
        page.keyboard.type(part)


def choose(page, button, name, content):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def open_file(page, text, name="mine.yaml"):
    choose(page, "Open a file…", name, text.encode())
    expect(page.get_by_text("Your file was replaced")).to_be_visible()


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_text(name, exact=True).click()
    return Path(download.value.path())


def text_view(page):
    press(page, "Text")
    return field(page, "The file's text").input_value()


def report(page):
    press(page, "Run")
    expect(page.locator("iframe, .run .fault")).to_be_visible(timeout=COMPILING)
    assert page.locator(".run .fault").all_inner_texts() == []
    frame = page.frame_locator("iframe")
    expect(frame.locator(".headline")).to_be_visible()
    return frame


def plan_quickly(page):
    field(page, "Effort").select_option("quick")
    field(page, "Method").select_option("square-root")
    return report(page)


def test_upload_plan_change_a_shift_and_download(page, small):
    page.goto("/#staff")
    open_file(page, DESK.replace("Front", "Side"))
    choose(page, "Choose an export…", "visits.csv", visits("Came", "Went"))
    field(page, "Arrived").select_option("Came")
    expect(plan_quickly(page).locator("h1")).to_have_text("Side desk")

    # 72 visits of 15 minutes a day overwhelm one clerk's target, and two all week cost 2 x 168 x 20.
    rota = list(csv.DictReader(downloaded(page, "Rota (CSV)").read_text("utf-8-sig").splitlines()))
    assert sum(int(shift["count"]) * int(shift["hours"]) for shift in rota) == 2 * 168
    assert "visits.csv" in downloaded(page, "Report (HTML)").read_text("utf-8")
    assert wardplan.load(downloaded(page, "Department file")).today() == {"clerk": (2,) * 168}

    press(page, "Change a shift")
    outcome, line = page.locator(".outcome"), page.locator(".chart > svg .changed")
    expect(outcome).to_contain_text("6,720")
    expect(outcome).to_contain_text("meets the target")
    before, hours = line.get_attribute("d"), field(page, "Hours, clerk, shift 2")
    hours.fill("25")
    expect(hours).to_have_accessible_description(re.compile("A shift cannot last '25'"))
    hours.fill("12")
    field(page, "People on Monday, clerk, shift 1").fill("0")
    expect(outcome).to_contain_text("480 less")
    expect(outcome).to_contain_text("misses the target")
    assert line.get_attribute("d") != before
    dashes = page.locator(".chart > svg :is(.changed, .recommended, .target)")
    assert len(set(dashes.evaluate_all("all => all.map(one => getComputedStyle(one).strokeDasharray)"))) == 3

    page.reload()
    expect(outcome).to_contain_text("480 less")
    assert "Monday,00:00" not in downloaded(page, "Download this rota").read_text("utf-8")
    press(page, "Simulate it in full")
    expect(page.frame_locator("iframe").locator(".kicker")).to_be_visible(timeout=COMPILING)
    expect(page.get_by_role("heading", name="Test a rota")).to_be_visible()
    press(page, "1 Describe")
    assert wardplan.load(downloaded(page, "Download the file")).today()["clerk"][11:13] == (0, 2)

    # The export went with the reload, and a run without it would answer another question.
    page.get_by_role("link", name="Plan a rota").click()
    press(page, "1 Describe")
    press(page, "Run")
    expect(page.get_by_role("status")).to_contain_text("Choose visits.csv again")


def test_an_export_follows_its_department(page, small):
    page.goto("/#staff")
    open_file(page, ON_DUTY)
    field(page, "Growth in arrivals").fill("25%")
    assert wardplan.load(downloaded(page, "Download the file")).arrivals_a_day()["visitor"] == pytest.approx(
        120
    )
    choose(page, "Choose an export…", "visits.csv", visits())
    expect(field(page, "Arrived")).to_contain_text("guessed")
    saved = wardplan.load(downloaded(page, "Download the file"))
    assert saved.arrivals_a_day()["visitor"] == pytest.approx(72 * 1.25, rel=0.01)

    page.get_by_role("link", name="What if").click()
    open_file(page, "scenarios: {more: {arrivals: +10%}}")
    field(page, "Weeks to simulate").fill("2")
    expect(report(page).locator("main")).to_contain_text("visits.csv")


def test_nothing_typed_is_lost_without_an_undo(page, small):
    page.goto("/#staff")
    open_file(page, DESK.replace("15 min", "{mean: 15 min, sd: 4 min}").replace("20}", "20, on_duty: 2}"))
    kind = field(page, "Kind of time, row 1, visitor")
    for key in ["ArrowDown"] * 5 + ["ArrowUp"] * 5:
        kind.press(key)
    expect(field(page, "Time, spread, row 1, visitor")).to_have_value("4 min")
    expect(field(page, "Time, mean, row 1, visitor")).to_have_value("15 min")

    page.get_by_role("button", name="Start from…").press("ArrowDown")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Escape")
    press(page, "By the hour, clerk")
    field(page, "On duty today, 03:00, clerk").fill("7")
    press(page, "Use one number, clerk")
    press(page, "Undo")
    expect(field(page, "On duty today, 04:00, clerk")).to_have_value("2")

    open_file(page, DESK)
    field(page, "Name").fill("Typed after the replacement")
    page.reload()
    press(page, "Undo")
    expect(field(page, "On duty today, 03:00, clerk")).to_have_value("7")
    press(page, "Redo")
    expect(field(page, "Name")).to_have_value("Typed after the replacement")


def test_forms_hold_the_keys_for_people_and_real_shifts(page, small):
    page.goto("/#simulate")
    open_file(page, PEOPLE)
    expect(page.locator(".text-only, .fault:visible")).to_have_count(0)
    expect(field(page, "Hours, row 1, doctor")).to_have_value("12.5")
    field(page, "How many, bay").fill("9")
    field(page, "Name of staff group, nurse").fill("sister")
    press(page, "More, doctor")
    field(page, "Length of the break, doctor").fill("20 min")
    field(page, "Pace by hour of the shift, doctor").fill("150%, 100%")
    press(page, "More, row 2, walk-in")
    field(page, "Same person as, row 2, walk-in").select_option("see")
    press(page, "By weekday")
    field(page, "Hours, Mon-Fri").fill("07:30-18:00")
    typed = wardplan.load(downloaded(page, "Download the file"))
    see, review = typed.patients["walk-in"].pathway
    assert (see.needs, review.same_as) == (((("doctor",), 1), (("sister",), 2)), "see")
    assert (typed.staff["doctor"].breaks.time, typed.staff["doctor"].pace) == (20, (1.5, 1))
    assert (typed.room("bay").count, len(typed.openings()), typed.target[1].staff) == (9, 5, "sister")

    field(page, "Name of staff group, sister").fill("nurse")
    press(page, "More, nurse")
    field(page, "Time for a handover, nurse").fill("5 min")
    expect(page.locator(".editor .fault")).to_contain_text("“Time for a handover” does nothing")
    expect(page.locator(".editor .fault")).to_contain_text("Add “Same person as”")


def test_a_name_with_a_script_stays_text(page, small):
    name = "<script>alert(1)</script><img src=x onerror=alert(2)>"
    page.goto("/#staff")
    field(page, "Name").fill(name)
    field(page, "Name of staff group, clerk").fill(name)
    field(page, f"Cost an hour, {name}").fill(name)
    expect(page.locator("tbody .fault")).to_contain_text("<script>")
    field(page, f"Cost an hour, {name}").fill("20")
    frame = plan_quickly(page)
    expect(frame.locator("h1")).to_have_text(name)
    expect(frame.locator("script, img")).to_have_count(0)
    press(page, "Change a shift")
    field(page, f"People, {name}, shift 1").fill("0")
    expect(page.locator(".trial .notice")).to_contain_text(name)
    expect(page.locator("main script, main img")).to_have_count(0)


def test_a_bad_file(page, small):
    page.goto("/#staff")
    open_file(page, DESK.replace("15 min", "15"))
    box = field(page, "Time, row 1, visitor")
    press(page, "Run")
    expect(box).to_be_focused()
    expect(box).to_have_accessible_description("'15' has no unit. Write '15 min', or use s, h or d.")
    box.fill("15 min")
    expect(page.locator(".fault:visible")).to_have_count(0)

    choose(page, "Open a file…", "broken.yaml", b"name: x\nstaff:\n\tclerk: 1\n")
    expect(page.locator(".editor .fault")).to_contain_text("Line 3: There is a tab here")
    press(page, "Undo")
    expect(box).to_have_value("15 min")

    choose(page, "Choose an export…", "photo.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    expect(page.locator(".export .fault:visible")).to_be_visible()

    # What the command line says of its flags, the page says of its fields.
    choose(page, "Choose an export…", "two.csv", visits("Arrival A", "Arrival B"))
    expect(page.get_by_text("It is not clear which column")).to_be_visible()
    press(page, "Run")
    expect(field(page, "Arrived")).to_have_accessible_description(re.compile("Choose one with “Arrived”"))


def test_a_table_and_its_options(page, small):
    page.goto("/#shifts")
    hours = "".join(f"{hour},1\n" for hour in range(24))
    open_file(page, f"hour,nurse\n{hours}", "needs.csv")
    cell = field(page, "nurse, row 3")
    cell.fill("lots")
    press(page, "Run")
    expect(cell).to_be_focused()
    expect(cell).to_have_accessible_description(re.compile("'lots'"))
    cell.fill("1")

    field(page, "Shift lengths in hours").fill("12")
    press(page, "More settings")
    page.get_by_role("button", name="Add a staff group").first.press("Enter")
    type_keys(page, "nurse\t3")
    page.reload()
    expect(report(page).locator(".headline")).to_contain_text("72 staff hours")  # at least 3, all day


def test_forms_keep_what_they_do_not_show_and_survive_a_reload(page, small):
    page.goto("/#staff")
    text = example("emergency").replace("  minor:", '  "2":').replace("  admitted:", '  "1":')
    text += "premium: {weekend: 50%}\ngoals: [efficiency]\n"
    open_file(page, text)
    field(page, "Patients a year").fill("")
    field(page, "Patients a year").fill("90000")
    field(page, "Name of staff group, radiologist").fill("radiographer")
    page.reload()
    expect(field(page, "Patients a year")).to_have_value("90000")
    assert text_view(page) == text.replace("87000", "90000").replace("radiologist", "radiographer")

    field(page, "The file's text").fill(DESK + "colour: blue")
    page.reload()
    press(page, "Form")
    expect(field(page, "Cost an hour, clerk")).to_have_value("20")
    expect(page.locator(".panel .fault")).to_contain_text("'colour' is not a known key")
    press(page, "Remove Colour")
    assert text_view(page) == DESK


def test_builds_a_pathway_by_keyboard(page, small):
    def enter(name, typed=""):
        page.get_by_role("button", name=name, exact=True).press("Enter")
        type_keys(page, typed)

    page.goto("/#staff")
    enter("Add a staff group", "porter\t12")
    enter("Add a staff group", "runner\t12")  # which the last letter of 'porter' must not select
    enter("Add a task, visitor", "escort\tporter\t\t5 min\tex")
    enter("Move up, row 2, visitor")
    enter("By the hour, porter", "\t2")
    enter("Remove, visitor")
    enter("Put back “visitor”")
    data = Source(text_view(page), "").data
    assert data["staff"]["porter"] == {"cost_per_hour": "12", "on_duty": ["0", "2", *"0" * 22]}
    assert data["patients"]["visitor"]["pathway"][0] == {
        "task": "escort",
        "by": "porter",
        "time": {"fixed": "5 min"},
    }


def test_cancelling_keeps_the_last_answer(page, small, monkeypatch):
    def search_until_stopped(department, *, settings, plan=planner.staff, **options):
        with suppress(KeyboardInterrupt):
            for _ in range(6000):
                settings.progress("Searching", 0.5)
                time.sleep(0.01)
        return plan(department, **options)

    page.goto("/#staff")
    plan_quickly(page)
    monkeypatch.setattr(planner, "staff", search_until_stopped)
    press(page, "1 Describe")
    field(page, "Name").fill("Second try")
    press(page, "Run")
    expect(page.get_by_role("status")).to_have_text("Searching…")
    page.reload()
    press(page, "Cancel")
    expect(page.get_by_role("status")).to_have_text("Cancelled.")
    press(page, "2 Report")
    title = page.frame_locator("iframe").locator("h1")
    expect(title).to_have_text("Front desk")
    press(page, "Show the best found before you cancelled")
    expect(title).to_have_text("Second try")


def test_records_become_a_department(page, small):
    page.goto("/#staff")
    field(page, "Name").fill("My own draft")
    page.get_by_role("link", name="Read my records").click()
    drop = """text => {
        const sent = new DataTransfer();
        sent.items.add(new File([text], "visits.csv"));
        return sent;
    }"""
    page.dispatch_event(".drop", "drop", {"dataTransfer": page.evaluate_handle(drop, visits().decode())})
    expect(field(page, "Arrived")).to_contain_text("Arrival (guessed)")
    expect(report(page).locator("main")).to_contain_text("2,016")
    assert "Patient-7" not in page.evaluate("JSON.stringify(localStorage)")
    press(page, "Plan a rota from this")
    press(page, "Keep mine")
    assert "My own draft" in page.evaluate("localStorage['wardplan 1 draft emergency']")
    press(page, "Plan a rota from this")
    press(page, "Replace it")
    expect(page.get_by_role("heading", name="Plan a rota")).to_be_visible()
    rates = wardplan.load(downloaded(page, "Download the file")).arrivals.rates()
    assert statistics.fmean(rates) == pytest.approx(3, rel=0.01)  # a visit every 20 minutes


def test_every_question_fits_a_tablet_and_labels_its_controls(page):
    page.set_viewport_size({"width": 820, "height": 1180})
    page.goto("/#staff")
    menu = field(page, "Question")
    expect(menu).to_be_visible()
    for label in menu.locator("option").all_inner_texts():
        menu.select_option(label=label)
        expect(page.get_by_role("heading", level=1)).to_have_text(label)
        expect(page.locator(".form").first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 820, label
        page.evaluate("document.querySelectorAll('.more[aria-expanded=false]').forEach(more => more.click())")
        expect(page.locator("main :is(input, select, textarea):not([aria-label], [hidden])")).to_have_count(0)
        expect(page.locator(".fault:visible")).to_have_count(0)
