"""Rotas between the page and the planners: as lists of shifts, as tables, and as changes to try."""

import io
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from wardplan.errors import under
from wardplan.files.department import edited_text
from wardplan.files.rota import read_rota, rota_text
from wardplan.files.yaml_source import Source
from wardplan.model.clock import WEEK
from wardplan.model.department import Department
from wardplan.model.money import money_text, parse_money
from wardplan.model.reading import Reading
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.planners.trial import Trial, Trials
from wardplan.reports import basis, words, year
from wardplan.reports import trial as wording
from wardplan.reports.department import by_hour_title
from wardplan.reports.rota import shift_data
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.settings import Settings
from wardplan.web.drafts import problem_in
from wardplan.web.messages import RotaDrawn, RotaRead, RotaToTry, RotaTried, TargetTried
from wardplan.web.uploads import on_disk


def rota_in(shifts: Sequence[Mapping[str, Any]]) -> Rota:
    groups = defaultdict(list)
    for at, given in enumerate(shifts):
        with under(at):
            shift = Shift.from_data({key: given[key] for key in given if key != "staff"})
        groups[str(given.get("staff"))].append(shift)
    return Rota(groups)


def table_of(drawn: RotaDrawn) -> str:
    wages = {}
    for group, wage in drawn.wages.items():
        with under("wages", group):
            wages[group] = parse_money(wage)
    return rota_text(replace(rota_in(drawn.shifts), wages=wages))


def described(path: Path, reading: Reading | None = None) -> RotaRead:
    reading = reading or Reading()
    rota = read_rota(
        path, sheet=reading.sheet, encoding=reading.encoding, dates=reading.dates, name=path.name
    )
    return RotaRead(
        shifts=shift_data(rota),
        wages={group: money_text(wage) for group, wage in rota.wages.items()},
        dates=(rota.dates[0], rota.dates[-1]) if rota.dates else None,
        notes=list(rota.notes),
        table=rota_text(rota),
    )


def described_text(table: str) -> RotaRead:
    with on_disk(io.BytesIO(table.encode("utf-8", "replace")), "rota.csv", "rota") as path:
        return described(path)


@dataclass
class RotaEditor:
    """Tries changes to a rota that was planned or simulated. `text` is the file that the run was given."""

    text: str
    department: Department
    rota: Rota
    outcome: Outcome
    settings: Settings

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self.department, self.rota, self.outcome, self.settings)

    def offer(self) -> dict[str, Any]:
        """The keys of a `Summary` that the page's editor starts from."""
        weekly = WEEK in (self.department.cycle, self.rota.cycle)
        return {
            "shifts": shift_data(self.rota),
            "today": shift_data(self.department.rota),
            "staff": list(self.department.staff),
            "weekly": weekly,
        }

    def tried(self, asked: RotaToTry) -> RotaTried:
        trial = self._trials.of(rota_in(asked.shifts))
        writers = {"rota.csv": rota_text, "department.yaml": self.file_with}
        with words.amounts_in(self.department.currency):
            return RotaTried(
                verdict=wording.verdict(trial),
                headline=wording.headline(trial),
                concern=basis.is_doubtful(trial.grounds),
                cost=trial.cost,
                year=year.data(trial.year),
                patients=trial.outcome.patients,
                facts=list(wording.facts(trial)),
                warnings=wording.warnings(trial),
                targets=_targets(trial),
                levels={name: list(levels) for name, levels in trial.levels.items()},
                files={name: writers[name](trial.rota) for name in set(asked.files)},
            )

    def file_with(self, rota: Rota) -> str:
        """The department as it was run, with any export's arrivals, and with this as today's rota."""
        loaded = problem_in(Source(self.text, "department"), "department")
        return edited_text(self.text, loaded, self.department.with_rota(rota))


def _targets(trial: Trial) -> list[TargetTried]:
    return [
        TargetTried(
            label=by_hour_title(found.target),
            target=found.target.share,
            share=found.share,
            change=change,
            by_hour=list(found.by_hour),
            recommended_by_hour=[hour and hour.estimate for hour in before.by_hour],
        )
        for found, change, before in zip(trial.outcome.targets, trial.changes, trial.recommended, strict=True)
    ]
