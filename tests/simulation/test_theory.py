"""The simulator against formulas, a peer and a published model."""

import math

import ciw
import numpy as np
import pytest

from tests.simulation.departments import an_hour, department, task
from tests.support import EXAMPLES, agrees
from wardplan import Settings, load, simulate
from wardplan.simulation.department import tally
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.estimate import mean


def outcome(*arguments, weeks=300, **keys):
    return simulate(department(*arguments, **keys), weeks=weeks).outcome


def close(estimate, expected):
    """Agreement counts only where the interval is narrow enough to have shown a fault."""
    return agrees(estimate, expected) and estimate.high - estimate.low < 0.12 * expected


def birth_and_death(arriving, leaving, most):
    weights = np.cumprod([1.0, *(arriving / leaving(n) for n in range(1, most + 1))])
    return weights / weights.sum()


def test_erlang_c():
    """Load 2.5 on three staff: the chance of delay is 125/178."""
    target = {"task": "t", "within": "20 min", "share": "50%"}
    found, delayed = (
        outcome(an_hour(10), {"a": 3}, task("t", "a", "15 min"), target=target, weeks=600),
        125 / 178,
    )
    assert close(found.tasks["t"].delayed, delayed)
    assert close(found.tasks["t"].wait, delayed * 30)
    assert close(found.share, 1 - delayed * math.exp(-20 / 30))
    assert close(found.staff["a"].utilisation, 2.5 / 3)
    assert np.mean(found.present_by_hour) == pytest.approx(10 / 60 * found.stays.stay.estimate, rel=0.01)


@pytest.mark.parametrize("time", ["15 min", {"mean": "15 min", "sd": "30 min"}])
def test_erlang_b_whatever_the_shape_of_the_time(time):
    refused = birth_and_death(2.5, lambda n: n, 3)[-1]
    assert close(outcome(an_hour(10), {"a": 3}, task("t", "a", time), waiting_room=0).turned_away, refused)


def test_a_limited_waiting_room():
    full = birth_and_death(3.5, lambda n: min(n, 3), 3 + 4)[-1]
    assert close(outcome(an_hour(14), {"a": 3}, task("t", "a", "15 min"), waiting_room=4).turned_away, full)


def test_erlang_a():
    present = birth_and_death(14, lambda n: 4 * min(n, 3) + 2 * max(n - 3, 0), 200)
    gave_up = 2 * present @ np.maximum(np.arange(201) - 3, 0) / 14
    found = outcome(an_hour(14), {"a": 3}, task("t", "a", "15 min"), patient={"leaves_after": "30 min"})
    assert close(found.gave_up, gave_up)
    assert not found.growing


def two_priorities(**urgent):
    """Loads of 0.3 and 0.4 on one person, who has 0.3 x 6 + 0.4 x 12 minutes of a task left on average."""
    patients = {
        "urgent": {"arrivals": an_hour(3), "priority": 1, "pathway": [task("u", "a", "6 min", **urgent)]},
        "usual": {"arrivals": an_hour(2), "priority": 2, "pathway": [task("t", "a", "12 min")]},
    }
    return outcome(None, {"a": 1}, patients=patients, weeks=1000)


def test_cobhams_formula_for_priorities():
    found = two_priorities()
    assert close(found.tasks["u"].wait, 6.6 / 0.7)
    assert close(found.tasks["t"].wait, 6.6 / (0.7 * 0.3))


def test_priority_that_interrupts_and_resumes():
    stays = two_priorities(interrupts=True).stays_by_type
    assert close(stays["urgent"].stay, 6 / 0.7)
    assert close(stays["usual"].stay, 12 / 0.7 + 6.6 / (0.7 * 0.3))


def test_a_jackson_network_with_returns():
    """A quarter go back, so each desk sees 4 an hour and holds load / (1 - load) patients."""
    pathway = task("t", "a", "9 min"), task("u", "b", "6 min", again={"task": "t", "chance": "25%"})
    found = outcome(an_hour(3), {"a": 1, "b": 1}, *pathway, weeks=1000)
    assert close(found.stays.stay, (0.6 / 0.4 + 0.4 / 0.6) / 3 * 60)
    assert found.tasks["t"].count / found.patients == pytest.approx(4 / 3, rel=0.005)


