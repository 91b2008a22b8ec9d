"""Small random departments in which any key may meet any other. Times on a coarse grid make ties the rule."""

import random
from itertools import count

from wardplan.model.department import Department

_OPENINGS = [
    "01:00-04:00",
    "22:00-03:00",
    "00:00-02:30",
    {"Mon": "00:30-03:20", "Wed": "01:00-02:00"},
    {"Sun": "23:00-02:00", "Tue": "00:00-03:00"},
]


class Inventor:
    """Without `detailed`, it keeps to what the two smaller kernels can run."""

    def __init__(self, seed, detailed):
        self.rng, self.numbers, self.detailed = random.Random(seed), count(), detailed
        self.groups = ["a", "b", "c", "d"][: self.rng.randint(1, 3 if detailed else 4)]
        self.rooms = ["bay", "cubicle"][: self.rng.randint(0, 2)]
        self.on_grid = self.rng.random() < 0.8
        self.pressed = not detailed and self.rng.random() < 0.25
        """One group with long tasks, which shrinks every other hour"""
        self.groups = self.groups[:1] if self.pressed else self.groups
        self.weighted = detailed and self.rng.random() < 0.3
        self.staffed, self.followed, self.used_rooms = {}, set(), set()

    def maybe(self, chance, /, **keys):
        return keys if self.rng.random() < chance else {}

    def detail(self, chance, /, **keys):
        return self.maybe(chance * self.detailed, **keys)

    def minutes(self, *choices):
        return f"{self.rng.choice(choices)} min"

    def time(self, choices=(0, 10, 10, 20, 30, 60)):
        choices = [3 * minutes for minutes in choices] if self.pressed else choices
        if self.on_grid:
            return {"sample": [f"{minutes} min" for minutes in self.rng.sample(choices, 2)]}
        return self.minutes(*choices)

    def by(self):
        return self.rng.sample(self.groups, self.rng.randint(1, min(len(self.groups), 3)))

    def check(self):
        return {"by": self.by(), "time": self.time((0, 5, 10)), "every": self.minutes(10, 30)}

    def task(self, earlier):
        step = {"task": f"t{next(self.numbers)}", "time": self.time()}
        step |= self.detail(0.1, by_hour=self.rng.choices([0, 0.5, 1, 2], k=24))
        if self.rng.random() < 0.15:
            return step
        by, firsts = self.by(), [task for task in earlier if task in self.staffed]
        if firsts and self.rng.random() < 0.6 * self.detailed:
            step["same_as"] = self.rng.choice(firsts)
            theirs = self.staffed[step["same_as"]]
            by = by if set(by) & set(theirs) and self.rng.random() < 0.3 else theirs
            self.followed |= set(by)
        else:
            step |= self.maybe(0.5 if self.pressed else 0.2, interrupts=True)
        self.staffed[step["task"]] = by
        if self.weighted:  # one wait may overtake a team's between events, which the twin would notice sooner
            return step | {"by": by}
        if others := [group for group in self.groups if group not in by]:
            step |= self.detail(0.25, **{"with": {self.rng.choice(others): self.rng.randint(1, 2)}})
        return step | {"by": by} | self.maybe(0.15, team=2)

    def step(self, depth, earlier):
        pick = self.rng.random() if depth < 2 else 1
        if pick < 0.15:
            step = {"together": [self.step(depth + 1, list(earlier)) for _ in range(self.rng.randint(1, 3))]}
        elif pick < 0.3:
            step = {"steps": self.row(depth + 1, list(earlier))}
        else:
            step = self.task(earlier)
        if self.rooms and self.rng.random() < (0.1 if "task" in step else 0.6):
            step["in"] = self.rng.choice(self.rooms)
            self.used_rooms.add(step["in"])
        if earlier and self.rng.random() < 0.2:
            step[self.rng.choice(["if_any", "unless"])] = self.rng.choice(earlier)
        return step | self.maybe(0.25, chance=0.6) | self.maybe(0.1, again=0.3)

    def row(self, depth, earlier):
        steps = []
        for _ in range(self.rng.randint(1, 3) + (self.detailed and depth == 0)):
            steps.append(self.step(depth, earlier))
            if own := [step["task"] for step in steps if "task" in step]:
                steps[-1] |= self.maybe(0.1, again={"task": self.rng.choice(own), "chance": 0.3})
                earlier += own[-1:]
        return steps

    def shifts(self):
        def shift(start, lengths):
            clock = f"{start // 60 % 24:02d}:{start % 60:02d}"
            return {"start": clock, "hours": self.rng.choice(lengths), "count": self.rng.randint(1, 3)}

        early = [shift(10 * self.rng.randint(-12, 30), [1, 1.5, 2, 4]) for _ in range(self.rng.randint(1, 4))]
        return [*early, shift(5 * self.rng.randint(0, 70), [8, 12.5, 24]) | self.maybe(0.1, day="Mon-Tue")]

    def group(self, name):
        if self.pressed:
            return {"on_duty": [self.rng.randint(3, 5), self.rng.randint(1, 2)] * 12}
        keys = self.maybe(0.4, at_shift_end="hand over")
        keys |= self.maybe(0.1, interruptions={"every": "20 min", "time": {"fixed": "10 min"}})
        personal = (
            self.detail(0.4, breaks={"time": self.minutes(10, 30, 50), "after": self.minutes(0, 60, 100)})
            | self.detail(0.3, last_new=self.minutes(0, 20, 45))
            | self.detail(0.2, speed=self.rng.choice([0.5, 0.8, 1]))
            | self.detail(0.2, pace=self.rng.choices([0.5, 1, 2], k=3))
        )
        if name in self.followed:
            personal |= self.maybe(0.7, caseload=self.rng.randint(1, 2)) | self.maybe(0.5, handover="10 min")
        if personal or name in self.followed or self.rng.random() < 0.25:
            return keys | personal | {"shifts": self.shifts()}
        levels = [self.rng.choice([0, 1, 2, 2, 3, 4]) for _ in range(24)]
        return keys | {"on_duty": levels if self.rng.random() < 0.8 else self.rng.randint(1, 3)}

    def room(self):
        return {"count": self.rng.randint(1, 4)} | self.detail(0.5, turnover=self.time())

    def patient_type(self):
        at = [f"{10 * self.rng.randint(0, 30)} min" for _ in range(self.rng.randint(1, 9))]
        return (
            {"arrivals": {"at": at}, "pathway": self.row(0, [])}
            | self.maybe(0.3 if self.weighted else 0.6, priority=self.rng.randint(1, 3))
            | self.maybe(0.8 * self.weighted, weight=self.rng.choice([0.5, 2, 3]))
            | self.maybe(0.25, leaves_after=self.time())
            | self.maybe(0.1, while_waiting=self.check())
        )

    def targets(self):
        crowding = {"staff": self.rng.choice(self.groups), "patients_each": self.rng.choice([1, 1.5, 4])}
        if self.used_rooms:
            crowding |= self.maybe(0.5, **{"in": self.rng.choice(sorted(self.used_rooms))})
        found = [{"within": "4 h"}, crowding]
        if self.staffed:
            wait = {"task": self.rng.choice(list(self.staffed)), "within": self.minutes(0, 20, 60)}
            found += [wait, wait | {"from": "arrival"}]
        return [target | {"share": "90%"} for target in found]

    def department(self):
        patients = {f"p{index}": self.patient_type() for index in range(self.rng.randint(1, 3))}
        return Department.from_data(
            {
                "staff": {name: self.group(name) for name in self.groups},
                "rooms": {name: self.room() for name in self.rooms},
                "patients": patients,
                "target": self.targets(),
            }
            | ({"queue": "weighted wait"} if self.weighted else self.maybe(0.3, queue="longest stay"))
            | (self.maybe(0.4, seen=self.rng.choice(list(self.staffed))) if self.staffed else {})
            | self.maybe(0.2, waiting_room=self.rng.randint(0, 3))
            | self.maybe(0.2, while_waiting=self.check())
            | self.maybe(0.25, open=self.rng.choice(_OPENINGS))
        )
