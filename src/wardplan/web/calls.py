"""For each question: read what was submitted, call its planner, and keep its files.

Planners are reached through `wardplan`, which imports each on first use, so the page starts at once.
"""

from functools import partial
from typing import Any

import wardplan
from wardplan.errors import InputError
from wardplan.files.arrivals import with_arrivals
from wardplan.files.consultations import with_consultations
from wardplan.files.load import kind_of
from wardplan.files.needs import read_needs
from wardplan.files.peers import read_units
from wardplan.files.tables import read_table
from wardplan.model.clock import WEEK
from wardplan.model.department import Department
from wardplan.planners.trial import Trials
from wardplan.reports.rota import shift_data
from wardplan.simulation.settings import report_progress
from wardplan.web import rotas
from wardplan.web.answers import Answer, published
from wardplan.web.asked import Asked
from wardplan.web.uploads import scratch_folder


def _call(question: str, asked: Asked, *problems: Any, without: tuple[str, ...] = (), **more: Any) -> Any:
    options = {key: value for key, value in asked.options if key not in ("seed", "threads", *without)}
    result = getattr(wardplan, question)(*problems, **options, **more, settings=asked.settings)
    report_progress(asked.settings, "Writing the report", 0)
    return result


def _department(asked: Asked, every: int | None = 60) -> Department:
    department = asked.problem("department")
    if asked.export is None:
        return department
    return with_arrivals(department, asked.export, reading=asked.reading, every=every, name=asked.export.name)


def staff(asked: Asked) -> Answer:
    department, text = _department(asked), asked.texts["department"]
    if asked.export:
        text = rotas.with_arrivals_of(text, department)
    plan = _call("staff", asked, department)
    files = {
        "rota.csv": rotas.rota_csv(plan.shifts),
        "department.yaml": rotas.with_rota(text, department, plan.shifts),
    }
    answer = published(plan, files)
    rota = {
        "shifts": shift_data(plan.shifts),
        "staff": list(department.staff),
        "weekly": department.cycle == WEEK,
    }
    trials = Trials(department, plan.shifts, plan.outcome, asked.settings)
    return Answer(answer.summary.model_copy(update=rota), answer.files, partial(rotas.try_rota, trials, text))


def simulate(asked: Asked) -> Answer:
    if asked.options.against:
        return _against(asked)
    result = _call("simulate", asked, _department(asked), without=("against",))
    if result.log is None:
        return published(result)
    from wardplan.reports.task_log import write_log

    with scratch_folder() as folder:
        write_log(result.log, folder / "log.csv")
        return published(result, {"log.csv": (folder / "log.csv").read_text(encoding="utf-8")})


def _against(asked: Asked) -> Answer:
    if asked.export is None:
        raise InputError("there is no export to replay", "Choose one, or untick this.", path=("against",))
    for key in ("weeks", "precision", "log"):
        if getattr(asked.options, key):
            raise InputError("a replay is as long as its export", "Leave this blank.", path=(key,))
    department, export = asked.problem("department"), asked.export
    return published(
        wardplan.against(department, export, reading=asked.reading, name=export.name, settings=asked.settings)
    )


def shifts(asked: Asked) -> Answer:
    with asked.table("needs") as path:
        needs = read_needs(path)
    plan = _call("shifts", asked, needs)
    return published(plan, {"rota.csv": rotas.rota_csv(plan.shifts)})


def fit(asked: Asked) -> Answer:
    assert asked.export is not None
    found = _call("fit", asked, asked.export, reading=asked.reading, name=asked.export.name)
    return published(found, {f"{kind_of(type(found.problem)).name}.yaml": found.file_text})


def beds(asked: Asked) -> Answer:
    return published(_call("beds", asked, asked.problem("ward")))


def counters(asked: Asked) -> Answer:
    every = asked.options.every
    if every is not None and asked.export is None:
        raise InputError("there is no export to count", "Choose one, or leave this blank.", path=("every",))
    department = _department(asked, every)
    return published(_call("counters", asked, department, without=("every",)))


def budget(asked: Asked) -> Answer:
    return published(_call("budget", asked, _department(asked)))


def efficiency(asked: Asked) -> Answer:
    given = asked.options
    with asked.table("units") as path:
        units = read_units(path, inputs=given.inputs, outputs=given.outputs, names=given.names)
    return published(_call("efficiency", asked, units, without=("inputs", "outputs", "names")))


def clinic(asked: Asked) -> Answer:
    problem, reading = asked.problem("clinic"), asked.reading
    if asked.export:
        table = read_table(asked.export, sheet=reading.sheet, name=asked.export.name)
        problem = with_consultations(problem, table, column=reading.column, unit=reading.unit)
    return published(_call("clinic", asked, problem))


def scanner(asked: Asked) -> Answer:
    return published(_call("scanner", asked, asked.problem("scanner")))


def queue(asked: Asked) -> Answer:
    return published(wardplan.queue(asked.problem("queue")))


def compare(asked: Asked) -> Answer:
    scenarios = asked.problem("scenarios")
    given = {key: asked.problem(key, "department") for key in asked.texts if key != "scenarios"}
    names = [department.name or key for key, department in given.items()]
    keys = dict(zip(names if len(set(names)) == len(names) else given, given, strict=True))
    try:
        return published(_call("compare", asked, {name: given[key] for name, key in keys.items()}, scenarios))
    except InputError as error:
        if error.place in keys and error.path[:1] != ("scenarios",):
            asked.sources[keys[error.place]].locate(error)
        raise
