"""The integer programme against every possible plan, judged by the goals' definitions."""

import itertools
import random

import numpy as np
import pytest

from wardplan.model.department import Department
from wardplan.planners.budget.bounds import bounds_of
from wardplan.planners.budget.options import Options
from wardplan.planners.budget.search import Search
from wardplan.planners.budget.slots import slots_of
from wardplan.theory.queues import mixed_queue

GROUPS = ("physician", "surgeon", "nurse")
HOURS = np.array([14, 10] * 3)
SPARE = 3


class Case:
    """Three groups on two shifts, with every plan as a row of six counts."""

    def __init__(self, seed):
        self.random = draw = random.Random(seed)
        self.rates, self.mild = (draw.uniform(3, 8), draw.uniform(1, 4)), draw.randint(60, 90) / 100
        self.times = [(draw.randint(5, 20), draw.randint(25, 60)) for _ in GROUPS]
        self.pay = [draw.randint(30, 130) for _ in GROUPS]
        mixes = [[(self.mild, mild), (1 - self.mild, severe)] for mild, severe in self.times]
        queues = [(rate / 60, mix) for mix in mixes for rate in self.rates]
        self.load = np.array([rate * sum(share * time for share, time in mix) for rate, mix in queues])
        self.most = (self.load[::2].clip(self.load[1::2]) + SPARE).astype(int)
        levels = [range(int(load) + 1, self.most[at // 2] + 1) for at, load in enumerate(self.load)]
        waits = [
            {n: mixed_queue(n, *queue).wait for n in ns} for ns, queue in zip(levels, queues, strict=True)
        ]
        self.plans = np.array(list(itertools.product(*levels)))
        self.wait = np.array(list(itertools.product(*(found.values() for found in waits))))
        self.wages = self.plans * HOURS * np.outer(self.pay, [1, 1.25]).ravel()
        self.cost = self.wages.sum(axis=1)

    def department(self, goals, **limits):
        def pathway(case):
            steps = zip(GROUPS, self.times, strict=True)
            return [{"task": name, "by": name, "time": f"{times[case]} min"} for name, times in steps]

        staff = zip(GROUPS, self.pay, self.most.tolist(), strict=True)
        data = {
            "arrivals": {"by_hour": [self.rates[0]] * 14 + [self.rates[1]] * 10},
            "staff": {name: {"cost_per_hour": pay, "maximum": most} for name, pay, most in staff},
            "patients": {
                "mild": {"share": self.mild, "pathway": pathway(0)},
                "severe": {"share": 1 - self.mild, "pathway": pathway(1)},
            },
            "shifts": {"fixed": ["00:00-14:00", "14:00-24:00"]},
            "premium": {"14:00-24:00": "25%"},
        }
        return Department.from_data(data | {"goals": goals} | limits)

    def goals(self):
        low, high = self.cost.min(), self.cost.max()
        return [
            {"budget_per_day": round(low + self.random.uniform(0.05, 0.5) * (high - low))},
            {"mean_wait": f"{self.random.randint(2, 20)} min"},
            {"utilisation": self.random.randint(40, 80) / 100},
            {"efficiency": "highest"},
        ]

    def miss(self, goal):
        """Each plan's miss as a share of the target."""
        named = np.repeat([name in goal.get("staff", GROUPS) for name in GROUPS], 2)
        if "efficiency" in goal:
            return self.cost / self.cost.min() - 1
        if "budget_per_day" in goal:
            return (self.wages[:, named].sum(axis=1) / goal["budget_per_day"] - 1).clip(0)
        if "mean_wait" in goal:
            over = self.wait[:, named] / float(goal["mean_wait"].split()[0]) - 1
            if goal.get("overall"):
                return np.average(over, axis=1, weights=(HOURS * (self.rates * 3))[named]).clip(0)
            return over.clip(0).mean(axis=1)
        if goal.get("overall"):
            busy = (self.load * HOURS)[named].sum() / (self.plans * HOURS)[:, named].sum(axis=1)
            return (goal["utilisation"] / busy - 1).clip(0)
        return (1 - (self.load / self.plans)[:, named] / goal["utilisation"]).clip(0).mean(axis=1)

    def check(self, goals, allowed=True, **limits):
        best = np.ones(len(self.plans), bool) & allowed
        for rank in sorted({goal["rank"] for goal in goals}):
            miss = sum(goal.get("weight", 1) * self.miss(goal) for goal in goals if goal["rank"] == rank)
            best &= miss <= miss[best].min() + 1e-9
        best &= self.cost <= self.cost[best].min() + 1e-6
        department = self.department(goals, **limits)
        slots = slots_of(department)
        bounds = bounds_of(department, slots)
        options = Options(department, slots, bounds)
        plan = Search(options, department.goals, bounds).plan
        assert plan.proven
        assert options.count[plan.taken].tolist() in self.plans[best].tolist()


@pytest.mark.parametrize("seed", range(2))
def test_every_order_of_the_four_goals(seed):
    case = Case(seed)
    for order in itertools.permutations(case.goals()):
        case.check([goal | {"rank": rank} for rank, goal in enumerate(order, 1)])


@pytest.mark.parametrize("seed", range(10, 30))
def test_shared_ranks_named_groups_and_limits(seed):
    case = Case(seed)
    draw, goals = case.random, [*case.goals(), *case.goals()[1:3]]
    for goal in goals:
        goal |= {"rank": draw.randint(1, 3), "weight": draw.choice([0.5, 1, 4])}
        if {"mean_wait", "utilisation"} & set(goal):
            goal |= {"staff": draw.sample(GROUPS, draw.randint(1, 3)), "overall": draw.random() < 0.5}
    doctors, nurses = (case.plans[:, :2] + case.plans[:, 2:4]).max(axis=1), case.plans[:, 4:].sum(axis=1)
    beds, fewest = int(doctors.min()) + draw.randint(0, 2), int(nurses.min()) + draw.randint(0, 3)
    everyone = case.plans.sum(axis=1)
    most = int(everyone.min()) + draw.randint(3, 6)
    allowed = (doctors <= beds) & (nurses >= fewest) & (everyone <= most)
    case.check(goals, allowed, beds=beds, totals=[{"staff": "nurse", "at_least": fewest}, {"at_most": most}])
