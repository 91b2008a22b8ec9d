import pytest

from wardplan import Clinic, InputError, clinic, limits, load
from wardplan.files.consultations import with_consultations
from wardplan.files.tables import read_table

SESSION = {"session": "09:00-12:00", "patients": 3}
EXPORT = "Doctor,Took\nA,600\nB,20 min\nA,0:15:00\nA,\nB,-60\nA,90000\nB,300\n"


@pytest.fixture
def named(write):
    def save(export=EXPORT, **keys):
        write(export, "visits.csv")
        return write(SESSION | {"consultation": {"file": "visits.csv", "column": "took", "unit": "s"} | keys})

    return save


def test_times_are_read_in_any_form_and_bad_rows_are_named(named):
    read = load(named()).consultation
    assert read.sample == (5, 10, 15, 20)
    assert read.warnings[0].endswith("rows 5, 6 and 7.")


def test_rows_can_be_chosen(named):
    assert load(named(where={"doctor": "b"})).consultation.sample == (5, 20)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": None}, "no unit"),
        ({"unit": "min"}, "only 2 of 7 rows"),
        ({"column": "Doctor"}, "only 0 of 7 rows"),
        ({"column": "tok"}, "Did you mean 'Took'"),
        ({"where": {"Doctor": "C"}}, "no row has 'C'"),
        ({"file": "missing.csv"}, "missing.csv"),
    ],
)
def test_a_wrong_key_is_explained(named, keys, message):
    with pytest.raises(InputError, match=message):
        load(named(**keys))


def test_an_upload_replaces_the_named_file(write):
    problem = Clinic.from_data(SESSION | {"consultation": {"file": "elsewhere.csv", "column": "x"}})
    read = with_consultations(problem, read_table(write(EXPORT, "upload.csv")), column="Took", unit="s")
    assert read.named_files() == ()
    assert read.consultation.average == 12.5


def test_a_long_export_keeps_its_shape(named, monkeypatch):
    monkeypatch.setattr(limits, "SAMPLE_VALUES", 4)
    assert load(named("Took\n" + "60\n60\n600\n60\n" * 10)).consultation.sample == (1, 1, 1, 10)


def test_no_output_replaces_the_export(cli, named, write):
    export = write(EXPORT, "visits.txt")  # a name in .csv would be refused for that alone
    ran = cli("clinic", named(file=export.name), "--xlsx", export.name)
    assert (ran.status, export.read_text(encoding="utf-8")) == (2, EXPORT)
    assert "is an input" in ran.err


@pytest.mark.outside_data
def test_the_hangu_clinic_has_its_published_mean_and_spread(write, outside_data):
    source = {"file": str(outside_data / "hangu-consultations.csv"), "column": "ServTime", "unit": "s"}
    time = clinic(load(write(SESSION | {"consultation": source}))).effective_time
    assert (time.mean * 60, time.variance**0.5 * 60) == pytest.approx((802, 373), abs=0.5)


def test_totals_are_no_consultations(named):
    export = "Who,Took\nA,600\nA,300\nDr A total,900\nB,1200\nB,600\nDr B total,1800\n"
    assert load(named(export)).consultation.sample == (5, 10, 10, 20)


def test_a_table_of_frequencies_is_weighted(named):
    export = "Took,Number of patients\n300,6\n600,3\n1200,1\n"
    assert load(named(export)).consultation.average == 8


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("600\n900\n>3600", "is a range"),
        ("0-300\n300-600", "is a range"),
        ("2:30\n2:50\n2:10", "over 4 sessions"),
    ],
)
def test_times_that_would_mislead_are_refused(write, cells, message):
    write(f"Took\n{cells}\n", "visits.csv")
    consultation = {"file": "visits.csv", "column": "Took", "unit": "s"}
    with pytest.raises(InputError, match=message):
        load(write(SESSION | {"patients": 12, "consultation": consultation}))