def test_the_two_server_fork_and_join():
    """Nelson and Tantawi's exact mean is (12 - load) / 8 times the stay at one desk."""
    both = {"together": [task("t", "a", "6 min"), task("u", "b", "6 min")]}
    assert close(outcome(an_hour(6), {"a": 1, "b": 1}, both, weeks=600).stays.stay, (12 - 0.6) / 8 * 15)


def test_a_room_held_through_delays_is_a_queue_of_its_own():
    """Pollaczek and Khinchine, for a stay with mean 12 and variance 72."""
    stay = {"in": "bay", "steps": [task("t", None, "6 min"), task("u", None, "6 min")]}
    found = outcome(an_hour(3), {}, stay, rooms={"bay": 1}, weeks=1000).rooms["bay"]
    assert close(found.waits.wait, 0.05 * (72 + 144) / (2 * 0.4))
    assert close(found.utilisation, 0.6)


def test_a_pool_of_stand_ins_is_one_queue():
    found = outcome(an_hour(10), {"a": 1, "b": 2}, task("t", ["a", "b"], "15 min"), weeks=600)
    assert close(found.tasks["t"].wait, 125 / 178 * 30)


def test_ciw_on_the_same_patients():
    """Two desks with priorities and lognormal times, replayed in Ciw, give the same departures."""
    slow = {"mean": "14 min", "sd": "10 min"}
    pathway = [task("t", "a", slow), task("u", "b", "10 min")]
    patients = {f"p{rank}": {"share": 0.5, "priority": rank, "pathway": pathway} for rank in (0, 1)}
    simulator = Simulator(department(an_hour(10), {"a": 3, "b": 2}, patients=patients))
    arrivals = np.cumsum(np.random.default_rng(1).exponential(6, 1500))
    run = simulator.replay({"a": [3], "b": [2]}, arrivals)
    drawn, work = run.trace.patients, run.trace.ops["work"].reshape(-1, 3).tolist()

    class Drawn(ciw.dists.Distribution):
        def sample(self, t=None, ind=None):
            return work[ind.id_number - 1][ind.node - 1]

    def gaps(rank):
        times = drawn["arrival"][drawn["kind"] == rank]
        return [ciw.dists.Sequential([*np.diff(times, prepend=0).tolist(), math.inf]), None]

    network = ciw.create_network(
        arrival_distributions={f"p{rank}": gaps(rank) for rank in (0, 1)},
        service_distributions={name: [Drawn(), Drawn()] for name in patients},
        routing={name: [[0.0, 1.0], [0.0, 0.0]] for name in patients},
        number_of_servers=[3, 2],
        priority_classes={"p0": 0, "p1": 1},
    )
    peer = ciw.Simulation(network)
    peer.simulate_until_max_customers(len(drawn), method="Finish")
    left = sorted((row.id_number, row.exit_date) for row in peer.get_all_records() if row.node == 2)
    assert [when for _, when in left] == run.left.tolist()


def test_nelsons_treatment_centre():
    """The checked values are means of daily means over 2,000 days, with standard errors of about 1%."""
    centre = load(EXAMPLES / "nelson.yaml")
    simulator = Simulator(centre)
    days = Sample(1, tuple(Block(day, 1) for day in range(2000)))
    by_task = np.array([totals.by_task for totals in simulator.block_totals(centre.today(), days)])
    checked = {"triage": 31.4, "registration": 107.2, "examination": 27.9, "treatment": 233.1}
    checked |= {"stabilisation": 231.8, "trauma treatment": 20.1}
    for name, counts in zip(simulator.counter.tasks, by_task.swapaxes(0, 1), strict=True):
        found = mean(counts[:, tally.WAITED] / counts[:, tally.REACHED])
        assert found.estimate == pytest.approx(checked[name], rel=0.04), name


@pytest.mark.parametrize("weeks", [2, 12])
def test_intervals_cover_a_known_mean_about_95_times_in_100(weeks):
    """Two staff at 60%: the mean stay is 12 / (1 - 0.36) minutes. Of 300, 285 are expected, with sd 3.8."""
    known = department(an_hour(6), {"a": 2}, task("t", "a", "12 min"))
    simulator = Simulator(known, Settings(threads=1))
    samples = (simulator.sample(f"try {index}", 7 * weeks, 1, blocks=14) for index in range(300))
    stays = [simulator.run(known.today(), sample).stays.stay for sample in samples]
    assert 272 <= sum(stay.low <= 18.75 <= stay.high for stay in stays) <= 296
