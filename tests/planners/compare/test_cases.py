import pytest

from tests.support import EXAMPLES
from wardplan import InputError, load
from wardplan.model.rota import levels_of
from wardplan.planners.compare.cases import cases_for, rota_for


@pytest.fixture(scope="module")
def emergency():
    return load(EXAMPLES / "emergency.yaml")


@pytest.fixture
def changed(what_if):
    return lambda department, **scenario: cases_for("A", department, what_if(s=scenario))[1]


def a_year(department):
    return {name: sum(rates) * 365 for name, rates in department.arrival_rates().items()}


def test_one_type_grows_and_the_others_do_not(emergency, changed):
    case = changed(emergency, patients={"major": "+50%"}, arrivals="+10%")
    parts = {"minor": 0.57, "major": 0.19 * 1.5, "admitted": 0.24}
    assert a_year(case.department) == pytest.approx({name: 87_000 * 1.1 * p for name, p in parts.items()})


@pytest.mark.parametrize(
    ("change", "means"), [("-20%", [8, 16, 16]), ("12 min", [12] * 3), ("-5 min", [5, 15, 15])]
)
def test_a_task_changes_in_every_pathway(emergency, changed, change, means):
    steps = changed(emergency, times={"first assessment": change}).department.steps()
    assert [s.time.average for _, s in steps if s.task == "first assessment"] == pytest.approx(means)


def test_a_task_inside_a_room_keeps_its_shape(department, changed):
    step = {"task": "visit", "by": "doctor", "time": {"mean": "10 min", "sd": "4 min"}}
    pathway = [{"in": "bay", "steps": [step]}]
    roomed = department.revised({"rooms": {"bay": 3}, "patients": {"all": {"pathway": pathway}}})
    after = changed(roomed, times={"visit": "5 min"}, rooms={"bay": "-1"}).department
    assert after.patients["all"].pathway[0].steps[0].time.parameters == (5, 2)
    assert after.rooms == {"bay": 2}


def test_queue_order_priorities_and_other_keys_are_set(emergency, changed):
    overlay = {"target": {"share": "95%"}, "staff": {"doctor": {"minimum": None}}}
    after = changed(emergency, queue="longest stay", priorities={"major": 1}, set=overlay).department
    assert (after.queue, after.patients["major"].priority) == ("longest stay", 1)
    assert (after.target[0].share, after.target[0].within) == (0.95, 240)
    assert (after.staff["doctor"].minimum, after.staff["doctor"].cost_per_hour) == (None, 80)


def test_a_shift_is_moved_and_sunday_night_runs_into_monday(department, changed):
    def doctors(change):
        return rota_for(changed(department, staff={"doctor": change}), None, department.today())["doctor"]

    assert doctors("+1 16:00-24:00 and -1 02:00-04:00") == (1, 1, 0, 0) + (1,) * 12 + (2,) * 8
    assert doctors("+2 22:00-06:00 Sundays") == (3,) * 6 + (1,) * 160 + (3, 3)


def test_staff_are_added_only_while_it_is_open(department, changed):
    clinic = department.revised({"open": "08:00-12:00", "staff": {"doctor": {"on_duty": 0}}})
    rota = rota_for(changed(clinic, staff={"doctor": "+1"}), None, clinic.today())
    assert rota["doctor"] == (0,) * 8 + (1,) * 4 + (0,) * 12


def test_one_number_on_duty_is_for_the_open_hours(department, changed):
    clinic = department.revised({"open": "08:00-12:00"})
    baseline = rota_for(changed(clinic), None, {})
    assert baseline["doctor"] == (0,) * 8 + (1,) * 4 + (0,) * 12
    later = rota_for(changed(clinic, set={"open": "08:00-14:00"}), None, baseline)
    assert later["doctor"] == (0,) * 8 + (1,) * 6 + (0,) * 10


def test_set_may_give_a_figure_another_way(department, changed):
    shifts = [{"start": "00:00", "hours": 24, "count": 3}]
    case = changed(department, set={"arrivals": {"per_year": 8760}, "staff": {"doctor": {"shifts": shifts}}})
    assert a_year(case.department) == pytest.approx({"all": 8760})
    assert levels_of(rota_for(case, None, department.today())) == {"doctor": (3,) * 24}


def test_a_low_priority_alone_would_go_first_and_is_refused(emergency, changed):
    with pytest.raises(InputError, match="'minor' would go first"):
        changed(emergency, priorities={"minor": 2})
    assert changed(emergency, priorities={"major": 1, "minor": 2}).department.patients["minor"].priority == 2


def test_a_rota_given_under_set_replaces_the_baselines(department, changed):
    case = changed(department, set={"staff": {"doctor": {"on_duty": 4}}})
    assert rota_for(case, None, department.today()) == {"doctor": (4,) * 24}


@pytest.mark.parametrize(
    ("scenario", "keys", "words"),
    [
        ({"times": {"vist": "-10%"}}, ("times", "vist"), "Did you mean 'visit'"),
        ({"times": {"visit": "-11 min"}}, ("times", "visit"), "more than the task takes"),
        ({"staff": {"docter": "+1"}}, ("staff", "docter"), "Did you mean 'doctor'"),
        ({"staff": {"doctor": "-2 08:00-10:00"}}, ("staff", "doctor"), "08:00-10:00"),
        ({"arrivals": "x99999"}, ("arrivals",), "busiest hour"),
        ({"set": {"quue": "longest stay"}}, ("set", "quue"), "Did you mean 'queue'"),
        ({"set": {"quue": None}}, ("set",), "no 'quue' to remove"),
        ({"set": {"arrivals": {"file": "other.csv"}}}, ("set",), "cannot open other files"),
        ({"set": {"target": None}, "plan": True}, (), "no target"),
    ],
)
def test_a_change_that_cannot_be_made_names_its_key(department, changed, scenario, keys, words):
    with pytest.raises(InputError, match=words) as raised:
        rota_for(changed(department, **scenario), None, department.today())
    assert raised.value.path == ("scenarios", "s", *keys)
