import io

import openpyxl
import pytest

import wardplan
from tests.departments import SMALL
from tests.support import EXAMPLES
from wardplan.planners.result import Result
from wardplan.reports.document import Column, Document, Section, Table
from wardplan.reports.render.xlsx import workbook

NAME = "<b>Ward\x1b[2J"


@pytest.fixture(scope="module")
def result():
    keys = SMALL | {"name": NAME, "staff": {"nurse": {"on_duty": 2, "cost_per_hour": 30}}}
    return wardplan.simulate(wardplan.Department(**keys), weeks=8)


def test_a_result_prints_as_a_few_lines(result):
    assert repr(result).startswith("Simulation: ") and len(repr(result)) < 1200
    assert "\x1b" not in repr(result)


def test_a_notebook_shows_the_first_screen_with_names_as_text(result):
    html = result._repr_html_()
    assert "<table" in html and "&lt;b&gt;Ward" in html
    assert "<b>" not in html and "<body" not in html


def test_every_answer_is_exported_and_prints_briefly():
    returned = [getattr(wardplan, name) for name in wardplan.__all__]
    answers = [kind for kind in returned if isinstance(kind, type) and hasattr(kind, "question")]
    assert set(answers) == set(Result.__subclasses__()) and len(answers) >= 13
    assert all(kind.__repr__ is Result.__repr__ for kind in answers)


def test_tables_hold_numbers_with_the_ends_of_intervals_apart(result):
    (staff,) = (frame for frame in wardplan.tables(result).values() if "Utilisation, low" in frame.columns)
    use = result.outcome.staff["nurse"].utilisation
    assert staff.select("^Utilisation.*$").row(0) == (use.estimate, use.low, use.high)


def test_a_long_workbook_opens_on_its_answer_and_main_table_and_folds_the_rest():
    main, *rest = (Table(f"Table {n}", [Column("People", "count")], [[n], [n + 100]]) for n in range(9))
    document = Document("Plan", "Ward", "It works.", summary=[main], sections=[Section("More", rest)])
    book = openpyxl.load_workbook(io.BytesIO(workbook(document)))
    assert book.sheetnames == ["Answer", "Table 0", "Details"]
    contents = {title: place for place, title in book["Answer"].values if str(title).startswith("Table")}
    assert list(contents) == [f"Table {n}" for n in range(9)]
    details, row = book["Details"], int(contents["Table 8"].removeprefix("Details, row "))
    assert [details.cell(row + down, 1).value for down in range(4)] == ["Table 8", "People", 8, 108]
    assert details.row_dimensions[row + 2].hidden and not details.row_dimensions[row].hidden


def test_a_workbooks_rows_are_tall_enough_for_their_text():
    sheet = openpyxl.load_workbook(io.BytesIO(workbook(Document("Plan", "Ward", "word " * 50))))["Answer"]
    assert sheet.row_dimensions[2].height == 3 * 15


@pytest.mark.parametrize(
    "question",
    [
        "staff",
        "simulate",
        "roster",
        "shifts",
        "beds",
        "counters",
        "budget",
        "efficiency",
        "clinic",
        "scanner",
        "queue",
    ],
)
def test_a_file_name_or_a_result_in_place_of_a_problem_gets_a_remedy(question, result):
    for wrong in ("mine.yaml", result):
        with pytest.raises(wardplan.InputError, match=r"is not of the class \w+\. Give "):
            getattr(wardplan, question)(wrong)


def test_a_file_name_in_place_of_a_team_gets_a_remedy():
    with pytest.raises(wardplan.InputError, match="read_team"):
        wardplan.Rostering.from_data({"from": "2027-02-01", "weeks": 1}).using(team="team.csv")


def test_fit_takes_its_target_in_words_and_names_the_model_without_a_suffix():
    found = wardplan.fit(
        EXAMPLES / "visits.csv", share="90%", within="3 h", name="St. Anne 1.2.csv.gz"
    ).problem
    assert (found.target[0].share, found.target[0].within, found.name) == (0.9, 180, "St. Anne 1.2")


def test_a_notebook_shows_who_works_when():
    keys = {
        "from": "2027-02-01",
        "weeks": 1,
        "rota": {"nurse": [{"start": "08:00", "hours": 8, "day": "Monday"}]},
    }
    problem = wardplan.Rostering.from_data(keys | {"team": [{"name": "Ada"}]})
    made = wardplan.check_roster(problem, [{"person": "Ada", "date": "2027-02-01", "start": "08:00"}])
    assert "Ada</th>" in made._repr_html_()
