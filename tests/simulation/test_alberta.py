"""A real department's waits by hour, from its arrivals, its shifts and its physicians' pace.

The data are read from the figures of Sun, Liu and Ouyang's manuscript on physicians' productivity (2026).
Run with -s to see the figures in docs/validation.md.
"""

import numpy as np
import polars as pl
import pytest
from scipy.optimize import brentq

from tests.simulation.departments import department, task
from wardplan import read_rota
from wardplan.simulation.department.simulator import Simulator

pytestmark = pytest.mark.outside_data


def error_of(folder, paces):
    """The mean error of the 24 hourly waits, once one speed is fitted to the overall mean wait.

    `paces` gives the patients an hour for each hour of the shifts of some lengths, which form a group.
    """
    hourly = pl.read_csv(folder / "alberta-hourly-profile.csv")
    arrivals, observed = hourly["arrivals"].to_numpy(), hourly["mean_wait_minutes"].to_numpy()
    shifts = read_rota(folder / "alberta-shifts.csv")["physician"]

    def waits(speed, sample, weeks):
        staff = {
            str(lengths): {
                "shifts": [it.to_data() for it in shifts if it.hours in lengths],
                "speed": speed,
                "pace": pace,
            }
            for lengths, pace in paces.items()
        }
        unit = department({"by_hour": arrivals.tolist()}, staff, task("assessment", list(staff), "1 h"))
        simulator = Simulator(unit)
        outcome = simulator.run(unit.rota, simulator.sample(sample, 7 * weeks, 14, blocks=8))
        return np.array([found.to_be_seen.estimate for found in outcome.stays_by_hour])

    def gap(speed, weeks):
        return np.log(waits(speed, "fit", weeks) @ arrivals / (observed @ arrivals))

    rough = brentq(gap, 0.7, 2.2, (30,), xtol=0.01)
    speed = brentq(gap, 0.96 * rough, 1.04 * rough, (1000,), xtol=0.001)
    found = waits(speed, "judge", 2000)
    mean, error = np.average(found, weights=arrivals), np.mean(abs(found / observed - 1))
    print(f"\n{list(paces)}: speed {speed:.3f}, mean wait {mean:.1f}, error {error:.1%}")
    return error


def test_the_waits_by_hour(outside_data):
    table = pl.read_csv(outside_data / "alberta-patients-by-shift-hour.csv")
    seven, eight = (table.filter(shift_hours=hours)["new_patients"].to_list() for hours in (7, 8))
    six = [8.0 * count / sum(seven[:6]) for count in seven[:6]]  # only this shift's total is known
    by_length = error_of(outside_data, {(7,): seven, (8,): eight, (6,): six})
    one_curve = error_of(outside_data, {(6, 7, 8): [*np.mean([seven, eight[:7]], axis=0).tolist(), eight[7]]})
    constant = error_of(outside_data, {(6, 7, 8): [1]})
    assert by_length <= 0.12
    assert by_length < one_curve < constant
