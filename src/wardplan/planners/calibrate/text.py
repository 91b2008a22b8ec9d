"""A calibrated department as a file that can be read and edited, with the source of each number beside it."""

from collections.abc import Mapping, Sequence
from typing import Any

from wardplan.files import yaml_text
from wardplan.files.yaml_text import comment, duration, inline, percent
from wardplan.model.calibration import Calibration
from wardplan.model.money import money_text
from wardplan.planners.calibrate.form import ASSESSMENT, TESTS, Form
from wardplan.planners.calibrate.result import Parameter
from wardplan.planners.fit.department_file import NO_STARTS
from wardplan.theory.arrays import Floats

_MORE_PATTERNS = 2
_MOST_LENGTHS = 8

KEY = (
    "Beside each number is where it came from. MEASURED is read from the records. CALIBRATED makes the "
    "simulation agree with them, and should lie in its range 4 times in 5. ASSUMED is a guess that the "
    "records neither show nor rule out."
)


def _noted(lines: list[str], note: str) -> list[str]:
    return [f"{lines[0]}   # {note}", *lines[1:]] if note else lines


class Writer:
    def __init__(self, form: Form, point: Floats, parameters: Sequence[Parameter]) -> None:
        self._form, self._point = form, point
        self._parameters = {(one.name, one.patients): one for one in parameters}

    def _note(self, kind: str | None, *names: str) -> str:
        found = [self._parameters.get((name, kind)) or self._parameters.get((name, None)) for name in names]
        notes = []
        for one in filter(None, found):
            low, high = (
                f"{end:.0%}" if one.unit == "share" else f"{end:.3g}" if end < 100 else f"{end:.0f}"
                for end in (one.low, one.high)
            )
            ends = (
                ""
                if one.source == "measured" or low == high
                else f" {low} to {high}{' min' * (one.unit == 'minutes')}"
            )
            notes.append(one.source.upper() + ends)
        return "; ".join(notes)

    def staff(self) -> list[str]:
        team, habits = self._form.team, self._form.habits(self._point)
        lines = ["staff:"]
        for group in dict.fromkeys([*team.seen_by, *team.rota]):
            lines.append(f"  {yaml_text.key(group)}:")
            lines += self._wage(group)
            lines += yaml_text.keyed("shifts", [shift.to_data() for shift in team.rota[group]], 4)
            lines += self._limits() if group == team.planned else [self._kept(group in team.seen_by)]
            for key, value in habits.items() if group in team.seen_by else ():
                note = self._note(None, key) or "CALIBRATED"
                lines += _noted(
                    yaml_text.keyed(key, value, 4), note + "; `after` is ASSUMED" * (key == "breaks")
                )
        return lines

    def _wage(self, group: str) -> list[str]:
        """A plan is costed in money for every group or for none, as the planned one allows."""
        team = self._form.team
        if group not in team.rota.wages:
            return ["    cost_per_hour: 0   # not in the rota"] * (team.planned in team.rota.wages)
        wage = f"cost_per_hour: {inline(money_text(team.rota.wages[group]))}"
        return [f"    {wage}" if team.planned in team.rota.wages else f"    # {wage}, once all have one"]

    @staticmethod
    def _kept(sees_patients: bool) -> str:
        why = "how fast each grade works" if sees_patients else "their work"
        return f"    keep_rota: true   # not planned, as the records say nothing of {why}"

    def _limits(self) -> list[str]:
        team = self._form.team
        fewest, kinds = team.lowest_cover(), {shift.period for shift in team.rota[team.planned]}
        rules = {"hours": team.lengths()[:_MOST_LENGTHS], "patterns": min(len(kinds), 22) + _MORE_PATTERNS}
        return [
            *comment(
                "The records cannot show what less cover, or other lengths, would do. Widen with care.", 4
            ),
            *yaml_text.keyed("minimum", fewest[0] if len(fewest) == 1 else fewest, 4),
            *yaml_text.keyed("shift_rules", rules, 4),
        ]

    def _steps(
        self, steps: Sequence[Mapping[str, Any]], kind: str, indent: int, named: set[str]
    ) -> list[str]:
        """A step that all types share is written once, and then named."""
        margin, lines = " " * indent, []
        for step in steps:
            if "steps" in step:
                lines.append(f"{margin}- chance: {step.get('chance', '100%')}   # admitted: MEASURED")
                lines += [f"{margin}  steps:", *self._steps(step["steps"], kind, indent + 4, named)]
                continue
            task, text = step["task"], yaml_text.entry(None, step, indent)
            name = task.split()[-1] + "-only" * (task == "discharge" and "unless" not in step)
            if name in named:
                lines.append(f"{margin}- *{name}")
                continue
            if task not in (ASSESSMENT, TESTS) and len(self._form.history.types) > 1:
                named.add(name)
                text = f"- &{name}{' ' if text.startswith('- {') else f'{chr(10)}{margin}  '}{text[2:]}"
            lines += _noted(
                (margin + text).split("\n"), self._note(kind, task, *["tested"] * (task == TESTS))
            )
        return lines

    def patients(self, arrivals: Mapping[str, list[str]]) -> list[str]:
        """`arrivals` has the lines that give each type its part of them."""
        lines, named = ["patients:"], set[str]()
        for kind, keys in self._form.patients(self._point).items():
            lines += [f"  {yaml_text.key(kind)}:", *_noted(arrivals[kind], "MEASURED")]
            notes = {
                "priority": "MEASURED",
                "weight": self._note(kind, "weight"),
                "leaves_after": self._note(kind, "patience"),
            }
            for key in filter(keys.__contains__, notes):
                lines += _noted(yaml_text.keyed(key, keys[key], 4), notes[key])
            lines += ["    pathway:", *self._steps(keys["pathway"], kind, 6, named)]
        return lines

    def rules(self) -> list[str]:
        notes = {"open": "ASSUMED, as nobody came at other times", "rush": self._note(None, "rush")}
        found = self._form.rules(self._point).items()
        return [
            line
            for key, value in found
            for line in _noted(yaml_text.keyed(key, value, 0), notes.get(key, ""))
        ]


def goal(within: float, share: float, *, given: bool) -> list[str]:
    target = f"target: {inline({'within': duration(within), 'share': percent(share)})}"
    note = "" if given else "ASSUMED: change it here, or with --share"
    return [*_noted([target], note), f"shifts: {inline({'no_starts': NO_STARTS})}"]


def evidence(calibration: Calibration) -> list[str]:
    note = "The check on the weeks left out, and other models that fit about as well. Leave it as it is."
    return [*comment(note), *yaml_text.keyed("calibration", calibration.to_data(), 0)]
