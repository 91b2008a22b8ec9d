"""The page in a real browser."""

import csv
import json
import re
import shutil
import statistics
import time
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

import wardplan
from tests.web.cases import DESK, ON_DUTY, QUICKLY, visits
from wardplan.files.examples import example
from wardplan.files.yaml_source import Source
from wardplan.planners import staff as planner
from wardplan.planners.calibrate import search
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
        assert not re.search(r"--[a-z]|`|wardplan [a-z]+'", page.locator("main").inner_text()), label


def test_a_rota_for_only_some_groups_is_pointed_out_in_the_pages_words(page, small):
    page.goto("/#staff")
    two = ON_DUTY.replace("patients:", "  porter: {cost_per_hour: 10}\npatients:")
    open_file(page, two.replace("15 min}]", "15 min}, {task: escort, by: porter, time: 5 min}]"))
    warnings = plan_quickly(page).locator("aside")
    expect(warnings).to_contain_text(re.compile("[Tt]oday's rota.*porter"))
    expect(warnings).not_to_contain_text(re.compile("--[a-z]|on_duty"))


def test_a_plan_on_guesses_is_never_green_and_can_be_kept(page, small):
    page.goto("/#staff")
    open_file(page, DESK + "assumed: task times\n")
    plan_quickly(page)
    press(page, "Keep in my work")
    expect(page.get_by_text("Kept as “Front desk”")).to_be_visible()
    page.get_by_role("link", name="My work").click()
    page.get_by_role("link", name="Front desk").click()
    expect(page.locator("[data-verdict=doubtful]")).to_have_count(2)  # the plan's, and the trial's
    expect(page.locator("[data-verdict=met]")).to_have_count(0)


def drag(page, handle, hours):
    handle.scroll_into_view_if_needed()
    box, hour = handle.bounding_box(), page.locator(".timeline .track").first.bounding_box()["width"] / 24
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + hours * hour, y, steps=2)
    page.mouse.up()


def saved(page):
    expect(page.locator(".saved")).to_have_text("Saved in My work")


@pytest.fixture
def hasty(monkeypatch):
    """The guide's fit and plan, with the least work. Their quality is tested elsewhere."""
    plan = planner.staff
    monkeypatch.setattr(planner, "staff", lambda department, **options: plan(department, **options | QUICKLY))
    monkeypatch.setattr(search, "WORK", search.Work(1, 1, 2, 1, 30))


def test_from_an_export_and_a_rota_to_a_roster(page, small, hasty, kept, cli):
    head, *rows = example("attendances").splitlines()
    rows = [f"{row},Patient-{7000 + at}" for at, row in enumerate(rows) if row < "2025-02-03"]
    rota = "staff,start,end,count\ndoctor,08:00,16:00,2\ndoctor,12:00,22:00,1\ndoctor,16:00,00:00,2\n"
    page.goto("/")
    page.evaluate(
        "addEventListener('click', (event) => (window.clicks = (window.clicks ?? 0) + event.detail))"
    )
    choose(page, "Choose an export…", "Our visits.csv", "\n".join([f"{head},name", *rows]).encode())
    expect(page.locator(".facts")).to_contain_text(f"{len(rows):,}")
    press(page, "Next: your rota")
    choose(page, "Choose a rota…", "rota.csv", f"{rota}doctor,22:00,08:00,2\n".encode())
    field(page, "Wage an hour, doctor").click()
    page.keyboard.type("GBP 80")
    press(page, "Next: check the model")
    expect(page.get_by_role("row", name="Mean wait to be seen")).to_be_visible(timeout=COMPILING)
    press(page, "Next: what you want")
    marks = page.locator(".assumed:visible")
    expect(marks).to_have_count(6)
    field(page, "Share of patients").click()
    field(page, "Share of patients").fill("80")
    expect(marks).to_have_count(5)
    for choice, suggested in (("Keep today's shift times", 2), ("Find the best start times", 5)):
        page.get_by_label(choice).press("Space")
        expect(marks).to_have_count(suggested)
    press(page, "Make the plan")
    expect(page.locator(".figures")).to_contain_text("Target: 80%", timeout=COMPILING)
    assert page.evaluate("clicks") <= 8
    expect(page.locator(".guesses")).to_contain_text("20% of paid time is leave")

    # An hour more for each person on a shift, at GBP 80.
    people = int(field(page, "People, doctor, shift 1").input_value())
    drag(page, page.locator("[data-grip=end]").first, 1)
    expect(page.locator(".figures")).to_contain_text(f"GBP {80 * people} more for your changes")
    expect(page.locator(".steps")).to_contain_text(re.compile(r"GBP [\d,]+ a year"))
    press(page, "Simulate it in full")
    expect(page.get_by_role("link", name="Board summary")).to_be_visible(timeout=COMPILING)

    press(page, "Next: names")
    field(page, "First day").fill("2027-02-01")
    field(page, "Weeks").fill("1")
    team = "name,leave\nAda,2027-02-01\n" + "".join(f"Doctor {number},\n" for number in range(15))
    choose(page, "Choose a team…", "team.csv", team.encode())
    monday = page.get_by_role("button", name=re.compile(r"^Doctor .*Mon 1 Feb: \d"))
    monday.first.click(timeout=COMPILING)
    page.get_by_role("button", name="Ada, Mon 1 Feb").click()
    expect(field(page, "Broken rules")).to_contain_text(re.compile("Ada, Mon 1 Feb: .*leave"))

    saved(page)
    page.reload()
    expect(field(page, "Broken rules")).to_contain_text("Ada")
    folder = kept / "Our visits"
    expect(page.get_by_role("link", name="The shifts")).to_be_visible()
    wait_until((folder / "calendars.zip").exists)
    assert not [path.name for path in folder.iterdir() if b"Patient-7" in path.read_bytes()]
    department = wardplan.load(folder / "department.yaml")
    assert (department.target[0].share, department.staff["doctor"].cost_per_hour) == (0.8, 80)
    assert str(department.shift_rules("doctor").no_starts) == "00:00-06:00"
    checked = cli("roster", folder / "roster.yaml", "--check", folder / "roster.csv", "--json").json
    assert {rule["person"] for rule in checked["broken"]} == {"Ada"}
    planned = {shift.hours for shift in wardplan.read_rota(folder / "plan.csv")["doctor"]}
    assert {shift["hours"] for shift in checked["assignments"]} == planned


