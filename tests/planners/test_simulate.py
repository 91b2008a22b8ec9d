import pytest

from tests.simulation.departments import an_hour, at, department, task
from wardplan import InputError, Settings, simulate, to_json
from wardplan.files.examples import example
from wardplan.files.load import load
from wardplan.simulation.department.simulator import Simulator

DESK = department(
    an_hour(10), {"a": 3}, task("t", "a", "12 min"), target={"within": "30 min", "share": "80%"}
)


@pytest.fixture
def starter(write):
    return load(write(example("department")))


def test_the_answer_depends_on_the_seed_and_not_on_the_threads(starter):
    def answer(seed, threads):
        return to_json(simulate(starter, precision=0.005, settings=Settings(seed=seed, threads=threads)))

    assert answer(5, 1) == answer(5, 3)
    assert answer(5, 1)["share"] != answer(6, 1)["share"]


def test_a_search_scores_a_rota_as_a_full_run_does(starter):
    simulator, today = Simulator(starter), starter.today()
    rotas = [today | {"nurse": [3 + count % 3] * 24} for count in range(26)]
    sample = simulator.sample("patients", 14, 1)
    scores = simulator.scores(rotas, sample)
    for at_ in (0, 1, 25):
        judged, missed, _ = scores[at_].judged[:, 0].sum(axis=(0, 1))
        assert 1 - missed / judged == pytest.approx(simulator.run(rotas[at_], sample).share.estimate)
    assert scores[0].stays.tolist() == scores[24].stays.tolist() != scores[1].stays.tolist()


def test_the_run_goes_on_until_it_is_as_precise_as_asked():
    rough, fine = (simulate(DESK, precision=precision) for precision in (0.01, 0.001))
    assert fine.precise
    assert (fine.share.high - fine.share.low) / 2 <= 0.001
    assert fine.patients > rough.patients


def test_levels_replace_todays_rota():
    assert simulate(DESK, levels={"a": [50] * 168}, weeks=2).outcome.tasks["t"].wait.estimate == 0


def test_percentiles_of_the_stay():
    stays = simulate(
        department(an_hour(100), {}, task("t", None, "60 min")), weeks=30
    ).outcome.stay_percentiles
    assert (stays[500], stays[950]) == pytest.approx((41.589, 179.74), rel=0.01)


def test_the_log_holds_the_patients_that_the_figures_count():
    result = simulate(DESK, weeks=3, log=True)
    assert result.log["case"].to_list() == list(range(1, result.patients + 1))
    assert result.log["arrived"].min().date().isoformat() == "2024-01-01"
    assert result.log["arrived"].max().date().isoformat() == "2024-01-21"
    assert result.outcome == simulate(DESK, weeks=3).outcome


@pytest.mark.parametrize("arrivals", [an_hour(0), at()])
@pytest.mark.parametrize("keys", [{}, {"open": "08:00-16:00"}])
def test_no_arrivals_at_all(arrivals, keys):
    result = simulate(department(arrivals, {"a": 1}, task("t", "a", "5 min"), **keys), log=True)
    assert (result.patients, len(result.log), result.outcome.growing) == (0, 0, False)
    assert result.outcome.staff["a"].utilisation.estimate == 0


@pytest.mark.parametrize("keys", [{}, {"open": "08:00-16:00"}])
def test_patients_who_never_leave_are_breaches(keys):
    check = {"by": "b", "time": "1 min", "every": "2 h"}
    nobody = department(an_hour(1), {"a": 0, "b": 1}, task("t", "a", "5 min"), while_waiting=check, **keys)
    outcome = simulate(nobody, weeks=1).outcome
    assert outcome.unfinished == outcome.patients > 0
    assert outcome.share.estimate == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weeks": 0}, "weeks cannot be simulated"),
        ({"weeks": 1.5}, "weeks cannot be simulated"),
        ({"weeks": 600, "log": True}, "cannot be logged"),
        ({"weeks": 2, "precision": 0.01}, "cannot go with"),
        ({"precision": float("nan")}, "out of range"),
        ({"levels": {"b": [1]}}, "not a staff group"),
        ({"levels": {"a": [1, 2]}}, "there are 2 values"),
        ({"levels": {"a": [-1]}}, "out of range"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(DESK, **options)


def test_a_run_too_long_to_finish_is_refused():
    with pytest.raises(InputError, match="too much to simulate"):
        simulate(department(an_hour(10_000), {}, task("t", None, 1)), weeks=1_000_000)


@pytest.mark.parametrize("shape", ["gamma", "lognormal", "normal"])
def test_a_vanishing_spread_is_no_spread(shape):
    time = {"mean": "10 min", "sd": "1e-300 min", "shape": shape}
    steady = department(an_hour(6) | {"daily_variation": 1e-160}, {}, task("t", None, time))
    assert simulate(steady, weeks=1).stay.estimate == pytest.approx(10, rel=1e-5)