def wait_until(done):
    for _ in range(600):
        if done():
            return
        time.sleep(0.05)
    raise AssertionError("it did not happen")


def test_drawing_a_rota_and_keeping_work(page, small, kept):
    page.set_viewport_size({"width": 820, "height": 1180})
    page.goto("/")
    choose(page, "Choose an export…", "Desk.csv", visits())
    press(page, "Next: your rota")
    press(page, "Draw it instead")
    drag(page, page.locator(".track.blank"), 7.5)
    field(page, "Start, doctor, shift 1").fill("0735")
    expect(page.get_by_role("navigation", name="Steps")).to_contain_text("53 hours a week")
    expect(page.locator(".piece")).to_have_text("07:35–15:05")
    saved(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 820

    theirs = "staff,start,hours,count\nnurse,09:00,8,1\n"
    (kept / "Desk" / "today.csv").write_text(theirs, encoding="utf-8")
    field(page, "People, doctor, shift 1").fill("3")
    expect(page.get_by_role("alert")).to_contain_text("changed elsewhere")
    press(page, "Keep mine as a copy")
    expect(field(page, "Name of this plan")).to_have_value("Desk 2")
    assert (kept / "Desk" / "today.csv").read_text(encoding="utf-8") == theirs
    assert wardplan.read_rota(kept / "Desk 2" / "today.csv").hours() == 3 * 7.5

    page.get_by_role("link", name="My work").click()
    press(page, "Rename Desk 2")
    field(page, "New name").fill("Mine")
    press(page, "Save")
    press(page, "Copy Mine")
    press(page, "Delete Mine copy")
    press(page, "Undo")
    field(page, "Compare Mine copy").check()
    field(page, "Compare Desk").check()
    press(page, "Compare these two")
    expect(page.get_by_role("heading", name=re.compile("^On duty"))).to_have_text(
        ["On duty: doctor", "On duty: nurse"]
    )
    page.get_by_role("link", name="Back to my work").click()
    page.get_by_role("link", name="Desk", exact=True).click()
    expect(field(page, "Start, nurse, shift 1")).to_have_value("09:00")


@pytest.mark.parametrize(
    "stored",
    sorted(Path(__file__).parents[1].glob("compatibility/*/workspace/*")),
    ids=lambda folder: folder.parents[1].name,
)
def test_a_releases_work_opens_at_every_step_as_it_was_left(page, kept, stored):
    folder = shutil.copytree(stored, kept / stored.name)
    plan, roster = (json.loads((stored / f"{name}.json").read_bytes()) for name in ("plan", "roster"))
    page.goto(f"/#guide/5/{stored.name}")
    expect(page.locator(".figures")).to_contain_text(f"{plan['cost']:,.0f}", timeout=COMPILING)
    for step in range(1, 7):
        page.goto(f"/#guide/{step}/{stored.name}")
        expect(page.locator("nav [aria-current]", has_text=str(step))).to_be_visible()
        expect(page.locator(".fault:visible")).to_have_count(0)
    expect(page.get_by_role("navigation", name="Steps")).to_contain_text(f"{len(roster['people'])} people")
    assert all((folder / path.name).read_bytes() == path.read_bytes() for path in stored.iterdir())
